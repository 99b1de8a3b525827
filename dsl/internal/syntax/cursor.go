package syntax

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

// cursor walks a token stream. Both grammars are built on it.
type cursor struct {
	*stream
	at     int
	errors []Error
}

// bailout unwinds to the nearest block that can be skipped.
type bailout struct{}

func (c *cursor) peek(ahead int) tokenKind {
	return c.tokens[min(c.at+ahead, len(c.tokens)-1)].kind
}

func (c *cursor) pos() sbt.Pos { return c.tokens[c.at].pos }

// word returns the identifier at the given distance, or "".
func (c *cursor) word(ahead int) string {
	if c.peek(ahead) != identifier {
		return ""
	}
	return c.text(c.at + ahead)
}

// sign returns the word or the operator at the given distance, or "".
func (c *cursor) sign(ahead int) string {
	switch kind := c.peek(ahead); kind {
	case endOfFile, integer, decimal, quoted:
		return ""
	case '-':
		return "-" // also for the typographer's minus
	}
	return c.text(c.at + ahead)
}

func (c *cursor) acceptSign(sign string) bool { return c.sign(0) == sign && c.accept(c.peek(0)) }

// touches reports whether the token at the given distance follows the one before with no space.
func (c *cursor) touches(ahead int) bool {
	i := min(c.at+ahead, len(c.tokens)-1)
	before, t := c.tokens[max(i-1, 0)], c.tokens[i]
	return t.pos.Line == before.pos.Line && t.pos.Col-before.pos.Col == int32(utf8.RuneCountInString(c.source[before.start:before.end]))
}

func (s *stream) startsLine(i int) bool {
	return i == 0 || i < len(s.tokens) && s.tokens[i-1].pos.Line < s.tokens[i].pos.Line
}

// atList reports whether the token at the given distance is a bracket with commas in it.
func (c *cursor) atList(ahead int, bracket tokenKind) bool {
	return c.peek(ahead) == bracket && c.tokens[c.at+ahead].layout&hasComma != 0
}

func (c *cursor) accept(kind tokenKind) bool {
	if c.peek(0) != kind {
		return false
	}
	c.at++
	return true
}

func (c *cursor) acceptWord(word string) bool { return c.word(0) == word && c.accept(identifier) }

func (c *cursor) expect(kind tokenKind) {
	if c.accept(kind) {
		return
	}
	if kind == becomes {
		if c.peek(0) == '=' {
			c.fail(OlderDialect + `write "name := value", not "name = value"`)
		}
		c.expected(`":="`)
	}
	c.expected(`"` + string(rune(kind)) + `"`)
}

func (c *cursor) name(what string) Name {
	if c.peek(0) == quoted && (c.peek(1) == becomes || c.peek(1) == '=') {
		c.fail(OlderDialect + "write the names of constants and parameters without quotes")
	}
	if c.peek(0) != identifier {
		c.expected(what)
	}
	c.at++
	return Name{c.text(c.at - 1), c.tokens[c.at-1].pos}
}

// keyword consumes one of the words and returns its index.
func (c *cursor) keyword(words ...string) int {
	index := slices.Index(words, c.word(0))
	if index < 0 {
		c.expectedWord(words...)
	}
	c.at++
	return index
}

func (c *cursor) expectedWord(words ...string) {
	list := words[len(words)-1]
	if len(words) > 1 {
		list = strings.Join(words[:len(words)-1], ", ") + " or " + list
	}
	c.fail("expected %s, found %s%s", list, c.describe(c.at), spell.Hint(c.word(0), slices.Values(words)))
}

func (c *cursor) expected(what string) { c.fail("expected %s, found %s", what, c.describe(c.at)) }

// close consumes the partner of the bracket at index opener.
func (c *cursor) close(opener int) {
	closer := closerOf(c.tokens[opener].kind)
	if c.accept(closer) {
		return
	}
	if !c.balanced {
		c.unclosed(opener)
	}
	if closer != '}' {
		c.expected(`"," or "` + string(rune(closer)) + `"`)
	}
	c.expected(`"}"`)
}

// outdented returns the first bracket since opener whose seeming partner starts a line, left of where
// its own line starts. By the layout, that partner was meant for an outer bracket.
func (c *cursor) outdented(opener int) (suspect, found int) {
	type opened struct{ index, indent int32 }
	var open []opened
	indent := int32(0)
	for i := opener; i < c.at; i++ {
		t := c.tokens[i]
		startsLine := c.startsLine(i)
		if startsLine {
			indent = t.pos.Col
		}
		if closerOf(t.kind) != endOfFile {
			open = append(open, opened{int32(i), indent})
		} else if n := len(open) - 1; isCloser(t.kind) && n > 0 {
			if startsLine && t.pos.Col < open[n].indent {
				return int(open[n].index), i
			}
			open = open[:n]
		}
	}
	return opener, c.at
}

func (c *cursor) unclosed(opener int) {
	if suspect, found := c.outdented(opener); suspect != opener {
		c.errorAt(c.tokens[suspect].pos, "this %s is never closed: by its indentation, the %s on line %d closes an outer block",
			c.describe(suspect), c.describe(found), c.tokens[found].pos.Line)
		panic(bailout{})
	}
	c.errorAt(c.tokens[opener].pos, "this %s is never closed: found %s on line %d", c.describe(opener), c.describe(c.at), c.pos().Line)
	panic(bailout{})
}

func (c *cursor) errorAt(pos sbt.Pos, format string, args ...any) {
	c.errors = append(c.errors, Error{pos, fmt.Sprintf(format, args...)})
}

func (c *cursor) fail(format string, args ...any) {
	c.errorAt(c.pos(), format, args...)
	panic(bailout{})
}

// attempt runs parse and reports whether it finished without bailing out.
func attempt(parse func()) (finished bool) {
	defer func() {
		if r := recover(); r != nil && r != (bailout{}) {
			panic(r)
		}
	}()
	parse()
	return true
}

// partner returns the index of the bracket that closes the one at opener.
func (s *stream) partner(opener int) int {
	depth := 0
	for i := opener; i < len(s.tokens); i++ {
		if kind := s.tokens[i].kind; closerOf(kind) != endOfFile {
			depth++
		} else if isCloser(kind) {
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(s.tokens) - 1
}
