package syntax

import (
	"strings"
	"unicode/utf8"
)

// printer lays out tokens. In the full grammar it puts a bracketed group on one line if it fits, and
// otherwise gives each item a line. In the short forms it keeps the author's lines, and indents them.
type printer struct {
	*stream
	out        strings.Builder
	column     int
	groups     []group // the open ones, inside one for the file
	lineIndent int
	sourceLine int32 // where the last token or comment ended
	remarks    []remark

	widths   []int // widths[i] is the length of tokens[:i] on one line
	obstacle []int // obstacle[i] counts the comments and forced breaks among tokens[:i]
	partners []int32
}

type group struct {
	broken       bool
	inner, outer int // the indentation of its items, and of its closing bracket
}

// remark is a comment that follows a short form on its line.
type remark struct{ offset, column int }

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
		if t.layout&alwaysBroken != 0 && p.tokens[i+1].kind != '}' || p.short(i) && p.short(i-1) && p.startsLine(i) {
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

func (p *printer) short(i int) bool { return i >= 0 && p.tokens[i].layout&keepsLine != 0 }

func (p *printer) print() string {
	p.measure()
	p.groups = []group{{broken: true}}
	for i, t := range p.tokens {
		g, item := p.groups[len(p.groups)-1], t.layout&startsItem != 0
		amongShort := p.short(i-1) && (p.short(i) || t.kind == endOfFile)
		newLine := g.broken && (item || t.kind == '}') || amongShort && p.startsLine(i) && t.kind != ','
		newSection := i > 0 && len(p.groups) == 1 && item && !amongShort
		indent := g.inner
		if amongShort && !item && !isCloser(t.kind) && t.kind != endOfFile {
			indent++
		}
		for first := true; len(p.comments) > 0 && p.comments[0].before == i; p.comments, first = p.comments[1:], false {
			c := p.comments[0]
			if c.ownLine || !first || i == 0 {
				p.newLine(newSection || p.gapBefore(i, c.pos.Line), indent)
				newSection = false
			} else if p.write(" "); p.short(i - 1) {
				p.remarks = append(p.remarks, remark{p.out.Len(), p.column})
			}
			p.write(strings.TrimRight(c.text, " \t"))
			p.sourceLine, newLine = c.pos.Line+int32(strings.Count(c.text, "\n")), true
		}
		if isCloser(t.kind) {
			p.groups, indent = p.groups[:len(p.groups)-1], g.outer
		}
		switch {
		case t.kind == endOfFile:
			p.write("\n")
		case newLine:
			p.newLine(newSection || !isCloser(t.kind) && p.gapBefore(i, t.pos.Line), indent)
		case item && amongShort && p.endsItem(i-1):
			p.write("  ")
		case p.spaceBefore(i) || g.broken && i > 0 && p.tokens[i-1].kind == '{':
			p.write(" ")
		}
		p.write(p.spelling(i))
		if p.sourceLine = t.pos.Line; closerOf(t.kind) != endOfFile {
			p.open(i)
		}
	}
	return p.withRemarksAligned()
}

// endsItem reports whether a token is other than a separator or an opening bracket.
func (p *printer) endsItem(i int) bool {
	kind := p.tokens[i].kind
	return kind != ',' && kind != ';' && closerOf(kind) == endOfFile
}

// gapBefore reports whether the author of a short form left a blank line, other than after a bracket.
func (p *printer) gapBefore(i int, line int32) bool {
	afterOpener := i > 0 && closerOf(p.tokens[i-1].kind) != endOfFile && p.tokens[i-1].pos.Line == p.sourceLine
	return (p.short(i) || p.short(i-1)) && line > p.sourceLine+1 && !afterOpener
}

func (p *printer) open(i int) {
	if p.short(i) {
		p.groups = append(p.groups, group{inner: p.lineIndent + 1, outer: p.lineIndent})
		return
	}
	partner, around := int(p.partners[i]), p.groups[len(p.groups)-1].inner
	width := p.widths[partner+1] - p.widths[i+1]
	const alwaysFits = 16
	g := group{inner: around, outer: around}
	if g.broken = p.obstacle[partner] > p.obstacle[i] || width > alwaysFits && p.column+width > lineWidth; g.broken {
		g.inner++
	}
	p.groups = append(p.groups, g)
}

func (p *printer) newLine(blank bool, indent int) {
	if p.out.Len() == 0 {
		return
	}
	if blank {
		p.out.WriteByte('\n')
	}
	p.out.WriteByte('\n')
	p.column, p.lineIndent = 0, indent
	p.write(strings.Repeat("  ", min(indent, maxIndent)))
}

func (p *printer) write(text string) {
	p.out.WriteString(text)
	p.column += utf8.RuneCountInString(text)
}

// withRemarksAligned puts the remarks of each paragraph in one column, unless their lines are long.
func (p *printer) withRemarksAligned() string {
	text, done := p.out.String(), 0
	var aligned strings.Builder
	for rest := p.remarks; len(rest) > 0; {
		count, column := 0, 0
		for ; count < len(rest) && (count == 0 || !strings.Contains(text[rest[count-1].offset:rest[count].offset], "\n\n")); count++ {
			if rest[count].column < lineWidth*3/4 {
				column = max(column, rest[count].column)
			}
		}
		for _, r := range rest[:count] {
			aligned.WriteString(text[done:r.offset] + strings.Repeat(" ", max(column-r.column, 0)))
			done = r.offset
		}
		rest = rest[count:]
	}
	return aligned.String() + text[done:]
}
