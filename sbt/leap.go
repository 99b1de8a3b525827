package sbt

import (
	"errors"

	"sbtbmc/sbt/internal/interpret"
	"sbtbmc/smt"
)

// Leap stands for ticks that a trace leaves out: the Period ticks before it are taken Rounds more
// times, with the same choices.
type Leap = interpret.Leap

// ErrLeap is returned for a leap that the interpreter cannot follow, since it moves only variables.
var ErrLeap = errors.New("its repeated ticks are too many to take one by one, and a node counts them")

// land adds a leap to the scripts, before the tick that begins now.
func (e *Encoding) land(run *evaluated, leap Leap, landing smt.Valuation) error {
	tick := len(run.states) - 1
	for i, state := range e.System.States {
		if origin, _ := e.Origin(state.Var); origin.Variable == nil && landing[state.Var].Cmp(run.states[tick][i]) != 0 {
			return ErrLeap
		}
	}
	steps := leap.Period
	for leap.Period = 0; steps > 0 && leap.Period < tick; leap.Period++ {
		steps -= run.rounds[tick-1-leap.Period] + 1
	}
	if steps != 0 {
		return ErrLeap
	}
	for i := range run.scripts {
		own := leap
		own.Landing = make(State, len(e.Model.Variables))
		for _, v := range e.Model.Variables {
			for cell := 0; cell < len(v.Cells) && v.Kind != Defined; cell++ {
				value := landing[e.System.States[e.inner.StateOf(i, v, cell)].Var]
				own.Landing[v.Index] = append(own.Landing[v.Index], e.Value(v.Type, value))
			}
		}
		if run.scripts[i].Leaps == nil {
			run.scripts[i].Leaps = map[int]*Leap{}
		}
		run.scripts[i].Leaps[tick] = &own
	}
	return nil
}
