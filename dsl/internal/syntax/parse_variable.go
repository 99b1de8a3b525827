package syntax

import "sbtbmc/sbt"

func (p *parser) variable() *Variable {
	v := &Variable{Scope: sbt.Scope(p.keyword("bl", "env", "local"))}
	v.Name = p.name("the name of the variable")
	switch p.word(0) {
	case "NEURAL":
		p.at++
		p.network(v)
		return v
	case "array":
		p.fail(OlderDialect + `write "array N" after the domain, followed by a default or an iterative_assign`)
	}
	v.Kind = sbt.VariableKind(p.keyword("VAR", "FROZENVAR", "DEFINE"))
	switch {
	case v.Kind == sbt.Defined:
		if p.atBlock("assign") {
			p.fail(OlderDialect + "write the type after DEFINE: BOOLEAN, INT, REAL or ENUM")
		}
		v.Type = p.typeName()
		p.acceptWord("static")
	case p.peek(0) == '[' || p.peek(0) == '{':
		domain := p.valueRange()
		v.Domain = &domain
	case p.peek(0) == identifier:
		v.Type = sbt.Type(p.keyword("BOOLEAN", "INT", "REAL"))
	default:
		p.expected("a domain: BOOLEAN, INT, REAL, [low, high] or {members}")
	}
	if !p.acceptWord("array") {
		v.Values = Values{Pos: p.pos(), Default: p.assign(p.block)}
		return v
	}
	read := p.expr
	if p.word(1) == "default" || p.word(1) == "iterative_assign" {
		read = p.atom // even if it is named like an operator
	}
	size := read()
	v.Size = &size
	if p.word(0) != "default" && p.word(0) != "iterative_assign" {
		p.expectedWord("default", "iterative_assign")
	}
	v.Values = p.values()
	return v
}

func (p *parser) typeName() sbt.Type { return sbt.Type(p.keyword("BOOLEAN", "INT", "REAL", "ENUM")) }

func (p *parser) statements() (list []*Statement) {
	p.items(func(string) { list = append(list, p.statement()) }, "variable_statement")
	return list
}

func (p *parser) statement() *Statement {
	s := &Statement{}
	// "instant" is the variable's own name if its values come next.
	if p.word(0) == "instant" && p.peek(1) == identifier && p.peek(2) != '{' && p.peek(2) != ',' && p.word(1) != "constant_index" {
		s.Instant = p.accept(identifier)
	}
	s.Target = p.name("the name of a variable")
	s.Values = p.values()
	return s
}

func (p *parser) values() Values {
	v := Values{Pos: p.pos()}
	switch p.word(0) {
	case "assign":
		v.Default = p.assign(p.block)
		return v
	case "iterative_assign":
		p.at++
		p.expect(',')
		iterator := p.name("a name for the index")
		v.Iterator = &iterator
		for p.atBlock("condition") {
			var c Conditional
			p.block("condition", func() { c.When = *p.itemExpr() })
			c.Assign = p.assign(p.inlineBlock)
			v.Conditions = append(v.Conditions, c)
		}
		v.Default = p.assign(p.block)
		return v
	case "default":
		p.block("default", func() { v.Default = p.assign(p.block) })
	case "case", "result":
		p.fail(OlderDialect + "put the cases and the result inside assign { … }")
	case "constant_index", "index_of":
	default:
		if p.peek(0) != '(' {
			p.expectedWord("assign", "index_of", "iterative_assign")
		}
	}
	p.acceptWord("constant_index")
	for p.peek(0) == '(' || p.word(0) == "index_of" || v.Default == nil && len(v.Cells) == 0 && len(p.errors) == 0 {
		v.Cells = append(v.Cells, p.cell())
	}
	return v
}

func (p *parser) cell() *Cell {
	cell := &Cell{}
	if p.peek(0) != '(' {
		p.block("index_of", func() { cell.Indexes = p.someExprs() })
		cell.Assign = p.assign(p.inlineBlock)
		return cell
	}
	opener := p.at
	p.mark(startsItem)
	p.at++
	p.keyword("loop")
	p.expect(',')
	cell.Loop = p.loop()
	cell.Body = p.cell()
	p.close(opener)
	return cell
}

// assign reads an assign block, through p.block or p.inlineBlock.
func (p *parser) assign(block func(string, func())) *Assign {
	a := &Assign{}
	block("assign", func() {
		p.cases(func(when *Expr) {
			pos := p.tokens[p.at-2].pos
			a.Cases = append(a.Cases, Case{pos, when, p.someExprs()})
		})
	})
	return a
}

// cases reads "(case {…} result {…})* result {…}", and calls result inside each result block.
func (p *parser) cases(result func(when *Expr)) {
	for p.word(0) == "case" {
		var when *Expr
		p.block("case", func() { when = p.itemExpr() })
		p.inlineBlock("result", func() { result(when) })
		if p.peek(0) == '}' {
			p.fail("the cases need a last result, with no case, for when none of them holds")
		}
	}
	if p.word(0) != "result" {
		p.expectedWord("case", "result")
	}
	p.block("result", func() { result(nil) })
}
