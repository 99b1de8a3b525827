package neural

import (
	"bytes"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	ot "sbtbmc/internal/neural/onnxtest"
)

func mustDecode(t testing.TB, file []byte, inputs int) *Network {
	t.Helper()
	n, err := decode(file, t.TempDir(), inputs)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func randomRows(random *rand.Rand, count int) []float32 {
	rows := make([]float32, count)
	for i := range rows {
		rows[i] = float32(random.NormFloat64())
	}
	return rows
}

func near(got float32, want float64) bool {
	return math.Abs(float64(got)-want) <= 1e-4*(1+math.Abs(want))
}

func rationals(texts ...string) (values []*big.Rat) {
	for _, text := range texts {
		value, _ := new(big.Rat).SetString(text)
		values = append(values, value)
	}
	return values
}

// rational is the plainest exact arithmetic, to check the quick ones.
type rational struct{}

func (rational) Sum(weights []float32, values []*big.Rat, offset float64) *big.Rat {
	total := new(big.Rat).SetFloat64(offset)
	for i, weight := range weights {
		total.Add(total, new(big.Rat).Mul(new(big.Rat).SetFloat64(float64(weight)), values[i]))
	}
	return total
}

func (r rational) Rectify(x *big.Rat, slope float32) *big.Rat {
	if x.Sign() >= 0 {
		return x
	}
	return r.Sum([]float32{slope}, []*big.Rat{x}, 0)
}

func TestKernelsAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		inputs, neurons := 1+random.IntN(40), 1+random.IntN(23)
		tiles, from := tiled(randomRows(random, inputs*neurons), randomRows(random, neurons)), randomRows(random, inputs*lanes)
		from[0] = float32(math.NaN())
		got, want := make([]float32, wholeTiles(neurons)*lanes), make([]float32, wholeTiles(neurons)*lanes)
		floor := []float32{0, float32(math.Inf(-1))}[random.IntN(2)]
		kernel(got, from, tiles, floor)
		portableKernel(want, from, tiles, floor)
		if !slices.EqualFunc(got, want, func(x, y float32) bool { return near(x, float64(y)) || !finite(x) && !finite(y) }) {
			t.Fatalf("%d by %d:\n got %v\nwant %v", inputs, neurons, got, want)
		}
	}
}

func TestBatchesMatchSingleRows(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for seed, activation := range []string{"Relu", "LeakyRelu", "Sigmoid", "Tanh", "Softmax", "Identity"} {
		n := mustDecode(t, ot.Perceptron(activation, ot.Random(uint64(seed), 3, 11, 7, 4)...), 3)
		inputs := randomRows(random, 3*37)
		outputs := n.NewRunner().Run(nil, inputs)
		for row := range 37 {
			in, out := inputs[3*row:][:3], outputs[4*row:][:4]
			if alone := n.NewRunner().Run(nil, in); !slices.Equal(alone, out) {
				t.Fatalf("%s: %v alone and %v in a batch", activation, alone, out)
			}
			if want := Compute(n, backward[float64]{}, widened(in)); !slices.EqualFunc(out, want, near) {
				t.Fatalf("%s: got %v, want %v", activation, out, want)
			}
		}
	}
}

func TestExactAnswers(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for seed := range uint64(40) {
		n := mustDecode(t, ot.Perceptron([]string{"Relu", "LeakyRelu"}[seed%2], ot.Random(seed, 2, 6, 5, 3)...), 2)
		inputs := []*big.Rat{big.NewRat(random.Int64N(200)-100, 1+random.Int64N(12)), big.NewRat(random.Int64N(200)-100, 1+random.Int64N(12))}
		want := Compute(n, rational{}, inputs)
		bounds := Compute(n, bounding{}, []estimate{estimateOf(inputs[0]), estimateOf(inputs[1])})
		plain, whole := Function{n, Plain, true}.Apply(inputs).Values, Function{n, Whole, true}.Apply(inputs).Values
		class := Function{n, Class, true}.Apply(inputs).Values[0].Num().Int64()
		for i, y := range want {
			inside := new(big.Rat).SetFloat64(bounds[i].low()).Cmp(y) <= 0 && new(big.Rat).SetFloat64(bounds[i].high()).Cmp(y) >= 0
			if !inside || plain[i].Cmp(y) != 0 || whole[i].Num().Cmp(new(big.Int).Quo(y.Num(), y.Denom())) != 0 || y.Cmp(want[class]) > 0 {
				t.Fatalf("seed %d: output %d is %v; got %v, %v and class %d, within %v", seed, i, y, plain, whole, class, bounds[i])
			}
		}
	}
}

func TestReadouts(t *testing.T) {
	copies := mustDecode(t, ot.Perceptron("", ot.Layer{{1, 0, 0}, {0, 1, 0}}), 2)
	for _, c := range []struct {
		readout      Readout
		exact, close bool
		inputs, want string
	}{
		{Class, false, false, "2 2", "0"},
		{Class, true, false, "1/3 1/3", "0"},
		{Class, false, false, "1 1.00000000000000000000001", "0"},
		{Class, true, false, "1 1.00000000000000000000001", "1"},
		{Class, true, false, "1e400 2e400", "1"},
		{Whole, false, false, "-2.5 0.99999999999999999999", "-2 1"},
		{Whole, true, false, "-2.5 0.99999999999999999999", "-2 0"},
		{Plain, false, false, "0.1 3", "13421773/134217728 3"},
		{Plain, true, false, "0.1 3", "1/10 3"},
		{Plain, false, true, "1e400 3", "340282346638528859811704183484516925440 0"},
	} {
		got := Function{copies, c.readout, c.exact}.Apply(rationals(strings.Fields(c.inputs)...))
		if !slices.EqualFunc(got.Values, rationals(strings.Fields(c.want)...), func(x, y *big.Rat) bool { return x.Cmp(y) == 0 }) || got.Close != c.close {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}

func TestCloseCalls(t *testing.T) {
	// The first output is a + b + c, which depends on the order when a and c cancel.
	f := Function{Network: mustDecode(t, ot.Perceptron("", ot.Layer{{1, 1, 1, 0}, {0, 0, 0, 0.5}}), 3)}
	inputs := []float32{1e8, 1, -1e8, 1e8, 1e4, -1e8, 0.25, 0.25, 0, 0.1, 0.3, 0.1}
	if got := f.Close(inputs, f.NewRunner().Run(nil, inputs)); !slices.Equal(got, []int{0, 3}) {
		t.Errorf("the close rows are %v", got)
	}
}

func TestGraphs(t *testing.T) {
	matrix := ot.Weights("w", []int{2, 2}, 1, 2, 3, 4)
	in := func(names ...string) []string { return names }
	column := ot.Tensor("column", []int{2}, ot.Number(2, int64Type), ot.Number(7, -1), ot.Number(7, 1))
	for name, c := range map[string]struct {
		parts []ot.Field
		want  []float32
	}{
		"as Keras writes": {[]ot.Field{matrix, ot.Weights("b", []int{2}, 1, 10), ot.Node("MatMul", "p", in("x", "w")),
			ot.Node("Add", "s", in("p", "b")), ot.Node("Relu", "r", in("s")), ot.Node("Identity", "y", in("r"))}, []float32{0, 4}},
		"a sum that is read twice": {[]ot.Field{matrix, ot.Node("MatMul", "p", in("x", "w")), ot.Node("Flatten", "f", in("p")),
			ot.Node("Relu", "r", in("f")), ot.Node("Sub", "y", in("r", "p"))}, []float32{5, 6}},
		"a matrix times a column":   {[]ot.Field{matrix, column, ot.Node("Reshape", "c", in("x", "column")), ot.Node("MatMul", "y", in("w", "c"))}, []float32{-3, -5}},
		"a constant less the input": {[]ot.Field{ot.Node("Constant", "c", nil, ot.Float("value_float", 7)), ot.Node("Sub", "y", in("c", "x"))}, []float32{6, 9}},
		"a scaled Gemm":             {[]ot.Field{matrix, ot.Weights("b", nil, 1), ot.Node("Gemm", "y", in("x", "w", "b"), ot.Float("alpha", 2), ot.Float("beta", 3))}, []float32{-7, -9}},
	} {
		n := mustDecode(t, ot.Model(2, c.parts...), 2)
		exact := n.exactly(rationals("1", "-2"))
		if got := n.NewRunner().Run(nil, []float32{1, -2}); !slices.Equal(got, c.want) ||
			!slices.EqualFunc(exact, c.want, func(x *big.Rat, y float32) bool { return x.Cmp(big.NewRat(int64(y), 1)) == 0 }) {
			t.Errorf("%s: got %v and exactly %v, want %v", name, got, exact, c.want)
		}
	}
}

func TestFiles(t *testing.T) {
	product := ot.Node("MatMul", "y", []string{"x", "w"})
	outside := func(location string) []byte {
		return ot.Model(1, product, ot.Tensor("w", []int{1, 1}, ot.Number(2, float32Type), ot.Message(13, ot.Message(1, []byte("location")), ot.Message(2, []byte(location)))))
	}
	folder := t.TempDir()
	load := func(name string, data []byte) (*Network, error) {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
		return Load(filepath.Join(folder, name), 1)
	}
	for want, file := range map[string][]byte{
		"not an ONNX file":           {0, 0, 0x40, 0x40},
		"damaged, or":                outside("weights")[:30],
		`"Conv" is not supported`:    ot.Model(1, ot.Node("Conv", "y", []string{"x"})),
		`defines the tensor "w"`:     ot.Model(1, product),
		"holds float64":              ot.Model(1, product, ot.Tensor("w", nil, ot.Number(2, 11))),
		"beyond the limit":           ot.Model(1, product, ot.Weights("w", []int{1 << 20, 1 << 20})),
		"has 1 values for the shape": ot.Model(1, product, ot.Weights("w", []int{1, 2}, 1)),
		"do not make a product":      ot.Model(1, product, ot.Weights("w", []int{2, 1}, 1, 1)),
		"infinite":                   ot.Model(1, product, ot.Weights("w", []int{1, 1}, float32(math.Inf(1)))),
		"weights are computed":       ot.Model(1, ot.Node("MatMul", "y", []string{"x", "x"})),
		"escapes":                    outside("../weights"),
		`"absent" cannot be read`:    outside("absent"),
	} {
		if _, err := load("bad.onnx", file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
	if _, err := load("weights", []byte{0, 0, 0x40, 0x40}); err == nil {
		t.Error("bare weights load as a network")
	}
	if n, err := load("good.onnx", outside("weights")); err != nil || n.NewRunner().Run(nil, []float32{2})[0] != 6 {
		t.Errorf("weights in a file of their own: %v", err)
	}
}

// FuzzDecode wants an error or a network that runs. Its seeds have each byte of a file damaged.
func FuzzDecode(f *testing.F) {
	file := ot.Perceptron("Softmax", ot.Random(1, 2, 2, 2)...)
	for i := range file {
		damaged := bytes.Clone(file)
		damaged[i] ^= 1 << (i % 3)
		f.Add(damaged)
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, file []byte) {
		if n, err := decode(file, folder, 2); err == nil {
			if got := n.NewRunner().Run(nil, make([]float32, n.Inputs())); len(got) != n.Outputs() {
				t.Errorf("%d outputs of %d", len(got), n.Outputs())
			}
		}
	})
}

func BenchmarkRun(b *testing.B) {
	const rows = 4096
	n := mustDecode(b, ot.Perceptron("Relu", ot.Random(1, 5, 50, 50, 50, 50, 50, 50, 5)...), 5)
	runner, inputs, outputs := n.NewRunner(), randomRows(rand.New(rand.NewPCG(1, 1)), 5*rows), []float32(nil)
	for b.Loop() {
		outputs = runner.Run(outputs[:0], inputs)
	}
	b.ReportMetric(float64(b.N)*rows/b.Elapsed().Seconds(), "inputs/s")
}
