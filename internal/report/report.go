// Package report writes results for people and for programs, one format to a file.
package report

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// File is the outcome for one file. It has no Model or Report if it could not be checked.
type File struct {
	Name   string
	Model  *sbt.Model
	Report *bmc.Report
	Err    error
	// Diagnostics is what loading had to say. Err has the errors among them too.
	Diagnostics dsl.Diagnostics
}

// Results lists safety and then the specifications.
func (f File) Results() []bmc.Result {
	if f.Report == nil {
		return nil
	}
	return append([]bmc.Result{f.Report.Safety}, f.Report.Specs...)
}

// Options steers the formats that people read.
type Options struct {
	Width int // of the terminal
	// Terminal lets a line that editors read, "file:line: warning: ...", be broken like any other.
	Terminal bool
	Color    bool
	Explain  bool
	// Strict makes a failure, in JUnit, of whatever is unknown or a warning.
	Strict bool
	// Version is that of the program.
	Version string
}

// Formats has a writer for each value of --format.
var Formats = map[string]func(io.Writer, []File, Options) error{
	"table": Table, "json": JSON, "junit": JUnit, "markdown": Markdown, "html": HTML, "sarif": SARIF,
}

func number(r bmc.Result) string {
	if r.Spec == nil {
		return ""
	}
	return strconv.Itoa(r.Spec.Number)
}

func verdict(r bmc.Result) string {
	if r.Vacuous {
		return "holds (vacuous)"
	}
	return string(r.Verdict)
}

func duration(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// remarks says what there is to say of a result besides its run: a heading, and lines under it.
func (f File) remarks(r bmc.Result, explain bool) (heading string, lines []string) {
	list := func(label string, items []string) {
		if len(items) > 0 {
			lines = append(lines, label)
		}
		for _, item := range items {
			lines = append(lines, "  "+item)
		}
	}
	switch {
	case r.Trace != nil:
		if heading = title(r) + f.shownBy(r) + "."; r.MaybeLonger {
			heading += " A shorter run may exist."
		}
		if p := r.Recurrence; p != nil && explain {
			list("It stays in this recurrent set:", p.Invariant)
			list("By these choices:", p.Choices)
			list("And it puts nothing off forever, by these ranks:", p.Ranking)
		}
	case r.Verdict == bmc.Unknown:
		heading = title(r) + " is unknown: " + r.Reason + "."
		if r.Depth > 0 {
			lines = append(lines, fmt.Sprintf("No run %s it within %s.", map[bool]string{true: "reaches", false: "breaks"}[isPossible(r)], plural(r.Depth, "tick")))
		}
		list("Proved of every tick:", r.Established)
		if explain && len(r.Obstacle) > 0 {
			var state []string
			for _, b := range r.Obstacle {
				state = append(state, b.Name+" = "+b.Value)
			}
			list("Induction fails from this state, which may be unreachable:", state)
		}
		if r.Advice != "" {
			lines = append(lines, "Next: "+r.Advice+".")
		}
	case r.Vacuous:
		heading = title(r) + " holds only because its premise never does."
	case isPossible(r) && !explain:
		heading = title(r) + " is violated: it is proved that no run reaches it."
	case explain:
		if heading = title(r) + " holds, by " + r.Proof.Method + "."; isPossible(r) {
			heading = title(r) + " is violated: no run reaches it, by " + r.Proof.Method + "."
		}
		list("Invariant:", r.Proof.Invariant)
		list("Ranking function, most significant part first:", r.Proof.Ranking)
		for _, lemma := range r.Proof.Lemmas {
			lines = append(lines, fmt.Sprintf("It uses specification %d as a lemma.", lemma))
		}
	}
	if slices.ContainsFunc(lines, hiddenName.MatchString) {
		lines = append(lines, "Words in [brackets] are a node's memory, or what a run that breaks it has committed to.")
	}
	return heading, lines
}

var hiddenName = regexp.MustCompile(`(^|[ (-])\[\D`)

func (f File) violation(t *sbt.Trace) string {
	switch {
	case t.Fault != nil:
		return fmt.Sprintf(" in tick %d, on %s", t.Length(), t.Fault)
	case t.Ending == sbt.Loops && f.document() == nil:
		return " by a lasso: " + story.Repeats(t)
	case t.Ending != sbt.Stops:
		return " by a run that never ends"
	}
	return fmt.Sprintf(" in tick %d", t.Length())
}

// grid is a table in no particular format.
type grid struct {
	header  []string
	rows    [][]string
	numeric []bool // which columns are aligned right
	notes   []string
}

func resultGrid(f File) grid {
	g := grid{header: []string{"#", "specification", "verdict", "engine", "depth", "time"}, numeric: []bool{true, false, false, false, true, true}}
	for _, r := range f.Results() {
		g.rows = append(g.rows, []string{number(r), f.statement(r), verdict(r), string(r.Engine), strconv.Itoa(r.Depth), duration(r.Time)})
	}
	g.notes = assumptions(f)
	return g
}
