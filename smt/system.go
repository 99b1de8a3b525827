package smt

// State is a variable that keeps its value from step to step.
type State struct {
	Var  *Term
	Init *Term // over System.InitInputs
	Next *Term // over the state variables and System.Inputs
	// Domain is what holds of Var, beyond its range, as long as no step has been blocked.
	Domain *Term
}

// System is a transition system in functional form: all nondeterminism is in the inputs, each of
// which takes any value in its range.
type System struct {
	States     []State
	InitInputs []*Term
	Inputs     []*Term
	// InitBlocked and Blocked mark the starts and the steps that are not part of any run. Only
	// there may Init and Next leave the range of their variable.
	InitBlocked, Blocked *Term
	// TickEnds, if it is not nil, is true in the steps that end a tick: several steps then make one.
	// It bears only on how a run's length is counted, so an engine may ignore it, and Cone drops it.
	TickEnds *Term
}

// Cone returns the part of the system that the roots and the blocking terms depend on.
func (s *System) Cone(roots ...*Term) *System {
	used := s.Influences(append(roots[:len(roots):len(roots)], s.Blocked, s.InitBlocked)...)
	cone := &System{InitBlocked: s.InitBlocked, Blocked: s.Blocked}
	for _, state := range s.States {
		if used[state.Var] {
			cone.States = append(cone.States, state)
		}
	}
	for _, input := range s.InitInputs {
		if used[input] {
			cone.InitInputs = append(cone.InitInputs, input)
		}
	}
	for _, input := range s.Inputs {
		if used[input] {
			cone.Inputs = append(cone.Inputs, input)
		}
	}
	return cone
}

// Influences returns the variables that the roots depend on, now or through earlier steps.
func (s *System) Influences(roots ...*Term) map[*Term]bool {
	states := make(map[*Term]*State, len(s.States))
	for i := range s.States {
		states[s.States[i].Var] = &s.States[i]
	}
	used := map[*Term]bool{}
	var w walker
	pending := roots[:len(roots):len(roots)]
	w.visit = func(t *Term) {
		if t.Op == OpVar {
			if used[t] = true; states[t] != nil {
				pending = append(pending, states[t].Init, states[t].Next)
			}
		}
	}
	for i := 0; i < len(pending); i++ {
		w.walk(pending[i])
	}
	return used
}

// Finite reports whether the system has only Booleans and bounded integers for variables.
func (s *System) Finite() bool {
	for _, state := range s.States {
		if !state.Var.Range.Finite() {
			return false
		}
	}
	for _, inputs := range [][]*Term{s.InitInputs, s.Inputs} {
		for _, input := range inputs {
			if !input.Range.Finite() {
				return false
			}
		}
	}
	return true
}

// Valuation gives values to some variables.
type Valuation map[*Term]Number

// Start resets e to the initial state that the inputs give, and reports whether it is allowed.
func (s *System) Start(e *Evaluator, inputs Valuation) bool {
	e.Reset()
	return s.move(e, inputs, s.InitBlocked, func(state *State) *Term { return state.Init })
}

// Step moves e from its state to the next, and reports whether the step is allowed.
func (s *System) Step(e *Evaluator, inputs Valuation) bool {
	return s.move(e, inputs, s.Blocked, func(state *State) *Term { return state.Next })
}

// Give sets the inputs of a step, so that terms can be evaluated before it is taken.
func (e *Evaluator) Give(inputs Valuation) {
	for input, value := range inputs {
		e.Set(input, value)
	}
}

func (s *System) move(e *Evaluator, inputs Valuation, blocked *Term, value func(*State) *Term) bool {
	e.Give(inputs)
	allowed := !e.Holds(blocked)
	values := make([]Number, len(s.States))
	for i := range s.States {
		values[i] = e.Value(value(&s.States[i]))
	}
	e.Reset()
	for i, state := range s.States {
		e.Set(state.Var, values[i])
	}
	return allowed && !e.TooLarge
}
