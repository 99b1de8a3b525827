// Package polynomial has the algebra behind invariants that multiply variables.
//
// A solver is weak at products but strong at sums. Expand multiplies a term out, case by case, into
// sums of monomials that are each one shared term. That a step keeps a polynomial equality is then
// mostly linear arithmetic over those monomials. Relations finds the equalities that points satisfy.
package polynomial

import (
	"cmp"
	"slices"

	"sbtbmc/smt"
)

const (
	maxWork   = 20_000 // in cases and summands, for one term
	maxDegree = 6
	// A factor with at most this many values is a case for each, which makes its product linear.
	fewValues = 4
)

// IsProduct reports whether a term multiplies two that are not constant.
func IsProduct(t *smt.Term) bool { return t.Op == smt.OpMul && !t.Args[0].IsConst() }

// Linear reports whether none of the terms multiplies two variables, or divides by one.
func Linear(terms ...*smt.Term) bool {
	linear := true
	smt.Walk(func(t *smt.Term) {
		divides := t.Op == smt.OpDiv || t.Op == smt.OpMod || t.Op == smt.OpRealDiv
		linear = linear && !IsProduct(t) && (!divides || t.Args[1].IsConst())
	}, terms...)
	return linear
}

// summand is a factor times a product of terms, which are sorted.
type summand struct {
	factor smt.Number
	terms  []*smt.Term
}

// cases is a sum, or if there is a condition, one of two cases.
type cases struct {
	sum       []summand
	condition *smt.Term
	yes, no   *cases
}

type expander struct {
	b     *smt.Builder
	done  map[*smt.Term]*cases
	taken map[*smt.Term]bool // the conditions above the cases in hand
	work  int
}

// Expand returns a term that equals a numeric one and multiplies no sum and no choice. If that would
// be very large, it returns the term as it is.
func Expand(b *smt.Builder, t *smt.Term) *smt.Term {
	e := &expander{b: b, done: map[*smt.Term]*cases{}, taken: map[*smt.Term]bool{}}
	if c := e.expand(t); e.work <= maxWork {
		return e.term(c, t.Sort)
	}
	return t
}

func constant(n smt.Number) *cases { return &cases{sum: merged([]summand{{factor: n}})} }

func (e *expander) expand(t *smt.Term) *cases {
	if e.done[t] == nil {
		e.done[t] = e.convert(t)
	}
	return e.done[t]
}

func (e *expander) convert(t *smt.Term) *cases {
	b := e.b
	choice := func(condition, yes, no *smt.Term) *cases {
		return &cases{condition: condition, yes: e.expand(yes), no: e.expand(no)}
	}
	switch e.work++; t.Op {
	case smt.OpConst:
		return constant(t.Value)
	case smt.OpToReal:
		return e.expand(t.Args[0])
	case smt.OpIte:
		return choice(t.Args[0], t.Args[1], t.Args[2])
	case smt.OpMin:
		return choice(b.Le(t.Args[0], t.Args[1]), t.Args[0], t.Args[1])
	case smt.OpMax:
		return choice(b.Le(t.Args[0], t.Args[1]), t.Args[1], t.Args[0])
	case smt.OpAbs:
		return choice(b.Le(b.Int(0), t.Args[0]), t.Args[0], b.Neg(t.Args[0]))
	case smt.OpAdd, smt.OpMul:
		c := e.expand(t.Args[0])
		for _, arg := range t.Args[1:] {
			c = e.combine(t.Op, c, e.expand(arg))
		}
		return c
	}
	if r := t.Range; t.Sort == smt.Int && r.Finite() && r.Hi-r.Lo < fewValues {
		c := constant(smt.N(r.Hi))
		for n := r.Hi - 1; n >= r.Lo; n-- {
			c = &cases{condition: b.Eq(t, b.Int(n)), yes: constant(smt.N(n)), no: c}
		}
		return c
	}
	return &cases{sum: []summand{{smt.N(1), []*smt.Term{t}}}}
}

// combine adds or multiplies case by case. A condition that both have is split on only once.
func (e *expander) combine(op smt.Op, x, y *cases) *cases {
	if e.work++; e.work > maxWork {
		return &cases{}
	}
	if x.condition == nil {
		x, y = y, x
	}
	if x.condition == nil {
		return &cases{sum: e.apply(op, x.sum, y.sum)}
	}
	if truth, taken := e.taken[x.condition]; taken && truth {
		return e.combine(op, x.yes, y)
	} else if taken {
		return e.combine(op, x.no, y)
	}
	c := &cases{condition: x.condition}
	e.taken[c.condition] = true
	c.yes = e.combine(op, x.yes, y)
	e.taken[c.condition] = false
	c.no = e.combine(op, x.no, y)
	delete(e.taken, c.condition)
	return c
}

func byID(x, y *smt.Term) int { return cmp.Compare(x.ID, y.ID) }

func (e *expander) apply(op smt.Op, xs, ys []summand) (sum []summand) {
	if op == smt.OpAdd {
		e.work += len(xs) + len(ys)
		return merged(slices.Concat(xs, ys))
	}
	if e.work += len(xs) * len(ys); e.work > maxWork {
		return nil
	}
	for _, x := range xs {
		for _, y := range ys {
			terms := slices.Concat(x.terms, y.terms)
			if slices.SortFunc(terms, byID); len(terms) > maxDegree || x.factor.Bits()+y.factor.Bits() > smt.MaxBits {
				e.work += maxWork
				return nil
			}
			sum = append(sum, summand{x.factor.Mul(y.factor), terms})
		}
	}
	return merged(sum)
}

func merged(sum []summand) (kept []summand) {
	slices.SortFunc(sum, func(x, y summand) int { return slices.CompareFunc(x.terms, y.terms, byID) })
	for _, s := range sum {
		if n := len(kept); n > 0 && slices.Equal(kept[n-1].terms, s.terms) {
			kept[n-1].factor = kept[n-1].factor.Add(s.factor)
		} else {
			kept = append(kept, s)
		}
	}
	return slices.DeleteFunc(kept, func(s summand) bool { return s.factor.IsZero() })
}

func (e *expander) term(c *cases, sort smt.Sort) *smt.Term {
	b := e.b
	if c.condition != nil {
		return b.Ite(c.condition, e.term(c.yes, sort), e.term(c.no, sort))
	}
	parts := []*smt.Term{b.Const(sort, smt.N(0))}
	for _, s := range c.sum {
		parts = append(parts, b.Mul(b.Const(sort, s.factor), Monomial(b, s.terms)))
	}
	return b.Add(parts...)
}

// Monomial returns the one term for the product of some others, in whatever order they come.
func Monomial(b *smt.Builder, terms []*smt.Term) *smt.Term {
	product := b.Int(1)
	for _, t := range slices.SortedFunc(slices.Values(terms), byID) {
		product = b.Mul(product, t)
	}
	return product
}
