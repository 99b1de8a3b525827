package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/internal/circuit"
	"sbtbmc/smt"
)

// Many goals are impossible for reasons that need no search to the system's whole depth. They are
// tried on sets that have more than the reachable states.

const fromAnywhere = "symbolic search of one tick from any state"

// ruleOutSigns proves the temporal goals that ask for a tick that cannot be, from any state.
func (e *engine) ruleOutSigns(goals []*task.Goal) {
	q := &quarry{}
	for _, g := range goals {
		if e.signs[g] != nil {
			q.add(g, e.signs[g])
		}
	}
	if len(q.goals) > 0 {
		q.scan = e.encoding.scanner(q.targets, false)
		e.ruleOut([]*quarry{q}, e.anywhere, fromAnywhere)
	}
}

// ruleOut proves the goals that no step from a set of states meets.
func (e *engine) ruleOut(quarries []*quarry, states kernel.Ref, method string) {
	possible, proof := e.possible(quarries, states), &task.Proof{Method: method}
	for _, q := range quarries {
		for _, g := range q.goals {
			if !possible[g] {
				e.Prove(g, 1, proof)
			}
		}
	}
}

func (e *engine) possible(quarries []*quarry, states kernel.Ref) map[*task.Goal]bool {
	possible := map[*task.Goal]bool{}
	for _, q := range quarries {
		q.scan(states, func(i int) bool {
			possible[q.goals[i]] = true
			return false
		})
	}
	return possible
}

// searchLoosely forgets, after each step, the variables with many values that the required goals do
// not speak of. Those are what makes a search deep.
func (e *engine) searchLoosely(quarries []*quarry) {
	defer e.Release(e.Mark())
	var wanted []*task.Goal
	spoken := map[*smt.Term]bool{}
	for _, q := range quarries {
		for i, g := range q.goals {
			if g.Open() && !g.Optional {
				wanted = append(wanted, g)
				speaksOf(q.targets[i], spoken)
			}
		}
	}
	var levels []int
	for _, state := range e.cone.States {
		if hasManyValues(state) && !spoken[state.Var] {
			levels = append(levels, e.levels[state.Var]...)
		}
	}
	if slices.Sort(levels); len(levels) == 0 {
		return
	}
	forgotten, r, mark := e.Cube(levels, nil), e.plain(), e.Mark()
	for seen, ring := kernel.False, e.reachable.seen; ; e.Release(mark, seen, ring) {
		if ring = e.And(e.And(e.AndExists(ring, kernel.True, forgotten), e.anywhere), seen.Not()); ring == kernel.False {
			e.ruleOut(quarries, seen, "symbolic search in which the variables with many values that it does not name may have any")
			return
		}
		seen = e.Or(seen, ring)
		if possible := e.possible(quarries, seen); !slices.ContainsFunc(wanted, func(g *task.Goal) bool { return !possible[g] }) {
			return
		}
		ring = r.targets(ring)
	}
}

func hasManyValues(state smt.State) bool {
	const many = 16
	count := int64(0)
	for _, values := range circuit.Values(state) {
		count += values.Hi - values.Lo + 1
	}
	return count > many
}

// speaksOf marks the terms that a term is made from, other than through the conditions that choose a number.
func speaksOf(t *smt.Term, marked map[*smt.Term]bool) {
	if marked[t] {
		return
	}
	marked[t] = true
	for _, arg := range t.Args {
		if t.Sort == smt.Bool || arg.Sort != smt.Bool {
			speaksOf(arg, marked)
		}
	}
}
