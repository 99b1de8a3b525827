package encode

import (
	"slices"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// expr encodes an expression that is evaluated under a guard, noting its faults and choices.
func (r *encoder) expr(e *model.Expr, g *guard) *smt.Term {
	b := r.b
	switch e.Op {
	case model.OpConst:
		return r.constant(e.Value)
	case model.OpRead:
		value, fault := r.read(e, 0)
		r.fault(g, fault)
		return value
	case model.OpIndex:
		return r.cell(e, g)
	case model.OpSubscript:
		return r.subscript(e.Args[0], len(e.Variable.Cells), g)
	case model.OpNetwork:
		return r.network(e, g)
	case model.OpAny:
		return r.anyInDomain(g)
	case model.OpAnyRange:
		low := r.expr(e.Args[0], g)
		return r.anyInRange(e.Type, low, r.expr(e.Args[1], g), g)
	case model.OpAnd, model.OpOr, model.OpImplies:
		return r.shortCircuit(e, g)
	case model.OpIf:
		condition := r.expr(e.Args[0], g)
		if condition.IsConst() {
			return r.as(e.Type, r.expr(e.Args[2-condition.Range.Lo], g))
		}
		yes := r.expr(e.Args[1], g.when(condition))
		return b.Ite(condition, yes, r.expr(e.Args[2], g.unless(condition)))
	case model.OpActive, model.OpSuccess, model.OpRunning, model.OpFailure, model.OpStarted, model.OpHalted, model.OpRunsOn, model.OpResult:
		return r.runs[runIndex(e.Second)].observe(e)
	case model.OpStored:
		return r.storedValue(e.Node)
	case model.OpWhen:
		return r.when(e, g)
	}
	var buffer [4]*smt.Term
	args := buffer[:0]
	for _, arg := range e.Args {
		args = append(args, r.expr(arg, g))
	}
	if e.Type == model.Bool {
		return r.relation(e.Op, args[0], args[len(args)-1])
	}
	return r.operation(e.Op, args, g)
}

func (r *encoder) as(t model.Type, value *smt.Term) *smt.Term {
	if t == model.Real {
		return r.b.ToReal(value)
	}
	return value
}

func (r *encoder) shortCircuit(e *model.Expr, g *guard) *smt.Term {
	args := make([]*smt.Term, 0, len(e.Args))
	for i, arg := range e.Args {
		t := r.expr(arg, g)
		if e.Op == model.OpImplies && i == 0 {
			t = r.b.Not(t)
		}
		if args = append(args, t); t == smt.Truth(e.Op != model.OpAnd) {
			return t
		} else if e.Op == model.OpAnd {
			g = g.when(t)
		} else {
			g = g.unless(t)
		}
	}
	if e.Op == model.OpAnd {
		return r.b.And(args...)
	}
	return r.b.Or(args...)
}

func (r *encoder) relation(op model.Op, x, y *smt.Term) *smt.Term {
	switch op {
	case model.OpNot:
		return r.b.Not(x)
	case model.OpEq, model.OpEquivalent:
		return r.equal(x, y)
	case model.OpNeq, model.OpXor:
		return r.b.Not(r.equal(x, y))
	case model.OpLt:
		return r.b.Lt(x, y)
	case model.OpLte:
		return r.b.Le(x, y)
	case model.OpGt:
		return r.b.Lt(y, x)
	}
	return r.b.Le(y, x)
}

func (r *encoder) operation(op model.Op, args []*smt.Term, g *guard) *smt.Term {
	b := r.b
	switch op {
	case model.OpCount:
		for i, arg := range args {
			args[i] = b.Ite(arg, b.Int(1), b.Int(0))
		}
		return b.Add(args...)
	case model.OpAdd:
		return b.Add(args...)
	case model.OpNeg:
		return b.Neg(args[0])
	case model.OpAbs:
		return b.Abs(args[0])
	case model.OpFloor:
		return b.Floor(args[0])
	case model.OpIdiv, model.OpMod, model.OpRdiv:
		r.fault(g, b.Eq(args[1], b.Int(0)))
	}
	if len(args) == 0 {
		return b.Int(1) // an empty product
	}
	result := args[0]
	for _, arg := range args[1:] {
		result = binaryTerms[op](b, result, arg)
	}
	return result
}

var binaryTerms = map[model.Op]func(*smt.Builder, *smt.Term, *smt.Term) *smt.Term{
	model.OpSub: (*smt.Builder).Sub, model.OpMult: (*smt.Builder).Mul, model.OpMin: (*smt.Builder).Min, model.OpMax: (*smt.Builder).Max,
	model.OpIdiv: (*smt.Builder).Div, model.OpMod: (*smt.Builder).Mod, model.OpRdiv: (*smt.Builder).RealDiv,
}

func (r *encoder) subscript(e *model.Expr, size int, g *guard) *smt.Term {
	index := r.expr(e, g)
	r.fault(g, r.b.Not(r.b.In(index, smt.NewSet(smt.Interval{Hi: int64(size - 1)}))))
	return index
}

func (r *encoder) cell(e *model.Expr, g *guard) *smt.Term {
	index := r.subscript(e.Args[0], int(e.Readable), g)
	within := index.Range.Meet(smt.Interval{Hi: int64(e.Readable - 1)})
	if within.Lo > within.Hi {
		return r.b.Const(sortOf(e.Type), smt.N(0)) // never used: the read is a fault
	}
	var values, faults []*smt.Term
	for cell := within.Lo; cell <= within.Hi; cell++ {
		value, fault := r.read(e, int(cell))
		values, faults = append(values, value), append(faults, fault)
	}
	index = r.b.Sub(index, r.b.Int(within.Lo))
	r.fault(g, r.b.Select(index, faults))
	return r.b.Select(index, values)
}

func (r *encoder) assign(target *model.Variable, a *model.Assign, g *guard) *smt.Term {
	var conditions, values []*smt.Term
	for _, c := range a.Cases {
		condition := smt.True
		if c.When != nil {
			condition = r.expr(c.When, g)
		}
		if condition == smt.False {
			continue
		}
		value := r.options(target, c.Options, g.when(condition))
		if condition != smt.True {
			conditions, values, g = append(conditions, condition), append(values, value), g.unless(condition)
			continue
		}
		for i, earlier := range slices.Backward(conditions) {
			value = r.b.Ite(earlier, values[i], value)
		}
		return value
	}
	panic("sbt: an assign has no last result")
}

func (r *encoder) options(target *model.Variable, options []*model.Expr, g *guard) *smt.Term {
	if target.Kind != model.Defined {
		r.target = target
	}
	if len(options) == 1 {
		return r.as(target.Type, r.expr(options[0], g))
	}
	index := r.noteChoice(g, r.input(target.Name, smt.Int, smt.Interval{Hi: int64(len(options) - 1)}), model.Int, constants(options)...)
	values := make([]*smt.Term, len(options))
	for i, option := range options {
		chosen := g
		if option.Op != model.OpConst {
			chosen = g.when(r.b.Eq(index, r.b.Int(int64(i))))
		}
		values[i] = r.as(target.Type, r.expr(option, chosen))
	}
	return r.b.Select(index, values)
}

func (r *encoder) anyInDomain(g *guard) *smt.Term {
	v, domain := r.target, r.domainOf(r.target)
	switch {
	case v.Domain.Ranged:
		return r.anyInRange(v.Type, domain.low, domain.high, g)
	case len(domain.members) > 0:
		index := r.input(v.Name, smt.Int, smt.Interval{Hi: int64(len(domain.members) - 1)})
		return r.noteChoice(g, r.b.Select(index, domain.members), v.Type, v.Domain.Members...)
	}
	return r.noteChoice(g, r.input(v.Name, sortOf(v.Type), smt.Everything), v.Type)
}

// anyInRange is one input however wide the range: the value itself, or its distance from the low
// end where that has fewer values.
func (r *encoder) anyInRange(t model.Type, low, high *smt.Term, g *guard) *smt.Term {
	b := r.b
	r.fault(g, b.Lt(high, low))
	if t == model.Real {
		input := r.input(r.target.Name, smt.Real, smt.Everything)
		return r.noteChoice(g, b.Max(b.ToReal(low), b.Min(b.ToReal(high), input)), t)
	}
	within, width := low.Range.Hull(high.Range), b.Sub(high, low)
	if width.Range.Hi < smt.Infinity && width.Range.Hi < within.Hi-within.Lo {
		offset := r.input(r.target.Name, smt.Int, smt.Interval{Hi: max(width.Range.Hi, 0)})
		return r.noteChoice(g, b.Add(low, b.Clamp(offset, b.Int(0), width)), model.Int)
	}
	return r.noteChoice(g, b.Clamp(r.input(r.target.Name, smt.Int, within), low, high), model.Int)
}
