package compile

import (
	"slices"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// program compiles the body, within what the library does around every node's tick and halt.
func (c *compiler) program() {
	program := c.node.Model.Program
	c.declareMemory()
	program.Reactive, program.Caveat = c.definition.Reactive, c.definition.Caveat
	program.Tick = c.collect(func() {
		if !c.has("_onSuccess") && !c.has("_onFailure") && !c.has("_post") {
			c.ownRule()
			return
		}
		c.outcome, c.rule = temporary("outcome", sbt.Int, anyAnswer), &sbt.Stmt{Kind: sbt.BlockStmt}
		outcome := c.let(c.outcome, just(statusConstants[sbt.Failure]))
		c.rule.Body = c.collect(c.ownRule)
		c.emit(c.rule)
		c.scriptIf("_onSuccess", is(outcome, sbt.Success))
		c.scriptIf("_onFailure", is(outcome, sbt.Failure))
		c.scriptIf("_post", finished(outcome))
		c.leave(outcome)
	})
	program.Halt = c.collect(c.halt)
}

func (c *compiler) has(attribute string) bool {
	a := c.node.Attribute(attribute)
	return a != nil && a.Value != "" && !c.tree.Tree.Library.Version3()
}

func (c *compiler) scriptIf(attribute string, condition *sbt.Expr) {
	if c.has(attribute) {
		c.when(condition, func() { c.emit(c.board.Run(c.node, attribute)...) })
	}
}

func (c *compiler) test(attribute string) *sbt.Expr {
	return c.truthOf(c.board.Test(c.node, attribute))
}

// ownRule is the condition attributes, and then the body.
func (c *compiler) ownRule() {
	self, leaf := c.node.Model, c.definition.Leaf
	for _, guard := range []struct {
		attribute string
		answer    sbt.Status
	}{{"_failureIf", sbt.Failure}, {"_successIf", sbt.Success}, {"_skipIf", sbt.Skipped}} {
		if c.has(guard.attribute) {
			c.when(is(stored(self), sbt.Invalid), func() {
				c.when(c.test(guard.attribute), func() { c.bar(guard.answer) })
			})
		}
	}
	if c.has("_while") {
		c.when(logic(sbt.OpNot, finished(stored(self))), func() {
			c.when(logic(sbt.OpNot, c.test("_while")), func() {
				c.when(is(stored(self), sbt.Running), func() { c.emit(&sbt.Stmt{Kind: sbt.HaltStmt, Node: self}) })
				c.bar(sbt.Skipped)
			})
		})
	}
	if c.isStateful() {
		c.repeatResult()
	}
	if library.IsLeaf(c.definition.Role) {
		c.emit(&sbt.Stmt{Kind: sbt.BlockStmt, Rule: sbt.Acts})
	}
	c.emit(c.board.Ports(c.node)...)
	c.chooseOutputs()
	switch {
	case leaf.Condition != nil && !isAny(leaf.Condition):
		c.answer(c.choose(c.condition(leaf.Condition), statusConstants[sbt.Success], statusConstants[sbt.Failure]))
	case leaf.Body == nil && library.IsLeaf(c.definition.Role):
		c.answer(c.freeAnswer(c.answers()))
	case c.statements(leaf.Body) || c.checking:
	case c.definition.Role == sbt.ActionRole:
		c.answer(statusConstants[sbt.Success])
	default:
		c.Errorf(c.definition.Name.Pos, "%s may come to its end with no return, for the node on line %d of %s",
			btxml.Quote(c.definition.Name.Text), c.node.Pos.Line, c.node.File)
	}
}

// bar answers for a node whose condition attribute has fired, so that it has not started. The root
// starts all the same, since that is where the results of the round before are forgotten.
func (c *compiler) bar(answer sbt.Status) {
	if c.node.Parent != nil {
		c.emit(&sbt.Stmt{Kind: sbt.RepeatsStmt, Barred: true})
	}
	c.answer(statusConstants[answer])
}

// isStateful tells an action that may run on over several ticks from a synchronous one.
func (c *compiler) isStateful() bool {
	d := c.definition
	mayRun := d.Leaf.Body == nil
	mentions := func(e *syntax.Expr) bool { return e.Text == "running" && e.Kind == syntax.Reference }
	d.EachStatement(func(s *syntax.Stmt) {
		chooses := s.Kind == syntax.ReturnStmt || s.Variable != nil && s.Variable.Status
		mayRun = mayRun || s.Kind == syntax.DeclareStmt && s.Variable.Status || s.Expr != nil && (s.Expr.Contains(mentions) || chooses && mayBeAny(s.Expr))
	})
	byPort := slices.ContainsFunc(d.Ports, func(port library.Port) bool { return port.Type == btxml.StatusPort })
	return d.Role == sbt.ActionRole && !d.Restarts && (mayRun || byPort)
}

func mayBeAny(e *syntax.Expr) bool {
	return isAny(e) || e.Kind == syntax.Call && e.Text == "if" && len(e.Args) == 3 && (mayBeAny(&e.Args[1]) || mayBeAny(&e.Args[2]))
}

// repeatResult is what a stateful action does once it has finished, until it is reset. One with no
// model may as well be synchronous, or a condition that nothing declares.
func (c *compiler) repeatResult() {
	status := stored(c.node.Model)
	c.when(finished(status), func() {
		repeats := yes
		if c.node.Kind.Origin == sbt.Unmodelled && !c.tree.Replay {
			repeats = logic(sbt.OpNot, c.let(temporary("runs_again", sbt.Bool, sbt.Domain{}), anyOf(sbt.Bool)))
		}
		c.when(repeats, func() {
			c.emit(&sbt.Stmt{Kind: sbt.RepeatsStmt})
			c.answer(c.choose(is(status, sbt.Success), statusConstants[sbt.Success], statusConstants[sbt.Failure]))
		})
	})
}

// leave ends the tick. A decorator first makes a finished child idle.
func (c *compiler) leave(status *sbt.Expr) {
	if role := c.node.Kind.Role; role == sbt.DecoratorRole || role == sbt.SubtreeRole {
		if !c.isSteady(status) { // it may look at the child
			status = c.let(temporary("outcome", sbt.Int, anyAnswer), just(status))
		}
		child := c.node.Model.Children[0]
		c.when(finished(stored(child)), func() { c.store(child, statusConstants[sbt.Invalid]) })
	}
	c.emit(&sbt.Stmt{Kind: sbt.ReturnStmt, Expr: status})
}

func (c *compiler) answer(status *sbt.Expr) {
	if c.rule == nil {
		c.leave(status)
		return
	}
	c.emit(&sbt.Stmt{Kind: sbt.AssignStmt, Variable: c.outcome, Value: just(status)}, &sbt.Stmt{Kind: sbt.BreakStmt, Target: c.rule})
}

// answers lists those that "return any" chooses from.
func (c *compiler) answers() sbt.Domain {
	if c.definition.Role == sbt.ConditionRole {
		return oneOf(sbt.Success, sbt.Failure)
	}
	return oneOf(sbt.Success, sbt.Running, sbt.Failure)
}

func (c *compiler) freeAnswer(among sbt.Domain) *sbt.Expr {
	return c.asStatus(c.let(temporary("answer", sbt.Int, among), anyOf(sbt.Int)))
}

func (c *compiler) halt() {
	self, running := c.node.Model, yes
	if library.IsLeaf(c.definition.Role) { // haltTree halts idle nodes too, and a leaf then does nothing
		running = is(stored(self), sbt.Running)
	}
	c.halting = true
	for _, s := range c.definition.Leaf.Body {
		if s.Kind != syntax.OnHaltStmt {
			continue
		}
		if body := c.collect(func() { c.statements(s.Body) }); len(body) > 0 {
			c.when(running, func() { c.emit(body...) })
		}
	}
	for _, child := range self.Children {
		c.emit(&sbt.Stmt{Kind: sbt.ResetStmt, Node: child})
	}
	c.scriptIf("_onHalted", yes)
}

// Driver returns what one tick does. It must be called before the board is finished.
func (t *Tree) Driver() []*sbt.Stmt {
	root := t.Tree.Nodes[0]
	c := newCompiler(t, t.Shelf.Of(root.Kind, t.Tree.Library), root, t.Board)
	navigates := t.Tree.Library.Nav2() && !t.Replay
	if navigates {
		c.when(is(stored(root.Model), sbt.Invalid), c.zeroErrorCodes)
	}
	answer := c.tick(root.Model)
	c.when(finished(answer), func() { c.store(root.Model, statusConstants[sbt.Invalid]) })
	if navigates {
		c.when(logic(sbt.OpNot, is(answer, sbt.Running)), func() { c.emit(&sbt.Stmt{Kind: sbt.HaltTreeStmt}) })
	}
	return c.out
}

// zeroErrorCodes is what Nav2 does between goals, to the entries that have its names for them.
func (c *compiler) zeroErrorCodes() {
	const port = "error_code_id"
	zero := sbt.Domain{Members: []sbt.Value{sbt.IntValue(0)}}
	for _, n := range c.tree.Tree.Nodes {
		if a := n.Attribute(port); a != nil && n.Kind.Origin == sbt.BuiltIn && n.Kind.Port(port) != nil && strings.HasSuffix(a.Value, "_error_code}") {
			c.emit(c.board.Write(n, port, just(integer(0)), zero)...)
		}
	}
}
