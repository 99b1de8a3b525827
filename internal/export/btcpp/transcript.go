package btcpp

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sbtbmc/sbt"
)

// scribe turns a run into the harness's Steps.
type scribe struct {
	model   *sbt.Model
	entries map[*sbt.Variable]int // the position in Document.Entries of each that holds a part of one
	state   sbt.State
	steps   []string
	// outside lists the entries that have changed other than in a node's tick. The test writes them
	// before the next.
	outside []int
}

func transcript(m *sbt.Model, run *sbt.Trace) []string {
	s := &scribe{model: m, entries: map[*sbt.Variable]int{}}
	for i, e := range m.Document.Entries {
		for _, v := range []*sbt.Variable{e.Number, e.Text, e.IsSet, e.IsText} {
			s.entries[v] = i
		}
		if e.Declared {
			s.outside = append(s.outside, i)
		}
	}
	for i := range run.Ticks {
		s.tick(&run.Ticks[i])
	}
	if run.Fault != nil {
		s.add("Throw", -1, "")
	} else if run.Unfinished {
		s.add("Stop", -1, "")
	}
	return s.steps
}

func (s *scribe) add(what string, node int, rest string) {
	s.steps = append(s.steps, fmt.Sprintf("{What::%s, %d%s}", what, node, rest))
}

func (s *scribe) tick(tick *sbt.Tick) {
	s.state = slices.Clone(tick.Start)
	var active []*sbt.Node
	stages := 0
	for i, e := range tick.Events {
		changed := s.apply(tick.Stages[stages:e.Stages], active)
		if stages = e.Stages; i == 0 {
			s.add("Tick", -1, "")
			s.write(-1, s.outside)
			s.outside = nil
		} else if len(active) > 0 {
			s.write(active[len(active)-1].Index, changed)
		}
		switch e.Kind {
		case sbt.Entered:
			active = append(active, e.Node)
			s.add("Enter", e.Node.Index, map[bool]string{true: ", Status::IDLE"}[e.WasIdle])
		case sbt.Returned:
			active = active[:len(active)-1]
			s.add("Answer", e.Node.Index, ", Status::"+strings.ToUpper(e.Status.String()))
		default:
			s.add("Halt", e.Node.Index, "")
		}
	}
	s.apply(tick.Stages[stages:], nil)
}

// apply takes in some stages, and returns the entries that the innermost active node has changed.
func (s *scribe) apply(stages []sbt.Stage, active []*sbt.Node) (changed []int) {
	for _, stage := range stages {
		s.state[stage.Variable.Index] = stage.Cells
		switch entry, isEntry := s.entries[stage.Variable]; {
		case !isEntry || stage.Node != nil && !hasOwnWrites(stage.Node):
		case len(active) > 0 && stage.Node == active[len(active)-1]:
			changed = append(changed, entry)
		case stage.Node == nil || stage.Node.Program.Origin == sbt.UserDefined:
			s.outside = append(s.outside, entry)
		}
	}
	return changed
}

// hasOwnWrites is false for a node that can change entries only by its condition attributes, which
// the library runs for a stand-in too.
func hasOwnWrites(n *sbt.Node) bool {
	return n.Program.Origin != sbt.Unmodelled || slices.ContainsFunc(n.Program.Attributes, func(a sbt.Attribute) bool { return strings.Contains(a.Value, "{") })
}

// write has a node, or for -1 the test itself, give entries their present values.
func (s *scribe) write(node int, entries []int) {
	holds := func(flag *sbt.Variable) bool { return s.state[flag.Index][0].Bool() }
	for _, i := range slices.Compact(slices.Sorted(slices.Values(entries))) {
		e, subtree := s.model.Document.Entries[i], -1
		if e.Subtree != nil {
			subtree = e.Subtree.Index
		}
		v := e.Number
		if v == nil || e.Text != nil && e.IsText != nil && holds(e.IsText) {
			v = e.Text
		}
		if e.IsSet == nil || holds(e.IsSet) {
			s.add("Write", node, fmt.Sprintf(", {}, {%d, %s, %s}", subtree, quote(e.Name), literal(s.state[v.Index][0])))
		}
	}
}

func literal(v sbt.Value) string {
	if v.Type() == sbt.Enum {
		return "Type::Text, " + quote(v.String())
	}
	number, _ := v.Rat().Float64()
	name := map[sbt.Type]string{sbt.Bool: "Bool", sbt.Int: "Int", sbt.Real: "Real"}[v.Type()]
	return fmt.Sprintf("Type::%s, %s", name, quote(strconv.FormatFloat(number, 'f', -1, 64)))
}
