// Package sat is an incremental SAT solver for and-inverter graphs, made for very many small queries
// on one large circuit.
//
// It learns from conflicts like any other, but propagates through the gates themselves, and decides
// only what is needed to justify the values that gates already have. So a satisfiable query leaves
// most of the circuit unassigned, and its answer says which variables matter.
package sat

import "sbtbmc/internal/circuit"

// Lit is a node of the graph or a variable of the solver's own, perhaps negated.
type Lit = circuit.Bit

// Answer is the result of a query.
type Answer uint8

// The answers.
const (
	Unknown Answer = iota
	Satisfiable
	Unsatisfiable
)

const (
	restartUnit = 64
	// After this many conflicts in a query, decisions go to the learnt clauses first.
	hardFrom = 24
)

// Solver is not safe for concurrent use.
type Solver struct {
	*Circuit
	// Work counts the steps of propagation so far, which measures effort without a clock.
	Work int64
	// Wide spreads values into all gates, which pays where the assumptions settle most of them.
	Wide bool

	values []int8 // by literal: 1 if true, -1 if false
	vars   []variable
	trail  []Lit
	// Values spread forwards only into the gates that have had one since the last Refocus.
	inFocus []uint8
	focus   uint8
	head    int // the trail is propagated up to here
	// justified is how far the trail is known to need no more decisions.
	justified int
	levels    []level

	database
	analysis
}

type variable struct {
	// It is implied by a clause, or else by two true literals, or is a decision if because[0] is False.
	because  [2]Lit
	clause   int32
	level    int32
	activity float32
	phase    int8
	seen     bool
}

type level struct{ start, justified int }

// New returns a solver with no clauses.
func New(c *Circuit) *Solver {
	s := &Solver{Circuit: c, values: make([]int8, 2*len(c.gates)), vars: make([]variable, len(c.gates))}
	s.clauses, s.watches, s.triggered, s.bump = []clause{{}}, make([][]watch, 2*len(c.gates)), map[Lit][]int32{}, 1
	s.inFocus, s.focus = make([]uint8, len(c.gates)), 1
	s.triggers = make([]bool, len(c.gates))
	s.assign(circuit.True, circuit.True, circuit.True, 0)
	return s
}

// Variable returns a new variable, which may be given back with Retire.
func (s *Solver) Variable() Lit {
	if n := len(s.spare); n > 0 {
		v := s.spare[n-1]
		s.spare = s.spare[:n-1]
		return v
	}
	s.values, s.vars, s.watches = append(s.values, 0, 0), append(s.vars, variable{}), append(s.watches, nil, nil)
	s.triggers = append(s.triggers, false)
	return Lit(2 * (len(s.vars) - 1))
}

// Refocus says that the next queries are about another part of the circuit.
func (s *Solver) Refocus() {
	if s.focus++; s.focus == 0 {
		clear(s.inFocus)
		s.focus++
	}
}

// Holds reports whether the last satisfiable query has made a literal true. A variable that it has
// left open counts as false.
func (s *Solver) Holds(p Lit) bool { return s.values[p] > 0 }

// Solve looks for values that make all the assumptions true, until Work reaches the limit.
func (s *Solver) Solve(limit int64, assumptions ...Lit) Answer {
	s.tidy()
	firstLearnt := len(s.clauses)
	for conflicts, restarts, nextRestart := 0, 1, restartUnit; ; {
		if !s.propagate() {
			if len(s.levels) == 0 {
				panic("sat: the clauses do not hold where all variables are false")
			}
			s.learn()
			if conflicts++; s.Work > limit {
				return Unknown
			} else if conflicts >= nextRestart {
				restarts++
				nextRestart += restartUnit * (restarts & -restarts)
				s.backtrack(min(len(s.levels), len(assumptions)))
			}
			continue
		}
		next := circuit.False
		if len(s.levels) < len(assumptions) {
			if next = assumptions[len(s.levels)]; s.values[next] < 0 {
				s.findCore(next)
				return Unsatisfiable
			}
		} else if conflicts >= hardFrom {
			next = s.fromLearnt(firstLearnt)
		}
		if next == circuit.False {
			if next = s.unjustified(); next == circuit.False {
				return Satisfiable
			}
		}
		if s.levels = append(s.levels, level{len(s.trail), s.justified}); s.values[next] == 0 {
			s.assign(next, circuit.False, circuit.False, 0)
		}
	}
}

func (s *Solver) assign(p, because, also Lit, clause int32) {
	v := &s.vars[p>>1]
	v.because, v.clause, v.level = [2]Lit{because, also}, clause, int32(len(s.levels))
	s.values[p], s.values[p^1], s.trail = 1, -1, append(s.trail, p)
}

func (s *Solver) backtrack(to int) {
	if to >= len(s.levels) {
		return
	}
	l := s.levels[to]
	for _, p := range s.trail[l.start:] {
		s.values[p], s.values[p^1], s.vars[p>>1].phase = 0, 0, 1-2*int8(p&1)
	}
	s.trail, s.head, s.justified, s.levels = s.trail[:l.start], l.start, l.justified, s.levels[:to]
}

// imply makes p true because of two true literals, or reports a conflict.
func (s *Solver) imply(p, because, also Lit) (consistent bool) {
	switch s.values[p] {
	case 0:
		s.assign(p, because, also, 0)
	case -1:
		s.conflict = append(s.conflict[:0], p^1, because, also)
		return false
	}
	return true
}

func (s *Solver) propagate() (consistent bool) {
	for s.head < len(s.trail) {
		p := s.trail[s.head]
		s.head++
		s.Work++
		if p.Node() < len(s.gates) && !s.throughGates(p) || len(s.watches[p]) > 0 && !s.throughClauses(p) {
			return false
		}
	}
	return true
}

func (s *Solver) throughGates(p Lit) (consistent bool) {
	values, inFocus, focus := s.values, s.inFocus, s.focus
	if inFocus[p>>1] = focus; s.Wide {
		focus = 0
	}
	switch gate := s.gates[p>>1]; {
	case gate.X == circuit.False:
	case p&1 == 0:
		if !s.imply(gate.X, p, circuit.True) || !s.imply(gate.Y, p, circuit.True) {
			return false
		}
	case values[gate.X] > 0:
		if !s.imply(gate.Y^1, p, gate.X) {
			return false
		}
	case values[gate.Y] > 0:
		if !s.imply(gate.X^1, p, gate.Y) {
			return false
		}
	}
	for _, u := range s.usesOf(p ^ 1) {
		if inFocus[u.gate>>1] >= focus && values[u.gate] >= 0 && !s.imply(u.gate^1, p, circuit.True) {
			return false
		}
	}
	for _, u := range s.usesOf(p) {
		if inFocus[u.gate>>1] < focus {
			continue
		} else if values[u.other] > 0 {
			if !s.imply(u.gate, p, u.other) {
				return false
			}
		} else if values[u.gate] < 0 && values[u.other] == 0 {
			s.assign(u.other^1, p, u.gate^1, 0)
		}
	}
	return true
}

// unjustified returns a decision that some value on the trail still needs, or False.
func (s *Solver) unjustified() Lit {
	for ; s.justified < len(s.trail); s.justified++ {
		p := s.trail[s.justified]
		if p&1 == 0 {
			if s.triggers[p>>1] {
				if next := s.fromTriggered(p); next != circuit.False {
					return next
				}
			}
		} else if p.Node() < len(s.gates) {
			if gate := s.gates[p>>1]; gate.X != circuit.False && s.values[gate.X] == 0 && s.values[gate.Y] == 0 {
				return s.easier(gate.X^1, gate.Y^1)
			}
		}
	}
	return circuit.False
}

// easier prefers the literal that was true last time, and then the one that takes less to justify.
func (s *Solver) easier(p, q Lit) Lit {
	wasP, wasQ := s.vars[p>>1].phase*(1-2*int8(p&1)), s.vars[q>>1].phase*(1-2*int8(q&1))
	if wasP > wasQ || wasP == wasQ && s.effort[p] <= s.effort[q] {
		return p
	}
	return q
}
