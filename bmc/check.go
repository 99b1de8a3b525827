// Package bmc decides the specifications of a model.
//
// Check encodes the model, turns each specification into a goal, which is a kind of run that would
// break it, and lets the engines race for the goals. Three rules outrank speed. Holds means proved
// for all time, on a model that is also proved free of faults. Every counterexample is replayed by
// the interpreter, and the specification evaluated on it, before it is returned. A counterexample
// that has been found is always reported, and says so if it is not known to be a shortest one.
package bmc

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/internal/crash"
	"sbtbmc/internal/tabulate"
	"sbtbmc/sbt"
)

// checker is one call of Check.
type checker struct {
	model    *sbt.Model
	options  Options
	began    time.Time
	encoding *sbt.Encoding
	assumed  *assumed // nil if the model has no assumptions
	// guide is set if the tables of the model's networks have gaps, in that round of the check.
	guide *tabulate.Guide
	round int
	plan
	board     *task.Board
	comparing bool // its system is two trees in lockstep
	aside     bool // it is a search on behalf of another check, which replays what it finds

	changed        chan struct{} // signalled when a goal is closed
	engines        sync.WaitGroup
	replays        sync.WaitGroup
	ctx, replayCtx context.Context
	stopEngines    context.CancelFunc
	turn           sync.Mutex

	mutex        sync.Mutex
	witnesses    map[*task.Goal]witness
	internal     error
	solverNeeded bool
	satisfiable  task.Outcome // of the search for a run that satisfies the assumptions
	over         bool         // an engine that is late to stop can start no replay
}

// Check decides the specifications of a model. When ctx ends, it stops every engine and reports
// what is still open as Unknown, within two seconds. A report comes with every error but ErrOptions
// and ErrAssumptions.
func Check(ctx context.Context, model *sbt.Model, options Options) (*Report, error) {
	options, err := options.complete(model)
	if err != nil {
		return nil, err
	}
	if model.Tables == nil && len(model.Networks()) > 0 {
		return checkNetworks(ctx, model, options)
	}
	return newChecker(model, options).check(ctx)
}

func (c *checker) check(ctx context.Context) (*Report, error) {
	inquiry, limit := c.prepare(ctx)
	if err := c.failure(); errors.Is(err, ErrAssumptions) {
		return nil, err
	} else if inquiry == nil {
		return c.unchecked(limit), c.failure()
	}
	ended := c.race(ctx, c.beginAssuming)
	if err := c.unsatisfiable(); err != nil {
		return nil, err
	}
	report := c.report(ended)
	inquiry.pursue(ctx)
	inquiry.conclude(report)
	return report, errors.Join(c.failure(), c.solverError())
}

func newChecker(model *sbt.Model, options Options) *checker {
	return &checker{model: model, options: options, began: time.Now(), changed: make(chan struct{}, 1), witnesses: map[*task.Goal]witness{}, stopEngines: func() {}}
}

// race runs the engines on the plan, after prime, if there is one, has put what is already known
// on the board. The error is why they were stopped early, if they were.
func (c *checker) race(ctx context.Context, prime func(*task.Board)) error {
	replayCtx, stopReplays := context.WithCancel(context.WithoutCancel(ctx))
	defer stopReplays()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(replayGrace, stopReplays) })()
	engineCtx, stopEngines := context.WithCancel(ctx)
	defer stopEngines()
	c.ctx, c.replayCtx, c.stopEngines, c.board = ctx, replayCtx, stopEngines, task.NewBoard(engineCtx, c.decided)
	if prime != nil {
		prime(c.board)
	}

	c.setAside(c.board)
	c.settleTrivial()
	c.startEngines(engineCtx)
	c.wait(engineCtx)
	ended := ending(ctx)
	stopEngines()
	c.awaitEngines(ended)
	c.board.AcceptOffers()
	c.locked(func() { c.over = true })
	finishes(replayCtx, &c.replays)
	return ended
}

func (c *checker) decided(g *task.Goal, status task.Status) {
	c.locked(func() {
		if status.Run != nil && !c.over && !c.aside {
			c.spawn(&c.replays, func() {
				w := c.witnessOf(g, status)
				c.locked(func() { c.witnesses[g] = w })
			})
		}
	})
	select {
	case c.changed <- struct{}{}:
	default:
	}
}

// witness returns the replay of the run that was found for a goal. One that is not done had no time.
func (c *checker) witness(g *task.Goal) witness {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if w, replayed := c.witnesses[g]; replayed {
		return w
	} else if c.internal != nil {
		return witness{err: errors.New("the replay failed")}
	}
	return witness{err: context.Canceled}
}

func (c *checker) locked(change func()) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	change()
}

// spawn turns a panic into an internal error, so that solvers are still killed and results kept.
func (c *checker) spawn(group *sync.WaitGroup, work func()) {
	group.Go(func() {
		defer func() {
			if r := recover(); r != nil {
				c.fail(crash.Error(r))
				c.stopEngines()
			}
		}()
		work()
	})
}

func (c *checker) fail(err error) {
	c.locked(func() { c.internal = errors.Join(c.internal, fmt.Errorf("internal error: %w", err)) })
}

func (c *checker) failure() (err error) {
	c.locked(func() { err = c.internal })
	return err
}

// wait returns when the required goals are closed, or nobody is left to close them. The search for
// vacuity then gets a small share of the time on top.
func (c *checker) wait(ctx context.Context) {
	const progressEvery = 100 * time.Millisecond
	idle := make(chan struct{})
	go func() {
		c.engines.Wait()
		close(idle)
	}()
	ticker := time.NewTicker(progressEvery)
	defer ticker.Stop()
	var extra <-chan time.Time
	for {
		c.withdrawUseless(c.board)
		required, optional := c.remaining()
		if !required && !optional {
			return
		} else if !required && extra == nil {
			extra = time.After(c.extraTime())
		}
		select {
		case <-c.changed:
		case <-ticker.C:
			c.showProgress()
		case <-extra:
			return
		case <-idle:
			return
		case <-ctx.Done():
			return
		}
	}
}

// extraTime is what a question that nobody asked may cost, once the verdicts are in.
func (c *checker) extraTime() time.Duration {
	const least, share = 150 * time.Millisecond, 5
	return max(least, time.Since(c.began)/share)
}

func (c *checker) showProgress() {
	if c.options.Progress == nil {
		return
	}
	p := Progress{Total: len(c.specs), Activity: c.board.Activity()}
	for _, s := range c.specs {
		if !s.violation.Open() {
			p.Decided++
		}
	}
	c.options.Progress(p)
}

// solverError is an error only if a verdict was lost for want of the solver.
func (c *checker) solverError() error {
	for _, g := range c.goals {
		if c.solverNeeded && g.Open() && !g.Optional && g.Linear() {
			return c.board.SolverError()
		}
	}
	return nil
}
