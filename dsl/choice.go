package dsl

import (
	"slices"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// mayChoose reports an error if a choice cannot stand here.
func (r *resolver) mayChoose(e *syntax.Expr, s scope) bool {
	name := e.Text
	if e.Form == syntax.Prefix && e.Kind == syntax.Call && name == "any" {
		name = "(any)"
	}
	switch {
	case s.repeated:
		r.errorf(e.Pos, `%s cannot stand in a chain of comparisons or before "in", where it would choose more than once`, name)
	case s.chooses == nil && name == "(any)":
		r.errorf(e.Pos, "(any) can only be used inside a result")
	case s.chooses == nil:
		r.errorf(e.Pos, "%s can only be used in a value that is assigned, in the condition of an if statement, or in a check", name)
	case s.chooses.Kind == sbt.Defined:
		r.errorf(e.Pos, "a %s is deterministic, so it cannot use %s", r.inForm("DEFINE", "def"), name)
	default:
		return true
	}
	return false
}

func (r *resolver) arbitrary(e *syntax.Expr, s scope) *sbt.Expr {
	if m := r.lookup("any", s); e.Form == syntax.Prefix && len(e.Args) == 0 && (m.constant != nil || m.variable != nil) {
		return r.reference(&syntax.Expr{Kind: syntax.Reference, Text: "any", Pos: e.Pos}, s)
	}
	switch {
	case !r.mayChoose(e, s):
		return badExpr
	case len(e.Args) == 0:
		return &sbt.Expr{Op: sbt.OpAny, Type: s.chooses.Type, Pos: e.Pos}
	case len(e.Args) != 2:
		return r.errorf(e.Pos, "write %s", r.inForm("(any) or (any, low, high)", "any, any(low, high) or one_of(a, b, c)"))
	}
	low, high := r.typed(&e.Args[0], sbt.Real, "a bound of any", s), r.typed(&e.Args[1], sbt.Real, "a bound of any", s)
	choice := &sbt.Expr{Op: sbt.OpAnyRange, Type: max(low.Type, high.Type), Pos: e.Pos, Args: []*sbt.Expr{low, high}}
	// For a real variable any(0, 1) is a real. The older (any, 0, 1) has always been 0 or 1.
	if e.Form != syntax.Prefix && s.chooses.Type == sbt.Real && !s.integral {
		choice.Type = sbt.Real
	}
	return choice
}

// oneIn is a condition that may be true or false. In a random run it is true one time in n.
func (r *resolver) oneIn(n int, pos sbt.Pos) *sbt.Expr {
	choice := &sbt.Expr{Op: sbt.OpAnyRange, Type: sbt.Int, Pos: pos, Args: []*sbt.Expr{r.integer(0), r.integer(n - 1)}}
	return &sbt.Expr{Op: sbt.OpEq, Pos: pos, Args: []*sbt.Expr{choice, r.integer(0)}}
}

// oneOf resolves a one_of within an expression, as the first option or else one of the rest.
func (r *resolver) oneOf(e *syntax.Expr, s scope) *sbt.Expr {
	if !r.mayChoose(e, s) {
		return badExpr
	}
	options := r.list(e.Args, s)
	switch {
	case slices.Contains(options.exprs, badExpr):
		return badExpr
	case len(options.exprs) == 0:
		return r.errorf(e.Pos, "one_of needs at least one value")
	}
	last := len(options.exprs) - 1
	r.descend(e.Pos, last)
	r.depth -= last
	result := options.exprs[last]
	for i, option := range slices.Backward(options.exprs[:last]) {
		result = &sbt.Expr{Op: sbt.OpIf, Pos: e.Pos, Args: []*sbt.Expr{r.oneIn(last-i+1, e.Pos), option, result}}
		if !r.checkTypes("one_of", result, exprList{places: []sbt.Pos{e.Pos, options.places[i], options.places[i+1]}}) {
			return badExpr
		}
	}
	return result
}
