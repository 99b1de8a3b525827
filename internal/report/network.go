package report

import (
	"encoding/json"
	"fmt"
	"math"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// JSONInference is one evaluation of a network. A score that is not finite is null.
type JSONInference struct {
	Name   string            `json:"name"`
	Inputs []json.RawMessage `json:"inputs"`
	Scores []*float64        `json:"scores"`
	Values []json.RawMessage `json:"values"`
	Close  bool              `json:"close,omitempty"`
}

// inferences lists, for each tick of a result's run, those of the tree and of the specification.
// It is nil if there is no run or no network.
func inferences(m *sbt.Model, r bmc.Result) [][]*sbt.Inference {
	switch {
	case r.Trace == nil || len(m.Networks()) == 0:
		return nil
	case r.Spec == nil:
		return r.Trace.Inferences(m, nil)
	}
	return r.Trace.Inferences(m, r.Spec.Formula)
}

// inferenceNotes shows the networks' last answers in a run, which are those of its loop if it has one.
func inferenceNotes(m *sbt.Model, r bmc.Result) (notes []string) {
	const most = 6
	byTick := inferences(m, r)
	for tick := len(byTick) - 1; tick >= 0 && (notes == nil || r.Trace.Ending != sbt.Stops && tick >= r.Trace.Loop); tick-- {
		var own []string
		for _, inference := range byTick[tick] {
			own = append(own, story.Plain(fmt.Sprintf("In tick %d, %s", tick+1, inference)))
		}
		if notes = append(own, notes...); len(notes) > most {
			return append(notes[len(notes)-most:], "--format html or json has the networks' other answers.")
		}
	}
	return notes
}

func (t *JSONTrace) addInferences(byTick [][]*sbt.Inference) {
	for tick, list := range byTick {
		for _, inference := range list {
			entry := JSONInference{Name: inference.Network.Variable.Name, Inputs: jsonValues(inference.Inputs),
				Scores: make([]*float64, len(inference.Scores)), Values: jsonValues(inference.Values), Close: inference.Close}
			for i, score := range inference.Scores {
				if math.Abs(score) <= math.MaxFloat64 {
					entry.Scores[i] = &score
				}
			}
			t.Ticks[tick].Networks = append(t.Ticks[tick].Networks, entry)
		}
	}
}

func (p pageResult) addInferences(byTick [][]*sbt.Inference) {
	for _, run := range p.Runs {
		for tick, list := range byTick {
			for _, inference := range list {
				run.Ticks[tick].Networks = append(run.Ticks[tick].Networks, inference.String())
			}
		}
	}
}
