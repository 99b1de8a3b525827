package syntax

import "sbtbmc/sbt"

func (p *parser) label() (name Name) {
	if p.peek(0) == identifier && p.peek(1) == ':' {
		name = p.name("a name")
		p.colon()
	}
	return name
}

// shortSpec reads "[NAME:] [possible | never | when EVENT:] FORMULA".
func (p *parser) shortSpec(pos sbt.Pos) *Spec {
	spec := &Spec{Pos: pos, Name: p.label()}
	if p.peek(0) == identifier && p.peek(1) == identifier && prefixOperators[p.word(1)] != "" && !p.startsLine(p.at+1) &&
		prefixOperators[p.word(0)] == "" && p.word(0) != "possible" && p.word(0) != "when" && p.word(0) != "never" && p.word(0) != "if" {
		p.at++
		p.expected(`":" after the name of the specification`)
	}
	first := p.at
	switch {
	case p.word(0) == "possible" && p.operandFollows():
		p.at++
		spec.Kind = sbt.Possible
	case p.word(0) == "when" && p.operandFollows():
		p.at++
		event := p.expr()
		spec.Kind, spec.Event = sbt.Invariant, &event
		p.colon()
	}
	p.formula(spec, first)
	return spec
}

func (p *parser) assumption(pos sbt.Pos) *Spec {
	spec := &Spec{Kind: sbt.LTL, Pos: pos, Name: p.label()}
	p.formula(spec, p.at)
	return spec
}

func (p *parser) formula(spec *Spec, first int) {
	if pos := p.pos(); p.at == first && p.word(0) == "never" && p.operandFollows() {
		p.at++
		spec.Formula = operation("globally", pos, operation("not", pos, p.value()))
	} else {
		spec.Formula = p.value()
	}
	p.keepLines(first)
	spec.Text = p.oneLine(first, p.at)
}

// ParseFormula reads what follows "spec", or "assume", from a text of its own. Its lines count
// from firstLine. The result is nil if there are errors.
func ParseFormula(text string, assumed bool, firstLine int32) (*Spec, []Error) {
	s, errors := scanFrom(text, firstLine)
	if len(errors) > 0 {
		return nil, errors
	}
	s.formula = true
	p := parser{cursor: cursor{stream: s}}
	keyword, read := "spec", p.shortSpec
	if assumed {
		keyword, read = "assume", p.assumption
	}
	var spec *Spec
	attempt(func() {
		if p.word(0) == keyword && p.operandFollows() { // a line of a file, pasted whole
			p.at++
		}
		spec = read(p.pos())
		if p.accept(';'); p.peek(0) != endOfFile {
			p.expected("an operator or the end of the formula")
		}
	})
	if len(p.errors) > 0 {
		return nil, p.errors
	}
	return spec, nil
}
