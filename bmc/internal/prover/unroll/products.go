package unroll

import (
	"slices"

	"sbtbmc/bmc/internal/prover/polynomial"
	"sbtbmc/smt"
)

// products keeps the products of variables in normal form, so that a solver need not multiply to see
// that two polynomials are equal.
type products struct {
	normal *smt.Substitution
	// under has, for each term seen, the outermost products in it.
	under map[*smt.Term][]*smt.Term
	next  *smt.Substitution
	tied  map[timed]bool
	// monomials lists those of state variables, by the step in which they have been wanted.
	monomials map[int][]*smt.Term
}

type timed struct {
	term *smt.Term
	step int
}

func (u *Unroller) multiplyOut() {
	u.products = &products{under: map[*smt.Term][]*smt.Term{}, tied: map[timed]bool{}, monomials: map[int][]*smt.Term{},
		normal: u.b.Substitution(func(v *smt.Term) *smt.Term { return v }),
		next:   u.b.Substitution(func(v *smt.Term) *smt.Term { return Within(u.b, u.states[v].Next, v.Range) })}
}

// in lists the outermost products in a term.
func (p *products) in(t *smt.Term) []*smt.Term {
	list, seen := p.under[t]
	if seen || len(t.Args) == 0 {
		return list
	}
	for _, arg := range t.Args {
		for _, product := range p.in(arg) {
			if !slices.Contains(list, product) {
				list = append(list, product)
			}
		}
	}
	if polynomial.IsProduct(t) {
		list = []*smt.Term{t}
	}
	p.under[t] = list
	return list
}

// normalised multiplies out a term that is wanted in step k. For each monomial of state variables
// that it is left with, a fact says what that is in terms of the monomials of the step before.
func (u *Unroller) normalised(t *smt.Term, k int) *smt.Term {
	// A system with more products than this is beyond the solver in any form.
	const maxProducts = 256
	p := u.products
	if p == nil || len(p.tied) > 8*maxProducts || len(p.in(t)) == 0 {
		return t
	} else if len(p.in(t)) > maxProducts {
		u.products = nil
		return t
	}
	for _, product := range p.in(t) {
		if key := (timed{product, -1}); !p.tied[key] {
			p.tied[key] = true
			p.normal.Fix(product, polynomial.Expand(u.b, product))
		}
	}
	t = p.normal.Apply(t)
	isInput := func(v *smt.Term) bool { return u.states[v].Var == nil }
	for _, monomial := range p.in(t) {
		key := timed{monomial, k}
		if p.tied[key] || slices.ContainsFunc(smt.Variables(monomial), isInput) {
			continue
		}
		p.tied[key] = true
		for _, other := range p.monomials[k] {
			if fact := polynomial.Neighbours(u.b, monomial, other); fact != smt.True {
				fact = u.step(k).Apply(fact)
				u.Facts = append(u.Facts, fact)
			}
		}
		if p.monomials[k] = append(p.monomials[k], monomial); k > 0 {
			fact := u.b.Eq(u.step(k).Apply(monomial), u.At(p.next.Apply(monomial), k-1))
			u.Facts = append(u.Facts, fact)
		}
	}
	return t
}
