package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// Diff is the outcome of comparing two trees, the old one first.
type Diff struct {
	Trees [2]File
	*bmc.Comparison
}

// DiffFormats has a writer for each value of diff's --format.
var DiffFormats = map[string]func(io.Writer, Diff, Options) error{
	"table": diffTable, "json": diffJSON, "markdown": diffMarkdown, "html": diffHTML,
}

var (
	treeWords    = [2]string{"old", "new"}
	diffVerdicts = map[bmc.Verdict]string{bmc.Holds: "same", bmc.Violated: "different", bmc.Unknown: "unknown"}
)

// source says where a tree comes from.
func (d Diff) source(tree int) string {
	text := treeWords[tree] + ": " + d.Trees[tree].Name
	if document := d.Trees[tree].Model.Document; document != nil {
		text += fmt.Sprintf(" (%s)", strings.TrimPrefix(document.Tree+", library "+document.Library, ", "))
	}
	return story.Plain(text)
}

func (d Diff) headline() string {
	switch d.Verdict {
	case bmc.Holds:
		return fmt.Sprintf("The trees behave the same: proved by %s, in %s.", d.Method, duration(d.Time))
	case bmc.Unknown:
		return "It is unknown whether the trees behave the same: " + d.Reason + "."
	}
	at := d.Run[slices.IndexFunc(d.Run, func(r bmc.Row) bool { return r.Parts })]
	first := 0
	if at.Acts[0] == nil {
		first = 1
	}
	a, b := at.Acts[first], at.Acts[1-first]
	text := fmt.Sprintf("The trees part in tick %d: the %s one %s, and the %s one %s.", at.Tick, treeWords[first], deed(a, b), treeWords[1-first], deed(b, a))
	if d.MaybeLonger {
		text += " A shorter run may exist."
	}
	return story.Plain(text)
}

// deed words an act that the other tree has no match for, with its place, and with its ports if
// nothing else tells it from the other tree's.
func deed(a, other *bmc.Act) string {
	if a == nil {
		return "does not"
	} else if a.Node == nil || a.Kind == bmc.Returns || a.Kind == bmc.Throws {
		return verb(a)
	} else if other != nil && verb(other) == verb(a) {
		return fmt.Sprintf("%s %s (line %d)", verb(a), strings.Join(nodePorts(a.Node), " "), a.Node.Pos.Line)
	}
	return fmt.Sprintf("%s (line %d)", verb(a), a.Node.Pos.Line)
}

func verb(a *bmc.Act) string {
	switch a.Kind {
	case bmc.Reads:
		return a.Text
	case bmc.Throws:
		return "has a fault (" + a.Text + ")"
	case bmc.Hangs:
		return "never returns"
	case bmc.Returns:
		return "returns " + strings.Replace(a.Status.String(), "invalid", "no status", 1)
	case bmc.Asks, bmc.Decides:
		return story.Name(a.Node)
	}
	return a.Kind.String() + " " + story.Name(a.Node)
}

// cell is an act in the table, with the answer that it got, which is never cut off.
func cell(a *bmc.Act, width int) string {
	if a == nil {
		return ""
	}
	text := story.Plain(verb(a))
	if a.Kind == bmc.Throws {
		text = "has a fault"
	} else if a.Kind < bmc.Halts {
		text = "· " + text
	}
	return cut(text, max(width-len(answerTo(a)), leastLeavesWidth/2)) + answerTo(a)
}

func answerTo(a *bmc.Act) string {
	if a.Status == sbt.Invalid || a.Kind == bmc.Returns {
		return ""
	}
	return ": " + a.Status.String()
}

func nodePorts(n *sbt.Node) (ports []string) {
	for _, a := range n.Arguments {
		if a.Variable != nil {
			ports = append(ports, a.Name+"="+a.Variable.Name)
		} else {
			ports = append(ports, a.Name+"="+story.Value(a.Value))
		}
	}
	if n.Program != nil {
		for _, a := range n.Program.Attributes {
			if a.Name != "ID" && a.Name != "name" {
				ports = append(ports, fmt.Sprintf("%s=%q", a.Name, a.Value))
			}
		}
	}
	return ports
}

// answersDiffer reports whether a leaf that both trees ask answers them differently.
func answersDiffer(r bmc.Row) bool {
	old, other := r.Acts[0], r.Acts[1]
	return !r.Parts && old != nil && other != nil && old.Kind != bmc.Decides && old.Status != other.Status && old.Status != sbt.Invalid && other.Status != sbt.Invalid
}

// rowMark is what stands between the two sides of a row.
func rowMark(r bmc.Row) string {
	switch {
	case r.Parts:
		return "≠"
	case answersDiffer(r):
		return "!"
	}
	return ""
}

// runGrid lays the run side by side. Of one with more rows than the limit, it keeps the two ends.
func (d Diff) runGrid(limit, width int) grid {
	const frame = 18 // the lines, and the columns of ticks and marks
	width = (width - frame) / 2
	g := grid{header: []string{"tick", "old", "", "new"}, numeric: []bool{true, false, false, false}}
	head, tail, tick := limit/4, len(d.Run)-limit*3/4, 0
	for i, r := range d.Run {
		switch {
		case len(d.Run) <= limit || i < head || i >= tail:
			label := ""
			if r.Tick != tick {
				label, tick = fmt.Sprint(r.Tick), r.Tick
			}
			g.rows = append(g.rows, []string{label, cell(r.Acts[0], width), rowMark(r), cell(r.Acts[1], width)})
		case i == head:
			g.rows, tick = append(g.rows, []string{"⋮", "", "", ""}), 0
			g.notes = append(g.notes, fmt.Sprintf("%s left out at ⋮; --format html or json has them all.", plural(tail-head, "row")))
		}
	}
	g.notes = append(g.notes, "≠ is where they part. Lines with · explain the run, and are not compared.")
	if i := slices.IndexFunc(d.Run, answersDiffer); i >= 0 {
		g.notes = append(g.notes, story.Plain(fmt.Sprintf("! marks a leaf, such as %s, that answers the two differently: its definition, or what it reads, is not the same in both.", story.Name(d.Run[i].Acts[0].Node))))
	}
	return g
}

// pairing says how the leaves were paired, and then has an indented line for each that was not.
func (d Diff) pairing(limit int) (lines []string) {
	if len(d.LeftOver[0])+len(d.LeftOver[1]) == 0 {
		return []string{fmt.Sprintf("%s paired by ID, name and ports, and none left over.", english.Plural(d.Paired, "leaf", "leaves"))}
	}
	lines = []string{fmt.Sprintf("%s paired by ID, name and ports. Left over:", english.Plural(d.Paired, "leaf", "leaves"))}
	for tree, nodes := range d.LeftOver {
		for _, n := range nodes[:min(len(nodes), limit)] {
			words := slices.Concat([]string{story.Name(n)}, nodePorts(n))
			if n.Program != nil {
				words = slices.Insert(words, 0, n.Program.Role.String())
			}
			lines = append(lines, story.Plain(fmt.Sprintf("  %s, %s:%d: %s", treeWords[tree], d.fileOf(tree, n), n.Pos.Line, strings.Join(words, " "))))
		}
		if len(nodes) > limit {
			lines = append(lines, fmt.Sprintf("  %s: %d more, which --format html or json has", treeWords[tree], len(nodes)-limit))
		}
	}
	return lines
}

func (d Diff) fileOf(tree int, n *sbt.Node) string {
	if n.Program != nil {
		return cmp.Or(n.Program.File, d.Trees[tree].Name)
	}
	return d.Trees[tree].Name
}

// scope says just what the verdict speaks of.
func (d Diff) scope() []string {
	lines := []string{"Compared, given the same inputs and choices: which actions are started and ticked, in order; which are halted in each tick; and the root's status.",
		"Not compared: the values of variables, and what follows a fault that both have."}
	if d.Trees[0].Model.Document != nil {
		lines = []string{"Compared, given the same answers from leaves and timers: which actions are started and ticked, in order; which are halted in between; the root's status; and whether a tick throws or hangs.",
			"Not compared: values on the blackboard or passed through ports, which conditions are asked, and what follows a throw in both."}
	}
	if len(d.Trees[0].Model.Assumptions)+len(d.Trees[1].Model.Assumptions) > 0 {
		lines = append(lines, "The files' assumptions are not applied: every run counts.")
	}
	if d.Advice != "" {
		lines = append(lines, "Next: "+d.Advice+".")
	}
	return lines
}
