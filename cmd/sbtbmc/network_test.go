package main

import (
	"encoding/json"
	"os"

	"github.com/rogpeppe/go-internal/testscript"

	"sbtbmc/internal/neural/onnxtest"
)

// onnx FILE ACTIVATION LAYER... writes a network. A layer is JSON: for each neuron, its weights and its bias.
func writeNetwork(ts *testscript.TestScript, _ bool, args []string) {
	layers := make([]onnxtest.Layer, len(args)-2)
	for i, text := range args[2:] {
		ts.Check(json.Unmarshal([]byte(text), &layers[i]))
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), onnxtest.Perceptron(args[1], layers...), 0o644))
}
