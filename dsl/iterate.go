package dsl

import (
	"slices"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// iterate resolves an iterative_assign. Real files have a condition for each of thousands of
// cells, so each condition is tried only on the cells that it could accept.
func (r *resolver) iterate(v *variable, values *syntax.Values, s scope) []*sbt.Assign {
	cells := make([]*sbt.Assign, len(v.Cells))
	at := func(cell int) scope {
		inner := s.with(values.Iterator.Text, meaning{constant: r.integer(cell)})
		inner.cell = cell
		return inner
	}
	for i := range values.Conditions {
		c := &values.Conditions[i]
		// The first try reports mistakes even in a condition that accepts no cell.
		if r.typed(&c.When, sbt.Bool, "a condition", at(0)) == badExpr {
			continue
		}
		for _, span := range r.spans(&c.When, values.Iterator.Text, span{0, len(cells) - 1}, s) {
			r.spend(c.When.Pos, max(span.last-span.first, 0)/64)
			for cell := span.first; cell <= span.last; cell++ {
				if cells[cell] != nil {
					continue
				}
				if accepted, ok := r.constantOf(&c.When, sbt.Bool, "a condition", at(cell)); ok && accepted.Bool() {
					cells[cell] = r.assign(c.Assign, v, at(cell))
				}
			}
		}
	}
	for cell := range cells {
		if cells[cell] == nil {
			cells[cell] = r.assign(values.Default, v, at(cell))
		}
	}
	return cells
}

type span struct{ first, last int }

// spans covers every value of the iterator, within all, for which a condition can hold.
func (r *resolver) spans(e *syntax.Expr, iterator string, all span, s scope) []span {
	switch {
	case e.Kind != syntax.Call:
	case e.Text == "or":
		var union []span
		for i := range e.Args {
			union = append(union, r.spans(&e.Args[i], iterator, all, s)...)
		}
		return union
	case e.Text == "and":
		for i := range e.Args {
			if inner := r.spans(&e.Args[i], iterator, all, s); len(inner) == 1 {
				all = inner[0]
			}
		}
	case len(e.Args) == 2:
		all = r.comparisonSpan(e, iterator, all, s)
	}
	return []span{all}
}

func (r *resolver) comparisonSpan(e *syntax.Expr, iterator string, all span, s scope) span {
	side := slices.IndexFunc(e.Args, func(arg syntax.Expr) bool { return arg.Kind == syntax.Reference && arg.Text == iterator })
	op := functions[e.Text]
	if side < 0 || op < sbt.OpEq || op > sbt.OpGte || op == sbt.OpNeq || mentions(&e.Args[1-side], iterator) {
		return all
	}
	value, err := r.expr(&e.Args[1-side], s).Constant()
	n, small := value.Int64()
	if err != nil || !small || n < -1 || n > maxArraySize {
		return all
	}
	below := (op == sbt.OpLt || op == sbt.OpLte) == (side == 0)
	if op == sbt.OpEq || below {
		all.last = min(all.last, int(n))
	}
	if op == sbt.OpEq || !below {
		all.first = max(all.first, int(n))
	}
	return all
}

// mentions errs on the side of true.
func mentions(e *syntax.Expr, name string) bool {
	return e.Text == name || e.Extra != nil || slices.ContainsFunc(e.Args, func(arg syntax.Expr) bool { return mentions(&arg, name) })
}
