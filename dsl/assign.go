package dsl

import (
	"slices"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

func (r *resolver) assign(a *syntax.Assign, v *variable, s scope) *sbt.Assign {
	result := &sbt.Assign{Cases: make([]sbt.Case, 0, len(a.Cases))}
	closed := false // by a case that always holds; the later ones are only checked
	for i := range a.Cases {
		c := &a.Cases[i]
		var when *sbt.Expr
		if c.When != nil {
			when = r.typed(c.When, sbt.Bool, r.inForm("a case", "a condition"), s)
		}
		options := r.options(c, v, s)
		if when == trueExpr {
			when = nil
		}
		if !closed && when != falseExpr {
			result.Cases, closed = append(result.Cases, sbt.Case{When: when, Options: options}), when == nil
		}
	}
	return result
}

func (r *resolver) options(c *syntax.Case, v *variable, s scope) []*sbt.Expr {
	s.chooses = v.Variable
	if len(c.Options) == 1 && v.Kind != sbt.Defined && fits(sbt.Int, v.Type) {
		if whole := r.wholeRange(&c.Options[0], s); whole != nil {
			return []*sbt.Expr{whole}
		}
	}
	list := r.list(c.Options, s)
	for i, option := range list.exprs {
		if v.declaration.Inferred {
			v.infer(option)
		}
		if option != badExpr && !fits(option.Type, v.Type) {
			if v.declaration.Hidden {
				r.require(option, list.places[i], v.Type, "a condition")
				continue
			}
			r.require(option, list.places[i], v.Type, "a value of "+quote(v.declaration.Name.Text))
		}
	}
	switch {
	case len(list.exprs) == 0:
		r.errorf(c.Pos, "this result has no value: its loop accepts no member")
	case len(list.exprs) > 1 && v.Kind == sbt.Defined:
		r.errorf(list.places[1], "a %s is deterministic, so its result has one value, not %d", r.inForm("DEFINE", "def"), len(list.exprs))
	}
	return list.exprs
}

// eachStatement calls visit for each assignment, with the loops around it unrolled.
func (r *resolver) eachStatement(list []*syntax.Statement, s scope, visit func(*syntax.Statement, scope)) {
	for _, statement := range list {
		if statement.Loop == nil {
			visit(statement, s)
			continue
		}
		r.unroll(statement.Loop, s, func(inner scope) { r.eachStatement(statement.Body, inner, visit) })
	}
}

func (r *resolver) assignments(list []*syntax.Statement, s scope) (all []*sbt.Assignment) {
	r.eachStatement(list, s, func(statement *syntax.Statement, s scope) { all = append(all, r.statement(statement, s)...) })
	return all
}

// statement resolves one that assigns a variable or feeds a monitor.
func (r *resolver) statement(statement *syntax.Statement, s scope) []*sbt.Assignment {
	if call := statement.Feed(); call != nil {
		return r.feed(statement, call, s)
	} else if statement.Target.Text == "" {
		r.errorf(statement.Target.Pos, feedUse)
		return nil
	}
	return []*sbt.Assignment{r.assignment(statement, s)}
}

// assignment resolves a variable_statement.
func (r *resolver) assignment(statement *syntax.Statement, s scope) *sbt.Assignment {
	a := &sbt.Assignment{Pos: statement.Target.Pos, Instant: statement.Instant}
	var v *variable
	if !statement.Choosing {
		v = r.target(statement.Target, s)
	} else if v = r.lookupVariable(statement.Target.Text, nil).variable; v != nil && v.broken {
		return a
	}
	values := &statement.Values
	if v == nil || !r.checkShape(v, values, s) {
		return a
	}
	a.Variable = v.Variable
	switch {
	case !v.Array:
		a.Entries = []sbt.Entry{{Value: r.assign(values.Default, v, s)}}
	case values.Default == nil:
		a.Entries = r.entries(values.Cells, v, s)
	default:
		for i, cell := range r.everyCell(v, values, s) {
			a.Entries = append(a.Entries, sbt.Entry{Index: r.integer(i), Value: cell})
		}
	}
	return a
}

func (r *resolver) target(name syntax.Name, s scope) *variable {
	v := r.variableOf(&syntax.Expr{Kind: syntax.Reference, Text: name.Text, Pos: name.Pos}, s)
	switch {
	case v == nil:
	case v.Input:
		r.errorf(name.Pos, "%s is an input and cannot be assigned; declare it with env to say how it changes", quote(v.declaration.Name.Text))
	case v.Kind == sbt.Frozen:
		r.errorf(name.Pos, "%s is %s and cannot be assigned", quote(v.declaration.Name.Text), r.inForm("a FROZENVAR", "frozen"))
	case v.Kind == sbt.Defined:
		r.errorf(name.Pos, "%s is a %s and cannot be assigned", quote(v.declaration.Name.Text), r.inForm("DEFINE", "def"))
	default:
		v.declaration.used = true
		r.checkAccess(v, name.Pos, s, true)
	}
	return v
}

func (r *resolver) checkShape(v *variable, values *syntax.Values, s scope) bool {
	if !v.Array && (values.Span != nil || values.Iterator != nil || len(values.Cells) > 0 || values.Default == nil) {
		r.errorf(values.Pos, "%s is not an array; give it %s", quote(v.declaration.Name.Text), r.inForm("a value with assign { … }", "one value, with no index"))
		return false
	}
	if span := values.Span; span != nil {
		if !span.Interval {
			r.errorf(span.Pos, "the index of an array goes through 0..%d, not through a set", len(v.Cells)-1)
			return false
		}
		low, high, ok := r.interval(span, s)
		if ok && (!low.Equal(sbt.IntValue(0)) || !high.Equal(sbt.IntValue(int64(len(v.Cells)-1)))) {
			r.errorf(span.Pos, "%s has the cells 0..%d, but these values are for %s..%s", quote(v.declaration.Name.Text), len(v.Cells)-1,
				syntax.Clip(low.String()), syntax.Clip(high.String()))
			return false
		}
	}
	return true
}

func (r *resolver) entries(cells []*syntax.Cell, v *variable, s scope) (entries []sbt.Entry) {
	for _, cell := range cells {
		if cell.Loop != nil {
			r.unroll(cell.Loop, s, func(inner scope) { entries = append(entries, r.entries([]*syntax.Cell{cell.Body}, v, inner)...) })
			continue
		}
		indexes, before := r.list(cell.Indexes, s), r.budget
		value := r.assign(cell.Assign, v, s)
		r.spend(v.Pos, (before-r.budget)*max(len(indexes.exprs)-1, 0))
		for i, index := range indexes.exprs {
			entries = append(entries, sbt.Entry{Index: r.require(index, indexes.places[i], sbt.Int, "an index"), Value: value})
		}
	}
	return entries
}

// fillCells resolves an initial value or a definition.
func (r *resolver) fillCells(v *variable, values *syntax.Values, s scope) {
	s.owner, s.cell = v, -1
	switch call := v.declaration.Network(); {
	case call != nil:
		r.network(v, call, s)
	case !r.checkShape(v, values, s):
	case values.Default == nil:
		r.errorf(values.Pos, "the initial value of an array needs %s", r.inForm("default { … } for the cells that no index_of names", `"else: VALUE" for the cells that it does not list`))
	case v.Array:
		copy(v.Cells, r.everyCell(v, values, s))
	default:
		v.Cells[0] = r.assign(values.Default, v, s)
	}
}

// everyCell gives each cell of an array its assign.
func (r *resolver) everyCell(v *variable, values *syntax.Values, s scope) []*sbt.Assign {
	if values.Iterator != nil {
		return r.iterate(v, values, s)
	}
	before := r.budget
	fallback := r.assign(values.Default, v, s)
	r.spend(values.Pos, (before-r.budget)*len(v.Cells))
	cells := slices.Repeat([]*sbt.Assign{fallback}, len(v.Cells))
	// Backwards, so that the first entry for a cell wins.
	for _, entry := range slices.Backward(r.entries(values.Cells, v, s)) {
		index, err := entry.Index.Constant()
		if n, small := index.Int64(); err == nil && small && n >= 0 && n < int64(len(cells)) {
			cells[n] = entry.Value
		} else if err == nil {
			r.errorf(values.Pos, "index %s is outside %s, which has %d cells", syntax.Clip(index.String()), quote(v.declaration.Name.Text), len(cells))
		} else {
			r.overlay(cells, entry, v, values.Pos)
		}
	}
	return cells
}

// overlay puts an entry whose index is known only at run time in front of every cell's cases.
func (r *resolver) overlay(cells []*sbt.Assign, entry sbt.Entry, v *variable, pos sbt.Pos) {
	index := &sbt.Expr{Op: sbt.OpSubscript, Type: sbt.Int, Pos: pos, Variable: v.Variable, Args: []*sbt.Expr{entry.Index}}
	for i, cell := range cells {
		r.spend(pos, len(cell.Cases)+2*len(entry.Value.Cases))
		hit := &sbt.Expr{Op: sbt.OpEq, Args: []*sbt.Expr{index, r.integer(i)}}
		var cases []sbt.Case
		for _, c := range entry.Value.Cases {
			when := hit
			if c.When != nil {
				when = &sbt.Expr{Op: sbt.OpAnd, Args: []*sbt.Expr{hit, c.When}}
			}
			cases = append(cases, sbt.Case{When: when, Options: c.Options})
		}
		cells[i] = &sbt.Assign{Cases: append(cases, cell.Cases...)}
	}
}
