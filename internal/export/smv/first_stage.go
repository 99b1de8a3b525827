package smv

import (
	"maps"
	"slices"

	"sbtbmc/smt"
)

// merge is a plan to keep stage 1 as state in place of stage 0 and the choices between the two.
// States that differ only in those have the same future, so no verdict changes, not even of CTL.
type merge struct {
	stage   *label
	formula *smt.Term   // of stage 1
	term    *smt.Term   // the new state variable
	private []*smt.Term // stage 0 and the choices: nothing but stage 1 may read them
	others  []*smt.Term // the other state variables that stage 1 reads
}

// removeFirstStages drops each stage 0 that only stage 1 reads, or that nothing does.
func (d *draft) removeFirstStages() {
	merges := d.possibleMerges()
	for settled := false; !settled; {
		read, size := d.variablesRead(d.merging(merges).Apply, merges), len(merges)
		maps.DeleteFunc(merges, func(_ *state, m *merge) bool {
			return slices.ContainsFunc(m.private, func(t *smt.Term) bool { return read[t] })
		})
		settled = len(merges) == size
	}
	d.rewrite(d.merging(merges).Apply)
	d.retime(merges)

	read := d.variablesRead(func(t *smt.Term) *smt.Term { return t }, nil)
	d.states = slices.DeleteFunc(d.states, func(v *state) bool {
		return !read[v.term] && v.next != v.term && !slices.ContainsFunc(v.stages, func(s *label) bool { return s.declared })
	})
}

func (d *draft) possibleMerges() map[*state]*merge {
	const largestStage = 1000 // keeps the search linear
	isChoice := map[*smt.Term]bool{}
	for _, c := range d.choices {
		isChoice[c] = true
	}
	merges, claimed := map[*state]*merge{}, map[*smt.Term]bool{}
	for _, v := range d.states {
		if len(v.stages) == 0 {
			continue
		}
		m := &merge{stage: v.stages[0], formula: v.stages[0].term, private: []*smt.Term{v.term}}
		small := visitUpTo(m.formula, largestStage, func(t *smt.Term) {
			if isChoice[t] {
				m.private = append(m.private, t)
			} else if t.Op == smt.OpVar && t != v.term {
				m.others = append(m.others, t)
			}
		})
		if small && len(m.private) > 1 && !slices.ContainsFunc(m.private, func(t *smt.Term) bool { return claimed[t] }) {
			for _, t := range m.private {
				claimed[t] = true
			}
			m.term = d.b.Var(m.stage.name, m.formula.Sort, m.formula.Range)
			merges[v] = m
		}
	}
	return merges
}

// visitUpTo walks a term without the table that smt.Walk needs, and gives up after limit parts.
func visitUpTo(root *smt.Term, limit int, visit func(*smt.Term)) bool {
	seen, pending := map[*smt.Term]bool{root: true}, []*smt.Term{root}
	for ; len(pending) > 0; pending = pending[1:] {
		visit(pending[0])
		for _, arg := range pending[0].Args {
			if !seen[arg] {
				seen[arg], pending = true, append(pending, arg)
			}
			if len(seen) > limit {
				return false
			}
		}
	}
	return true
}

func (d *draft) merging(merges map[*state]*merge) *smt.Substitution {
	s := d.b.Substitution(func(variable *smt.Term) *smt.Term { return variable })
	for _, m := range merges {
		s.Fix(m.formula, m.term)
	}
	return s
}

// variablesRead lists what the model would read after a rewrite.
func (d *draft) variablesRead(rewrite func(*smt.Term) *smt.Term, merges map[*state]*merge) map[*smt.Term]bool {
	roots := d.observed()
	for _, v := range d.states {
		if roots = append(roots, v.next); merges[v] != nil {
			roots = append(roots, merges[v].others...)
		}
	}
	for i, root := range roots {
		roots[i] = rewrite(root)
	}
	read := map[*smt.Term]bool{}
	for _, t := range smt.Variables(roots...) {
		read[t] = true
	}
	return read
}

func (d *draft) rewrite(apply func(*smt.Term) *smt.Term) {
	d.fault = apply(d.fault)
	for _, v := range d.states {
		v.next = apply(v.next)
	}
	for _, l := range slices.Concat(d.labels, slices.Collect(maps.Values(d.atoms))) {
		l.term = apply(l.term)
	}
	for _, spec := range d.specs {
		spec.undefined.term = apply(spec.undefined.term)
	}
}

// retime computes each merged stage 1 as the state is entered, from fresh choices.
func (d *draft) retime(merges map[*state]*merge) {
	before := map[*smt.Term]state{}
	for _, v := range d.states {
		before[v.term] = *v
	}
	d.early = map[*smt.Term]bool{}
	entering := func(value func(state) *smt.Term, choices *[]*smt.Term) *smt.Substitution {
		return d.b.Substitution(func(t *smt.Term) *smt.Term {
			if v, isState := before[t]; isState {
				return value(v)
			}
			fresh := d.b.Var(t.Name, t.Sort, t.Range)
			*choices, d.early[fresh] = append(*choices, fresh), true
			return fresh
		})
	}
	first := entering(func(v state) *smt.Term { return v.init }, &d.initChoices)
	later := entering(func(v state) *smt.Term { return v.next }, &d.choices)
	merged := map[*label]bool{}
	for _, v := range d.states {
		if m := merges[v]; m != nil {
			*v = state{name: m.stage.name, term: m.term, init: first.Apply(m.formula), next: later.Apply(m.formula), enum: v.enum, stages: v.stages[1:]}
			merged[m.stage] = true
		}
	}
	d.labels = slices.DeleteFunc(d.labels, func(l *label) bool { return merged[l] })
	d.stages = slices.DeleteFunc(d.stages, func(l *label) bool { return merged[l] })
}
