package tabulate_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/neural/onnxtest"
	"sbtbmc/internal/tabulate"
	"sbtbmc/sbt"
)

func load(t *testing.T, source string, layers ...onnxtest.Layer) *sbt.Model {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "net.onnx"), onnxtest.Perceptron("Relu", layers...), 0o600); err != nil {
		t.Fatal(err)
	}
	m, diagnostics := dsl.Load(filepath.Join(folder, "model.tree"), []byte(source), dsl.Options{})
	if m == nil {
		t.Fatalf("%v\n%s", diagnostics.Err(), source)
	}
	return m
}

// verdicts gives each verdict, with the length of a run that stops.
func verdicts(t *testing.T, m *sbt.Model, engine bmc.Engine) (list []string) {
	t.Helper()
	report, err := bmc.Check(t.Context(), m, bmc.Options{Engine: engine})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range append(report.Specs, report.Safety) {
		if list = append(list, string(r.Verdict)); r.Trace != nil && (r.Spec == nil || r.Spec.Kind == sbt.Invariant) {
			list[len(list)-1] += fmt.Sprint(" in ", r.Depth)
		}
	}
	return list
}

// smallNetwork has weights that are halves, so float32 runs it exactly and ties are common. It also
// returns the network as plain definitions, with the outputs in y.
func smallNetwork(random *rand.Rand, inputs ...string) (layers []onnxtest.Layer, definitions string) {
	for _, name := range []string{"hidden", "y"} {
		var layer onnxtest.Layer
		var sums []string
		for range 3 {
			var row []float32
			sum := "0"
			for _, input := range append(inputs, "1") {
				row = append(row, float32(random.IntN(7)-3)/2)
				sum += fmt.Sprintf(" + %.1f * (%s)", row[len(row)-1], input)
			}
			layer, sums = append(layer, row), append(sums, sum)
		}
		layers, definitions = append(layers, layer), definitions+fmt.Sprintf("def %s: real[3] = [%s]\n", name, strings.Join(sums, ", "))
		inputs = []string{"max(0, hidden[0])", "max(0, hidden[1])", "max(0, hidden[2])"}
	}
	return layers, definitions
}

const walker = `
var x: TYPE = one_of(0, 2)
var z: TYPE = 1
input gust: bool
NETWORK
action steer {
  x := max(-3, min(3, x + push))
  if gust { z := max(-2, min(2, z - push + one_of(0, 1))) }
}
check level = z != 2 and 6 div (x + z + 5) < 9
tree sequence walk { level steer }
spec always x != -2
spec always (push at 0 <= push or gust)
spec always eventually push == 0
spec always (x == 0 implies exists_finally(z < 0))
spec possible (x == 3 and push < 0)
`

// TestNetworksMeanTheirArithmetic sets each way to a table against the network written out as formulas.
func TestNetworksMeanTheirArithmetic(t *testing.T) {
	inputs := []string{"x / 2", "2 * z - 1", "if gust then 0.5 else x + z"}
	seen := map[string]int{}
	for seed := range uint64(48) {
		layers, plain := smallNetwork(rand.New(rand.NewPCG(seed, 0)), inputs...)
		call := []string{"neural", "neural_exact"}[seed%2] + `("net.onnx", ` + strings.Join(inputs, ", ") + ")"
		network := "def push: {-1, 0, 1} = " + call
		switch seed / 2 % 3 {
		case 0:
			plain += "def push = if y[0] >= max(y[1], y[2]) then -1 else if y[1] >= y[2] then 0 else 1"
		case 1:
			network = "def y: int[3] = " + call + "\ndef push = y[1]"
			plain += "def push = if y[1] < 0 then -floor(-y[1]) else floor(y[1])"
		default:
			network = "def y: real[3] = " + call + "\ndef push = floor(y[2] - y[0])"
			plain += "def push = floor(y[2] - y[0])"
		}
		source := func(kind, definition string) string {
			return strings.NewReplacer("TYPE", kind, "NETWORK", definition).Replace(walker)
		}
		want := verdicts(t, load(t, source("-3..3", plain), layers...), bmc.Explicit)
		for _, kind := range []string{"-3..3", "int", "-100000..100000"} {
			if got := verdicts(t, load(t, source(kind, network), layers...), bmc.Explicit); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %s: got %q, want %q", seed, kind, got, want)
			}
		}
		if piecewise := load(t, source("-3..3", network), layers...); seed%2 == 1 {
			piecewise.Tables = map[*sbt.Network]*sbt.Table{}
			if got := verdicts(t, piecewise, bmc.Explicit); !slices.Equal(got, want) {
				t.Fatalf("seed %d, as terms: got %q, want %q", seed, got, want)
			}
		}
		for _, verdict := range want {
			seen[strings.Fields(verdict)[0]]++
		}
	}
	if min(seen["holds"], seen["violated"]) < 40 {
		t.Errorf("the verdicts are lopsided: %v", seen)
	}
}

// larger is left where a is at least b.
var larger = onnxtest.Layer{{1, 0, 0}, {0, 1, 0}}

func TestOnlyReachedInputsAreEvaluated(t *testing.T) {
	m, err := tabulate.Exactly(t.Context(), load(t, `
var a: 0..1000000000 = 0
var b: 0..1000000000 = 7
def side: {left, right} = neural("net.onnx", a, b)
action step { if side == right { a := min(a + 3, 100) } }
tree step`, larger))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, span := range m.Tables[m.Networks()[0]].Root.Spans {
		got = append(got, fmt.Sprint(span.Low, "-", span.High, ":", len(span.Next.Spans), ":", span.Next.Spans[0].Next.Outcome))
	}
	if want := []string{"0-0:1:1", "3-3:1:1", "6-6:1:1", "9-9:1:0"}; !slices.Equal(got, want) {
		t.Errorf("the table has %q, want %q", got, want)
	}
}

// With an input that may be any real, the tables can never be complete.
func TestInputsThatCannotBeListed(t *testing.T) {
	if _, err := exec.LookPath(bmc.DefaultSolver); err != nil {
		t.Skip("z3 is not installed")
	}
	const source = `
input a: real
var b: 0..3 = 0
var last: {left, right} = left
def side: {left, right} = FUNCTION("net.onnx", max(0, min(a, 1)), b)
action step { last := side  b := min(b + 1, 2) }
tree step
spec always b <= 2
spec always last == left
spec always (b at 0 == 2 implies last == right)
`
	for function, want := range map[string][]string{
		"neural_exact": {"holds", "violated in 2", "holds", "holds"},
		"neural":       {"holds", "violated in 2", "unknown", "holds"},
	} {
		if got := verdicts(t, load(t, strings.Replace(source, "FUNCTION", function, 1), larger), bmc.Auto); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", function, got, want)
		}
	}
}

// A table that is too small must never let a specification pass.
func TestAGapIsAFault(t *testing.T) {
	m := load(t, `
var a: 0..5 = 0
def side: {left, right} = neural("net.onnx", a, 3)
action step { a := min(a + 1, 5) }
tree step
spec always side == right`, larger)
	span := sbt.Span{Low: sbt.IntValue(0), High: sbt.IntValue(2), Next: &sbt.Branch{}}
	m.Tables = map[*sbt.Network]*sbt.Table{m.Networks()[0]: {Root: &sbt.Branch{Spans: []sbt.Span{span}}, Outcomes: [][]sbt.Value{{sbt.EnumValue("right")}}}}
	if got := verdicts(t, m, bmc.Explicit); got[0] != "unknown" {
		t.Errorf("got %q", got)
	}
}

// Many rows with one value of a later operand make a table of a few branches.
func TestLargeSearch(t *testing.T) {
	m := load(t, `
var a: int = any(1, 100000)
var b: int = 70000
def side: {left, right} = neural("net.onnx", a, b)
check ahead = side == left
tree ahead`, larger)
	m, err := tabulate.Exactly(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	if spans := m.Tables[m.Networks()[0]].Root.Spans; len(spans) != 2 || spans[1].Low.String() != "70000" || spans[1].High.String() != "100000" {
		t.Errorf("the table has %d spans, and the last is %v", len(spans), spans[len(spans)-1])
	}
}

// The counter never recurs, and the inputs have no end, but the loops need neither.
func TestEndlessRunsThroughGaps(t *testing.T) {
	if _, err := exec.LookPath(bmc.DefaultSolver); err != nil {
		t.Skip("z3 is not installed")
	}
	m := load(t, `
var n: int = 0
input a: int
input b: 1..3
var last: {left, right} = left
def side: {left, right} = neural("net.onnx", min(a, 0), b)
action step { last := side  n += 1 }
tree step
assume always a < 5
spec always n >= 0
spec always n < 3
spec always eventually last == left`, larger)
	if got, want := verdicts(t, m, bmc.Auto), []string{"holds", "violated in 3", "violated", "holds"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
