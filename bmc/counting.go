package bmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
)

// errAssumptionFaults is why a run cannot be said to satisfy the assumptions, nor to break them.
var errAssumptionFaults = errors.New("an assumption divides by zero or indexes outside an array on the run that was found")

// errRevised is in the witness of a goal that no longer has a run. Only a report that could not wait
// for the revision sees it.
var errRevised = context.Canceled

// beginAssuming starts the search for any run that counts, and sets aside the goals that cannot be
// decided under assumptions.
func (c *checker) beginAssuming(board *task.Board) {
	if c.assumed == nil {
		return
	}
	for _, g := range c.goals {
		if !g.Linear() {
			board.Close(g, undecided("this CTL formula has no LTL equivalent, so the assumptions, which speak of single runs, cannot be applied to it",
				"restate it in LTL or with possible, or check it without the assumptions"))
		}
	}
	c.spawn(&c.replays, func() {
		status := c.search(c.ctx, c.encoding.Builder, c.encoding.System, c.assumed.lasting, Auto)
		if status.Run != nil {
			if err := c.replayCounting(status.Run); err != nil {
				if status = undecided(err.Error(), ""); !errors.Is(err, errAssumptionFaults) && !errors.Is(err, sbt.ErrTooLarge) && c.replayCtx.Err() == nil && c.guide == nil {
					c.fail(fmt.Errorf("the run that satisfies the assumptions: %w", err))
				}
			}
		}
		c.locked(func() { c.satisfiable = status.Outcome })
	})
}

// unsatisfiable returns an error if no run counts. Where runs end in faults, those are the news.
func (c *checker) unsatisfiable() error {
	if c.anyRun() != task.Impossible || c.board.Status(c.safety).Outcome != task.Impossible {
		return nil
	}
	return fmt.Errorf("%w: no run satisfies them, so every specification would hold", ErrAssumptions)
}

// mayBeEmpty reports whether it is still open that any run counts.
func (c *checker) mayBeEmpty() bool { return c.assumed != nil && c.anyRun() != task.Found }

func (c *checker) anyRun() (outcome task.Outcome) {
	c.locked(func() { outcome = c.satisfiable })
	return outcome
}

// witnessOf replays the run that an engine has found for a goal. Under assumptions it first makes
// sure that the run counts, and otherwise revises the goal's answer.
func (c *checker) witnessOf(g *task.Goal, found task.Status) witness {
	if c.assumed == nil {
		return c.replay(c.replayCtx, c.varied(g, found))
	} else if g == c.safety {
		return c.faultThatCounts(found.Run)
	} else if c.assumed.exact[g.Formula] == nil { // it is about a tick that never ends, so nothing can follow
		return c.replay(c.replayCtx, found.Run)
	}
	answer, err := c.vet(g, found)
	if answer.Run != found.Run {
		c.board.Revise(g, answer)
	}
	if err != nil || answer.Run == nil {
		return witness{err: cmp.Or(err, errRevised)}
	}
	w := c.replay(c.replayCtx, answer.Run)
	if w.err == nil {
		w.err = c.counts(w.trace)
	}
	return w
}

func (c *checker) replayCounting(lasso *task.Run) error {
	w := c.replay(c.replayCtx, lasso)
	if w.err != nil {
		return w.err
	}
	return c.counts(w.trace)
}

// counts has the interpreter judge the assumptions on a trace. One that stops need only not break them.
func (c *checker) counts(trace *sbt.Trace) error {
	for _, a := range c.model.Assumptions {
		if trace.Shows(c.model, a.Formula, false) {
			return fmt.Errorf("the interpreter finds that the run breaks the assumption %s", a.Text)
		} else if trace.Ending != sbt.Stops && !trace.Shows(c.model, a.Formula, true) {
			return errAssumptionFaults
		}
	}
	return nil
}

// faultThatCounts looks for another fault, if the tick of this one seems to break an assumption.
func (c *checker) faultThatCounts(run *task.Run) witness {
	w := c.replay(c.replayCtx, run)
	if w.err != nil || w.trace.Fault == nil || !c.breaksAtFault(w.trace, len(run.Steps) == 0) {
		return w
	}
	fault, system := w.trace.Fault, *c.encoding.System
	system.Blocked = c.assumed.clearFault
	if other := c.search(c.ctx, c.encoding.Builder, &system, nil, c.options.Engine); other.Run != nil {
		if w = c.replay(c.replayCtx, other.Run); w.err != nil || w.trace.Fault == nil || !c.breaksAtFault(w.trace, len(other.Run.Steps) == 0) {
			other.MaybeLonger = other.MaybeLonger || len(other.Run.Steps) > len(run.Steps)
			c.board.Revise(c.safety, other)
			return w
		}
	}
	c.board.Revise(c.safety, undecided(fmt.Sprintf("there is a fault (%s) in a tick that seems to break an assumption, but that cannot be judged since it does not end", fault),
		"guard against the fault, or rule it out by assuming something of the inputs or of the tick before"))
	return witness{err: errRevised}
}

// breaksAtFault judges the assumptions as if the last tick had ended at its fault. Before the first
// tick, only those about frozen variables mean anything.
func (c *checker) breaksAtFault(trace *sbt.Trace, initially bool) bool {
	if c.model.Hypersafety {
		return false // the trace has only the run with the fault
	}
	ended := *trace
	ended.Fault = nil
	return slices.ContainsFunc(c.model.Assumptions, func(a *sbt.Spec) bool {
		return (!initially || givens{}.frozen(a.Formula)) && ended.Shows(c.model, a.Formula, false)
	})
}

// breaksBySpinning judges the assumptions on a run whose last tick never leaves a loop, by what that
// tick has done. Of the nodes in the loop, it is also all that they will ever do.
func (c *checker) breaksBySpinning(trace *sbt.Trace, loop *sbt.Node) bool {
	outside := func(n *sbt.Node) bool {
		for n != nil && n != loop {
			n = n.Parent
		}
		return n == nil
	}
	ended := *trace
	ended.Unfinished = false
	forever := ended
	forever.Ending, forever.Loop = sbt.Diverges, len(trace.Ticks)-1
	return slices.ContainsFunc(c.model.Assumptions, func(a *sbt.Spec) bool {
		elsewhere := allOf(a.Formula, func(e *sbt.Expr) bool {
			return outside(e.Node) && !slices.ContainsFunc(e.Nodes, func(n *sbt.Node) bool { return !outside(n) })
		})
		return ended.Shows(c.model, a.Formula, false) || !elsewhere && forever.Shows(c.model, a.Formula, false)
	})
}
