package report

import (
	"encoding/json"
	"strconv"

	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// JSONTrace is a counterexample.
type JSONTrace struct {
	Loop           *int              `json:"loop"`
	DivergesFrom   *int              `json:"diverges_from,omitempty"`
	Shortest       *bool             `json:"shortest,omitempty"`
	Fault          *jsonFault        `json:"fault,omitempty"`
	InitialChoices []json.RawMessage `json:"initial_choices"`
	Ticks          []JSONTick        `json:"ticks"`
	Second         *JSONTrace        `json:"second,omitempty"`
	// The rest is for XML trees.
	Unfinished bool     `json:"unfinished,omitempty"`
	Spins      int      `json:"spins,omitempty"`
	BrokenAt   *int     `json:"broken_at,omitempty"`
	Unmodelled []string `json:"unmodelled,omitempty"`
}

// jsonRepeat says that the last so many ticks are taken so many more times.
type jsonRepeat struct {
	Ticks int   `json:"ticks"`
	Times int64 `json:"times"`
}

type jsonFault struct {
	File    string `json:"file"`
	Node    string `json:"node,omitempty"`
	Line    int32  `json:"line"`
	Column  int32  `json:"column"`
	Message string `json:"message"`
}

// JSONTick is one tick. Values stay raw, since integers have any size.
type JSONTick struct {
	Start   map[string]json.RawMessage `json:"start"`
	End     map[string]json.RawMessage `json:"end"`
	Status  map[string]string          `json:"status"`
	Choices []json.RawMessage          `json:"choices"`
	// Repeat is set in an entry that is no tick, but stands for many.
	Repeat   *jsonRepeat     `json:"repeat,omitempty"`
	Networks []JSONInference `json:"networks,omitempty"`
	Events   []JSONEvent     `json:"events,omitempty"`
	Rounds   []int           `json:"rounds,omitempty"`
	Alarms   []jsonAlarm     `json:"alarms,omitempty"`
}

func jsonTrace(f File, t *sbt.Trace, point story.Point) *JSONTrace {
	if t == nil {
		return nil
	}
	m, slots := f.Model, story.Slots(f.Model)
	trace := &JSONTrace{InitialChoices: jsonValues(t.Initial), Second: jsonTrace(f, t.Second, point)}
	if m.Document != nil {
		trace.addPoint(m, t, point)
	}
	if t.Fault != nil {
		at := f.placeOfFault(t.Fault)
		trace.Fault = &jsonFault{at.file, at.nodeName(), at.pos.Line, at.pos.Col, t.Fault.Message}
	}
	state := JSONState(slots, t.Ticks[0].Start)
	for i, tick := range t.Ticks {
		if leap := tick.Leap; leap != nil {
			entry := JSONTick{Start: state, End: JSONState(slots, tick.Start), Status: map[string]string{}, Choices: jsonValues(nil), Repeat: &jsonRepeat{leap.Period, leap.Rounds}}
			trace.Ticks, state = append(trace.Ticks, entry), entry.End
		}
		if i == t.Loop && t.Ending == sbt.Loops {
			trace.Loop = new(len(trace.Ticks))
		} else if i == t.Loop && t.Ending == sbt.Diverges {
			trace.DivergesFrom = new(len(trace.Ticks))
		}
		entry := JSONTick{Start: state, End: JSONState(slots, tick.End), Status: map[string]string{}, Choices: jsonValues(tick.Choices)}
		if m.Document != nil {
			entry.addEvents(tick)
		}
		for _, change := range tick.Changes {
			entry.Status[change.Node.Name] = change.Status.String()
		}
		trace.Ticks, state = append(trace.Ticks, entry), entry.End
	}
	return trace
}

// JSONState gives a state as a report has it.
func JSONState(slots []story.Slot, state sbt.State) map[string]json.RawMessage {
	values := map[string]json.RawMessage{}
	for _, s := range slots {
		switch cells := jsonValues(s.Cells(state)); {
		case s.Variable.Array:
			values[s.Name], _ = json.Marshal(cells) // valid by construction
		case len(cells) == 0:
			values[s.Name] = json.RawMessage("null")
		default:
			values[s.Name] = cells[0]
		}
	}
	return values
}

func jsonValues(values []sbt.Value) []json.RawMessage {
	list := make([]json.RawMessage, len(values))
	for i, v := range values {
		switch v.Type() {
		case sbt.Bool:
			list[i] = strconv.AppendBool(nil, v.Bool())
		case sbt.Int:
			list[i] = []byte(v.String())
		case sbt.Real:
			list[i] = strconv.AppendQuote(nil, v.Rat().String())
		default:
			list[i], _ = json.Marshal(v.String()) // a string always can be
		}
	}
	return list
}
