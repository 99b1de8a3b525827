package bmc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// An engine's loop need only bring back the variables that its goal depends on. It is taken again,
// for up to this many more ticks, until the others come back too.
const (
	maxClosingFinite    = 200_000
	maxClosingUnbounded = 2_000
)

// witness is an engine's run as the interpreter replayed it.
type witness struct {
	trace *sbt.Trace
	err   error
}

func (c *checker) replay(ctx context.Context, run *task.Run) witness {
	if c.guide != nil {
		var err error
		if run, err = c.corrected(ctx, run); err != nil {
			return witness{err: err}
		}
	}
	if run.Loop == task.NoLoop {
		trace, err := c.encoding.Replay(ctx, run.Initial, run.Steps)
		return witness{trace, err}
	}
	steps, loop, closes := c.unwind(ctx, run)
	steps, loop, spins := c.wholeTicks(run.Initial, steps, loop)
	trace, err := c.encoding.Replay(ctx, run.Initial, steps)
	switch {
	case err != nil:
	case trace.Fault != nil:
		err = fmt.Errorf("an endless run has a fault: %w", trace.Fault)
	case spins > 0:
		trace.Spins = spins
	case closes && !trace.Close(loop):
		err = errors.New("a loop does not close in the interpreter")
	case !closes:
		for t := trace; t != nil; t = t.Second {
			t.Ending, t.Loop = sbt.Diverges, loop
		}
	}
	return witness{trace, err}
}

// unwind repeats a run's loop until the whole state recurs. If it does not, the result has the loop
// twice, which shows how the values move.
func (c *checker) unwind(ctx context.Context, run *task.Run) (steps []smt.Valuation, loop int, closes bool) {
	system, body := c.encoding.System, run.Steps[run.Loop:]
	limit := len(run.Steps) + maxClosingUnbounded
	if c.model.Finite() {
		limit = len(run.Steps) + maxClosingFinite
	}
	var eval smt.Evaluator
	system.Start(&eval, run.Initial)
	seen := map[string]int{}
	for next := run.Steps[:run.Loop]; len(steps) <= limit && !eval.TooLarge && ctx.Err() == nil; next = body {
		for _, inputs := range next {
			system.Step(&eval, inputs)
		}
		steps = append(steps, next...)
		var key strings.Builder
		for _, state := range system.States {
			key.WriteString(eval.Value(state.Var).String() + " ")
		}
		if earlier, again := seen[key.String()]; again && !eval.TooLarge {
			return steps, earlier, true
		}
		seen[key.String()] = len(steps)
	}
	return slices.Concat(run.Steps, body), run.Loop, false
}

// confirm evaluates a specification on its counterexample, and returns a note if the run needs one.
func (c *checker) confirm(spec *sbt.Spec, goal *task.Goal, trace *sbt.Trace) (note string, err error) {
	if spec == nil {
		if trace.Fault == nil {
			return "", errors.New("the run has no fault")
		}
		return "", nil
	}
	formula := spec.Formula
	switch spec.Kind {
	case sbt.Invariant:
		formula = globally(formula)
	case sbt.Possible:
		formula = globally(negation(formula))
	}
	switch {
	case trace.Fault != nil:
		return "", fmt.Errorf("the run has a fault: %w", trace.Fault)
	case trace.Shows(c.model, formula, false):
		return divergence(trace), nil
	case goal.Linear() || trace.Shows(c.model, formula, true):
		return "", errors.New("the interpreter finds that the run does not break it")
	case trace.Ending != sbt.Stops:
		return "No single run can show all of this formula; this one shows the part that a run can.", nil
	}
	return fmt.Sprintf("No single run can show all of this formula; what is left of it fails in tick %d.", len(trace.Ticks)), nil
}

func divergence(trace *sbt.Trace) string {
	if trace.Ending != sbt.Diverges {
		return ""
	}
	return fmt.Sprintf("This is no lasso: the run provably goes on forever like ticks %d to %d, while values keep changing.", trace.Loop+1, len(trace.Ticks))
}
