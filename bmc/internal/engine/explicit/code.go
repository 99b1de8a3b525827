package explicit

import (
	"slices"

	"sbtbmc/smt"
)

type opcode uint8

// In the comments, r is the register file and to, a, b are the instruction's fields.
const (
	opMove       opcode = iota
	opJump              // to address to
	opJumpIf            // if r[a] != 0
	opJumpUnless        // if r[a] == 0
	opJumpInside        // if r[a] is in the interval lo, hi
	opJumpOutside
	opJumpEqual // if r[a] == r[b]
	opJumpUnequal
	opJumpAtMost // if r[a] <= r[b]
	opJumpAbove
	opSwitch // to switches[b][r[a]], with r[a] held to the table
	opCall   // routine a, unless it has run since its inputs changed
	opReturn
	opChoose // r[to] = the choice for input lo, from r[a] to r[b]
	opLookup // r[to] = tables[b][r[a]], with r[a] held to the table
	opInSet  // r[to] = r[a] in sets[b]
	opFirst  // r[to] = the first case of decisions[b] that holds
	opExact  // r[to] = exact[lo] applied to r[a] and r[b], for reals
	opAdd
	opMul
	opDiv
	opMod
	opMin
	opMax
	opAbs
	opBeyondInt64 // a constant that does not fit
)

type instruction struct {
	op       opcode
	to, a, b int32
	lo, hi   int64
}

// routine computes a term into its register, at most once for each state or each tick.
type routine struct {
	address, register int32
	// perTick is 1 if the term depends on a choice, and 0 if on the state alone.
	perTick int32
}

// program is flat code that evaluates terms lazily: a branch not taken costs nothing, and an
// input that is never read never multiplies the number of ticks.
type program struct {
	code      []instruction
	routines  []routine
	registers []int64 // their initial contents; the state variables come first
	inputs    []*smt.Term
	switches  [][]int32
	tables    [][]int64
	sets      []smt.Set
	decisions []*decision
	exact     []*smt.Term
	reals     *realTable
}

// termInfo is what the compiler knows of a term, by ID.
type termInfo struct {
	uses     int32
	register int32 // plus one
	routine  int32 // plus one
	perTick  bool
	ready    bool // computed on every path to the code being written
}

type compiler struct {
	*program
	info    []termInfo
	readied []*smt.Term
	queue   []func()
}

// compile returns a routine for each group of outputs, and the outputs' registers.
func compile(states []*smt.Term, reals *realTable, groups ...[]*smt.Term) (p *program, entries []int32, registers [][]int32) {
	c := &compiler{program: &program{reals: reals}}
	isState := map[*smt.Term]bool{}
	for _, v := range states {
		isState[v] = true
		c.register(v)
	}
	roots := slices.Concat(groups...)
	smt.Walk(func(t *smt.Term) {
		perTick := t.Op == smt.OpVar && !isState[t]
		for _, arg := range t.Args {
			c.of(arg).uses++
			perTick = perTick || c.of(arg).perTick
		}
		c.of(t).perTick = perTick
	}, roots...)
	for _, root := range roots {
		c.of(root).uses++
	}
	for _, group := range groups {
		entries, registers = append(entries, int32(len(c.code))), append(registers, make([]int32, len(group)))
		for i, t := range group {
			registers[len(registers)-1][i] = c.operand(t, true)
		}
		c.finishRoutine()
	}
	for i := 0; i < len(c.queue); i++ {
		c.queue[i]()
	}
	return c.program, entries, registers
}

func (c *compiler) of(t *smt.Term) *termInfo {
	if missing := int(t.ID) + 1 - len(c.info); missing > 0 {
		c.info = append(c.info, make([]termInfo, missing)...)
	}
	return &c.info[t.ID]
}

func (c *compiler) newRegister(value int64) int32 {
	c.registers = append(c.registers, value)
	return int32(len(c.registers) - 1)
}

func (c *compiler) register(t *smt.Term) int32 {
	if c.of(t).register == 0 {
		value, _ := t.Value.Int64()
		if t.Sort == smt.Real {
			value = c.reals.handle(t.Value)
		}
		c.of(t).register = c.newRegister(value) + 1
	}
	return c.of(t).register - 1
}

func (c *compiler) emit(i instruction) int32 {
	c.code = append(c.code, i)
	return int32(len(c.code) - 1)
}

// land makes jumps go to the next instruction.
func (c *compiler) land(jumps ...int32) {
	for _, jump := range jumps {
		c.code[jump].to = int32(len(c.code))
	}
}

// forget ends a stretch of code that may have been skipped.
func (c *compiler) forget(mark int) {
	for _, t := range c.readied[mark:] {
		c.of(t).ready = false
	}
	c.readied = c.readied[:mark]
}

func (c *compiler) finishRoutine() {
	c.emit(instruction{op: opReturn})
	c.forget(0)
}

func (c *compiler) routineOf(t *smt.Term) int32 {
	if c.of(t).routine == 0 {
		index := len(c.routines)
		c.routines = append(c.routines, routine{register: c.register(t)})
		if c.of(t).routine = int32(index + 1); c.of(t).perTick {
			c.routines[index].perTick = 1
		}
		c.queue = append(c.queue, func() {
			c.routines[index].address = int32(len(c.code))
			if !c.isLoaded(t) {
				c.compute(t)
			}
			c.finishRoutine()
		})
	}
	return c.of(t).routine - 1
}

// isLoaded reports whether a term is in its register from the start.
func (c *compiler) isLoaded(t *smt.Term) bool {
	return t.Op == smt.OpVar && !c.of(t).perTick || t.IsConst() && (t.Sort == smt.Real || t.Value.Bits() == 0)
}

// inline reports whether a term is best computed where it is used: if it is used once, and does
// not have to be repeated for each choice when once for the state would do.
func (c *compiler) inline(t *smt.Term, inPerTick bool) bool {
	info := c.of(t)
	return t.Op != smt.OpVar && t.Op != smt.OpClamp && info.uses <= 1 && info.perTick == inPerTick
}

// operand writes code that leaves t in the returned register.
func (c *compiler) operand(t *smt.Term, inPerTick bool) int32 {
	switch {
	case c.isLoaded(t) || c.of(t).ready:
		return c.register(t)
	case c.inline(t, inPerTick):
		c.compute(t)
	default:
		c.emit(instruction{op: opCall, a: c.routineOf(t)})
	}
	c.of(t).ready, c.readied = true, append(c.readied, t)
	return c.register(t)
}
