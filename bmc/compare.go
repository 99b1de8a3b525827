package bmc

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"sbtbmc/bmc/internal/lockstep"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Comparison says whether two trees, given the same answers from their leaves, start, tick and halt
// the same actions and return the same status. Arrays have the old tree first.
type Comparison struct {
	// Verdict is Holds if they are proved to, and Violated if a run shows them part.
	Verdict Verdict
	Engine  Engine
	Time    time.Duration
	// Method names the proof. Reason and Advice are for Unknown.
	Method, Reason, Advice string
	// Run is what the interpreter does with each tree, up to where they part.
	Run []Row
	// MaybeLonger marks a run that is not known to have the fewest ticks.
	MaybeLonger bool

	// Paired counts the different leaves that both trees have. LeftOver lists the other leaves, and the
	// inner nodes that make choices and have no counterpart.
	Paired   int
	LeftOver [2][]*sbt.Node
}

// Row is what the two trees do at one point of a run.
type Row = lockstep.Row

// Act is one thing that a tree does.
type Act = lockstep.Act

// ActKind says what it is.
type ActKind = lockstep.ActKind

// The kinds of act. Those from Halts on are compared; the others explain.
const (
	Reads     = lockstep.Reads
	Asks      = lockstep.Asks
	Decides   = lockstep.Decides
	Halts     = lockstep.Halts
	Starts    = lockstep.Starts
	Continues = lockstep.Continues
	Returns   = lockstep.Returns
	Throws    = lockstep.Throws
	Hangs     = lockstep.Hangs
)

// comparer is one call of Compare.
type comparer struct {
	*checker // for its options, its clock and its errors; each search has one of its own
	*Comparison
	product *lockstep.Product
	joined  lockstep.Joined
	// solverFailure is set if the verdict was lost for want of the solver.
	solverFailure error
}

// Compare decides whether two trees behave alike. Their specifications and assumptions play no part.
// The models must come from dsl.LoadPair, and not be in use until it returns. Errors are as for Check.
func Compare(ctx context.Context, older, newer *sbt.Model, options Options) (*Comparison, error) {
	options.Specs = nil
	options, err := options.complete(older)
	if err != nil {
		return nil, err
	}
	if (older.Document == nil) != (newer.Document == nil) {
		return nil, fmt.Errorf("%w: a tree from XML can be compared only with another from XML", ErrOptions)
	} else if len(older.Networks())+len(newer.Networks()) > 0 {
		return nil, fmt.Errorf("%w: trees with a NEURAL variable cannot be compared", ErrOptions)
	}
	c := &comparer{checker: newChecker(older, options), Comparison: &Comparison{Verdict: Unknown, Reason: "internal error"}}
	var group sync.WaitGroup
	c.spawn(&group, func() {
		if c.Paired, c.LeftOver = lockstep.Pair(older, newer); !c.proveByOutlines(ctx, older, newer) {
			c.compare(ctx, older, newer, c.show)
		}
	})
	if group.Wait(); c.Verdict != Unknown {
		c.Reason, c.Advice = "", ""
	}
	c.Time = time.Since(c.began)
	return c.Comparison, errors.Join(c.failure(), c.solverFailure)
}

// proveByOutlines gives a share of the time to proofs that leave out what the trees have in common.
func (c *comparer) proveByOutlines(ctx context.Context, older, newer *sbt.Model) bool {
	if !c.proveAll(ctx, lockstep.Changes(older, newer)) && !c.proveAll(ctx, lockstep.Outlines(older, newer)) {
		return false
	} else if c.Method != byStructure {
		c.Method += ", with what they have in common left out"
	}
	return true
}

// proveAll reports whether there are pairs, and each is proved alike.
func (c *comparer) proveAll(ctx context.Context, pairs [][2]*sbt.Model) bool {
	const share, unlimited = 4, time.Minute
	patience := unlimited
	if deadline, limited := ctx.Deadline(); limited {
		patience = time.Until(deadline) / share
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for _, pair := range pairs {
		c.Verdict = Unknown
		if c.compare(ctx, pair[0], pair[1], func(context.Context, task.Status) {}); c.Verdict != Holds {
			c.solverFailure, c.Method = nil, ""
			return false
		}
	}
	if len(pairs) > 1 {
		c.Method = fmt.Sprintf("a proof for each of their %d changes", len(pairs))
	}
	return len(pairs) > 0
}

const byStructure = "induction on their structure"

// compare joins two trees and decides. A run on which they part goes to show.
func (c *comparer) compare(ctx context.Context, older, newer *sbt.Model, show func(context.Context, task.Status)) {
	c.product, c.Engine = nil, ""
	err := c.join(ctx, older, newer)
	if c.product != nil {
		defer c.product.Release()
	}
	if err != nil {
		c.Reason, c.Advice = whyEnded(ending(ctx))
	} else if found := c.decide(ctx); found.Outcome == task.Found {
		show(ctx, found)
	}
}

func (c *comparer) join(ctx context.Context, older, newer *sbt.Model) error {
	encode := func(m *sbt.Model) (e *sbt.Encoding, err error) {
		b := smt.NewBuilder()
		err = b.Watched(ctx.Err, func() { e = sbt.EncodeWith(b, m) })
		return e, err
	}
	var err error
	b := smt.NewBuilder()
	stopped := b.Watched(ctx.Err, func() {
		if c.product, err = lockstep.Join(b, older, newer, encode); err == nil {
			c.joined = c.product.Reduced(ctx)
		}
	})
	return errors.Join(err, stopped)
}

func (c *comparer) decide(ctx context.Context) task.Status {
	var x temporal.Factory
	finally := func(f *temporal.Formula) *temporal.Formula {
		return x.Binary(temporal.Until, false, x.Atom(smt.True), f, 0, temporal.Unbounded)
	}
	parting, waiting := &task.Goal{}, &task.Goal{Formula: finally(x.Atom(c.joined.Waits)), Quiet: true}
	s := c.pursue(ctx, c.product.Builder, c.joined.System, parting, waiting)
	status := s.board.Status(parting)
	if status.Outcome == task.Impossible && s.board.Status(waiting).Outcome != task.Impossible {
		// They never do different things, but one might keep the other waiting for ever.
		hanging := &task.Goal{Formula: finally(x.Binary(temporal.Release, false, x.Atom(smt.False), x.Atom(c.joined.Waits), 0, temporal.Unbounded))}
		system := *c.joined.System
		system.InitBlocked, system.Blocked = smt.False, smt.False
		s = c.pursue(ctx, c.product.Builder, &system, hanging)
		if hangs := s.board.Status(hanging); hangs.Outcome != task.Impossible {
			parting, status = hanging, hangs
			status.MaybeLonger = true
		}
	}
	switch c.Engine = Engine(status.Engine); status.Outcome {
	case task.Impossible:
		if c.Verdict, c.Method = Holds, strings.TrimSuffix(status.Proof.Method, " that bear on it"); c.joined.Blocked == smt.False {
			c.Method = byStructure
		}
	case task.Undecided:
		c.Reason, c.Advice = s.whyOpen(parting, status, ending(ctx))
		c.solverFailure = s.solverError()
	}
	return status
}

// pursue sets the engines on some goals, until the first is met.
func (c *comparer) pursue(ctx context.Context, b *smt.Builder, system *smt.System, goals ...*task.Goal) *checker {
	s, bySteps := newChecker(c.model, c.options), *system
	bySteps.TickEnds = nil // of the runs with as many ticks, that with the fewest calls reads best
	s.encoding, s.aside, s.safety = &sbt.Encoding{Model: c.model, Builder: b, System: &bySteps}, true, goals[0]
	s.comparing = true
	if s.goals, s.required = goals, slices.Clone(goals); goals[0].Formula != nil {
		s.safety = &task.Goal{}
	}
	_ = s.race(ctx, func(board *task.Board) { // the caller asks ctx why it ended
		context.AfterFunc(board.Context(goals[0]), func() {
			if board.Status(goals[0]).Outcome == task.Found {
				s.stopEngines()
			}
		})
	})
	if err := s.failure(); err != nil {
		c.locked(func() { c.internal = errors.Join(c.internal, err) })
	}
	return s
}
