package invariant

import (
	"slices"

	"sbtbmc/smt"
)

const (
	maxModeValues = 8
	maxConditions = 48
	maxBranches   = 8
)

// Hints is what a system's own text suggests for invariants and ranking functions.
type Hints struct {
	Numbers []*smt.Term // the numeric state variables
	Modes   []Mode
	// Conditions are the comparisons that read only the state.
	Conditions []*smt.Term
	// Forms are linear terms over the state whose sign some comparison turns on.
	Forms     []*smt.Term
	Constants []smt.Number

	b       *smt.Builder
	isState map[*smt.Term]bool
	seen    map[*smt.Term]bool
}

// Mode is a variable with few values.
type Mode struct {
	Var    *smt.Term
	Values []*smt.Term
}

// Gather reads the hints off a system and some further terms.
func Gather(b *smt.Builder, s *smt.System, roots ...*smt.Term) *Hints {
	h := &Hints{b: b, isState: map[*smt.Term]bool{}, seen: map[*smt.Term]bool{}}
	roots = append(slices.Clone(roots), s.Blocked)
	for _, state := range s.States {
		h.isState[state.Var], roots = true, append(roots, state.Next, state.Init)
		if state.Var.Sort != smt.Bool {
			h.Numbers = append(h.Numbers, state.Var)
		}
		if values := h.fewValues(state); len(values) > 1 && !isDrawn(state, s.Inputs) {
			h.Modes = append(h.Modes, Mode{state.Var, values})
		}
	}
	readsInput := map[*smt.Term]bool{}
	smt.Walk(func(t *smt.Term) {
		if t.Op == smt.OpVar && !h.isState[t] || slices.ContainsFunc(t.Args, func(arg *smt.Term) bool { return readsInput[arg] }) {
			readsInput[t] = true
		}
		switch {
		case t.IsConst() && t.Sort != smt.Bool:
			h.Constants = append(h.Constants, t.Value)
		case t.Op == smt.OpVar && t.Range.Finite():
			h.Constants = append(h.Constants, smt.N(t.Range.Lo), smt.N(t.Range.Hi))
		case t.Op == smt.OpIn || (t.Op == smt.OpLe || t.Op == smt.OpEq) && t.Args[0].Sort != smt.Bool:
			if h.comparison(t); !readsInput[t] && len(h.Conditions) < maxConditions && !h.crowdsOut(t) {
				h.Conditions = append(h.Conditions, t)
			}
		case t.Op == smt.OpMin || t.Op == smt.OpMax:
			h.addForms(b.Sub(t.Args[0], t.Args[1]))
		case t.Op == smt.OpAbs:
			h.addForms(t.Args[0])
		}
	}, roots...)
	slices.SortFunc(h.Constants, smt.Number.Cmp)
	h.Constants = slices.CompactFunc(h.Constants, func(x, y smt.Number) bool { return x.Cmp(y) == 0 })
	return h
}

// IsMode reports whether a variable is one of the modes.
func (h *Hints) IsMode(v *smt.Term) bool {
	return slices.ContainsFunc(h.Modes, func(m Mode) bool { return m.Var == v })
}

// Crowded reports whether the modes are too many to take one by one, as where every node of a tree
// has a few. Their combinations are then mostly few, since control is in one place at a time.
func (h *Hints) Crowded() bool { return len(h.Modes) > maxPartitions }

// crowdsOut reports whether a term is one of the many about modes alone, which would leave no room for the rest.
func (h *Hints) crowdsOut(t *smt.Term) bool {
	return h.Crowded() && !slices.ContainsFunc(smt.Variables(t), func(v *smt.Term) bool { return !h.IsMode(v) })
}

// isDrawn reports whether a variable is chosen afresh in each step, and so says nothing of the others.
func isDrawn(state smt.State, inputs []*smt.Term) bool {
	next := state.Next
	for len(next.Args) > 0 && !slices.ContainsFunc(next.Args[1:], func(arg *smt.Term) bool { return !arg.IsConst() }) {
		next = next.Args[0]
	}
	return slices.Contains(inputs, next)
}

// fewValues lists the values of a variable that has a small range or is only ever given constants.
func (h *Hints) fewValues(state smt.State) (values []*smt.Term) {
	if r := state.Var.Range; r.Hi-r.Lo < maxModeValues {
		for n := r.Lo; n <= r.Hi; n++ {
			values = append(values, h.b.Const(state.Var.Sort, smt.N(n)))
		}
		return values
	}
	seen := map[*smt.Term]bool{state.Var: true}
	for pending := []*smt.Term{state.Init, state.Next}; len(pending) > 0; pending = pending[1:] {
		switch t := pending[0]; {
		case seen[t]:
		case t.Op == smt.OpIte || t.Op == smt.OpSelect:
			pending = append(pending, t.Args[1:]...)
		case t.IsConst() && len(values) < 2*maxModeValues:
			values = append(values, t)
		default:
			return nil
		}
		seen[pending[0]] = true
	}
	return values
}

func (h *Hints) comparison(t *smt.Term) {
	if t.Op != smt.OpIn {
		h.addForms(h.b.Sub(t.Args[0], t.Args[1]))
		return
	}
	subject := t.Args[0]
	for _, i := range t.Set[:min(len(t.Set), 2)] {
		for _, end := range []int64{i.Lo, i.Hi} {
			if end != subject.Range.Lo && end != subject.Range.Hi {
				h.Constants = append(h.Constants, smt.N(end))
				h.addForms(h.b.Sub(subject, h.b.Int(end)))
			}
		}
	}
}

func (h *Hints) addForms(t *smt.Term) {
	if len(h.Forms) >= maxConditions {
		return
	}
	budget := 8 * maxBranches
	for _, form := range h.branches(t, &budget) {
		if !form.IsConst() && !h.seen[form] && !h.crowdsOut(form) {
			h.seen[form], h.Forms = true, append(h.Forms, form)
		}
	}
}

// branches returns some of the linear terms over the state that t can be equal to.
func (h *Hints) branches(t *smt.Term, budget *int) (forms []*smt.Term) {
	if *budget--; *budget < 0 {
		return nil
	}
	switch t.Op {
	case smt.OpConst:
		return []*smt.Term{t}
	case smt.OpVar:
		if h.isState[t] {
			return []*smt.Term{t}
		}
	case smt.OpIte, smt.OpMin, smt.OpMax:
		forms = append(h.branches(t.Args[len(t.Args)-1], budget), h.branches(t.Args[len(t.Args)-2], budget)...)
	case smt.OpToReal:
		forms = h.branches(t.Args[0], budget)
	case smt.OpAbs:
		for _, form := range h.branches(t.Args[0], budget) {
			forms = append(forms, form, h.b.Neg(form))
		}
	case smt.OpAdd, smt.OpMul:
		if t.Op == smt.OpMul && !t.Args[0].IsConst() {
			return nil
		}
		forms = h.branches(t.Args[0], budget)
		for _, arg := range t.Args[1:] {
			var combined []*smt.Term
			for _, other := range h.branches(arg, budget) {
				for _, form := range forms {
					if t.Op == smt.OpMul {
						combined = append(combined, h.b.Mul(form, other))
					} else {
						combined = append(combined, h.b.Add(form, other))
					}
				}
			}
			forms = combined[:min(len(combined), maxBranches)]
		}
	}
	return forms[:min(len(forms), maxBranches)]
}
