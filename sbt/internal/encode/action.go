package encode

import (
	"slices"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// statusSet has a bit for each status.
type statusSet uint8

func (s statusSet) has(status model.Status) bool { return s&(1<<status) != 0 }

// write is what a node does to a slot.
type write struct {
	slot          *slot
	before, after *smt.Term // after is the value given that the node was ticked
	// untouched has the statuses with which the node is known to leave the slot as it was. It lets
	// the next child of a selector ignore the actions of the earlier ones, which failed before acting.
	untouched statusSet
	layers    int // how many composites have wrapped this value on its own
}

// execute encodes a statement that runs when condition holds, given that control is under g.
// It calls changing before it changes a slot.
func (r *encoder) execute(a *model.Assignment, g *guard, condition *smt.Term, changing func(*slot)) {
	g = g.when(condition)
	indexes, values := make([]*smt.Term, len(a.Entries)), make([]*smt.Term, len(a.Entries))
	for i, entry := range a.Entries {
		indexes[i] = r.cellIndex(a.Variable, entry.Index, g)
		values[i] = r.assign(a.Variable, entry.Value, g)
	}
	r.store(a.Variable, indexes, values, g, condition, changing)
}

func (r *encoder) cellIndex(v *model.Variable, index *model.Expr, g *guard) *smt.Term {
	if index == nil {
		return r.b.Int(0)
	}
	return r.subscript(index, len(v.Cells), g)
}

// store adds a stage to a variable. The guard already includes the condition.
func (r *encoder) store(v *model.Variable, indexes, values []*smt.Term, g *guard, condition *smt.Term, changing func(*slot)) {
	r.counts[v.Index]++
	slots := r.slots[v.Index]
	var cells []int64
	updated := map[int64]*smt.Term{}
	for i, index := range slices.Backward(indexes) {
		for cell := max(index.Range.Lo, 0); cell <= min(index.Range.Hi, int64(len(slots)-1)); cell++ {
			if updated[cell] == nil {
				cells, updated[cell] = append(cells, cell), slots[cell].current()
			}
			updated[cell] = r.b.Ite(r.b.Eq(index, r.b.Int(cell)), values[i], updated[cell])
		}
	}
	for _, cell := range cells {
		s := &slots[cell]
		if changing != nil {
			changing(s)
		}
		r.setView(s, r.b.Ite(condition, updated[cell], s.current()))
		s.stages = append(s.stages, stageTerm{r.counts[v.Index], r.clock, r.b.Ite(g.build(r.b), updated[cell], s.at(model.EndOfTick))})
	}
}

func (r *encoder) action(n *model.Node, g *guard) (writes []write) {
	r.choosing = n
	terms, changed := &r.nodes[n.Index], map[*slot]bool{}
	changing := func(s *slot) {
		if !changed[s] {
			changed[s], writes = true, append(writes, write{slot: s, before: s.view})
		}
	}
	for _, step := range n.Steps {
		held := smt.True
		switch step.Kind {
		case model.Return:
			terms.returns = r.outcomes(step.Outcomes, g)
		case model.ReadEnvironment:
			held = r.sense(step, g, changing)
		}
		for _, a := range step.Assignments {
			if step.Kind == model.WriteEnvironment && !a.Instant {
				r.afterTree = append(r.afterTree, func() {
					r.choosing = n
					r.execute(a, always, g.build(r.b), nil)
				})
			} else {
				r.execute(a, g, held, changing)
			}
		}
	}
	for i := range writes {
		w := &writes[i]
		w.after, w.untouched = w.slot.view, terms.impossible()
		r.setView(w.slot, w.before)
	}
	return writes
}

func (r *encoder) sense(step *model.Step, g *guard, changing func(*slot)) *smt.Term {
	held := r.expr(step.Condition, g)
	if r.target = nil; step.MayFail {
		held = r.b.And(held, r.noteChoice(g.when(held), r.input(step.Name, smt.Bool, smt.Interval{}), model.Bool))
	}
	if step.Flag != nil {
		r.store(step.Flag, []*smt.Term{r.cellIndex(step.Flag, step.FlagIndex, g)}, []*smt.Term{held}, g, smt.True, changing)
	}
	return held
}

func (r *encoder) outcomes(outcomes []model.Outcome, g *guard) (returns statusTerms) {
	conditions := make([]*smt.Term, len(outcomes))
	for i, outcome := range outcomes {
		if conditions[i] = smt.True; outcome.When != nil {
			conditions[i] = r.expr(outcome.When, g)
		}
		g = g.unless(conditions[i])
	}
	for status := model.Success; status <= model.Failure; status++ {
		returns[status] = smt.False
		for i, outcome := range slices.Backward(outcomes) {
			returns[status] = r.b.Ite(conditions[i], smt.Truth(outcome.Status == status), returns[status])
		}
	}
	return returns
}
