// Package recurrent finds fair runs that go on forever without returning to a state, such as that
// of a counter that only grows.
//
// Such a run is a stem and then a strategy: choices that repeat in rounds, and may depend on the
// state. A round is then a system of its own, with no inputs. An invariant of that system is a
// recurrent set, in which another round can always be taken, and ranking functions show that no
// fairness condition is put off forever. So the run need have no period.
//
// Prove does that for any strategy. Find asks the solver for short ones with constant choices.
package recurrent

import (
	"context"
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	maxPeriod = 6
	// A stretch that can be taken three times mostly can be forever. If these few cannot, more will not help.
	maxProofs = 4
	// maxRunUp bounds the random run that carries a growing value past the system's constants.
	maxRunUp = 200_000
)

type search struct {
	ctx     context.Context
	command smt.Command
	b       *smt.Builder
	solver  *smt.Solver
	product *task.Product
	hints   *invariant.Hints
	proofs  int // that have been tried in vain
}

// Find returns a run that meets a liveness goal, or nil if it finds none.
func Find(ctx context.Context, command smt.Command, b *smt.Builder, solver *smt.Solver, p *task.Product, depth int) (*task.Run, error) {
	s := &search{ctx, command, b, solver, p, invariant.Gather(b, p.Cone, p.Atoms...), 0}
	var stems []int
	for stem := 0; stem+2 <= depth && stem <= 32; stem = max(stem+1, 2*stem) {
		stems = append(stems, stem)
	}
	if run, err := s.from(nil, p.Cone, stems); run != nil || err != nil {
		return run, err
	}
	runUp, point := s.runUp()
	if point == nil {
		return nil, nil
	}
	return s.from(runUp, s.startingAt(p.Cone, point), stems[:min(len(stems), 3)])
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

// from searches a system that starts where a run ends, or with nil, where the product does.
func (s *search) from(before *task.Run, system *smt.System, stems []int) (*task.Run, error) {
	u := unroll.FromStart(s.b, system)
	s.proofs = 0
	for period := 1; period <= maxPeriod; period++ {
		for _, stem := range stems {
			query := s.repeats(u, system, stem, period)
			if s.ctx.Err() != nil || s.proofs == maxProofs {
				return nil, s.ctx.Err()
			}
			found, err := u.Check(s.solver, query)
			var run *task.Run
			if found {
				run, err = u.Run(s.solver, stem+period, task.NoLoop)
			}
			if found && err == nil {
				run, err = s.prove(before, run, stem)
				unroll.Restart(s.solver, u)
			}
			if err != nil {
				return nil, err
			} else if run != nil {
				return run, nil
			}
		}
	}
	return nil, nil
}

// prove takes the steps of a run from the given one on as a strategy.
func (s *search) prove(before, run *task.Run, loop int) (*task.Run, error) {
	var strategy proof.Strategy
	for _, inputs := range run.Steps[loop:] {
		choices := map[*smt.Term]*smt.Term{}
		for _, input := range s.product.Cone.Inputs {
			if value, given := inputs[input]; given {
				choices[input] = s.b.Const(input.Sort, value)
			}
		}
		strategy = append(strategy, choices)
	}
	stem := run.Prefix(loop)
	if before != nil {
		stem = before.Then(stem)
	}
	if r := proof.NewRecurrence(s.b, s.product, stem, strategy); r == nil || soonStuck(r) {
		return nil, nil
	}
	s.proofs++
	return Prove(s.ctx, s.command, s.b, s.solver, s.product, stem, strategy)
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
