package compile

import (
	"slices"

	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/narrow"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// An expression of a Program has no effects, so a tick, the read of a port and a free choice each
// become statements before the one that they stand in.

// context says where in a statement an expression stands.
type context struct {
	resolve Resolve
	// like has the type, and perhaps the domain, that is wanted here. It is nil if any will do.
	like *sbt.Expr
	// name is what a free choice here is called.
	name string
	// first is the part that is evaluated first. It alone may have an effect.
	first *syntax.Expr
	// guards all hold if the part is evaluated at all.
	guards []*sbt.Expr
	fixing []*library.Port // those whose fixed values are being compiled
}

// whole compiles an expression that stands directly in a statement.
func (c *compiler) whole(e *syntax.Expr, like *sbt.Expr, name, what string) *sbt.Expr {
	outer := c.context
	defer func() { c.context = outer }()
	c.resolve, c.name = func(e *syntax.Expr) *sbt.Expr { return c.Resolve(e, c.own) }, name
	if c.first == nil {
		for c.first = e; c.first.Kind == syntax.Call && len(c.first.Args) > 0 && !hasEffect(c.first) && c.first.Text != "one_of" && c.first.Extra == nil; {
			c.first = &c.first.Args[0]
		}
	}
	value := c.part(e, like, what)
	if c.isStatus(value) {
		return c.asStatus(narrow.Fold(value))
	} else if folded := narrow.Fold(value); !c.isStatus(folded) {
		return folded
	}
	return value
}

func (c *compiler) part(e *syntax.Expr, like *sbt.Expr, what string) *sbt.Expr {
	outer := c.like
	c.like = like
	value := c.resolve(e)
	c.like = outer
	return c.require(value, e.Pos, like, what)
}

func (c *compiler) condition(e *syntax.Expr) *sbt.Expr {
	return c.whole(e, yes, "choice", "a condition")
}

func (c *compiler) constant(e *syntax.Expr, what string) (value *sbt.Expr) {
	c.collect(func() { value = c.whole(e, nil, "", what) })
	return c.known(value, e.Pos, what)
}

func (c *compiler) known(value *sbt.Expr, pos sbt.Pos, what string) *sbt.Expr {
	switch {
	case isConstant(value):
		return value
	case c.checking: // it may be a port, which a node may give as a literal
		return c.Bad()
	}
	return c.errorf(pos, "%s must be known when the tree is loaded, and is not for the node on line %d of %s", what, c.node.Pos.Line, c.node.File)
}

func (c *compiler) typeName(e *sbt.Expr) string {
	if c.isStatus(e) {
		return "a status"
	}
	return [...]string{"true or false", "an integer", "a real", "text or a member of a set"}[e.Type]
}

func (c *compiler) fits(value, like *sbt.Expr) bool {
	return c.isStatus(value) == c.isStatus(like) && (value.Type == like.Type || value.Type == sbt.Int && like.Type == sbt.Real)
}

// whatReturns names the one place where true and false may stand for success and failure.
const whatReturns = "what a node returns"

func (c *compiler) require(value *sbt.Expr, pos sbt.Pos, like *sbt.Expr, what string) *sbt.Expr {
	if like == nil || like == c.Bad() || value == c.Bad() || c.fits(value, like) {
		return value
	} else if what == whatReturns && value.Type == sbt.Bool {
		return c.choose(value, statusConstants[sbt.Success], statusConstants[sbt.Failure])
	}
	return c.errorf(pos, "%s must be %s, but this is %s", what, c.typeName(like), c.typeName(value))
}

func (c *compiler) own(e *syntax.Expr, resolve Resolve) *sbt.Expr {
	outer := c.resolve
	c.resolve = resolve
	defer func() { c.resolve = outer }()
	switch {
	case isAny(e) && c.lookup("any") == nil && (!c.inUser || !c.Knows("any")):
		return c.anyValue(e)
	case e.Kind == syntax.Reference && e.Extra == nil:
		return c.named(e)
	case e.Kind != syntax.Call || slices.ContainsFunc(e.Args, func(arg syntax.Expr) bool { return arg.Kind == syntax.Call && arg.Text == "loop" }):
		return nil
	case e.Form == syntax.Chained && e.MayChoose():
		return c.errorf(e.Pos, `a choice cannot stand in a chain of comparisons or before "in"; give it a name with "let"`)
	case e.Text == "and" || e.Text == "or" || e.Text == "implies" && len(e.Args) == 2 || e.Text == "not" && len(e.Args) == 1:
		return c.connective(e)
	case e.Text == "if" && len(e.Args) == 3:
		return c.conditional(e)
	case (e.Text == "eq" || e.Text == "neq") && len(e.Args) == 2:
		return c.comparison(e)
	case e.Text == "any" && len(e.Args) == 2:
		return c.anyBetween(e)
	case e.Text == "one_of" && len(e.Args) > 0:
		return c.oneOf(e)
	}
	return c.function(e)
}

// named resolves the names that a definition adds. Those that it does not declare give way to the file's.
func (c *compiler) named(e *syntax.Expr) *sbt.Expr {
	status := slices.Index(statusWords, e.Text)
	switch b := c.lookup(e.Text); {
	case b != nil && b.node != nil:
		return c.errorf(e.Pos, `%s is a node; "tick %[1]s" runs it, and status(%[1]s) is what it stores`, e.Text)
	case b != nil:
		return b.value
	case c.definition.Port(e.Text) != nil:
		return c.portValue(c.definition.Port(e.Text), e.Pos)
	case status >= 0 && c.like != nil && c.isStatus(c.like):
	case c.inUser && c.Knows(e.Text):
		return nil
	case e.Text == "size":
		return integer(len(c.node.Model.Children))
	case e.Text == "child" || e.Text == "children" || e.Text == "self":
		return c.errorf(e.Pos, `%s is no value; "tick child" runs a node, status(child) is what it stores, and size counts the children`, e.Text)
	case status < 0:
		return nil
	}
	return statusConstants[status]
}

// under compiles a part that is evaluated only if a condition holds.
func (c *compiler) under(condition *sbt.Expr, compile func() *sbt.Expr) *sbt.Expr {
	c.guards = append(c.guards, condition)
	defer func() { c.guards = c.guards[:len(c.guards)-1] }()
	return compile()
}

// throwIf throws only if the part being compiled is evaluated.
func (c *compiler) throwIf(condition *sbt.Expr, message string) {
	c.when(logic(sbt.OpAnd, append(slices.Clone(c.guards), condition)...), func() { c.throw(message) })
}

func (c *compiler) connective(e *syntax.Expr) *sbt.Expr {
	op := sbt.OpOr
	if e.Text == "and" {
		op = sbt.OpAnd
	}
	var args []*sbt.Expr
	guards := c.guards
	defer func() { c.guards = guards }()
	for i := range e.Args {
		arg := c.part(&e.Args[i], yes, "an operand of "+e.Text)
		if arg == c.Bad() {
			return arg
		} else if e.Text == "not" || e.Text == "implies" && i == 0 {
			arg = logic(sbt.OpNot, arg)
		}
		goesOn := narrow.Fold(arg)
		if args = append(args, arg); op == sbt.OpOr {
			goesOn = logic(sbt.OpNot, arg)
		}
		if c.guards = append(c.guards, goesOn); isConstant(goesOn) && !goesOn.Value.Bool() && !c.checking {
			break
		}
	}
	return logic(op, args...)
}

func (c *compiler) conditional(e *syntax.Expr) *sbt.Expr {
	condition := c.part(&e.Args[0], yes, "the condition of if")
	if condition == c.Bad() {
		return condition
	}
	if condition = narrow.Fold(condition); isConstant(condition) && !c.checking {
		if condition.Value.Bool() {
			return c.resolve(&e.Args[1])
		}
		return c.resolve(&e.Args[2])
	}
	a := c.under(condition, func() *sbt.Expr { return c.resolve(&e.Args[1]) })
	b := c.under(logic(sbt.OpNot, condition), func() *sbt.Expr { return c.resolve(&e.Args[2]) })
	if !c.agree(e, a, b) {
		return c.Bad()
	}
	return c.choose(condition, a, b)
}

func (c *compiler) agree(e *syntax.Expr, a, b *sbt.Expr) bool {
	if a == c.Bad() || b == c.Bad() {
		return false
	} else if !c.fits(a, b) && !c.fits(b, a) {
		c.errorf(e.Pos, "%s needs two values of one type, but one is %s and the other %s", e.Spelling(), c.typeName(a), c.typeName(b))
		return false
	}
	return true
}

func (c *compiler) choose(condition, a, b *sbt.Expr) *sbt.Expr {
	chosen := &sbt.Expr{Op: sbt.OpIf, Type: max(a.Type, b.Type), Args: []*sbt.Expr{condition, a, b}}
	c.statuses[chosen] = c.isStatus(a)
	return chosen
}

// comparison lets the other side say whether a word such as idle is a status or the file's.
func (c *compiler) comparison(e *syntax.Expr) *sbt.Expr {
	left, right, outer := &e.Args[0], &e.Args[1], c.like
	if left.Kind == syntax.Reference && slices.Contains(statusWords, left.Text) {
		left, right = right, left
	}
	c.like = nil
	a := c.resolve(left)
	if c.isStatus(a) {
		c.like = a
	}
	b := c.resolve(right)
	if c.like = outer; !c.agree(e, a, b) {
		return c.Bad()
	} else if e.Text == "neq" {
		return logic(sbt.OpNeq, a, b)
	}
	return logic(sbt.OpEq, a, b)
}
