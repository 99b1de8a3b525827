package temporal

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"sbtbmc/smt"
)

const places = 6

// set has a bit for each tick of a graph.
type set uint8

const everywhere set = 1<<places - 1

// graph is a small state space that refuses any step that is not in it.
type graph struct {
	*testing.T
	successors [places]set
	first      set
	atoms      map[*smt.Term]set
	last       int
}

func (g *graph) where(test func(successors set) bool) (s set) {
	for i, successors := range g.successors {
		if test(successors) {
			s |= 1 << i
		}
	}
	return s
}

func fixpoint(s set, step func(set) set) set {
	for s != step(s) {
		s = step(s)
	}
	return s
}

func (g *graph) Atom(t *smt.Term) set { return g.atoms[t] }
func (g *graph) And(a, b set) set     { return a & b }
func (g *graph) Not(a set) set        { return everywhere &^ a }
func (g *graph) EndsIn(a set) bool    { return a>>g.last&1 == 1 }
func (g *graph) ExistsNext(a set) set { return g.where(func(next set) bool { return next&a != 0 }) }

func (g *graph) ExistsUntil(a, b set) set {
	return fixpoint(b, func(s set) set { return b | a&g.ExistsNext(s) })
}

func (g *graph) ExistsGlobally(a set) set {
	return fixpoint(a, func(s set) set { return a & g.ExistsNext(s) })
}

func (g *graph) Start(first set) bool {
	g.last = bits.TrailingZeros8(uint8(first & g.first))
	return first&g.first != 0
}

func (g *graph) Extend(through, into set) {
	reached := g.successors[g.last]
	for range places {
		if reached&into != 0 {
			g.last = bits.TrailingZeros8(uint8(reached & into))
			return
		}
		for i, successors := range g.successors {
			if (reached&through)>>i&1 == 1 {
				reached |= successors
			}
		}
	}
	g.Fatalf("no path leads from tick %d through %b into %b", g.last, through, into)
}

func (g *graph) Circle(within set) {
	if !g.EndsIn(g.ExistsGlobally(within)) {
		g.Fatalf("no lasso from tick %d stays in %b", g.last, within)
	}
}

// random returns a formula and where it holds, by a fixpoint for each operator and no dualities.
func (g *graph) random(r *rand.Rand, x *Factory, b *smt.Builder, depth int) (*Formula, set) {
	if depth == 0 {
		atom := b.Flag("p")
		g.atoms[atom] = set(r.IntN(1 << places))
		return x.Atom(atom), g.atoms[atom]
	}
	left, lefts := g.random(r, x, b, r.IntN(depth))
	right, rights := g.random(r, x, b, depth-1)
	universal, next := r.IntN(2) == 0, g.ExistsNext
	if universal {
		next = func(a set) set { return g.where(func(successors set) bool { return successors&^a == 0 }) }
	}
	switch op := And + Op(r.IntN(int(Release))); op {
	case And:
		return x.Junction(op, left, right), lefts & rights
	case Or:
		return x.Junction(op, left, right), lefts | rights
	case Next:
		return x.Shift(op, universal, 1, right), next(rights)
	case Until:
		return x.Binary(op, universal, left, right, 0, Unbounded), fixpoint(0, func(s set) set { return rights | lefts&next(s) })
	default:
		return x.Binary(op, universal, left, right, 0, Unbounded), fixpoint(everywhere, func(s set) set { return rights & (lefts | next(s)) })
	}
}

func TestBranchingFindsARunOnlyWhereTheFormulaHolds(t *testing.T) {
	for seed := range uint64(5000) {
		r := rand.New(rand.NewPCG(seed, 2))
		g := &graph{T: t, first: 1 << r.IntN(places), atoms: map[*smt.Term]set{}}
		for i := range g.successors {
			one, another := r.IntN(places), r.IntN(places)
			g.successors[i] = 1<<one | 1<<another
		}
		f, holds := g.random(r, &Factory{CTL: true}, smt.NewBuilder(), 1+r.IntN(3))
		if got, want := Branching[set](g, f), holds&g.first != 0; got != want {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// A linear formula is checked on single runs, which would be wrong for these.
func TestFormulasThatNeedATreeOfRunsAreNotLinear(t *testing.T) {
	b, x := smt.NewBuilder(), &Factory{CTL: true}
	p, q := x.Atom(b.Flag("p")), x.Atom(b.Flag("q"))
	finally := func(universal bool, f *Formula) *Formula {
		return x.Binary(Until, universal, x.Atom(smt.True), f, 0, Unbounded)
	}
	globally := func(f *Formula) *Formula { return x.Binary(Release, false, x.Atom(smt.False), f, 0, Unbounded) }
	for name, f := range map[string]*Formula{
		"AF p":          finally(true, p),
		"EF p and EF q": x.Junction(And, finally(false, p), finally(false, q)),
		"EG EF p":       globally(finally(false, p)),
		"E[EF p U q]":   x.Binary(Until, false, finally(false, p), q, 0, Unbounded),
	} {
		if f.Linear() {
			t.Errorf("%s is taken for linear", name)
		}
	}
	if !finally(false, x.Junction(And, p, globally(q))).Linear() {
		t.Error("EF (p and EG q) is not taken for linear")
	}
}
