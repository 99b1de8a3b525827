package dsl

import (
	"errors"
	"maps"
	"math/big"
	"strconv"
	"strings"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

var (
	// badExpr stands for an expression whose mistake has been reported. It suits every type.
	badExpr   = &sbt.Expr{Type: sbt.Int, Value: sbt.IntValue(1)}
	trueExpr  = &sbt.Expr{Value: sbt.BoolValue(true)}
	falseExpr = &sbt.Expr{}
)

func (r *resolver) constantExpr(v sbt.Value) *sbt.Expr {
	const sharedBelow = 4096
	n, small := v.Int64()
	switch {
	case v.Type() == sbt.Bool && v.Bool():
		return trueExpr
	case v.Type() == sbt.Bool:
		return falseExpr
	case v.Type() != sbt.Int || !small || n <= -sharedBelow || n >= sharedBelow:
		return &sbt.Expr{Type: v.Type(), Value: v}
	case r.integers[n] == nil:
		r.integers[n] = &sbt.Expr{Type: sbt.Int, Value: v}
	}
	return r.integers[n]
}

func (r *resolver) integer(n int) *sbt.Expr { return r.constantExpr(sbt.IntValue(int64(n))) }

func (r *resolver) literal(e *syntax.Expr) *sbt.Expr {
	switch e.Kind {
	case syntax.Boolean:
		return r.constantExpr(sbt.BoolValue(strings.EqualFold(e.Text, "true")))
	case syntax.String:
		return r.constantExpr(sbt.EnumValue(e.Text))
	}
	text := strings.Replace(e.Text, "−", "-", 1)
	if e.Kind == syntax.Integer {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return r.constantExpr(sbt.IntValue(n))
		}
	}
	mantissa, exponentText, _ := strings.Cut(strings.ToLower(text), "e")
	exponent, _ := strconv.ParseInt(exponentText, 10, 32) // saturates when out of range
	if digits := len(strings.TrimLeft(mantissa, "+-")); int64(digits)+max(exponent, -exponent) > maxDigits {
		return r.errorf(e.Pos, "this number has more than the limit of %d digits", maxDigits)
	}
	r.spend(e.Pos, len(text)+int(max(exponent, -exponent)))
	if e.Kind == syntax.Integer {
		n, _ := new(big.Int).SetString(text, 10)
		return r.constantExpr(sbt.BigValue(n))
	}
	number, _ := new(big.Rat).SetString(text)
	return r.constantExpr(sbt.RealValue(number))
}

// member checks that a string is in the enumerations.
func (r *resolver) member(e *sbt.Expr, pos sbt.Pos) *sbt.Expr {
	if e.Type != sbt.Enum || r.enumerations[e.Value.String()] {
		return e
	}
	if r.imported != nil {
		return r.text(e, pos)
	}
	name := e.Value.String()
	if constant := r.constants[name]; constant != nil && constant.Type != sbt.Enum {
		r.warnf(pos, "the constant %s needs no quotes", quote(name))
		return constant
	}
	return r.errorf(pos, "'%s' is not in the enumerations%s", syntax.Clip(name), spell.Hint(name, maps.Keys(r.enumerations)))
}

// constant resolves an expression that must be known when the file is loaded.
func (r *resolver) constant(e *syntax.Expr, s scope) *sbt.Expr {
	s.temporal, s.chooses, s.repeated = false, nil, false
	return r.evaluate(r.expr(e, s), e.Pos)
}

func (r *resolver) evaluate(e *sbt.Expr, pos sbt.Pos) *sbt.Expr {
	if e.Op == sbt.OpConst {
		return e
	}
	value, err := e.Constant()
	var fault *sbt.Fault
	switch {
	case errors.As(err, &fault):
		return r.errorf(fault.Pos, "%s", fault.Message)
	case errors.Is(err, sbt.ErrNotConstant):
		return r.errorf(pos, "this must be known when the file is loaded, so it cannot depend on a variable")
	case err != nil:
		r.pastLimit(pos, "%v, which is the limit", err)
	}
	return r.constantExpr(value)
}

func (r *resolver) constantOf(e *syntax.Expr, want sbt.Type, what string, s scope) (sbt.Value, bool) {
	result := r.require(r.constant(e, s), e.Pos, want, what)
	return result.Value, result != badExpr
}

// count resolves a constant integer from low to the limit high.
func (r *resolver) count(e *syntax.Expr, what string, low, high int, s scope) (int, bool) {
	value, ok := r.constantOf(e, sbt.Int, what, s)
	n, small := value.Int64()
	if ok && (!small || n < int64(low) || n > int64(high)) {
		r.errorf(e.Pos, "%s must be from %d to the limit of %d, not %s", what, low, high, syntax.Clip(value.String()))
		return low, false
	}
	return int(n), ok
}
