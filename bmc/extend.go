package bmc

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/smt"
)

// sideSearches is how many searches for a continuation may run at once.
const sideSearches = 3

// extensions remembers the search for a continuation from each state that the assumptions can tell
// apart. Where they speak only of inputs, one search serves every run.
type extensions struct {
	mutex   *sync.Mutex
	byState map[string]func() task.Status
	slots   chan struct{}
}

func newExtensions() extensions {
	return extensions{new(sync.Mutex), map[string]func() task.Status{}, make(chan struct{}, sideSearches)}
}

// search sets the engines on one goal of its own, in a variant of the check's system. Without a
// formula, the goal is a blocked run.
func (c *checker) search(ctx context.Context, b *smt.Builder, system *smt.System, f *temporal.Formula, engine Engine) task.Status {
	encoding, goal := *c.encoding, &task.Goal{Formula: f}
	encoding.Builder, encoding.System = b, system
	s := newChecker(c.model, c.options)
	s.options.Engine, s.options.Progress, s.options.Memory = engine, nil, c.options.Memory/sideSearches
	s.encoding, s.aside, s.safety = &encoding, true, &task.Goal{Quiet: true}
	s.goals, s.required = []*task.Goal{goal}, []*task.Goal{goal}
	if f == nil {
		s.safety = goal
	}
	_ = s.race(ctx, func(board *task.Board) { // a goal that is left open says enough
		context.AfterFunc(c.board.Context(c.safety), func() {
			if safety := c.board.Status(c.safety); safety.Outcome == task.Impossible {
				board.Close(s.safety, safety)
			}
		})
	})
	if err := s.failure(); err != nil {
		c.locked(func() { c.internal = errors.Join(c.internal, err) })
	}
	return s.board.Status(goal)
}

// follow takes a run's steps, and reports whether it keeps the assumptions: so far, or for a lasso,
// for ever. The evaluator is left in the last state.
func (c *checker) follow(eval *smt.Evaluator, run *task.Run) bool {
	system, unmet := c.encoding.System, slices.Clone(c.assumed.fair)
	system.Start(eval, run.Initial)
	for i, inputs := range run.Steps {
		if eval.Give(inputs); !eval.Holds(c.assumed.ok) {
			return false
		} else if run.Loop != task.NoLoop && i >= run.Loop {
			unmet = slices.DeleteFunc(unmet, eval.Holds)
		}
		system.Step(eval, inputs)
	}
	return run.Loop == task.NoLoop || len(unmet) == 0
}

// continuation looks for an endless run that counts, from the state that the evaluator is in.
func (c *checker) continuation(eval *smt.Evaluator) task.Status {
	a, b, from := c.assumed, c.encoding.Builder.Fork(), *c.encoding.System
	from.States, from.InitInputs, from.InitBlocked = slices.Clone(from.States), nil, smt.False
	for i, state := range from.States {
		from.States[i].Init = b.Const(state.Var.Sort, eval.Value(state.Var))
	}
	var key strings.Builder
	for _, state := range from.Cone(a.lasting.Atoms()...).States {
		key.WriteString(state.Init.Value.String() + " ")
	}
	a.mutex.Lock()
	if a.byState[key.String()] == nil {
		a.byState[key.String()] = sync.OnceValue(func() task.Status {
			a.slots <- struct{}{}
			defer func() { <-a.slots }()
			ctx, cancel := context.WithTimeout(c.replayCtx, c.halfOfWhatIsLeft())
			defer cancel()
			return c.search(ctx, b, &from, a.lasting, Auto)
		})
	}
	search := a.byState[key.String()]
	a.mutex.Unlock()
	return search()
}

func (c *checker) halfOfWhatIsLeft() time.Duration {
	const least, unlimited = time.Second, time.Minute
	if deadline, limited := c.ctx.Deadline(); limited {
		return max(least, time.Until(deadline)/2)
	}
	return unlimited
}

// vet returns the answer for a goal whose run has been found, given that only some runs count. The
// error is that of replaying the continuation.
func (c *checker) vet(g *task.Goal, found task.Status) (task.Status, error) {
	var eval smt.Evaluator
	if run := found.Run; c.follow(&eval, run) {
		if run.Loop != task.NoLoop {
			return found, nil
		}
		if rest := c.continuation(&eval).Run; rest != nil {
			return found, c.replayCounting(run.Then(rest))
		}
	}
	c.assumed.slots <- struct{}{}
	defer func() { <-c.assumed.slots }()
	exact := c.search(c.ctx, c.encoding.Builder, c.encoding.System, c.assumed.exact[g.Formula], c.options.Engine)
	switch {
	case exact.Outcome == task.Undecided:
		return undecided("a run was found, but not a way for it to go on for ever that satisfies the assumptions",
			"raise --timeout, or assume only what the inputs do"), nil
	case exact.Outcome == task.Impossible || g.Target() == nil:
		return exact, nil
	}
	whole := exact.Run
	exact.Run = c.upTo(g.Target(), whole)
	exact.Depth = exact.Run.Length()
	exact.MaybeLonger = found.MaybeLonger || exact.Depth > found.Run.Length()
	return exact, c.replayCounting(whole)
}

// upTo cuts a lasso after the first step that meets a target.
func (c *checker) upTo(target *smt.Term, lasso *task.Run) *task.Run {
	var eval smt.Evaluator
	c.encoding.System.Start(&eval, lasso.Initial)
	for i, inputs := range lasso.Steps {
		if eval.Give(inputs); eval.Holds(target) {
			return lasso.Prefix(i + 1)
		}
		c.encoding.System.Step(&eval, inputs)
	}
	return lasso
}

// undecided is the status of a goal that is left open for a reason that is no engine's.
func undecided(reason, advice string) task.Status {
	return task.Status{Setbacks: []task.Setback{{Reason: reason, Advice: advice}}}
}
