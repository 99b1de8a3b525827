package lockstep

import (
	"fmt"

	"sbtbmc/sbt"
)

// usage says which variables the programs of an XML tree use. The environment and the driver count
// as one more program, with the index world.
type usage struct {
	model         *sbt.Model
	world         int
	reads, writes [][]*sbt.Variable // by program
	// shared has the variables that several programs use, or a definition.
	shared map[*sbt.Variable]bool
}

// lists returns the statements of a program. The environment's are given as statements too.
func (u *usage) lists(program int) [][]*sbt.Stmt {
	if program != u.world {
		return [][]*sbt.Stmt{u.model.Nodes[program].Program.Tick, u.model.Nodes[program].Program.Halt}
	}
	lists := [][]*sbt.Stmt{u.model.Document.Driver}
	for _, a := range u.model.Environment {
		var entries []*sbt.Stmt
		for _, entry := range a.Entries {
			entries = append(entries, &sbt.Stmt{Kind: sbt.AssignStmt, Variable: a.Variable, Index: entry.Index, Value: entry.Value, Rule: fmt.Sprint(a.Instant)})
		}
		lists = append(lists, entries)
	}
	return lists
}

func newUsage(m *sbt.Model) *usage {
	count := len(m.Nodes) + 1
	u := &usage{model: m, world: count - 1, reads: make([][]*sbt.Variable, count), writes: make([][]*sbt.Variable, count), shared: map[*sbt.Variable]bool{}}
	users := map[*sbt.Variable]int{}
	for program := range count {
		note := func(list *[]*sbt.Variable, v *sbt.Variable) {
			if user, used := users[v]; v != nil && v.Kind != sbt.Temporary {
				*list, users[v], u.shared[v] = append(*list, v), program, u.shared[v] || used && user != program || v.Kind == sbt.Defined
			}
		}
		seen := map[*sbt.Expr]bool{nil: true}
		var read func(*sbt.Expr)
		read = func(e *sbt.Expr) {
			if !seen[e] {
				seen[e] = true
				note(&u.reads[program], e.Variable)
				eachPart(e, read)
			}
		}
		for _, list := range u.lists(program) {
			sbt.EachStmt(list, func(s *sbt.Stmt) {
				note(&u.writes[program], s.Variable)
				read(s.Index)
				read(s.Expr)
				eachOption(s.Value, read)
			})
		}
	}
	for _, v := range m.Variables { // what another variable starts from, or is defined by, is nobody's own
		for _, cell := range v.Cells {
			eachOption(cell, func(e *sbt.Expr) { u.share(e, map[*sbt.Expr]bool{}) })
		}
	}
	return u
}

func (u *usage) share(e *sbt.Expr, seen map[*sbt.Expr]bool) {
	if e != nil && !seen[e] {
		seen[e], u.shared[e.Variable] = true, true
		for _, arg := range e.Args {
			u.share(arg, seen)
		}
	}
}

// eachPart visits the arguments of an expression, and the formulas of a definition that it reads.
func eachPart(e *sbt.Expr, visit func(*sbt.Expr)) {
	for _, arg := range e.Args {
		visit(arg)
	}
	if e.Variable != nil && e.Variable.Kind == sbt.Defined {
		for _, cell := range e.Variable.Cells {
			eachOption(cell, visit)
		}
	}
}

// eachOption visits the conditions and options of an assign. The last condition is nil.
func eachOption(a *sbt.Assign, visit func(*sbt.Expr)) {
	if a == nil {
		return
	}
	for _, c := range a.Cases {
		visit(c.When)
		for _, option := range c.Options {
			visit(option)
		}
	}
}
