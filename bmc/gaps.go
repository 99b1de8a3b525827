package bmc

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// errGuessed is why a run that was found shows nothing.
var errGuessed = errors.New("the runs that were found need answers that the networks do not give")

// corrected returns a run with the networks' true answers in the gaps of their tables. A loop is
// taken until the whole state recurs, since those answers may differ from one time to the next.
func (c *checker) corrected(ctx context.Context, run *task.Run) (*task.Run, error) {
	e, system := c.encoding, c.encoding.System
	var eval smt.Evaluator
	result := &task.Run{Initial: c.guide.Correct(e, &eval, run.Initial, system.InitInputs, true), Loop: task.NoLoop}
	system.Start(&eval, result.Initial)
	take := func(steps []smt.Valuation) {
		for _, inputs := range steps {
			if ctx.Err() == nil {
				result.Steps = append(result.Steps, c.guide.Correct(e, &eval, inputs, system.Inputs, true))
				system.Step(&eval, result.Steps[len(result.Steps)-1])
			}
		}
	}
	if run.Loop == task.NoLoop {
		take(run.Steps)
		return result, ctx.Err()
	}
	seen := map[string]int{}
	for take(run.Steps[:run.Loop]); len(result.Steps) <= len(run.Steps)+maxClosingUnbounded && ctx.Err() == nil; take(run.Steps[run.Loop:]) {
		var key strings.Builder
		for _, state := range system.States {
			key.WriteString(eval.Value(state.Var).String() + " ")
		}
		if earlier, again := seen[key.String()]; again {
			result.Loop = earlier
			return result, nil
		}
		seen[key.String()] = len(result.Steps)
	}
	return nil, errGuessed
}

// varied returns a run that reaches its goal with the networks' true answers, if one turns up among
// random variations of a run that needs others. Where inputs are too many to list, that is the way
// to find what happens for some fraction of them.
func (c *checker) varied(g *task.Goal, run *task.Run) *task.Run {
	const work, stepWork = 200_000_000, 20_000
	if c.guide == nil || run.Loop != task.NoLoop || g.Target() == nil && g != c.safety {
		return run
	}
	cost := stepWork
	for _, call := range c.encoding.Calls() {
		cost += call.Network.Function.Work()
	}
	random, system := rand.New(rand.NewPCG(uint64(c.round), 0)), c.encoding.System
	variation := run
	for tries := work / cost / (len(run.Steps) + 1); tries >= 0 && c.ctx.Err() == nil; tries-- {
		if c.reaches(g, variation) {
			return variation
		}
		rate := random.Float64()
		variation = &task.Run{Initial: vary(random, rate, run.Initial, system.InitInputs), Loop: task.NoLoop}
		for _, inputs := range run.Steps {
			variation.Steps = append(variation.Steps, vary(random, rate, inputs, system.Inputs))
		}
	}
	return run
}

func vary(random *rand.Rand, rate float64, values smt.Valuation, inputs []*smt.Term) smt.Valuation {
	varied := smt.Valuation{}
	maps.Copy(varied, values)
	for _, input := range inputs {
		if r := input.Range; r.Finite() && random.Float64() < rate {
			varied[input] = smt.N(r.Lo + random.Int64N(r.Hi-r.Lo+1))
		}
	}
	return varied
}

// reaches reports whether the last step of a run meets a goal, given the networks' true answers.
func (c *checker) reaches(g *task.Goal, run *task.Run) bool {
	e, system := c.encoding, c.encoding.System
	var eval smt.Evaluator
	allowed, met := system.Start(&eval, c.guide.Correct(e, &eval, run.Initial, system.InitInputs, false)), false
	for _, inputs := range run.Steps {
		if !allowed {
			return false
		}
		inputs = c.guide.Correct(e, &eval, inputs, system.Inputs, false)
		met = g != c.safety && eval.Holds(g.Target())
		allowed = system.Step(&eval, inputs)
	}
	return allowed && met || !allowed && g == c.safety
}

// allowForGaps takes back what may be true only of the runs that the gaps add.
func (c *checker) allowForGaps(report *Report) {
	system := c.encoding.System
	guessed := func(g *task.Goal) bool {
		used := system.Influences(append(task.Roots(g), system.Blocked, system.InitBlocked)...)
		return slices.ContainsFunc(c.encoding.Calls(), func(call *sbt.Call) bool {
			return slices.ContainsFunc(call.Outputs, func(output *smt.Term) bool { return used[output] })
		})
	}
	for i, s := range c.specs {
		result := &report.Specs[i]
		shown := result.Trace != nil && result.Trace.Shows(c.model, s.spec.Formula, false)
		if !s.violation.Linear() && !shown && guessed(s.violation) {
			*result = Result{Spec: s.spec, Verdict: Unknown, Reason: "this CTL formula has no LTL equivalent, and needs them all"}
		}
		result.Vacuous = result.Vacuous && s.trigger.Linear()
	}
	for i, goals := range c.coverage {
		n := &report.Coverage[i]
		for status, reach := range []*Reachability{&n.Runs, &n.Success, &n.Running, &n.Failure} {
			if reach.FirstTick > 0 && guessed(goals[status]) {
				*reach = Reachability{}
			}
		}
	}
}
