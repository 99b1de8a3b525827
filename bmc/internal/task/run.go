package task

import (
	"context"
	"slices"

	"sbtbmc/smt"
)

// NoLoop is the Loop of a finite run.
const NoLoop = -1

// Run is a run of the system, given by its inputs. Those left out may have any value.
type Run struct {
	Initial smt.Valuation
	Steps   []smt.Valuation
	// Loop is the first of the steps that repeat forever. They bring the variables that the goal
	// depends on back to where they were, unless there is a Recurrence.
	Loop int
	// Recurrence proves that the run goes on forever although it closes no loop. The steps from
	// Loop on are then a sample of how it does.
	Recurrence *Proof
	// Leaps come only from package leap, which proves them.
	Leaps []Leap
}

// Leap stands for rounds that are left out before a step, each like the Period steps before them.
// That step's valuation has the state after them too, so giving it to an evaluator makes the leap.
type Leap struct {
	Before, Period int
	Rounds         int64
}

// Length counts the steps, with those that are left out.
func (r *Run) Length() int {
	length := len(r.Steps)
	for _, leap := range r.Leaps {
		length += leap.Period * int(leap.Rounds)
	}
	return length
}

// Then returns the run that takes a finite run's steps and then those of another, from where it ends.
func (r *Run) Then(rest *Run) *Run {
	both := &Run{Initial: r.Initial, Steps: slices.Concat(r.Steps, rest.Steps), Loop: rest.Loop, Recurrence: rest.Recurrence, Leaps: slices.Clone(r.Leaps)}
	if rest.Loop != NoLoop {
		both.Loop += len(r.Steps)
	}
	for _, leap := range rest.Leaps {
		leap.Before += len(r.Steps)
		both.Leaps = append(both.Leaps, leap)
	}
	return both
}

// Prefix returns the finite run of the first steps.
func (r *Run) Prefix(steps int) *Run {
	leaps := slices.DeleteFunc(slices.Clone(r.Leaps), func(leap Leap) bool { return leap.Before >= steps })
	return &Run{Initial: r.Initial, Steps: r.Steps[:steps], Loop: NoLoop, Leaps: leaps}
}

// Meets computes a finite run or a lasso exactly, and reports whether the goal looks for it.
func (p *Product) Meets(ctx context.Context, r *Run) bool {
	var eval smt.Evaluator
	if eval.Give(r.Initial); len(r.Steps) == 0 {
		return eval.Holds(p.InitBad)
	}
	allowed, unmet := p.Cone.Start(&eval, r.Initial), slices.Clone(p.Fair)
	loopStart := smt.Valuation{}
	for step := 0; allowed && step < len(r.Steps); step++ {
		switch eval.Give(r.Steps[step]); {
		case r.Loop == NoLoop && step == len(r.Steps)-1:
			return eval.Holds(p.Bad) && !eval.TooLarge
		case step == r.Loop:
			for _, state := range p.Cone.States {
				loopStart[state.Var] = eval.Value(state.Var)
			}
		}
		if step >= r.Loop {
			unmet = slices.DeleteFunc(unmet, eval.Holds)
		}
		allowed = p.Cone.Step(&eval, r.Steps[step]) && ctx.Err() == nil
	}
	return allowed && p.Liveness && len(unmet) == 0 &&
		!slices.ContainsFunc(p.Cone.States, func(s smt.State) bool { return eval.Value(s.Var).Cmp(loopStart[s.Var]) != 0 })
}
