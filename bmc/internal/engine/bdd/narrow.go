package bdd

import (
	"cmp"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/smt"
)

// narrowing returns a function that replaces each variable that has bounds by one of that range.
// An update may then overflow its variable, but only in states that cannot be reached.
func narrowing(b *smt.Builder, bounds map[*smt.Term]smt.Interval) func(*smt.Term) *smt.Term {
	if len(bounds) == 0 {
		return func(t *smt.Term) *smt.Term { return t }
	}
	return b.Substitution(func(v *smt.Term) *smt.Term {
		if within, bounded := bounds[v]; bounded {
			return b.Var(v.Name, v.Sort, within)
		}
		return v
	}).Apply
}

// rewriteAll narrows some terms in place.
func (e *engine) rewriteAll(terms []*smt.Term) []*smt.Term {
	for i, t := range terms {
		terms[i] = e.rewrite(t)
	}
	return terms
}

func (e *engine) rewriteCone() {
	for i, state := range e.cone.States {
		e.cone.States[i] = smt.State{Var: e.rewrite(state.Var), Init: e.rewrite(state.Init), Next: e.rewrite(state.Next),
			Domain: e.rewrite(cmp.Or(state.Domain, smt.True))}
	}
	e.cone.Blocked = e.rewrite(e.cone.Blocked)
}

func (s *space) atom(t *smt.Term) kernel.Ref { return s.terms.Truth(s.observe(t)) }
