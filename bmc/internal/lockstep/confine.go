package lockstep

import (
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Joined is a product, or a variant of it with the same inputs.
type Joined struct {
	*smt.System
	// Waits is true where one tree has got to its next call and the other has not.
	Waits *smt.Term
	// Apart is true where the trees no longer share their choices, and Disagrees where a leaf that both
	// ask gives them different answers.
	Apart, Disagrees *smt.Term

	idle *smt.Term // the steps that this variant makes nothing of
}

// Meets reports whether a term is true in some step of a run, and how many ticks end before its last.
func (j Joined) Meets(term *smt.Term, initial smt.Valuation, steps []smt.Valuation) (met bool, ticks int) {
	var eval smt.Evaluator
	j.Start(&eval, initial)
	for i, inputs := range steps {
		if eval.Give(inputs); i < len(steps)-1 && (j.TickEnds == nil || eval.Holds(j.TickEnds)) {
			ticks++
		}
		met = met || eval.Holds(term)
		j.Step(&eval, inputs)
	}
	return met, ticks
}

// Agreeing keeps the runs in which the leaves give both trees the same answers.
func (j Joined) Agreeing(b *smt.Builder) Joined {
	return j.while(b, b.Not(b.Or(j.Apart, j.Disagrees)))
}

// Within keeps the first so many ticks of each run.
func (j Joined) Within(b *smt.Builder, ticks int) Joined {
	count, limit := b.Var("both#ticks", smt.Int, smt.Interval{Hi: int64(ticks)}), b.Int(int64(ticks))
	j = j.while(b, b.Lt(count, limit))
	j.States = append(j.States, smt.State{Var: count, Init: b.Int(0), Next: b.Ite(j.TickEnds, b.Min(b.Add(count, b.Int(1)), limit), count), Domain: smt.True})
	return j
}

// while makes nothing of the steps in which a condition is false. The rest are a run of j.
func (j Joined) while(b *smt.Builder, condition *smt.Term) Joined {
	system := *j.System
	system.States, system.Blocked, system.TickEnds = slices.Clone(j.States), b.And(condition, j.Blocked), b.And(condition, j.TickEnds)
	for i, state := range system.States {
		system.States[i].Next = b.Ite(condition, state.Next, state.Var)
	}
	j.System, j.idle = &system, b.Or(j.idle, b.Not(condition))
	return j
}

// Taken drops from a run the steps that Agreeing or Within made nothing of.
func (j Joined) Taken(initial smt.Valuation, steps []smt.Valuation) (taken []smt.Valuation) {
	var eval smt.Evaluator
	j.Start(&eval, initial)
	for _, inputs := range steps {
		if eval.Give(inputs); !eval.Holds(j.idle) {
			taken = append(taken, inputs)
		}
		j.Step(&eval, inputs)
	}
	return taken
}

// disagreement is true where both XML trees get answers from a kind of leaf in one step, and none in
// common. It only steers which run is shown, so it need not catch every case.
func (p *Product) disagreement() *smt.Term {
	b, answers := p.Builder, map[int]*[2][3]*smt.Term{}
	var kinds []int
	for tree, s := range p.sides {
		for i, n := range s.model.Nodes {
			kind := p.kinds[tree][i]
			if !isLeaf(n) || !paired(kind) || isBookkeeping(n) {
				continue
			} else if answers[kind] == nil {
				none := [3]*smt.Term{smt.False, smt.False, smt.False}
				answers[kind], kinds = &[2][3]*smt.Term{none, none}, append(kinds, kind)
			}
			for status, earlier := range answers[kind][tree] {
				answers[kind][tree][status] = b.Or(earlier, b.And(s.moves, s.Apply(s.encoding.InStep(n, sbt.OpSuccess+sbt.Op(status)))))
			}
		}
	}
	var cases []*smt.Term
	for _, kind := range kinds {
		old, other := answers[kind][Old], answers[kind][New]
		common := b.Or(b.And(old[0], other[0]), b.And(old[1], other[1]), b.And(old[2], other[2]))
		cases = append(cases, b.And(b.Or(old[:]...), b.Or(other[:]...), b.Not(common)))
	}
	return b.Or(cases...)
}
