// Package bdd decides goals on finite systems with binary decision diagrams, which can hold
// billions of states that have a regular shape.
//
// Terms are turned into circuits over the bits of the variables, in an order read off the system's
// structure. One forward search serves all goals that are a single tick, and bounds the fixpoints
// for CTL. An LTL goal adds its monitor's bits at the top of the order and looks for a fair cycle.
package bdd

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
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

	// The system alone: its start, its ticks, and its ticks with the blocked ones included.
	start, parts, steps []kernel.Ref
	plain               *relation
	faulty              kernel.Ref // the states that have a blocked tick
	startFaulty         bool
	reachable           *search
}

// Run works on the problem's goals, whose cones must be finite.
func Run(ctx context.Context, problem *task.Problem) { RunWithin(ctx, problem, nil) }

// RunWithin is Run for cones that are finite given some proved bounds on their variables.
func RunWithin(ctx context.Context, problem *task.Problem, bounds map[*smt.Term]smt.Interval) {
	e := &engine{Problem: problem, monitors: map[*task.Goal]*temporal.Monitor{}, builder: problem.Builder.Fork()}
	e.rewrite = narrowing(e.builder, bounds)
	e.known, e.levels = map[*smt.Term]vector{}, map[*smt.Term][]int{}
	e.Kernel = kernel.New(problem.Memory, func() error {
		if !slices.ContainsFunc(e.working, (*task.Goal).Open) {
			return errClosed
		}
		return ctx.Err()
	})
	goals := problem.OpenGoals()
	if !e.attempt(goals, func() { e.prepare(goals) }) {
		return
	}
	var single []*task.Goal
	for _, g := range goals {
		if g.Formula == nil || g.Target() != nil {
			single = append(single, g)
		}
	}
	e.attempt(single, func() { e.checkSingle(single) })
	for _, g := range goals {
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
		if r != nil && !aborted {
			panic(r)
		}
		for _, g := range goals {
			if errors.Is(abort.Err, kernel.ErrMemory) {
				e.GiveUp(g, abort.Err.Error(), "raise --memory, or narrow the domains")
			} else if errors.Is(abort.Err, errTooWide) {
				e.GiveUp(g, abort.Err.Error(), "")
			}
		}
	}()
	work()
	return true
}

func (e *engine) prepare(goals []*task.Goal) {
	for _, g := range goals {
		if g.Formula == nil || g.Target() != nil || !g.Linear() {
			continue
		}
		monitor, err := temporal.NewMonitor(e.builder, g.Formula, e.rewrite)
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
	roots := task.Roots(goals...)
	e.cone, e.roles = e.System.Cone(roots...), make([]role, e.reserved)
	e.rewriteAll(roots)
	e.place(order(e.cone, roots), rolesOf(e.cone), e.reserved)

	e.start = e.initialParts(e.cone.States, e.cone.InitInputs)
	e.startFaulty = e.apply(e.newProduct(e.inRange(e.cone.InitInputs), initInput), e.truth(e.cone.InitBlocked)) != kernel.False
	e.start = e.cluster(append(e.start, e.truth(e.cone.InitBlocked).Not()))
	e.steps = e.cluster(e.stepParts(e.cone.States, e.cone.Inputs))
	blocked := e.truth(e.cone.Blocked)
	e.faulty = e.newRelation(nil, e.steps).sources(blocked)
	e.parts = e.cluster(append(slices.Clone(e.steps), blocked.Not()))
	e.plain = e.newRelation(e.start, e.parts)
	e.reachable = newSearch(e.plain, e.plain.initial)
	e.Track(&e.reachable.seen)
	e.Pin(slices.Concat(e.start, e.steps, e.parts, e.plain.forward.cubes, e.plain.backward.cubes, []kernel.Ref{e.faulty, e.plain.initial})...)
}

// search is a breadth-first search that can be resumed.
type search struct {
	*relation
	rings    []kernel.Ref
	seen     kernel.Ref
	complete bool
}

func newSearch(r *relation, from kernel.Ref) *search {
	return &search{relation: r, rings: []kernel.Ref{from}, seen: from}
}

func (s *search) last() kernel.Ref { return s.rings[len(s.rings)-1] }

// widen adds a ring, and reports whether it has any state.
func (e *engine) widen(s *search) bool {
	if s.complete {
		return false
	}
	mark := e.Mark()
	ring := e.And(s.targets(s.last()), s.seen.Not())
	seen := e.Or(s.seen, ring)
	if e.Release(mark, ring, seen); ring == kernel.False {
		s.complete = true
		return false
	} else if s == e.reachable {
		e.Pin(ring)
		e.Release(mark) // its seen is tracked, so each round's becomes garbage in the next
	}
	s.rings, s.seen = append(s.rings, ring), seen
	e.Doing(fmt.Sprintf("depth %d, %d nodes", len(s.rings), e.Nodes()))
	return true
}

func proofBy(s *search) *task.Proof {
	return &task.Proof{Method: fmt.Sprintf("symbolic search of all reachable states, to depth %d", len(s.rings))}
}

func (e *engine) checkSingle(goals []*task.Goal) {
	sources := make([]kernel.Ref, len(goals))
	for i, g := range goals {
		switch {
		case g.Formula != nil:
			sources[i] = e.plain.sources(e.atom(g.Target()))
		case e.startFaulty:
			e.Found(g, 1, func() *task.Run {
				inputs := e.solve(e.truth(e.cone.InitBlocked), e.inRange(e.cone.InitInputs))
				return &task.Run{Initial: e.valuation(e.cone.InitInputs, inputs), Loop: task.NoLoop}
			})
		default:
			sources[i] = e.faulty
		}
	}
	s := e.reachable
	for more := true; more; more = slices.ContainsFunc(goals, (*task.Goal).Open) && e.widen(s) {
		for i, g := range goals {
			mark := e.Mark()
			if g.Open() && e.And(s.last(), sources[i]) != kernel.False {
				e.Found(g, len(s.rings), func() *task.Run { return e.shortestRun(g) })
			}
			e.Clean(g, len(s.rings))
			e.Release(mark)
		}
	}
	for _, g := range goals {
		e.Prove(g, len(s.rings), proofBy(s))
	}
}

func (e *engine) shortestRun(g *task.Goal) *task.Run {
	w, rings := e.plain.newWalk(), e.reachable.rings
	if g.Formula != nil {
		w.descend(rings, kernel.True, e.atom(g.Target()))
		return w.run(e.cone)
	}
	last := e.newRelation(nil, e.steps).tick(e.And(e.reachable.last(), e.truth(e.cone.Blocked)))
	w.descend(rings[:len(rings)-1], kernel.True, w.into(w.from(last)))
	w.ticks = append(w.ticks, last)
	return w.run(e.cone)
}

func (e *engine) checkBranching(g *task.Goal) {
	s := e.reachable
	for more := true; more; {
		more = e.widen(s)
	}
	if (e.startFaulty || e.And(s.seen, e.faulty) != kernel.False) && !g.Formula.Existential() {
		e.GiveUp(g, task.FaultyBranching, "")
		return
	}
	if w := e.plain.newWalk(); temporal.Branching(branching{w, s.seen}, g.Formula) {
		e.Found(g, len(w.ticks), func() *task.Run { return w.run(e.cone) })
	} else {
		e.Prove(g, len(s.rings), proofBy(s))
	}
}
