// Package onnxtest writes small ONNX files for tests and benchmarks.
package onnxtest

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// Field is an encoded field of a message of onnx.proto.
type Field = []byte

// Message encodes a field that holds text or other fields.
func Message(number protowire.Number, parts ...Field) Field {
	return protowire.AppendBytes(protowire.AppendTag(nil, number, protowire.BytesType), slices.Concat(parts...))
}

// Number encodes a field that holds an integer.
func Number(number protowire.Number, value int) Field {
	return protowire.AppendVarint(protowire.AppendTag(nil, number, protowire.VarintType), uint64(value))
}

// Int is an attribute of a Node.
func Int(name string, value int) Field {
	return Message(5, Message(1, Field(name)), Number(3, value), Number(20, 2))
}

// Float is an attribute of a Node.
func Float(name string, value float32) Field {
	encoded := protowire.AppendFixed32(protowire.AppendTag(nil, 2, protowire.Fixed32Type), math.Float32bits(value))
	return Message(5, Message(1, Field(name)), encoded, Number(20, 1))
}

// Node is an operator of a Model.
func Node(operator, output string, inputs []string, attributes ...Field) Field {
	for _, input := range inputs {
		attributes = append(attributes, Message(1, Field(input)))
	}
	return Message(1, append(attributes, Message(2, Field(output)), Message(4, Field(operator)))...)
}

// Tensor is a constant of a Model, with the given fields for its type and values.
func Tensor(name string, shape []int, contents ...Field) Field {
	for _, length := range shape {
		contents = append(contents, Number(1, length))
	}
	return Message(5, append(contents, Message(8, Field(name)))...)
}

// Weights is a float32 constant of a Model.
func Weights(name string, shape []int, values ...float32) Field {
	raw, _ := binary.Append(nil, binary.LittleEndian, values)
	return Tensor(name, shape, Number(2, 1), Message(9, raw))
}

// Model is a file whose graph takes a batch of rows "x" and gives "y".
func Model(inputs int, parts ...Field) []byte {
	shape := Message(2, Message(1, Message(2, Field("batch"))), Message(1, Number(1, inputs)))
	input := Message(11, Message(1, Field("x")), Message(2, Message(1, Number(1, 1), shape)))
	output := Message(12, Message(1, Field("y")), Message(2, Message(1, Number(1, 1))))
	return slices.Concat(Number(1, 8), Message(8, Number(2, 13)), Message(7, append(parts, input, output)...))
}

// Layer has a row for each neuron: its weights and then its bias.
type Layer [][]float32

// Perceptron is a Model of dense layers, with an operator such as Relu between them.
func Perceptron(activation string, layers ...Layer) []byte {
	var parts []Field
	from := "x"
	for i, layer := range layers {
		var weights, bias []float32
		for _, row := range layer {
			weights, bias = append(weights, row[:len(row)-1]...), append(bias, row[len(row)-1])
		}
		w, b, sum := fmt.Sprint("w", i), fmt.Sprint("b", i), fmt.Sprint("sum", i)
		if i == len(layers)-1 {
			sum = "y"
		}
		parts = append(parts, Weights(w, []int{len(layer), len(layer[0]) - 1}, weights...), Weights(b, []int{len(layer)}, bias...),
			Node("Gemm", sum, []string{from, w, b}, Int("transB", 1)))
		if from = fmt.Sprint("hidden", i); sum != "y" {
			parts = append(parts, Node(activation, from, []string{sum}))
		}
	}
	return Model(len(layers[0][0])-1, parts...)
}

// Random returns layers with random weights. The first width is the number of inputs.
func Random(seed uint64, widths ...int) (layers []Layer) {
	random := rand.New(rand.NewPCG(seed, 0))
	for i, width := range widths[1:] {
		layer := make(Layer, width)
		for neuron := range layer {
			for range widths[i] + 1 {
				layer[neuron] = append(layer[neuron], float32(random.NormFloat64()*math.Sqrt(2/float64(widths[i]))))
			}
		}
		layers = append(layers, layer)
	}
	return layers
}
