// Package sbt holds a checked stateful behavior tree and gives it its meaning, twice.
//
// The interpreter ([Start], [Replay]) walks the tree node by node with exact numbers. The
// encoding ([Encode]) turns a whole tick into one step of a transition system, which is what
// every engine works on. The two are internal packages that share the model and cannot see each
// other, so a run that an engine finds in the encoding can be checked by replaying it in the
// interpreter. This package names their types, and is the only place where they meet.
//
// A model is fully expanded: loops are unrolled, sub-trees inserted, arguments substituted, and
// every leaf and local variable is an instance of its own. It is never changed once built.
package sbt

import "sbtbmc/sbt/internal/model"

// Model is a tree with its variables, environment and specifications.
type Model = model.Model

// Pos is a place in a source file. Lines and columns count from 1.
type Pos = model.Pos

// Scope says where a variable lives.
type Scope = model.Scope

// The scopes: bl, env and local.
const (
	Blackboard  = model.Blackboard
	Environment = model.Environment
	Local       = model.Local
)

// VariableKind says whether a variable holds state.
type VariableKind = model.VariableKind

// The kinds of variable: VAR, FROZENVAR and DEFINE.
const (
	Mutable = model.Mutable
	Frozen  = model.Frozen
	Defined = model.Defined
	// Temporary is a scalar that lives within one run of a Program. It is not in Model.Variables.
	Temporary = model.Temporary
)

// Variable is a scalar or an array.
type Variable = model.Variable

// Domain is the set of values a variable may hold between ticks: Members if there are any, else
// the numbers of its type from Min to Max if Ranged, else the whole type.
type Domain = model.Domain

// Assign computes a value. The first case whose condition holds gives the options.
type Assign = model.Assign

// Case offers one or more options, of which one is chosen and then evaluated.
type Case = model.Case

// Assignment is one statement, and one stage of its variable. Nodes never share one.
type Assignment = model.Assignment

// Entry assigns one cell.
type Entry = model.Entry

// SpecKind is the logic of a specification, spelled as in the source.
type SpecKind = model.SpecKind

// The kinds of specification.
const (
	Invariant = model.Invariant
	LTL       = model.LTL
	CTL       = model.CTL
	// Possible holds if some run reaches a tick in which the formula is true.
	Possible = model.Possible
)

// Spec is a specification.
type Spec = model.Spec

// Status is what a node returned in a tick; Invalid if it was not ticked.
type Status = model.Status

// The statuses.
const (
	Invalid = model.Invalid
	Success = model.Success
	Running = model.Running
	Failure = model.Failure
	// Skipped is an answer of Programmed nodes only.
	Skipped = model.Skipped
)

// NodeKind says how a node treats its children, or what a leaf does.
type NodeKind = model.NodeKind

// The kinds of node.
const (
	Check       = model.Check // check and environment_check
	Action      = model.Action
	Sequence    = model.Sequence
	Selector    = model.Selector
	ParallelAll = model.ParallelAll // policy success_on_all
	ParallelOne = model.ParallelOne // policy success_on_one
	Inverter    = model.Inverter
	Remap       = model.Remap // X_is_Y
	Repeat      = model.Repeat
	OneShot     = model.OneShot
	Programmed  = model.Programmed // a node from XML, whose meaning is its Program
	Retry       = model.Retry      // is running until its child has failed Times times
	Timeout     = model.Timeout    // fails in the tick in which its child returns running for the Times-th time in a row
)

// Node is one node of the tree. Its kind says which of the fields after Children apply.
type Node = model.Node

// Argument is what a leaf's parameter stands for: a constant, or another name for a variable.
type Argument = model.Argument

// StepKind says what a step of an action does.
type StepKind = model.StepKind

// The kinds of step.
const (
	Set              = model.Set // one variable_statement
	ReadEnvironment  = model.ReadEnvironment
	WriteEnvironment = model.WriteEnvironment
	Return           = model.Return
)

// Step is one statement or block of an action.
type Step = model.Step

// Outcome is one case of a return statement.
type Outcome = model.Outcome
