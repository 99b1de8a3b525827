// Package syntax turns the text of a .tree file into a syntax tree, and prints it back.
//
// There is one parser. The paper's compact grammar is first rewritten, token by token, into the
// full one. The parser also marks the tokens that begin an item, which lets the printer lay out
// the tokens themselves, comments included, without walking the tree.
package syntax

import "sbtbmc/sbt"

// File is a parsed .tree file.
type File struct {
	Compact      bool // written in the paper's compact grammar
	Hypersafety  bool
	Enumerations []Name
	Constants    []Constant
	Variables    []*Variable
	Environment  []*Statement
	Leaves       []*Leaf
	SubTrees     []*SubTree
	Root         *Node
	Prerequisite *Expr
	Specs        []*Spec
}

// Error is a mistake at a place.
type Error struct {
	Pos     sbt.Pos
	Message string
}

// Name is an identifier, or the text of a string.
type Name struct {
	Text string
	Pos  sbt.Pos
}

// Constant is "name := literal".
type Constant struct {
	Name  Name
	Value Expr
}

// Variable is a declaration.
type Variable struct {
	Name   Name
	Scope  sbt.Scope
	Kind   sbt.VariableKind
	Type   sbt.Type // unless there is a Domain
	Domain *Range
	Size   *Expr // nil for a scalar
	Values Values
}

// Range is "[low, high]" or "{members}".
type Range struct {
	Pos      sbt.Pos
	Reverse  bool
	Interval bool
	Items    []Expr
}

// Values is what follows a variable's name in a declaration or a statement.
type Values struct {
	Pos sbt.Pos
	// Default is the plain assign, the default of an array, or the last assign of an
	// iterative_assign. It is nil in a statement that only lists Cells.
	Default    *Assign
	Iterator   *Name
	Conditions []Conditional
	Cells      []*Cell
}

// Conditional is "condition {When} Assign" in an iterative_assign.
type Conditional struct {
	When   Expr
	Assign *Assign
}

// Cell is "index_of {Indexes} Assign", or a Loop around another cell.
type Cell struct {
	Indexes []Expr
	Assign  *Assign
	Loop    *Loop
	Body    *Cell
}

// Loop is "Variable, Range such_that Filter".
type Loop struct {
	Variable Name
	Range    Range
	Filter   Expr
}

// Assign is a list of cases; only the last has no condition.
type Assign struct{ Cases []Case }

// Case is "[case {When}] result {Options}".
type Case struct {
	Pos     sbt.Pos
	When    *Expr
	Options []Expr
}

// Statement is a variable_statement.
type Statement struct {
	Instant bool
	Target  Name
	Values  Values
}

// Leaf is the definition of a check, an environment_check or an action.
type Leaf struct {
	Name                  Name
	Keyword               string
	Parameters            []Parameter
	Locals, Reads, Writes []Name
	Condition             *Expr
	Initial               []*Statement
	Steps                 []*Step
}

// Parameter is "name := TYPE".
type Parameter struct {
	Name Name
	Type sbt.Type
}

// Step is one item of an action's update.
type Step struct {
	Kind       sbt.StepKind
	Name       Name
	Statements []*Statement
	Condition  *Expr
	MayFail    bool
	Flag       *Name
	FlagIndex  *Expr
	Outcomes   []Outcome
}

// Outcome is one case of a return_statement.
type Outcome struct {
	When   *Expr
	Status sbt.Status
}

// SubTree is a named tree.
type SubTree struct {
	Name Name
	Root *Node
}

// Node is an insert, a use of a leaf, or a node with children.
type Node struct {
	Name      Name
	Insert    bool
	Leaf      Name // empty unless this is a leaf
	Arguments []Expr
	Control   *sbt.Node // the kind and settings of a composite or decorator
	Children  []*Node
}

// Spec is a specification.
type Spec struct {
	Kind    sbt.SpecKind
	Pos     sbt.Pos
	Text    string
	Formula Expr
}

// ExprKind is the form of an expression.
type ExprKind uint8

// The forms. A Call has its function in Text.
const (
	Integer ExprKind = iota
	Decimal
	Boolean
	String
	Infinity
	Reference
	Call
)

// Expr is an expression.
type Expr struct {
	Kind  ExprKind
	Pos   sbt.Pos
	Text  string
	Args  []Expr
	Extra *Extra // nil if it would be empty
}

// Extra holds the parts that few expressions have.
type Extra struct {
	Node, At, Trace *Expr
	Loop            *Loop
	Bound           *Range
}
