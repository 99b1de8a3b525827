package model

// Expr is a typed expression or temporal formula. Expressions may be shared.
//
// Integers and reals mix freely: an operation with a real operand is real. An integer may be
// assigned to a real variable, never the reverse.
type Expr struct {
	Op   Op
	Type Type
	// Second marks a read or a status test on the second run of a hypersafety model.
	Second bool
	// Stage is the "at" of a read in a specification. It is EndOfTick where there is none, and
	// ignored outside specifications.
	Stage int32
	// Low and High bound a temporal operator, in ticks from now. Without a bound they are 0 and
	// Forever.
	Low, High int32
	// Readable is the number of cells that an OpIndex may read: all of them, except inside the
	// array's own definition, where it is the cells before the one being defined.
	Readable int32
	Pos      Pos
	Args     []*Expr
	Value    Value     // OpConst
	Name     string    // OpConst: the leaf's parameter that it was written as, if any
	Variable *Variable // OpRead, OpIndex, OpSubscript
	Node     *Node     // OpActive to OpRunsOn, and OpStored
	Nodes    []*Node   // OpResult
	Network  *Network  // OpNetwork
}

const (
	// EndOfTick is the Stage of a read of the last stage.
	EndOfTick = -1
	// Forever is the High of a temporal operator with no upper bound.
	Forever = -1
)

// Op is an operator. Its String is its name in the language.
type Op uint8

// The operators. The n-ary ones (and, or, add, mult, min, max, count) take any number of
// arguments, since a loop may splice in one or none; min and max need at least one.
const (
	OpConst     Op = iota
	OpRead         // a scalar Variable
	OpIndex        // cell Args[0] of Variable
	OpSubscript    // Args[0] itself, and a fault if it is not an index of Variable
	OpAny          // any value in the domain of the variable being assigned
	OpAnyRange     // any number of its Type from Args[0] to Args[1]

	OpNot
	OpAnd
	OpOr
	OpXor
	OpEquivalent // also xnor
	OpImplies
	OpIf

	OpEq
	OpNeq
	OpLt
	OpLte
	OpGt
	OpGte

	OpAdd
	OpSub
	OpMult
	OpNeg
	OpAbs
	OpMin
	OpMax
	OpIdiv // integers only
	OpMod  // integers only
	OpRdiv
	OpFloor
	OpCount

	OpActive
	OpSuccess
	OpRunning
	OpFailure
	OpStarted // Node was ticked when it was not running, and did not merely repeat a stored result
	OpHalted  // Node was running, and was stopped or dropped without finishing
	OpRunsOn  // Node is running as the tick ends
	// OpResult is an Int: the Status of the latest success or failure of any of Nodes since the root
	// last started, or Invalid.
	OpResult
	// OpWhen is true in a tick if Args[1] is at the instant of each event in it. Args[0] is an event
	// (OpActive, OpStarted, OpSuccess, OpFailure or OpHalted), or an OpOr of events. It stands only as
	// the whole formula of an Invariant.
	OpWhen
	// OpStored is an Int: the Status that Node stores now. It stands only in a Program, for the node
	// itself or a child.
	OpStored
	// OpNetwork is cell Low of what Network gives for the inputs in Args. It stands only as the whole
	// formula of a cell of a NEURAL variable.
	OpNetwork

	// Temporal operators appear only below one another and the connectives OpNot to OpImplies.
	OpNext
	OpGlobally
	OpFinally
	OpUntil
	OpRelease
	OpStrongRelease
	OpPrevious
	OpNotPreviousNot
	OpHistorically
	OpOnce
	OpSince
	OpTriggered

	OpExistsNext
	OpExistsFinally
	OpExistsGlobally
	OpExistsUntil
	OpAlwaysNext
	OpAlwaysFinally
	OpAlwaysGlobally
	OpAlwaysUntil
)

var opNames = [...]string{
	"constant", "variable", "index", "subscript", "any", "any",
	"not", "and", "or", "xor", "equivalent", "implies", "if",
	"eq", "neq", "lt", "lte", "gt", "gte",
	"add", "sub", "mult", "neg", "abs", "min", "max", "idiv", "mod", "rdiv", "floor", "count",
	"active", "success", "running", "failure",
	"started", "halted", "runs_on", "result", "when", "stored", "network",
	"next", "globally", "finally", "until", "release", "strong_release",
	"previous", "not_previous_not", "historically", "once", "since", "triggered",
	"exists_next", "exists_finally", "exists_globally", "exists_until",
	"always_next", "always_finally", "always_globally", "always_until",
}

func (op Op) String() string { return opNames[op] }

// Temporal reports whether op is an LTL or CTL operator.
func (op Op) Temporal() bool { return op >= OpNext }

// Temporal reports whether e has a temporal operator anywhere in it.
func (e *Expr) Temporal() bool {
	if e.Op.Temporal() {
		return true
	}
	if e.Op < OpNot || e.Op > OpImplies {
		return false
	}
	for _, arg := range e.Args {
		if arg.Temporal() {
			return true
		}
	}
	return false
}

// TemporalParts is the set of the parts of e, itself included, that are Temporal. Asking each part
// in turn would be quadratic in the depth.
func (e *Expr) TemporalParts() map[*Expr]bool {
	parts := map[*Expr]bool{}
	var visit func(*Expr) bool
	visit = func(e *Expr) bool {
		temporal := e.Op.Temporal()
		if temporal || e.Op >= OpNot && e.Op <= OpImplies {
			for _, arg := range e.Args {
				temporal = parts[arg] || visit(arg) || temporal
			}
		}
		if temporal {
			parts[e] = true
		}
		return temporal
	}
	visit(e)
	return parts
}

// EvaluateConstant is the interpreter's. Package sbt supplies it, since this package lies below.
var EvaluateConstant func(*Expr) (Value, error)

// Constant evaluates an expression that reads no variable. The error may be a *Fault.
func (e *Expr) Constant() (Value, error) {
	if e.Op == OpConst {
		return e.Value, nil
	}
	return EvaluateConstant(e)
}
