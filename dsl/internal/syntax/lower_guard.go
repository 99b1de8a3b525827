package syntax

import "slices"

// foldGuard moves a statement's guard into its values, if it can: where the guard is false, the
// statement stores what is there already.
func (l *lowering) foldGuard(s *Statement) bool {
	if s.Guard == nil {
		return true
	}
	v, pos := s.Values.withEveryCellListed(), s.Values.Pos
	cell := func(index Expr) Expr { return operation("index", pos, reference(s.Target), index) }
	if v.Iterator == nil && v.Cells == nil && l.isArray(s.Target.Text) {
		iterator := l.fresh("cell", pos)
		v.Iterator = &iterator
	}
	switch {
	case v.Iterator != nil:
		old := cell(reference(*v.Iterator))
		v.Default, v.Conditions = guarded(v.Default, s.Guard, old), slices.Clone(v.Conditions)
		for i, c := range v.Conditions {
			v.Conditions[i].Assign = guarded(c.Assign, s.Guard, old)
		}
	case v.Cells == nil:
		v.Default = guarded(v.Default, s.Guard, reference(s.Target))
	case v.Default == nil:
		v.Cells = slices.Clone(v.Cells)
		for i, c := range v.Cells {
			v.Cells[i] = guardedCell(*c, s.Guard, cell(number(0, pos)))
		}
	default:
		return false
	}
	s.Values, s.Guard = v, nil
	return true
}

// withEveryCellListed gives the last value of [a, b, c], which is read as the default, its index.
func (v Values) withEveryCellListed() Values {
	if v.Span != nil && v.Iterator == nil && v.Default != nil {
		v.Cells, v.Default = append(slices.Clone(v.Cells), &Cell{Indexes: v.Span.Items[1:], Assign: v.Default}), nil
	}
	return v
}

func (l *lowering) isArray(name string) bool {
	named := func(v *Variable) bool { return v.Name.Text == name && v.Size != nil }
	return slices.ContainsFunc(l.file.Variables, named) || l.leaf != nil && slices.ContainsFunc(l.leaf.Variables, named)
}

func guarded(a *Assign, guard *Expr, old Expr) *Assign {
	kept := Case{Pos: guard.Pos, Options: []Expr{old}}
	if len(a.Cases) == 1 {
		return &Assign{Cases: []Case{{Pos: a.Cases[0].Pos, When: guard, Options: a.Cases[0].Options}, kept}}
	}
	kept.When = negated(guard)
	return &Assign{Cases: append([]Case{kept}, a.Cases...)}
}

// guardedCell turns to cell 0 where the guard is false, since the index may then be a fault.
func guardedCell(c Cell, guard *Expr, first Expr) *Cell {
	if c.Loop != nil {
		c.Body = guardedCell(*c.Body, guard, first)
		return &c
	}
	c.Assign, c.Indexes = guarded(c.Assign, guard, first), slices.Clone(c.Indexes)
	for i, index := range c.Indexes {
		c.Indexes[i] = guardedIndex(index, guard)
	}
	return &c
}

func guardedIndex(index Expr, guard *Expr) Expr {
	if !index.isCall("loop") || len(index.Args) != 1 {
		return operation("if", index.Pos, *guard, index, number(0, index.Pos))
	}
	index.Args = []Expr{guardedIndex(index.Args[0], guard)}
	return index
}
