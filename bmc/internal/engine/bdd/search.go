package bdd

import (
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// A search is long once it has taken this many steps of the kernel.
const longSearch = 1 << 19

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
	}
	s.rings, s.seen = append(s.rings, ring), seen
	e.Doing(fmt.Sprintf("depth %d, %d nodes", len(s.rings), e.Nodes()))
	return true
}

// plain returns the relation of the system alone. Some goals are decided without it.
func (e *engine) plain() *relation {
	if e.reachable.relation == nil {
		r := e.newRelation(e.start, e.encoding.ticks(nil))
		e.Pin(slices.Concat(r.parts, r.forward.cubes, r.backward.cubes)...)
		e.reachable.relation = r
	}
	return e.reachable.relation
}

// reach widens the search that all goals share, and that outlives them.
func (e *engine) reach() bool {
	defer e.Release(e.Mark()) // its seen is tracked, so each round's becomes garbage in the next
	if e.plain(); !e.widen(e.reachable) {
		return false
	}
	e.Pin(e.reachable.last())
	return true
}

func proofBy(s *search) *task.Proof {
	return &task.Proof{Method: fmt.Sprintf("symbolic search of all reachable states, to depth %d", len(s.rings))}
}

// quarry is the goals that are met by a single step, either all fault-free or all blocked.
type quarry struct {
	faulty  bool
	goals   []*task.Goal
	targets []*smt.Term
	scan    scanner
}

func (q *quarry) add(g *task.Goal, targets ...*smt.Term) {
	for _, t := range targets {
		q.goals, q.targets = append(q.goals, g), append(q.targets, t)
	}
}

func (e *engine) quarries(goals []*task.Goal) []*quarry {
	faults, others := &quarry{faulty: true}, &quarry{}
	for _, g := range goals {
		switch {
		case !g.Open():
		case g.Formula != nil:
			others.add(g, e.rewrite(g.Target()))
		case e.startFaulty:
			e.Found(g, 1, func() *task.Run {
				inputs := e.solve(e.terms.Truth(e.cone.InitBlocked), e.inRange(e.cone.InitInputs))
				return &task.Run{Initial: e.valuation(e.cone.InitInputs, inputs), Loop: task.NoLoop}
			})
		default:
			faults.add(g, e.encoding.faults()...)
		}
	}
	quarries := slices.DeleteFunc([]*quarry{faults, others}, func(q *quarry) bool { return len(q.goals) == 0 })
	for _, q := range quarries {
		q.scan = e.encoding.scanner(q.targets, q.faulty)
	}
	return quarries
}

// checkSingle decides the goals that are met by a single step.
func (e *engine) checkSingle(goals []*task.Goal) {
	quarries, s := e.quarries(goals), e.reachable
	e.ruleOut(quarries, e.anywhere, fromAnywhere)
	cleared, began, long := 0, e.Steps(), longSearch
	clean := func(quiet bool) {
		for _, g := range goals {
			if g.Quiet == quiet {
				e.Clean(g, cleared)
			}
		}
	}
	defer clean(true) // there may be thousands
	for more := true; more; more = len(goals) > 0 && e.reach() {
		for _, q := range quarries {
			q.scan(s.seen, func(i int) bool {
				e.Found(q.goals[i], len(s.rings), func() *task.Run { return e.runTo(s.rings, q.targets[i], q.faulty) })
				return true
			})
		}
		goals, cleared = slices.DeleteFunc(goals, func(g *task.Goal) bool { return !g.Open() }), len(s.rings)
		clean(false)
		if spent := int(e.Steps() - began); spent > long {
			e.Within(4*spent, func() { e.searchLoosely(quarries) })
			long = 16 * spent
		}
	}
	proof := proofBy(s)
	for _, g := range goals {
		e.Prove(g, len(s.rings), proof)
	}
}

// runTo returns a run through the rings that meets a target in a step from the last.
func (e *engine) runTo(rings []kernel.Ref, target *smt.Term, faulty bool) *task.Run {
	defer e.Release(e.Mark())
	final := e.newRelation(e.start, e.encoding.meeting(target, faulty))
	w, last := final.newWalk(), final.tick(rings[len(rings)-1])
	if len(rings) > 1 {
		w = e.plain().newWalk()
		w.descend(rings[:len(rings)-1], kernel.True, w.into(w.from(last)))
	}
	w.ticks = append(w.ticks, last)
	return w.run(e.cone)
}

// reachesFault reports whether some run is blocked. The shared search must be complete.
func (e *engine) reachesFault() bool {
	found := e.startFaulty
	e.encoding.scanner(e.encoding.faults(), true)(e.reachable.seen, func(int) bool {
		found = true
		return true
	})
	return found
}
