package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/internal/circuit"
	"sbtbmc/smt"
)

// role says what a level of the diagrams stands for.
type role uint8

const (
	unused  role = iota
	current      // a bit of a state variable; the next level is the same bit in the next state
	next
	frozen // a bit of a state variable that never changes
	input
	hidden // an input or a wire that no set of ticks mentions
	initInput
)

// space gives variables their levels and holds the parts of the transition relation.
type space struct {
	*kernel.Kernel
	terms *circuit.Blaster
	// observe takes an atom of the problem to a term over the variables that have levels.
	observe func(*smt.Term) *smt.Term
	roles   []role
	levels  map[*smt.Term][]int // of a variable's bits, least significant first
	// The levels above reserved are for the monitor of the goal at hand.
	reserved int
}

func bitsOf(v *smt.Term) int { return circuit.StoredBits(v) }

func rolesOf(s *smt.System) map[*smt.Term]role {
	roles := map[*smt.Term]role{}
	for _, state := range s.States {
		if roles[state.Var] = current; state.Next == state.Var {
			roles[state.Var] = frozen
		}
	}
	for _, v := range s.Inputs {
		roles[v] = input
	}
	for _, v := range s.InitInputs {
		roles[v] = initInput
	}
	return roles
}

// place gives levels to groups of variables, from the given level on.
func (s *space) place(groups [][]*smt.Term, roles map[*smt.Term]role, level int) {
	for _, group := range groups {
		width := 0
		for _, v := range group {
			s.levels[v], width = make([]int, bitsOf(v)), max(width, bitsOf(v))
		}
		for bit := width - 1; bit >= 0; bit-- {
			for _, v := range group {
				if bit >= bitsOf(v) {
					continue
				}
				taken := []role{roles[v]}
				if roles[v] == current {
					taken = append(taken, next)
				}
				s.roles = append(s.roles, make([]role, max(level+len(taken)-len(s.roles), 0))...)
				s.levels[v][bit] = level
				level += copy(s.roles[level:], taken)
			}
		}
		for _, v := range group {
			s.terms.Known[v] = s.variable(v, 0)
		}
	}
}

// variable returns a variable's bits: now with offset 0, and in the next state with offset 1.
func (s *space) variable(v *smt.Term, offset int) circuit.Vector {
	var bits []kernel.Ref
	for _, level := range s.levels[v] {
		bits = append(bits, s.Var(level+offset))
	}
	s.Pin(bits...)
	return circuit.FromStored(v, bits)
}

func (s *space) withRoles(roles ...role) (levels []int) {
	for level, r := range s.roles {
		if slices.Contains(roles, r) {
			levels = append(levels, level)
		}
	}
	return levels
}

// becomes says that a variable's bits equal a value. The value is cut to the variable's width,
// which loses something only in a blocked step.
func (s *space) becomes(v *smt.Term, bits, value circuit.Vector) kernel.Ref {
	if n := bitsOf(v); n > 0 {
		return s.terms.Equal(bits[:n], value.Resized(n))
	}
	return kernel.True
}

func (s *space) inRange(inputs []*smt.Term) (parts []kernel.Ref) {
	for _, v := range inputs {
		if v.Sort != smt.Bool {
			parts = append(parts, s.terms.In(s.terms.Known[v], smt.Set{v.Range}))
		}
	}
	return parts
}

// inDomains has every state that a run can be in.
func (s *space) inDomains(states []smt.State) kernel.Ref {
	var parts []kernel.Ref
	for _, state := range states {
		if state.Var.Sort != smt.Bool {
			parts = append(parts, s.terms.In(s.terms.Known[state.Var], circuit.Values(state)))
		}
	}
	return s.all(parts)
}

// initialParts relates the initial state to the inputs that it is made from.
func (s *space) initialParts(states []smt.State, inputs []*smt.Term) []kernel.Ref {
	var constants []kernel.Ref
	parts := s.inRange(inputs)
	for _, state := range states {
		if part := s.becomes(state.Var, s.terms.Known[state.Var], s.terms.Value(state.Init)); state.Init.IsConst() {
			constants = append(constants, part)
		} else {
			parts = append(parts, part)
		}
	}
	return append(parts, s.all(constants))
}

// stepParts has one part for each variable. Wherever the final value of one variable feeds
// another, the latter's part reads the next-state bits, not the function behind them, so a lookup
// table is built over plain variables.
func (s *space) stepParts(states []smt.State, inputs []*smt.Term) []kernel.Ref {
	states = slices.DeleteFunc(slices.Clone(states), func(state smt.State) bool { return state.Next == state.Var })
	slices.SortStableFunc(states, func(a, b smt.State) int { return int(a.Next.ID - b.Next.ID) })
	parts := s.inRange(inputs)
	for _, state := range states {
		bits := s.variable(state.Var, 1)
		parts = append(parts, s.becomes(state.Var, bits, s.terms.Value(state.Next)))
		if len(state.Next.Args) > 0 && state.Var.Range.Covers(state.Next.Range) && !s.monitored(state.Var) {
			s.terms.Known[state.Next] = bits
		}
	}
	return parts
}

// monitored reports whether a variable belongs to a monitor, whose levels the next goal reuses.
func (s *space) monitored(v *smt.Term) bool {
	return len(s.levels[v]) > 0 && s.levels[v][0] < s.reserved
}

func (s *space) valuation(inputs []*smt.Term, assignment []bool) smt.Valuation {
	values := smt.Valuation{}
	for _, v := range inputs {
		values[v] = smt.N(circuit.Decode(v, func(bit int) bool { return assignment[s.levels[v][bit]] }))
	}
	return values
}
