package ic3

import (
	"context"
	"slices"

	"sbtbmc/bmc/internal/sat"
	"sbtbmc/internal/circuit"
)

// literal is the number of a latch times two, plus one if the latch is false.
type literal uint32

func literalOf(latch int, set bool) literal {
	if set {
		return literal(2 * latch)
	}
	return literal(2*latch + 1)
}

func (l literal) latch() int { return int(l >> 1) }

func (l literal) isSet() bool { return l&1 == 0 }

// cube is the states in which some literals hold. They are in increasing order.
type cube []literal

// covers reports whether every state of d is in c.
func (c cube) covers(d cube) bool {
	for _, l := range c {
		for len(d) > 0 && d[0] < l {
			d = d[1:]
		}
		if len(d) == 0 || d[0] != l {
			return false
		}
	}
	return true
}

func (c cube) signature() (bits uint64) {
	for _, l := range c {
		bits |= 1 << (l * 0x9E3779B1 >> 26)
	}
	return bits
}

// outOfWork ends a piece of work that has used up its budget.
type outOfWork struct{}

// solver answers questions about one step of the design.
type solver struct {
	*sat.Solver
	ctx     context.Context
	latches []circuit.Latch
	limit   int64
	queries int
	granted []sat.Lit // assumed in every query
}

func (s *solver) now(l literal) sat.Lit { return s.latches[l.latch()].Now ^ sat.Lit(l&1) }

func (s *solver) next(l literal) sat.Lit { return s.latches[l.latch()].Next ^ sat.Lit(l&1) }

func (s *solver) after(c cube) []sat.Lit {
	lits := make([]sat.Lit, len(c))
	for i, l := range c {
		lits[i] = s.next(l)
	}
	return lits
}

// exclude rules out a cube, which must not have the initial state, where a literal is true.
func (s *solver) exclude(c cube, where sat.Lit) *sat.Clause {
	trigger, lits := slices.IndexFunc(c, literal.isSet), []sat.Lit{where.Not()}
	for i, l := range c {
		if i != trigger {
			lits = append(lits, s.now(l).Not())
		}
	}
	return s.Add(s.now(c[trigger]), lits...)
}

func (s *solver) possible(assumptions ...sat.Lit) bool {
	const stretch = 1 << 22 // between looks at the context
	const refocusEvery = 50
	if s.queries%refocusEvery == 0 {
		s.Refocus()
	}
	assumptions = slices.Concat(s.granted, assumptions)
	for s.queries++; s.Work <= s.limit && s.ctx.Err() == nil; {
		if answer := s.Solve(min(s.limit, s.Work+stretch), assumptions...); answer != sat.Unknown {
			return answer == sat.Satisfiable
		}
	}
	panic(outOfWork{})
}

// within reports whether some work ends within a budget.
func (s *solver) within(budget int64, work func()) (ended bool) {
	defer func() {
		if r := recover(); r != nil && r != (outOfWork{}) {
			panic(r)
		}
	}()
	s.limit = s.Work + budget
	work()
	return true
}
