package btxml

import (
	"strings"

	"sbtbmc/sbt"
)

// element is an XML element. Text is dropped, since the library reads none.
type element struct {
	tag string
	Place
	attributes []Attribute
	children   []*element
	silenced   []string // rules that a comment turns off here and below
}

// value returns an attribute's value, or "" if there is none.
func (e *element) value(name string) string {
	if a := find(e.attributes, name); a != nil {
		return a.Value
	}
	return ""
}

// parser reads as much as the library's own parser lets pass.
type parser struct {
	log  *Log
	rest string
	at   Place
	open []*element // the first is the document itself
	// last is the element whose tag was read last, and lastLine where that tag ended.
	last     *element
	lastLine int32
	silenced []string // for the next element
	failed   bool
}

// parse returns the first element of a text, or nil after an error.
func parse(file, text string, log *Log) *element {
	top := &element{}
	p := &parser{log: log, rest: text, at: Place{file, sbt.Pos{Line: 1, Col: 1}}, open: []*element{top}}
	for p.markup() {
	}
	if e := p.open[len(p.open)-1]; e != top && !p.failed {
		p.errorf(e.Place, "%s is never closed", tagged(e.tag))
	}
	if len(top.children) == 0 && !p.failed {
		p.errorf(p.at, "the file has no XML element")
	}
	if p.failed {
		return nil
	}
	return top.children[0]
}

func tagged(tag string) string { return "<" + strings.Trim(Quote(tag), `"`) + ">" }

func (p *parser) errorf(at Place, format string, args ...any) bool {
	p.failed = true
	p.log.Errorf(at, format, args...)
	return false
}

func (p *parser) take(n int) string {
	taken := p.rest[:n]
	p.rest, p.at.Pos = p.rest[n:], advance(p.at.Pos, taken)
	return taken
}

func advance(pos sbt.Pos, over string) sbt.Pos {
	for _, r := range over {
		if pos.Col++; r == '\n' {
			pos = sbt.Pos{Line: pos.Line + 1, Col: 1}
		}
	}
	return pos
}

func (p *parser) accept(prefix string) bool {
	found := strings.HasPrefix(p.rest, prefix)
	if found {
		p.take(len(prefix))
	}
	return found
}

func (p *parser) skipSpace() { p.take(len(p.rest) - len(strings.TrimLeft(p.rest, " \t\n\v\f"))) }

func (p *parser) name() string {
	n := 0
	for ; n < len(p.rest); n++ {
		c := p.rest[n]
		letter := c >= 0x80 || c == '_' || c == ':' || 'a' <= c|0x20 && c|0x20 <= 'z'
		if !letter && (n == 0 || c != '.' && c != '-' && (c < '0' || c > '9')) {
			break
		}
	}
	return p.take(n)
}

// markup reads up to the end of the next tag or comment, and reports whether to go on.
func (p *parser) markup() bool {
	n := strings.IndexByte(p.rest, '<')
	if n < 0 {
		return false
	}
	p.take(n)
	start := p.at
	for _, form := range [...]struct{ open, end, what string }{
		{"<!--", "-->", "comment"}, {"<![CDATA[", "]]>", "CDATA section"}, {"<?", "?>", "declaration"}, {"<!", ">", "declaration"},
	} {
		if !p.accept(form.open) {
			continue
		}
		if n = strings.Index(p.rest, form.end); n < 0 {
			return p.errorf(start, "this %s is never closed with %s", form.what, form.end)
		}
		if text := p.take(n); form.what == "comment" {
			p.comment(text, start)
		}
		return p.accept(form.end)
	}
	p.take(1)
	p.skipSpace()
	if p.accept("/") {
		return p.endTag(start)
	}
	return p.startTag(start)
}

func (p *parser) startTag(start Place) bool {
	e := &element{tag: p.name(), Place: start, silenced: p.silenced}
	if p.silenced = nil; e.tag == "" {
		return p.errorf(p.at, "expected the name of an element after <")
	}
	parent := p.open[len(p.open)-1]
	parent.children = append(parent.children, e)
	for {
		p.skipSpace()
		p.last, p.lastLine = e, p.at.Pos.Line
		switch {
		case p.accept("/>"):
			return true
		case p.accept(">"):
			p.open = append(p.open, e)
			return len(p.open) <= maxNesting || p.errorf(start, "elements nest deeper than the limit of %d", maxNesting)
		case !p.attribute(e):
			return false
		}
	}
}

func (p *parser) attribute(e *element) bool {
	start := p.at
	name := p.name()
	if name == "" {
		return p.errorf(start, "expected an attribute, > or /> in %s, which starts on line %d", tagged(e.tag), e.Pos.Line)
	}
	if p.skipSpace(); !p.accept("=") {
		return p.errorf(start, `the attribute %s has no value; write NAME="VALUE", and check the quotes before it`, Quote(name))
	}
	if p.skipSpace(); p.rest == "" || p.rest[0] != '"' && p.rest[0] != '\'' {
		return p.errorf(p.at, "the value of %s must be in quotes", Quote(name))
	}
	n := strings.IndexByte(p.rest[1:], p.rest[0])
	if n < 0 {
		return p.errorf(p.at, "the value of %s has no closing quote", Quote(name))
	}
	p.take(1)
	a := Attribute{Name: name, Place: p.at, namePos: start.Pos}
	a.raw = p.take(n)
	a.Value = unescape(a.raw)
	p.take(1)
	if find(e.attributes, name) != nil {
		p.errorf(start, "%s has the attribute %s twice", tagged(e.tag), Quote(name))
	}
	e.attributes = append(e.attributes, a)
	return len(e.attributes) <= maxAttributes || p.errorf(start, "%s has more attributes than the limit of %d", tagged(e.tag), maxAttributes)
}

func (p *parser) endTag(start Place) bool {
	tag := p.name()
	if p.skipSpace(); !p.accept(">") {
		return p.errorf(p.at, "expected > to end %s", tagged("/"+tag))
	}
	inner := p.open[len(p.open)-1]
	if len(p.open) == 1 {
		return p.errorf(start, "%s closes nothing", tagged("/"+tag))
	}
	depth := len(p.open) - 1
	for depth > 0 && p.open[depth].tag != tag {
		depth--
	}
	switch depth {
	case len(p.open) - 1:
	case 0: // Most likely a slip in the name, so the rest is still worth reading.
		p.errorf(start, "%s does not match %s on line %d", tagged("/"+tag), tagged(inner.tag), inner.Pos.Line)
		depth = len(p.open) - 1
	default:
		p.errorf(inner.Place, "%s is not closed before %s on line %d; end it with /> or %s",
			tagged(inner.tag), tagged("/"+tag), start.Pos.Line, tagged("/"+inner.tag))
	}
	p.open, p.last, p.silenced = p.open[:depth], nil, nil
	return true
}
