package sbt

import "sbtbmc/sbt/internal/model"

// Program is the meaning of a Programmed node, with its definition, its ports and the library's
// protocol all expanded into a few kinds of statement.
//
// A status is an Int with the number of a Status. Each node stores one, which starts Invalid
// (idle). Ticking a node runs Tick up to a Return, and stores the answer unless it is Skipped.
// Halting it runs Halt, and stores Invalid. Nothing else is ever forgotten or reset unasked.
type Program = model.Program

// Attribute is an attribute of a node's element, as it was written.
type Attribute = model.Attribute

// Role is the kind of node that a library takes a Program for.
type Role = model.Role

// The roles.
const (
	ActionRole    = model.ActionRole
	ConditionRole = model.ConditionRole
	ControlRole   = model.ControlRole
	DecoratorRole = model.DecoratorRole
	SubtreeRole   = model.SubtreeRole
)

// ProgramOrigin says who gave a node its meaning.
type ProgramOrigin = model.ProgramOrigin

// The origins. A node that is Unmodelled may do whatever its role allows.
const (
	Unmodelled  = model.Unmodelled
	BuiltIn     = model.BuiltIn
	UserDefined = model.UserDefined
)

// StmtKind says what a statement does, and which of its fields apply.
type StmtKind = model.StmtKind

// The kinds of statement.
const (
	// LetStmt gives the Temporary Variable its first Value. It is in scope for the rest of the list.
	LetStmt = model.LetStmt
	// AssignStmt stores Value in Variable, or in its cell Index.
	AssignStmt = model.AssignStmt
	// IfStmt runs Body if Expr holds, and otherwise Else.
	IfStmt = model.IfStmt
	// BlockStmt runs Body, which a BreakStmt may leave early.
	BlockStmt = model.BlockStmt
	// LoopStmt runs Body until a BreakStmt or a ReturnStmt leaves it. Each further round costs the
	// encoding a step, so a loop over the children is unrolled into blocks instead.
	LoopStmt = model.LoopStmt
	// BreakStmt leaves Target, a BlockStmt or a LoopStmt around it in the same program.
	BreakStmt = model.BreakStmt
	// ReturnStmt ends the node's tick with the status Expr.
	ReturnStmt = model.ReturnStmt
	// ThrowStmt is a fault, with Message.
	ThrowStmt = model.ThrowStmt

	// TickStmt ticks the child Node, and declares the Temporary Variable with its answer. The child
	// is encoded once for each such statement, so a definition should have one for each child.
	TickStmt = model.TickStmt
	// HaltStmt halts Node, a child or the node itself, whatever its status.
	HaltStmt = model.HaltStmt
	// ResetStmt halts the child Node if it is Running, and in any case stores Invalid in it.
	ResetStmt = model.ResetStmt
	// StoreStmt stores the status Expr in Node, a child or the node itself.
	StoreStmt = model.StoreStmt
	// HaltTreeStmt halts the root, and then every node in tree order. It stands only in a driver.
	HaltTreeStmt = model.HaltTreeStmt

	// RepeatsStmt notes that the node only repeats a stored result, so that it has not started.
	RepeatsStmt = model.RepeatsStmt
	// AlarmStmt notes that something suspect happens, which is a finding with Rule and Message if
	// any run gets here. The run goes on.
	AlarmStmt = model.AlarmStmt
)

// Stmt is a statement of a Program. Programs never share one.
//
// A Temporary must be in its domain whenever it is assigned. Any other variable must be in its
// domain when the tick ends, and whenever a LoopStmt goes round.
type Stmt = model.Stmt

// EachStmt visits the statements of a list and all those within them, in order.
func EachStmt(list []*Stmt, visit func(*Stmt)) { model.EachStmt(list, visit) }

// Acts is the Rule of the empty BlockStmt that marks where a leaf is sure to act.
const Acts = model.Acts
