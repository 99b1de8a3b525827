// Package neural reads feed-forward networks from ONNX files and runs them. It knows nothing of
// trees or solvers.
//
// A file's graph is lowered to a short list of layers over flat vectors, with every shape checked
// once. There are two ways to run those. Run takes batches in float32, on all cores, with a vector
// kernel. Compute takes one input in any Arithmetic, which gives exact values, error bounds and a
// solver's terms from one walk. A Function adds what a model makes of the outputs.
package neural

import "slices"

// Network is a checked network. It is safe for concurrent use.
type Network struct {
	// Vector 0 is the input, and layer i makes vector i+1. The last is the output.
	inputs int
	layers []layer
}

type layerKind uint8

const (
	dense   layerKind = iota // weights × from + bias, and then a rectifier if fused
	affine                   // factor × from + offsets
	sum                      // from + factor × other
	rectify                  // from, times factor where it is negative
	sigmoid
	tanh
	softmax
)

type layer struct {
	kind        layerKind
	from, other int
	width       int
	factor      float32
	offsets     []float64 // each a product of two float32s at most, so exact

	weights, bias []float32 // weights has a row for each output
	rectified     bool
	tiles         []float32 // weights and bias in the kernel's order
}

// Inputs is the number of values that the network takes.
func (n *Network) Inputs() int { return n.inputs }

// Outputs is the number of values that the network gives.
func (n *Network) Outputs() int { return n.width(len(n.layers)) }

func (n *Network) width(vector int) int {
	if vector == 0 {
		return n.inputs
	}
	return n.layers[vector-1].width
}

// Work is about the number of multiplications for one input.
func (n *Network) Work() (work int) {
	const curveWork = 400
	for _, l := range n.layers {
		if work += len(l.weights) + l.width; l.kind >= sigmoid {
			work += curveWork * l.width
		}
	}
	return work
}

// Curve names an operator of the network that is not piecewise linear, if it has one.
func (n *Network) Curve() string {
	if i := slices.IndexFunc(n.layers, func(l layer) bool { return l.kind >= sigmoid }); i >= 0 {
		return [...]string{"Sigmoid", "Tanh", "Softmax"}[n.layers[i].kind-sigmoid]
	}
	return ""
}

// Ranking returns the network without the final curves, which in exact arithmetic keep the order
// of the outputs.
func (n *Network) Ranking() *Network {
	last := len(n.layers)
	for last > 0 && n.layers[last-1].kind >= sigmoid {
		last = n.layers[last-1].from
	}
	return &Network{n.inputs, n.layers[:last]}
}
