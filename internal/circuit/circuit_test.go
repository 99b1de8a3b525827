package circuit_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"sbtbmc/internal/circuit"
	"sbtbmc/smt"
)

// simulate returns the value of every bit, given those of the inputs and the latches.
func simulate(m *circuit.Machine, given map[circuit.Bit]bool) func(circuit.Bit) bool {
	values := make([]bool, len(m.Nodes))
	value := func(b circuit.Bit) bool { return values[b.Node()] != (b&1 == 1) }
	for node, gate := range m.Nodes {
		values[node] = given[circuit.Bit(2*node)] || m.IsGate(node) && value(gate.X) && value(gate.Y)
	}
	return value
}

func randomRange(r *rand.Rand) smt.Interval {
	size := int64(1) << r.IntN(12)
	low := []int64{0, -size, r.Int64N(4*size) - 2*size}[r.IntN(3)]
	return smt.Interval{Lo: low, Hi: low + 1 + r.Int64N(2*size)}
}

func TestArithmeticAgreesWithEvaluator(t *testing.T) {
	for seed := range uint64(300) {
		r, b := rand.New(rand.NewPCG(seed, 1)), smt.NewBuilder()
		x, y, z := b.Var("x", smt.Int, randomRange(r)), b.Var("y", smt.Int, randomRange(r)), b.Var("z", smt.Int, randomRange(r))
		k, table := b.Int(r.Int64N(17)-8), y
		for i := range int64(20) {
			table = b.Ite(b.Le(b.Add(x, z), b.Int(50-5*i)), b.Int(r.Int64N(64)-32), table)
		}
		terms := []*smt.Term{b.Add(x, y, z, k), b.Sub(x, y), b.Mul(x, y), b.Mul(k, z), b.Div(x, y), b.Mod(x, y), b.Div(x, k), b.Mod(x, k), b.Abs(x),
			b.Min(x, y), b.Max(x, y), b.Clamp(x, y, z), b.Select(x, []*smt.Term{y, k, z}), table,
			b.Le(x, y), b.Eq(b.Mod(x, b.Int(3)), b.Mod(y, b.Int(3))), b.In(x, smt.NewSet(randomRange(r), randomRange(r)))}
		system := &smt.System{Inputs: []*smt.Term{x, y, z}, InitBlocked: smt.False, Blocked: smt.False}
		var vectors []circuit.Vector
		m, err := circuit.NewMachine(system, func(m *circuit.Machine) {
			for _, term := range terms {
				vectors = append(vectors, m.Terms.Value(term))
			}
		})
		if err != nil {
			t.Fatal(err)
		}
		for range 20 {
			var eval smt.Evaluator
			eval.Reset()
			given := map[circuit.Bit]bool{}
			for _, input := range m.Inputs {
				for _, bit := range input.Bits {
					given[bit] = r.IntN(2) == 0
				}
				eval.Set(input.Var, smt.N(input.Value(func(bit int) bool { return given[input.Bits[bit]] })))
			}
			value := simulate(m, given)
			for i, term := range terms {
				stored := vectors[i].Resized(circuit.StoredBits(term))
				if got := circuit.Decode(term, func(bit int) bool { return value(stored[bit]) }); eval.Value(term).Cmp(smt.N(got)) != 0 {
					t.Fatalf("seed %d: term %d is %d, want %s, at %s, %s, %s", seed, i, got, eval.Value(term), eval.Value(x), eval.Value(y), eval.Value(z))
				}
			}
		}
	}
}

func TestOutsideHasExactlyTheOtherValues(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 2))
		set := smt.NewSet(randomRange(r), randomRange(r))
		v := smt.NewBuilder().Var("v", smt.Int, set.Hull())
		var blocks [][]bool
		circuit.Outside(v, set, func(top []bool) { blocks = append(blocks, slices.Clone(top)) })
		width := circuit.StoredBits(v)
		fromTop := make([]bool, width)
		for spelt := range 1 << width {
			for bit := range width {
				fromTop[width-1-bit] = spelt>>bit&1 == 1
			}
			n := circuit.Decode(v, func(bit int) bool { return fromTop[width-1-bit] })
			if outside := slices.ContainsFunc(blocks, func(top []bool) bool { return slices.Equal(top, fromTop[:len(top)]) }); outside == set.Contains(n) {
				t.Fatalf("that %d is outside %v is %v", n, set, outside)
			}
		}
	}
}
