package syntax

import (
	"strings"

	"sbtbmc/sbt"
)

// PathStep is one part of a reference to XML nodes: `Name[attribute = "value"]@line`.
type PathStep struct {
	Name       Name
	Attributes []Constant
	Line       *Expr
}

// nodeReference reads the node in "ticked(n)" and its like: a Reference or a String. One that is
// more than a name has its last name as its text, and all of it in Extra.Path.
func (p *parser) nodeReference() Expr {
	e, step := p.pathStep()
	path := []PathStep{step}
	for p.peek(0) == '/' {
		p.join()
		e, step = p.pathStep()
		path = append(path, step)
	}
	if len(path) > 1 || step.Attributes != nil || step.Line != nil {
		e.Extra = &Extra{Path: path}
	}
	p.modifiers(&e)
	return e
}

// ParsePath reads a reference that was put in quotes as a whole, and gives each part of it one place.
func ParsePath(text string, pos sbt.Pos) (path []PathStep) {
	if s, errors := scan(text); len(errors) == 0 {
		p := parser{cursor: cursor{stream: s}}
		attempt(func() {
			if e := p.nodeReference(); e.Extra != nil && p.peek(0) == endOfFile {
				path = e.Extra.Path
			}
		})
	}
	if path == nil { // the names may be no identifiers
		for name := range strings.SplitSeq(text, "/") {
			path = append(path, PathStep{Name: Name{Text: name}})
		}
	}
	for i := range path {
		step := &path[i]
		for j := range step.Attributes {
			step.Attributes[j].Name.Pos = pos
		}
		if step.Name.Pos = pos; step.Line != nil {
			step.Line.Pos = pos
		}
	}
	return path
}

func (p *parser) pathStep() (Expr, PathStep) {
	if p.peek(0) != identifier && p.peek(0) != quoted {
		p.expected("the name of a node")
	}
	e := p.atom()
	step := PathStep{Name: Name{e.Text, e.Pos}}
	for {
		switch opener := p.at; {
		case p.peek(0) == '[':
			p.mark(tight)
			p.at++
			p.list(func() { step.Attributes = append(step.Attributes, p.attributeTest()) })
			p.close(opener)
		case p.peek(0) == '@' && step.Line == nil:
			if p.join(); p.peek(0) != integer {
				p.expected("the number of a line")
			}
			line := p.atom()
			step.Line = &line
		case p.peek(0) == '-' && p.touches(0), p.peek(0) == identifier && !isModifier(p.word(0)):
			p.fail(`a name that is not one plain word goes in quotes, as in "go-home" or "go home"`)
		case p.peek(0) == ',':
			p.fail(`this takes one node; for several, join the tests with "or"`)
		default:
			return e, step
		}
	}
}

func (p *parser) attributeTest() Constant {
	name := p.nameOrString(`an attribute, as in [speed = "2"]`)
	if !p.acceptSign("==") {
		p.expect('=')
	}
	if p.peek(0) == '(' || p.peek(0) == '{' {
		p.expected("the attribute's value, in quotes")
	}
	return Constant{Name: name, Value: p.atom()}
}
