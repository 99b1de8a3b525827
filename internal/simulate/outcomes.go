package simulate

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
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

// Outcomes is what the leaves with no model answer.
type Outcomes struct {
	ticks   int
	answers map[string][]sbt.Status // by name, in order
}

var answerNames = []string{sbt.Invalid: "IDLE", sbt.Success: "SUCCESS", sbt.Running: "RUNNING", sbt.Failure: "FAILURE", sbt.Skipped: "SKIPPED"}

// ReadOutcomes takes the answers from the tick events of a Recording, and ignores the rest of it.
func ReadOutcomes(data []byte) (Outcomes, error) {
	var recorded struct {
		Ticks *[]struct{ Events [][]string }
	}
	if err := json.Unmarshal(data, &recorded); err != nil || recorded.Ticks == nil {
		return Outcomes{}, errors.Join(errors.New(`this is not a recorded run, such as {"ticks": [{"events": [["tick", "Drive", "RUNNING"]]}]}`), err)
	}
	o := Outcomes{len(*recorded.Ticks), map[string][]sbt.Status{}}
	for i, tick := range *recorded.Ticks {
		for _, event := range tick.Events {
			if len(event) == 2 && event[0] == "halt" {
				continue
			}
			if len(event) != 3 || event[0] != "tick" || slices.Index(answerNames, event[2]) <= 0 {
				return o, fmt.Errorf(`tick %d: the event %q is neither ["tick", NAME, "SUCCESS", "RUNNING" or "FAILURE"] nor ["halt", NAME]`, i+1, event)
			}
			o.answers[event[1]] = append(o.answers[event[1]], sbt.Status(slices.Index(answerNames, event[2])))
		}
	}
	return o, nil
}

func isMock(n *sbt.Node) bool {
	return n != nil && len(n.Children) == 0 && n.Program.Origin == sbt.Unmodelled
}

func mockName(n *sbt.Node) string { return cmp.Or(n.Program.Label, n.Leaf) }

// chooser answers for the leaves with no model, in a run that is yet to start. Every other choice,
// such as whether a timer has run out, is made at random.
func (o Outcomes) chooser(run **sbt.Run, seed uint64) sbt.Chooser {
	used, random := map[string]int{}, sbt.RandomChooser(seed)
	return func(c sbt.Choice) (sbt.Value, error) {
		if *run == nil || !isMock((*run).Current()) || c.Type != sbt.Int {
			return random(c)
		}
		n := (*run).Current()
		name := mockName(n)
		if used[name]++; used[name] > len(o.answers[name]) {
			return sbt.Value{}, fmt.Errorf("%w: %q is ticked, and has no answer left", errLeavesRecording, name)
		}
		answer := o.answers[name][used[name]-1]
		if value := sbt.IntValue(int64(answer)); c.Domain.Contains(value) {
			return value, nil
		}
		return sbt.Value{}, fmt.Errorf("%w: the %s %q cannot answer %s", errLeavesRecording, n.Program.Role, name, answerNames[answer])
	}
}

type departure string

func (d departure) Error() string        { return string(d) }
func (d departure) Is(target error) bool { return target == ErrDeparts }

const errLeavesRecording = departure("the run departs from the recorded one")

// Record runs an XML tree with these outcomes, or if they are nil for some ticks at random. A throw
// ends the run, and is no error. With an error, the recording has the ticks that were completed.
func Record(ctx context.Context, m *sbt.Model, outcomes *Outcomes, ticks int, seed uint64) (Recording, error) {
	recording := Recording{Ticks: []RecordedTick{}}
	var run *sbt.Run
	chooser := sbt.RandomChooser(seed)
	if outcomes != nil {
		chooser, ticks = outcomes.chooser(&run, seed), outcomes.ticks
	}
	run, err := sbt.Start(m, chooser)
	for err == nil && len(recording.Ticks) < ticks {
		var tick sbt.Tick
		tick, err = run.Tick()
		recorded := record(m, tick)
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

func record(m *sbt.Model, tick sbt.Tick) RecordedTick {
	recorded := RecordedTick{Events: [][]string{}, Blackboard: map[string]json.RawMessage{}}
	for _, e := range tick.Events {
		if e.Kind == sbt.Returned && e.Node.Parent == nil {
			recorded.Root = answerNames[e.Status]
		}
		switch {
		case !isMock(e.Node):
		case e.Kind == sbt.Halted:
			recorded.Events = append(recorded.Events, []string{"halt", mockName(e.Node)})
		case e.Kind == sbt.Returned && !e.Repeats:
			recorded.Events = append(recorded.Events, []string{"tick", mockName(e.Node), answerNames[e.Status]})
		}
	}
	for _, entry := range m.Document.Entries {
		holds := func(flag *sbt.Variable) bool { return tick.End[flag.Index][0].Bool() }
		if entry.IsSet != nil && !holds(entry.IsSet) {
			continue
		}
		v := cmp.Or(entry.Number, entry.Text)
		if entry.IsText != nil && holds(entry.IsText) {
			v = entry.Text
		}
		recorded.Blackboard[entry.Key] = plain(tick.End[v.Index][0])
	}
	return recorded
}

// plain writes a Boolean as 0 or 1, and a fraction as the nearest double.
func plain(v sbt.Value) json.RawMessage {
	const digits = 17
	switch {
	case v.Type() == sbt.Enum:
		text, _ := json.Marshal(v.String()) // a string always can be
		return text
	case v.Rat().IsInt():
		return json.RawMessage(v.Rat().RatString())
	}
	double, _ := v.Rat().Float64()
	if text, err := json.Marshal(double); err == nil {
		return text
	}
	return json.RawMessage(strings.TrimRight(v.Rat().FloatString(digits), "0") + "0")
}

// Follow prints the run that the outcomes give.
func (p *Printer) Follow(ctx context.Context, outcomes Outcomes, seed uint64) error {
	err := p.start(outcomes.chooser(&p.run, seed))
	for err == nil && p.ticks < outcomes.ticks {
		if _, err = p.tick(); err == nil {
			err = ctx.Err()
		}
	}
	return err
}
