package neural

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
)

// The element types of onnx.proto that are read.
const (
	float32Type = 1
	int64Type   = 7
)

// tensor is a constant, or the shape of a vector that the network computes.
type tensor struct {
	shape    []int
	floats   []float32
	integers []int64
	computed bool
	vector   int
}

func (t tensor) size() int { return sizeOf(t.shape) }

func sizeOf(shape []int) int {
	size := int64(1)
	for _, length := range shape {
		if size *= int64(length); length < 0 || length > maxWeights || size > maxWeights {
			refuse("a tensor of shape %v is beyond the limit of %d values", shape, maxWeights)
		}
	}
	return int(size)
}

func shapeOf(dims []int64) []int {
	const maxRank = 8
	if len(dims) > maxRank {
		refuse("a tensor has more than %d dimensions", maxRank)
	}
	shape := make([]int, len(dims))
	for i, length := range dims {
		shape[i] = int(max(math.MinInt32, min(length, math.MaxInt32)))
	}
	return shape
}

func typeName(element int64) string {
	names := map[int64]string{2: "uint8", 3: "int8", 6: "int32", 7: "int64", 9: "bool", 10: "float16", 11: "float64", 16: "bfloat16"}
	if name, known := names[element]; known {
		return name
	}
	return fmt.Sprint("element type ", element)
}

func (g *graph) readTensor(m message) tensor {
	name, t := m.text(tensorName), tensor{shape: shapeOf(m.integers(tensorDims))}
	g.spend(t.size())
	raw := m.get(tensorRaw)
	if m.get(tensorExternal) != nil {
		raw = g.external(m, t.size())
	}
	switch element := m.integer(tensorType); element {
	case float32Type:
		t.floats = append(littleEndian[float32](raw), m.floats(tensorFloats)...)
	case int64Type:
		t.integers = append(littleEndian[int64](raw), m.integers(tensorInts)...)
	default:
		refuse("the tensor %.60q holds %s, and only float32 is supported", name, typeName(element))
	}
	if count := len(t.floats) + len(t.integers); count != t.size() {
		refuse("it is damaged: the tensor %.60q has %d values for the shape %v", name, count, t.shape)
	}
	return t
}

// external reads a tensor's values from a file beside the network, where PyTorch keeps large ones.
func (g *graph) external(m message, count int) []byte {
	entries := map[string]string{"offset": "0"}
	for entry := range m.all(tensorExternal) {
		entries[entry.text(entryKey)] = entry.text(entryValue)
	}
	offset, err := strconv.ParseInt(entries["offset"], 10, 64)
	if err != nil {
		panic(refusal{errDamaged})
	}
	data := make([]byte, 4*count)
	if m.integer(tensorType) == int64Type {
		data = make([]byte, 8*count)
	}
	if err := readInside(g.folder, entries["location"], data, offset); err != nil {
		refuse("its weights in %.60q cannot be read: %w", entries["location"], plain(err))
	}
	return data
}

func readInside(folder, name string, data []byte, offset int64) error {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	if info, err := root.Stat(name); err == nil && !info.Mode().IsRegular() {
		return errIrregular
	}
	file, err := root.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	_, err = io.ReadFull(io.NewSectionReader(file, offset, int64(len(data))), data)
	return err
}

// numbers returns the values of a constant that is used in arithmetic.
func (t tensor) numbers() []float32 {
	switch {
	case t.computed:
		refuse("its weights are computed, and only constants are supported")
	case len(t.floats) == 0:
		refuse("it needs float32 values")
	case slices.ContainsFunc(t.floats, func(x float32) bool { return !finite(x) }):
		refuse("a weight is infinite or not a number")
	}
	return t.floats
}

func finite(x float32) bool { return x >= -math.MaxFloat32 && x <= math.MaxFloat32 }

// broadcast returns the shape of an elementwise operation, which must not repeat the first operand.
func broadcast(first, second []int) []int {
	rank := max(len(first), len(second))
	shape := padded(first, rank)
	for i, length := range padded(second, rank) {
		if length != 1 && length != shape[i] {
			refuse("the shapes %v and %v do not fit", first, second)
		}
	}
	return shape
}

func padded(shape []int, rank int) []int {
	return append(slices.Repeat([]int{1}, rank-len(shape)), shape...)
}

// spread repeats a constant to fill a shape that it broadcasts to, and scales it.
func (t tensor) spread(shape []int, factor float32) []float64 {
	own, numbers, values := padded(t.shape, len(shape)), t.numbers(), make([]float64, sizeOf(shape))
	for i := range values {
		at, stride, rest := 0, 1, i
		for axis, length := range slices.Backward(shape) {
			at += rest % length % own[axis] * stride
			stride, rest = stride*own[axis], rest/length
		}
		values[i] = float64(factor) * float64(numbers[at])
	}
	return values
}
