package story

import (
	"slices"
	"strings"

	"sbtbmc/sbt"
)

var answers = [...]string{sbt.Success: "✓ success", sbt.Running: "… running", sbt.Failure: "✗ failure", sbt.Skipped: "- skipped"}

// Teller puts the ticks of one run into words, one after the other.
type Teller struct {
	// Steps adds every entry to and return from a node, indented by its depth.
	Steps bool

	model    *sbt.Model
	slots    []Slot
	owners   map[*sbt.Variable]int
	told     []string // by slot, the value that the reader has last seen
	focus    map[*sbt.Node]bool
	supplied map[*sbt.Variable]bool // by the environment

	tick, number int
	unmodelled   []*sbt.Node
	met          map[*sbt.Node]bool

	// Of the current tick:
	lines   []Line
	state   sbt.State
	stages  []sbt.Stage
	applied int        // how many of the stages the state has
	entered *sbt.Event // the latest such event
}

// NewTeller is for a run of an XML tree that is shown for no point in particular.
func NewTeller(m *sbt.Model) *Teller { return newTeller(m, Slots(m)) }

func newTeller(m *sbt.Model, slots []Slot) *Teller {
	t := &Teller{model: m, slots: slots, owners: Owners(slots), told: make([]string, len(slots)),
		focus: map[*sbt.Node]bool{}, met: map[*sbt.Node]bool{}, supplied: map[*sbt.Variable]bool{}, tick: -1}
	for _, a := range m.Environment {
		t.supplied[a.Variable] = true
	}
	return t
}

// Start has a line for the initial values, if the model declares any.
func (t *Teller) Start(state sbt.State) []Line {
	var declared []int
	for i, s := range t.slots {
		if s.entry == nil && !s.Variable.Input {
			declared = append(declared, i)
		}
	}
	if t.state = state; declared == nil {
		return nil
	}
	return []Line{{Tick: -1, Kind: Writes, Who: "(at the start)", Values: t.changes(declared)}}
}

// Tick has the lines of the next tick.
func (t *Teller) Tick(tick *sbt.Tick, end Ending) []Line {
	t.tick, t.number = t.tick+1, t.number+1
	t.lines, t.state, t.stages, t.applied, t.entered = nil, slices.Clone(tick.Start), tick.Stages, 0, nil
	spinsFrom := len(tick.Events)
	if before := len(tick.Rounds) - end.Spins; end.Spins > 0 && before > 0 {
		spinsFrom = tick.Rounds[before-1]
	}
	var lead []Line
	for i := 0; i <= len(tick.Events); i++ {
		if end.alarm != nil && i == end.alarm.Events {
			if t.add(Line{Kind: Starts, Node: end.alarm.Node, What: "is ticked", Note: end.note}); !end.whole {
				return foldLines(t.lines)
			}
		}
		if i == len(tick.Events) {
			break
		} else if i == spinsFrom {
			lead, t.lines = foldLines(t.lines), nil
		}
		e := &tick.Events[i]
		if t.event(e, &tick.Events[max(i-1, 0)], e == end.breach); e == end.breach {
			if t.lines[len(t.lines)-1].Note = end.note + t.valuesOf(end.reads); !end.whole {
				return foldLines(t.lines)
			}
		}
	}
	t.catchUp(len(t.stages), nil)
	switch {
	case end.Fault != nil && end.Fault.Node != nil:
		t.add(Line{Kind: Throws, Node: end.Fault.Node, What: "! throws", Note: "the run ends here"})
	case end.Fault != nil:
		t.add(Line{Kind: Throws, What: "! a fault", Note: "the run ends here"})
	case end.Spins > 0:
		t.lines = foldLines(t.lines)
		what := "a loop goes round forever"
		if spinsFrom < len(tick.Events) && len(t.lines) > 0 {
			what = lastLines(len(t.lines)) + " again, forever"
		}
		t.add(Line{Kind: Loop, What: what + ": this tick never returns"})
		return append(lead, t.lines...)
	case end.note != "" && end.alarm == nil && end.breach == nil && len(t.lines) > 0:
		t.lines[len(t.lines)-1].Note = end.note + t.valuesOf(end.reads)
	}
	return foldLines(t.lines)
}

func (t *Teller) add(l Line) {
	l.Tick, l.Number = t.tick, t.number
	switch n := l.Node; {
	case n != nil && t.Steps:
		l.Who = strings.Repeat("  ", Depth(n)) + caption(n)
	case n != nil && n.Parent == nil && len(n.Children) > 0 && l.Kind != Throws && l.Kind != Writes:
		l.Who = "(the tree)"
	case n != nil:
		l.Who = caption(n)
	case l.Kind == Writes || l.Kind == Throws:
		l.Who = "(outside the tree)"
	}
	t.lines = append(t.lines, l)
}

// Depth is the number of a node's ancestors, up to as many as are worth indenting by.
func Depth(n *sbt.Node) (depth int) {
	const deepest = 12
	for ; n.Parent != nil && depth < deepest; n = n.Parent {
		depth++
	}
	return depth
}

// event adds a line if the event is worth one, or if it must have one.
func (t *Teller) event(e, previous *sbt.Event, must bool) {
	n := e.Node
	if e.Kind == sbt.Entered {
		t.catchUp(e.Stages, nil)
		t.entered = e
		if n.Program.Origin == sbt.Unmodelled && len(n.Children) > 0 && !t.met[n] {
			t.met[n], t.unmodelled = true, append(t.unmodelled, n)
		}
		if must || t.Steps && len(n.Children) > 0 {
			t.add(Line{Kind: Starts, Node: n, What: map[bool]string{true: "starts", false: "is ticked"}[e.Starts]})
		}
		return
	}
	l := Line{Kind: Halted, Node: n, What: "■ halted", Values: t.catchUp(e.Stages, n)}
	// Of the nodes on a path, the innermost speaks for them all.
	innermost := previous.Kind != sbt.Halted || previous.Node.Parent != n
	if e.Kind == sbt.Returned {
		innermost = t.entered.Node == n
		switch l.Kind, l.What = Kind(e.Status.String()), answers[e.Status]; {
		case e.Repeats:
			l.What += " (as before, not run again)"
		case e.Status == sbt.Running && len(n.Children) == 0 && !t.entered.Starts:
			l.What = "… still running"
		}
	}
	if must || innermost || t.Steps || t.focus[n] || n.Parent == nil || l.Values != "" {
		t.add(l)
	}
}

// catchUp applies the stages before an event, with a line for each node that changes something. What
// the event's own node has just changed is returned instead.
func (t *Teller) catchUp(stages int, own *sbt.Node) string {
	for t.applied < stages {
		writer, written := t.stages[t.applied].Node, []int(nil)
		for ; t.applied < stages && t.stages[t.applied].Node == writer; t.applied++ {
			stage := t.stages[t.applied]
			t.state[stage.Variable.Index] = stage.Cells
			if slot, shown := t.owners[stage.Variable]; shown && !t.isRoutine(stage, slot) {
				written = append(written, slot)
			}
		}
		if values := t.changes(written); own != nil && writer == own && t.applied == stages {
			return values
		} else if values != "" {
			t.add(Line{Kind: Writes, Node: writer, Values: values})
		}
	}
	return ""
}

// isRoutine reports whether a stage is Nav2 clearing an entry that has never been shown.
func (t *Teller) isRoutine(stage sbt.Stage, slot int) bool {
	return stage.Node == nil && t.told[slot] == "" && !t.supplied[stage.Variable]
}

// changes lists those of some slots whose values are news to the reader.
func (t *Teller) changes(slots []int) string {
	var list []string
	for _, i := range slots {
		s := t.slots[i]
		if text := s.Text(t.state); text != t.told[i] && (t.told[i] != "" || s.Cells(t.state) != nil) {
			t.told[i], list = text, append(list, s.Name+" = "+text)
		}
	}
	return strings.Join(list, ", ")
}

func (t *Teller) valuesOf(variables []*sbt.Variable) string {
	var list []string
	for _, i := range SlotsOf(t.slots, variables) {
		list = append(list, t.slots[i].Name+" = "+t.slots[i].Text(t.state))
	}
	if list == nil {
		return ""
	}
	return ", with " + strings.Join(list, ", ")
}
