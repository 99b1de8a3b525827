package sbt

import (
	"errors"
	"fmt"
)

// halt carries the error that ends a run up through the evaluator.
type halt struct{ err error }

func catchHalt(err *error) {
	if r := recover(); r != nil {
		h, ok := r.(halt)
		if !ok {
			panic(r)
		}
		*err = h.err
	}
}

func raiseFault(pos Pos, format string, args ...any) {
	panic(halt{&Fault{pos, fmt.Sprintf(format, args...)}})
}

// ErrNotConstant is returned by Expr.Constant for an expression that depends on a run.
var ErrNotConstant = errors.New("not a constant")

// Constant evaluates an expression that reads no variable. The error may be a *Fault.
func (e *Expr) Constant() (v Value, err error) {
	if e.Op == OpConst {
		return e.Value, nil
	}
	defer catchHalt(&err)
	return (&evaluator{}).value(e), nil
}

// view selects one of the runs and one of the stages, for a specification.
type view struct {
	second bool
	stage  int32
}

// world is what expressions can read.
type world interface {
	cells(v *Variable, at view) []Value
	status(n *Node, second bool) Status
}

type definedCell struct {
	variable *Variable
	cell     int
	view
}

// evaluator computes expressions.
type evaluator struct {
	world   world
	choose  func(Choice) Value
	target  *Variable // the variable being assigned, which gives (any) its domain
	inside  *view     // the view of the DEFINE being evaluated, which overrides its reads' own
	defined map[definedCell]Value
}

// forget drops the remembered DEFINE values, after a variable has changed.
func (ev *evaluator) forget() { clear(ev.defined) }

func (ev *evaluator) assign(target *Variable, a *Assign) Value {
	for _, c := range a.Cases {
		if c.When != nil && !ev.test(c.When) {
			continue
		}
		option := c.Options[0]
		if n := int64(len(c.Options)); n > 1 {
			option = c.Options[ev.choose(Choice{Int, Domain{Ranged: true, Min: IntValue(0), Max: IntValue(n - 1)}}).small]
		}
		if target.Kind != Defined {
			ev.target = target
		}
		return ev.value(option).as(target.Type)
	}
	panic("sbt: an assign has no last result")
}

func (ev *evaluator) test(e *Expr) bool {
	switch e.Op {
	case OpNot:
		return !ev.test(e.Args[0])
	case OpAnd, OpOr:
		decisive := e.Op == OpOr
		for _, arg := range e.Args {
			if ev.test(arg) == decisive {
				return decisive
			}
		}
		return !decisive
	case OpImplies:
		return !ev.test(e.Args[0]) || ev.test(e.Args[1])
	case OpEq, OpEquivalent:
		return ev.value(e.Args[0]).Equal(ev.value(e.Args[1]))
	case OpNeq, OpXor:
		return !ev.value(e.Args[0]).Equal(ev.value(e.Args[1]))
	case OpLt:
		return ev.value(e.Args[0]).Compare(ev.value(e.Args[1])) < 0
	case OpLte:
		return ev.value(e.Args[0]).Compare(ev.value(e.Args[1])) <= 0
	case OpGt:
		return ev.value(e.Args[0]).Compare(ev.value(e.Args[1])) > 0
	case OpGte:
		return ev.value(e.Args[0]).Compare(ev.value(e.Args[1])) >= 0
	case OpActive:
		return ev.runningWorld().status(e.Node, e.Second) != Invalid
	case OpSuccess, OpRunning, OpFailure:
		return ev.runningWorld().status(e.Node, e.Second) == Success+Status(e.Op-OpSuccess)
	}
	return ev.value(e).Bool()
}

func (ev *evaluator) runningWorld() world {
	if ev.world == nil {
		panic(halt{ErrNotConstant})
	}
	return ev.world
}

func (ev *evaluator) value(e *Expr) Value {
	switch e.Op {
	case OpConst:
		return e.Value
	case OpRead:
		return ev.read(e, 0)
	case OpIndex:
		return ev.read(e, ev.index(e.Args[0], e.Variable, int(e.Readable), e.Pos))
	case OpSubscript:
		return IntValue(int64(ev.index(e.Args[0], e.Variable, len(e.Variable.Cells), e.Pos)))
	case OpAny, OpAnyRange:
		return ev.arbitrary(e)
	case OpIf:
		if ev.test(e.Args[0]) {
			return ev.value(e.Args[1]).as(e.Type)
		}
		return ev.value(e.Args[2]).as(e.Type)
	}
	if e.Type == Bool {
		return BoolValue(ev.test(e))
	}
	return ev.number(e)
}

func (ev *evaluator) arbitrary(e *Expr) Value {
	ev.runningWorld()
	if e.Op == OpAny {
		return ev.choose(Choice{ev.target.Type, ev.target.Domain})
	}
	low, high := ev.value(e.Args[0]), ev.value(e.Args[1])
	if low.Compare(high) > 0 {
		raiseFault(e.Pos, "a choice from the empty range [%s, %s]", low, high)
	}
	return ev.choose(Choice{Int, Domain{Ranged: true, Min: low, Max: high}})
}

func (ev *evaluator) number(e *Expr) Value {
	switch e.Op {
	case OpCount:
		count := int64(0)
		for _, arg := range e.Args {
			if ev.test(arg) {
				count++
			}
		}
		return IntValue(count)
	case OpFloor:
		return floor(ev.value(e.Args[0]))
	case OpNeg, OpAbs:
		v := ev.value(e.Args[0])
		if e.Op == OpAbs && v.Compare(IntValue(0)) >= 0 {
			return v
		}
		return arithmetic(OpSub, e.Type, IntValue(0), v)
	}
	if len(e.Args) == 0 && e.Op == OpMult {
		return IntValue(1)
	} else if len(e.Args) == 0 {
		return IntValue(0)
	}
	result := ev.value(e.Args[0])
	for _, arg := range e.Args[1:] {
		v := ev.value(arg)
		switch {
		case e.Op == OpMin || e.Op == OpMax:
			if v.Compare(result) < 0 == (e.Op == OpMin) {
				result = v
			}
		case (e.Op == OpIdiv || e.Op == OpMod || e.Op == OpRdiv) && v.Equal(IntValue(0)):
			raiseFault(e.Pos, "division by zero in %s", e.Op)
		default:
			result = arithmetic(e.Op, e.Type, result, v)
		}
	}
	return result.as(e.Type)
}

func (ev *evaluator) index(e *Expr, array *Variable, readable int, pos Pos) int {
	v := ev.value(e)
	i, fits := v.Int64()
	if !fits || i < 0 || i >= int64(len(array.Cells)) {
		raiseFault(pos, "index %s is outside %s, which has %d cells", v, array.Name, len(array.Cells))
	}
	if i >= int64(readable) {
		raiseFault(pos, "%s is read before it has a value", array.cellName(int(i)))
	}
	return int(i)
}

func (ev *evaluator) read(e *Expr, cell int) Value {
	at := view{e.Second, e.Stage}
	if ev.inside != nil {
		at = *ev.inside
	}
	world := ev.runningWorld()
	if e.Variable.Kind != Defined {
		return world.cells(e.Variable, at)[cell]
	}
	return ev.definition(definedCell{e.Variable, cell, at})
}

func (ev *evaluator) definition(key definedCell) Value {
	v, known := ev.defined[key]
	if !known {
		outer := ev.inside
		defer func() { ev.inside = outer }()
		ev.inside = &key.view
		v = ev.assign(key.variable, key.variable.Cells[key.cell])
		if ev.defined == nil {
			ev.defined = map[definedCell]Value{}
		}
		ev.defined[key] = v
	}
	return v
}
