package report

import (
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// JSONDocument is what a JSONFile says of a tree that comes from XML.
type JSONDocument struct {
	XML     string   `json:"xml,omitempty"`
	Tree    string   `json:"tree,omitempty"`
	Library string   `json:"library,omitempty"`
	Assumed []string `json:"assumed,omitempty"`
	// Checks has every formula from --check, checked or not: they decide which entries the model has,
	// so a replay needs them.
	Checks []string `json:"checks,omitempty"`
}

// JSONEvent is something that happens to a node within a tick.
type JSONEvent struct {
	Node    string `json:"node"`
	Event   string `json:"event"`
	Status  string `json:"status,omitempty"`
	Starts  bool   `json:"starts,omitempty"`
	Repeats bool   `json:"repeats,omitempty"`
}

type jsonAlarm struct {
	Rule   string `json:"rule"`
	Node   string `json:"node"`
	Events int    `json:"after_events"`
}

func jsonDocument(m *sbt.Model) JSONDocument {
	d := m.Document
	if d == nil {
		return JSONDocument{}
	}
	document := JSONDocument{XML: d.File, Tree: d.Tree, Library: d.Library, Assumed: d.Assumed}
	for _, spec := range m.Specs {
		if spec.Pos.Line == 0 {
			document.Checks = append(document.Checks, spec.Text)
		}
	}
	return document
}

// JSONEvents gives the events of a tick as a report has them.
func JSONEvents(events []sbt.Event) []JSONEvent {
	list := make([]JSONEvent, len(events))
	for i, e := range events {
		kind := [...]string{sbt.Entered: "entered", sbt.Returned: "returned", sbt.Halted: "halted"}[e.Kind]
		if list[i] = (JSONEvent{Node: e.Node.Name, Event: kind, Starts: e.Starts, Repeats: e.Repeats}); e.Kind == sbt.Returned {
			list[i].Status = e.Status.String()
		}
	}
	return list
}

func (t *JSONTick) addEvents(tick sbt.Tick) {
	t.Events, t.Rounds = JSONEvents(tick.Events), tick.Rounds
	for _, alarm := range tick.Alarms {
		t.Alarms = append(t.Alarms, jsonAlarm{alarm.Stmt.Rule, alarm.Node.Name, alarm.Events})
	}
}

// addPoint says what a run of an XML tree shows, and what it relies on.
func (t *JSONTrace) addPoint(m *sbt.Model, trace *sbt.Trace, point story.Point) {
	t.Unfinished, t.Spins = trace.Unfinished, trace.Spins
	for _, n := range story.Tell(m, trace, point).Unmodelled {
		t.Unmodelled = append(t.Unmodelled, n.Name)
	}
	if point.Spec == nil {
		return
	} else if event, found := trace.Breach(m, point.Spec.Formula); found {
		t.BrokenAt = &event
	}
}
