package syntax

import (
	"fmt"

	"sbtbmc/sbt"
)

// tokenKind is the character itself for punctuation.
type tokenKind byte

const (
	endOfFile tokenKind = iota
	identifier
	integer
	decimal
	quoted
	infinity
	becomes // :=
	symbol  // an operator of several characters, such as "<=" or ".."
)

// layout is what the parser tells the printer about a token.
type layout uint16

const (
	startsItem   layout = 1 << iota // begins a line if its group is broken
	alwaysBroken                    // an opening brace whose items never share a line
	redundant                       // end_word, or a trailing comma
	truthValue                      // true or false, in either case
	hasComma                        // an opening bracket with a comma directly inside
	tight                           // has no space before it
	padded                          // a brace with a space on its inner side
	keepsLine                       // part of a short declaration, whose line breaks are the author's
)

type token struct {
	start, end int32
	pos        sbt.Pos
	kind       tokenKind
	layout     layout
}

type comment struct {
	before  int // index of the token that follows it
	text    string
	pos     sbt.Pos
	ownLine bool
	slashes bool // runs from // to the end of the line
}

// stream is a scanned file. Its last token is endOfFile.
type stream struct {
	source   string
	tokens   []token
	comments []comment
	balanced bool // every bracket has its partner
	formula  bool // the source is one formula, and no file
}

func (s *stream) text(i int) string { return s.source[s.tokens[i].start:s.tokens[i].end] }

func (s *stream) describe(i int) string {
	switch s.tokens[i].kind {
	case endOfFile:
		if s.formula {
			return "the end of the formula"
		}
		return "the end of the file"
	case quoted:
		return "the string '" + Clip(s.text(i)) + "'"
	}
	return fmt.Sprintf("%q", Clip(s.text(i)))
}

// Clip shortens a user's word for a message.
func Clip(word string) string {
	count := 0
	for i := range word {
		if count++; count > 60 {
			return word[:i] + "…"
		}
	}
	return word
}

func closerOf(kind tokenKind) tokenKind {
	switch kind {
	case '{':
		return '}'
	case '(':
		return ')'
	case '[':
		return ']'
	}
	return endOfFile
}

func isCloser(kind tokenKind) bool { return kind == '}' || kind == ')' || kind == ']' }
