package compile

import (
	"math"
	"slices"

	"sbtbmc/dsl/internal/board"
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/narrow"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// examples has a value for each type of port that a definition can look into.
var examples = map[btxml.PortType]*sbt.Expr{btxml.BoolPort: no, btxml.IntPort: integer(0), btxml.StatusPort: statusConstants[sbt.Failure],
	btxml.RealPort: {Type: sbt.Real, Value: sbt.RealValue(sbt.IntValue(0).Rat())}, btxml.TextPort: {Type: sbt.Enum, Value: sbt.EnumValue("")}}

// actual follows a parameter to the port that a "like" has put in its place, if it has put one.
func (c *compiler) actual(port *library.Port) *library.Port {
	for range c.definition.Ports {
		if port.Fixed == nil || port.Fixed.Kind != syntax.Reference {
			break
		}
		other := c.definition.Port(port.Fixed.Text)
		if other == nil || other.Type != port.Type && port.Type != btxml.AnyPort {
			break
		}
		port = other
	}
	return port
}

func (c *compiler) fixedValue(port *library.Port) *sbt.Expr {
	names, inUser := c.names, c.inUser
	c.names, c.inUser, c.fixing = nil, port.FixedOwn, append(c.fixing, port)
	defer func() { c.names, c.inUser, c.fixing = names, inUser, c.fixing[:len(c.fixing)-1] }()
	if slices.Index(c.fixing, port) < len(c.fixing)-1 {
		return c.errorf(port.Fixed.Pos, "the value of %s depends on itself", btxml.Quote(port.Parameter))
	}
	return c.whole(port.Fixed, examples[port.Type], port.Parameter, "the value of "+btxml.Quote(port.Parameter))
}

// tryPort reads a port, and also says whether that works.
func (c *compiler) tryPort(port *library.Port, pos sbt.Pos) (value, readable *sbt.Expr) {
	port = c.actual(port)
	example := examples[port.Type]
	switch {
	case port.Fixed != nil:
		return c.fixedValue(port), yes
	case example == nil:
		return c.errorf(pos, "the port %s has no value that a definition can read; give it the type bool, int, real, string or status",
			btxml.Quote(port.Parameter)), yes
	case port.Direction == btxml.Out && !c.assignsBefore(port, pos):
		return c.errorf(pos, "%s is an output; assign it first, or declare it inout to read it too", btxml.Quote(port.Parameter)), yes
	case port.Absent:
		return example, no
	}
	result := c.board.Read(c.node, port.Name)
	c.emit(result.Before...)
	if port.Type == btxml.StatusPort {
		return c.asStatus(result.Value), result.OK
	}
	return result.Value, result.OK
}

func (c *compiler) portValue(port *library.Port, pos sbt.Pos) *sbt.Expr {
	value, readable := c.tryPort(port, pos)
	c.throwIf(logic(sbt.OpNot, readable), "the port "+btxml.Quote(c.actual(port).Name)+" has no value that can be read")
	return value
}

func (c *compiler) writePort(port *library.Port, s *syntax.Stmt) {
	port, name := c.actual(port), btxml.Quote(port.Parameter)
	example := examples[port.Type]
	value, domain := anyOf(sbt.Int), sbt.Domain{}
	if isAny(s.Expr) && port.Choice != nil {
		s = &syntax.Stmt{Pos: s.Pos, Expr: port.Choice}
	}
	switch {
	case port.Direction == btxml.In || port.Fixed != nil:
		c.errorf(s.Pos, "%s is an input; declare it out or inout to assign it", name)
		return
	case isAny(s.Expr) && example != nil:
		value = anyOf(example.Type)
	case isAny(s.Expr):
	case example == nil:
		c.errorf(s.Expr.Pos, "%s has no type that a definition can compute, so it can only be assigned any", name)
		return
	default:
		e := c.whole(s.Expr, example, port.Parameter, "a value of "+name)
		if value = just(e); e == c.Bad() {
			return
		}
		domain = valuesOf(e)
	}
	if !port.Absent {
		c.emit(c.board.Write(c.node, port.Name, value, domain)...)
	}
}

// assignsBefore reports whether the body assigns a port, in a statement that is over before a place.
func (c *compiler) assignsBefore(port *library.Port, pos sbt.Pos) (found bool) {
	c.definition.EachStatement(func(s *syntax.Stmt) {
		if s.Kind == syntax.AssignStmt && s.Name.Text == port.Parameter && (s.Pos.Line < pos.Line || s.Pos.Line == pos.Line && s.Pos.Col < pos.Col) {
			found = found || s.Expr == nil || !s.Expr.Contains(func(e *syntax.Expr) bool { return e.Pos == pos })
		}
	})
	return found
}

// chooseOutputs keeps within its range or set each output that the body never assigns.
func (c *compiler) chooseOutputs() {
	for i := range c.definition.Ports {
		port := &c.definition.Ports[i]
		if port.Direction == btxml.Out && port.Choice != nil && !c.assignsBefore(port, sbt.Pos{Line: math.MaxInt32}) {
			c.writePort(port, &syntax.Stmt{Pos: port.Choice.Pos, Expr: port.Choice})
		}
	}
}

// valuesOf bounds what an expression can be, as far as is known before the programs are narrowed.
func valuesOf(e *sbt.Expr) sbt.Domain {
	switch {
	case e.Type == sbt.Bool:
	case isConstant(e):
		return sbt.Domain{Members: []sbt.Value{e.Value}}
	case e.Op == sbt.OpRead && e.Variable.Kind != sbt.Temporary: // the board has yet to bound its own
		return e.Variable.Domain
	case e.Type == sbt.Int:
		return narrow.Domain(e)
	case e.Op == sbt.OpIf:
		if a, b := valuesOf(e.Args[1]).Members, valuesOf(e.Args[2]).Members; a != nil && b != nil {
			return sbt.Domain{Members: slices.Concat(a, slices.DeleteFunc(slices.Clone(b), sbt.Domain{Members: a}.Contains))}
		}
	}
	return sbt.Domain{}
}

func (c *compiler) truthOf(result board.Result) *sbt.Expr {
	c.emit(result.Before...)
	return result.Value
}
