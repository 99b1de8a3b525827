package bmc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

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
	if c.guide != nil && len(run.Leaps) > 0 {
		return witness{err: errGuessed}
	} else if c.guide != nil {
		var err error
		if run, err = c.corrected(ctx, run); err != nil {
			return witness{err: err}
		}
	}
	leaps := map[int]sbt.Leap{}
	for _, leap := range run.Leaps {
		leaps[leap.Before] = sbt.Leap{Period: leap.Period, Rounds: leap.Rounds}
	}
	if run.Loop == task.NoLoop {
		trace, err := c.encoding.ReplayLeaping(ctx, run.Initial, run.Steps, leaps)
		return witness{trace, err}
	}
	steps, loop, closes := run.Steps, run.Loop, false
	if run.Recurrence == nil {
		steps, loop, closes = c.unwind(ctx, run)
	}
	steps, loop, spins := c.wholeTicks(run.Initial, steps, loop)
	trace, err := c.encoding.ReplayLeaping(ctx, run.Initial, steps, leaps)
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
	formula := claimOf(spec)
	switch {
	case trace.Fault != nil:
		return "", fmt.Errorf("the run has a fault: %w", trace.Fault)
	case trace.Shows(c.model, formula, false):
		return strings.Join(slices.Concat(leapNotes(trace), divergence(trace)), " "), nil
	case goal.Linear() || trace.Shows(c.model, formula, true):
		return "", errors.New("the interpreter finds that the run does not break it")
	case trace.Ending != sbt.Stops:
		return "No single run can show all of this formula; this one shows the part that a run can.", nil
	}
	return fmt.Sprintf("No single run can show all of this formula; what is left of it fails in tick %d.", trace.Length()), nil
}

// claimOf is the formula that the run which is shown for a specification breaks.
func claimOf(spec *sbt.Spec) *sbt.Expr {
	switch spec.Kind {
	case sbt.Invariant:
		return globally(spec.Formula)
	case sbt.Possible:
		return globally(negation(spec.Formula))
	}
	return spec.Formula
}

func divergence(trace *sbt.Trace) []string {
	if trace.Ending != sbt.Diverges {
		return nil
	}
	return []string{fmt.Sprintf("This is no lasso: the run provably goes on forever while values keep changing. Ticks %d to %d are a sample of how.", trace.Number(trace.Loop), trace.Length())}
}

func leapNotes(trace *sbt.Trace) (notes []string) {
	for i, tick := range trace.Ticks {
		if tick.Leap == nil {
			continue
		}
		last := trace.Number(i - 1)
		pattern := fmt.Sprintf("Ticks %d to %d are", last+1-tick.Leap.Period, last)
		if tick.Leap.Period == 1 {
			pattern = fmt.Sprintf("Tick %d is", last)
		}
		notes = append(notes, fmt.Sprintf("%s taken %s more times, with the same choices.", pattern, humanize.Comma(tick.Leap.Rounds)))
	}
	if notes != nil {
		notes = append(notes, "What the repeats do is proved; the other ticks are replayed.")
	}
	return notes
}
