package syntax

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// writer writes a syntax tree in the other form, for Format to lay out. Items change their order on
// the way, so each comment is tied to an item: everything is written twice, first to learn which
// items there are.
type writer struct {
	file  *File
	short bool
	out   strings.Builder
	notes []Error

	items    []sbt.Pos
	copied   map[int]bool // the comments inside what is copied as it stands
	above    map[sbt.Pos][]string
	beside   map[sbt.Pos]string
	trailing string // for the end of the present line

	names map[string]bool // every identifier of the source
	bound []string        // the parameters, locals and loop variables in scope
}

func newWriter(f *File, short bool) *writer {
	w := &writer{file: f, short: short, copied: map[int]bool{}, names: map[string]bool{}}
	for i, t := range f.tokens.tokens {
		if t.kind == identifier {
			w.names[f.tokens.text(i)] = true
		}
	}
	return w
}

var (
	fileStart = sbt.Pos{}
	fileEnd   = sbt.Pos{Line: 1 << 30}
)

func comparePlaces(a, b sbt.Pos) int {
	return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Col, b.Col))
}

// twice returns what write gives, with the comments in.
func (w *writer) twice(write func()) string {
	write()
	w.tieComments()
	w.out.Reset()
	w.notes = nil
	if w.item(fileStart); w.out.Len() > 0 {
		w.line("")
	}
	write()
	w.line("")
	for _, pos := range slices.SortedFunc(maps.Keys(w.above), comparePlaces) {
		w.item(pos)
	}
	return w.out.String()
}

func (w *writer) tieComments() {
	slices.SortFunc(w.items, comparePlaces)
	w.above, w.beside = map[sbt.Pos][]string{}, map[sbt.Pos]string{}
	s := w.file.tokens
	for i, c := range s.comments {
		if w.copied[i] {
			continue
		}
		next, _ := slices.BinarySearchFunc(w.items, c.pos, comparePlaces)
		lines, owner := c.lines(), fileEnd
		follows := next > 0 && !c.ownLine && (closerOf(s.tokens[c.before-1].kind) == endOfFile || w.items[next-1].Line == c.pos.Line)
		switch {
		case c.before == 0:
			owner = fileStart
		case follows:
			if owner = w.items[next-1]; len(lines) == 1 && w.beside[owner] == "" {
				w.beside[owner] = lines[0]
				continue
			}
		case next < len(w.items):
			owner = w.items[next]
		}
		w.above[owner] = append(w.above[owner], lines...)
	}
}

// lines is the text of a comment without its marks and its margin.
func (c comment) lines() []string {
	text := c.text[2:]
	if !c.slashes {
		text = strings.TrimSuffix(text, "}#")
	}
	lines := strings.Split(strings.TrimSpace(text), "\n")
	margin := len(text)
	for _, line := range lines[1:] {
		if rest := strings.TrimLeft(line, " \t"); rest != "" {
			margin = min(margin, len(line)-len(rest))
		}
	}
	for i := 1; i < len(lines); i++ {
		lines[i] = strings.TrimRight(lines[i][min(margin, len(lines[i])):], " \t")
	}
	return lines
}

func (w *writer) comment(lines ...string) string {
	if w.short {
		return "// " + strings.Join(lines, "\n// ")
	}
	return "#{ " + strings.ReplaceAll(strings.Join(lines, "\n   "), "}#", "} #") + " }#"
}

// item begins the item that the source has at a place.
func (w *writer) item(pos sbt.Pos) {
	if w.above == nil {
		w.items = append(w.items, pos)
	}
	if lines := w.above[pos]; lines != nil {
		w.line(w.comment(lines...))
	}
	if text, ok := w.beside[pos]; ok {
		w.trailing += " " + w.comment(text)
	}
	delete(w.above, pos)
	delete(w.beside, pos)
}

func (w *writer) hasComment(pos sbt.Pos) bool {
	_, beside := w.beside[pos]
	return beside || w.above[pos] != nil
}

func (w *writer) line(text string) {
	w.out.WriteString(wrapped(text) + w.trailing + "\n")
	w.trailing = ""
}

func (w *writer) linef(format string, args ...any) { w.line(fmt.Sprintf(format, args...)) }

// block writes "head {", what body writes, and "}".
func (w *writer) block(head string, body func()) {
	w.line(head + " {")
	body()
	w.line("}")
}

func (w *writer) note(pos sbt.Pos, format string, args ...any) {
	w.notes = append(w.notes, Error{pos, fmt.Sprintf(format, args...)})
}

// copyTokens writes the tokens from first up to end as they stand, with the comments among them.
func (w *writer) copyTokens(first, end int) {
	s := w.file.tokens
	w.item(s.tokens[first].pos)
	inside, _ := slices.BinarySearchFunc(s.comments, first+1, func(c comment, token int) int { return cmp.Compare(c.before, token) })
	for ; inside < len(s.comments) && s.comments[inside].before < end; inside++ {
		w.copied[inside] = true
	}
	last := s.tokens[end-1]
	text := s.source[s.tokens[first].start:last.end]
	if last.kind == quoted {
		_, size := firstRune(s.source[last.end:])
		text += s.source[last.end:][:size]
	}
	w.out.WriteString(text)
	w.line("")
}

func (w *writer) tokenAt(pos sbt.Pos) int {
	i, _ := slices.BinarySearchFunc(w.file.tokens.tokens, pos, func(t token, pos sbt.Pos) int { return comparePlaces(t.pos, pos) })
	return i
}

// copyBlock copies the "word { … }" that has a place directly inside it.
func (w *writer) copyBlock(pos sbt.Pos) {
	opener := w.tokenAt(pos)
	for w.file.tokens.tokens[opener].kind != '{' {
		opener--
	}
	w.copyTokens(opener-1, w.file.tokens.partner(opener)+1)
}

// partAt returns the section or declaration that a place is in.
func (w *writer) partAt(pos sbt.Pos) part {
	after, _ := slices.BinarySearchFunc(w.file.parts, w.tokenAt(pos)+1, func(p part, token int) int { return cmp.Compare(p.first, token) })
	return w.file.parts[after-1]
}

func (w *writer) copyPart(p part) { w.copyTokens(p.first, p.end) }

// within writes with more names in scope.
func (w *writer) within(write func(), names ...string) {
	outer := len(w.bound)
	w.bound = append(w.bound, names...)
	write()
	w.bound = w.bound[:outer]
}

// fresh returns a name that the source does not use.
func (w *writer) fresh(name string) string {
	for w.names[name] {
		name += "_"
	}
	return name
}

// InQuotes writes a string.
func InQuotes(text string) string {
	if strings.ContainsAny(text, "'‘’\uFFFD") && !strings.ContainsAny(text, `"“”„`) {
		return `"` + text + `"`
	}
	return "'" + text + "'"
}
