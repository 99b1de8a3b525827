package bmc

import (
	"slices"

	"sbtbmc/sbt"
)

// givens knows which values of a tick are settled before the tree runs, so that no fault can bear on
// them: those at its start, and those of inputs.
type givens struct {
	// late has the variables that something else may change.
	late map[*sbt.Variable]bool
}

func newGivens(m *sbt.Model) givens {
	g := givens{map[*sbt.Variable]bool{}}
	for _, n := range m.Nodes {
		for _, step := range n.Steps {
			g.late[step.Flag] = true
			for _, a := range step.Assignments {
				g.late[a.Variable] = true
			}
		}
		if n.Program != nil {
			g.addWrites(n.Program.Tick, n.Program.Halt)
		}
	}
	if m.Document != nil {
		g.addWrites(m.Document.Driver)
	}
	runsSurely := allOf(m.Prerequisite, cannotFault)
	for changed := true; changed; {
		changed = false
		for _, a := range m.Environment {
			if settled := runsSurely && a.Instant && g.plain(a); !settled && !g.late[a.Variable] {
				g.late[a.Variable], changed = true, true
			}
		}
	}
	return g
}

func (g givens) addWrites(lists ...[]*sbt.Stmt) {
	for _, list := range lists {
		sbt.EachStmt(list, func(s *sbt.Stmt) { g.late[s.Variable] = true })
	}
}

// plain reports whether a statement cannot fault, and reads only what is given.
func (g givens) plain(a *sbt.Assignment) bool {
	return !slices.ContainsFunc(a.Entries, func(entry sbt.Entry) bool {
		return entry.Index != nil && entry.Index.Op != sbt.OpConst ||
			!allIn(entry.Value, func(e *sbt.Expr) bool { return cannotFault(e) && (e.Variable == nil || !g.late[e.Variable]) }, map[*sbt.Expr]bool{})
	})
}

func cannotFault(e *sbt.Expr) bool {
	switch e.Op {
	case sbt.OpIdiv, sbt.OpMod, sbt.OpRdiv:
		return e.Args[1].Op == sbt.OpConst && !e.Args[1].Value.Equal(sbt.IntValue(0))
	case sbt.OpAnyRange:
		return e.Args[0].Op == sbt.OpConst && e.Args[1].Op == sbt.OpConst && e.Args[0].Value.Compare(e.Args[1].Value) <= 0
	case sbt.OpIndex, sbt.OpSubscript:
		i, fits := e.Args[0].Value.Int64()
		return e.Args[0].Op == sbt.OpConst && fits && 0 <= i && i < int64(e.Readable)
	}
	return true
}

// decide reports whether what is given is all that a formula reads.
func (g givens) decide(formula *sbt.Expr) bool {
	return allOf(formula, func(e *sbt.Expr) bool {
		return !aboutNodes(e) && (e.Variable == nil || !g.late[e.Variable] || e.Stage == 0 && readsIn(formula, e))
	})
}

// readsIn reports whether a read stands in the formula itself, and not in a definition, where its
// stage means nothing.
func readsIn(formula, read *sbt.Expr) bool {
	return formula == read || slices.ContainsFunc(formula.Args, func(arg *sbt.Expr) bool { return readsIn(arg, read) })
}

// frozen reports whether a formula reads only what never changes.
func (givens) frozen(formula *sbt.Expr) bool {
	return allOf(formula, func(e *sbt.Expr) bool {
		return !aboutNodes(e) && (e.Variable == nil || e.Variable.Kind != sbt.Mutable)
	})
}

func aboutNodes(e *sbt.Expr) bool { return sbt.OpActive <= e.Op && e.Op <= sbt.OpStored }

// allOf tests every part of an expression, and of the definitions that it reads.
func allOf(e *sbt.Expr, test func(*sbt.Expr) bool) bool {
	return allUnseen(e, test, map[*sbt.Expr]bool{})
}

func allUnseen(e *sbt.Expr, test func(*sbt.Expr) bool, seen map[*sbt.Expr]bool) bool {
	if e == nil || seen[e] {
		return true
	}
	if seen[e] = true; !test(e) || slices.ContainsFunc(e.Args, func(arg *sbt.Expr) bool { return !allUnseen(arg, test, seen) }) {
		return false
	}
	return e.Variable == nil || e.Variable.Kind != sbt.Defined ||
		!slices.ContainsFunc(e.Variable.Cells, func(cell *sbt.Assign) bool { return !allIn(cell, test, seen) })
}

func allIn(a *sbt.Assign, test func(*sbt.Expr) bool, seen map[*sbt.Expr]bool) bool {
	for _, c := range a.Cases {
		if slices.ContainsFunc(append([]*sbt.Expr{c.When}, c.Options...), func(e *sbt.Expr) bool { return !allUnseen(e, test, seen) }) {
			return false
		}
	}
	return true
}
