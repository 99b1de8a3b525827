package explicit

import (
	"math"
	"slices"
	"sync"

	"sbtbmc/smt"
)

// surrender ends the search, with the reason.
type surrender struct{ reason, advice string }

var (
	overflow      = surrender{reason: "a value does not fit in 64 bits"}
	endlessChoice = surrender{reason: "a choice has infinitely many values"}
)

// machine runs a program. It goes through a state's ticks by running it again for each
// combination of the choices that it actually reads.
type machine struct {
	*program
	r       []int64
	stamps  []uint64
	epochs  [2]uint64 // of the state and of the tick
	choices []choice
	depth   int
}

type choice struct {
	input       int
	value, last int64
}

func newMachine(p *program) *machine {
	return &machine{program: p, r: slices.Clone(p.registers), stamps: make([]uint64, len(p.routines))}
}

// begin starts on the first tick of the state that is in the registers.
func (m *machine) begin() {
	m.epochs[0]++
	m.epochs[1]++
	m.choices, m.depth = m.choices[:0], 0
}

// advance moves to the state's next tick, if it has one.
func (m *machine) advance() bool {
	m.epochs[1]++
	m.depth = 0
	for n := len(m.choices); n > 0; n-- {
		if c := &m.choices[n-1]; c.value < c.last {
			c.value++
			m.choices = m.choices[:n]
			return true
		}
	}
	return false
}

func (m *machine) choose(input int, low, high int64) int64 {
	if m.depth == len(m.choices) {
		if low <= -smt.Infinity || high >= smt.Infinity {
			panic(endlessChoice)
		}
		m.choices = append(m.choices, choice{input, low, high})
	}
	m.depth++
	return m.choices[m.depth-1].value
}

func (m *machine) valuation() smt.Valuation {
	inputs := smt.Valuation{}
	for _, c := range m.choices {
		inputs[m.inputs[c.input]] = smt.N(c.value)
	}
	return inputs
}

func (m *machine) call(index int32) int64 {
	routine := &m.routines[index]
	if now := m.epochs[routine.perTick&1]; m.stamps[index] != now {
		m.stamps[index] = now
		m.run(routine.address)
	}
	return m.r[routine.register]
}

//nolint:gocyclo // One flat switch is the fastest dispatch there is.
func (m *machine) run(pc int32) {
	code, r := m.code, m.r
	for {
		i := &code[pc]
		pc++
		jump := false
		switch i.op {
		case opMove:
			r[i.to] = r[i.a]
		case opJump:
			jump = true
		case opJumpIf:
			jump = r[i.a] != 0
		case opJumpUnless:
			jump = r[i.a] == 0
		case opJumpInside:
			jump = uint64(r[i.a]-i.lo) <= uint64(i.hi-i.lo)
		case opJumpOutside:
			jump = uint64(r[i.a]-i.lo) > uint64(i.hi-i.lo)
		case opJumpEqual:
			jump = r[i.a] == r[i.b]
		case opJumpUnequal:
			jump = r[i.a] != r[i.b]
		case opJumpAtMost:
			jump = r[i.a] <= r[i.b]
		case opJumpAbove:
			jump = r[i.a] > r[i.b]
		case opSwitch:
			table := m.switches[i.b]
			pc = table[max(0, min(r[i.a], int64(len(table)-1)))]
		case opCall:
			m.call(i.a)
		case opReturn:
			return
		case opChoose:
			r[i.to] = m.choose(int(i.lo), r[i.a], r[i.b])
		case opLookup:
			table := m.tables[i.b]
			r[i.to] = table[max(0, min(r[i.a], int64(len(table)-1)))]
		case opInSet:
			r[i.to] = smt.Truth(m.sets[i.b].Contains(r[i.a])).Range.Lo
		case opFirst:
			r[i.to] = m.first(m.decisions[i.b])
		case opAdd:
			a, b := r[i.a], r[i.b]
			if r[i.to] = a + b; (a^(a+b))&(b^(a+b)) < 0 {
				panic(overflow)
			}
		case opMin:
			r[i.to] = min(r[i.a], r[i.b])
		case opMax:
			r[i.to] = max(r[i.a], r[i.b])
		case opExact:
			r[i.to] = m.reals.apply(m.exact[i.lo], r[i.a], r[i.b])
		default:
			r[i.to] = checked(i.op, r[i.a], r[i.b])
		}
		if jump {
			pc = i.to
		}
	}
}

func checked(op opcode, a, b int64) int64 {
	switch {
	case op == opBeyondInt64 || a == math.MinInt64 || b == math.MinInt64:
		panic(overflow)
	case op == opAbs:
		return max(a, -a)
	case b == 0:
		return 0
	case op == opDiv:
		return a / b
	case op == opMod:
		return a % b
	case (int64(int32(a)) != a || int64(int32(b)) != b) && a*b/b != a:
		panic(overflow)
	}
	return a * b
}

// realTable numbers the reals that turn up, so that a register can hold one.
type realTable struct {
	mutex   sync.Mutex
	numbers []smt.Number
	handles map[string]int64
}

const (
	maxReals    = 1 << 20
	maxRealBits = 256
)

func (t *realTable) handle(n smt.Number) int64 {
	key := n.String()
	handle, known := t.handles[key]
	if !known {
		if len(t.numbers) == maxReals || n.Bits() > maxRealBits {
			panic(surrender{reason: "the real variables take too many values"})
		}
		if t.handles == nil {
			t.handles = map[string]int64{}
		}
		handle = int64(len(t.numbers))
		t.numbers, t.handles[key] = append(t.numbers, n), handle
	}
	return handle
}

func (t *realTable) apply(term *smt.Term, a, b int64) int64 {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	x, y := smt.N(a), smt.N(b)
	if term.Args[0].Sort == smt.Real {
		x, y = t.numbers[a], t.numbers[b]
	}
	result := smt.Apply(term.Op, x, y)
	if term.Sort == smt.Real {
		return t.handle(result)
	}
	small, fits := result.Int64()
	if !fits {
		panic(overflow)
	}
	return small
}
