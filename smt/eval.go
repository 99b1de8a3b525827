package smt

// Evaluator computes terms exactly, and only the parts that are needed.
type Evaluator struct {
	values []Number
	stamps []uint32
	now    uint32
	// TooLarge is set once a product passes MaxBits; values are meaningless from then on.
	TooLarge bool
	// Ask, if set, gives the value of a variable that has none, when it is first needed. It may
	// evaluate other terms.
	Ask func(variable *Term) Number
}

// Reset forgets every value.
func (e *Evaluator) Reset() { e.now++ }

// Set gives a variable its value. One that has none takes the value in its range nearest to 0.
func (e *Evaluator) Set(variable *Term, value Number) {
	if missing := int(variable.ID) + 1 - len(e.values); missing > 0 {
		e.values, e.stamps = append(e.values, make([]Number, missing)...), append(e.stamps, make([]uint32, missing)...)
	}
	e.values[variable.ID], e.stamps[variable.ID] = value, e.now+1
}

// Holds evaluates a Boolean term.
func (e *Evaluator) Holds(t *Term) bool { return !e.Value(t).IsZero() }

// Value evaluates a term.
func (e *Evaluator) Value(t *Term) Number {
	if t.Op == OpConst {
		return t.Value
	}
	if int(t.ID) >= len(e.stamps) || e.stamps[t.ID] != e.now+1 {
		e.Set(t, e.compute(t))
	}
	return e.values[t.ID]
}

func (e *Evaluator) compute(t *Term) Number {
	switch t.Op {
	case OpVar:
		if e.Ask != nil {
			return e.Ask(t)
		}
		return N(max(t.Range.Lo, min(t.Range.Hi, 0)))
	case OpAnd, OpOr:
		for _, arg := range t.Args {
			if e.Holds(arg) == (t.Op == OpOr) {
				return fromBool(t.Op == OpOr)
			}
		}
		return fromBool(t.Op == OpAnd)
	case OpIte, OpSelect:
		return e.Value(t.Args[branch(t, e.Value(t.Args[0]))])
	case OpClamp:
		return Apply(OpMax, e.Value(t.Args[1]), Apply(OpMin, e.Value(t.Args[0]), e.Value(t.Args[2])))
	case OpIn:
		value := e.Value(t.Args[0])
		if value.large != nil {
			return fromBool(t.Set.Contains(int64(value.Sign()) * Infinity))
		}
		return fromBool(t.Set.Contains(value.small))
	}
	result := e.Value(t.Args[0])
	if len(t.Args) == 1 {
		return Apply(t.Op, result, result)
	}
	for _, arg := range t.Args[1:] {
		if result = Apply(t.Op, result, e.Value(arg)); result.Bits() > MaxBits {
			e.TooLarge, result = true, Number{}
		}
	}
	return result
}

// branch is the argument that an OpIte or an OpSelect takes when its first has the given value.
func branch(t *Term, first Number) int {
	if t.Op == OpIte {
		return 2 - int(first.small)
	}
	index, _ := first.end()
	return 1 + int(max(0, min(index, int64(len(t.Args)-2))))
}

// Apply computes an operator that takes one number (x) or two.
func Apply(op Op, x, y Number) Number {
	switch op {
	case OpNot:
		return fromBool(x.IsZero())
	case OpEq:
		return fromBool(x.Cmp(y) == 0)
	case OpLe:
		return fromBool(x.Cmp(y) <= 0)
	case OpAdd:
		return x.Add(y)
	case OpMul:
		return x.Mul(y)
	case OpDiv:
		x, _ = x.QuoRem(y)
	case OpMod:
		_, x = x.QuoRem(y)
	case OpMin, OpMax:
		if y.Cmp(x) < 0 == (op == OpMin) {
			return y
		}
	case OpAbs:
		return x.Abs()
	case OpRealDiv:
		return x.Over(y)
	case OpFloor:
		return x.Floor()
	}
	return x
}
