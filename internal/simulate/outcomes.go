package simulate

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"sbtbmc/sbt"
)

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

// asksAnswer reports whether a choice is the answer of a leaf with no model.
func asksAnswer(run *sbt.Run, c sbt.Choice) bool {
	return run != nil && isMock(run.Current()) && c.Type == sbt.Int &&
		c.Domain.Contains(sbt.IntValue(int64(sbt.Success))) && c.Domain.Contains(sbt.IntValue(int64(sbt.Failure))) &&
		!c.Domain.Contains(sbt.IntValue(int64(sbt.Invalid))) && !c.Domain.Contains(sbt.IntValue(int64(sbt.Skipped)))
}

func mockName(n *sbt.Node) string { return cmp.Or(n.Program.Label, n.Leaf) }

// chooser answers for the leaves with no model, in a run that is yet to start. Every other choice,
// such as whether a timer has run out, is made at random.
func (o Outcomes) chooser(run **sbt.Run, seed uint64) sbt.Chooser {
	used, random := map[string]int{}, sbt.RandomChooser(seed)
	return func(c sbt.Choice) (sbt.Value, error) {
		if !asksAnswer(*run, c) {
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
