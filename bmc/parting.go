package bmc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sbtbmc/bmc/internal/lockstep"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
)

// improve looks for a better run on which the trees part than the one that was found: one on which
// the leaves give both the same answers, and then one of fewer ticks.
func (c *comparer) improve(ctx context.Context, found task.Status) task.Status {
	const patience = 10 * time.Second
	if c.joined.TickEnds == nil || found.Run.Loop != task.NoLoop || len(found.Run.Leaps) > 0 {
		return found
	}
	ctx, cancel := context.WithTimeout(ctx, max(patience, time.Since(c.began)))
	defer cancel()
	b, joined := c.product.Builder.Fork(), c.joined
	search := func(variant lockstep.Joined) task.Outcome {
		goal := &task.Goal{}
		better := c.pursue(ctx, b, variant.System, goal).board.Status(goal)
		if b = b.Fork(); better.Run != nil && len(better.Run.Leaps) > 0 {
			return task.Undecided
		} else if better.Outcome == task.Found {
			found = better
			found.Run.Steps = variant.Taken(found.Run.Initial, found.Run.Steps)
		}
		return better.Outcome
	}
	outcome := task.Found
	for agreeing := false; ; {
		unequal, ticks := joined.Meets(b.Or(joined.Apart, joined.Disagrees), found.Run.Initial, found.Run.Steps)
		switch {
		case unequal && !agreeing:
			agreeing = true
			if variant := joined.Agreeing(b); search(variant) == task.Found {
				joined = variant
			}
		case ticks > 0 && outcome == task.Found:
			outcome = search(joined.Within(b, ticks))
		default:
			found.MaybeLonger = outcome == task.Undecided
			return found
		}
	}
}

// show replays a run, and believes it only if the interpreter sees the trees part.
func (c *comparer) show(ctx context.Context, found task.Status) {
	if found = c.improve(ctx, found); len(found.Run.Leaps) > 0 {
		c.Reason = fmt.Sprintf("they seem to part after %d steps, which is too long a run to replay", found.Depth)
		return
	}
	if apart, _ := c.joined.Meets(c.joined.Apart, found.Run.Initial, found.Run.Steps); apart {
		c.Reason = "their loops ask a leaf at such different rates that it cannot be given the same answers in both"
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), max(replayGrace, time.Since(c.began)))
	defer cancel()
	acts, err := c.product.Replay(ctx, found.Run.Initial, found.Run.Steps, found.Run.Loop != task.NoLoop)
	if c.product.Release(); err == nil {
		err = c.product.Confirm()
	}
	rows := lockstep.Align(acts)
	switch last := acts[lockstep.Old]; {
	case errors.Is(err, sbt.ErrTooLarge), errors.Is(err, sbt.ErrEndless), errors.Is(err, context.DeadlineExceeded):
		c.Reason = "a run on which they part cannot be replayed: " + err.Error()
	case err == nil && rows != nil:
		c.Verdict, c.Run, c.Engine = Violated, rows, Engine(found.Engine)
		c.MaybeLonger = found.MaybeLonger && rows[len(rows)-1].Tick > 1
	case err == nil && slices.ContainsFunc(last[len(last)-1], func(a Act) bool { return a.Kind == Throws }):
		c.Reason, c.Advice = fmt.Sprintf("both have a fault in tick %d, and what they would do after it differs", len(last)), "fix the fault first"
	default:
		c.Reason = "internal error: a run on which they part did not survive its replay"
		c.fail(errors.Join(fmt.Errorf("the %s engine's run does not show the trees part", found.Engine), err))
	}
}
