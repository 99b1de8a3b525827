// Package temporal holds what engines share about temporal logic.
//
// Engines never see a specification. They see its negation, in negation normal form over terms,
// and look for a run that satisfies it. For LTL that formula becomes a Monitor, a small transition
// system that reads the model's ticks, which leaves every engine with two questions: can a tick be
// reached, and is there a fair cycle. For CTL, Branching holds the algorithm, over any
// representation of sets of ticks.
package temporal

import (
	"slices"

	"sbtbmc/smt"
)

// Op is an operator of a formula in negation normal form.
type Op uint8

// The operators. Finally is "true Until" and globally is "false Release"; likewise for the past.
const (
	Atom Op = iota
	And
	Or
	Next // Ticks from now
	Until
	Release
	Previous     // Ticks ago; false before the first tick
	WeakPrevious // the same, but true there
	Since
	Triggered
)

// Unbounded is the Ticks of an operator that has no bound.
const Unbounded = -1

// Formula is a shared node of a formula. A unary operator has its operand in Right.
type Formula struct {
	Op          Op
	Term        *smt.Term // Atom
	Left, Right *Formula
	// Ticks is the distance of Next and Previous, and the upper bound of the binary operators,
	// whose lower bound is always 0.
	Ticks int
	// Universal makes a CTL operator range over all paths, not some.
	Universal bool
	// Clock, if it is not nil, is true in the steps that end a tick, and the formula sees only those.
	// The term of a Target says so itself, as does that of any atom that may become one.
	Clock *smt.Term

	present      bool // its truth is settled by this tick and earlier ones
	branching    bool // no single path can stand for it
	hasUniversal bool
}

// Linear reports whether the formula means the same with its path quantifiers dropped: it is LTL,
// or CTL in which one path shows everything.
func (f *Formula) Linear() bool { return !f.branching }

// Existential reports whether the formula has no universal quantifier.
func (f *Formula) Existential() bool { return !f.hasUniversal }

// Eventually reports whether the formula is an unbounded finally.
func (f *Formula) Eventually() bool {
	return f.Op == Until && f.Ticks == Unbounded && f.Left.Term == smt.True
}

// Factory makes formulas, and makes equal ones the same pointer.
type Factory struct {
	known map[Formula]*Formula
	// CTL says how the formulas made from now on are read.
	CTL bool
	// Clock is that of the formulas made from now on.
	Clock *smt.Term
}

func (x *Factory) make(f Formula) *Formula {
	operands := f.operands()
	f.Clock = x.Clock
	f.present = f.Op <= Or || f.Op >= Previous
	f.hasUniversal, f.branching = f.Universal, f.Universal
	for _, operand := range operands {
		f.present = f.present && (operand.present || f.Op >= Previous)
		f.hasUniversal = f.hasUniversal || operand.hasUniversal
		f.branching = f.branching || operand.branching
	}
	if x.CTL {
		// Two demands on the future at once, or one repeated along a path, may need a tree of paths.
		f.branching = f.branching || f.Op == And && !f.Left.present && !f.Right.present ||
			f.Op == Until && !f.Left.present || f.Op == Release && !f.Right.present
	}
	if x.known == nil {
		x.known = map[Formula]*Formula{}
	}
	if x.known[f] == nil {
		x.known[f] = &f
	}
	return x.known[f]
}

func (f *Formula) operands() []*Formula {
	switch {
	case f.Left != nil:
		return []*Formula{f.Left, f.Right}
	case f.Right != nil:
		return []*Formula{f.Right}
	}
	return nil
}

// Atom returns a formula that holds where a term does.
func (x *Factory) Atom(t *smt.Term) *Formula { return x.make(Formula{Term: t}) }

// Junction returns left And right, or left Or right.
func (x *Factory) Junction(op Op, left, right *Formula) *Formula {
	return x.make(Formula{Op: op, Left: left, Right: right})
}

// Shift returns a Next, a Previous or a WeakPrevious.
func (x *Factory) Shift(op Op, universal bool, ticks int, operand *Formula) *Formula {
	return x.make(Formula{Op: op, Right: operand, Ticks: ticks, Universal: universal})
}

// Binary returns an Until, a Release, a Since or a Triggered over [low, high]. A lower bound is
// rewritten as a shift, so that what remains needs only one counter.
func (x *Factory) Binary(op Op, universal bool, left, right *Formula, low, high int) *Formula {
	if high != Unbounded {
		high -= low
	}
	rest := x.make(Formula{Op: op, Left: left, Right: right, Ticks: high, Universal: universal})
	if low == 0 {
		return rest
	}
	strong := op == Until || op == Since
	shift := map[Op]Op{Until: Next, Release: Next, Since: Previous, Triggered: WeakPrevious}[op]
	shifted := x.Shift(shift, false, low, rest)
	if left.Term == smt.Truth(strong) {
		return shifted
	}
	meanwhile := x.Binary(op.Dual(), false, x.Atom(smt.Truth(!strong)), left, 0, low-1)
	if strong {
		return x.Junction(And, meanwhile, shifted)
	}
	return x.Junction(Or, meanwhile, shifted)
}

// Finally returns the unbounded "true Until f".
func (x *Factory) Finally(f *Formula) *Formula {
	return x.Binary(Until, false, x.Atom(smt.True), f, 0, Unbounded)
}

// Globally returns the unbounded "false Release f".
func (x *Factory) Globally(f *Formula) *Formula {
	return x.Binary(Release, false, x.Atom(smt.False), f, 0, Unbounded)
}

// Dual is the operator that negation turns op into.
func (op Op) Dual() Op {
	return [...]Op{Atom, Or, And, Next, Release, Until, WeakPrevious, Previous, Triggered, Since}[op]
}

// parentsFirst lists each subformula once, before its operands.
func (f *Formula) parentsFirst() []*Formula {
	var order []*Formula
	seen := map[*Formula]bool{}
	var visit func(*Formula)
	visit = func(g *Formula) {
		if !seen[g] {
			seen[g] = true
			for _, operand := range g.operands() {
				visit(operand)
			}
			order = append(order, g)
		}
	}
	visit(f)
	slices.Reverse(order)
	return order
}

// Atoms lists the terms that the formula tests, constants aside.
func (f *Formula) Atoms() (atoms []*smt.Term) {
	for _, g := range f.parentsFirst() {
		if g.Op == Atom && !g.Term.IsConst() {
			atoms = append(atoms, g.Term)
		}
	}
	if f.Clock != nil && !slices.Contains(atoms, f.Clock) {
		atoms = append(atoms, f.Clock)
	}
	return atoms
}

// Target returns p if the formula is "finally p" for a term p, and otherwise nil.
func (f *Formula) Target() *smt.Term {
	if f.Eventually() && !f.Universal {
		return f.Right.Term
	}
	return nil
}
