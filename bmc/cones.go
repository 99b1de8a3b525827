package bmc

import (
	"context"
	"fmt"
	"slices"
	"time"

	"sbtbmc/bmc/internal/engine/bdd"
	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// byCone groups goals by the unbounded variables that they depend on, so that a search for one is
// not made endless by a counter that only another needs. The finite goals come first.
func (w crew) byCone(goals []*task.Goal) [][]*task.Goal {
	const maxGroups = 5
	groups, index := [][]*task.Goal{nil}, map[string]int{"": 0}
	if w.system.Finite() {
		return [][]*task.Goal{goals}
	}
	for _, g := range goals {
		key := unboundedIn(w.system, g)
		if _, known := index[key]; !known {
			if len(groups) < maxGroups {
				groups = append(groups, nil)
			}
			index[key] = len(groups) - 1
		}
		groups[index[key]] = append(groups[index[key]], g)
	}
	return groups
}

func unboundedIn(s *smt.System, g *task.Goal) (key string) {
	cone := s.Cone(task.Roots(g)...)
	variables := slices.Concat(cone.InitInputs, cone.Inputs)
	for _, state := range cone.States {
		variables = append(variables, state.Var)
	}
	for _, v := range variables {
		if !v.Range.Finite() {
			key += fmt.Sprint(v.ID, " ")
		}
	}
	return key
}

// relaxed searches again without the faults, once there are proved to be none, for the goals that
// only the faults made depend on an unbounded variable.
func (w crew) relaxed() {
	if w.system.Finite() || w.board.Status(w.safety).Outcome != task.Impossible {
		return
	}
	strict, loose := w.system, *w.system
	loose.InitBlocked, loose.Blocked, w.system = smt.False, smt.False, &loose
	goals := slices.DeleteFunc(slices.Clone(w.goals), func(g *task.Goal) bool {
		return !g.Open() || unboundedIn(&loose, g) == unboundedIn(strict, g)
	})
	searchers := slices.DeleteFunc(slices.Clone(roster), func(m member) bool { return !m.searches })
	<-w.start(searchers, goals, w.byCone(goals))
}

// narrowed runs the bdd engine on variables that are declared unbounded but proved not to be.
func narrowed(ctx context.Context, problem *task.Problem) {
	problem.Goals = slices.DeleteFunc(problem.OpenGoals(), func(g *task.Goal) bool {
		cone := problem.System.Cone(task.Roots(g)...)
		return !(&smt.System{Inputs: cone.Inputs, InitInputs: cone.InitInputs}).Finite()
	})
	if len(problem.Goals) == 0 {
		return
	}
	solver, err := problem.Solver.Start(ctx)
	if err != nil {
		return
	}
	solver.Limit = time.Second
	bounds := invariant.Bounds(ctx, problem.Builder.Fork(), solver, problem.System.Cone(task.Roots(problem.Goals...)...))
	if solver.Close(); bounds != nil {
		bdd.RunWithin(ctx, problem, bounds)
	}
}
