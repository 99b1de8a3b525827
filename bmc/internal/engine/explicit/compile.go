package explicit

import (
	"slices"

	"sbtbmc/smt"
)

var arithmetic = map[smt.Op]opcode{smt.OpAdd: opAdd, smt.OpMul: opMul, smt.OpDiv: opDiv, smt.OpMod: opMod,
	smt.OpMin: opMin, smt.OpMax: opMax, smt.OpAbs: opAbs}

// compute writes the code for a term's own operator.
func (c *compiler) compute(t *smt.Term) {
	to, perTick := c.register(t), c.of(t).perTick
	switch {
	case t.IsConst():
		c.emit(instruction{op: opBeyondInt64})
	case t.Op == smt.OpVar:
		c.choose(t, to, c.newRegister(t.Range.Lo), c.newRegister(t.Range.Hi))
	case t.Op == smt.OpClamp:
		// The input is used nowhere else, so only the values that the clamp lets through matter.
		low := c.operand(t.Args[1], perTick)
		c.choose(t.Args[0], to, low, c.operand(t.Args[2], perTick))
	case t.Op == smt.OpIte:
		c.conditional(t, to)
	case t.Op == smt.OpSelect:
		c.selection(c.operand(t.Args[0], perTick), t.Args[1:], to, perTick)
	case t.Op == smt.OpIn && len(t.Set) > 2:
		c.sets = append(c.sets, t.Set)
		set := int32(len(c.sets) - 1)
		c.emit(instruction{op: opInSet, to: to, a: c.operand(t.Args[0], perTick), b: set})
	case t.Sort == smt.Bool && t.Args[0].Sort != smt.Real:
		c.emit(instruction{op: opMove, to: to, a: c.register(smt.False)})
		mark := len(c.readied)
		exits := c.test(t, false)
		c.emit(instruction{op: opMove, to: to, a: c.register(smt.True)})
		c.land(exits...)
		c.forget(mark)
	default:
		c.fold(t, to)
	}
}

func (c *compiler) choose(input *smt.Term, to, low, high int32) {
	c.inputs = append(c.inputs, input)
	c.emit(instruction{op: opChoose, to: to, a: low, b: high, lo: int64(len(c.inputs) - 1)})
}

func (c *compiler) fold(t *smt.Term, to int32) {
	perTick := c.of(t).perTick
	step := instruction{op: arithmetic[t.Op], to: to, a: c.operand(t.Args[0], perTick)}
	if t.Sort == smt.Real || t.Args[0].Sort == smt.Real {
		step.op, step.lo, c.exact = opExact, int64(len(c.exact)), append(c.exact, t)
	}
	for _, arg := range t.Args[min(1, len(t.Args)-1):] {
		step.b = c.operand(arg, perTick)
		c.emit(step)
		step.a = to
	}
}

// branch writes code that jumps if t has the given truth, and returns the jumps to be landed.
func (c *compiler) branch(t *smt.Term, truth, inPerTick bool) []int32 {
	isTest := t.Op == smt.OpNot || t.Op == smt.OpAnd || t.Op == smt.OpOr ||
		(t.Op == smt.OpEq || t.Op == smt.OpLe || t.Op == smt.OpIn && len(t.Set) <= 2) && t.Args[0].Sort != smt.Real
	// A comparison is cheaper than remembering its result, provided its operands are remembered.
	cheap := isTest && t.Op != smt.OpAnd && t.Op != smt.OpOr && !slices.ContainsFunc(t.Args, func(arg *smt.Term) bool {
		return !c.isLoaded(arg) && c.of(arg).uses <= 1
	})
	if isTest && !c.of(t).ready && (cheap || c.inline(t, inPerTick)) {
		return c.test(t, truth)
	}
	return []int32{c.emit(instruction{op: pick(truth, opJumpIf, opJumpUnless), a: c.operand(t, inPerTick)})}
}

func pick(truth bool, yes, no opcode) opcode {
	if truth {
		return yes
	}
	return no
}

// test is branch for a term whose own operator is turned into jumps.
func (c *compiler) test(t *smt.Term, truth bool) []int32 {
	perTick := c.of(t).perTick
	switch t.Op {
	case smt.OpNot:
		return c.branch(t.Args[0], !truth, perTick)
	case smt.OpAnd, smt.OpOr:
		return c.junction(t, truth)
	case smt.OpIn:
		return c.membership(c.operand(t.Args[0], perTick), t.Set, truth)
	}
	op := pick(truth, opJumpEqual, opJumpUnequal)
	if t.Op == smt.OpLe {
		op = pick(truth, opJumpAtMost, opJumpAbove)
	}
	a := c.operand(t.Args[0], perTick)
	return []int32{c.emit(instruction{op: op, a: a, b: c.operand(t.Args[1], perTick)})}
}

func (c *compiler) membership(subject int32, set smt.Set, truth bool) []int32 {
	jump := func(op opcode, i smt.Interval) int32 {
		i = stretched(i)
		return c.emit(instruction{op: op, a: subject, lo: i.Lo, hi: i.Hi})
	}
	switch {
	case len(set) == 1:
		return []int32{jump(pick(truth, opJumpInside, opJumpOutside), set[0])}
	case truth:
		return []int32{jump(opJumpInside, set[0]), jump(opJumpInside, set[1])}
	}
	return []int32{jump(opJumpOutside, set.Hull()), jump(opJumpInside, smt.Interval{Lo: set[0].Hi + 1, Hi: set[1].Lo - 1})}
}

func (c *compiler) junction(t *smt.Term, truth bool) (jumps []int32) {
	perTick, decisive := c.of(t).perTick, t.Op == smt.OpOr
	if first, ok := c.decide(t.Args, decisive, perTick); ok {
		return []int32{c.emit(instruction{op: pick(truth == decisive, opJumpUnequal, opJumpEqual), a: first, b: c.newRegister(int64(len(t.Args)))})}
	}
	var settled []int32
	mark := 0
	for i, arg := range t.Args {
		switch {
		case truth == decisive:
			jumps = append(jumps, c.branch(arg, decisive, perTick)...)
		case i < len(t.Args)-1:
			settled = append(settled, c.branch(arg, decisive, perTick)...)
		default:
			jumps = c.branch(arg, truth, perTick)
		}
		if i == 0 {
			mark = len(c.readied)
		}
	}
	c.land(settled...)
	c.forget(mark)
	return jumps
}

// conditional compiles a whole chain of if-then-else as one list of cases.
func (c *compiler) conditional(t *smt.Term, to int32) {
	perTick := c.of(t).perTick
	var conditions, values []*smt.Term
	for rest := t; ; rest = rest.Args[2] {
		if rest != t && (rest.Op != smt.OpIte || c.of(rest).uses > 1) {
			values = append(values, rest)
			break
		}
		conditions, values = append(conditions, rest.Args[0]), append(values, rest.Args[1])
	}
	if first, ok := c.decide(conditions, true, perTick); ok {
		c.selection(first, values, to, perTick)
		return
	}
	var exits []int32
	outer := 0
	for i, condition := range conditions {
		skips := c.branch(condition, false, perTick)
		if i == 0 {
			outer = len(c.readied)
		}
		exits = append(exits, c.arm(values[i], to, perTick))
		c.land(skips...)
	}
	c.emit(instruction{op: opMove, to: to, a: c.operand(values[len(conditions)], perTick)})
	c.land(exits...)
	c.forget(outer)
}

// arm computes one alternative and returns the jump that leaves it.
func (c *compiler) arm(value *smt.Term, to int32, perTick bool) int32 {
	defer c.forget(len(c.readied))
	c.emit(instruction{op: opMove, to: to, a: c.operand(value, perTick)})
	return c.emit(instruction{op: opJump})
}

func (c *compiler) selection(index int32, values []*smt.Term, to int32, perTick bool) {
	if !slices.ContainsFunc(values, func(t *smt.Term) bool { return !t.IsConst() || !c.isLoaded(t) }) {
		table := make([]int64, len(values))
		for i, value := range values {
			table[i] = c.registers[c.register(value)]
		}
		c.tables = append(c.tables, table)
		c.emit(instruction{op: opLookup, to: to, a: index, b: int32(len(c.tables) - 1)})
		return
	}
	addresses, exits := make([]int32, len(values)), make([]int32, len(values))
	c.switches = append(c.switches, addresses)
	c.emit(instruction{op: opSwitch, a: index, b: int32(len(c.switches) - 1)})
	for i, value := range values {
		addresses[i] = int32(len(c.code))
		exits[i] = c.arm(value, to, perTick)
	}
	c.land(exits...)
}
