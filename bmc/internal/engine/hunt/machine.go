package hunt

import (
	"math"

	"sbtbmc/smt"
)

const (
	// slack absorbs the rounding of reals, so that ten times 0.1 is 1.
	slack = 1e-9
	// exactUpTo bounds the integers that arithmetic on floats is trusted with.
	exactUpTo = 1 << 52
	// A remainder by up to shortWrap is part of a cycle. One by more, as of a clock, is a long ramp.
	shortWrap = 1 << 10
)

// machine computes terms in floating point. That is fast and nearly always right, and a run is
// computed again exactly before anyone hears of it.
type machine struct {
	r       []float64
	of      map[*smt.Term]int32
	sets    [][]float64 // the ends of the intervals, moved outward by a half
	tables  [][]int32
	pending code
}

type code []instruction

type instruction struct {
	op          smt.Op
	to, x, y, z int32
}

func toFloat(n smt.Number) float64 {
	if small, ok := n.Int64(); ok {
		return float64(small)
	}
	f, _ := n.Rat().Float64()
	return f
}

// end is an end of an interval.
func end(n int64) float64 {
	if max(n, -n) >= smt.Infinity {
		return math.Inf(int(n >> 32))
	}
	return float64(n)
}

func (m *machine) registers(terms []*smt.Term) []int32 {
	list := make([]int32, len(terms))
	for i, t := range terms {
		list[i] = m.register(t)
	}
	return list
}

// register compiles what is new of a term onto the pending code.
func (m *machine) register(t *smt.Term) int32 {
	at, known := m.of[t]
	if !known {
		at = m.compile(t, m.registers(t.Args))
		m.of[t] = at
	}
	return at
}

func (m *machine) compile(t *smt.Term, args []int32) int32 {
	switch t.Op {
	case smt.OpConst, smt.OpVar:
		m.r = append(m.r, toFloat(t.Value))
		return int32(len(m.r) - 1)
	case smt.OpToReal:
		return args[0]
	case smt.OpIte:
		return m.emit(t.Op, args[0], args[1], args[2])
	case smt.OpClamp:
		return m.emit(smt.OpMax, args[1], m.emit(smt.OpMin, args[0], args[2], 0), 0)
	case smt.OpSelect:
		m.tables = append(m.tables, args[1:])
		return m.emit(t.Op, args[0], 0, int32(len(m.tables)-1))
	case smt.OpIn:
		var ends []float64
		for _, i := range t.Set {
			ends = append(ends, end(i.Lo)-0.5, end(i.Hi)+0.5)
		}
		m.sets = append(m.sets, ends)
		return m.emit(t.Op, args[0], 0, int32(len(m.sets)-1))
	case smt.OpNot, smt.OpAbs, smt.OpFloor:
		return m.emit(t.Op, args[0], 0, 0)
	}
	result := args[0]
	for _, arg := range args[1:] {
		result = m.emit(t.Op, result, arg, 0)
	}
	return result
}

func (m *machine) emit(op smt.Op, x, y, z int32) int32 {
	to := int32(len(m.r))
	m.r, m.pending = append(m.r, 0), append(m.pending, instruction{op, to, x, y, z})
	return to
}

// finish returns the code compiled since the last call.
func (m *machine) finish() code {
	c := m.pending
	m.pending = nil
	return c
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// run executes code. It folds into path the way that each test went, so that two steps with the
// same path lie in one region in which the system is linear, unless it multiplies variables.
func (m *machine) run(c code, path uint64) uint64 {
	r := m.r
	for _, in := range c {
		x, y := r[in.x], r[in.y]
		var value, way float64
		switch in.op {
		case smt.OpNot:
			r[in.to] = 1 - x
			continue
		case smt.OpAnd, smt.OpMul:
			r[in.to] = x * y
			continue
		case smt.OpOr:
			r[in.to] = x + y - x*y
			continue
		case smt.OpAdd:
			r[in.to] = x + y
			continue
		case smt.OpIte:
			if x == 0 {
				y = r[in.z]
			}
			r[in.to] = y
			continue
		case smt.OpLe:
			value = truth(x <= y+slack)
			way = value
		case smt.OpEq:
			value = truth(math.Abs(x-y) <= slack)
			way = 2*value + truth(x < y-slack)
		case smt.OpIn:
			passed := 0
			for ends := m.sets[in.z]; passed < len(ends) && ends[passed] < x; {
				passed++
			}
			value, way = float64(passed&1), float64(passed)
		case smt.OpMin, smt.OpMax:
			if value = x; y < x == (in.op == smt.OpMin) {
				value, way = y, 1
			}
		case smt.OpAbs:
			value, way = math.Abs(x), truth(x < 0)
		case smt.OpSelect:
			table := m.tables[in.z]
			if x > 0 { // false of NaN too
				way = min(x, float64(len(table)-1))
			}
			value = r[table[int(way)]]
		default:
			value, way = divide(in.op, x, y)
		}
		r[in.to], path = value, path*0x100000001B3+uint64(int64(way))
	}
	return path
}

func divide(op smt.Op, x, y float64) (value, way float64) {
	switch {
	case op == smt.OpFloor:
		return math.Floor(x + slack), 0
	case y == 0:
		return 0, 0
	case op == smt.OpRealDiv:
		return x / y, 0
	}
	quotient := math.Trunc(x / y)
	remainder := x - quotient*y
	if way = quotient; math.Abs(y) <= shortWrap {
		way = remainder
	}
	if op == smt.OpDiv {
		return quotient, way
	}
	return remainder, way
}
