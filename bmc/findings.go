package bmc

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// Finding is a likely mistake that no specification had to ask about.
type Finding struct {
	sbt.Finding
	// Trace is a run that shows it, replayed by the interpreter; nil if no run can.
	Trace *sbt.Trace
	// Relevant lists the variables that bear on the run.
	Relevant []*sbt.Variable

	meant bool   // the tree plainly means it, so it is not shown
	kin   string // of a rule's findings with the same one, the first speaks for all
}

// A rule asks its questions before any engine starts. The function that ask returns draws
// conclusions from the answers, some of which may be missing.
type rule struct {
	ask   func(*inquiry) (conclude func() []Finding)
	names []string
}

const deadNode = "dead-node"

var rules = []rule{
	{deadParts, []string{deadNode, "dead-outcome"}}, {endlessTicks, []string{"endless-tick"}},
	{starvedActions, []string{"starved"}}, {alarms, []string{"unwritten-entry"}},
}

// ruleNames lists the findings that some rules can have in a model. All but one kind need XML.
func ruleNames(m *sbt.Model, list ...rule) (names []string) {
	for _, r := range list {
		names = append(names, r.names...)
	}
	return slices.DeleteFunc(names, func(name string) bool { return m.Document == nil && name != deadNode })
}

// conclude adds to a report what reading the model showed and what the rules conclude, in the order of
// the tree, and names the rules that missed an answer.
func (q *inquiry) conclude(report *Report) {
	var findings []Finding
	var unsettled []string
	if document := q.model.Document; document != nil {
		for _, f := range document.Findings {
			findings = append(findings, Finding{Finding: f})
		}
	}
	for i, r := range rules {
		if q.missed = q.conclusions == nil; !q.missed {
			findings = append(findings, q.conclusions[i]()...)
		}
		if q.missed {
			unsettled = append(unsettled, ruleNames(q.model, r)...)
		}
	}
	place := func(f Finding) int {
		if f.Node == nil {
			return -1
		}
		return f.Node.Index
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(place(a), place(b)) })
	for _, f := range findings {
		if f.meant && !slices.Contains(report.Waived, f.Rule) {
			report.Waived = append(report.Waived, f.Rule)
		}
	}
	report.Findings, report.Unsettled = withKinJoined(worthShowing(findings)), unsettled
}

func finding(rule string, n *sbt.Node, format string, args ...any) Finding {
	return Finding{Finding: sbt.Finding{Rule: rule, Node: n, Message: fmt.Sprintf(format, args...)}}
}

// element is a place in an XML file, of which each call of a subtree makes a node.
type element struct {
	file string
	pos  sbt.Pos
	node *sbt.Node // for an ordinary tree, in which each node stands alone
}

func elementOf(n *sbt.Node) element {
	if n == nil || n.Program == nil {
		return element{node: n}
	}
	return element{file: n.Program.File, pos: n.Pos}
}

// worthShowing drops the findings that are meant or that a comment silences, and the repeats from copies of a subtree.
func worthShowing(findings []Finding) []Finding {
	type cause struct {
		element
		rule, message string
	}
	seen := map[cause]bool{}
	return slices.DeleteFunc(findings, func(f Finding) bool {
		key := cause{elementOf(f.Node), f.Rule, f.Message}
		if f.Node != nil && f.Node.Program != nil {
			if silenced := f.Node.Program.Silenced; f.meant || slices.Contains(silenced, f.Rule) || slices.Contains(silenced, "all") {
				return true
			} else if f.Rule != "unwritten-entry" { // of which each port may have its own
				key.message = ""
			}
		}
		repeated := seen[key]
		seen[key] = true
		return repeated
	})
}

// withKinJoined lets the first of some findings that stand or fall together name the places of the others.
func withKinJoined(findings []Finding) (joined []Finding) {
	const mostNamed = 8
	first, others := map[[2]string]int{}, map[int][]string{}
	for _, f := range findings {
		key := [2]string{f.Rule, f.kin}
		if i, known := first[key]; known && f.kin != "" {
			others[i] = append(others[i], lineOf(f.Node, joined[i].Node))
		} else {
			first[key], joined = len(joined), append(joined, f)
		}
	}
	for i, lines := range others {
		if more := len(lines) - mostNamed; more > 1 {
			lines = append(lines[:mostNamed], fmt.Sprintf("%d more places", more))
		}
		if last := len(lines) - 1; last > 0 {
			lines = []string{strings.Join(lines[:last], ", "), lines[last]}
		}
		joined[i].Message += ". The like happens at " + strings.Join(lines, " and ")
	}
	return joined
}

// lineOf places a node of an XML tree, for a message about another.
func lineOf(n, from *sbt.Node) string {
	if n.Program.File != from.Program.File {
		return fmt.Sprintf("%s:%d", filepath.Base(n.Program.File), n.Pos.Line)
	}
	return fmt.Sprint("line ", n.Pos.Line)
}

func placed(n, from *sbt.Node) string { return called(n) + " at " + lineOf(n, from) }

// called names a node as its file does.
func called(n *sbt.Node) string {
	switch {
	case n.Program == nil:
		return n.Name
	case n.Program.Label == "" || n.Program.Label == n.Leaf:
		return n.Leaf
	}
	return fmt.Sprintf("%s %q", n.Leaf, n.Program.Label)
}
