package narrow

import (
	"slices"

	"sbtbmc/sbt"
)

// value is an expression, simplified by what is known where it stands.
type value struct {
	expr *sbt.Expr
	span
	// safe says that evaluating it cannot fault, so that it may be left out.
	safe bool
}

// knowledge gives the values that a variable may have.
type knowledge func(*sbt.Variable) span

// Fold simplifies an expression by its constants alone. It keeps every part that might fault.
func Fold(e *sbt.Expr) *sbt.Expr {
	return knowledge(func(v *sbt.Variable) span { return ofType(v.Type) }).fold(e).expr
}

// Domain bounds an Int expression by the domains of those variables that never leave theirs.
func Domain(e *sbt.Expr) sbt.Domain {
	return knowledge(func(v *sbt.Variable) span {
		if v.Kind == sbt.Temporary {
			return declared(v)
		}
		return foreign(v)
	}).fold(e).domain()
}

// foreign is what is known of another's variable. One that is assigned may leave its domain within a tick.
func foreign(v *sbt.Variable) span {
	if v.Input || v.Kind == sbt.Frozen {
		return declared(v)
	}
	return ofType(v.Type)
}

func ofType(t sbt.Type) span {
	if t == sbt.Bool {
		return either
	}
	return anything
}

func isConstant(e *sbt.Expr) bool { return e.Op == sbt.OpConst }

func (k knowledge) fold(e *sbt.Expr) value {
	v := value{e, ofType(e.Type), true}
	switch e.Op {
	case sbt.OpConst:
		return value{e, exactly(e.Value), true}
	case sbt.OpRead:
		v.span, v.safe = k(e.Variable), e.Variable.Kind != sbt.Defined
	case sbt.OpStored:
		v.span = between(int64(sbt.Invalid), int64(sbt.Failure))
	case sbt.OpAnd, sbt.OpOr:
		v = k.connective(e)
	case sbt.OpIf:
		v = k.conditional(e)
	default:
		v = k.operation(e)
	}
	switch {
	case v.empty() || e.Type != sbt.Int && e.Type != sbt.Bool:
		v.span = ofType(e.Type)
	case !v.safe || !v.single() || isConstant(v.expr):
	case e.Type == sbt.Bool:
		v.expr = &sbt.Expr{Value: sbt.BoolValue(v.low == 1)}
	default:
		v.expr = &sbt.Expr{Type: sbt.Int, Value: sbt.IntValue(v.low)}
	}
	return v
}

// withArgs copies e if it has to, since expressions are shared.
func withArgs(e *sbt.Expr, args []*sbt.Expr) *sbt.Expr {
	if slices.Equal(e.Args, args) {
		return e
	}
	changed := *e
	changed.Args = args
	return &changed
}

func (k knowledge) connective(e *sbt.Expr) value {
	deciding := truth(e.Op == sbt.OpOr)
	v := value{span: deciding.not(), safe: true}
	var args []*sbt.Expr
	for _, arg := range e.Args {
		a := k.fold(arg)
		if a.safe && a.span == deciding.not() {
			continue
		}
		args, v.span, v.safe = append(args, a.expr), either, v.safe && a.safe
		if a.span == deciding {
			v.span = deciding
			break
		}
	}
	if v.expr = withArgs(e, args); len(args) == 1 {
		v.expr = args[0]
	}
	return v
}

func (k knowledge) conditional(e *sbt.Expr) value {
	when, yes, no := k.fold(e.Args[0]), k.fold(e.Args[1]), k.fold(e.Args[2])
	if when.safe && when.single() {
		if when.low == 1 {
			return yes
		}
		return no
	}
	return value{withArgs(e, []*sbt.Expr{when.expr, yes.expr, no.expr}), yes.join(no.span), when.safe && yes.safe && no.safe}
}

var mayFault = []sbt.Op{sbt.OpIndex, sbt.OpSubscript, sbt.OpAnyRange, sbt.OpIdiv, sbt.OpMod, sbt.OpRdiv}

func (k knowledge) operation(e *sbt.Expr) value {
	args, spans := make([]*sbt.Expr, len(e.Args)), make([]span, len(e.Args))
	safe, constant := !slices.Contains(mayFault, e.Op), e.Op >= sbt.OpNot && e.Op <= sbt.OpCount
	for i, arg := range e.Args {
		a := k.fold(arg)
		args[i], spans[i], safe, constant = a.expr, a.span, safe && a.safe, constant && isConstant(a.expr)
	}
	v := value{withArgs(e, args), apply(e.Op, spans).meet(ofType(e.Type)), safe}
	if constant && (!v.single() || !safe) {
		if result, err := v.expr.Constant(); err == nil {
			return value{&sbt.Expr{Type: result.Type(), Value: result}, exactly(result), true}
		}
	}
	return v
}

func apply(op sbt.Op, args []span) span {
	switch op {
	case sbt.OpNot:
		return args[0].not()
	case sbt.OpEq:
		return args[0].equals(args[1])
	case sbt.OpNeq:
		return args[0].equals(args[1]).not()
	case sbt.OpLt:
		return args[0].below(args[1])
	case sbt.OpGt:
		return args[1].below(args[0])
	case sbt.OpLte:
		return args[1].below(args[0]).not()
	case sbt.OpGte:
		return args[0].below(args[1]).not()
	case sbt.OpNeg:
		return args[0].negated()
	case sbt.OpSub:
		return args[0].plus(args[1].negated())
	case sbt.OpAnyRange:
		return span{low: args[0].low, high: args[1].high}
	case sbt.OpMod:
		return remainder(args[0], args[1])
	case sbt.OpAdd, sbt.OpCount:
		return combine(span{}, args, span.plus)
	case sbt.OpMin:
		return combine(args[0], args, func(s, t span) span { return span{low: min(s.low, t.low), high: min(s.high, t.high)} })
	case sbt.OpMax:
		return combine(args[0], args, func(s, t span) span { return span{low: max(s.low, t.low), high: max(s.high, t.high)} })
	}
	return anything
}

func combine(all span, args []span, with func(span, span) span) span {
	for _, arg := range args {
		all = with(all, arg)
	}
	return all
}

// remainder has the sign of the dividend, and is smaller than the divisor.
func remainder(dividend, divisor span) span {
	most := max(divisor.high, -divisor.low) - 1
	return between(max(min(dividend.low, 0), -most), min(max(dividend.high, 0), most))
}
