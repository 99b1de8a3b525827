package neural

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// The limits on a network.
const (
	maxFileSize = 256 << 20
	maxWeights  = 1 << 26 // in all, and so in one tensor
	maxNeurons  = 1 << 20
	maxNodes    = 10_000
)

var errIrregular = errors.New("it is not a regular file")

// graph is a file on its way to becoming a Network.
type graph struct {
	Network
	folder       string
	opset        int64
	initializers map[string]message
	tensors      map[string]tensor
	readers      map[string]int // how many nodes read each tensor
	shared       map[int]bool   // the vectors that have several readers
	weights      int
	neurons      int
}

// Load reads an ONNX file. The number of inputs that the caller has decides only whether the first
// dimension of the file's input counts the rows of a batch. The error does not name the file.
func Load(path string, inputs int) (*Network, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, plain(err)
	case !info.Mode().IsRegular():
		return nil, errIrregular
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("it is larger than the limit of %d MB", maxFileSize>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, plain(err)
	}
	return decode(data, filepath.Dir(path), inputs)
}

// plain leaves the path out of an error.
func plain(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	return err
}

func decode(file message, folder string, inputs int) (network *Network, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			err = r.error
		default:
			panic(r)
		}
	}()
	g := &graph{folder: folder, initializers: map[string]message{}, tensors: map[string]tensor{}, readers: map[string]int{}, shared: map[int]bool{}}
	for opset := range file.all(modelOpset) {
		if standard(opset.text(opsetDomain)) {
			g.opset = opset.integer(opsetVersion)
		}
	}
	g.read(file.get(modelGraph), inputs)
	for i := range g.layers {
		if l := &g.layers[i]; l.kind == dense {
			l.tiles = tiled(l.weights, l.bias)
		}
	}
	return &Network{g.inputs, g.layers}, nil
}

func standard(domain string) bool { return domain == "" || domain == "ai.onnx" }

func (g *graph) read(m message, inputs int) {
	if m == nil {
		panic(refusal{errDamaged})
	}
	var nodes []*node
	for contents := range m.all(graphNode) {
		if nodes = append(nodes, readNode(contents)); len(nodes) > maxNodes {
			refuse("it has more than %d operators", maxNodes)
		}
		for _, name := range nodes[len(nodes)-1].inputs {
			g.readers[name]++
		}
	}
	for initializer := range m.all(graphInitializer) {
		g.initializers[initializer.text(tensorName)] = initializer
	}
	// Older files list their weights among the inputs.
	sources := slices.DeleteFunc(slices.Collect(m.all(graphInput)), func(input message) bool { return g.initializers[input.text(valueName)] != nil })
	results := slices.Collect(m.all(graphOutput))
	if len(sources) != 1 || len(results) != 1 {
		refuse("it has %d input tensor(s) and %d output tensor(s), and must have one of each", len(sources), len(results))
	}
	g.readers[results[0].text(valueName)]++
	g.declareInput(sources[0], inputs)
	for _, n := range nodes {
		g.define(n.output, g.lower(n))
	}
	output := g.tensor(results[0].text(valueName))
	if !output.computed {
		refuse("its output does not depend on its input")
	}
	g.layers = g.layers[:output.vector]
}

func (g *graph) declareInput(m message, inputs int) {
	kind := m.get(valueType, typeTensor)
	if element := kind.integer(typeElement); element != float32Type {
		refuse("its input holds %s, and only float32 is supported", typeName(element))
	}
	var dims []int64
	for dim := range kind.get(typeShape).all(shapeDim) {
		dims = append(dims, max(dim.integer(dimValue), 1)) // one that has only a name is a batch's
	}
	shape := shapeOf(dims)
	if kind.get(typeShape) == nil {
		shape = []int{1, inputs}
	} else if len(shape) > 1 && sizeOf(shape) != inputs {
		shape[0] = 1
	}
	g.inputs = sizeOf(shape)
	g.addNeurons(g.inputs)
	g.define(m.text(valueName), tensor{shape: shape, computed: true})
}

func (g *graph) define(name string, t tensor) {
	if g.tensors[name] = t; t.computed && g.readers[name] > 1 {
		g.shared[t.vector] = true
	}
}

func (g *graph) tensor(name string) tensor {
	t, known := g.tensors[name]
	if !known {
		if g.initializers[name] == nil {
			refuse("it is damaged: nothing defines the tensor %.60q", name)
		}
		t = g.readTensor(g.initializers[name])
		g.tensors[name] = t
	}
	return t
}

// spend counts values as they are read and again in each layer, since layers may share a tensor.
func (g *graph) spend(weights int) {
	if g.weights += weights; g.weights > 2*maxWeights {
		refuse("it has more than %d weights", maxWeights)
	}
}

func (g *graph) addNeurons(count int) {
	if g.neurons += count; g.neurons > maxNeurons {
		refuse("it has more than %d neurons", maxNeurons)
	}
}

func (g *graph) add(l layer, shape []int) tensor {
	l.width = sizeOf(shape)
	g.addNeurons(l.width)
	g.spend(len(l.weights))
	g.layers = append(g.layers, l)
	return tensor{shape: shape, computed: true, vector: len(g.layers)}
}

// fusable returns the dense layer that made a vector, if its only reader may change it in place.
func (g *graph) fusable(t tensor) *layer {
	if t.vector == 0 || g.shared[t.vector] {
		return nil
	}
	if l := &g.layers[t.vector-1]; l.kind == dense && !l.rectified {
		return l
	}
	return nil
}
