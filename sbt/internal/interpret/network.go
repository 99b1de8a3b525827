package interpret

import (
	"slices"

	"sbtbmc/sbt/internal/model"
)

func (ev *evaluator) network(e *model.Expr) model.Value {
	inputs := make([]model.Value, len(e.Args))
	for i, arg := range e.Args {
		inputs[i] = ev.value(arg)
	}
	inference := e.Network.Infer(inputs)
	if list := ev.inferences; list != nil && !slices.Contains(*list, inference) {
		*list = append(*list, inference)
	}
	return inference.Values[e.Low]
}

// Inferences lists, for each tick, the evaluations of networks by the tick itself and then by a
// formula, which may be nil.
func (t *Trace) Inferences(m *model.Model, formula *model.Expr) [][]*model.Inference {
	j := judge{trace: t, atoms: map[*model.Expr][]verdict{}, inferences: make([][]*model.Inference, len(t.Ticks))}
	for run := t; run != nil; run = run.Second {
		for i, tick := range run.Ticks {
			j.inferences[i] = append(j.inferences[i], tick.Inferences...)
		}
	}
	if formula != nil {
		j.evaluateAtoms(m, formula)
	}
	return j.inferences
}
