package syntax

import (
	"slices"
	"strings"
)

const (
	lineWidth = 100
	// Deeper levels share one margin, or a deep tree would print in quadratic space.
	maxIndent = 30
)

// Format returns source in the canonical layout. The compact grammar becomes the full one.
func Format(source string) (string, []Error) {
	p, errors := parse(source)
	// Definitions of nodes need no tree to be laid out.
	if definitions := len(errors) == 1 && errors[0].Message == noTree && p.file.Short; len(errors) > 0 && !definitions {
		return "", errors
	}
	printer := printer{stream: p.withoutRedundant()}
	return printer.print(), nil
}

// spelling is the canonical text of a token.
func (s *stream) spelling(i int) string {
	text := s.text(i)
	switch t := s.tokens[i]; {
	case t.kind == quoted && strings.ContainsFunc(text, func(r rune) bool { return strings.ContainsRune("'‘’\uFFFD", r) }) && !strings.ContainsAny(text, `"“”„`):
		return `"` + text + `"`
	case t.kind == quoted && t.layout&keepsLine != 0 && s.source[t.end] == '"':
		return `"` + text + `"`
	case t.kind == quoted:
		return "'" + text + "'"
	case t.layout&truthValue != 0 && t.layout&keepsLine != 0:
		return strings.ToLower(text)
	case t.layout&truthValue != 0:
		return strings.ToUpper(text[:1]) + text[1:]
	case t.kind == '-':
		return "-"
	}
	return text
}

func (s *stream) spaceBefore(i int) bool {
	if i == 0 {
		return false
	}
	before, t := s.tokens[i-1], s.tokens[i]
	switch {
	case t.layout&tight != 0:
		return before.kind == decimal && s.source[before.end-1] == '.' // or "1. ..2" would run together
	case t.kind == ',' || t.kind == ';':
		return false
	case closerOf(before.kind) != endOfFile:
		return before.layout&padded != 0 && t.kind != '}'
	case isCloser(t.kind):
		return t.layout&padded != 0
	}
	return true
}

func (s *stream) oneLine(from, to int) string {
	var line strings.Builder
	for i := from; i < to; i++ {
		if s.tokens[i].layout&redundant == 0 {
			if i > from && s.spaceBefore(i) {
				line.WriteByte(' ')
			}
			line.WriteString(s.spelling(i))
		}
	}
	return line.String()
}

// withoutRedundant also moves comments behind a comma that they precede.
func (s *stream) withoutRedundant() *stream {
	kept := &stream{source: s.source, comments: slices.Clone(s.comments)}
	next := 0
	for i, t := range s.tokens {
		if t.layout&redundant != 0 {
			continue
		}
		for ; t.kind != ',' && next < len(s.comments) && s.comments[next].before <= i; next++ {
			kept.comments[next].before = len(kept.tokens)
		}
		kept.tokens = append(kept.tokens, t)
	}
	return kept
}
