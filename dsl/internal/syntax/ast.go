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
	Short        bool // has a short declaration
	Hypersafety  bool
	Enumerations []Name
	Constants    []Constant
	Variables    []*Variable
	Environment  []*Statement
	Monitors     []*Monitor
	Leaves       []*Leaf
	SubTrees     []*SubTree
	Root         *Node
	Prerequisite *Expr
	Specs        []*Spec
	Assumptions  []*Spec
	Import       *Import

	Warnings []Error

	enumTypes []enumType
	parts     []part
	tokens    *stream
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

	Input    bool // chosen anew before each tick
	Inferred bool // a def with no type
	Hidden   bool // made by Lower, and never shown
	Short    bool
	Status   bool // holds a status, in the definition of an XML node
	Rounding Name // the float or fixed mode of a NEURAL variable
	typeName Name // of a named enumeration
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
	// Span, if the source gives it, is the indices that it takes the array to have.
	Span *Range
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

	// Lower makes the rest. The statement runs only if its Guard, where there is one, holds.
	Guard    *Expr
	Choosing bool // it is the one that chooses an input
	// Loop makes this a "for" around Body, in place of an assignment.
	Loop *Loop
	Body []*Statement

	block []*Stmt // a short environment, until Lower replaces it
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

	// A Short leaf has a Condition, a Body (not nil, though perhaps empty) or neither. Lower makes
	// Steps of the Body, and Variables of its declarations.
	Short     bool
	Body      []*Stmt
	Variables []*Variable

	// The rest is for the nodes of an XML tree, whose Keyword may also be control or decorator.
	Releases           Releases
	Reactive, Restarts bool
	Caveat             string
	Like               *Like
}

// Parameter is "name := TYPE".
type Parameter struct {
	Name Name
	Type sbt.Type
	// Direction is the "in", "out" or "inout" before a port, and Default what follows its "=".
	Direction string
	Default   *Expr
	TypeName  Name // a type that is not built in; Type is then Enum
	// Domain is the range or the set that stands for the type, if one does.
	Domain *Range
	// Attribute is the name that a port has in XML, if that is not its own.
	Attribute string
	Releases  Releases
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
	Count     *Expr     // of a short repeat, retry or timeout
	Children  []*Node
	Short     bool
}

// Spec is a specification.
type Spec struct {
	Kind    sbt.SpecKind // empty if the formula decides it
	Name    Name
	Event   *Expr // of "when Event: Formula"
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

// Form says how a Call was written. Its Text is the full grammar's name in every form.
type Form uint8

// The ways to write a call.
const (
	Prefix   Form = iota // (add, a, b)
	Applied              // min(a, b)
	Operator             // a + b
	Chained              // a < b < c, or b in a..c, which repeat an operand
)

// Expr is an expression.
type Expr struct {
	Kind  ExprKind
	Form  Form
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
	Path            []PathStep
}
