package neural

import (
	"fmt"
	"slices"
	"strings"
)

var supported = []string{"Add", "Constant", "Flatten", "Gemm", "Identity", "LeakyRelu", "MatMul", "Relu", "Reshape", "Sigmoid", "Softmax", "Sub", "Tanh"}

// node is one operator of a file.
type node struct {
	operator   string
	inputs     []string
	output     string
	attributes map[string]message
}

func readNode(m message) *node {
	n := &node{m.text(nodeOperator), m.texts(nodeInput), m.text(nodeOutput), map[string]message{}}
	if domain := m.text(nodeDomain); !standard(domain) {
		n.operator = domain + "." + n.operator
	}
	if !slices.Contains(supported, n.operator) {
		refuse("the operator %.60q is not supported; those that are: %s", n.operator, strings.Join(supported, ", "))
	}
	for attribute := range m.all(nodeAttribute) {
		n.attributes[attribute.text(attributeName)] = attribute
	}
	return n
}

func (n *node) integer(name string, otherwise int64) int64 {
	if n.attributes[name] == nil {
		return otherwise
	}
	return n.attributes[name].integer(attributeInt)
}

func (n *node) float(name string, otherwise float32) float32 {
	if n.attributes[name] == nil {
		return otherwise
	}
	return tensor{floats: append(n.attributes[name].floats(attributeFloat), 0)}.numbers()[0]
}

// axis returns the attribute of that name as a position from 0 to rank.
func (n *node) axis(rank int, otherwise int64) int {
	axis := n.integer("axis", otherwise)
	if axis < 0 {
		axis += int64(rank)
	}
	if axis < 0 || axis > int64(rank) {
		refuse("its axis is outside the %d dimensions", rank)
	}
	return int(axis)
}

func (g *graph) operand(n *node, i int) tensor {
	if i >= len(n.inputs) {
		refuse("an operand is missing")
	}
	return g.tensor(n.inputs[i])
}

// lower adds the layers for a node, and returns its output.
func (g *graph) lower(n *node) tensor {
	defer func() {
		if r := recover(); r != nil {
			if reason, ok := r.(refusal); ok {
				r = refusal{fmt.Errorf("the %s that makes %.60q: %w", n.operator, n.output, reason.error)}
			}
			panic(r)
		}
	}()
	if n.operator == "Constant" {
		return g.constant(n)
	}
	x := g.operand(n, 0)
	switch n.operator {
	case "Identity":
	case "Flatten":
		axis := n.axis(len(x.shape), 1)
		x.shape = []int{sizeOf(x.shape[:axis]), sizeOf(x.shape[axis:])}
	case "Reshape":
		x.shape = reshaped(x, g.operand(n, 1).integers)
	case "MatMul":
		return g.product(x, g.operand(n, 1), false, false)
	case "Gemm":
		return g.gemm(n, x, g.operand(n, 1))
	case "Add":
		return g.combine(x, g.operand(n, 1), 1)
	case "Sub":
		return g.combine(x, g.operand(n, 1), -1)
	default:
		return g.activation(n, x)
	}
	return x
}

func (g *graph) constant(n *node) tensor {
	switch a := n.attributes; {
	case a["value"] != nil:
		return g.readTensor(a["value"].get(attributeTensor))
	case a["value_float"] != nil:
		return tensor{floats: []float32{n.float("value_float", 0)}}
	case a["value_floats"] != nil:
		floats := a["value_floats"].floats(attributeFloats)
		return tensor{shape: []int{len(floats)}, floats: floats}
	case a["value_ints"] == nil:
		refuse("this kind of value is not supported")
	}
	integers := n.attributes["value_ints"].integers(attributeInts)
	return tensor{shape: []int{len(integers)}, integers: integers}
}

func reshaped(x tensor, dims []int64) []int {
	shape, open := shapeOf(dims), slices.Index(dims, -1)
	for i, length := range shape {
		if length == 0 && i < len(x.shape) {
			shape[i] = x.shape[i]
		}
	}
	if open >= 0 {
		shape[open] = 1
		shape[open] = x.size() / max(sizeOf(shape), 1)
	}
	if sizeOf(shape) != x.size() {
		refuse("%d values do not have the shape %v", x.size(), dims)
	}
	return shape
}

// product multiplies a computed row by a constant matrix, or a constant matrix by a computed column.
func (g *graph) product(a, b tensor, flipA, flipB bool) tensor {
	x, matrix, flipX, byInput := a, b, flipA, !flipB
	if !a.computed {
		x, matrix, flipX, byInput = b, a, flipB, flipA
	}
	weights, axis := matrix.numbers(), len(x.shape)-1
	if a.computed == flipX && axis > 0 {
		axis--
	}
	if !x.computed || axis < 0 || len(matrix.shape) != 2 {
		refuse("it must multiply a computed vector and a constant matrix")
	}
	outputs, inputs := matrix.shape[0], matrix.shape[1]
	if byInput {
		outputs, inputs, weights = inputs, outputs, make([]float32, len(weights))
		for i, weight := range matrix.floats {
			weights[i%outputs*inputs+i/outputs] = weight
		}
	}
	if x.shape[axis] != inputs || x.size() != inputs {
		refuse("the shapes %v and %v do not make a product of one vector and a matrix", a.shape, b.shape)
	}
	shape := slices.Clone(x.shape)
	if shape[axis] = outputs; flipX {
		slices.Reverse(shape)
	}
	return g.add(layer{kind: dense, from: x.vector, weights: weights, bias: make([]float32, outputs)}, shape)
}

func (g *graph) gemm(n *node, a, b tensor) tensor {
	if len(a.shape) > 2 || len(b.shape) > 2 {
		refuse("the shapes %v and %v are not those of matrices", a.shape, b.shape)
	}
	a.shape = padded(a.shape, 2)
	y, addend := g.product(a, b, n.integer("transA", 0) != 0, n.integer("transB", 0) != 0), tensor{floats: []float32{0}}
	if len(n.inputs) > 2 && n.inputs[2] != "" {
		addend = g.operand(n, 2)
	}
	return g.shift(y, n.float("alpha", 1), addend, n.float("beta", 1))
}

// combine is x + sign × y.
func (g *graph) combine(x, y tensor, sign float32) tensor {
	switch {
	case x.computed && y.computed:
		broadcast(y.shape, x.shape)
		return g.add(layer{kind: sum, from: x.vector, other: y.vector, factor: sign}, broadcast(x.shape, y.shape))
	case x.computed:
		return g.shift(x, 1, y, sign)
	case !y.computed:
		refuse("both operands are constants")
	}
	return g.shift(y, sign, x, 1)
}

// shift is factor × x + scale × constant.
func (g *graph) shift(x tensor, factor float32, constant tensor, scale float32) tensor {
	x.shape = broadcast(x.shape, constant.shape)
	offsets := constant.spread(x.shape, scale)
	l := g.fusable(x)
	if l == nil || factor != 1 || scale != 1 && scale != -1 || slices.ContainsFunc(l.bias, func(b float32) bool { return b != 0 }) {
		return g.add(layer{kind: affine, from: x.vector, factor: factor, offsets: offsets}, x.shape)
	}
	for i, offset := range offsets {
		l.bias[i] = float32(offset)
	}
	return x
}

func (g *graph) activation(n *node, x tensor) tensor {
	const lastAxisFrom, defaultSlope = 13, 0.01 // before that operator set, Softmax flattens its input
	if !x.computed {
		refuse("its operand is a constant")
	}
	l := layer{kind: rectify, from: x.vector}
	switch n.operator {
	case "Relu":
		if before := g.fusable(x); before != nil {
			before.rectified = true
			return x
		}
	case "LeakyRelu":
		l.factor = n.float("alpha", defaultSlope)
	case "Sigmoid":
		l.kind = sigmoid
	case "Tanh":
		l.kind = tanh
	case "Softmax":
		var over []int
		if g.opset < lastAxisFrom {
			over = x.shape[n.axis(len(x.shape), int64(min(1, len(x.shape)-1))):]
		} else {
			over = x.shape[n.axis(len(x.shape), -1):]
			over = over[:min(1, len(over))]
		}
		if l.kind = softmax; sizeOf(over) != x.size() {
			refuse("it must be taken over the whole of the shape %v", x.shape)
		}
	}
	return g.add(l, x.shape)
}
