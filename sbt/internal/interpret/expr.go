package interpret

import (
	"errors"
	"fmt"

	"sbtbmc/sbt/internal/model"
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

func raiseFault(pos model.Pos, format string, args ...any) {
	panic(halt{&Fault{Pos: pos, Message: fmt.Sprintf(format, args...)}})
}

// ErrNotConstant is returned by Expr.Constant for an expression that depends on a run.
var ErrNotConstant = errors.New("not a constant")

// Constant evaluates an expression that reads no variable. The error may be a *Fault.
func Constant(e *model.Expr) (v model.Value, err error) {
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
	cells(v *model.Variable, at view) []model.Value
}

type definedCell struct {
	variable *model.Variable
	cell     int
	view
}

// evaluator computes expressions.
type evaluator struct {
	world   world
	choose  func(Choice) model.Value
	target  *model.Variable // the variable being assigned, which gives (any) its domain
	inside  *view           // the view of the DEFINE being evaluated, which overrides its reads' own
	defined map[definedCell]model.Value
	// inferences, if set, collects the evaluations of networks.
	inferences *[]*model.Inference
}

// forget drops the remembered DEFINE values, after a variable has changed.
func (ev *evaluator) forget() { clear(ev.defined) }

func (ev *evaluator) assign(target *model.Variable, a *model.Assign) model.Value {
	for _, c := range a.Cases {
		if c.When != nil && !ev.test(c.When) {
			continue
		}
		option := c.Options[0]
		if n := int64(len(c.Options)); n > 1 {
			chosen, _ := ev.choose(Choice{model.Int, model.Domain{Ranged: true, Min: model.IntValue(0), Max: model.IntValue(n - 1)}}).Int64()
			option = c.Options[chosen]
		}
		if target.Kind != model.Defined {
			ev.target = target
		}
		return model.As(ev.value(option), target.Type)
	}
	panic("sbt: an assign has no last result")
}

func (ev *evaluator) test(e *model.Expr) bool {
	switch e.Op {
	case model.OpNot:
		return !ev.test(e.Args[0])
	case model.OpAnd, model.OpOr:
		decisive := e.Op == model.OpOr
		for _, arg := range e.Args {
			if ev.test(arg) == decisive {
				return decisive
			}
		}
		return !decisive
	case model.OpImplies:
		return !ev.test(e.Args[0]) || ev.test(e.Args[1])
	case model.OpEq, model.OpEquivalent:
		return ev.value(e.Args[0]).Equal(ev.value(e.Args[1]))
	case model.OpNeq, model.OpXor:
		return !ev.value(e.Args[0]).Equal(ev.value(e.Args[1]))
	case model.OpLt:
		return ev.value(e.Args[0]).Compare(ev.value(e.Args[1])) < 0
	case model.OpLte:
		return ev.value(e.Args[0]).Compare(ev.value(e.Args[1])) <= 0
	case model.OpGt:
		return ev.value(e.Args[0]).Compare(ev.value(e.Args[1])) > 0
	case model.OpGte:
		return ev.value(e.Args[0]).Compare(ev.value(e.Args[1])) >= 0
	}
	return ev.value(e).Bool()
}

func (ev *evaluator) runningWorld() world {
	if ev.world == nil {
		panic(halt{ErrNotConstant})
	}
	return ev.world
}

func (ev *evaluator) value(e *model.Expr) model.Value {
	switch e.Op {
	case model.OpConst:
		return e.Value
	case model.OpRead:
		return ev.read(e, 0)
	case model.OpIndex:
		return ev.read(e, ev.index(e.Args[0], e.Variable, int(e.Readable), e.Pos))
	case model.OpSubscript:
		return model.IntValue(int64(ev.index(e.Args[0], e.Variable, len(e.Variable.Cells), e.Pos)))
	case model.OpActive, model.OpSuccess, model.OpRunning, model.OpFailure, model.OpStarted, model.OpHalted, model.OpRunsOn, model.OpResult, model.OpWhen:
		return ev.observe(e)
	case model.OpStored:
		return ev.stored(e.Node)
	case model.OpNetwork:
		return ev.network(e)
	case model.OpAny, model.OpAnyRange:
		return ev.arbitrary(e)
	case model.OpIf:
		if ev.test(e.Args[0]) {
			return model.As(ev.value(e.Args[1]), e.Type)
		}
		return model.As(ev.value(e.Args[2]), e.Type)
	}
	if e.Type == model.Bool {
		return model.BoolValue(ev.test(e))
	}
	return ev.number(e)
}

func (ev *evaluator) arbitrary(e *model.Expr) model.Value {
	ev.runningWorld()
	if e.Op == model.OpAny {
		return ev.choose(Choice{ev.target.Type, ev.target.Domain})
	}
	low, high := ev.value(e.Args[0]), ev.value(e.Args[1])
	if low.Compare(high) > 0 {
		raiseFault(e.Pos, "a choice from the empty range [%s, %s]", low, high)
	}
	return ev.choose(Choice{e.Type, model.Domain{Ranged: true, Min: low, Max: high}})
}

func (ev *evaluator) number(e *model.Expr) model.Value {
	switch e.Op {
	case model.OpCount:
		count := int64(0)
		for _, arg := range e.Args {
			if ev.test(arg) {
				count++
			}
		}
		return model.IntValue(count)
	case model.OpFloor:
		return floor(ev.value(e.Args[0]))
	case model.OpNeg, model.OpAbs:
		v := ev.value(e.Args[0])
		if e.Op == model.OpAbs && v.Compare(model.IntValue(0)) >= 0 {
			return v
		}
		return arithmetic(model.OpSub, e.Type, model.IntValue(0), v)
	}
	if len(e.Args) == 0 && e.Op == model.OpMult {
		return model.IntValue(1)
	} else if len(e.Args) == 0 {
		return model.IntValue(0)
	}
	result := ev.value(e.Args[0])
	for _, arg := range e.Args[1:] {
		v := ev.value(arg)
		switch {
		case e.Op == model.OpMin || e.Op == model.OpMax:
			if v.Compare(result) < 0 == (e.Op == model.OpMin) {
				result = v
			}
		case (e.Op == model.OpIdiv || e.Op == model.OpMod || e.Op == model.OpRdiv) && v.Equal(model.IntValue(0)):
			raiseFault(e.Pos, "division by zero in %s", e.Op)
		default:
			result = arithmetic(e.Op, e.Type, result, v)
		}
	}
	return model.As(result, e.Type)
}

func (ev *evaluator) index(e *model.Expr, array *model.Variable, readable int, pos model.Pos) int {
	v := ev.value(e)
	i, fits := v.Int64()
	if !fits || i < 0 || i >= int64(len(array.Cells)) {
		raiseFault(pos, "index %s is outside %s, which has %d cells", v, array.Name, len(array.Cells))
	}
	if i >= int64(readable) {
		raiseFault(pos, "%s is read before it has a value", model.CellName(array, int(i)))
	}
	return int(i)
}

func (ev *evaluator) read(e *model.Expr, cell int) model.Value {
	at := view{e.Second, e.Stage}
	if ev.inside != nil {
		at = *ev.inside
	}
	world := ev.runningWorld()
	if e.Variable.Kind != model.Defined {
		return world.cells(e.Variable, at)[cell]
	}
	return ev.definition(definedCell{e.Variable, cell, at})
}

func (ev *evaluator) definition(key definedCell) model.Value {
	v, known := ev.defined[key]
	if !known {
		outer := ev.inside
		defer func() { ev.inside = outer }()
		ev.inside = &key.view
		v = ev.assign(key.variable, key.variable.Cells[key.cell])
		if ev.defined == nil {
			ev.defined = map[definedCell]model.Value{}
		}
		ev.defined[key] = v
	}
	return v
}
