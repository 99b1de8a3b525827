package compile

import (
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// Bounding a variable takes a few passes over a loop for each pass over the one around it.
const maxLoopDepth = 4

// loop is a "loop" or a "for" that is being compiled.
type loop struct {
	stmt *sbt.Stmt
	name string
	left bool // by a break
}

// statements compiles a list, and reports whether control never gets past it.
func (c *compiler) statements(list []*syntax.Stmt) (ends bool) {
	for _, s := range list {
		if ends = c.statement(s) || ends; ends && !c.checking {
			break
		}
	}
	return ends
}

func (c *compiler) block(list []*syntax.Stmt) (body []*sbt.Stmt, ends bool) {
	return c.collect(func() { ends = c.statements(list) }), ends
}

func (c *compiler) statement(s *syntax.Stmt) (ends bool) {
	c.Spend(c.at(s.Pos), 1)
	switch s.Kind {
	case syntax.DeclareStmt, syntax.OnHaltStmt:
		if !slices.Contains(c.definition.Leaf.Body, s) {
			c.errorf(s.Pos, `this stands directly in the definition; a value that is needed for one tick is declared with "let"`)
		}
	case syntax.LetStmt:
		c.letStatement(s)
	case syntax.AssignStmt:
		c.assign(s)
	case syntax.IfStmt:
		return c.ifStatement(s)
	case syntax.ForStmt, syntax.ChildrenStmt, syntax.LoopStmt:
		return c.loopStatement(s)
	case syntax.BreakStmt:
		c.breakStatement(s)
		return true
	case syntax.ReturnStmt:
		c.returnStatement(s)
		return true
	case syntax.ThrowStmt:
		c.throw(s.Name.Text)
		return true
	case syntax.TickStmt:
		c.tickChosen(s.Expr)
	case syntax.HaltStmt:
		c.eachNamed(s.Expr, func(n *sbt.Node) { c.emit(&sbt.Stmt{Kind: sbt.HaltStmt, Node: n}) })
	case syntax.ResetStmt:
		c.eachNamed(s.Expr, func(n *sbt.Node) { c.emit(&sbt.Stmt{Kind: sbt.ResetStmt, Node: n}) })
	case syntax.MarkStmt:
		if s.Expr.Kind != syntax.Reference || s.Expr.Text != "running" && s.Expr.Text != "idle" {
			c.errorf(s.Expr.Pos, `write "mark running" or "mark idle"; a result is given with return`)
		} else {
			c.store(c.node.Model, statusConstants[slices.Index(statusWords, s.Expr.Text)])
		}
	case syntax.DoStmt:
		c.do(s.Expr)
	default:
		c.errorf(s.Pos, "%s cannot be used in the definition of an XML node", btxml.Quote(string(s.Kind)))
	}
	return false
}

func (c *compiler) ifStatement(s *syntax.Stmt) (ends bool) {
	condition := c.condition(s.Expr)
	if isConstant(condition) && !c.checking {
		taken := s.Else
		if condition.Value.Bool() {
			taken = s.Body
		}
		body, ends := c.block(taken)
		c.out = append(c.out, body...)
		return ends
	}
	body, bodyEnds := c.block(s.Body)
	otherwise, elseEnds := c.block(s.Else)
	c.emit(&sbt.Stmt{Kind: sbt.IfStmt, Expr: condition, Body: body, Else: otherwise})
	return bodyEnds && elseEnds
}

func (c *compiler) loopStatement(s *syntax.Stmt) (ends bool) {
	l := &loop{stmt: &sbt.Stmt{Kind: sbt.BlockStmt}}
	round := func(names ...binding) bool {
		l.stmt.Body = append(l.stmt.Body, c.collect(func() {
			for _, name := range names {
				c.bind(name)
			}
			ends = c.statements(s.Body)
		})...)
		return !ends
	}
	c.loops = append(c.loops, l)
	switch s.Kind {
	case syntax.LoopStmt:
		l.stmt.Kind, l.name = sbt.LoopStmt, s.Name.Text
		if depth := len(slices.DeleteFunc(slices.Clone(c.loops), func(l *loop) bool { return l.stmt.Kind != sbt.LoopStmt })); depth > maxLoopDepth {
			c.errorf(s.Pos, "loops nest deeper than the limit of %d", maxLoopDepth)
		}
		if s.Expr != nil {
			l.stmt.Expr = c.condition(s.Expr) // narrowing turns it into Ends
		}
		if c.node.Kind.Origin == sbt.Unmodelled { // it may write its outputs anew between ticks of a child
			l.stmt.Body = c.board.Ports(c.node)
		}
		round()
		ends = true
	case syntax.ChildrenStmt:
		c.forChildren(s, round)
	default:
		c.forRange(s.Loop, round)
	}
	c.loops = c.loops[:len(c.loops)-1]
	c.emit(l.stmt)
	return ends && !l.left
}

func (c *compiler) forChildren(s *syntax.Stmt, round func(...binding) bool) {
	if library.IsLeaf(c.definition.Role) {
		c.errorf(s.Pos, noChildren)
	}
	for i, child := range c.node.Model.Children {
		names := []binding{{name: s.Name.Text, node: child}}
		if s.Index != nil {
			names = append(names, binding{name: s.Index.Text, value: integer(i)})
		}
		if !round(names...) {
			return
		}
	}
}

func (c *compiler) forRange(l *syntax.Loop, round func(...binding) bool) {
	var members []*sbt.Expr
	for i := range l.Range.Items {
		member := c.constant(&l.Range.Items[i], "the range of a for")
		if l.Range.Interval {
			member = c.require(member, l.Range.Items[i].Pos, integer(0), "the end of a range")
		}
		if member == c.Bad() {
			return
		}
		members = append(members, member)
	}
	if l.Range.Interval {
		low, high := members[0].Value, members[1].Value
		members = nil
		for next := low; next.Compare(high) <= 0; next = arithmetic(sbt.OpAdd, members[len(members)-1], integer(1)).Value {
			c.Spend(c.at(l.Range.Pos), 1)
			members = append(members, &sbt.Expr{Type: sbt.Int, Value: next})
		}
	}
	if l.Range.Reverse {
		slices.Reverse(members)
	}
	for _, member := range members {
		name, passes := binding{name: l.Variable.Text, value: member}, no
		c.collect(func() {
			c.bind(name)
			passes = c.require(c.constant(&l.Filter, "the filter of a for"), l.Filter.Pos, yes, "the filter of a for")
		})
		if passes.Value.Bool() && !round(name) {
			return
		}
	}
}

func (c *compiler) breakStatement(s *syntax.Stmt) {
	for _, l := range slices.Backward(c.loops) {
		if s.Name.Text == "" || s.Name.Text == l.name {
			l.left = true
			c.emit(&sbt.Stmt{Kind: sbt.BreakStmt, Target: l.stmt})
			return
		}
	}
	if s.Name.Text == "" {
		c.errorf(s.Pos, "this break is in no loop")
	} else {
		c.errorf(s.Name.Pos, "no loop around this break is called %s", btxml.Quote(s.Name.Text))
	}
}

func (c *compiler) returnStatement(s *syntax.Stmt) {
	status := c.whole(s.Expr, statusConstants[sbt.Success], "answer", whatReturns)
	switch {
	case c.halting:
		c.errorf(s.Pos, `"on halt" gives no answer, so it has no return`)
	case status == statusConstants[sbt.Invalid]:
		c.errorf(s.Expr.Pos, "a node cannot return idle")
	case status == statusConstants[sbt.Running] && c.definition.Role == sbt.ConditionRole:
		c.errorf(s.Expr.Pos, "a check returns success or failure; make this an action if it can be running")
	case status == statusConstants[sbt.Skipped] && c.inUser && c.definition.Library.Version3() && library.IsLeaf(c.definition.Role):
		c.errorf(s.Expr.Pos, "version 3 of the library has no skipped")
	default:
		c.when(is(status, sbt.Invalid), func() { c.throw("a node must never return IDLE") })
		c.answer(status)
	}
}
