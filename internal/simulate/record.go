package simulate

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"sbtbmc/sbt"
)

// Recording is a run of an XML tree, in the form in which runs of the real library are recorded.
type Recording struct {
	Ticks []RecordedTick `json:"ticks"`
}

// RecordedTick has either Root or Throws.
type RecordedTick struct {
	Root   string `json:"root,omitempty"`
	Throws string `json:"throws,omitempty"`
	// Events are those of the leaves with no model: ["tick", name, answer] and ["halt", name].
	Events     [][]string                 `json:"events"`
	Blackboard map[string]json.RawMessage `json:"blackboard"`
}

// recorder notes what the leaves with no model answer of themselves. Their events do not show it: a
// condition attribute may answer for a leaf, or throw after it.
type recorder struct {
	model *sbt.Model
	run   *sbt.Run
	// answers has an item for each time in this tick that such a leaf returned, Invalid if it was not
	// asked, and asked what the one that is being ticked has said.
	answers []sbt.Status
	asked   sbt.Status
}

// Record runs an XML tree with these outcomes, or if they are nil for some ticks at random. A throw
// ends the run, and is no error. With an error, the recording has the ticks that were completed.
func Record(ctx context.Context, m *sbt.Model, outcomes *Outcomes, ticks int, seed uint64) (recording Recording, err error) {
	r, chooser := &recorder{model: m}, sbt.RandomChooser(seed)
	if recording.Ticks = []RecordedTick{}; outcomes != nil {
		chooser, ticks = outcomes.chooser(&r.run, seed), outcomes.ticks
	}
	r.run, err = sbt.Start(m, func(c sbt.Choice) (sbt.Value, error) {
		value, err := chooser(c)
		if status, _ := value.Int64(); asksAnswer(r.run, c) {
			r.asked = sbt.Status(status)
		}
		return value, err
	})
	for err == nil && len(recording.Ticks) < ticks {
		var recorded RecordedTick
		recorded, err = r.tick()
		if fault := (*sbt.Fault)(nil); errors.As(err, &fault) {
			recorded.Root, recorded.Throws = "", fault.Error()
			return Recording{append(recording.Ticks, recorded)}, nil
		} else if err != nil {
			return recording, fmt.Errorf("in tick %d: %w", len(recording.Ticks)+1, err)
		}
		recording.Ticks, err = append(recording.Ticks, recorded), ctx.Err()
	}
	return recording, err
}

func (r *recorder) tick() (RecordedTick, error) {
	r.run.OnVisit = func(n *sbt.Node, _ sbt.Status) {
		if isMock(n) {
			r.answers, r.asked = append(r.answers, r.asked), sbt.Invalid
		}
	}
	tick, err := r.run.Tick()
	recorded := RecordedTick{Events: [][]string{}, Blackboard: r.blackboard(tick.End)}
	log := func(n *sbt.Node, answer sbt.Status) {
		if answer != sbt.Invalid {
			recorded.Events = append(recorded.Events, []string{"tick", mockName(n), answerNames[answer]})
		}
	}
	for _, e := range tick.Events {
		if e.Kind == sbt.Returned && e.Node.Parent == nil {
			recorded.Root = answerNames[e.Status]
		}
		if isMock(e.Node) && e.Kind == sbt.Halted {
			recorded.Events = append(recorded.Events, []string{"halt", mockName(e.Node)})
		} else if isMock(e.Node) && e.Kind == sbt.Returned {
			log(e.Node, r.answers[0])
			r.answers = r.answers[1:]
		}
	}
	if fault := (*sbt.Fault)(nil); errors.As(err, &fault) && isMock(fault.Node) {
		log(fault.Node, r.asked)
	}
	return recorded, err
}

func (r *recorder) blackboard(state sbt.State) map[string]json.RawMessage {
	holds := func(flag *sbt.Variable) bool { return state[flag.Index][0].Bool() }
	// Version 3 gives a subtree's blackboard no name, so its recordings have only the root's.
	rootOnly := r.model.Document.Library == "v3" || r.model.Document.Library == "humble"
	values := map[string]json.RawMessage{}
	for _, entry := range r.model.Document.Entries {
		if entry.IsSet != nil && !holds(entry.IsSet) || rootOnly && strings.Contains(entry.Key, "/") {
			continue
		}
		v := cmp.Or(entry.Number, entry.Text)
		if entry.IsText != nil && holds(entry.IsText) {
			v = entry.Text
		}
		values[entry.Key] = plain(state[v.Index][0])
	}
	return values
}

// plain writes a Boolean as 0 or 1, and a fraction as the nearest double.
func plain(v sbt.Value) json.RawMessage {
	if v.Type() == sbt.Enum {
		text, _ := json.Marshal(v.String()) // a string always can be
		return text
	}
	double, _ := v.Rat().Float64()
	if text, err := json.Marshal(double); err == nil && !v.Rat().IsInt() {
		return text
	}
	return json.RawMessage(v.Rat().FloatString(0))
}
