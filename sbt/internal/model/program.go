package model

// Program is the meaning of a Programmed node, with its definition, its ports and the library's
// protocol all expanded into a few kinds of statement.
//
// A status is an Int with the number of a Status. Each node stores one, which starts Invalid
// (idle). Ticking a node runs Tick up to a Return, and stores the answer unless it is Skipped.
// Halting it runs Halt, and stores Invalid. Nothing else is ever forgotten or reset unasked.
type Program struct {
	Role Role
	// Guessed marks a leaf that is taken for an action because nothing says what it is.
	Guessed bool
	// Caveat is what the definition says of why an outcome may never come, as a clause.
	Caveat string
	// Origin says where the definition comes from.
	Origin ProgramOrigin
	// File has the node's element, at Node.Pos. Node.Leaf is its ID, and Label its name attribute.
	File, Label string
	Attributes  []Attribute
	// Reactive marks a node that ticks its earlier children again while a later one runs.
	Reactive bool
	// Silenced lists the rules that a comment turns off at this node; "all" stands for every one.
	Silenced []string

	// Tick ends in a Return or a Throw on every path. Halt has no Return.
	Tick, Halt []*Stmt
}

// Attribute is an attribute of a node's element, as it was written.
type Attribute struct {
	Name, Value string
	// Meaning is the Value, but for a {key}: that is the entry that it leads to, as "{subtree/key}",
	// or the text of an entry that only the call of a subtree sets.
	Meaning string
}

// Role is the kind of node that a library takes a Program for.
type Role uint8

// The roles.
const (
	ActionRole Role = iota
	ConditionRole
	ControlRole
	DecoratorRole
	SubtreeRole
)

func (r Role) String() string {
	return [...]string{"action", "condition", "control", "decorator", "subtree"}[r]
}

// ProgramOrigin says who gave a node its meaning.
type ProgramOrigin uint8

// The origins. A node that is Unmodelled may do whatever its role allows.
const (
	Unmodelled ProgramOrigin = iota
	BuiltIn
	UserDefined
)

// StmtKind says what a statement does, and which of its fields apply.
type StmtKind uint8

// The kinds of statement.
const (
	// LetStmt gives the Temporary Variable its first Value. It is in scope for the rest of the list.
	LetStmt StmtKind = iota
	// AssignStmt stores Value in Variable, or in its cell Index.
	AssignStmt
	// IfStmt runs Body if Expr holds, and otherwise Else.
	IfStmt
	// BlockStmt runs Body, which a BreakStmt may leave early.
	BlockStmt
	// LoopStmt runs Body until a BreakStmt or a ReturnStmt leaves it. Each further round costs the
	// encoding a step, so a loop over the children is unrolled into blocks instead.
	LoopStmt
	// BreakStmt leaves Target, a BlockStmt or a LoopStmt around it in the same program.
	BreakStmt
	// ReturnStmt ends the node's tick with the status Expr.
	ReturnStmt
	// ThrowStmt is a fault, with Message.
	ThrowStmt

	// TickStmt ticks the child Node, and declares the Temporary Variable with its answer. The child
	// is encoded once for each such statement, so a definition should have one for each child.
	TickStmt
	// HaltStmt halts Node, a child or the node itself, whatever its status.
	HaltStmt
	// ResetStmt halts the child Node if it is Running, and in any case stores Invalid in it.
	ResetStmt
	// StoreStmt stores the status Expr in Node, a child or the node itself.
	StoreStmt
	// HaltTreeStmt halts the root, and then every node in tree order. It stands only in a driver.
	HaltTreeStmt

	// RepeatsStmt notes that the node only repeats a stored result, so that it has not started.
	RepeatsStmt
	// AlarmStmt notes that something suspect happens, which is a finding with Rule and Message if
	// any run gets here. The run goes on.
	AlarmStmt
)

// Acts is the Rule of the empty BlockStmt that marks where a leaf is sure to act: no condition
// attribute has fired, and it does not merely repeat its result.
const Acts = "acts"

// Stmt is a statement of a Program. Programs never share one.
//
// A Temporary must be in its domain whenever it is assigned. Any other variable must be in its
// domain when the tick ends, and whenever a LoopStmt goes round.
type Stmt struct {
	Kind       StmtKind
	Pos        Pos
	Variable   *Variable
	Index      *Expr
	Value      *Assign
	Expr       *Expr
	Body, Else []*Stmt
	Target     *Stmt
	Node       *Node
	Rule       string
	Message    string
	// Ends marks a LoopStmt whose definition vouches that it cannot go round for ever.
	Ends bool
	// Barred marks a RepeatsStmt that repeats nothing: a condition attribute answers for the node.
	Barred bool
}
