package dsl

import (
	"sbtbmc/dsl/internal/precise"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// approximate resolves sin, cos, tan, exp or ln.
func (r *resolver) approximate(e *syntax.Expr, s scope) *sbt.Expr {
	if len(e.Args) != 1 {
		return r.errorf(e.Pos, "%s takes 1 argument, not %d", e.Text, len(e.Args))
	}
	s.temporal = false
	arg := r.typed(&e.Args[0], sbt.Real, "the argument of "+e.Text, s)
	value, err := arg.Constant()
	if arg == badExpr {
		return badExpr
	} else if err != nil {
		return r.errorf(e.Pos, "%s of a variable is not supported: it has no exact rational value", e.Text)
	}
	result, err := precise.Functions[e.Text].Of(value.Rat())
	if err != nil {
		return r.errorf(e.Pos, "%s of %s has no value: %v", e.Text, syntax.Clip(value.String()), err)
	}
	const squareBitsPerTerm = 512
	size := precise.Size(value.Rat())
	r.spend(e.Pos, size*size/squareBitsPerTerm+precise.Size(result)/8)
	r.warnf(e.Pos, "%s of a constant is rounded to %d digits", e.Text, precise.Digits)
	return r.constantExpr(sbt.RealValue(result))
}
