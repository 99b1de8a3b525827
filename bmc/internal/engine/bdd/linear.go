package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/smt"
)

// watched is the system together with the monitor of an LTL goal.
type watched struct {
	*relation
	liveness        bool
	started         kernel.Ref // the monitor's initial states
	done, finishing kernel.Ref // the ticks that show the whole formula, and their states
	conditions      []kernel.Ref
}

func (e *engine) watch(g *task.Goal, m *temporal.Monitor) watched {
	var groups [][]*smt.Term
	for _, v := range m.Inputs {
		groups = append(groups, []*smt.Term{v})
	}
	for _, state := range m.States {
		groups = append(groups, []*smt.Term{state.Var})
	}
	e.place(groups, rolesOf(&smt.System{States: m.States, Inputs: m.Inputs}), 0)
	w := watched{liveness: m.Liveness, started: e.all(e.initialParts(m.States, nil)), done: e.terms.Truth(m.Done)}
	ticks := e.showing(g)
	ticks.parts = e.cluster(slices.Concat(ticks.parts, e.stepParts(m.States, nil), []kernel.Ref{e.terms.Truth(m.Blocked).Not()}))
	w.relation = e.newRelation(beginning{e.start.parts, e.And(e.start.states, w.started)}, ticks)
	w.finishing = w.sources(w.done)
	for _, condition := range m.Fair {
		w.conditions = append(w.conditions, e.terms.Truth(condition))
	}
	return w
}

// explore searches until a ring has a tick that shows the formula, and reports whether one has.
func (e *engine) explore(w watched, s *search, cleared func()) bool {
	for more := true; more; more = e.widen(s) {
		if e.Meets(s.last(), w.finishing) {
			return true
		}
		cleared()
	}
	return false
}

// afterCycles returns the states of a closed set that lie on or after a fair cycle. Forwards, the
// search never leaves the reachable states, which is often many times faster.
func (w watched) afterCycles(states kernel.Ref) kernel.Ref {
	if !w.liveness {
		return kernel.False
	}
	return w.fair(w.forwards, states, w.conditions)
}

// refutedFromAnywhere starts the monitor in every reachable state at once. For a formula that may
// begin at any time that loses nothing, and it spares a second search to the system's whole depth.
func (e *engine) refutedFromAnywhere(w watched) bool {
	defer e.Release(e.Mark())
	s := newSearch(w.relation, e.And(e.reachable.seen, w.started))
	return !e.explore(w, s, func() {}) && w.afterCycles(s.seen) == kernel.False
}

func (e *engine) checkLinear(g *task.Goal, m *temporal.Monitor) {
	defer clear(e.roles[:e.reserved])
	// A search that a looser proof cut short costs less to finish than one with the monitor beside it.
	for more := m.Liveness && g.Formula.Eventually() && len(e.reachable.rings) > 1; more; {
		more = e.reach()
	}
	r := e.watch(g, m)
	if e.reachable.complete && g.Formula.Eventually() && e.refutedFromAnywhere(r) {
		e.Prove(g, len(e.reachable.rings), proofBy(e.reachable))
		return
	}
	s, w := newSearch(r.relation, r.start.states), r.newWalk()
	found := func() { e.Found(g, len(w.ticks), func() *task.Run { return w.run(e.cone) }) }
	if e.explore(r, s, func() { e.Clean(g, len(s.rings)) }) {
		w.descend(s.rings, kernel.True, r.done)
		found()
		return
	}
	fair := r.afterCycles(s.seen)
	if fair == kernel.False {
		e.Prove(g, len(s.rings), proofBy(s))
		return
	}
	// What is left may also hold states that lie after the cycles, so trim from the other side too.
	fair = r.fair(r.backwards, fair, r.conditions)
	entry := slices.IndexFunc(s.rings, func(ring kernel.Ref) bool { return e.Meets(ring, fair) })
	state := r.from(e.solve(e.And(s.rings[entry], fair), nil))
	w.descend(s.rings[:entry], kernel.True, r.into(state))
	w.circle(state, r.into(fair), r.conditions)
	found()
}
