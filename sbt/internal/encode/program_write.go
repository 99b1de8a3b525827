package encode

import (
	"cmp"
	"slices"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

func (f *frame) declare(v *model.Variable, value *smt.Term) {
	f.temporaries[v], f.scope = value, append(f.scope, declared{v, f.here})
}

func (f *frame) reassign(v *model.Variable, value *smt.Term) {
	if !slices.Contains(f.scope, declared{v, f.here}) {
		value = f.b.Ite(f.here, value, f.temporaries[v])
	}
	f.temporaries[v] = value
}

func (f *frame) temporaryValue(s *model.Stmt) *smt.Term {
	v := s.Variable
	value := f.assign(v, s.Value, f.guard())
	switch {
	case v.Domain.Unbounded() || v.Confined:
	case v.Type == model.Int && isSmall(value):
		for k := value.Range.Lo; k <= value.Range.Hi; k++ {
			if !v.Domain.Contains(model.IntValue(k)) {
				f.fault(f.guard(), f.is(value, k))
			}
		}
	default:
		f.fault(f.guard(), f.domainOf(v).leftBy(nil, value))
	}
	return value
}

// assignAll evaluates the entries of an assignment, and then stores them; the first to hit a cell wins.
func (f *frame) assignAll(v *model.Variable, entries []model.Entry) {
	indexes, values := make([]*smt.Term, len(entries)), make([]*smt.Term, len(entries))
	for i, entry := range entries {
		indexes[i] = f.cellIndex(v, entry.Index, f.guard())
		values[i] = f.assign(v, entry.Value, f.guard())
	}
	slots := f.slots[v.Index]
	for i, index := range slices.Backward(indexes) {
		for cell := max(index.Range.Lo, 0); cell <= min(index.Range.Hi, int64(len(slots)-1)); cell++ {
			f.write(&slots[cell], &f.survey.variables[v.Index], f.b.Eq(index, f.b.Int(cell)), values[i])
		}
	}
}

// write changes a slot where control is here and a condition holds. varies is the survey's record of it.
func (f *frame) write(s *slot, varies *bool, condition, value *smt.Term) {
	if condition = f.b.And(f.here, condition); condition == smt.False {
		return
	}
	if value != s.start {
		f.survey.mark(varies)
	}
	f.setView(s, f.b.Ite(condition, value, s.view))
	everywhere := f.b.Ite(f.b.And(f.entered.build(f.b), condition), value, s.at(model.EndOfTick))
	s.stages, f.written = append(s.stages, stageTerm{number: 1, clock: f.clock, value: everywhere}), append(f.written, s)
}

// leave drops the views that hold only within the frame.
func (f *frame) leave() {
	for _, s := range f.written {
		f.setView(s, s.at(model.EndOfTick))
	}
}

// finishStep gives each variable and stored status its next value.
func (r *encoder) finishStep() {
	r.surveyUnticked()
	r.eachSlot(func(v *model.Variable, s *slot) {
		if end := s.at(model.EndOfTick); end != s.start {
			r.System.States[s.state].Next = end
			r.fault(always, r.domainOf(v).leftBy(s.start, end))
		}
	})
	for i := range r.stored {
		for bit := range r.stored[i] {
			if s := &r.stored[i][bit]; !s.start.IsConst() {
				r.System.States[s.state].Next = s.at(model.EndOfTick)
			}
		}
	}
	r.System.Blocked = r.b.Or(r.faults...)
	if !r.survey.grew {
		r.dropUnread()
		r.sortStates()
	}
}

// sortStates puts what belongs to one node together, in the order of the tree, for the engines.
func (r *encoder) sortStates() {
	place := func(state smt.State) int {
		origin := r.origins[state.Var]
		if origin.Variable != nil {
			origin.Node = origin.Variable.Owner
		}
		if origin.Node == nil {
			return -1
		}
		return origin.Node.Index
	}
	slices.SortStableFunc(r.System.States, func(a, b smt.State) int { return cmp.Compare(place(a), place(b)) })
	for i, state := range r.System.States {
		if origin := r.origins[state.Var]; origin.Variable != nil {
			r.slots[origin.Variable.Index][origin.Cell].state = i
		}
	}
}
