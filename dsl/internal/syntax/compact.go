package syntax

import (
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// piece is a token or a comment of the full grammar, with the place it came from.
type piece struct {
	text    string
	pos     sbt.Pos
	kind    tokenKind
	layout  layout
	comment *comment
}

// expander rewrites the compact grammar (Grammar 1 of the paper) into the full one. Commas
// between groups are optional, as in the paper's listing.
type expander struct {
	cursor
	out         []piece
	nextComment int
	scopes      map[string]sbt.Scope
}

func expandCompact(s *stream) (*stream, []Error) {
	x := &expander{cursor: cursor{stream: s}, scopes: map[string]sbt.Scope{}}
	if !attempt(x.file) {
		return nil, x.errors
	}
	full := &stream{balanced: s.balanced}
	var source strings.Builder
	for _, p := range x.out {
		if p.comment != nil {
			c := *p.comment
			c.before, c.slashes = len(full.tokens), false
			if p.comment.slashes {
				c.text = "#{ " + strings.ReplaceAll(strings.TrimSpace(c.text[2:]), "}#", "} #") + " }#"
			}
			full.comments = append(full.comments, c)
			continue
		}
		start := source.Len()
		source.WriteString(p.text)
		full.tokens = append(full.tokens, token{start: int32(start), end: int32(source.Len()), pos: p.pos, kind: p.kind, layout: p.layout})
	}
	full.source = source.String()
	return full, nil
}

// say writes words and punctuation separated by spaces.
func (x *expander) say(words string) {
	for word := range strings.FieldsSeq(words) {
		kind := identifier
		if len(word) == 1 && strings.Contains("{},:", word) {
			kind = tokenKind(word[0])
		}
		x.out = append(x.out, piece{text: word, pos: x.pos(), kind: kind})
	}
}

// flush writes the comments that precede the current token.
func (x *expander) flush() {
	for ; x.nextComment < len(x.comments) && x.comments[x.nextComment].before <= x.at; x.nextComment++ {
		x.out = append(x.out, piece{comment: &x.comments[x.nextComment]})
	}
}

var compactFunctions = map[string]string{"geq": "gte", "leq": "lte", "equiv": "equivalent"}

func (x *expander) copyToken() {
	if x.peek(0) == endOfFile {
		x.expected("more")
	}
	x.flush()
	text := x.text(x.at)
	if full, ok := compactFunctions[x.word(0)]; ok && x.peek(-1) == '(' && x.peek(1) == ',' {
		text = full
	}
	x.out = append(x.out, piece{text: text, pos: x.pos(), kind: x.peek(0), layout: x.tokens[x.at].layout})
	x.at++
}

func (x *expander) copyName(what string) string {
	name := x.name(what)
	x.at--
	x.copyToken()
	x.accept(',')
	return name.Text
}

// copyCode copies up to a "?" or the bracket that closes the enclosing group.
func (x *expander) copyCode() {
	for depth := 0; ; x.copyToken() {
		switch kind := x.peek(0); {
		case kind == ';' || kind == endOfFile || depth == 0 && (kind == '?' || isCloser(kind)):
			return
		case isCloser(kind):
			depth--
		case closerOf(kind) != endOfFile:
			depth++
		}
	}
}

// capture returns what write would have written.
func (x *expander) capture(write func()) []piece {
	start := len(x.out)
	write()
	written := slices.Clone(x.out[start:])
	x.out = x.out[:start]
	return written
}

func (x *expander) group(body func()) {
	opener := x.at
	x.flush()
	x.expect('{')
	body()
	x.close(opener)
	x.accept(',')
}

// part reads the groups up to the next semicolon.
func (x *expander) part(item func()) {
	for x.peek(0) == '{' {
		x.group(item)
	}
	x.expect(';')
	x.flush()
}

// section writes a section around what write gives, unless that is nothing but comments.
func (x *expander) section(name string, write func()) {
	body := x.capture(write)
	if !slices.ContainsFunc(body, func(p piece) bool { return p.comment == nil }) {
		x.out = append(x.out, body...)
		return
	}
	x.say(name + " {")
	x.out = append(x.out, body...)
	x.say("}")
}

func (x *expander) file() {
	listed := func() { x.part(func() { x.copyCode(); x.say(",") }) }
	x.section("enumerations", listed)
	x.section("constants", listed)
	x.section("variables", func() {
		x.part(func() { x.variable(sbt.Blackboard, "bl") })
		x.part(func() { x.variable(sbt.Environment, "env") })
	})
	x.section("environment_update", func() { x.part(func() { x.statement("") }) })
	x.checks()
	x.section("actions", func() { x.part(x.action) })
	x.say("tree {")
	x.group(x.node)
	x.say("}")
	if x.peek(0) != endOfFile {
		x.expect(';')
	}
	x.section("specifications", func() {
		for x.peek(0) == identifier {
			x.flush()
			x.say([]string{"LTLSPEC {", "CTLSPEC {", "INVARSPEC {"}[x.keyword("LTL", "CTL", "Invar")])
			x.group(x.copyCode)
			x.say("}")
		}
	})
	x.accept(';')
	if x.peek(0) != endOfFile {
		x.expected("LTL, CTL, Invar or the end of the file")
	}
	x.flush()
	x.out = append(x.out, piece{pos: x.pos()})
}
