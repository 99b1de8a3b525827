package sat

import (
	"slices"

	"sbtbmc/internal/circuit"
)

// Support returns the values of variables that make some literals true in the last satisfiable
// query, whatever the other variables are, as long as the clauses hold.
func (s *Solver) Support(roots []Lit) (support []Lit) {
	pending, visited := slices.Clone(roots), s.marked[:0]
	for len(pending) > 0 {
		p := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		v := &s.vars[p>>1]
		if v.seen || v.level == 0 {
			continue
		}
		v.seen, visited = true, append(visited, p)
		switch gate := s.gates[p>>1]; {
		case gate.X == circuit.False:
			support = append(support, p)
		case p&1 == 0:
			pending = append(pending, gate.X, gate.Y)
		default:
			pending = append(pending, s.cause(gate.X^1, gate.Y^1))
		}
	}
	s.Work += int64(len(visited))
	s.unmark(visited)
	return support
}

// cause picks a true one of two literals, if possible one that is needed anyway.
func (s *Solver) cause(p, q Lit) Lit {
	free := func(p Lit) bool { return s.vars[p>>1].seen || s.vars[p>>1].level == 0 }
	if s.values[q] <= 0 || s.values[p] > 0 && (free(p) || !free(q) && s.effort[p] <= s.effort[q]) {
		return p
	}
	return q
}
