package model

// Status is what a node returned in a tick; Invalid if it was not ticked.
type Status uint8

// The statuses.
const (
	Invalid Status = iota
	Success
	Running
	Failure
	// Skipped is an answer of Programmed nodes only.
	Skipped
)

func (s Status) String() string {
	return [...]string{"invalid", "success", "running", "failure", "skipped"}[s]
}

// NodeKind says how a node treats its children, or what a leaf does.
type NodeKind uint8

// The kinds of node.
const (
	Check NodeKind = iota // check and environment_check
	Action
	Sequence
	Selector
	ParallelAll // policy success_on_all
	ParallelOne // policy success_on_one
	Inverter
	Remap // X_is_Y
	Repeat
	OneShot
	Programmed // a node from XML, whose meaning is its Program
	Retry      // is running until its child has failed Times times
	Timeout    // fails in the tick in which its child returns running for the Times-th time in a row
)

func (k NodeKind) String() string {
	return [...]string{"check", "action", "sequence", "selector", "parallel success_on_all",
		"parallel success_on_one", "inverter", "X_is_Y", "repeat", "one_shot", "programmed", "retry", "timeout"}[k]
}

// Node is one node of the tree. Its kind says which of the fields after Children apply.
type Node struct {
	Index    int    // position in Model.Nodes
	Name     string // unique in the model
	Pos      Pos
	Kind     NodeKind
	Parent   *Node
	Children []*Node

	Memory               bool   // Sequence, Selector, ParallelAll: with_partial_memory
	From, To             Status // Remap
	OnSuccess, OnFailure bool   // OneShot: the statuses it keeps
	Times                int    // Repeat, Retry, Timeout: at least 1

	Leaf      string     // Check, Action: the name of the definition
	Arguments []Argument // Check, Action: already substituted in Condition and Steps
	Condition *Expr      // Check
	Steps     []*Step    // Action: exactly one is a Return

	Program *Program // Programmed
}

// Argument is what a leaf's parameter stands for: a constant, or another name for a variable.
type Argument struct {
	Name     string
	Value    Value
	Variable *Variable // nil for a constant
}

// StepKind says what a step of an action does.
type StepKind uint8

// The kinds of step.
const (
	Set StepKind = iota // one variable_statement
	ReadEnvironment
	WriteEnvironment
	Return
)

// Step is one statement or block of an action.
type Step struct {
	Kind        StepKind
	Name        string // ReadEnvironment, WriteEnvironment
	Assignments []*Assignment

	// A ReadEnvironment step evaluates Condition, lets it count as false if MayFail, stores the
	// outcome in Flag (cell FlagIndex of an array) if there is one, and then runs Assignments if
	// it held.
	Condition *Expr
	MayFail   bool
	Flag      *Variable
	FlagIndex *Expr

	Outcomes []Outcome // Return: the first whose condition holds
}

// Outcome is one case of a return statement.
type Outcome struct {
	When   *Expr // nil in the last outcome, and only there
	Status Status
}
