// Package narrow fits the programs of an XML tree to that tree.
//
// A definition provides for everything that the library allows, and declares its counters as plain
// integers. Here each program is run on intervals, children first. That shows which answers a node
// can give and which values its variables can have. The variables get those as their domains, which
// keeps the model finite, and branches that cannot be taken go, with the variables that only they used.
package narrow

import (
	"slices"

	"sbtbmc/sbt"
)

// Programs narrows the programs of nodes, which are in tree order. memory has each node's own
// variables, by Node.Index; the result has those that are still needed.
func Programs(nodes []*sbt.Node, memory [][]*sbt.Variable) (needed []*sbt.Variable) {
	answers, kept := make([]span, len(nodes)), make([][]*sbt.Variable, len(nodes))
	for i, n := range slices.Backward(nodes) {
		a := &analysis{answers: answers, slots: map[*sbt.Variable]int{}, values: map[*sbt.Variable]span{}, answer: nothing}
		a.run(n.Program, memory[i])
		answers[i], kept[i] = a.answer, a.sweep(n.Program, memory[i])
	}
	return slices.Concat(kept...)
}

// state has a span for each variable that changes, by its slot. It is nil where control cannot be.
type state []span

func (s state) join(t state) state {
	if s == nil {
		return slices.Clone(t)
	}
	for i := range t {
		s[i] = s[i].join(t[i])
	}
	return s
}

// analysis runs the two programs of one node.
type analysis struct {
	answers []span                // of the nodes below, by Node.Index
	slots   map[*sbt.Variable]int // the memory first, and then the temporaries that are assigned
	values  map[*sbt.Variable]span
	now     state
	// assigned has all that has been put in each slot, and exits the states in which each block or
	// loop is left; the program itself is left under nil.
	assigned state
	exits    map[*sbt.Stmt]state

	// The last pass starts from states that cover every run. It alone changes the program.
	last   bool
	answer span
	given  map[*sbt.Variable]span // all that each variable is ever given
}

func (a *analysis) run(p *sbt.Program, memory []*sbt.Variable) {
	a.exits, a.given = map[*sbt.Stmt]state{}, map[*sbt.Variable]span{}
	start := state{}
	for _, v := range memory {
		_, initial := a.assign(v, v.Cells[0])
		a.slots[v], a.given[v], start = len(start), initial, append(start, initial)
	}
	walk(p, func(s *sbt.Stmt) {
		if _, known := a.slots[s.Variable]; s.Kind == sbt.AssignStmt && !known && s.Variable.Kind == sbt.Temporary {
			a.slots[s.Variable], start = len(start), append(start, nothing)
		}
	})
	a.assigned = slices.Clone(start)
	both := func(entry state) state {
		a.exits[nil] = nil
		for _, body := range []*[]*sbt.Stmt{&p.Tick, &p.Halt} {
			a.now = slices.Clone(entry)
			*body = a.statements(*body)
			a.exits[nil] = a.exits[nil].join(a.now)
		}
		return a.exits[nil][:min(len(memory), len(a.exits[nil]))]
	}
	if len(memory) > 0 {
		start = a.settle(start, both)
	}
	a.last = true
	both(start)
}

// settle finds a state that covers start, and all that any number of rounds make of it.
func (a *analysis) settle(start state, round func(state) state) state {
	const patience, refinements = 2, 2
	outer, last := a.assigned, a.last
	a.last = false
	step := func(from state) state {
		a.assigned = slices.Clone(start)
		next := slices.Clone(start)
		// What a round leaves was there at the start or has been assigned since, however wide from is.
		for i, left := range round(from) {
			next[i] = next[i].join(left.meet(a.assigned[i]))
		}
		return next
	}
	covering, widened := start, false
	for rounds := 0; ; rounds++ {
		grown := step(covering).join(covering)
		if slices.Equal(grown, covering) {
			break
		}
		if rounds >= patience {
			for i := range grown {
				grown[i] = covering[i].widen(grown[i])
			}
			widened = true
		}
		covering = grown
	}
	for i := 0; widened && i < refinements; i++ {
		covering = step(covering)
	}
	a.assigned, a.last = outer, last
	return covering
}

func (a *analysis) read(v *sbt.Variable) span {
	if slot, changes := a.slots[v]; changes {
		return a.now[slot]
	} else if values, known := a.values[v]; known {
		return values
	}
	return foreign(v)
}

func (a *analysis) fold(e *sbt.Expr) value { return knowledge(a.read).fold(e) }

func (a *analysis) statements(list []*sbt.Stmt) []*sbt.Stmt {
	var kept []*sbt.Stmt
	for _, s := range list {
		if a.now == nil {
			break
		}
		if body, spliced := a.statement(s); a.last && spliced {
			kept = append(kept, body...)
		} else if a.last {
			kept = append(kept, s)
		}
	}
	if a.last {
		return kept
	}
	return list
}

// statement runs s, and may have other statements to stand in its place.
func (a *analysis) statement(s *sbt.Stmt) (body []*sbt.Stmt, spliced bool) {
	switch s.Kind {
	case sbt.LetStmt, sbt.AssignStmt:
		folded, values := a.assign(s.Variable, s.Value)
		if a.last {
			if s.Value = folded; s.Index != nil {
				s.Index = a.fold(s.Index).expr
			}
		}
		a.set(s.Variable, values)
	case sbt.TickStmt:
		a.set(s.Variable, a.answers[s.Node.Index])
	case sbt.IfStmt:
		return a.branch(s)
	case sbt.BlockStmt, sbt.LoopStmt:
		return a.block(s)
	case sbt.BreakStmt:
		a.leave(s.Target)
	case sbt.ReturnStmt:
		if answer := a.fold(s.Expr); a.last {
			s.Expr, a.answer = answer.expr, a.answer.join(answer.meet(between(int64(sbt.Success), int64(sbt.Skipped))))
		}
		a.leave(nil)
	case sbt.ThrowStmt:
		a.now = nil
	case sbt.StoreStmt:
		if a.last {
			s.Expr = a.fold(s.Expr).expr
		}
	}
	return nil, false
}

func (a *analysis) leave(target *sbt.Stmt) { a.exits[target], a.now = a.exits[target].join(a.now), nil }

func (a *analysis) set(v *sbt.Variable, values span) {
	if given, known := a.given[v]; a.last && known {
		a.given[v] = given.join(values)
	} else if a.last && v.Kind == sbt.Temporary {
		a.given[v] = values
	}
	if v.Kind == sbt.Temporary {
		values = values.meet(declared(v)) // or else the run ends here
	}
	if slot, changes := a.slots[v]; changes {
		a.now[slot], a.assigned[slot] = values, a.assigned[slot].join(values)
	} else if v.Kind == sbt.Temporary {
		a.values[v] = values
	}
}

func (a *analysis) assign(v *sbt.Variable, from *sbt.Assign) (*sbt.Assign, span) {
	folded, all := &sbt.Assign{}, nothing
	for _, c := range from.Cases {
		if c.When != nil {
			when := a.fold(c.When)
			if c.When = when.expr; isConstant(c.When) && when.low == 0 {
				continue
			} else if isConstant(c.When) {
				c.When = nil
			}
		}
		c.Options = slices.Clone(c.Options)
		for i, option := range c.Options {
			o := a.fold(option)
			if option.Op == sbt.OpAny || v.Type == sbt.Real {
				o.span = declared(v)
			}
			c.Options[i], all = o.expr, all.join(o.span)
		}
		if folded.Cases = append(folded.Cases, c); c.When == nil {
			break
		}
	}
	return folded, all
}

func (a *analysis) branch(s *sbt.Stmt) (body []*sbt.Stmt, spliced bool) {
	when := a.fold(s.Expr)
	if isConstant(when.expr) && when.low == 1 {
		return a.statements(s.Body), true
	} else if isConstant(when.expr) {
		return a.statements(s.Else), true
	}
	before := slices.Clone(a.now)
	s.Body = a.statements(s.Body)
	after := a.now
	a.now = before
	s.Else = a.statements(s.Else)
	if a.now = a.now.join(after); a.last {
		s.Expr = when.expr
	}
	return nil, false
}

func (a *analysis) block(s *sbt.Stmt) (body []*sbt.Stmt, spliced bool) {
	round := func(head state) state {
		a.now, a.exits[s] = slices.Clone(head), nil
		s.Body = a.statements(s.Body)
		return a.now
	}
	if a.last && s.Expr != nil {
		s.Ends, s.Expr = a.fold(s.Expr).span == truth(true), nil
	}
	head := a.now
	if s.Kind == sbt.LoopStmt {
		// Only the round from the settled state may count towards the ways out.
		outer := map[*sbt.Stmt]state{}
		outer, a.exits = a.exits, outer
		head, a.exits = a.settle(head, round), outer
	}
	end := round(head)
	if s.Kind == sbt.LoopStmt && end == nil && a.last {
		s.Kind = sbt.BlockStmt
	} else if s.Kind == sbt.LoopStmt {
		end = nil
	}
	a.now = end.join(a.exits[s])
	return s.Body, s.Kind == sbt.BlockStmt && a.exits[s] == nil && s.Rule == ""
}
