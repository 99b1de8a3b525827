package sat

import (
	"slices"

	"sbtbmc/internal/circuit"
)

// Clause is a clause that was given to the solver.
type Clause struct{ dropped, used bool }

// Drop lets go of a clause that the others imply.
func (c *Clause) Drop() { c.dropped = true }

// Used reports whether an unsatisfiable answer may have rested on the clause. That is known only of
// a clause that needs an assumption to have any effect.
func (c *Clause) Used() bool { return c.used }

// clause is watched at its first two literals. When it implies one, that is the first.
type clause struct {
	lits  []Lit
	given *Clause // nil if it is learnt
	glue  int32
}

type watch struct {
	clause  int32
	blocker Lit // while it is true, the clause need not be looked at
}

type database struct {
	clauses []clause  // the first is none
	watches [][]watch // by the literal that makes the watched one false
	// triggered has given clauses by the variables that they negate, and triggers says by variable whether there are any.
	triggered map[Lit][]int32
	triggers  []bool

	retired, spare []Lit
	kept           int // how many clauses the last collection left
}

// Add says that where a variable is true, so is one of some literals of variables. So all clauses
// hold where all variables are false, and a query need look only at those of the ones it makes true.
func (s *Solver) Add(trigger Lit, oneOf ...Lit) *Clause {
	s.backtrack(0)
	given, lits := &Clause{}, append(make([]Lit, 0, len(oneOf)+1), oneOf...)
	if lits = append(lits, trigger^1); slices.ContainsFunc(lits, s.Holds) {
		return given
	}
	if lits = slices.DeleteFunc(lits, func(p Lit) bool { return s.values[p] < 0 }); len(lits) == 1 {
		s.assign(lits[0], circuit.True, circuit.True, 0)
	} else {
		s.attach(clause{lits: lits, given: given})
	}
	return given
}

// Retire makes a variable false for good, and forgets the clauses that it triggers. No clause may
// have it unnegated.
func (s *Solver) Retire(v Lit) {
	s.Add(v)
	s.retired = append(s.retired, v)
}

func (s *Solver) attach(c clause) int32 {
	index := int32(len(s.clauses))
	s.clauses = append(s.clauses, c)
	for i, p := range c.lits[:2] {
		s.watches[p^1] = append(s.watches[p^1], watch{index, c.lits[1-i]})
	}
	// Propagation alone sees to a clause that leaves no choice of what to set.
	positives := 0
	for _, p := range c.lits {
		positives += int(1 - p&1)
	}
	for _, p := range c.lits {
		if c.given != nil && positives > 1 && p&1 == 1 {
			s.triggered[p^1], s.triggers[p>>1] = append(s.triggered[p^1], index), true
		}
	}
	return index
}

// use returns the literals of a clause, for drawing a conclusion.
func (s *Solver) use(index int32) []Lit {
	c := &s.clauses[index]
	if c.given != nil {
		c.given.used = true
	}
	return c.lits
}

func (s *Solver) throughClauses(p Lit) (consistent bool) {
	values, watches, kept := s.values, s.watches[p], 0
	s.Work += int64(len(watches) / 4)
visit:
	for i, w := range watches {
		if values[w.blocker] > 0 {
			watches[kept] = w
			kept++
			continue
		}
		lits := s.clauses[w.clause].lits
		if lits[0] == p^1 {
			lits[0], lits[1] = lits[1], lits[0]
		}
		if w.blocker = lits[0]; values[w.blocker] <= 0 {
			for j := 2; j < len(lits); j++ {
				if q := lits[j]; values[q] >= 0 {
					lits[1], lits[j], s.watches[q^1] = q, lits[1], append(s.watches[q^1], w)
					continue visit
				}
			}
		}
		watches[kept] = w
		kept++
		switch values[w.blocker] {
		case 0:
			// A variable is false unless it is set, and if it is set, the clause is looked at again.
			if node := w.blocker.Node(); w.blocker&1 == 1 && node < len(s.gates) && s.inFocus[node] != s.focus && !s.Wide && len(s.levels) > 0 {
				continue
			}
			s.assign(w.blocker, circuit.True, circuit.True, w.clause)
		case -1:
			s.watches[p], s.conflict = append(watches[:kept], watches[i+1:]...), s.conflict[:0]
			for _, q := range s.use(w.clause) {
				s.conflict = append(s.conflict, q^1)
			}
			return false
		}
	}
	s.watches[p] = watches[:kept]
	return true
}

// fromTriggered returns a variable to set for the first clause of a true variable that would not
// hold if all open ones were false, or False.
func (s *Solver) fromTriggered(trigger Lit) Lit {
	for _, index := range s.triggered[trigger] {
		lits := s.clauses[index].lits
		if !slices.ContainsFunc(lits, func(p Lit) bool { return s.values[p] > 0 || s.values[p] == 0 && p&1 == 1 }) {
			return lits[slices.IndexFunc(lits, func(p Lit) bool { return s.values[p] == 0 })]
		}
	}
	return circuit.False
}

// fromLearnt returns the most active literal of the latest of this query's clauses that has no true
// one, or False.
func (s *Solver) fromLearnt(first int) (best Lit) {
	const lookBack = 128
	for i := len(s.clauses) - 1; i >= max(first, len(s.clauses)-lookBack) && best == circuit.False; i-- {
		if lits := s.clauses[i].lits; !slices.ContainsFunc(lits, s.Holds) {
			for _, p := range lits {
				if s.values[p] == 0 && (best == circuit.False || s.vars[p>>1].activity > s.vars[best>>1].activity) {
					best = p
				}
			}
		}
	}
	return best
}

// tidy goes back to the start, and collects the clauses that are of no more use once there are many.
func (s *Solver) tidy() {
	const leastGrowth, mostLearnt, keptGlue = 2000, 4000, 3
	s.backtrack(0)
	if !s.propagate() {
		panic("sat: the clauses do not hold where all variables are false")
	}
	if s.justified = len(s.trail); len(s.clauses) < s.kept+s.kept/2+leastGrowth {
		return
	}
	old, learnt := s.clauses[1:], 0
	for _, c := range old {
		s.watches[c.lits[0]^1], s.watches[c.lits[1]^1] = s.watches[c.lits[0]^1][:0], s.watches[c.lits[1]^1][:0]
		if c.given == nil {
			learnt++
		}
	}
	clear(s.triggered)
	clear(s.triggers)
	s.clauses = make([]clause, 1, len(s.clauses))
	for _, c := range old {
		if c.given == nil {
			if learnt--; learnt > mostLearnt && c.glue > keptGlue {
				continue
			}
		} else if c.given.dropped {
			continue
		}
		if !slices.ContainsFunc(c.lits, s.Holds) {
			c.lits = slices.DeleteFunc(c.lits, func(p Lit) bool { return s.values[p] < 0 })
			s.attach(c)
		}
	}
	for _, v := range s.retired {
		s.values[v], s.values[v^1] = 0, 0
	}
	s.trail = slices.DeleteFunc(s.trail, func(p Lit) bool { return s.values[p] == 0 })
	s.spare, s.retired = append(s.spare, s.retired...), s.retired[:0]
	s.head, s.justified, s.kept = len(s.trail), len(s.trail), len(s.clauses)
}
