package lockstep

import (
	"context"

	"sbtbmc/smt"
)

// mergeEffort bounds the terms that Reduced may go through.
const mergeEffort = 20_000_000

// Reduced returns the product with one variable for each set that is always equal.
//
// It takes all that start alike to be equal, and splits them until their next values are the same
// term, which is a proof by induction. That settles at once the parts that the trees have in common,
// even where their states are too many to search.
func (p *Product) Reduced(ctx context.Context) Joined {
	type likeness struct {
		now, next *smt.Term
		within    smt.Interval
	}
	states, standIns := p.States, map[*smt.Term]*smt.Term{}
	standIn := func(v *smt.Term) *smt.Term {
		if t := standIns[v]; t != nil {
			return t
		}
		return v
	}
	regroup := func(next func(smt.State) *smt.Term) (changed bool) {
		firsts, after := map[likeness]*smt.Term{}, map[*smt.Term]*smt.Term{}
		for _, state := range states {
			key := likeness{standIns[state.Var], next(state), state.Var.Range}
			if key.next.IsConst() && (key.now == nil || key.now == key.next) {
				firsts[key] = key.next
			} else if firsts[key] == nil {
				firsts[key] = state.Var
			}
			after[state.Var], changed = firsts[key], changed || firsts[key] != key.now
		}
		standIns = after
		return changed
	}
	regroup(func(state smt.State) *smt.Term { return state.Init })
	size := 1
	for _, state := range states {
		size = max(size, int(state.Next.ID))
	}
	for effort, changed := 0, true; changed; effort += size {
		if effort > mergeEffort || ctx.Err() != nil {
			return p.Joined
		}
		s := p.Builder.Fork().Substitution(standIn)
		changed = regroup(func(state smt.State) *smt.Term { return s.Apply(state.Next) })
	}
	s, reduced := p.Builder.Substitution(standIn), *p.System
	reduced.States, reduced.Blocked = nil, s.Apply(reduced.Blocked)
	for _, state := range states {
		if standIns[state.Var] == state.Var {
			state.Next = s.Apply(state.Next)
			reduced.States = append(reduced.States, state)
		}
	}
	if reduced.TickEnds != nil {
		reduced.TickEnds = s.Apply(reduced.TickEnds)
	}
	return Joined{&reduced, s.Apply(p.Waits), s.Apply(p.Apart), s.Apply(p.Disagrees), p.idle}
}
