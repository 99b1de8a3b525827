package neural

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	ot "sbtbmc/internal/neural/onnxtest"
)

const referenceFolder = "/usr/share/libonnx-testdata/data"

// TestReferenceCases runs the ONNX project's own cases, a row of the batch at a time.
func TestReferenceCases(t *testing.T) {
	if _, err := os.Stat(referenceFolder); err != nil {
		t.Skip("Debian's libonnx-testdata is not installed")
	}
	for _, name := range []string{
		"node/test_add", "node/test_add_bcast", "node/test_sub", "node/test_sub_bcast", "node/test_sub_example",
		"node/test_gemm_default_no_bias", "node/test_gemm_default_scalar_bias", "node/test_gemm_default_single_elem_vector_bias",
		"node/test_gemm_default_vector_bias", "node/test_gemm_default_zero_bias", "node/test_gemm_alpha", "node/test_gemm_beta",
		"node/test_gemm_transposeB", "node/test_matmul_2d", "node/test_relu", "node/test_leakyrelu", "node/test_leakyrelu_default",
		"node/test_sigmoid", "node/test_tanh", "node/test_softmax_example", "node/test_softmax_large_number", "node/test_identity",
		"node/test_flatten_axis2", "node/test_flatten_negative_axis1", "node/test_reshape_negative_dim", "node/test_reshape_zero_dim",
		"pytorch-converted/test_Linear", "pytorch-converted/test_Softmax", "pytorch-converted/test_LeakyReLU_with_negval",
	} {
		t.Run(name, func(t *testing.T) { runReferenceCase(t, filepath.Join(referenceFolder, name)) })
	}
}

func runReferenceCase(t *testing.T, folder string) {
	read := func(name string) message {
		data, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	// The cases give weights as further inputs, which become constants here.
	file := read("model.onnx")
	contents := []ot.Field{file.get(modelGraph)}
	inputs, _ := filepath.Glob(filepath.Join(folder, "test_data_set_0", "input_*.pb"))
	for i := 1; i < len(inputs); i++ {
		contents = append(contents, ot.Message(graphInitializer, read(fmt.Sprintf("test_data_set_0/input_%d.pb", i))))
	}
	file = append(file, ot.Message(modelGraph, contents...)...)
	var g graph
	x, want := g.readTensor(read("test_data_set_0/input_0.pb")), g.readTensor(read("test_data_set_0/output_0.pb"))
	n, err := decode(file, folder, x.size())
	if err != nil {
		n = mustDecode(t, file, x.size()/x.shape[0])
	}
	if got := n.NewRunner().Run(nil, x.floats); !slices.EqualFunc(got, widened(want.floats), near) {
		t.Errorf("got %v\nwant %v", got, want.floats)
	}
}
