package sbt

import (
	"context"
	"errors"
	"fmt"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// Replay gives the interpreter the choices that the system's inputs stand for: first those of the
// initial state, then those of each step. It fails if the two disagree on any value or fault.
func (e *Encoding) Replay(ctx context.Context, initial smt.Valuation, steps []smt.Valuation) (*Trace, error) {
	var eval smt.Evaluator
	scripts := make([]Script, e.inner.Runs())
	eval.Give(initial)
	for i := range scripts {
		scripts[i].Initial = e.inner.InitialAnswers(i, &eval)
	}
	allowed := e.System.Start(&eval, initial)
	var states [][]smt.Number
	for step := 0; allowed; step++ {
		state := make([]smt.Number, len(e.System.States))
		for i, s := range e.System.States {
			state[i] = eval.Value(s.Var)
		}
		if states = append(states, state); step == len(steps) || ctx.Err() != nil {
			break
		}
		eval.Give(steps[step])
		for i := range scripts {
			scripts[i].Ticks = append(scripts[i].Ticks, e.inner.Answers(i, &eval))
		}
		allowed = e.System.Step(&eval, steps[step])
	}
	if eval.TooLarge {
		return nil, ErrTooLarge
	}
	traces := make([]*Trace, e.inner.Runs())
	for i := range traces {
		var err error
		if traces[i], err = Replay(ctx, e.Model, scripts[i]); err != nil {
			return nil, err
		}
	}
	return pair(traces, allowed), errors.Join(ctx.Err(), e.agree(traces, states, allowed))
}

func (e *Encoding) agree(traces []*Trace, states [][]smt.Number, allowed bool) error {
	faulted := false
	for i, trace := range traces {
		if faulted = faulted || trace.Fault != nil; len(trace.Ticks) < len(states)-1 || trace.Fault != nil && len(trace.Ticks) < len(states) {
			return fmt.Errorf("the interpreter meets a fault in tick %d that the encoding does not: %w", len(trace.Ticks), trace.Fault)
		}
		for step, state := range states[:min(len(states), 2*len(trace.Ticks))] {
			values := trace.Ticks[0].Start
			if step > 0 {
				values = trace.Ticks[step-1].End
			}
			for _, v := range e.Model.Variables {
				for cell, want := range values[v.Index] {
					if got := state[e.inner.StateOf(i, v, cell)]; e.inner.Number(want).Cmp(got) != 0 {
						return fmt.Errorf("after %d ticks the interpreter has %s = %s and the encoding %s", step, model.CellName(v, cell), want, got)
					}
				}
			}
		}
	}
	if faulted == allowed {
		return errors.New("the interpreter and the encoding disagree on whether the run has a fault")
	}
	return nil
}

// pair joins the two runs of a hypersafety model. A fault needs only the run that has it.
func pair(traces []*Trace, allowed bool) *Trace {
	switch {
	case allowed && len(traces) == 2:
		traces[0].Second = traces[1]
	case traces[0].Fault == nil:
		return traces[len(traces)-1]
	}
	return traces[0]
}
