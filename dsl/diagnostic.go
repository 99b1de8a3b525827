package dsl

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// Severity says whether a diagnostic keeps a file from loading.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Diagnostic is a message about a place in a file.
type Diagnostic struct {
	Severity Severity
	File     string
	Pos      sbt.Pos // zero for a mistake that is not in the file, such as in Options.Constants
	Message  string

	excerpt string // the line and a caret
}

// String gives "file:line:col: message", the line and a caret.
func (d Diagnostic) String() string {
	label := ""
	if d.Severity == Warning {
		label = "warning: "
	}
	if d.Pos.Line == 0 {
		return fmt.Sprintf("%s: %s%s", d.File, label, d.Message)
	}
	return fmt.Sprintf("%s:%s: %s%s%s", d.File, d.Pos, label, d.Message, d.excerpt)
}

// Diagnostics is a list in source order.
type Diagnostics []Diagnostic

// Err joins the errors among the diagnostics, and is nil if there are none.
func (list Diagnostics) Err() error {
	var all []error
	for _, d := range list {
		if d.Severity == Error {
			all = append(all, errors.New(d.String()))
		}
	}
	return errors.Join(all...)
}

const maxWarnings = 1000

type diagnosticLog struct {
	file, source     string
	list             Diagnostics
	seen             map[syntax.Error]bool // a leaf or a loop repeats its mistakes
	errors, warnings int
	added            []addedText
}

// addedText is a formula from the options. Its lines are numbered past those of any file.
type addedText struct {
	name      string
	lines     []string
	firstLine int32
}

const firstAddedLine = 1 << 30

// addText returns the number for the first line of a text that diagnostics may point into.
func (l *diagnosticLog) addText(name, text string) int32 {
	first := int32(firstAddedLine)
	if n := len(l.added); n > 0 {
		first = l.added[n-1].firstLine + int32(len(l.added[n-1].lines))
	}
	l.added = append(l.added, addedText{name, strings.Split(text, "\n"), first})
	return first
}

func (l *diagnosticLog) placeInAddedText(d *Diagnostic) {
	for _, text := range slices.Backward(l.added) {
		if line := d.Pos.Line - text.firstLine; line >= 0 {
			d.File, d.Pos.Line = text.name, line+1
			d.excerpt = excerpt([]rune(text.lines[line]), d.Pos)
			return
		}
	}
}

func (l *diagnosticLog) add(severity Severity, pos sbt.Pos, message string) {
	key := syntax.Error{Pos: pos, Message: message}
	count, limit := &l.errors, syntax.MaxErrors
	if severity == Warning {
		count, limit = &l.warnings, maxWarnings
	}
	if l.seen[key] || *count >= limit {
		return
	}
	l.seen[key] = true
	*count++
	l.list = append(l.list, Diagnostic{Severity: severity, File: l.file, Pos: pos, Message: printable(message)})
}

func (l *diagnosticLog) addErrors(list []syntax.Error) {
	for _, e := range list {
		l.add(Error, e.Pos, e.Message)
	}
}

func (l *diagnosticLog) finish() Diagnostics {
	slices.SortStableFunc(l.list, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Col, b.Pos.Col))
	})
	rest, number, line := l.source, int32(0), []rune(nil)
	for i := range l.list {
		d := &l.list[i]
		if d.Pos.Line >= firstAddedLine {
			l.placeInAddedText(d)
			continue
		}
		for ; number < d.Pos.Line; number++ {
			var text string
			if text, rest, _ = strings.Cut(rest, "\n"); number+1 == d.Pos.Line {
				line = []rune(text)
			}
		}
		d.excerpt = excerpt(line, d.Pos)
	}
	return l.list
}

// excerpt shows the part of a line around a column, and a caret under it.
func excerpt(line []rune, pos sbt.Pos) string {
	const before, width = 60, 100
	if len(line) == 0 {
		return ""
	}
	caret := min(int(pos.Col)-1, len(line))
	if len(line) > width && caret > before {
		line = append([]rune("…"), line[caret-before:min(caret+width, len(line))]...)
		caret = before + 1
	}
	if len(line) > width {
		line = append(slices.Clone(line[:width]), '…')
	}
	number := fmt.Sprintf("%5d", pos.Line)
	return fmt.Sprintf("\n%s | %s\n%*s | %*s^", number, printable(string(line)), len(number), "", caret, "")
}

// printable keeps a file's tabs and escape codes from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
