package model

// Observations returns the parts of the specifications and assumptions that need the order of a
// tick's events, or the ticks before: those from OpStarted to OpWhen.
func Observations(m *Model) (found []*Expr) {
	seen := map[*Expr]bool{}
	var walk func(*Expr)
	walk = func(e *Expr) {
		if seen[e] {
			return
		}
		if seen[e] = true; OpStarted <= e.Op && e.Op <= OpWhen {
			found = append(found, e)
		}
		for _, arg := range e.Args {
			walk(arg)
		}
	}
	for _, specs := range [][]*Spec{m.Specs, m.Assumptions} {
		for _, spec := range specs {
			walk(spec.Formula)
		}
	}
	return found
}

// EventsOf lists the events that the first argument of an OpWhen joins.
func EventsOf(e *Expr) (events []*Expr) {
	if e.Op != OpOr {
		return []*Expr{e}
	}
	for _, arg := range e.Args {
		events = append(events, EventsOf(arg)...)
	}
	return events
}

// EachStmt visits the statements of a list and all those within them, in order.
func EachStmt(list []*Stmt, visit func(*Stmt)) {
	for _, s := range list {
		visit(s)
		EachStmt(s.Body, visit)
		EachStmt(s.Else, visit)
	}
}
