package script

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// token is an operator or an operand, or with neither the end.
type token struct {
	offset  int
	op      string
	operand *Expr
}

// scanner stays at the end once there is an error.
type scanner struct {
	source string
	next   int
	token  token
	err    *Error
}

func (s *scanner) atEnd() bool { return s.token.op == "" && s.token.operand == nil }

func (s *scanner) fail(offset int, format string, args ...any) {
	if s.err == nil {
		s.err = &Error{offset, fmt.Sprintf(format, args...)}
	}
	s.next, s.token = len(s.source), token{offset: offset}
}

const (
	digits  = "0123456789"
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
)

var pairs = []string{"..", "&&", "||", "==", "!=", "<=", ">=", ":=", "+=", "-=", "*=", "/="}

func inName(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }

// skip passes over the characters of a set, and reports whether there was one.
func (s *scanner) skip(set string) bool {
	start := s.next
	s.next = len(s.source) - len(strings.TrimLeft(s.source[start:], set))
	return s.next > start
}

// accept passes over one character of a set.
func (s *scanner) accept(set string) bool {
	found := s.next < len(s.source) && strings.IndexByte(set, s.source[s.next]) >= 0
	if found {
		s.next++
	}
	return found
}

func (s *scanner) advance() {
	s.skip(" \t\r\n")
	start, rest := s.next, s.source[s.next:]
	s.token = token{offset: start}
	switch {
	case rest == "":
	case s.accept(`'"`):
		text, _, closed := strings.Cut(rest[1:], rest[:1])
		if !closed {
			s.fail(start, "this text has no closing quote")
			return
		}
		s.next += len(text) + 1
		s.token.operand = &Expr{Kind: Text, Offset: start, Text: text, Dated: rest[0] == '"'}
	case s.skip(digits):
		s.number(start)
	case s.accept("@") || strings.IndexFunc(rest[:min(len(rest), utf8.UTFMax)], inName) == 0:
		s.next = len(s.source) - len(strings.TrimLeftFunc(s.source[s.next:], inName))
		word := s.source[start:s.next]
		s.token.operand = &Expr{Kind: Name, Offset: start, Text: word, Dated: utf8.RuneCountInString(word) < len(word)}
		if truth := slices.Index([]string{"false", "true"}, word); truth >= 0 {
			s.token.operand = &Expr{Kind: Real, Offset: start, Number: big.NewRat(int64(truth), 1), Text: word}
		}
	case len(rest) >= 2 && slices.Contains(pairs, rest[:2]):
		s.next, s.token.op = start+2, rest[:2]
	case s.accept("+-*/&|^~!<>=?:();"):
		s.token.op = rest[:1]
	default:
		c, _ := utf8.DecodeRuneInString(rest)
		s.fail(start, "a script cannot have %q here%s", c, map[rune]string{
			'{': "; an entry goes by its key, without braces",
			'%': "; there is no remainder", '.': "; a number starts with a digit, and an entry has no fields",
		}[c])
	}
}

// number reads the rest of a number whose first digits have been passed over.
func (s *scanner) number(start int) {
	e, ok := &Expr{Kind: Integer, Offset: start}, true
	from, base := start, 10
	if s.source[start:s.next] == "0" && s.accept("xX") {
		from, base = s.next, 16
		ok = s.skip(digits + "abcdefABCDEF")
	} else {
		if !strings.HasPrefix(s.source[s.next:], "..") && s.accept(".") {
			e.Kind, ok = Real, s.skip(digits)
		}
		if s.accept("eE") {
			s.accept("+-")
			e.Kind, ok = Real, s.skip(digits) && ok
		}
	}
	if s.skip(letters+digits) || !ok {
		s.fail(start, "%.40q is not a number; write one as 12, 0x1F, 1.5 or 1e3", s.source[start:s.next])
		return
	}
	if text := s.source[from:s.next]; e.Kind == Integer {
		if n, err := strconv.ParseInt(text, base, 64); err == nil {
			e.Number = big.NewRat(n, 1)
		}
	} else if double, err := strconv.ParseFloat(text, 64); err == nil {
		e.Number, _ = new(big.Rat).SetString(strconv.FormatFloat(double, 'g', -1, 64))
	}
	if s.token.operand = e; e.Number == nil {
		s.fail(start, "this number is too large")
	}
}
