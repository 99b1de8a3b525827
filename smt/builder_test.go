package smt_test

import (
	"math/rand/v2"
	"testing"

	"sbtbmc/smt"
)

// twin is a term, and its value computed with no simplification.
type twin struct {
	term  *smt.Term
	value func(x, y int64) int64
}

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

type termMaker struct {
	*rand.Rand
	b    *smt.Builder
	x, y *smt.Term
}

func combine(term *smt.Term, p, q twin, f func(a, b int64) int64) twin {
	return twin{term, func(x, y int64) int64 { return f(p.value(x, y), q.value(x, y)) }}
}

func (m termMaker) integer(depth int) twin {
	if n := m.Int64N(9) - 4; depth == 0 || m.IntN(5) == 0 {
		return []twin{{m.x, func(x, _ int64) int64 { return x }}, {m.y, func(_, y int64) int64 { return y }},
			{m.b.Int(n), func(_, _ int64) int64 { return n }}}[m.IntN(3)]
	}
	p, q := m.integer(depth-1), m.integer(m.IntN(depth))
	switch m.IntN(8) {
	case 0:
		return combine(m.b.Sub(p.term, q.term), p, q, func(a, b int64) int64 { return a - b })
	case 1:
		return combine(m.b.Mul(p.term, q.term), p, q, func(a, b int64) int64 { return a * b })
	case 2:
		return combine(m.b.Div(p.term, q.term), p, q, func(a, b int64) int64 { return a / (b + truth(b == 0)) * truth(b != 0) })
	case 3:
		return combine(m.b.Mod(p.term, q.term), p, q, func(a, b int64) int64 { return a % (b + truth(b == 0)) })
	case 4:
		return combine(m.b.Min(p.term, q.term), p, q, func(a, b int64) int64 { return min(a, b) })
	case 5:
		return combine(m.b.Max(p.term, q.term), p, q, func(a, b int64) int64 { return max(a, b) })
	case 6:
		return combine(m.b.Abs(p.term), p, q, func(a, _ int64) int64 { return max(a, -a) })
	}
	c := m.boolean(depth - 1)
	return twin{m.b.Ite(c.term, p.term, q.term), func(x, y int64) int64 { return []twin{q, p}[c.value(x, y)].value(x, y) }}
}

func (m termMaker) boolean(depth int) twin {
	if depth > 0 && m.IntN(3) == 0 {
		p, q := m.boolean(depth-1), m.boolean(depth-1)
		if m.IntN(2) == 0 {
			return combine(m.b.And(p.term, q.term), p, q, func(a, b int64) int64 { return a & b })
		}
		return combine(m.b.Implies(p.term, q.term), p, q, func(a, b int64) int64 { return (1 - a) | b })
	}
	p, q := m.integer(depth), m.integer(0)
	if m.IntN(2) == 0 {
		return combine(m.b.Eq(p.term, q.term), p, q, func(a, b int64) int64 { return truth(a == b) })
	}
	return combine(m.b.Lt(p.term, q.term), p, q, func(a, b int64) int64 { return truth(a < b) })
}

func TestSimplificationKeepsValuesAndRanges(t *testing.T) {
	for seed := range uint64(6000) {
		b := smt.NewBuilder()
		m := termMaker{rand.New(rand.NewPCG(seed, 1)), b, b.Var("x", smt.Int, smt.Interval{Lo: -5, Hi: 6}), b.Var("y", smt.Int, smt.Interval{Hi: 9})}
		made := []func(int) twin{m.integer, m.boolean}[seed%2](3)
		var eval smt.Evaluator
		for x := m.x.Range.Lo; x <= m.x.Range.Hi; x++ {
			for y := range m.y.Range.Hi + 1 {
				eval.Reset()
				eval.Give(smt.Valuation{m.x: smt.N(x), m.y: smt.N(y)})
				if want := made.value(x, y); eval.Value(made.term).Cmp(smt.N(want)) != 0 || !made.term.Range.Covers(smt.Interval{Lo: want, Hi: want}) {
					t.Fatalf("seed %d at x=%d y=%d: %s in %v, want %d\n%s", seed, x, y, eval.Value(made.term), made.term.Range, want, smt.Formula(made.term))
				}
			}
		}
	}
}
