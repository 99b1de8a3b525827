package encode

import (
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// Choice is a Choice of the interpreter, as one input of the system.
type Choice struct {
	Input *smt.Term
	// Made is true where the interpreter makes it.
	Made *smt.Term
	// Node makes it, unless it is for the environment or an initial value.
	Node *model.Node
	// Target is the variable that it is for; nil for whether a read_environment succeeds.
	Target *model.Variable
	// Options has the value that each value of the input stands for, if it picks among constants.
	Options []model.Value
}

type choicePoint struct {
	Choice
	answer *smt.Term
	typ    model.Type
}

func (r *encoder) input(purpose string, sort smt.Sort, within smt.Interval) *smt.Term {
	input := r.b.Var("choice_"+purpose, sort, within)
	*r.inputs = append(*r.inputs, input)
	return input
}

// noteChoice records the choice that the latest input stands for.
func (r *encoder) noteChoice(g *guard, answer *smt.Term, typ model.Type, options ...model.Value) *smt.Term {
	input := (*r.inputs)[len(*r.inputs)-1]
	r.choices = append(r.choices, choicePoint{Choice{input, g.build(r.b), r.choosing, r.target, options}, answer, typ})
	return answer
}

// constants returns the values of some expressions, or nil unless all are constants.
func constants(options []*model.Expr) (values []model.Value) {
	for _, option := range options {
		if option.Op != model.OpConst {
			return nil
		}
		values = append(values, option.Value)
	}
	return values
}

// Choices lists the first run's choices for its initial values and in a step, each in the order made.
func (e *Encoding) Choices() (initial, step []Choice) {
	for _, c := range e.runs[0].initChoices {
		initial = append(initial, c.Choice)
	}
	for _, c := range e.runs[0].choices {
		step = append(step, c.Choice)
	}
	return initial, step
}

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
		if eval.Holds(c.Made) {
			answers = append(answers, e.Value(c.typ, eval.Value(c.answer)))
		}
	}
	return answers
}

// StateOf returns the position in System.States of a cell of a variable that holds state.
func (e *Encoding) StateOf(run int, v *model.Variable, cell int) int {
	return e.runs[run].slots[v.Index][cell].state
}
