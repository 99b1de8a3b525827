package ranking

import (
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const maxFeatures = 160

// modeTests lists "this mode has that value", the monitor's first.
func modeTests(b *smt.Builder, hints *invariant.Hints) (tests []*smt.Term) {
	for _, mode := range hints.Modes {
		for _, value := range mode.Values {
			tests = append(tests, b.Eq(mode.Var, value))
		}
	}
	return tests[:min(len(tests), maxFeatures/3)]
}

// features lists terms that are never negative, plainest first: for each linear form that the
// system or its invariant compares with something, the distance from that boundary, on both sides
// and on either; and whether each mode has each value.
func features(b *smt.Builder, p *task.Product, hints *invariant.Hints, known []*smt.Term) (all []*smt.Term) {
	add := func(t *smt.Term) {
		if !t.IsConst() && len(all) < maxFeatures && !slices.Contains(all, t) {
			all = append(all, t)
		}
	}
	isMode := func(form *smt.Term) bool {
		variables := smt.Variables(form)
		return len(variables) == 1 && hints.IsMode(variables[0])
	}
	zero, one := b.Int(0), b.Int(1)
	forms := slices.DeleteFunc(slices.Concat(hints.Numbers, hints.Forms), isMode)
	for _, v := range hints.Numbers {
		if v.Range.Finite() {
			add(b.Sub(v, b.Int(v.Range.Lo)))
			add(b.Sub(b.Int(v.Range.Hi), v))
		}
	}
	for _, form := range forms {
		add(b.Abs(form))
	}
	for _, test := range modeTests(b, hints) {
		add(b.Ite(test, one, zero))
	}
	for _, form := range forms {
		add(b.Max(zero, b.Add(form, one)))
		add(b.Max(zero, b.Sub(one, form)))
	}
	for _, form := range invariant.Gather(b, &smt.System{States: frozen(p.Cone.States), Blocked: smt.False}, known...).Forms {
		if !isMode(form) {
			add(b.Abs(form))
		}
	}
	return all
}

// frozen keeps the variables and drops their updates, so that only other terms give hints.
func frozen(states []smt.State) (still []smt.State) {
	for _, state := range states {
		still = append(still, smt.State{Var: state.Var, Init: state.Var, Next: state.Var})
	}
	return still
}
