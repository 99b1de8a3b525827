package bdd

import (
	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/smt"
)

func (e *engine) checkBranching(g *task.Goal) {
	for more := true; more; {
		more = e.reach()
	}
	if !g.Formula.Existential() && e.reachesFault() {
		e.GiveUp(g, task.FaultyBranching, "")
		return
	}
	s := e.reachable
	if w := e.newRelation(e.start, e.showing(g)).newWalk(); temporal.Branching(branching{w, s.seen}, g.Formula) {
		e.Found(g, len(w.ticks), func() *task.Run { return w.run(e.cone) })
	} else {
		e.Prove(g, len(s.rings), proofBy(s))
	}
}

// branching implements temporal.Ticks. Its sets are right for ticks from reachable states.
type branching struct {
	*walk
	reachable kernel.Ref
}

func (b branching) Atom(t *smt.Term) kernel.Ref { return b.atom(t) }

func (b branching) Not(a kernel.Ref) kernel.Ref { return a.Not() }

func (b branching) starting(a kernel.Ref) kernel.Ref { return b.And(b.reachable, b.sources(a)) }

func (b branching) ExistsNext(a kernel.Ref) kernel.Ref { return b.into(b.starting(a)) }

func (b branching) ExistsUntil(a, goal kernel.Ref) kernel.Ref {
	return b.Or(goal, b.And(a, b.into(b.closure(b.backwards, b.starting(goal), a, b.reachable))))
}

func (b branching) ExistsGlobally(a kernel.Ref) kernel.Ref {
	return b.And(a, b.into(b.lasting(b.backwards, b.reachable, a)))
}

func (b branching) Start(first kernel.Ref) bool {
	if !b.Meets(b.start.states, b.sources(first)) {
		return false
	}
	b.descend([]kernel.Ref{b.start.states}, kernel.True, first)
	return true
}

func (b branching) EndsIn(a kernel.Ref) bool { return b.Eval(a, b.ticks[len(b.ticks)-1]) }

func (b branching) Extend(through, into kernel.Ref) { b.extend(b.end(), through, into) }

func (b branching) Circle(within kernel.Ref) { b.circle(b.end(), within, nil) }
