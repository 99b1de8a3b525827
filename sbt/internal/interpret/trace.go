package interpret

import (
	"fmt"

	"sbtbmc/sbt/internal/model"
)

// State holds the cells of each variable, by Variable.Index; nil for a DEFINE. States share
// their cells and must not be changed.
type State [][]model.Value

// Tick records one tick of a run.
type Tick struct {
	Start, End State
	// Changes lists, by Node.Index, the nodes whose status differs from the tick before. Before
	// the first tick all are Invalid.
	Changes []StatusChange
	// Stages lists the statements that ran, in order.
	Stages []Stage
	// Choices lists the answers of the Chooser, in order.
	Choices []model.Value
	// Inferences lists the evaluations of networks, in order and without repeats.
	Inferences []*model.Inference
	// Events lists what happened to the nodes, in order, if Run.KeepEvents was set.
	Events []Event
	// Rounds has, for each time that a loop of an XML tree went round, how many Events came before.
	Rounds []int
	Alarms []Alarm
	// Leap is set if ticks are left out before this one, which then does not start where the last ended.
	Leap *Leap

	hasEvents                 bool
	memoryBefore, memoryAfter string
}

// StatusChange is a node's new status.
type StatusChange struct {
	Node   *model.Node
	Status model.Status
}

// Stage is a variable's value after a statement that ran.
type Stage struct {
	Variable *model.Variable
	Number   int         // the k of "x at k"
	Node     *model.Node // nil for environment_update
	Cells    []model.Value
}

// Ending says how a trace goes on after its last tick.
type Ending uint8

const (
	// Stops means that the ticks shown are all that matters.
	Stops Ending = iota
	// Loops means that tick Trace.Loop follows the last one, forever.
	Loops
	// Diverges means that the run goes on forever like the ticks from Trace.Loop on, as far as
	// the specification can tell, while some variables keep taking new values.
	Diverges
)

// NoLoop is the Loop of a trace that Stops.
const NoLoop = -1

// Trace is a run of a model.
type Trace struct {
	// Initial lists the choices made for the initial values.
	Initial []model.Value
	Ticks   []Tick
	Ending  Ending
	Loop    int // counts from 0
	// Fault is what cut the last tick short, if anything did. After a fault in the initial values
	// the trace has one tick in which nothing ran.
	Fault *Fault
	// Unfinished marks a trace whose last tick is shown only up to a round of one of its loops. If
	// Spins is set too, that tick never returns: it repeats its last Spins rounds forever.
	Unfinished bool
	Spins      int
	// Second is the other run of a hypersafety model. It has the same length and ending.
	Second *Trace
}

// Fault is a value outside its domain, a division by zero, an index outside an array, or a
// choice from an empty range.
type Fault struct {
	Pos     model.Pos
	Message string
	Node    *model.Node // the node of an XML tree whose program it is in, if any
}

func (f *Fault) Error() string { return fmt.Sprintf("line %d: %s", f.Pos.Line, f.Message) }

// Choice is one nondeterministic decision. A run meets these, in the order of evaluation:
//
//   - a case with n > 1 options asks for an integer from 0 to n-1, then evaluates that option;
//   - (any) and (any, lo, hi) ask for the value itself;
//   - a read_environment with non_determinism whose condition holds asks whether it counts as
//     true.
type Choice struct {
	Type   model.Type
	Domain model.Domain
}

// Chooser answers the choices of a run. An answer outside the choice's domain is an error.
type Chooser func(Choice) (model.Value, error)
