package syntax

import (
	"strconv"

	"sbtbmc/sbt"
)

var (
	shortTypes = map[string]sbt.Type{"bool": sbt.Bool, "int": sbt.Int, "real": sbt.Real, "enum": sbt.Enum}
	shortKinds = map[string]sbt.VariableKind{"var": sbt.Mutable, "frozen": sbt.Frozen, "def": sbt.Defined}
)

// enumType is "enum [NAME] {members}".
type enumType struct {
	name    Name
	members Range
}

func (p *parser) enumeration() {
	var t enumType
	if p.peek(0) == identifier {
		t.name = p.name("a name")
	}
	if p.peek(0) != '{' {
		p.expected("the members in braces, as in {idle, busy}")
	}
	t.members = p.valueRange()
	for i := range t.members.Items {
		if member := &t.members.Items[i]; member.Kind != Reference && member.Kind != String {
			p.errorAt(member.Pos, "a member of an enumeration is a name")
		} else {
			member.Kind = String
		}
	}
	p.file.enumTypes = append(p.file.enumTypes, t)
}

// shortVariable reads what follows var, frozen, def, env or input.
func (p *parser) shortVariable() *Variable {
	keyword := p.word(-1)
	v := &Variable{Short: true, Input: keyword == "input"}
	if keyword == "env" || v.Input {
		v.Scope = sbt.Environment
	}
	if _, isKind := shortKinds[p.word(0)]; isKind && keyword == "env" && p.peek(1) == identifier {
		keyword = p.name("a kind").Text
	}
	v.Kind, v.Name = shortKinds[keyword], p.name("the name of the variable")
	switch {
	case p.peek(0) == ':':
		p.colon()
		p.shortType(v)
	case v.Kind == sbt.Defined && p.peek(0) == '(':
		p.fail("a def names a formula and has no parameters; a check or an action can have them")
	case v.Kind == sbt.Defined:
		v.Inferred = true
	default:
		p.fail(`expected ":" and a type, as in "%s %s: 0..9"; the types are bool, int, real, low..high and {members}`, keyword, Clip(v.Name.Text))
	}
	switch given := p.peek(0) == '=' || p.peek(0) == becomes; {
	case given && v.Input:
		p.fail("an input has no initial value: it is chosen anew before each tick")
	case given || v.Kind == sbt.Defined:
		p.equals()
		if v.Values = p.shortValues(); v.Kind == sbt.Defined {
			p.foreignDivision()
		}
	default:
		v.Values = valuesOf(Expr{Kind: Call, Form: Operator, Text: "any", Pos: v.Name.Pos})
	}
	if v.Inferred && (v.Values.Iterator != nil || v.Values.Cells != nil) {
		p.errorAt(v.Name.Pos, `an array needs its type and size, as in "def %s: int[4]"`, Clip(v.Name.Text))
	}
	return v
}

func (p *parser) shortTypeName() (sbt.Type, Name) {
	if own := foreignTypes[p.word(0)]; own != "" {
		p.fail("write %q for %q", own, p.word(0))
	}
	name := p.name("a type")
	if t, builtIn := shortTypes[name.Text]; builtIn {
		return t, Name{}
	}
	return sbt.Enum, name
}

// atTypeName tells the name of a type from the start of a range or a set.
func (p *parser) atTypeName() bool {
	_, computed := p.binaryOperator(1)
	return p.peek(0) == identifier && !computed && p.sign(1) != ".." && p.peek(1) != '('
}

func (p *parser) shortType(v *Variable) {
	opener := p.at
	p.inType = true
	switch {
	case p.atTypeName():
		v.Type, v.typeName = p.shortTypeName()
	case p.peek(0) == '(' && p.tokens[min(p.partner(opener)+1, len(p.tokens)-1)].kind == '[':
		p.at++
		domain := p.shortRange()
		v.Domain = &domain
		p.close(opener)
	default:
		domain := p.shortRange()
		v.Domain = &domain
	}
	p.inType = false
	if p.peek(0) == '[' {
		size := p.subscript()
		v.Size = &size
	}
}

func (p *parser) shortValues() Values {
	if p.peek(0) != '[' {
		return valuesOf(p.value())
	}
	opener := p.at
	values := Values{Pos: p.pos()}
	p.at++
	if p.peek(0) == ']' {
		p.expected("a value")
	}
	var listed []Expr
	p.list(func() {
		if values.Default != nil {
			p.expected(`"]"`)
		}
		p.arrayItem(&values, &listed)
	})
	p.close(opener)
	switch {
	case listed != nil && (values.Default != nil || values.Cells != nil || values.Conditions != nil),
		values.Conditions != nil && values.Iterator == nil, values.Cells != nil && values.Iterator != nil:
		p.errorAt(values.Pos, "an array is written in one of three ways: [a, b, c], [0: a, else: b] or [a if i < 2, b for i]")
	case listed != nil:
		last := len(listed) - 1
		values.Span = &Range{Pos: values.Pos, Interval: true, Items: []Expr{number(0, values.Pos), number(last, values.Pos)}}
		values.Default = AssignOf(listed[last])
		for i, e := range listed[:last] {
			values.Cells = append(values.Cells, &Cell{Indexes: []Expr{number(i, e.Pos)}, Assign: AssignOf(e)})
		}
	}
	return values
}

// arrayItem reads "VALUE", "INDEX: VALUE [for …]", "else: VALUE", "VALUE if CONDITION" or "VALUE for i".
func (p *parser) arrayItem(values *Values, listed *[]Expr) {
	if p.word(0) == "else" && p.peek(1) == ':' {
		p.at++
		p.colon()
		values.Default = AssignOf(p.expr())
		return
	}
	if p.peek(0) == '{' {
		values.Cells = append(values.Cells, p.shortCell(p.valueRange().Items))
		return
	}
	switch e := p.expr(); {
	case p.peek(0) == ':':
		values.Cells = append(values.Cells, p.shortCell([]Expr{e}))
	case p.acceptWord("if"):
		values.Conditions = append(values.Conditions, Conditional{p.expr(), AssignOf(e)})
	case p.acceptWord("for"):
		iterator := p.name("a name for the index")
		values.Iterator, values.Default = &iterator, AssignOf(e)
		if p.acceptWord("in") {
			span := p.shortRange()
			values.Span = &span
		}
	default:
		*listed = append(*listed, e)
	}
}

func (p *parser) shortCell(indexes []Expr) *Cell {
	p.colon()
	cell := &Cell{Indexes: indexes, Assign: AssignOf(p.expr())}
	loops := p.forClauses()
	for i := range loops {
		cell = &Cell{Loop: loops[len(loops)-1-i], Body: cell}
	}
	return cell
}

func valuesOf(e Expr) Values { return Values{Pos: e.Pos, Default: AssignOf(e)} }

// AssignOf turns the "if" and "one_of" at the top of a value into cases and options.
func AssignOf(e Expr) *Assign {
	a := &Assign{}
	options := func(e Expr) []Expr {
		if e.isCall("one_of") && len(e.Args) > 0 {
			return e.Args
		}
		return []Expr{e}
	}
	for ; e.isCall("if") && e.Form == Operator && !e.Args[0].MayChoose(); e = e.Args[2] {
		a.Cases = append(a.Cases, Case{Pos: e.Pos, When: &e.Args[0], Options: options(e.Args[1])})
	}
	a.Cases = append(a.Cases, Case{Pos: e.Pos, Options: options(e)})
	return a
}

// MayChoose reports whether e has "any" or "one_of" in it, though a variable may be called any.
func (e *Expr) MayChoose() bool {
	return e.Contains(func(part *Expr) bool { return part.Text == "any" && part.Kind != String || part.isCall("one_of") })
}

// Contains reports whether e or an operand within it passes a test.
func (e *Expr) Contains(test func(*Expr) bool) bool {
	if test(e) {
		return true
	}
	for i := range e.Args {
		if e.Args[i].Contains(test) {
			return true
		}
	}
	return false
}

func number(n int, pos sbt.Pos) Expr { return Expr{Kind: Integer, Text: strconv.Itoa(n), Pos: pos} }

func truth(value bool, pos sbt.Pos) Expr {
	return Expr{Kind: Boolean, Text: strconv.FormatBool(value), Pos: pos}
}

func reference(name Name) Expr { return Expr{Kind: Reference, Text: name.Text, Pos: name.Pos} }
