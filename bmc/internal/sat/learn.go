package sat

import (
	"slices"

	"sbtbmc/internal/circuit"
)

// analysis has the buffers for learning.
type analysis struct {
	conflict []Lit // true literals that cannot all be
	causes   []Lit
	marked   []Lit
	core     []Lit
	bump     float32
}

// causesOf lists the true literals that imply p, until it is called again.
func (s *Solver) causesOf(p Lit) []Lit {
	v := &s.vars[p>>1]
	if v.clause == 0 {
		return v.because[:]
	}
	s.causes = s.causes[:0]
	for _, q := range s.use(v.clause)[1:] {
		s.causes = append(s.causes, q^1)
	}
	return s.causes
}

func (s *Solver) isDecision(p Lit) bool { return s.vars[p>>1].because[0] == circuit.False }

func (s *Solver) unmark(lits []Lit) {
	for _, p := range lits {
		s.vars[p>>1].seen = false
	}
	s.marked = lits[:0]
}

// learn adds the clause of the conflict's first unique implication point, and jumps back to where
// that implies something.
func (s *Solver) learn() {
	lits, marked := []Lit{circuit.False}, s.marked[:0]
	for causes, open, i := s.conflict, 0, len(s.trail)-1; ; i-- {
		for _, q := range causes {
			if v := &s.vars[q>>1]; !v.seen && v.level > 0 {
				v.seen, v.activity, marked = true, v.activity+s.bump, append(marked, q)
				if int(v.level) == len(s.levels) {
					open++
				} else {
					lits = append(lits, q^1)
				}
			}
		}
		for !s.vars[s.trail[i]>>1].seen {
			i--
		}
		if open--; open == 0 {
			lits[0] = s.trail[i] ^ 1
			break
		}
		causes = s.causesOf(s.trail[i])
	}
	s.Work += int64(len(marked))
	s.marked = marked
	lits = lits[:1+len(slices.DeleteFunc(lits[1:], func(q Lit) bool { return s.follows(q^1, 0) }))]
	s.unmark(s.marked)
	s.decay()

	slices.SortFunc(lits[1:], func(p, q Lit) int { return int(s.vars[q>>1].level - s.vars[p>>1].level) })
	if len(lits) == 1 {
		s.backtrack(0)
		s.assign(lits[0], circuit.True, circuit.True, 0)
		return
	}
	glue := int32(1)
	for i := 1; i < len(lits); i++ {
		if s.vars[lits[i]>>1].level != s.vars[lits[i-1]>>1].level {
			glue++
		}
	}
	s.backtrack(int(s.vars[lits[1]>>1].level))
	s.assign(lits[0], circuit.True, circuit.True, s.attach(clause{lits: lits, glue: glue}))
}

// follows reports whether the marked literals imply a true one through a few gates, or one clause.
func (s *Solver) follows(p Lit, depth int) bool {
	const deepest = 6
	known := func(q Lit) bool { return s.vars[q>>1].seen || s.vars[q>>1].level == 0 }
	switch v := &s.vars[p>>1]; {
	case s.isDecision(p) || depth == deepest:
		return false
	case v.clause != 0:
		return !slices.ContainsFunc(s.clauses[v.clause].lits[1:], func(q Lit) bool { return !known(q) }) && s.use(v.clause) != nil
	default:
		return !slices.ContainsFunc(v.because[:], func(q Lit) bool { return !known(q) && !s.follows(q, depth+1) })
	}
}

func (s *Solver) decay() {
	const growth, tooLarge = 1.05, 1e30
	if s.bump *= growth; s.bump > tooLarge {
		for i := range s.vars {
			s.vars[i].activity /= tooLarge
		}
		s.bump /= tooLarge
	}
}

// findCore lists the assumptions that make one of them false.
func (s *Solver) findCore(failed Lit) {
	s.core = append(s.core[:0], failed)
	marked := s.marked[:0]
	mark := func(p Lit) {
		if v := &s.vars[p>>1]; !v.seen && v.level > 0 {
			v.seen, marked = true, append(marked, p)
		}
	}
	mark(failed ^ 1)
	for i := 0; i < len(marked); i++ {
		if s.isDecision(marked[i]) {
			s.core = append(s.core, marked[i])
			continue
		}
		for _, q := range s.causesOf(marked[i]) {
			mark(q)
		}
	}
	s.unmark(marked)
}

// Core returns assumptions that were enough to make the last query unsatisfiable.
func (s *Solver) Core() []Lit { return s.core }
