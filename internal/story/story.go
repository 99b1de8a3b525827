// Package story tells a run of an XML tree as a short list of events, for people who know the tree
// and nothing of the model behind it.
//
// A trace has every entry to and return from every node, and variables that only the reader of XML
// knows. A story keeps the leaves, the nodes that answer without asking a child, the halts and what
// the root answers. It names blackboard entries by key, folds whatever repeats, and ends where the
// point has been made. Every format of report, and simulate, shows the same lines.
package story

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
	"github.com/mattn/go-runewidth"

	"sbtbmc/sbt"
)

// Kind says what a line is about. Those of a node's answers are the names of the statuses.
type Kind string

// The kinds of line, besides the answers.
const (
	Starts Kind = "starts"
	Halted Kind = "halted"
	Writes Kind = "writes"
	Throws Kind = "throws"
	// Gap stands for lines that are left out, and Loop says which go on for ever.
	Gap  Kind = "gap"
	Loop Kind = "loop"
)

// Line is one event.
type Line struct {
	// Tick is the position in the trace, and Number what users call that tick. The start is -1 and 0.
	Tick, Number int
	Kind         Kind
	Node         *sbt.Node // nil for what happens outside the tree
	// Who and What are the words for the node and the event. Values lists what has changed with it.
	Who, What, Values string
	// Note marks the line that the run is shown for.
	Note string
}

// Point is what a run is shown for: a specification, a finding, or with neither a fault.
type Point struct {
	Spec    *sbt.Spec
	Finding *sbt.Finding
	// Relevant lists the variables that bear on it, if that is known.
	Relevant []*sbt.Variable
	// Whole lets the last tick go on after the point has been made.
	Whole bool
}

// Story is a run in words.
type Story struct {
	Lines []Line
	// Unmodelled lists the controls and decorators that the run goes through and that have no model.
	Unmodelled []*sbt.Node
}

// Of a model with more slots than this, a story shows only the relevant ones.
const fewSlots = 6

// Tell puts a run of an XML tree into words.
func Tell(m *sbt.Model, trace *sbt.Trace, point Point) Story {
	slots := Slots(m)
	if relevant := SlotsOf(slots, point.Relevant); len(slots) > fewSlots && point.Relevant != nil {
		all := slots
		slots = nil
		for _, i := range relevant {
			slots = append(slots, all[i])
		}
	}
	t := newTeller(m, slots)
	for _, n := range point.Nodes() {
		t.focus[n] = true
	}
	lines := t.Start(trace.Ticks[0].Start)
	var ticks []episode
	for i := range trace.Ticks {
		tick, last := &trace.Ticks[i], i == len(trace.Ticks)-1
		if tick.Leap != nil {
			ticks = append(ticks, episode{lines: []Line{skippedTicks(i-1, t.number, tick.Leap.Period, tick.Leap.Ticks())}, pinned: true})
			t.number += tick.Leap.Ticks()
		}
		var end Ending
		if last {
			end = point.ending(m, trace)
		}
		ticks = append(ticks, episode{t.Tick(tick, end), last || trace.Ending != sbt.Stops && i == trace.Loop})
	}
	if lines = append(lines, foldTicks(ticks)...); trace.Ending != sbt.Stops {
		lines = append(lines, Line{Tick: t.tick, Number: t.number, Kind: Loop, What: Repeats(trace)})
	}
	return Story{lines, t.unmodelled}
}

// Repeats says which ticks of an endless run go on for ever.
func Repeats(trace *sbt.Trace) string {
	text := tickRange(trace.Number(trace.Loop), trace.Length()) + english.PluralWord(len(trace.Ticks)-trace.Loop, " repeats", " repeat") + " forever"
	if trace.Ending == sbt.Diverges {
		text += ", with ever new values"
	}
	return text
}

// Ending says how the last tick of a run ends. The zero value lets it come to its end.
type Ending struct {
	Fault *sbt.Fault
	// Spins is how many of the tick's last rounds repeat for ever.
	Spins int

	alarm  *sbt.Alarm
	breach *sbt.Event
	note   string
	whole  bool
	reads  []*sbt.Variable // whose values the note gives
}

func (p Point) ending(m *sbt.Model, trace *sbt.Trace) Ending {
	end, last := Ending{Fault: trace.Fault, Spins: trace.Spins, whole: p.Whole}, trace.Ticks[len(trace.Ticks)-1]
	if p.Spec != nil {
		if i, found := trace.Breach(m, p.Spec.Formula); found {
			end.breach, end.note, end.reads = &last.Events[i], "broken here", p.Variables()
		} else if p.Spec.Kind == sbt.Invariant || p.Spec.Kind == sbt.Possible {
			end.note, end.reads = map[bool]string{true: "broken", false: "reached"}[p.Spec.Kind == sbt.Invariant]+" as this tick ends", p.Variables()
		}
	}
	for i, alarm := range last.Alarms {
		if f := p.Finding; f != nil && alarm.Node == f.Node && alarm.Stmt.Rule == f.Rule && alarm.Stmt.Message == f.Message {
			end.alarm, end.note = &last.Alarms[i], "it happens here"
			break
		}
	}
	return end
}

// Nodes lists those that a point names, in order.
func (p Point) Nodes() (nodes []*sbt.Node) {
	if p.Finding != nil && p.Finding.Node != nil {
		nodes = append(nodes, p.Finding.Node)
	}
	p.eachPart(func(e *sbt.Expr) {
		if nodes = append(nodes, e.Nodes...); e.Node != nil {
			nodes = append(nodes, e.Node)
		}
	})
	return nodes
}

// Variables lists those that a point names, in order.
func (p Point) Variables() (variables []*sbt.Variable) {
	p.eachPart(func(e *sbt.Expr) {
		if e.Variable != nil {
			variables = append(variables, e.Variable)
		}
	})
	return variables
}

func (p Point) eachPart(visit func(*sbt.Expr)) {
	seen := map[*sbt.Expr]bool{}
	var walk func(*sbt.Expr)
	walk = func(e *sbt.Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		visit(e)
		for _, arg := range e.Args {
			walk(arg)
		}
	}
	if p.Spec != nil {
		walk(p.Spec.Formula)
	}
}

// Name is how the source names a node.
func Name(n *sbt.Node) string {
	if n.Program == nil {
		return n.Name
	} else if label := n.Program.Label; label != "" && label != n.Leaf {
		return fmt.Sprintf("%s %q", n.Leaf, label)
	}
	return n.Leaf
}

// caption is a node's Name, and for a script that has none of its own the code.
func caption(n *sbt.Node) string {
	i := slices.IndexFunc(n.Program.Attributes, func(a sbt.Attribute) bool { return a.Name == "code" })
	if i < 0 || n.Program.Label != "" {
		return Name(n)
	}
	const longest = 28
	code := strings.Join(strings.Fields(n.Program.Attributes[i].Value), " ")
	return n.Leaf + " (" + runewidth.Truncate(code, longest, cutMark) + ")"
}
