package bmc

import (
	"context"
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
	groups, index := [][]*task.Goal{nil}, map[uint64]int{0: 0}
	if w.system.Finite() {
		return [][]*task.Goal{goals}
	}
	tainted := taintOf(w.system, goals...)
	for _, g := range goals {
		key := tainted.of(w.system, g)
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

// taint has, for each term, a bit for each unbounded variable that it depends on, now or through
// earlier steps. Variables share bits if there are many.
type taint map[*smt.Term]uint64

func taintOf(s *smt.System, goals ...*task.Goal) taint {
	roots := append(task.Roots(goals...), s.Blocked, s.InitBlocked)
	for _, state := range s.States {
		roots = append(roots, state.Var, state.Init, state.Next)
	}
	tainted, users, count := taint{}, map[*smt.Term][]*smt.Term{}, 0
	var pending []*smt.Term
	smt.Walk(func(t *smt.Term) {
		for _, arg := range t.Args {
			users[arg] = append(users[arg], t)
		}
		if t.Op == smt.OpVar && !t.Range.Finite() {
			tainted[t], pending, count = 1<<(count%64), append(pending, t), count+1
		}
	}, roots...)
	for _, state := range s.States {
		users[state.Init] = append(users[state.Init], state.Var)
		users[state.Next] = append(users[state.Next], state.Var)
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for _, user := range users[pending[0]] {
			if more := tainted[user] | tainted[pending[0]]; more != tainted[user] {
				tainted[user], pending = more, append(pending, user)
			}
		}
	}
	return tainted
}

// of returns the unbounded variables in a goal's cone.
func (t taint) of(s *smt.System, g *task.Goal) uint64 {
	variables := t[s.Blocked] | t[s.InitBlocked]
	for _, root := range task.Roots(g) {
		variables |= t[root]
	}
	return variables
}

func faultless(s *smt.System) *smt.System {
	loose := *s
	loose.InitBlocked, loose.Blocked = smt.False, smt.False
	return &loose
}

// relaxed searches again without the faults, once there are proved to be none, for the goals that
// only the faults made depend on an unbounded variable.
func (w crew) relaxed() {
	if w.system.Finite() || w.board.Status(w.safety).Outcome != task.Impossible {
		return
	}
	strict := w.system
	w.system = faultless(strict)
	tainted := taintOf(strict, w.goals...)
	goals := slices.DeleteFunc(slices.Clone(w.goals), func(g *task.Goal) bool {
		return !g.Open() || tainted.of(w.system, g) == tainted.of(strict, g)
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
