package encode

import (
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// Runs is 2 for a hypersafety model, and otherwise 1.
func (e *Encoding) Runs() int { return len(e.runs) }

// InitialAnswers returns the choices that one run makes for its initial values, given the inputs.
func (e *Encoding) InitialAnswers(run int, eval *smt.Evaluator) []model.Value {
	return e.answers(eval, e.runs[run].initChoices)
}

// Answers returns the choices that one run makes in a step, given the state and the inputs.
func (e *Encoding) Answers(run int, eval *smt.Evaluator) []model.Value {
	return e.answers(eval, e.runs[run].choices)
}

func (e *Encoding) answers(eval *smt.Evaluator, choices []choicePoint) (answers []model.Value) {
	for _, c := range choices {
		if eval.Holds(c.guard) {
			answers = append(answers, e.Value(c.typ, eval.Value(c.answer)))
		}
	}
	return answers
}

// StateOf returns the position in System.States of a cell of a variable that holds state.
func (e *Encoding) StateOf(run int, v *model.Variable, cell int) int {
	return e.runs[run].slots[v.Index][cell].state
}
