package story

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"sbtbmc/sbt"
)

const pointer, cutMark = "← ", "[..]"

// Plain keeps the names in a file, and its own, from steering the terminal.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return '?'
		}
		return r
	}, text)
}

// Place gives a node's line, and its file unless that is the main one.
func Place(m *sbt.Model, n *sbt.Node) string {
	switch {
	case n == nil:
		return ""
	case n.Program != nil && n.Program.File != m.Document.File:
		return fmt.Sprintf("%s:%d", filepath.Base(n.Program.File), n.Pos.Line)
	}
	return strconv.Itoa(int(n.Pos.Line))
}

// Aside reports whether a line speaks of other lines, not of the tree.
func (l Line) Aside() bool { return l.Kind == Gap || l.Kind == Loop }

// Event is all that a line says of its node.
func (l Line) Event() string {
	switch {
	case l.Aside():
		return map[Kind]string{Gap: "⋮ ", Loop: "↻ "}[l.Kind] + l.What
	case l.Values == "" || l.What == "":
		return l.What + l.Values
	}
	return l.What + ", " + l.Values
}

// Rows gives the tick, the place, the node and the event of each line. A tick is named once.
func Rows(m *sbt.Model, lines []Line) [][]string {
	rows, named := make([][]string, len(lines)), 0
	for i, l := range lines {
		tick, event := "", l.Event()
		if l.Number != named && !l.Aside() {
			tick, named = strconv.Itoa(l.Number), l.Number
		}
		if l.Note != "" {
			event += "  " + pointer + l.Note
		}
		rows[i] = []string{tick, Plain(Place(m, l.Node)), Plain(l.Who), Plain(event)}
	}
	return rows
}

// Header names the columns of Rows.
func Header() []string { return []string{"tick", "line", "node", "what happens"} }

var colors = map[Kind]string{"success": "32", "running": "33", "failure": "31", Halted: "35", Throws: "1;31", Gap: "2", Loop: "1"}

// Layout sets lines in columns, for a terminal.
type Layout struct {
	Model *sbt.Model
	Width int
	Color bool

	columns [3]int
}

// Fit makes room for some lines. A name may take up to half of the width.
func (y *Layout) Fit(lines []Line) {
	for _, row := range append(Rows(y.Model, lines), Header()) {
		for i := range y.columns {
			y.columns[i] = max(y.columns[i], min(runewidth.StringWidth(row[i]), y.Width/2))
		}
	}
}

// FitAll makes room for any line of a run that is yet to come.
func (y *Layout) FitAll(t *Teller) {
	sample := Teller{Steps: t.Steps}
	for _, n := range y.Model.Nodes {
		sample.add(Line{Node: n})
	}
	if len(t.slots) > 0 {
		sample.add(Line{Kind: Writes})
	}
	y.Fit(sample.lines)
}

// Heading is the line that names the columns.
func (y *Layout) Heading() string { return Paint(y.Color, "2", y.margin(Header())+Header()[3]) + "\n" }

func (y *Layout) margin(row []string) string {
	name := runewidth.FillRight(runewidth.Truncate(row[2], y.columns[2], cutMark), y.columns[2])
	return "  " + runewidth.FillLeft(row[0], y.columns[0]) + "  " + runewidth.FillLeft(row[1], y.columns[1]) + "  " + name + "  "
}

// Text gives some lines, each broken between words where it is too long.
func (y *Layout) Text(lines []Line) string {
	const leastRoom = 24
	var text strings.Builder
	for i, row := range Rows(y.Model, lines) {
		margin, color := y.margin(row), colors[lines[i].Kind]
		if lines[i].Aside() {
			margin = strings.Repeat(" ", y.columns[0]+y.columns[1]+6)
		} else if lines[i].Note != "" {
			color = strings.TrimSuffix("1;"+color, ";")
		}
		indent := runewidth.StringWidth(margin)
		room := max(y.Width-indent, leastRoom)
		parts := Wrap(row[3], room)
		if note := lines[i].Note; len(parts) > 1 && note != "" {
			parts = append(Wrap(Plain(lines[i].Event()), room), Wrap(Plain(pointer+note), room)...)
		}
		for _, part := range parts {
			text.WriteString(margin + Paint(y.Color, color, part) + "\n")
			margin = strings.Repeat(" ", indent)
		}
	}
	return text.String()
}

// Paint gives a text in a terminal's colour, if colour is wanted and there is one.
func Paint(wanted bool, color, text string) string {
	if !wanted || color == "" {
		return text
	}
	return "\x1b[" + color + "m" + text + "\x1b[0m"
}

// Wrap breaks a text between words, though not around "=", and indents the lines after the first.
func Wrap(text string, width int) (lines []string) {
	line := ""
	for i, word := range strings.Split(strings.ReplaceAll(text, " = ", "\x00"), " ") {
		word = strings.ReplaceAll(word, "\x00", " = ")
		if i > 0 && runewidth.StringWidth(line+" "+word) > width {
			lines, line = append(lines, line), " "
		}
		if i > 0 {
			line += " "
		}
		line += word
	}
	return append(lines, line)
}
