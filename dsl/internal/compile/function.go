package compile

import (
	"slices"
	"strconv"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/narrow"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// forms has the functions that only a definition has, each as it is written.
var forms = map[string]string{
	"status": "status(NODE)", "how_many": "how_many(STATUS)", "from": "from(LIBRARY)",
	"read": "read(PORT, OTHERWISE)", "at_load": "at_load(PORT, OTHERWISE)", "literal": "literal(PORT)",
	"advance": "advance(COUNT, PORT)", "listed": "listed(NUMBER, PORT)", "same": "same(PORT, PORT, TYPE)", "match": "match(PORT, PORT, …)",
	"tick": "tick CHILD", "test": "test(SCRIPT)", "updated": "updated(entry)", "pop": "pop(queue, value)", "set_entry": "set_entry(output_key, value)",
}

// effects has what may follow "do".
var effects = map[string]string{"run": "run(SCRIPT)", "refill": "refill(queue)", "unset_entry": "unset_entry(key)"}

func hasEffect(e *syntax.Expr) bool {
	return slices.Contains([]string{"tick", "test", "updated", "pop", "set_entry"}, e.Text)
}

// arguments checks a call against its form, and returns the ports among its arguments.
func (c *compiler) arguments(e *syntax.Expr, form string) (ports []*library.Port, ok bool) {
	_, list, _ := strings.Cut(strings.TrimSuffix(form, ")"), "(")
	words := strings.Split(list, ", ")
	if words[len(words)-1] == "…" {
		words = slices.Repeat(words[:1], max(len(e.Args), 2))
	}
	if len(words) != len(e.Args) {
		c.errorf(e.Pos, "write %s", form)
		return nil, false
	}
	for i, word := range words {
		arg, named := &e.Args[i], word != strings.ToUpper(word)
		if word != "PORT" && word != "SCRIPT" && !named {
			continue
		}
		port := c.definition.Port(arg.Text)
		if port == nil || arg.Kind != syntax.Reference {
			c.errorf(arg.Pos, "expected the name of one of this definition's ports, as in %s", form)
			return nil, false
		}
		port = c.actual(port)
		mayBeFixed := e.Text == "read" || e.Text == "at_load" || e.Text == "literal" || e.Text == "advance"
		if word == "SCRIPT" && port.Type != btxml.ScriptPort || named && port.Name != word || !mayBeFixed && (port.Fixed != nil || port.Absent) {
			c.errorf(arg.Pos, "the port %s does not suit %s", btxml.Quote(arg.Text), form)
			return nil, false
		}
		ports = append(ports, port)
	}
	return ports, true
}

func (c *compiler) do(e *syntax.Expr) {
	if e.Kind != syntax.Call || effects[e.Text] == "" {
		c.errorf(e.Pos, "expected run(…), refill(…) or unset_entry(…)")
		return
	}
	switch ports, ok := c.arguments(e, effects[e.Text]); {
	case !ok:
	case e.Text == "run":
		c.emit(c.board.Run(c.node, ports[0].Name)...)
	case e.Text == "refill":
		c.emit(c.board.Refill(c.node)...)
	default:
		c.emit(c.board.Unset(c.node)...)
	}
}

// function compiles a call of one of the forms, and leaves any other to the host.
func (c *compiler) function(e *syntax.Expr) *sbt.Expr {
	if forms[e.Text] == "" {
		return nil
	} else if hasEffect(e) && (e != c.first || c.fixing != nil) {
		return c.errorf(e.Pos, `%s has an effect, so it must come first in its expression; give its result a name with "let"`, e.Text)
	}
	ports, ok := c.arguments(e, forms[e.Text])
	if !ok {
		return c.Bad()
	}
	switch e.Text {
	case "tick":
		return c.tickChosen(&e.Args[0])
	case "status":
		return c.statusOf(e)
	case "how_many":
		return c.howMany(e)
	case "from":
		newEnough, known := library.From(c.definition.Library, e.Args[0].Text)
		if !known {
			return c.errorf(e.Args[0].Pos, "%s", library.Unknown(syntax.Name{Text: e.Args[0].Text}).Message)
		}
		return truth(newEnough)
	case "read", "at_load":
		return c.readOr(e, ports[0])
	case "literal":
		if ports[0].Fixed != nil {
			return truth(isConstant(c.fixedValue(ports[0])))
		}
		_, written := c.literal(ports[0])
		return truth(written)
	case "advance":
		return c.advance(e, ports[0])
	case "listed":
		return c.listed(e, ports[0])
	case "same":
		as := library.PortTypes[e.Args[2].Text]
		if examples[as] == nil || as == btxml.StatusPort {
			return c.errorf(e.Args[2].Pos, "expected bool, int, real or string")
		}
		return c.truthOf(c.board.Same(c.node, ports[0].Name, ports[1].Name, as))
	case "match":
		return c.match(ports[0], ports[1:])
	case "test":
		return c.test(ports[0].Name)
	case "updated":
		return c.truthOf(c.board.Updated(c.node, ports[0].Name))
	case "pop":
		return c.truthOf(c.board.Pop(c.node))
	}
	return c.truthOf(c.board.Set(c.node))
}

// literal returns the text of a port, unless it has none or names an entry.
func (c *compiler) literal(port *library.Port) (string, bool) {
	text := port.Default
	if a := c.node.Attribute(port.Name); a != nil {
		text = strings.TrimSpace(a.Value)
	}
	isKey := strings.HasSuffix(text, "}") && strings.HasPrefix(strings.TrimPrefix(text, "$"), "{")
	return text, text != "" && !port.Absent && !isKey
}

func (c *compiler) readOr(e *syntax.Expr, port *library.Port) *sbt.Expr {
	value, readable := c.tryPort(port, e.Pos)
	otherwise := c.part(&e.Args[1], examples[port.Type], "what stands in for the port")
	if value == c.Bad() || otherwise == c.Bad() {
		return c.Bad()
	}
	chosen := c.choose(readable, value, otherwise)
	if e.Text == "read" || port.Fixed != nil || isConstant(readable) && (isConstant(value) || !readable.Value.Bool()) {
		return chosen
	} else if otherwise = c.known(narrow.Fold(otherwise), e.Args[1].Pos, "what stands in for the port"); otherwise == c.Bad() {
		return otherwise
	}
	return c.loaded(port, chosen, otherwise)
}

// loaded stands for an entry that the library reads once, as it loads the tree. The entry had no value
// then unless the program had given it one, so either may be kept at the first tick.
func (c *compiler) loaded(port *library.Port, now, otherwise *sbt.Expr) *sbt.Expr {
	remember := func(name string, initial *sbt.Expr) *sbt.Variable {
		v := &sbt.Variable{Name: c.node.Model.Name + "." + name + "#" + strconv.Itoa(len(c.memory)), Pos: c.node.Pos, Scope: sbt.Local,
			Owner: c.node.Model, Type: initial.Type, Hidden: true, Cells: []*sbt.Assign{just(initial)}}
		c.memory = append(c.memory, v)
		return v
	}
	done, value := remember("loaded", no), remember(port.Name, otherwise)
	value.Type = now.Type
	c.when(logic(sbt.OpNot, c.read(done)), func() {
		early := c.let(temporary("set_before_loading", sbt.Bool, sbt.Domain{}), anyOf(sbt.Bool))
		c.emit(&sbt.Stmt{Kind: sbt.AssignStmt, Variable: value, Value: just(c.choose(early, now, otherwise))},
			&sbt.Stmt{Kind: sbt.AssignStmt, Variable: done, Value: just(yes)})
	})
	c.statuses[c.read(value)] = c.isStatus(now)
	return c.read(value)
}

// advance counts on, but not past the most that a port can ever be. For an entry, only the finished
// board knows that.
func (c *compiler) advance(e *syntax.Expr, port *library.Port) *sbt.Expr {
	next := arithmetic(sbt.OpAdd, c.part(&e.Args[0], integer(0), "a count"), integer(1))
	upTo := func(most sbt.Value) *sbt.Expr {
		return arithmetic(sbt.OpMin, next, arithmetic(sbt.OpMax, &sbt.Expr{Type: sbt.Int, Value: most}, integer(0)))
	}
	limit, _ := c.tryPort(port, e.Pos)
	if limit = c.require(limit, e.Args[1].Pos, integer(0), "a limit"); isConstant(limit) {
		return upTo(limit.Value)
	}
	value := just(next)
	c.tree.counters = append(c.tree.counters, func() {
		if domain := narrow.Domain(limit); domain.Ranged {
			*value = *just(upTo(domain.Max))
		}
	})
	return c.let(temporary("advanced", sbt.Int, sbt.Domain{}), value)
}

// listed looks for a number in a list such as "1;2". If the list is not a literal, it may be there or not.
func (c *compiler) listed(e *syntax.Expr, port *library.Port) *sbt.Expr {
	number := c.part(&e.Args[0], integer(0), "what is looked for")
	text, written := c.literal(port)
	if !written && text == "" {
		return no
	}
	var tests []*sbt.Expr
	for item := range strings.SplitSeq(text, ";") {
		n, err := strconv.Atoi(strings.TrimSpace(item))
		if err != nil {
			return c.let(temporary("listed", sbt.Bool, sbt.Domain{}), anyOf(sbt.Bool))
		}
		tests = append(tests, logic(sbt.OpEq, number, integer(n)))
	}
	return logic(sbt.OpOr, tests...)
}

// match gives the position of the first case that equals a port, or else the number of cases.
func (c *compiler) match(port *library.Port, cases []*library.Port) *sbt.Expr {
	position := integer(len(cases))
	for i, other := range slices.Backward(cases) {
		position = c.choose(c.truthOf(c.board.Same(c.node, port.Name, other.Name, btxml.AnyPort)), integer(i), position)
	}
	return position
}
