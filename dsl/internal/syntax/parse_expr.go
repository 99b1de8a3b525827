package syntax

import (
	"slices"
	"strings"
)

var olderFunctions = map[string]string{
	"equal": "eq", "not_equal": "neq", "less_than": "lt", "greater_than": "gt", "less_than_or_equal": "lte",
	"greater_than_or_equal": "gte", "addition": "add", "subtraction": "sub", "multiplication": "mult",
	"division": "idiv", "negative": "neg", "imply": "implies",
}

func (p *parser) itemExpr() *Expr {
	p.mark(startsItem)
	e := p.expr()
	return &e
}

func (p *parser) exprs() []Expr {
	base := len(p.pending)
	p.list(func() {
		e := p.element()
		p.pending = append(p.pending, e)
	})
	list := slices.Clone(p.pending[base:])
	p.pending = p.pending[:base]
	return list
}

func (p *parser) someExprs() []Expr {
	if isCloser(p.peek(0)) {
		p.expected("a value")
	}
	return p.exprs()
}

// postfixed reads an atom or a call, with its index and its "node", "at" and "trace".
func (p *parser) postfixed() Expr {
	if p.peek(0) == identifier && p.peek(1) == '(' {
		return p.application()
	}
	e := p.atom()
	if e.Kind == Reference && e.Extra == nil && p.peek(0) == '.' && p.peek(1) == identifier {
		p.join()
		node := e
		e = p.atom()
		e.Pos, e.Extra = node.Pos, &Extra{Node: &node}
	}
	p.modifiers(&e)
	if e.Kind != Reference || p.peek(0) != '[' || p.inType {
		return e
	}
	cell := p.subscript()
	p.modifiers(&e)
	return operation("index", e.Pos, e, cell)
}

func (p *parser) subscript() Expr {
	opener := p.at
	p.mark(tight)
	p.at++
	cell := p.expr()
	if p.peek(0) == ',' || p.peek(0) == ']' && p.peek(1) == '[' {
		p.fail("an array has one index; write a[row * width + column]")
	}
	p.close(opener)
	return cell
}

func isModifier(word string) bool { return word == "node" || word == "at" || word == "trace" }

func (p *parser) modifiers(e *Expr) {
	for e.Kind == Reference || e.Kind == String {
		word := p.word(0)
		if !isModifier(word) || p.atTarget(0) {
			break
		}
		if e.Extra == nil {
			e.Extra = &Extra{}
		}
		slot := &e.Extra.Node
		switch word {
		case "at":
			slot = &e.Extra.At
		case "trace":
			slot = &e.Extra.Trace
		}
		if *slot != nil {
			p.fail("%q is given twice", word)
		}
		p.at++
		// An atom, so that in "x node n at 0" the "at" belongs to x.
		operand := p.atom()
		*slot = &operand
	}
}

func (p *parser) atSignedNumber() bool {
	return (p.peek(0) == '-' || p.peek(0) == '+') && (p.peek(1) == integer || p.peek(1) == decimal)
}

func (p *parser) atom() Expr {
	e := Expr{Pos: p.pos(), Text: p.text(p.at)}
	if sign := p.sign(0); p.atSignedNumber() {
		p.at++
		p.mark(tight)
		e.Text = sign + p.text(p.at)
	}
	switch p.peek(0) {
	case '(':
		return p.parenthesis()
	case integer:
		e.Kind = Integer
	case decimal:
		e.Kind = Decimal
	case infinity:
		e.Kind = Infinity
	case quoted:
		e.Kind = String
	case identifier:
		e.Kind = Reference
		if e.Text == "True" || e.Text == "true" || e.Text == "False" || e.Text == "false" {
			e.Kind = Boolean
			p.mark(truthValue)
		}
	default:
		p.foreignKey()
		p.expected("a value")
	}
	p.at++
	return e
}

func (p *parser) parenthesis() Expr {
	opener := p.at
	p.at++
	if p.peek(0) != identifier || p.peek(1) != ',' && (p.word(0) != "any" || p.peek(1) != ')') {
		e := p.element()
		if e.Kind == Reference && p.balanced && p.peek(0) != ')' {
			p.expected(`"," after the name of a function`)
		}
		p.close(opener)
		p.lastGroup = opener
		return e
	}
	function := p.name("a function")
	call := Expr{Kind: Call, Pos: function.Pos, Text: function.Text}
	p.comma()
	if now := olderFunctions[call.Text]; now != "" && len(p.errors) < MaxErrors {
		p.errorAt(call.Pos, OlderDialect+"write %q for %q", now, call.Text)
	}
	switch {
	case call.Text == "loop" || call.Text == "case_loop":
		call.Extra = &Extra{Loop: p.loop()}
	case strings.HasSuffix(call.Text, "_bounded") || p.peek(0) == '[':
		if p.peek(0) != '[' {
			p.expected("a bound such as [0, 5]")
		}
		bound := p.valueRange()
		call.Extra = &Extra{Bound: &bound}
		p.expect(',')
	case call.Text == "index":
		array := p.expr()
		p.expect(',')
		p.constantIndex()
		call.Args = []Expr{array, p.expr()}
		p.comma()
		p.close(opener)
		return call
	}
	call.Args = p.exprs()
	p.close(opener)
	p.lastGroup = opener
	return call
}

// constantIndex skips a hint that changes no meaning, unless it is the name of a variable.
func (p *parser) constantIndex() {
	if p.word(0) == "constant_index" && p.peek(1) != ',' && !isCloser(p.peek(1)) {
		p.at++
	}
}

func (p *parser) loop() *Loop {
	loop := &Loop{Variable: p.name("the name of the loop's variable")}
	p.expect(',')
	reverse := p.acceptWord("reverse")
	loop.Range = p.valueRange()
	loop.Range.Reverse = reverse
	if p.peek(0) == ',' {
		p.fail(`expected "such_that" and a condition; write "such_that True" to keep every member`)
	}
	p.keyword("such_that")
	loop.Filter = p.expr()
	p.expect(',')
	return loop
}

func (p *parser) valueRange() Range {
	opener := p.at
	r := Range{Pos: p.pos(), Interval: p.peek(0) == '['}
	if !p.accept('[') && !p.accept('{') {
		p.expected("[low, high] or {members}")
	}
	r.Items = p.someExprs()
	if r.Interval && len(r.Items) != 2 {
		p.errorAt(r.Pos, "a range has two ends, as in [0, 5]; list members in braces")
	}
	p.close(opener)
	return r
}
