package dsl

import (
	"math/big"
	"slices"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// exprList is a list after its loops have been spliced in.
type exprList struct {
	exprs  []*sbt.Expr
	places []sbt.Pos
}

func isLoop(e *syntax.Expr) bool { return e.Kind == syntax.Call && e.Text == "loop" }

func (r *resolver) list(items []syntax.Expr, s scope) exprList {
	list := exprList{make([]*sbt.Expr, 0, len(items)), make([]sbt.Pos, 0, len(items))}
	r.splice(items, s, func(item *syntax.Expr, s scope) {
		list.exprs, list.places = append(list.exprs, r.expr(item, s)), append(list.places, item.Pos)
	}, func() { list.exprs, list.places = append(list.exprs, badExpr), append(list.places, sbt.Pos{}) })
	return list
}

// splice calls each for every item, with loops unrolled, and failed for a loop with a mistake.
func (r *resolver) splice(items []syntax.Expr, s scope, each func(*syntax.Expr, scope), failed func()) {
	for i := range items {
		switch item := &items[i]; {
		case !isLoop(item):
			each(item, s)
		case len(item.Args) != 1:
			r.errorf(item.Pos, "a loop has one value after its such_that condition, not %d", len(item.Args))
			failed()
		case !r.unroll(item.Extra.Loop, s, func(inner scope) { r.splice(item.Args, inner, each, failed) }):
			failed()
		}
	}
}

// unroll calls body for each accepted member of a loop, and reports whether the loop is sound.
func (r *resolver) unroll(loop *syntax.Loop, s scope, body func(scope)) bool {
	members, ok := r.members(&loop.Range, s)
	if loop.Range.Reverse {
		slices.Reverse(members)
	}
	for _, member := range members {
		inner := s.with(loop.Variable.Text, member)
		accepted, sound := r.constantOf(&loop.Filter, sbt.Bool, "the such_that condition", inner)
		if !sound {
			return false
		}
		if accepted.Bool() {
			body(inner)
		}
	}
	return ok
}

func (r *resolver) members(bounds *syntax.Range, s scope) (members []meaning, ok bool) {
	if !bounds.Interval {
		ok = true
		r.splice(bounds.Items, s, func(item *syntax.Expr, s scope) {
			r.spend(item.Pos, 1)
			members = append(members, r.meaningOf(item, s))
		}, func() { ok = false })
		return members, ok
	}
	low, high, ok := r.interval(bounds, s)
	if !ok || low.Compare(high) > 0 {
		return nil, ok
	}
	next := low.Rat().Num()
	count := new(big.Int).Sub(high.Rat().Num(), next)
	if !count.IsInt64() || count.Int64() > int64(r.budget) {
		count.SetInt64(int64(r.budget))
	}
	// Each round also pays for its filter, so a range that cannot finish is refused before it starts.
	cost := 1 + next.BitLen()/64
	if rounds := int(count.Int64()) + 1; 2*rounds > r.budget {
		r.spend(bounds.Pos, 2*rounds)
	} else {
		r.spend(bounds.Pos, cost*rounds)
	}
	for range count.Int64() + 1 {
		value := sbt.IntValue(next.Int64())
		if !next.IsInt64() {
			value = sbt.BigValue(next)
		}
		members = append(members, meaning{constant: r.constantExpr(value)})
		next.Add(next, big.NewInt(1))
	}
	return members, true
}

func (r *resolver) interval(bounds *syntax.Range, s scope) (low, high sbt.Value, ok bool) {
	low, lowOK := r.constantOf(&bounds.Items[0], sbt.Int, "the end of a range", s)
	high, highOK := r.constantOf(&bounds.Items[1], sbt.Int, "the end of a range", s)
	return low, high, lowOK && highOK
}

// wholeRange recognises (loop, i, [low, high] such_that True, i), which is how BehaVerify's files
// say "any integer in a range", so that it need not be unrolled.
func (r *resolver) wholeRange(e *syntax.Expr, s scope) *sbt.Expr {
	if !isLoop(e) || len(e.Args) != 1 {
		return nil
	}
	loop, body := e.Extra.Loop, e.Args[0]
	if !loop.Range.Interval || loop.Filter.Kind != syntax.Boolean || r.literal(&loop.Filter) != trueExpr ||
		body.Kind != syntax.Reference || body.Text != loop.Variable.Text || body.Extra != nil {
		return nil
	}
	low, high, ok := r.interval(&loop.Range, s)
	if !ok || low.Compare(high) >= 0 {
		return nil
	}
	return &sbt.Expr{Op: sbt.OpAnyRange, Type: sbt.Int, Pos: e.Pos, Args: []*sbt.Expr{r.constantExpr(low), r.constantExpr(high)}}
}

func (r *resolver) caseLoop(e *syntax.Expr, s scope) *sbt.Expr {
	if len(e.Args) != 3 {
		return r.errorf(e.Pos, "a case_loop has a condition, a value and a default after its such_that condition")
	}
	s.temporal = false
	var cases []*sbt.Expr
	ok := r.unroll(e.Extra.Loop, s, func(inner scope) {
		condition := r.typed(&e.Args[0], sbt.Bool, "the condition of case_loop", inner)
		cases = append(cases, &sbt.Expr{Op: sbt.OpIf, Pos: e.Pos, Args: []*sbt.Expr{condition, r.expr(&e.Args[1], inner), nil}})
	})
	result := r.expr(&e.Args[2], s)
	for _, c := range slices.Backward(cases) {
		c.Args[2] = result
		places := exprList{places: []sbt.Pos{e.Args[0].Pos, e.Args[1].Pos, e.Args[2].Pos}}
		if slices.Contains(c.Args, badExpr) || !r.checkTypes("case_loop", c, places) {
			return badExpr
		}
		result = r.folded(c)
	}
	if !ok {
		return badExpr
	}
	return result
}
