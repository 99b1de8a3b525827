package ic3

import (
	"slices"

	"sbtbmc/smt"
)

// view is a finite system that stands for the real one.
type view struct {
	builder *smt.Builder
	system  *smt.System
	rewrite func(*smt.Term) *smt.Term
	// If it finds, each of its runs is one of the real system for as long as within is true. If it
	// proves, it has every run of the real system.
	finds, proves bool
	exact         bool // it is the real system
	within        *smt.Term
	// originals has the input that one of its own stands for, where that is another.
	originals map[*smt.Term]*smt.Term
	scale     smt.Number // a real is this many times smaller than the integer that stands for it
}

func exactView(b *smt.Builder, cone *smt.System) *view {
	return &view{builder: b, system: cone, rewrite: func(t *smt.Term) *smt.Term { return t }, finds: true, proves: true, exact: true, within: smt.True}
}

func (v *view) give(values smt.Valuation, input *smt.Term, value int64) {
	switch original := v.originals[input]; {
	case original == nil:
		values[input] = smt.N(value)
	case original.Sort == smt.Real:
		values[original] = smt.N(value).Over(v.scale)
	default:
		values[original] = smt.N(value)
	}
}

func termsOf(s *smt.System, roots []*smt.Term) []*smt.Term {
	terms := slices.Concat(roots, []*smt.Term{s.Blocked, s.InitBlocked})
	for _, state := range s.States {
		terms = append(terms, state.Var, state.Init, state.Next)
	}
	return terms
}

// freedView has a free input for everything finite that is computed from something unbounded.
func freedView(b *smt.Builder, cone *smt.System, roots []*smt.Term) *view {
	s := &smt.System{}
	free := func(inputs *[]*smt.Term, like *smt.Term) *smt.Term {
		*inputs = append(*inputs, b.Var("freed", like.Sort, like.Range))
		return (*inputs)[len(*inputs)-1]
	}
	unbounded := func(t *smt.Term) bool { return !t.Range.Finite() }
	// The start and the steps get inputs of their own.
	freeing := func(inputs *[]*smt.Term, terms ...*smt.Term) func(t, like *smt.Term) *smt.Term {
		sub := b.Substitution(func(v *smt.Term) *smt.Term { return v })
		smt.Walk(func(t *smt.Term) {
			if !unbounded(t) && slices.ContainsFunc(t.Args, unbounded) {
				sub.Fix(t, free(inputs, t))
			}
		}, terms...)
		return func(t, like *smt.Term) *smt.Term {
			if unbounded(t) {
				return free(inputs, like)
			}
			return sub.Apply(t)
		}
	}
	s.InitInputs, s.Inputs = slices.DeleteFunc(slices.Clone(cone.InitInputs), unbounded), slices.DeleteFunc(slices.Clone(cone.Inputs), unbounded)
	initial, later := freeing(&s.InitInputs, termsOf(cone, nil)...), freeing(&s.Inputs, termsOf(cone, roots)...)
	for _, state := range cone.States {
		if !unbounded(state.Var) {
			s.States = append(s.States, smt.State{Var: state.Var, Init: initial(state.Init, state.Var), Next: later(state.Next, state.Var)})
		}
	}
	s.InitBlocked, s.Blocked = initial(cone.InitBlocked, nil), later(cone.Blocked, nil)
	return &view{builder: b, system: s, rewrite: func(t *smt.Term) *smt.Term { return later(t, nil) }, proves: true, within: smt.True}
}

// narrowedView keeps unbounded variables near the system's constants, and reals on a grid. If
// nothing can leave those, it is exact. It is nil if reals are multiplied or divided.
func narrowedView(b *smt.Builder, cone *smt.System, roots []*smt.Term) *view {
	terms := termsOf(cone, roots)
	v := &view{builder: b, system: &smt.System{}, finds: true, proves: true, originals: map[*smt.Term]*smt.Term{}}
	reach, ok := v.measure(terms)
	if !ok {
		return nil
	}
	narrow := map[*smt.Term]*smt.Term{}
	sub := b.Substitution(func(variable *smt.Term) *smt.Term {
		if variable.Range.Finite() {
			return variable
		}
		limit := reach
		if variable.Sort == smt.Real {
			limit, _ = smt.N(reach).Mul(v.scale).Int64()
		}
		narrow[variable] = b.Var(variable.Name, smt.Int, variable.Range.Meet(smt.Interval{Lo: -limit, Hi: limit}))
		return narrow[variable]
	})
	v.rewrite = func(t *smt.Term) *smt.Term {
		if t.Sort == smt.Real && t.IsConst() {
			return b.Const(smt.Int, t.Value.Mul(v.scale))
		}
		return sub.Apply(t)
	}
	smt.Walk(func(t *smt.Term) {
		if t.Op == smt.OpToReal || slices.ContainsFunc(t.Args, func(arg *smt.Term) bool { return arg.Sort == smt.Real }) {
			sub.Fix(t, v.onGrid(t))
		}
	}, terms...)

	inputs := func(given []*smt.Term) (own []*smt.Term) {
		for _, input := range given {
			if own = append(own, v.rewrite(input)); narrow[input] != nil {
				v.originals[narrow[input]], v.proves = input, false
			}
		}
		return own
	}
	s := v.system
	s.InitInputs, s.Inputs, s.InitBlocked, s.Blocked = inputs(cone.InitInputs), inputs(cone.Inputs), v.rewrite(cone.InitBlocked), v.rewrite(cone.Blocked)
	startsInside, staysInside := smt.True, smt.True
	for _, state := range cone.States {
		own := smt.State{Var: v.rewrite(state.Var), Init: v.rewrite(state.Init), Next: v.rewrite(state.Next)}
		if s.States = append(s.States, own); own.Var != state.Var {
			startsInside, staysInside = b.And(startsInside, b.In(own.Init, smt.Set{own.Var.Range})), b.And(staysInside, b.In(own.Next, smt.Set{own.Var.Range}))
		}
	}
	if v.within = smt.True; b.And(startsInside, staysInside) != smt.True {
		v.within, v.proves = b.Flag("within"), false
		s.States = append(s.States, smt.State{Var: v.within, Init: startsInside, Next: b.And(v.within, staysInside)})
	}
	return v
}

// measure sets the scale, and returns a number well beyond the constants and the finite ends of ranges.
func (v *view) measure(terms []*smt.Term) (reach int64, ok bool) {
	const most, finest, between = 1 << 24, 1 << 30, 4
	v.scale, reach, ok = smt.N(1), 8, true
	note := func(ends ...int64) {
		for _, end := range ends {
			if size := max(end, -end); size < smt.Infinity {
				reach, ok = max(reach, 2*size), ok && size < most
			}
		}
	}
	smt.Walk(func(t *smt.Term) {
		switch {
		case t.IsConst():
			whole, fits := t.Value.Floor().Int64()
			denominator := t.Value.Denominator()
			v.scale, ok = v.scale.Mul(denominator).Over(v.scale.GCD(denominator)), ok && fits
			note(whole)
		case t.Op == smt.OpVar && !t.Range.Finite():
			note(t.Range.Lo, t.Range.Hi)
		case t.Op == smt.OpIn && !t.Args[0].Range.Finite():
			for _, i := range t.Set {
				note(i.Lo, i.Hi)
			}
		case t.Op == smt.OpRealDiv, t.Op == smt.OpFloor:
			ok = false
		case t.Op == smt.OpMul && t.Sort == smt.Real:
			_, whole := t.Args[0].Value.Int64()
			ok = ok && t.Args[0].IsConst() && whole
		}
	}, terms...)
	v.scale = v.scale.Mul(smt.N(between))
	return reach, ok && v.scale.Cmp(smt.N(finest)) < 0
}

// onGrid builds an operator that has or takes a real, on the integers that stand for them.
func (v *view) onGrid(t *smt.Term) *smt.Term {
	b, args := v.builder, make([]*smt.Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = v.rewrite(arg)
	}
	x, y := args[0], args[len(args)-1]
	switch t.Op {
	case smt.OpToReal:
		return b.Mul(b.Const(smt.Int, v.scale), x)
	case smt.OpMul:
		return b.Mul(b.Const(smt.Int, t.Args[0].Value), y)
	case smt.OpIte:
		return b.Ite(x, args[1], y)
	case smt.OpEq:
		return b.Eq(x, y)
	case smt.OpLe:
		return b.Le(x, y)
	case smt.OpAdd:
		return b.Add(args...)
	case smt.OpMin:
		return b.Min(x, y)
	case smt.OpMax:
		return b.Max(x, y)
	case smt.OpAbs:
		return b.Abs(x)
	case smt.OpClamp:
		return b.Clamp(x, args[1], y)
	}
	return b.Select(x, args[1:])
}
