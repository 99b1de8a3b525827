package kernel

import (
	"testing"

	"github.com/dalzilio/rudd"
)

// library is what a fixpoint needs of a BDD package. Levels are in groups of four, one for each bit:
// a, next a, b, next b.
type library[F any] struct {
	variable        func(level int) F
	not             func(F) F
	and, xor        func(F, F) F
	preimage        func(relation, set F) F
	same            func(F, F) bool
	keepOnly        func(F)
	startCollecting func()
}

// euclid counts the rounds of subtraction that take every pair of positive numbers to their
// greatest common divisor, by a backward fixpoint.
func euclid[F any](l library[F], bits int) (rounds int) {
	or := func(f, g F) F { return l.not(l.and(l.not(f), l.not(g))) }
	bit := func(word, i int) F { return l.variable(4*(bits-1-i) + word) }
	never := l.xor(bit(0, 0), bit(0, 0))
	// The larger number becomes the difference, and the other stays.
	subtracting := func(larger, other int) F {
		step, borrow := l.not(never), never
		for i := range bits {
			x, y := bit(larger, i), bit(other, i)
			step = l.and(step, l.not(or(l.xor(bit(larger+1, i), l.xor(l.xor(x, y), borrow)), l.xor(bit(other+1, i), y))))
			borrow = or(l.and(l.not(x), y), l.and(borrow, l.not(l.xor(x, y))))
		}
		return l.and(step, l.not(borrow))
	}
	relation, done := or(subtracting(0, 2), subtracting(2, 0)), l.not(never)
	for i := range bits {
		done = l.and(done, l.not(l.xor(bit(0, i), bit(2, i))))
	}
	for l.startCollecting(); ; rounds++ {
		more := or(done, l.preimage(relation, done))
		if l.same(more, done) {
			return rounds
		}
		done = more
		l.keepOnly(done)
	}
}

func levels(bits int) (current, next []int) {
	for level := 0; level < 4*bits; level += 2 {
		current, next = append(current, level), append(next, level+1)
	}
	return current, next
}

func ownLibrary(bits int, memory int64) library[Ref] {
	k, mark := New(memory, func() error { return nil }), 0
	_, next := levels(bits)
	targets := make([]int, 4*bits)
	for level := range targets {
		targets[level] = level | 1
	}
	cube, renaming := k.Cube(next, nil), k.NewRenaming(targets)
	return library[Ref]{k.Var, Ref.Not, k.And, k.Xor, func(relation, set Ref) Ref { return k.AndExists(relation, k.Rename(set, renaming), cube) },
		func(f, g Ref) bool { return f == g }, func(f Ref) { k.Release(mark, f) }, func() { mark = k.Mark() }}
}

func ruddLibrary(tb testing.TB, bits int) library[rudd.Node] {
	b, err := rudd.New(4*bits, rudd.Nodesize(1<<18), rudd.Cachesize(1<<16), rudd.Cacheratio(25))
	if err != nil {
		tb.Fatal(err)
	}
	current, next := levels(bits)
	renaming, err := b.NewReplacer(current, next)
	if err != nil {
		tb.Fatal(err)
	}
	cube := b.Makeset(next)
	return library[rudd.Node]{b.Ithvar, b.Not, func(f, g rudd.Node) rudd.Node { return b.And(f, g) },
		func(f, g rudd.Node) rudd.Node { return b.Apply(f, g, rudd.OPxor) },
		func(relation, set rudd.Node) rudd.Node { return b.AndExist(cube, relation, b.Replace(set, renaming)) }, b.Equal, func(rudd.Node) {}, func() {}}
}

// The slowest pair is the largest number and 1. So small a budget forces many collections.
func TestFixpointSurvivesCollections(t *testing.T) {
	if rounds := euclid(ownLibrary(7, 1<<20), 7); rounds != 126 {
		t.Errorf("%d rounds, want 126", rounds)
	}
}

func BenchmarkEuclid(b *testing.B) {
	const bits = 9
	for name, run := range map[string]func() int{
		"kernel": func() int { return euclid(ownLibrary(bits, 1<<30), bits) },
		"rudd":   func() int { return euclid(ruddLibrary(b, bits), bits) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if rounds := run(); rounds != 1<<bits-2 {
					b.Fatalf("%d rounds", rounds)
				}
			}
		})
	}
}
