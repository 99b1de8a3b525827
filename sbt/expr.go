package sbt

import (
	"math/big"

	"sbtbmc/sbt/internal/model"
)

// Expr is a typed expression or temporal formula. Expressions may be shared.
//
// Integers and reals mix freely: an operation with a real operand is real. An integer may be
// assigned to a real variable, never the reverse.
type Expr = model.Expr

const (
	// EndOfTick is the Stage of a read of the last stage.
	EndOfTick = model.EndOfTick
	// Forever is the High of a temporal operator with no upper bound.
	Forever = model.Forever
)

// Op is an operator. Its String is its name in the language.
type Op = model.Op

// The operators. The n-ary ones (and, or, add, mult, min, max, count) take any number of
// arguments, since a loop may splice in one or none; min and max need at least one.
const (
	OpConst     = model.OpConst
	OpRead      = model.OpRead      // a scalar Variable
	OpIndex     = model.OpIndex     // cell Args[0] of Variable
	OpSubscript = model.OpSubscript // Args[0] itself, and a fault if it is not an index of Variable
	OpAny       = model.OpAny       // any value in the domain of the variable being assigned
	OpAnyRange  = model.OpAnyRange  // any number of its Type from Args[0] to Args[1]

	OpNot        = model.OpNot
	OpAnd        = model.OpAnd
	OpOr         = model.OpOr
	OpXor        = model.OpXor
	OpEquivalent = model.OpEquivalent // also xnor
	OpImplies    = model.OpImplies
	OpIf         = model.OpIf

	OpEq  = model.OpEq
	OpNeq = model.OpNeq
	OpLt  = model.OpLt
	OpLte = model.OpLte
	OpGt  = model.OpGt
	OpGte = model.OpGte

	OpAdd   = model.OpAdd
	OpSub   = model.OpSub
	OpMult  = model.OpMult
	OpNeg   = model.OpNeg
	OpAbs   = model.OpAbs
	OpMin   = model.OpMin
	OpMax   = model.OpMax
	OpIdiv  = model.OpIdiv // integers only
	OpMod   = model.OpMod  // integers only
	OpRdiv  = model.OpRdiv
	OpFloor = model.OpFloor
	OpCount = model.OpCount

	OpActive  = model.OpActive
	OpSuccess = model.OpSuccess
	OpRunning = model.OpRunning
	OpFailure = model.OpFailure
	OpStarted = model.OpStarted // Node was ticked when it was not running, and did not merely repeat a stored result
	OpHalted  = model.OpHalted  // Node was running, and was stopped or dropped without finishing
	OpRunsOn  = model.OpRunsOn  // Node is running as the tick ends
	// OpResult is an Int: the Status of the latest success or failure of any of Nodes since the root
	// last started, or Invalid.
	OpResult = model.OpResult
	// OpWhen is true in a tick if Args[1] is at the instant of each event in it. Args[0] is an event
	// (OpActive, OpStarted, OpSuccess, OpFailure or OpHalted), or an OpOr of events. It stands only as
	// the whole formula of an Invariant.
	OpWhen = model.OpWhen
	// OpStored is an Int: the Status that Node stores now. It stands only in a Program, for the node
	// itself or a child.
	OpStored = model.OpStored
	// OpNetwork is cell Low of what Network gives for the inputs in Args. It stands only as the whole
	// formula of a cell of a NEURAL variable.
	OpNetwork = model.OpNetwork

	// Temporal operators appear only below one another and the connectives OpNot to OpImplies.
	OpNext           = model.OpNext
	OpGlobally       = model.OpGlobally
	OpFinally        = model.OpFinally
	OpUntil          = model.OpUntil
	OpRelease        = model.OpRelease
	OpStrongRelease  = model.OpStrongRelease
	OpPrevious       = model.OpPrevious
	OpNotPreviousNot = model.OpNotPreviousNot
	OpHistorically   = model.OpHistorically
	OpOnce           = model.OpOnce
	OpSince          = model.OpSince
	OpTriggered      = model.OpTriggered

	OpExistsNext     = model.OpExistsNext
	OpExistsFinally  = model.OpExistsFinally
	OpExistsGlobally = model.OpExistsGlobally
	OpExistsUntil    = model.OpExistsUntil
	OpAlwaysNext     = model.OpAlwaysNext
	OpAlwaysFinally  = model.OpAlwaysFinally
	OpAlwaysGlobally = model.OpAlwaysGlobally
	OpAlwaysUntil    = model.OpAlwaysUntil
)

// Type is the type of a value.
type Type = model.Type

// The types.
const (
	Bool = model.Bool
	Int  = model.Int
	Real = model.Real
	Enum = model.Enum
)

// Value is a Boolean, an integer of any size, an exact rational or a member of an enumeration.
// The zero Value is False. Compare values with Equal, not ==.
type Value = model.Value

// BoolValue returns True or False.
func BoolValue(b bool) Value { return model.BoolValue(b) }

// IntValue returns the integer n.
func IntValue(n int64) Value { return model.IntValue(n) }

// BigValue returns the integer n.
func BigValue(n *big.Int) Value { return model.BigValue(n) }

// RealValue returns the real r.
func RealValue(r *big.Rat) Value { return model.RealValue(r) }

// EnumValue returns the member of the enumerations with this name.
func EnumValue(name string) Value { return model.EnumValue(name) }
