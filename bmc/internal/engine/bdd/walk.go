package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// walk is a concrete path. Each tick is an assignment to all levels.
type walk struct {
	*relation
	ticks [][]bool
	loop  int
}

func (r *relation) newWalk() *walk { return &walk{relation: r, loop: task.NoLoop} }

// solve returns one assignment that satisfies f and all the parts.
func (s *space) solve(f kernel.Ref, parts []kernel.Ref) []bool {
	defer s.Release(s.Mark())
	for _, part := range parts {
		f = s.And(f, part)
	}
	if f == kernel.False {
		panic("bdd: a path that must exist does not")
	}
	assignment := make([]bool, len(s.roles))
	s.Pick(f, assignment)
	return assignment
}

// tick returns one tick of a set. It settles the start state first, so that the parts of the
// relation are never conjoined on more than one state.
func (r *relation) tick(ticks kernel.Ref) []bool {
	defer r.Release(r.Mark())
	tick := r.solve(r.And(r.from(r.solve(r.sources(ticks), nil)), ticks), r.parts)
	if r.fill != nil {
		r.fill(tick)
	}
	return tick
}

// from is the state that a tick starts in, and after the one that it ends in.
func (r *relation) from(tick []bool) kernel.Ref { return r.Cube(r.stateLevels, tick) }

func (r *relation) after(tick []bool) kernel.Ref {
	moved := slices.Clone(tick)
	for _, level := range r.stateLevels {
		if r.roles[level] == current {
			moved[level] = tick[level+1]
		}
	}
	return r.from(moved)
}

func (w *walk) end() kernel.Ref { return w.after(w.ticks[len(w.ticks)-1]) }

// descend adds a path that passes through each ring and ends with a wanted tick from the last.
func (w *walk) descend(rings []kernel.Ref, through, wanted kernel.Ref) {
	mark, first := w.Mark(), len(w.ticks)
	for _, ring := range slices.Backward(rings) {
		tick := w.tick(w.And(ring, wanted))
		w.ticks, wanted = append(w.ticks, tick), w.And(through, w.into(w.from(tick)))
		w.Release(mark, wanted)
	}
	slices.Reverse(w.ticks[first:])
}

// extend adds a shortest path from some states, through some ticks, that ends with a wanted tick.
// If there is none, it returns the last ring of states that it reached.
func (w *walk) extend(from, through, wanted kernel.Ref) (found bool, farthest kernel.Ref) {
	rings, seen, last := []kernel.Ref{from}, from, w.sources(wanted)
	for ring := from; !w.Meets(ring, last); rings = append(rings, ring) {
		mark := w.Mark()
		if ring = w.And(w.targets(w.And(ring, through)), seen.Not()); ring == kernel.False {
			return false, rings[len(rings)-1]
		}
		seen = w.Or(seen, ring)
		w.Release(mark, ring, seen)
	}
	w.descend(rings, through, wanted)
	return true, kernel.False
}

// circle closes the walk, which is in the given state, into a loop of some ticks that meets each
// condition. Every state that those ticks lead to must start such an endless run.
func (w *walk) circle(state, through kernel.Ref, conditions []kernel.Ref) {
	for {
		w.loop = len(w.ticks)
		here := state
		for _, condition := range conditions {
			w.extend(here, through, w.And(through, condition))
			here = w.end()
		}
		if here == state && len(w.ticks) > w.loop {
			return
		}
		closed, farthest := w.extend(here, through, w.And(through, w.into(state)))
		if closed {
			return
		}
		// The state is not on a cycle, so try again as far from it as possible.
		if farthest != here {
			w.extend(here, through, w.And(through, w.into(farthest)))
		}
		state = w.end()
	}
}

func (w *walk) run(system *smt.System) *task.Run {
	run := &task.Run{Loop: w.loop, Initial: w.valuation(system.InitInputs, w.solve(w.from(w.ticks[0]), w.start.parts))}
	for _, tick := range w.ticks {
		run.Steps = append(run.Steps, w.valuation(system.Inputs, tick))
	}
	return run
}
