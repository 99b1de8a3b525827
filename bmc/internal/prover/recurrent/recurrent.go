// Package recurrent finds fair runs that go on forever without returning to a state, such as that
// of a counter that only grows.
//
// It asks the solver for a stretch of ticks that can be taken twice with the same inputs and the
// same truth of every atom. Taking that stretch is then a system of its own, with no inputs, and an
// invariant of that system proves that the stretch can be taken again and again.
package recurrent

import (
	"context"
	"maps"
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	maxPeriod = 6
	// maxRunUp bounds the random run that carries a growing value past the system's constants.
	maxRunUp   = 200_000
	trialLoops = 100
)

type search struct {
	ctx     context.Context
	b       *smt.Builder
	solver  *smt.Solver
	product *task.Product
	hints   *invariant.Hints
}

// Find returns a run that meets a liveness goal, or nil if it finds none.
func Find(ctx context.Context, b *smt.Builder, solver *smt.Solver, p *task.Product, depth int) (*task.Run, error) {
	s := &search{ctx, b, solver, p, invariant.Gather(b, p.Cone, p.Atoms...)}
	var stems []int
	for stem := 0; stem+2 <= depth && stem <= 32; stem = max(stem+1, 2*stem) {
		stems = append(stems, stem)
	}
	if run, err := s.from(p.Cone, stems); run != nil || err != nil {
		return run, err
	}
	runUp, point := s.runUp()
	if point == nil {
		return nil, nil
	}
	run, err := s.from(s.startingAt(p.Cone, point), stems[:min(len(stems), 3)])
	if run != nil {
		run.Initial, run.Steps, run.Loop = runUp.Initial, append(runUp.Steps, run.Steps...), run.Loop+len(runUp.Steps)
	}
	return run, err
}

func (s *search) runUp() (*task.Run, invariant.Point) {
	ticks := int64(0)
	for _, c := range s.hints.Constants {
		if n, small := c.Abs().Floor().Int64(); small && n < maxRunUp {
			ticks = max(ticks, n+2)
		}
	}
	simulator := invariant.NewSimulator(s.product.Cone)
	simulator.Hold = map[*smt.Term]bool{}
	for _, guess := range s.product.Monitor.Inputs {
		simulator.Hold[guess] = true
	}
	point, inputs := simulator.Next(nil)
	run := &task.Run{Initial: inputs}
	for point != nil && int64(len(run.Steps)) < 3*ticks && len(run.Steps) < maxRunUp && s.ctx.Err() == nil {
		point, inputs = simulator.Next(point)
		run.Steps = append(run.Steps, inputs)
	}
	return run, point
}

func (s *search) startingAt(system *smt.System, point invariant.Point) *smt.System {
	moved := &smt.System{States: slices.Clone(system.States), Inputs: system.Inputs, InitBlocked: smt.False, Blocked: system.Blocked}
	for i, state := range moved.States {
		moved.States[i].Init = s.b.Const(state.Var.Sort, point[i])
	}
	return moved
}

func (s *search) from(system *smt.System, stems []int) (*task.Run, error) {
	u := unroll.FromStart(s.b, system)
	for period := 1; period <= maxPeriod; period++ {
		for _, stem := range stems {
			query := s.repeats(u, system, stem, period)
			if s.ctx.Err() != nil {
				return nil, s.ctx.Err()
			}
			found, err := u.Check(s.solver, query)
			var run *task.Run
			if found {
				run, err = u.Run(s.solver, stem+period, stem)
			}
			if found && err == nil {
				run.Recurrent, err = s.recurs(system, run)
			}
			if err != nil {
				return nil, err
			} else if found && run.Recurrent {
				return run, nil
			}
		}
	}
	return nil, nil
}

// repeats describes a stem and then the same fair stretch, three times.
func (s *search) repeats(u *unroll.Unroller, system *smt.System, stem, period int) *smt.Term {
	b := s.b
	parts := []*smt.Term{b.Not(u.At(system.InitBlocked, 0))}
	alike := slices.Concat(system.Inputs, s.product.Atoms)
	for _, mode := range s.hints.Modes {
		alike = append(alike, mode.Var)
	}
	for k := range stem + 3*period {
		if parts = append(parts, b.Not(u.At(system.Blocked, k))); k >= stem+period {
			for _, t := range alike {
				parts = append(parts, b.Eq(u.At(t, k), u.At(t, k-period)))
			}
		}
	}
	for _, fair := range s.product.Fair {
		var somewhere []*smt.Term
		for k := range period {
			somewhere = append(somewhere, u.At(fair, stem+k))
		}
		parts = append(parts, b.Or(somewhere...))
	}
	return b.And(parts...)
}

// recurs proves that a run's loop can be taken forever with every atom and fairness condition as
// it is the first time.
func (s *search) recurs(system *smt.System, run *task.Run) (bool, error) {
	var eval smt.Evaluator
	system.Start(&eval, run.Initial)
	for _, inputs := range run.Steps[:run.Loop] {
		system.Step(&eval, inputs)
	}
	point := invariant.Read(&eval, system)
	if point == nil {
		return false, nil
	}
	loop := s.loopSystem(s.startingAt(system, point), &eval, run.Steps[run.Loop:])
	loop.Start(&eval, nil)
	for range trialLoops {
		if invariant.Read(&eval, loop) != nil && !loop.Step(&eval, nil) {
			return false, nil
		}
	}
	differs := loop.Blocked
	loop.Blocked = smt.False
	facts, err := invariant.Discover(s.ctx, s.b, s.solver, &task.Product{Whole: loop, Cone: loop, Bad: differs}, nil, invariant.Global)
	if err != nil {
		return false, err
	}
	u := unroll.FromAnywhere(s.b, loop)
	broken, err := u.Check(s.solver, u.AllAt(facts, 0), u.At(differs, 0))
	return !broken && err == nil, err
}

// loopSystem takes all the steps as one. It is blocked where they do not go as they go from the
// state in eval.
func (s *search) loopSystem(system *smt.System, eval *smt.Evaluator, steps []smt.Valuation) *smt.System {
	b := s.b
	now := map[*smt.Term]*smt.Term{}
	for _, state := range system.States {
		now[state.Var] = state.Var
	}
	var differs []*smt.Term
	for _, inputs := range steps {
		eval.Give(inputs)
		values := maps.Clone(now)
		for _, input := range system.Inputs {
			values[input] = b.Const(input.Sort, eval.Value(input))
		}
		at := b.Substitution(func(v *smt.Term) *smt.Term { return values[v] })
		differs = append(differs, at.Apply(system.Blocked))
		for _, t := range slices.Concat(s.product.Atoms, s.product.Fair) {
			differs = append(differs, b.Eq(at.Apply(t), smt.Truth(!eval.Holds(t))))
		}
		for _, state := range system.States {
			now[state.Var] = at.Apply(state.Next)
		}
		system.Step(eval, inputs)
	}
	loop := &smt.System{States: system.States, InitBlocked: smt.False, Blocked: b.Or(differs...)}
	for i, state := range loop.States {
		loop.States[i].Next = now[state.Var]
	}
	return loop
}
