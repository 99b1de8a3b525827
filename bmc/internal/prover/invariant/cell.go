package invariant

import (
	"slices"

	"sbtbmc/smt"
)

// cell holds the candidates that all points with one guard have satisfied.
type cell struct {
	guard *smt.Term
	tests []*smt.Term // of each key; the guard is all of them
	// short is enough of the tests to tell it from the first so many cells.
	short    *smt.Term
	toldFrom int

	latest     Point
	equalities hull
	forms      []formFacts
	// A predicate is a candidate for as long as it has had one truth value.
	truths, mixed []bool
	cached        []*smt.Term
}

type formFacts struct {
	upper, lower   ceiling // of the form and of its negative
	first, modulus smt.Number
	vanishes       bool // it has been 0
}

func (f *formFacts) fixed() bool {
	return !f.upper.gone && !f.lower.gone && f.upper.value.Cmp(f.lower.value.Neg()) == 0
}

// observation is a point as the templates see it.
type observation struct {
	point          Point
	numbers, forms []smt.Number
	truths         []bool
}

func newCell(b *smt.Builder, tests []*smt.Term, o observation) *cell {
	c := &cell{guard: b.And(tests...), tests: tests, latest: o.point, truths: o.truths, mixed: make([]bool, len(o.truths))}
	if len(o.numbers) <= maxHullNumbers {
		c.equalities = newHull(o.numbers)
	}
	for _, value := range o.forms {
		c.forms = append(c.forms, formFacts{upper: ceiling{value: value}, lower: ceiling{value: value.Neg()}, first: value, vanishes: value.IsZero()})
	}
	return c
}

// add reports whether a point weakens any candidate.
func (c *cell) add(t *templates, o observation) (news bool) {
	equalities := len(c.equalities)
	c.equalities, c.latest = c.equalities.add(o.numbers), o.point
	news = len(c.equalities) < equalities
	for i, value := range o.forms {
		f := &c.forms[i]
		higher, lower := f.upper.add(value), f.lower.add(value.Neg())
		if value.IsZero() && !f.vanishes {
			f.vanishes, news = true, true
		}
		if news = news || higher || lower; t.forms[i].integral && f.modulus.Cmp(smt.N(1)) != 0 {
			modulus := f.modulus.GCD(value.Sub(f.first))
			f.modulus, news = modulus, news || modulus.Cmp(f.modulus) != 0
		}
	}
	for i, truth := range o.truths {
		if !c.mixed[i] && truth != c.truths[i] {
			c.mixed[i], news = true, true
		}
	}
	if news {
		c.cached = nil
	}
	return news
}

// settle loosens the bounds that the latest points broke, or with no thresholds takes them as they are.
func (c *cell) settle(thresholds []smt.Number) {
	for i := range c.forms {
		for _, bound := range []*ceiling{&c.forms[i].upper, &c.forms[i].lower} {
			bound.broken = bound.broken && thresholds != nil
			bound.settle(thresholds)
		}
	}
}

// facts lists the candidates, simple ones first.
func (c *cell) facts(t *templates) []*smt.Term {
	if c.cached != nil {
		return c.cached
	}
	b := t.b
	var facts []*smt.Term
	var redundant map[*ceiling]bool
	if c.guard != smt.True { // the overall bounds are few, and worth having one by one
		redundant = c.redundant(t)
	}
	for i, f := range t.forms {
		own := &c.forms[i]
		constant := func(n smt.Number) *smt.Term {
			if f.integral {
				return b.Add(f.right, b.Const(smt.Int, n))
			}
			return b.Add(f.right, b.Const(smt.Real, n))
		}
		if own.fixed() && redundant[&own.upper] && redundant[&own.lower] {
			continue
		} else if own.fixed() && (!c.implied(f, 1, own.first) || !c.implied(f, -1, own.first.Neg())) {
			facts = append(facts, b.Eq(f.left, constant(own.first)))
			continue
		}
		if limit := c.rounded(f, own.upper); !own.upper.gone && !redundant[&own.upper] && !c.implied(f, 1, limit) {
			facts = append(facts, b.Le(f.left, constant(limit)))
		}
		if limit := c.rounded(f, own.lower); !own.lower.gone && !redundant[&own.lower] && !c.implied(f, -1, limit) {
			facts = append(facts, b.Le(constant(limit.Neg()), f.left))
		}
		// Two numbers that are seen on either side of each other but never meet, as tickets are.
		if f.isDifference() && !own.vanishes && own.upper.value.Sign() > 0 && own.lower.value.Sign() > 0 {
			facts = append(facts, b.Not(b.Eq(f.left, f.right)))
		}
		if own.modulus.Cmp(smt.N(1)) > 0 && own.modulus.Bits() == 0 && !c.congruenceImplied(f, own.modulus) {
			_, residue := own.first.QuoRem(own.modulus)
			facts = append(facts, b.Eq(b.Mod(b.Sub(f.left, constant(residue)), b.Const(smt.Int, own.modulus)), b.Int(0)))
		}
	}
	facts = append(facts, c.equalities.terms(b, t.Numbers)...)
	for i, predicate := range t.predicates {
		if !c.mixed[i] {
			facts = append(facts, b.Eq(predicate, smt.Truth(c.truths[i])))
		}
	}
	c.cached = append(facts, smt.True)
	return c.cached
}

func (c *cell) rounded(f *form, bound ceiling) smt.Number {
	if f.integral {
		return bound.value.Floor()
	}
	return bound.value
}

// implied reports whether the bounds of the single numbers already keep sign*f within a limit.
func (c *cell) implied(f *form, sign int64, limit smt.Number) bool {
	var sum smt.Number
	for _, i := range f.used {
		factor, bound := f.factors[i].Mul(smt.N(sign)), c.forms[i].upper
		if factor.Sign() < 0 {
			bound = c.forms[i].lower
		}
		if bound.gone {
			return false
		}
		sum = sum.Add(factor.Abs().Mul(bound.value))
	}
	return len(f.used) > 1 && sum.Cmp(limit) <= 0
}

func (c *cell) congruenceImplied(f *form, modulus smt.Number) bool {
	return len(f.used) > 1 && !slices.ContainsFunc(f.used, func(i int) bool {
		_, remainder := f.factors[i].Mul(c.forms[i].modulus).QuoRem(modulus)
		return !remainder.IsZero()
	})
}
