package recurrent

import (
	"context"
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/ranking"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	trialRounds = 100
	// maxSample bounds the steps that it may take to show every fairness condition met.
	maxSample = 20_000
)

// Prove returns the run that takes a stem and then follows a strategy, if it can prove that this
// goes on forever and is fair. Otherwise it returns nil. It may reset the solver.
func Prove(ctx context.Context, command smt.Command, b *smt.Builder, solver *smt.Solver, p *task.Product, stem *task.Run, strategy proof.Strategy) (*task.Run, error) {
	r := proof.NewRecurrence(b, p, stem, strategy)
	if r == nil || soonStuck(r) {
		return nil, nil
	}
	run := sample(ctx, b, p, stem, strategy)
	if run == nil || p.Meets(ctx, run) {
		return run, nil // a plain lasso needs no proof
	}
	if len(strategy) > 1 {
		r = proof.NewRecurrence(b, p, stem, strategy, steady(r)...)
	}
	round := &task.Product{Whole: r.Round, Cone: r.Round, Bad: r.Stuck, Atoms: r.Fair}
	for level := invariant.Global; level <= invariant.PerCondition; level++ {
		found, err := invariant.Discover(ctx, b, solver, round, r.Set, level)
		if err != nil {
			return nil, err
		} else if r.Set = append(r.Set, found...); len(found) == 0 && level > invariant.Global {
			continue
		}
		if complete, err := conclude(ctx, b, solver, r, level > invariant.Global); err != nil {
			return nil, err
		} else if complete {
			if run.Recurrence, err = r.Check(ctx, command, b); err != nil {
				return nil, err
			}
			return run, nil
		}
	}
	return nil, nil
}

// soonStuck reports whether the first rounds already are blocked, or cease to be fair.
func soonStuck(r *proof.Recurrence) bool {
	var eval smt.Evaluator
	r.Round.Start(&eval, nil)
	unmet := slices.Clone(r.Fair)
	for round := 0; round < trialRounds || len(unmet) > 0 && round < maxSample/4; round++ {
		if invariant.Read(&eval, r.Round) == nil {
			return false
		} else if eval.Holds(r.Stuck) {
			return true
		} else if round > trialRounds/2 {
			unmet = slices.DeleteFunc(unmet, eval.Holds)
		}
		r.Round.Step(&eval, nil)
	}
	return len(unmet) > 0
}

// steady lists the variables with a finite range that the first rounds leave as they were.
func steady(r *proof.Recurrence) (variables []*smt.Term) {
	var eval smt.Evaluator
	r.Round.Start(&eval, nil)
	states := slices.DeleteFunc(slices.Clone(r.Round.States), func(s smt.State) bool { return !s.Var.Range.Finite() })
	for round := 0; round < trialRounds && invariant.Read(&eval, r.Round) != nil; round++ {
		r.Round.Step(&eval, nil)
		states = slices.DeleteFunc(states, func(s smt.State) bool { return eval.Value(s.Var).Cmp(s.Init.Value) != 0 })
	}
	for _, state := range states {
		variables = append(variables, state.Var)
	}
	return variables
}

// conclude reports whether the set is now narrow enough, and finds the steps for it.
func conclude(ctx context.Context, b *smt.Builder, solver *smt.Solver, r *proof.Recurrence, thorough bool) (bool, error) {
	u := unroll.FromAnywhere(b, r.Round)
	if stuck, err := u.Check(solver, u.AllAt(r.Set, 0), u.At(r.Stuck, 0)); stuck || err != nil {
		return false, err
	}
	for fair := len(r.Steps); fair < len(r.Fair); fair++ {
		steps, err := ranking.Find(ctx, b, solver, r.Unfair(b, fair), r.Set, &ranking.Progress{Thorough: thorough})
		if steps == nil {
			return false, err
		}
		r.Steps = append(r.Steps, steps)
	}
	return true, nil
}

// sample follows a strategy until it has a stretch that would be accepted if it were a loop: it is
// fair, and leaves the monitor as it found it. The stretch is a lasso's loop if there is one at hand,
// and otherwise has at least two rounds, which shows how the values move.
func sample(ctx context.Context, b *smt.Builder, p *task.Product, stem *task.Run, strategy proof.Strategy) *task.Run {
	// A stretch begins and ends with a tick, unless no tick ends in it.
	type mark struct {
		step           int
		between        bool
		state, monitor []smt.Number
	}
	s, between, lastEnd := p.Whole, true, -1
	var eval smt.Evaluator
	take := func(inputs smt.Valuation) bool {
		eval.Give(inputs)
		between = s.TickEnds == nil || eval.Holds(s.TickEnds)
		return s.Step(&eval, inputs)
	}
	s.Start(&eval, stem.Initial)
	for _, inputs := range stem.Steps {
		take(inputs)
	}
	rest, lastMet := &task.Run{}, slices.Repeat([]int{-1}, len(p.Fair))
	var marks []mark // the first of each kind
	for step := 0; step < maxSample && ctx.Err() == nil; step++ {
		now := mark{step, between, unroll.Read(&eval, p.Cone.States), unroll.Read(&eval, p.Monitor.States)}
		i := slices.IndexFunc(marks, func(m mark) bool {
			return (step-m.step)%len(strategy) == 0 && m.between == between && (between || lastEnd < m.step) && unroll.Equal(m.monitor, now.monitor)
		})
		if i < 0 {
			marks = append(marks, now)
		} else if fair := !slices.ContainsFunc(lastMet, func(met int) bool { return met < marks[i].step }); fair &&
			(step-marks[i].step > len(strategy) || unroll.Equal(marks[i].state, now.state)) {
			rest.Loop = marks[i].step
			return stem.Then(rest)
		}
		inputs := smt.Valuation{}
		for _, input := range p.Cone.Inputs {
			inputs[input] = eval.Value(strategy.Choice(b, step, input))
		}
		eval.Give(inputs)
		for i, fair := range p.Fair {
			if eval.Holds(fair) {
				lastMet[i] = step
			}
		}
		if rest.Steps = append(rest.Steps, inputs); !take(inputs) {
			break
		} else if between {
			lastEnd = step
		}
	}
	return nil
}
