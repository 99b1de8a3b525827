package btxml

import (
	"fmt"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

const maxWarnings = 1000

// Problem is an error or a warning.
type Problem struct {
	Place
	Warning bool
	Message string
}

// Log collects the problems of one reading. Its zero value is ready for use.
type Log struct {
	Problems []Problem
	// Sources has the text of each file that a problem may be in.
	Sources map[string]string

	seen             map[Problem]bool // each call of a subtree repeats its mistakes
	errors, warnings int
}

// Errorf notes a problem that keeps the tree from loading.
func (l *Log) Errorf(at Place, format string, args ...any) {
	l.add(Problem{at, false, fmt.Sprintf(format, args...)}, &l.errors, syntax.MaxErrors)
}

// Warnf notes a problem that does not.
func (l *Log) Warnf(at Place, format string, args ...any) {
	l.add(Problem{at, true, fmt.Sprintf(format, args...)}, &l.warnings, maxWarnings)
}

// Failed reports whether there is an error.
func (l *Log) Failed() bool { return l.errors > 0 }

func (l *Log) add(p Problem, count *int, limit int) {
	if l.seen[p] || *count >= limit {
		return
	}
	if l.seen == nil {
		l.seen = map[Problem]bool{}
	}
	l.seen[p] = true
	*count++
	l.Problems = append(l.Problems, p)
}

// Quote shortens and quotes a user's word for a message.
func Quote(word string) string { return `"` + syntax.Clip(word) + `"` }

func (l *Log) keep(file, text string) {
	if l.Sources == nil {
		l.Sources = map[string]string{}
	}
	l.Sources[file] = text
}

func startOf(file string) Place { return Place{file, sbt.Pos{Line: 1, Col: 1}} }
