package invariant

import (
	"context"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// Bounds proves a finite range for each unbounded state variable of a system, or returns nil.
func Bounds(ctx context.Context, b *smt.Builder, solver *smt.Solver, s *smt.System) map[*smt.Term]smt.Interval {
	facts, _ := Discover(ctx, b, solver, &task.Product{Whole: s, Cone: s, Bad: smt.False}, nil, Global)
	bounds := map[*smt.Term]smt.Interval{}
	for _, state := range s.States {
		within := state.Var.Range
		for _, fact := range facts {
			if fact.Op == smt.OpIn && fact.Args[0] == state.Var {
				within = within.Meet(fact.Set.Hull())
			}
		}
		if !within.Finite() {
			return nil
		} else if !state.Var.Range.Finite() {
			bounds[state.Var] = within
		}
	}
	return bounds
}
