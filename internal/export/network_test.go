package export_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	ot "sbtbmc/internal/neural/onnxtest"
	"sbtbmc/sbt"
)

const networkModel = `
var x: -4..4
var y: -4..4 = 0
var seen: {safe, unsafe, unknown} = unknown
def move: {west, stay, east} = FUNCTION("pilot.onnx", x / 3, y)
def push: int[2] = FUNCTION("residual.onnx", x, y / 2)
monitor calm: (move == west implies next move != east) until y == 3
action fly {
  def own: 0..2 = FUNCTION("pilot.onnx", y, x)
  x := max(-4, min(4, x + one_of(0, own) + (if move == west then -1 else 0)))
  y := max(-4, min(4, push[0] - push[1] + one_of(-1, 0, 1)))
  seen := commit(calm, reset_on_failure)
}
tree fly
spec always move != east
spec always seen != unsafe
spec always eventually x == 4
spec always abs(push[0]) < 50
`

// networkModels writes networks with every kind of layer, and returns the paths of models on them.
func networkModels(t *testing.T) (paths []string) {
	in := func(names ...string) []string { return names }
	residual := ot.Model(2, ot.Weights("w", []int{2, 2}, 0.7, -1.3, 0.4, 0.9), ot.Weights("mean", []int{2}, 0.31, -0.27),
		ot.Node("Sub", "centred", in("mean", "x")), ot.Node("MatMul", "sum", in("centred", "w")),
		ot.Node("LeakyRelu", "bent", in("sum"), ot.Float("alpha", 0.3)), ot.Node("Sub", "y", in("bent", "centred")))
	for _, variant := range [][2]string{{"neural_exact", "Relu"}, {"neural", "Tanh"}} {
		folder := t.TempDir()
		for name, data := range map[string][]byte{"residual.onnx": residual, "pilot.onnx": ot.Perceptron(variant[1], ot.Random(5, 2, 7, 3)...),
			variant[0] + ".tree": []byte(strings.ReplaceAll(networkModel, "FUNCTION", variant[0]))} {
			must(0, os.WriteFile(filepath.Join(folder, name), data, 0o600))
		}
		paths = append(paths, filepath.Join(folder, variant[0]+".tree"))
	}
	return paths
}

func skipWithoutOnnxruntime(t *testing.T, m *sbt.Model) {
	for _, n := range m.Networks() {
		if !n.Function.Exact && exec.CommandContext(t.Context(), *python, "-c", "import onnxruntime").Run() != nil {
			t.Skip("this Python cannot import onnxruntime")
		}
	}
}
