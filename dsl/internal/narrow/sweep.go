package narrow

import (
	"slices"

	"sbtbmc/sbt"
)

func walk(p *sbt.Program, visit func(*sbt.Stmt)) {
	sbt.EachStmt(p.Tick, visit)
	sbt.EachStmt(p.Halt, visit)
}

// expressions visits those of one statement, without the statements inside it.
func expressions(s *sbt.Stmt, visit func(*sbt.Expr)) {
	var each func(*sbt.Expr)
	each = func(e *sbt.Expr) {
		if e == nil {
			return
		}
		visit(e)
		for _, arg := range e.Args {
			each(arg)
		}
	}
	each(s.Expr)
	each(s.Index)
	if s.Value == nil {
		return
	}
	for _, c := range s.Value.Cases {
		each(c.When)
		for _, option := range c.Options {
			each(option)
		}
	}
}

func isSafe(s *sbt.Stmt) bool {
	safe := true
	expressions(s, func(e *sbt.Expr) {
		safe = safe && !slices.Contains(mayFault, e.Op) && (e.Op != sbt.OpRead || e.Variable.Kind != sbt.Defined)
	})
	return safe
}

// sweep gives the variables their domains, drops those that nothing reads, and returns the rest of
// the memory.
func (a *analysis) sweep(p *sbt.Program, memory []*sbt.Variable) []*sbt.Variable {
	pinned := map[*sbt.Variable]bool{} // by the user's interest, or by a fault that they may cause
	for _, v := range memory {
		pinned[v] = !v.Hidden
	}
	for v, values := range a.given {
		switch {
		case v.Domain.Unbounded() && v.Type == sbt.Int:
			v.Domain = values.domain()
		case !v.Domain.Unbounded() && (v.Type != sbt.Int || !within(values, v.Domain)):
			pinned[v] = true
			continue
		}
		v.Confined = v.Kind == sbt.Temporary && v.Type == sbt.Int
	}
	// Each round may free what only the dropped statements read. The library's chains are short.
	const rounds = 6
	var needed map[*sbt.Variable]bool
	for round, dropped := 0, true; dropped && round < rounds; round++ {
		needed, dropped = map[*sbt.Variable]bool{}, false
		walk(p, func(s *sbt.Stmt) {
			assigns := s.Kind == sbt.LetStmt || s.Kind == sbt.AssignStmt
			if _, own := a.given[s.Variable]; assigns && (!own || pinned[s.Variable] || !isSafe(s)) {
				needed[s.Variable] = true
			}
			expressions(s, func(e *sbt.Expr) {
				if e.Op == sbt.OpRead && e.Variable != s.Variable {
					needed[e.Variable] = true
				}
			})
		})
		p.Tick, p.Halt = without(p.Tick, needed, &dropped), without(p.Halt, needed, &dropped)
	}
	return slices.DeleteFunc(memory, func(v *sbt.Variable) bool { return !needed[v] && !pinned[v] })
}

func within(values span, d sbt.Domain) bool {
	if d.Ranged {
		return values.low >= exactly(d.Min).high && values.high <= exactly(d.Max).low
	}
	for n := values.low; n <= values.high; n++ {
		if values.has(n) && !d.Contains(sbt.IntValue(n)) {
			return false
		}
	}
	return true
}

func without(list []*sbt.Stmt, needed map[*sbt.Variable]bool, dropped *bool) []*sbt.Stmt {
	return slices.DeleteFunc(list, func(s *sbt.Stmt) bool {
		s.Body, s.Else = without(s.Body, needed, dropped), without(s.Else, needed, dropped)
		idle := false
		switch s.Kind {
		case sbt.LetStmt, sbt.AssignStmt:
			idle = !needed[s.Variable]
		case sbt.IfStmt:
			idle = len(s.Body)+len(s.Else) == 0 && isSafe(s)
		}
		*dropped = *dropped || idle
		return idle
	})
}
