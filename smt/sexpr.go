package smt

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"
)

// Limits on a solver's reply, so that a broken solver cannot exhaust the stack or the memory.
const (
	maxReplyDepth = 10_000
	maxReplySize  = 32 << 20
)

// sexpr is an atom, or a list if the atom is empty.
type sexpr struct {
	atom string
	list []sexpr
}

func (s sexpr) head() string {
	if len(s.list) == 0 {
		return ""
	}
	return s.list[0].atom
}

// String is cut short: it is for messages.
func (s sexpr) String() string {
	text := s.atom
	if text == "" {
		parts := make([]string, 0, 4)
		for _, item := range s.list[:min(len(s.list), cap(parts))] {
			parts = append(parts, item.String())
		}
		text = "(" + strings.Join(parts, " ") + ")"
	}
	return strings.Map(func(r rune) rune { return max(r, ' ') }, text[:min(len(text), 200)])
}

type replyReader struct {
	in   *bufio.Reader
	size int
}

func (r *replyReader) next() (sexpr, error) {
	r.size = 0
	s, closed, err := r.read(0)
	if closed {
		err = errors.New(`a stray ")"`)
	}
	return s, err
}

func (r *replyReader) readByte() (byte, error) {
	if r.size++; r.size > maxReplySize {
		return 0, errors.New("a reply that is too long")
	}
	return r.in.ReadByte()
}

// read returns the next expression, or reports that a closing parenthesis came first.
func (r *replyReader) read(depth int) (s sexpr, closed bool, err error) {
	c, err := r.skipSpace()
	switch {
	case err != nil:
		return s, false, err
	case c == ')':
		return s, true, nil
	case c != '(':
		s.atom, err = r.atom(c)
		return s, false, err
	case depth > maxReplyDepth:
		return s, false, errors.New("a reply that nests too deeply")
	}
	for {
		item, closed, err := r.read(depth + 1)
		if closed || err != nil {
			return s, false, err
		}
		s.list = append(s.list, item)
	}
}

func (r *replyReader) skipSpace() (byte, error) {
	for inComment := false; ; {
		c, err := r.readByte()
		if inComment = c == ';' || inComment && c != '\n'; err != nil || c > ' ' && !inComment {
			return c, err
		}
	}
}

// atom needs the character after the atom, so that a reply cut off by a crash is never complete.
func (r *replyReader) atom(first byte) (string, error) {
	text, quoted := []byte{first}, first == '"' || first == '|'
	for {
		c, err := r.readByte()
		switch {
		case err != nil:
			return "", errors.Join(io.ErrUnexpectedEOF, err)
		case quoted && c == first:
			return string(append(text, c)), nil
		case !quoted && (c <= ' ' || c == '(' || c == ')'):
			return string(text), r.in.UnreadByte()
		}
		text = append(text, c)
	}
}

// ErrIrrational is returned for a value that is a root of a polynomial.
var ErrIrrational = errors.New("the solver's answer has an irrational number")

var errHugeNumber = errors.New("the solver's answer has a number beyond 65,536 bits")

func (s sexpr) number() (Number, error) {
	switch {
	case s.atom == "true" || s.atom == "false":
		return fromBool(s.atom == "true"), nil
	case s.atom != "" && strings.Trim(s.atom, "0123456789.") == "":
		if len(s.atom) >= MaxBits {
			return Number{}, errHugeNumber
		}
		if r, ok := new(big.Rat).SetString(s.atom); ok {
			return FromRat(r), nil
		}
	case s.head() == "-" && len(s.list) == 2:
		n, err := s.list[1].number()
		return n.Neg(), err
	case s.head() == "/" && len(s.list) == 3:
		n, err := s.list[1].number()
		d, otherErr := s.list[2].number()
		if err = errors.Join(err, otherErr); err != nil || !d.IsZero() {
			return n.Over(d), err
		}
	case s.head() == "root-obj":
		return Number{}, ErrIrrational
	}
	return Number{}, fmt.Errorf("%s is not a number", s)
}
