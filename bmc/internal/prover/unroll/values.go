package unroll

import (
	"slices"

	"sbtbmc/smt"
)

// Read returns the values that an evaluator has for some state variables.
func Read(eval *smt.Evaluator, states []smt.State) []smt.Number {
	values := make([]smt.Number, len(states))
	for i, state := range states {
		values[i] = eval.Value(state.Var)
	}
	return values
}

// Equal reports whether two lists of values are the same.
func Equal(xs, ys []smt.Number) bool {
	return slices.EqualFunc(xs, ys, func(x, y smt.Number) bool { return x.Cmp(y) == 0 })
}

// Given returns the substitution for one step in which the state variables have the given values, and
// the inputs those that a function says.
func Given(b *smt.Builder, states []smt.State, values []*smt.Term, input func(*smt.Term) *smt.Term) *smt.Substitution {
	s := b.Substitution(input)
	for i, state := range states {
		s.Fix(state.Var, values[i])
	}
	return s
}

// Within holds an integer term to a range. It returns any other term as it is.
func Within(b *smt.Builder, t *smt.Term, r smt.Interval) *smt.Term {
	if r.Lo > -smt.Infinity && t.Sort == smt.Int {
		t = b.Max(b.Int(r.Lo), t)
	}
	if r.Hi < smt.Infinity && t.Sort == smt.Int {
		t = b.Min(b.Int(r.Hi), t)
	}
	return t
}
