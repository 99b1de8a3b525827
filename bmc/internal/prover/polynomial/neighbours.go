package polynomial

import (
	"slices"

	"sbtbmc/smt"
)

func factors(monomial *smt.Term) []*smt.Term {
	if !IsProduct(monomial) {
		return []*smt.Term{monomial}
	}
	return slices.Concat(factors(monomial.Args[0]), factors(monomial.Args[1]))
}

// Neighbours returns a fact that is always true. If one monomial is the other with an integer y for an
// integer x, it says what they come to where x and y differ by at most 1. That is how a loop ends: its
// counter meets its limit, and what held of the counter must be read as holding of the limit.
func Neighbours(b *smt.Builder, ofX, ofY *smt.Term) *smt.Term {
	xs, ys := factors(ofX), factors(ofY)
	i := slices.IndexFunc(xs, func(t *smt.Term) bool { return !slices.Contains(ys, t) })
	j := slices.IndexFunc(ys, func(t *smt.Term) bool { return !slices.Contains(xs, t) })
	if i < 0 || j < 0 || xs[i].Sort != smt.Int || ys[j].Sort != smt.Int {
		return smt.True
	}
	with := func(value *smt.Term) *smt.Term {
		replaced := slices.Clone(xs)
		for k := range replaced {
			if replaced[k] == xs[i] {
				replaced[k] = value
			}
		}
		return Monomial(b, replaced)
	}
	if with(ys[j]) != ofY {
		return smt.True
	}
	var facts []*smt.Term
	for gap := int64(-1); gap <= 1; gap++ {
		near := b.Add(ys[j], b.Int(gap))
		facts = append(facts, b.Implies(b.Eq(xs[i], near), b.Eq(ofX, Expand(b, with(near)))))
	}
	return b.And(facts...)
}
