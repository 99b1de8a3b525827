package sbt

import (
	"context"
	"errors"
	"fmt"

	"sbtbmc/smt"
)

// Replay gives the interpreter the choices that the system's inputs stand for: first those of the
// initial state, then those of each step. It fails if the two disagree on any value or fault.
func (e *Encoding) Replay(ctx context.Context, initial smt.Valuation, steps []smt.Valuation) (*Trace, error) {
	var eval smt.Evaluator
	scripts := make([]Script, len(e.runs))
	eval.Give(initial)
	for i, run := range e.runs {
		scripts[i].Initial = e.answers(&eval, run.initChoices)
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
		for i, run := range e.runs {
			scripts[i].Ticks = append(scripts[i].Ticks, e.answers(&eval, run.choices))
		}
		allowed = e.System.Step(&eval, steps[step])
	}
	if eval.TooLarge {
		return nil, ErrTooLarge
	}
	traces := make([]*Trace, len(e.runs))
	for i := range traces {
		var err error
		if traces[i], err = Replay(ctx, e.Model, scripts[i]); err != nil {
			return nil, err
		}
	}
	return pair(traces, allowed), errors.Join(ctx.Err(), e.agree(traces, states, allowed))
}

func (e *Encoding) answers(eval *smt.Evaluator, choices []choicePoint) (answers []Value) {
	for _, c := range choices {
		if eval.Holds(c.guard) {
			answers = append(answers, e.Value(c.typ, eval.Value(c.answer)))
		}
	}
	return answers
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
			for index, slots := range e.runs[i].slots {
				for cell, s := range slots {
					if want := values[index][cell]; e.number(want).Cmp(state[s.state]) != 0 {
						return fmt.Errorf("after %d ticks the interpreter has %s = %s and the encoding %s", step, e.Model.Variables[index].cellName(cell), want, state[s.state])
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
