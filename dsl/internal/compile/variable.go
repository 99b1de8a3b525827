package compile

import (
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/narrow"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// declare makes the variable of a declaration, and returns its read as well.
func (c *compiler) declare(declared *syntax.Variable) (*sbt.Variable, *sbt.Expr) {
	v := c.Declare(declared)
	if declared.Size != nil {
		c.errorf(declared.Size.Pos, "an array is declared at the top of the file, not in a definition")
	}
	if declared.Status {
		c.asStatus(c.read(v))
	}
	return v, c.read(v)
}

// declareMemory declares the variables that the node keeps from tick to tick.
func (c *compiler) declareMemory() {
	for _, s := range c.definition.Leaf.Body {
		if s.Kind != syntax.DeclareStmt {
			continue
		}
		name, cases := s.Variable.Name, s.Variable.Values.Default
		v, read := c.declare(s.Variable)
		v.Name, v.Owner, v.Scope, v.Pos, v.Hidden = c.node.Model.Name+"."+name.Text, c.node.Model, sbt.Local, c.node.Pos, !c.inUser
		v.Cells = []*sbt.Assign{anyOf(v.Type)}
		switch {
		case v.Kind == sbt.Defined:
			c.errorf(name.Pos, `in a definition, a value is given a name with "let"`)
		case c.lookup(name.Text) != nil || c.definition.Port(name.Text) != nil:
			c.errorf(name.Pos, "the name %s is declared twice", btxml.Quote(name.Text))
		case cases == nil || len(cases.Cases) != 1 || len(cases.Cases[0].Options) != 1:
			c.errorf(name.Pos, "memory starts with one plain value, or with any")
		case !isAny(&cases.Cases[0].Options[0]):
			v.Cells[0] = just(c.initial(&cases.Cases[0].Options[0], read))
		case s.Variable.Status:
			v.Domain = oneOf(sbt.Invalid, sbt.Success, sbt.Running, sbt.Failure, sbt.Skipped)
		}
		c.memory = append(c.memory, v)
		c.bind(binding{name: name.Text, value: read, variable: v})
	}
}

func (c *compiler) initial(e *syntax.Expr, like *sbt.Expr) (value *sbt.Expr) {
	const what = "the initial value of memory"
	c.collect(func() { value = c.whole(e, like, "", what) })
	return c.known(value, e.Pos, what)
}

// isSteady reports whether an expression keeps its value, so that it needs no temporary of its own.
func (c *compiler) isSteady(e *sbt.Expr) bool {
	return isConstant(e) || e.Op == sbt.OpRead && e.Variable.Kind == sbt.Temporary && !c.assigned[e.Variable.Name]
}

func (c *compiler) letStatement(s *syntax.Stmt) {
	name := s.Name.Text
	v, like := temporary(name, sbt.Int, sbt.Domain{}), (*sbt.Expr)(nil)
	if s.Variable != nil {
		v, like = c.declare(s.Variable)
		v.Kind, v.Scope = sbt.Temporary, sbt.Local
	}
	value := c.whole(s.Expr, like, name, "the value of "+btxml.Quote(name))
	if s.Variable == nil {
		v.Type = value.Type
	}
	changes := c.assigned[name] && value != c.Bad()
	if !changes && c.isSteady(value) && (value == c.Bad() || v.Type == value.Type && v.Domain.Unbounded()) {
		c.bind(binding{name: name, value: value})
		return
	}
	if !changes && v.Type == sbt.Int && v.Domain.Unbounded() {
		v.Domain = narrow.Domain(value) // for the board, which must bound an entry before Finish
	}
	read := c.let(v, just(value))
	if c.isStatus(value) {
		c.asStatus(read)
	}
	c.bind(binding{name: name, value: read, variable: v})
}

func (c *compiler) assign(s *syntax.Stmt) {
	name := btxml.Quote(s.Name.Text)
	var v *sbt.Variable
	switch b := c.lookup(s.Name.Text); {
	case s.Array != nil:
		c.errorf(s.Pos, "in a definition, an array is assigned cell by cell")
	case b != nil && b.value == c.Bad():
	case b != nil && (b.variable == nil || b.variable.Kind == sbt.Frozen):
		c.errorf(s.Pos, "%s cannot be assigned", name)
	case b != nil:
		v = b.variable
	case c.definition.Port(s.Name.Text) != nil && s.Index == nil:
		c.writePort(c.definition.Port(s.Name.Text), s)
	default:
		v = c.Target(s.Name)
	}
	switch {
	case v == nil:
	case v.Array && s.Index == nil:
		c.errorf(s.Pos, "%s is an array; assign one of its cells", name)
	case !v.Array && s.Index != nil:
		c.errorf(s.Pos, "%s is not an array", name)
	case s.Index != nil && s.Index.MayChoose() && s.Expr.Contains(func(e *syntax.Expr) bool { return e.Pos == s.Index.Pos }):
		c.errorf(s.Index.Pos, `the cell that is read and the cell that is written would be chosen apart; give the index a name with "let"`)
	default:
		assignment := &sbt.Stmt{Kind: sbt.AssignStmt, Variable: v}
		if s.Index != nil {
			assignment.Index = c.whole(s.Index, integer(0), "index", "an index")
		}
		assignment.Value = just(c.whole(s.Expr, c.read(v), s.Name.Text, "a value of "+name))
		c.emit(assignment)
	}
}
