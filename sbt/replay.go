package sbt

import (
	"context"
	"errors"
	"fmt"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// Replay gives the interpreter the choices that the system's inputs stand for: first those of the
// initial state, then those of each step. It fails if the two disagree on any value or fault. If the
// steps stop within a tick, the trace is Unfinished.
func (e *Encoding) Replay(ctx context.Context, initial smt.Valuation, steps []smt.Valuation) (*Trace, error) {
	return e.ReplayLeaping(ctx, initial, steps, nil)
}

// ReplayLeaping is Replay for a run with leaps, by the step that each comes before. The valuation of
// that step has the state too, and the leap's Period is in steps. The caller answers for the leaps.
func (e *Encoding) ReplayLeaping(ctx context.Context, initial smt.Valuation, steps []smt.Valuation, leaps map[int]Leap) (*Trace, error) {
	run, err := e.evaluate(ctx, initial, steps, leaps)
	if err != nil {
		return nil, err
	}
	traces := make([]*Trace, len(run.scripts))
	for i := range traces {
		if traces[i], err = Replay(ctx, e.Model, run.scripts[i]); err != nil {
			return nil, err
		}
	}
	return pair(traces, run.allowed), errors.Join(ctx.Err(), e.agree(traces, run))
}

// evaluated is a run as the encoding has it.
type evaluated struct {
	scripts []Script
	states  [][]smt.Number // before the first tick, and after each that ends
	rounds  []int          // by tick: the steps that do not end it
	allowed bool
}

func (e *Encoding) evaluate(ctx context.Context, initial smt.Valuation, steps []smt.Valuation, leaps map[int]Leap) (*evaluated, error) {
	var eval smt.Evaluator
	run := &evaluated{scripts: make([]Script, e.inner.Runs())}
	eval.Give(initial)
	for i := range run.scripts {
		run.scripts[i].Initial = e.inner.InitialAnswers(i, &eval)
	}
	run.allowed = e.System.Start(&eval, initial)
	between := true
	for step := 0; run.allowed; step++ {
		if between {
			state := make([]smt.Number, len(e.System.States))
			for i, s := range e.System.States {
				state[i] = eval.Value(s.Var)
			}
			run.states = append(run.states, state)
		}
		if step == len(steps) || ctx.Err() != nil {
			break
		}
		if leap, leaping := leaps[step]; leaping {
			if !between {
				return nil, ErrLeap
			} else if err := e.land(run, leap, steps[step]); err != nil {
				return nil, err
			}
		}
		eval.Give(steps[step])
		tick := len(run.states) - 1
		for i := range run.scripts {
			script := &run.scripts[i]
			if between {
				script.Ticks = append(script.Ticks, nil)
			}
			script.Ticks[tick] = append(script.Ticks[tick], e.inner.Answers(i, &eval)...)
		}
		if between {
			run.rounds = append(run.rounds, 0)
		}
		if between = e.System.TickEnds == nil || eval.Holds(e.System.TickEnds); !between {
			run.rounds[tick]++
		}
		run.allowed = e.System.Step(&eval, steps[step])
	}
	if eval.TooLarge {
		return nil, ErrTooLarge
	} else if !between && run.allowed {
		run.scripts[0].LastRound = run.rounds[len(run.rounds)-1]
	}
	return run, nil
}

func (e *Encoding) agree(traces []*Trace, run *evaluated) error {
	faulted, states := false, run.states
	for i, trace := range traces {
		if faulted = faulted || trace.Fault != nil; len(trace.Ticks) < len(states)-1 || trace.Fault != nil && len(trace.Ticks) < len(states) {
			return fmt.Errorf("the interpreter meets a fault in tick %d that the encoding does not: %w", len(trace.Ticks), trace.Fault)
		}
		for tick, rounds := range run.rounds[:min(len(run.rounds), len(trace.Ticks))] {
			if got := len(trace.Ticks[tick].Rounds); got != rounds && (run.allowed || tick < len(run.rounds)-1) {
				return fmt.Errorf("in tick %d the interpreter's loops make %d rounds and the encoding's %d", tick+1, got, rounds)
			}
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
	if faulted == run.allowed {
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
