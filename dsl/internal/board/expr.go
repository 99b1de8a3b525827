package board

import (
	"math/big"

	"sbtbmc/sbt"
)

// These build expressions and fold the constants in them, which is what keeps a flag or a throw that
// cannot matter out of the model.

func constant(v sbt.Value) *sbt.Expr { return &sbt.Expr{Op: sbt.OpConst, Type: v.Type(), Value: v} }
func truth(b bool) *sbt.Expr         { return constant(sbt.BoolValue(b)) }
func integer(n int64) *sbt.Expr      { return constant(sbt.IntValue(n)) }
func member(text string) *sbt.Expr   { return constant(sbt.EnumValue(text)) }

func numberValue(r *big.Rat) sbt.Value {
	if r.IsInt() {
		return sbt.BigValue(r.Num())
	}
	return sbt.RealValue(r)
}

func isTrue(e *sbt.Expr) bool  { return e.Op == sbt.OpConst && e.Value.Bool() }
func isFalse(e *sbt.Expr) bool { return e.Op == sbt.OpConst && !e.Value.Bool() }

func apply(op sbt.Op, t sbt.Type, args ...*sbt.Expr) *sbt.Expr {
	return &sbt.Expr{Op: op, Type: t, Args: args}
}

func read(v *sbt.Variable) *sbt.Expr {
	return &sbt.Expr{Op: sbt.OpRead, Type: v.Type, Variable: v, Stage: sbt.EndOfTick}
}

func not(e *sbt.Expr) *sbt.Expr {
	switch e.Op {
	case sbt.OpConst:
		return truth(!e.Value.Bool())
	case sbt.OpNot:
		return e.Args[0]
	}
	return apply(sbt.OpNot, sbt.Bool, e)
}

func and(args ...*sbt.Expr) *sbt.Expr { return connect(sbt.OpAnd, true, args) }
func or(args ...*sbt.Expr) *sbt.Expr  { return connect(sbt.OpOr, false, args) }

func connect(op sbt.Op, neutral bool, args []*sbt.Expr) *sbt.Expr {
	var kept []*sbt.Expr
	for _, arg := range args {
		if arg.Op != sbt.OpConst {
			kept = append(kept, arg)
		} else if arg.Value.Bool() != neutral {
			return arg
		}
	}
	switch len(kept) {
	case 0:
		return truth(neutral)
	case 1:
		return kept[0]
	}
	return apply(op, sbt.Bool, kept...)
}

// choice takes nil for a branch that cannot be taken.
func choice(condition, yes, no *sbt.Expr) *sbt.Expr {
	switch {
	case yes == nil:
		return no
	case no == nil || yes == no || isTrue(condition):
		return yes
	case isFalse(condition):
		return no
	case yes.Op == sbt.OpConst && no.Op == sbt.OpConst && yes.Value.Equal(no.Value):
		return yes
	case yes.Type == sbt.Bool && no.Type == sbt.Bool:
		if yes.Op == sbt.OpConst && no.Op == sbt.OpConst {
			return or(and(condition, yes), and(not(condition), no))
		}
		return apply(sbt.OpIf, sbt.Bool, condition, yes, no)
	case yes.Type == sbt.Enum:
		return apply(sbt.OpIf, sbt.Enum, condition, yes, no)
	}
	yes, no = numeric(yes), numeric(no)
	return apply(sbt.OpIf, max(yes.Type, no.Type), condition, yes, no)
}

// numeric makes 0 or 1 of a Boolean.
func numeric(e *sbt.Expr) *sbt.Expr {
	switch {
	case e.Type != sbt.Bool:
		return e
	case e.Op == sbt.OpConst:
		return constant(numberValue(e.Value.Rat()))
	}
	return apply(sbt.OpIf, sbt.Int, e, integer(1), integer(0))
}

// convert gives a number the type of a variable that is known to have room for it.
func convert(e *sbt.Expr, t sbt.Type) *sbt.Expr {
	switch {
	case e.Type == t || t == sbt.Enum:
		return e
	case t == sbt.Bool && e.Op == sbt.OpConst:
		return truth(e.Value.Rat().Sign() != 0)
	case t == sbt.Bool:
		return apply(sbt.OpNeq, sbt.Bool, e, integer(0))
	case t == sbt.Int && e.Type == sbt.Real:
		return apply(sbt.OpFloor, sbt.Int, e)
	}
	return numeric(e)
}

func just(options ...*sbt.Expr) *sbt.Assign {
	return &sbt.Assign{Cases: []sbt.Case{{Options: options}}}
}

func anything(t sbt.Type) *sbt.Assign { return just(apply(sbt.OpAny, t)) }

// typed gives a number the type of a variable.
func typed(r *big.Rat, t sbt.Type) sbt.Value {
	switch t {
	case sbt.Bool:
		return sbt.BoolValue(r.Sign() != 0)
	case sbt.Real:
		return sbt.RealValue(r)
	}
	return numberValue(r)
}

// firstValue is zero if the domain has it.
func firstValue(v *sbt.Variable) *sbt.Expr {
	zero := typed(new(big.Rat), v.Type)
	switch {
	case v.Type != sbt.Enum && v.Domain.Contains(zero):
		return constant(zero)
	case v.Domain.Ranged:
		return constant(v.Domain.Min)
	}
	return constant(v.Domain.Members[0])
}
