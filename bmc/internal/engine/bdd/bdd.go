// Package bdd decides goals on finite systems with binary decision diagrams, which can hold
// billions of states that have a regular shape.
//
// There are two encodings. Where a few variables all bear on one another, each term is a function
// of their bits. Where there are many small parts, the logic is a network that is joined along a
// tree, so that a choice is gone as soon as its effect is known, and the work grows with what the
// parts tell one another and not with the combinations of choices.
//
// One forward search serves all goals that are a single tick, and bounds the fixpoints for CTL. An
// LTL goal adds its monitor's bits at the top of the order and looks for a fair cycle.
package bdd

import (
	"context"
	"errors"
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/internal/circuit"
	"sbtbmc/smt"
)

var errClosed = errors.New("another engine has decided the goal")

type engine struct {
	*task.Problem
	space
	builder  *smt.Builder
	cone     *smt.System
	monitors map[*task.Goal]*temporal.Monitor
	working  []*task.Goal
	// rewrite takes a term of the problem to one of the cone.
	rewrite  func(*smt.Term) *smt.Term
	encoding encoding
	signs    map[*task.Goal]*smt.Term // of the temporal goals, where they say anything

	start       beginning
	startFaulty bool
	reachable   *search
	anywhere    kernel.Ref // the states within the variables' domains
}

// Run works on the problem's goals, whose cones must be finite.
func Run(ctx context.Context, problem *task.Problem) { RunWithin(ctx, problem, nil) }

// RunWithin is Run for cones that are finite given some proved bounds on their variables.
func RunWithin(ctx context.Context, problem *task.Problem, bounds map[*smt.Term]smt.Interval) {
	e := &engine{Problem: problem, monitors: map[*task.Goal]*temporal.Monitor{}, builder: problem.Builder.Fork()}
	e.rewrite = narrowing(e.builder, bounds)
	e.Kernel = kernel.New(problem.Memory, func() error {
		if !slices.ContainsFunc(e.working, (*task.Goal).Open) {
			return errClosed
		}
		return ctx.Err()
	})
	e.terms, e.levels = circuit.NewBlaster(e.Kernel), map[*smt.Term][]int{}
	goals := problem.OpenGoals()
	if !e.attempt(goals, func() { e.prepare(goals) }) {
		return
	}
	var single, temporals []*task.Goal
	for _, g := range goals {
		if isSingle(g) {
			single = append(single, g)
		} else {
			temporals = append(temporals, g)
		}
	}
	e.attempt(temporals, func() { e.ruleOutSigns(temporals) })
	e.attempt(single, func() { e.checkSingle(slices.Clone(single)) })
	for _, g := range temporals {
		if monitor := e.monitors[g]; monitor != nil && ctx.Err() == nil {
			e.attempt([]*task.Goal{g}, func() { e.checkLinear(g, monitor) })
		} else if !g.Linear() && ctx.Err() == nil {
			e.attempt([]*task.Goal{g}, func() { e.checkBranching(g) })
		}
	}
}

// attempt does some work for some goals, and lets go of what it did not pin.
func (e *engine) attempt(goals []*task.Goal, work func()) (finished bool) {
	if e.working = goals; !slices.ContainsFunc(goals, (*task.Goal).Open) {
		return false
	}
	defer e.Release(e.Mark())
	defer func() {
		r := recover()
		abort, aborted := r.(kernel.Abort)
		if err, _ := r.(error); errors.Is(err, circuit.ErrTooWide) {
			abort.Err = err
		} else if r != nil && !aborted {
			panic(r)
		}
		for _, g := range goals {
			if errors.Is(abort.Err, kernel.ErrMemory) {
				e.GiveUp(g, abort.Err.Error(), "raise --memory, or narrow the domains")
			} else if errors.Is(abort.Err, circuit.ErrTooWide) {
				e.GiveUp(g, abort.Err.Error(), "")
			}
		}
	}()
	work()
	return true
}

func isSingle(g *task.Goal) bool { return g.Formula == nil || g.Target() != nil }

func (e *engine) prepare(goals []*task.Goal) {
	roots := task.Roots(goals...)
	e.cone = e.System.Cone(roots...)
	e.rewriteCone()
	e.signs = map[*task.Goal]*smt.Term{}
	for _, g := range goals {
		if !isSingle(g) && g.Formula.Sign(e.builder) != smt.True {
			e.signs[g] = e.rewrite(g.Formula.Sign(e.builder))
		}
	}
	e.encoding = e.chooseEncoding(goals)
	e.observe = func(atom *smt.Term) *smt.Term { return e.encoding.observed(e.rewrite(atom)) }
	for _, g := range goals {
		if isSingle(g) || !g.Linear() {
			continue
		}
		monitor, err := temporal.NewMonitor(e.builder, g.Formula, e.observe)
		if err != nil {
			e.GiveUp(g, err.Error(), "")
			continue
		}
		levels := len(monitor.Inputs)
		for _, state := range monitor.States {
			levels += 2 * bitsOf(state.Var)
		}
		e.monitors[g], e.reserved = monitor, max(e.reserved, levels)
	}
	e.roles = make([]role, e.reserved)
	e.encoding.build(e.cone, e.rewriteAll(roots))

	blocked := e.terms.Truth(e.cone.InitBlocked)
	e.startFaulty = e.apply(e.newProduct(e.inRange(e.cone.InitInputs), initInput), blocked) != kernel.False
	e.start.parts = e.cluster(append(e.initialParts(e.cone.States, e.cone.InitInputs), blocked.Not()))
	e.start.states = e.apply(e.newProduct(e.start.parts, initInput), kernel.True)
	e.reachable = newSearch(nil, e.start.states)
	e.Track(&e.reachable.seen)
	e.anywhere = e.inDomains(e.cone.States)
	e.Pin(append(slices.Clone(e.start.parts), e.start.states, e.anywhere)...)
}

// showing returns the steps of the system with a goal's atoms in sight.
func (e *engine) showing(g *task.Goal) steps {
	return e.encoding.ticks(e.rewriteAll(g.Formula.Atoms()))
}
