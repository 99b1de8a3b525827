package bmc

import (
	"context"
	"errors"
	"slices"
	"strings"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// errGuessed is why a run that was found shows nothing.
var errGuessed = errors.New("the runs that were found need answers that the networks do not give")

// corrected returns a run with the networks' true answers in the gaps of their tables. A loop is
// taken until the state recurs, since those answers may differ from one time to the next.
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
	seen, cyclic := map[string]int{}, c.mustRecur(run)
	for take(run.Steps[:run.Loop]); len(result.Steps) <= len(run.Steps)+maxClosingUnbounded && ctx.Err() == nil; take(run.Steps[run.Loop:]) {
		var key strings.Builder
		for _, state := range cyclic {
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

// mustRecur lists the variables that a lasso brings back, among which are those of its goal, and those
// that the networks' inputs depend on. Once they all recur, the answers and the goal's atoms do for ever.
func (c *checker) mustRecur(lasso *task.Run) (states []smt.State) {
	system := c.encoding.System
	var operands []*smt.Term
	for _, call := range c.encoding.Calls() {
		operands = append(operands, call.Operands...)
	}
	var atLoop, atEnd smt.Evaluator
	for eval, steps := range map[*smt.Evaluator][]smt.Valuation{&atLoop: lasso.Steps[:lasso.Loop], &atEnd: lasso.Steps} {
		system.Start(eval, lasso.Initial)
		for _, inputs := range steps {
			system.Step(eval, inputs)
		}
	}
	feeds := system.Influences(append(operands, system.Blocked)...)
	return slices.DeleteFunc(slices.Clone(system.States), func(s smt.State) bool {
		return lasso.Recurrence == nil && !feeds[s.Var] && atLoop.Value(s.Var).Cmp(atEnd.Value(s.Var)) != 0
	})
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
