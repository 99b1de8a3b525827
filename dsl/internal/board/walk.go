package board

import (
	"slices"

	"sbtbmc/sbt"
)

// walker visits every expression of a model, with the one that it stands in, and every variable that
// is assigned.
type walker struct {
	seen    map[*sbt.Expr]bool
	expr    func(e, parent *sbt.Expr)
	assigns func(*sbt.Variable)
	skips   map[*sbt.Stmt]bool
}

func (w walker) model(m *sbt.Model) {
	for _, n := range m.Nodes {
		w.statements(n.Program.Tick)
		w.statements(n.Program.Halt)
	}
	w.statements(m.Document.Driver)
	for _, v := range m.Variables {
		for _, cell := range v.Cells {
			w.assign(cell)
		}
	}
	for _, a := range m.Environment {
		w.assigns(a.Variable)
		for _, cell := range a.Entries {
			w.expression(cell.Index, nil)
			w.assign(cell.Value)
		}
	}
	for _, spec := range slices.Concat(m.Specs, m.Assumptions) {
		w.expression(spec.Formula, nil)
	}
}

func (w walker) statements(list []*sbt.Stmt) {
	for _, s := range list {
		if w.skips[s] {
			continue
		}
		if s.Kind == sbt.AssignStmt {
			w.assigns(s.Variable)
		}
		w.expression(s.Expr, nil)
		w.expression(s.Index, nil)
		w.assign(s.Value)
		w.statements(s.Body)
		w.statements(s.Else)
	}
}

func (w walker) assign(a *sbt.Assign) {
	if a == nil {
		return
	}
	for _, c := range a.Cases {
		w.expression(c.When, nil)
		for _, option := range c.Options {
			w.expression(option, nil)
		}
	}
}

func (w walker) expression(e, parent *sbt.Expr) {
	if e == nil {
		return
	}
	w.expr(e, parent)
	if len(e.Args) > 0 && !w.seen[e] {
		w.seen[e] = true
		for _, arg := range e.Args {
			w.expression(arg, e)
		}
	}
}
