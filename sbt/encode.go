package sbt

import (
	"sbtbmc/sbt/internal/encode"
	"sbtbmc/smt"
)

// Encoding is a model as a transition system with one step for each tick. A blocked step is a
// tick with a fault. Its size is linear in the model's.
//
// Only the start of a tick is state. Statuses and stages are terms over that state and the
// tick's choices, which are the system's inputs. Members of the enumerations are numbered in
// their order of declaration.
//
// Where a loop of an XML tree goes round, the step ends and the next one goes on with the same
// tick. System.TickEnds then marks the steps that end a tick, and only there is an Atom complete.
type Encoding struct {
	Model   *Model
	Builder *smt.Builder
	System  *smt.System

	inner *encode.Encoding
}

// Origin says what a state variable of the encoding stands for: a cell of a variable, or else
// the memory of a node.
type Origin = encode.Origin

// Encode builds the fastforwarded stage encoding.
func Encode(m *Model) *Encoding { return EncodeWith(smt.NewBuilder(), m) }

// EncodeWith is Encode with a builder of the caller's, through which it can be interrupted.
func EncodeWith(b *smt.Builder, m *Model) *Encoding {
	inner := encode.Encode(b, m)
	return &Encoding{Model: m, Builder: inner.Builder, System: inner.System, inner: inner}
}

// Origin describes a state variable, and reports whether the encoding has it.
func (e *Encoding) Origin(state *smt.Term) (Origin, bool) { return e.inner.Origin(state) }

// Atom encodes a part of a specification that has no temporal operator. The second term is true
// where evaluating it would be a fault.
func (e *Encoding) Atom(formula *Expr) (value, undefined *smt.Term) { return e.inner.Atom(formula) }

// Stages calls each for every statement that may change a cell, in order, with the k of "x at k".
func (e *Encoding) Stages(v *Variable, cell int, second bool, each func(k int, value *smt.Term)) {
	e.inner.Stages(v, cell, second, each)
}

// Value decodes a number of the encoding.
func (e *Encoding) Value(t Type, n smt.Number) Value { return e.inner.Value(t, n) }

// InStep is true in the steps in which a node has an event, from OpActive to OpHalted. Unlike an
// Atom it does not wait for the tick to end, and needs no state for that.
func (e *Encoding) InStep(n *Node, event Op) *smt.Term { return e.inner.InStep(n, event) }

// EncodedChoice is a Choice of the interpreter, as one input of the system.
type EncodedChoice = encode.Choice

// Choices lists the choices for the initial values and those of a step, each in the order made.
func (e *Encoding) Choices() (initial, step []EncodedChoice) { return e.inner.Choices() }

// EncodedAlarm says in which steps an AlarmStmt is met.
type EncodedAlarm = encode.Alarm

// Alarms lists the AlarmStmts that control may reach.
func (e *Encoding) Alarms() []EncodedAlarm { return e.inner.Alarms() }

// EncodedLoop says what a LoopStmt does in a step.
type EncodedLoop = encode.Loop

// Loops lists the LoopStmts that may go round.
func (e *Encoding) Loops() []EncodedLoop { return e.inner.Loops() }
