package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"sbtbmc/sbt"
)

const (
	// MaxNesting bounds open brackets; a level of a tree takes two.
	MaxNesting = 50_000
	maxTokens  = 24_000_000
	// MaxErrors is the number of errors after which reading stops.
	MaxErrors = 50
	// OlderDialect opens every message about a form that BehaVerify has dropped.
	OlderDialect = "this file is in an older BehaVerify dialect: "
)

type scanner struct {
	stream
	offset int
	pos    sbt.Pos
	open   []int // the tokens that open a bracket
	errors []Error
}

func scan(source string) (*stream, []Error) { return scanFrom(source, 1) }

func scanFrom(source string, line int32) (*stream, []Error) {
	s := scanner{pos: sbt.Pos{Line: line, Col: 1}}
	s.source, s.balanced = source, true
	s.tokens = make([]token, 0, min(len(source)/3, maxTokens)+2)
	for s.offset < len(source) && len(s.errors) < MaxErrors {
		s.next()
		if len(s.tokens) > maxTokens {
			s.stop("the file has more than the limit of %d words and symbols", maxTokens)
		}
	}
	s.emit(endOfFile, 0)
	s.balanced = s.balanced && len(s.open) == 0
	return &s.stream, s.errors
}

func (s *scanner) next() {
	rest := s.source[s.offset:]
	switch c := rest[0]; c {
	case ' ', '\t':
		s.offset++
		s.pos.Col++
	case '{', '(', '[':
		if s.open = append(s.open, len(s.tokens)); len(s.open) > MaxNesting {
			s.stop("brackets nest deeper than the limit of %d", MaxNesting)
			return
		}
		s.emit(tokenKind(c), 1)
	case '}', ')', ']':
		if n := len(s.open); n > 0 {
			s.balanced = s.balanced && closerOf(s.tokens[s.open[n-1]].kind) == tokenKind(c)
			s.open = s.open[:n-1]
		} else {
			s.balanced = false
		}
		s.emit(tokenKind(c), 1)
	case ',':
		if n := len(s.open); n > 0 {
			s.tokens[s.open[n-1]].layout |= hasComma
		}
		s.emit(',', 1)
	case ';', '?':
		s.emit(tokenKind(c), 1)
	case ':':
		if strings.HasPrefix(rest, ":=") {
			s.emit(becomes, 2)
		} else {
			s.emit(':', 1)
		}
	case '#':
		s.hashComment(rest)
	default:
		s.word(rest)
	}
}

// firstRune reads the spaces and quotes of Windows code pages as what they are in all of them.
func firstRune(text string) (rune, int) {
	r, size := utf8.DecodeRuneInString(text)
	if r == utf8.RuneError && size == 1 {
		switch text[0] {
		case 0xA0:
			return ' ', 1
		case 0x91, 0x92:
			return '\'', 1
		case 0x93, 0x94:
			return '"', 1
		}
	}
	switch r {
	case '‘', '’':
		r = '\''
	case '“', '”', '„':
		r = '"'
	case '−':
		r = '-'
	case '\u200B', '\u2060', '\uFEFF', '\x1A':
		r = ' '
	}
	return r, size
}

func (s *scanner) word(rest string) {
	r, size := firstRune(rest)
	switch {
	case r == '_' || unicode.IsLetter(r):
		end := strings.IndexFunc(rest, func(r rune) bool {
			return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r)
		})
		if end < 0 {
			end = len(rest)
		}
		s.emit(identifier, end)
	case unicode.IsSpace(r):
		s.skip(size)
	case r == '\'' || r == '"':
		s.quoted(rest, r, size)
	case strings.HasPrefix(rest, "+oo") && s.afterSeparator():
		s.emit(infinity, 3)
	case strings.HasPrefix(rest, "//"):
		line, _, _ := strings.Cut(rest, "\n")
		s.comment(line, true)
	case r == utf8.RuneError && size == 1:
		s.stop(legacyByte, rest[0])
	case strings.HasPrefix(rest, "/*"):
		s.stop("comments are written // … or #{ … }#, not /* … */")
	case isDigit(rest, 0) || r == '.' && isDigit(rest, 1):
		s.number(rest)
	default:
		s.operator(rest, r, size)
	}
}

func isDigit(text string, i int) bool { return i < len(text) && '0' <= text[i] && text[i] <= '9' }

// afterSeparator tells "[0, +oo]" from "x +oo", which adds a variable.
func (s *scanner) afterSeparator() bool {
	if len(s.tokens) == 0 {
		return true
	}
	last := s.tokens[len(s.tokens)-1].kind
	return last == ',' || last == becomes || last == '=' || closerOf(last) != endOfFile
}

// symbols includes operators of other languages, so that the parser can say what to write instead.
var symbols = []string{"<->", "<=>", "==", "!=", "<=", ">=", "&&", "||", "..", "+=", "-=", "*=", "/=", "%=", "->", "=>", "**", "<>"}

func (s *scanner) operator(rest string, r rune, size int) {
	for _, text := range symbols {
		if strings.HasPrefix(rest, text) {
			s.emit(symbol, len(text))
			return
		}
	}
	if strings.ContainsRune("+-*/%<>=!&|^~.@", r) {
		s.emit(tokenKind(r), size)
		return
	}
	hint := ""
	if instead, ok := map[rune]string{'–': "-", '—': "-", '≤': "<=", '≥': ">=", '≠': "!=", '×': "*"}[r]; ok {
		hint = fmt.Sprintf("; write %q", instead)
	}
	s.errorf("unexpected character %q%s", r, hint)
	s.skip(size)
}

const legacyByte = "byte 0x%02X is in an unknown code page; outside comments, save the file as UTF-8"

func (s *scanner) number(rest string) {
	digits := func(i int) int {
		for isDigit(rest, i) {
			i++
		}
		return i
	}
	end, kind := digits(0), integer
	if strings.HasPrefix(rest[end:], ".") && !strings.HasPrefix(rest[end:], "..") {
		end, kind = digits(end+1), decimal
	}
	if end+1 < len(rest) && (rest[end] == 'e' || rest[end] == 'E') {
		exponent := end + 1
		if rest[exponent] == '-' || rest[exponent] == '+' {
			exponent++
		}
		if after := digits(exponent); after > exponent {
			end, kind = after, decimal
		}
	}
	s.emit(kind, end)
}

func (s *scanner) quoted(rest string, quote rune, quoteSize int) {
	for i := quoteSize; i < len(rest) && rest[i] != '\n'; {
		r, size := firstRune(rest[i:])
		if r == utf8.RuneError && size == 1 {
			s.skip(i)
			s.stop(legacyByte, rest[i])
			return
		}
		if unicode.IsControl(r) {
			s.skip(i)
			s.stop("a string cannot hold the control character %q", r)
			return
		}
		if r == quote {
			start := int32(s.offset)
			s.tokens = append(s.tokens, token{start: start + int32(quoteSize), end: start + int32(i), pos: s.pos, kind: quoted})
			s.skip(i + size)
			return
		}
		i += size
	}
	s.stop("this string is not closed before the end of the line")
}

func (s *scanner) hashComment(rest string) {
	switch {
	case strings.HasPrefix(rest, "#{"):
		if end := strings.Index(rest[2:], "}#"); end >= 0 {
			s.comment(rest[:end+4], false)
		} else {
			s.stop(`this comment is never closed; end it with "}#"`)
		}
	case strings.HasPrefix(rest, "#comment#"):
		s.stop(OlderDialect + `write comments as #{ … }#, not #comment# … #end_comment#`)
	case s.offset > 0 && s.source[s.offset-1] == '}':
		s.stop(`"}#" closes no comment; comments do not nest`)
	default:
		s.errorf("unexpected character '#'; comments are written // … or #{ … }#")
		line, _, _ := strings.Cut(rest, "\n")
		s.skip(len(line))
	}
}

func (s *scanner) comment(text string, slashes bool) {
	ownLine := len(s.tokens) == 0 || s.tokens[len(s.tokens)-1].pos.Line < s.pos.Line
	s.comments = append(s.comments, comment{before: len(s.tokens), text: text, pos: s.pos, ownLine: ownLine, slashes: slashes})
	s.skip(len(text))
}

func (s *scanner) emit(kind tokenKind, size int) {
	s.tokens = append(s.tokens, token{start: int32(s.offset), end: int32(s.offset + size), pos: s.pos, kind: kind})
	s.skip(size)
}

func (s *scanner) skip(size int) {
	for _, r := range s.source[s.offset : s.offset+size] {
		if r == '\n' {
			s.pos = sbt.Pos{Line: s.pos.Line + 1}
		}
		s.pos.Col++
	}
	s.offset += size
}

func (s *scanner) errorf(format string, args ...any) {
	s.errors = append(s.errors, Error{s.pos, fmt.Sprintf(format, args...)})
}

// stop reports an error after which the rest of the file would only give noise.
func (s *scanner) stop(format string, args ...any) {
	s.errorf(format, args...)
	s.offset = len(s.source)
}
