package compile

import (
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

const noChildren = "a leaf has no children; define this node as a control or a decorator"

func isWord(e *syntax.Expr, word string) bool { return e.Kind == syntax.Reference && e.Text == word }

// chosen visits the child that e names. Where only the run knows which, it visits each, under the
// condition that it is the one.
func (c *compiler) chosen(e *syntax.Expr, visit func(*sbt.Node)) {
	children := c.node.Model.Children
	switch b := c.lookup(e.Text); {
	case library.IsLeaf(c.definition.Role):
		c.errorf(e.Pos, noChildren)
	case e.Kind == syntax.Reference && b != nil && b.node != nil:
		visit(b.node)
	case isWord(e, "child") && c.definition.Role == sbt.DecoratorRole:
		visit(children[0])
	case e.Kind == syntax.Call && e.Text == "index" && isWord(&e.Args[0], "children"):
		c.numbered(c.whole(&e.Args[1], integer(0), "position", "the position of a child"), visit)
	case c.definition.Role == sbt.DecoratorRole:
		c.errorf(e.Pos, `expected "child"`)
	default:
		c.errorf(e.Pos, `expected a child: children[0], or the name in "for child in children"`)
	}
}

func (c *compiler) numbered(position *sbt.Expr, visit func(*sbt.Node)) {
	children := c.node.Model.Children
	if !c.isSteady(position) { // a tick may change what it is computed from
		position = c.let(temporary("position", sbt.Int, sbt.Domain{}), just(position))
	}
	outside := logic(sbt.OpOr, logic(sbt.OpLt, position, integer(0)), logic(sbt.OpGte, position, integer(len(children))))
	c.throwIf(outside, btxml.Quote(c.definition.Name.Text)+" asks for a child that it does not have")
	for i, child := range children {
		c.when(logic(sbt.OpEq, position, integer(i)), func() { visit(child) })
	}
}

// eachNamed is chosen, but also takes "children" for all of them.
func (c *compiler) eachNamed(e *syntax.Expr, visit func(*sbt.Node)) {
	if !isWord(e, "children") || library.IsLeaf(c.definition.Role) {
		c.chosen(e, visit)
		return
	}
	for _, child := range c.node.Model.Children {
		visit(child)
	}
}

func (c *compiler) tick(child *sbt.Node) *sbt.Expr {
	answer := temporary("child_answer", sbt.Int, anyAnswer)
	answer.Owner = c.node.Model
	c.emit(&sbt.Stmt{Kind: sbt.TickStmt, Node: child, Variable: answer})
	return c.asStatus(c.read(answer))
}

// ofChosen returns the status that of gives for the child that e names.
func (c *compiler) ofChosen(e *syntax.Expr, of func(*sbt.Node) *sbt.Expr) *sbt.Expr {
	if e.Kind == syntax.Reference {
		result := c.Bad()
		c.chosen(e, func(child *sbt.Node) { result = of(child) })
		return result
	}
	v := temporary("child_answer", sbt.Int, sbt.Domain{})
	result := c.asStatus(c.let(v, just(statusConstants[sbt.Failure])))
	c.chosen(e, func(child *sbt.Node) { c.emit(&sbt.Stmt{Kind: sbt.AssignStmt, Variable: v, Value: just(of(child))}) })
	return result
}

func (c *compiler) tickChosen(e *syntax.Expr) *sbt.Expr { return c.ofChosen(e, c.tick) }

// statusOf compiles status(self) and status(CHILD).
func (c *compiler) statusOf(e *syntax.Expr) *sbt.Expr {
	of := func(n *sbt.Node) *sbt.Expr { return c.asStatus(stored(n)) }
	if isWord(&e.Args[0], "self") {
		return of(c.node.Model)
	}
	return c.ofChosen(&e.Args[0], of)
}

// howMany counts the children that store a status.
func (c *compiler) howMany(e *syntax.Expr) *sbt.Expr {
	status := c.part(&e.Args[0], statusConstants[sbt.Success], "what how_many counts")
	var tests []*sbt.Expr
	for _, child := range c.node.Model.Children {
		tests = append(tests, logic(sbt.OpEq, stored(child), status))
	}
	return arithmetic(sbt.OpCount, tests...)
}
