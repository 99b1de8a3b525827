package bdd

import "sbtbmc/bmc/internal/engine/bdd/kernel"

// direction takes a set of states one step, along ticks of a set.
type direction func(states, through kernel.Ref) kernel.Ref

func (r *relation) backwards(states, through kernel.Ref) kernel.Ref {
	return r.sources(r.And(through, r.into(states)))
}

func (r *relation) forwards(states, through kernel.Ref) kernel.Ref {
	return r.targets(r.And(through, states))
}

// closure adds to a set every state that steps lead to, within a bound.
func (r *relation) closure(step direction, all, through, within kernel.Ref) kernel.Ref {
	mark := r.Mark()
	for frontier := all; frontier != kernel.False && all != within; r.Release(mark, all, frontier) {
		frontier = r.And(r.And(step(frontier, through), within), all.Not())
		all = r.Or(all, frontier)
	}
	return all
}

// lasting returns the states of a set at the end of endlessly many steps inside it.
func (r *relation) lasting(step direction, states, through kernel.Ref) kernel.Ref {
	mark := r.Mark()
	for {
		kept := r.And(states, step(states, through))
		if kept == states {
			return states
		}
		states = kept
		r.Release(mark, states)
	}
}

// fair returns the states of a set that steps lead to from a cycle inside it that meets every
// condition (Emerson and Lei). In either direction it is empty exactly if there is no such cycle.
func (r *relation) fair(step direction, states kernel.Ref, conditions []kernel.Ref) kernel.Ref {
	mark := r.Mark()
	for before := kernel.False; states != before; r.Release(mark, states, before) {
		before = states
		for _, condition := range conditions {
			states = r.closure(step, r.And(states, step(states, condition)), kernel.True, states)
		}
		states = r.lasting(step, states, kernel.True)
	}
	return states
}
