package sbt

import (
	"context"

	"sbtbmc/sbt/internal/interpret"
	"sbtbmc/sbt/internal/model"
)

func init() { model.EvaluateConstant = interpret.Constant }

// Run is the interpreter: one run of a model, a tick at a time.
type Run = interpret.Run

// State holds the cells of each variable, by Variable.Index; nil for a DEFINE. States share
// their cells and must not be changed.
type State = interpret.State

// Tick records one tick of a run.
type Tick = interpret.Tick

// Event is something that happens to a node, part-way through a tick.
type Event = interpret.Event

// EventKind says what happens to a node.
type EventKind = interpret.EventKind

const (
	// Entered is the instant before a node is ticked.
	Entered = interpret.Entered
	// Returned is the instant after it has answered.
	Returned = interpret.Returned
	// Halted is the instant after a running node is stopped or dropped.
	Halted = interpret.Halted
)

// Alarm is an AlarmStmt that a tick has met.
type Alarm = interpret.Alarm

// MaxRounds bounds how often the loops of one tick may go round, so that an endless tick ends.
const MaxRounds = interpret.MaxRounds

// ErrEndless ends a run in which a tick passes MaxRounds.
var ErrEndless = interpret.ErrEndless

// StatusChange is a node's new status.
type StatusChange = interpret.StatusChange

// Stage is a variable's value after a statement that ran.
type Stage = interpret.Stage

// Ending says how a trace goes on after its last tick.
type Ending = interpret.Ending

const (
	// Stops means that the ticks shown are all that matters.
	Stops = interpret.Stops
	// Loops means that tick Trace.Loop follows the last one, forever.
	Loops = interpret.Loops
	// Diverges means that the run goes on forever like the ticks from Trace.Loop on, as far as
	// the specification can tell, while some variables keep taking new values.
	Diverges = interpret.Diverges
)

// NoLoop is the Loop of a trace that Stops.
const NoLoop = interpret.NoLoop

// Trace is a run of a model.
type Trace = interpret.Trace

// Fault is a value outside its domain, a division by zero, an index outside an array, or a
// choice from an empty range.
type Fault = interpret.Fault

// Choice is one nondeterministic decision. A run meets these, in the order of evaluation:
//
//   - a case with n > 1 options asks for an integer from 0 to n-1, then evaluates that option;
//   - (any) and (any, lo, hi) ask for the value itself;
//   - a read_environment with non_determinism whose condition holds asks whether it counts as
//     true.
type Choice = interpret.Choice

// Chooser answers the choices of a run. An answer outside the choice's domain is an error.
type Chooser = interpret.Chooser

// Script lists the answers to a run's choices: those of the initial values, and those of each tick.
type Script = interpret.Script

// ErrNotConstant is returned by Expr.Constant for an expression that depends on a run.
var ErrNotConstant = interpret.ErrNotConstant

// MaxBits bounds the size of a number during a run, so that x := x * x ends.
const MaxBits = interpret.MaxBits

// ErrTooLarge ends a run in which a number outgrows MaxBits.
var ErrTooLarge = interpret.ErrTooLarge

// Start computes the initial values. If that fails with a *Fault, the run is returned too, for
// the values that it has.
func Start(m *Model, chooser Chooser) (*Run, error) { return interpret.Start(m, chooser) }

// Replay interprets a script. A fault ends the trace and is no error. With an error, the trace
// has the ticks that were completed.
func Replay(ctx context.Context, m *Model, script Script) (*Trace, error) {
	return interpret.Replay(ctx, m, script)
}

// RandomChooser answers each choice at random; a seed always gives the same answers. Numbers with
// no bounds are drawn from -100 to 100.
func RandomChooser(seed uint64) Chooser { return interpret.RandomChooser(seed) }
