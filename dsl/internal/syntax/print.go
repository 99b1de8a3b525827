package syntax

import (
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	lineWidth = 100
	// Deeper levels share one margin, or a deep tree would print in quadratic space.
	maxIndent = 30
)

// Format returns source in the canonical layout of the full grammar.
func Format(source string) (string, []Error) {
	p, errors := parse(source)
	if len(errors) > 0 {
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
	case t.layout&tight != 0 || t.kind == ',' || t.kind == ';':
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

// printer puts a bracketed group on one line if it fits, and otherwise gives each item a line.
type printer struct {
	*stream
	out      strings.Builder
	column   int
	broken   []bool // for each open group
	indent   int
	widths   []int // widths[i] is the length of tokens[:i] on one line
	obstacle []int // obstacle[i] counts the comments and forced breaks among tokens[:i]
	partners []int32
}

func (p *printer) measure() {
	p.widths, p.obstacle = make([]int, len(p.tokens)+1), make([]int, len(p.tokens)+1)
	p.partners = make([]int32, len(p.tokens))
	for _, c := range p.comments {
		p.obstacle[c.before]++
	}
	var open []int
	for i, t := range p.tokens {
		p.widths[i+1] = p.widths[i] + utf8.RuneCountInString(p.spelling(i))
		if p.spaceBefore(i) {
			p.widths[i+1]++
		}
		p.obstacle[i+1] += p.obstacle[i]
		if t.layout&alwaysBroken != 0 && p.tokens[i+1].kind != '}' {
			p.obstacle[i+1]++
		}
		if closerOf(t.kind) != endOfFile {
			open = append(open, i)
		} else if isCloser(t.kind) {
			p.partners[open[len(open)-1]] = int32(i)
			open = open[:len(open)-1]
		}
	}
}

func (p *printer) print() string {
	p.measure()
	comments := p.comments
	for i, t := range p.tokens {
		inBroken := len(p.broken) == 0 || p.broken[len(p.broken)-1]
		newLine := inBroken && (t.layout&startsItem != 0 || t.kind == '}')
		blankLine := i > 0 && len(p.broken) == 0 && t.layout&startsItem != 0
		for first := true; len(comments) > 0 && comments[0].before == i; comments, first = comments[1:], false {
			if comments[0].ownLine || !first || i == 0 {
				p.newLine(blankLine)
				blankLine = false
			} else {
				p.write(" ")
			}
			p.write(comments[0].text)
			newLine = true
		}
		if isCloser(t.kind) {
			if p.broken = p.broken[:len(p.broken)-1]; inBroken {
				p.indent--
			}
		}
		switch {
		case t.kind == endOfFile:
			p.write("\n")
		case newLine:
			p.newLine(blankLine)
		case p.spaceBefore(i) || inBroken && i > 0 && p.tokens[i-1].kind == '{':
			p.write(" ")
		}
		p.write(p.spelling(i))
		if closerOf(t.kind) != endOfFile {
			p.open(i)
		}
	}
	return p.out.String()
}

func (p *printer) open(i int) {
	partner := int(p.partners[i])
	width := p.widths[partner+1] - p.widths[i+1]
	const alwaysFits = 16
	broken := p.obstacle[partner] > p.obstacle[i] || width > alwaysFits && p.column+width > lineWidth
	if p.broken = append(p.broken, broken); broken {
		p.indent++
	}
}

func (p *printer) newLine(blank bool) {
	if p.out.Len() == 0 {
		return
	}
	if blank {
		p.out.WriteByte('\n')
	}
	p.out.WriteByte('\n')
	p.column = 0
	p.write(strings.Repeat("  ", min(p.indent, maxIndent)))
}

func (p *printer) write(text string) {
	p.out.WriteString(text)
	p.column += utf8.RuneCountInString(text)
}
