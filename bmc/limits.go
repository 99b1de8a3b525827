package bmc

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// ErrMemory is the cause with which to cancel the context of Check when the process has outgrown
// its memory. The report then gives that as the reason for what is Unknown.
var ErrMemory = errors.New("the memory budget ran out")

// Work that has been told to stop is waited for this long, and then left to end by itself. Engines
// look up often, but not from within every step, and one step on a huge term can take any time.
const (
	stopGrace = time.Second
	// Work that is out of memory takes more with every moment.
	memoryGrace = 100 * time.Millisecond
	// replayGrace is how long counterexamples already found may take to replay once ctx has ended.
	replayGrace = 1500 * time.Millisecond
)

// ending says why ctx has ended, or is nil.
func ending(ctx context.Context) error {
	if errors.Is(context.Cause(ctx), ErrMemory) {
		return ErrMemory
	}
	return ctx.Err()
}

// whyEnded words an error of ending.
func whyEnded(ended error) (reason, advice string) {
	switch {
	case errors.Is(ended, context.DeadlineExceeded):
		return "the time ran out", "raise --timeout"
	case errors.Is(ended, ErrMemory):
		return ErrMemory.Error(), "raise --memory"
	}
	return "the check was interrupted", ""
}

// finishes reports whether a group is done before ctx ends.
func finishes(ctx context.Context, group *sync.WaitGroup) bool {
	done := make(chan struct{})
	go func() {
		group.Wait()
		close(done)
	}()
	select {
	case <-done:
		return true
	case <-ctx.Done():
		return false
	}
}

// awaitEngines gives engines that have been stopped their grace.
func (c *checker) awaitEngines(ended error) {
	grace := stopGrace
	if errors.Is(ended, ErrMemory) {
		grace = memoryGrace
	}
	ctx, cancel := context.WithTimeout(context.Background(), grace)
	defer cancel()
	finishes(ctx, &c.engines)
}

// prepare encodes the model and sets the goals. It returns nil if that failed, and with it the limit
// that was in the way, if one was.
func (c *checker) prepare(ctx context.Context) (*inquiry, error) {
	type outcome struct {
		inquiry *inquiry
		limit   error
	}
	var group sync.WaitGroup
	prepared := make(chan outcome, 1)
	c.spawn(&group, func() {
		var q *inquiry
		b := smt.NewBuilder()
		limit := b.Watched(func() error { return ending(ctx) }, func() {
			c.encoding = sbt.EncodeWith(b, c.model)
			assumed, err := assume(c.encoding)
			if err != nil {
				c.locked(func() { c.internal = err })
				return
			}
			c.assumed, c.plan = assumed, newPlan(c.encoding, assumed, c.options)
			q = newInquiry(c)
		})
		prepared <- outcome{q, limit}
	})
	if !finishes(ctx, &group) || len(prepared) == 0 {
		return nil, ending(ctx)
	}
	done := <-prepared
	return done.inquiry, done.limit
}

// unchecked is the report on a model that never reached the engines.
func (c *checker) unchecked(ended error) *Report {
	open := Result{Verdict: Unknown, Time: time.Since(c.began), Reason: "internal error: the model could not be encoded"}
	if errors.Is(ended, smt.ErrTooDeep) {
		open.Reason, open.Advice = "in the encoding of one tick, "+ended.Error(), "spread the computation over several ticks"
	} else if ended != nil {
		open.Reason, open.Advice = whyEnded(ended)
		open.Reason += " while the model was being encoded"
	}
	r := &Report{Safety: open, Unsettled: ruleNames(c.model, rules...)}
	for _, spec := range c.model.Specs {
		if open.Spec = spec; len(c.options.Specs) == 0 || slices.Contains(c.options.Specs, spec.Number) {
			r.Specs = append(r.Specs, open)
		}
	}
	return r
}
