package engine_test

import (
	"flag"
	"math/rand/v2"
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/task/tasktest"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/smt"
)

var (
	scale    = flag.Uint64("scale", 1, "try this many times more random systems")
	patience = flag.Duration("patience", 500*time.Millisecond, "what the solver's engines get for each system")
)

// maker draws terms of every kind, also those that no tree is encoded to.
type maker struct {
	*tasktest.Bench
	*rand.Rand
	numbers, reals, truths []*smt.Term
}

func (m *maker) pick(terms []*smt.Term) *smt.Term { return terms[m.IntN(len(terms))] }

func (m *maker) small() *smt.Term { return m.Bench.Int(m.Int64N(9) - 3) }

func (m *maker) number(depth int) *smt.Term {
	if depth == 0 {
		return m.pick(append([]*smt.Term{m.small()}, m.numbers...))
	}
	x, y := m.number(depth-1), m.number(m.IntN(depth))
	if !x.Range.Finite() || !y.Range.Finite() { // products would grow without end
		return m.pick([]*smt.Term{m.Add(x, y), m.Min(x, y), m.Max(x, y), m.Div(x, m.small()), m.Mod(x, m.small())})
	}
	return m.pick([]*smt.Term{m.Add(x, y), m.Sub(x, y), m.Mul(x, y), m.Div(x, y), m.Mod(x, y), m.Min(x, y), m.Max(x, y), m.Abs(x),
		m.Ite(m.truth(depth-1), x, y), m.Select(x, []*smt.Term{y, m.small(), m.number(0)})})
}

func (m *maker) fraction() *smt.Term {
	return m.Const(smt.Real, smt.N(m.Int64N(13)-4).Over(smt.N(2+m.Int64N(2))))
}

func (m *maker) truth(depth int) *smt.Term {
	switch {
	case depth > 0 && m.IntN(2) == 0:
		x, y := m.truth(depth-1), m.truth(depth-1)
		return m.pick([]*smt.Term{m.And(x, y), m.And(x, m.Not(y)), m.Or(x, y), m.Eq(x, y)})
	case len(m.reals) > 0 && m.IntN(3) == 0:
		return m.Le(m.pick([]*smt.Term{m.fraction(), m.number(0)}), m.pick(m.reals))
	}
	x, y := m.number(depth), m.number(0)
	return m.pick([]*smt.Term{m.Eq(x, y), m.Le(x, y), m.Lt(x, y), m.pick(m.truths)})
}

func (m *maker) formula(x *temporal.Factory, depth int) *temporal.Formula {
	if depth == 0 {
		return x.Atom(m.truth(1))
	}
	left, right := m.formula(x, m.IntN(depth)), m.formula(x, depth-1)
	switch op := temporal.Op(1 + m.IntN(int(temporal.Triggered))); op {
	case temporal.And, temporal.Or:
		return x.Junction(op, left, right)
	case temporal.Next, temporal.Previous, temporal.WeakPrevious:
		return x.Shift(op, false, 1, right)
	default:
		return x.Binary(op, false, left, right, 0, []int{temporal.Unbounded, temporal.Unbounded, 2}[m.IntN(3)])
	}
}

// randomSystem fills a bench with a system that has faults, gaps in a domain and ticks of several steps.
func randomSystem(b *tasktest.Bench, seed uint64, unbounded bool) []*task.Goal {
	m, s := &maker{Bench: b, Rand: rand.New(rand.NewPCG(seed, 1))}, &b.System
	start, flag := b.Var("start", smt.Int, smt.Interval{Lo: -1, Hi: 1}), b.State("flag", smt.Truth(m.IntN(2) == 0))
	s.InitInputs, m.truths = []*smt.Term{start}, []*smt.Term{flag, b.Input(smt.Bool, smt.Interval{})}
	domains := []smt.Set{{{Lo: -m.Int64N(4), Hi: 1}, {Lo: 3, Hi: 3 + m.Int64N(3)}}, {{Lo: 0, Hi: 2 + m.Int64N(20)}}}
	for _, domain := range domains {
		v, init := b.Var("number", smt.Int, domain.Hull()), m.pick([]*smt.Term{b.Int(0), b.Int(1), b.Abs(start), start})
		s.States, m.numbers = append(s.States, smt.State{Var: v, Init: init, Domain: b.In(v, domain)}), append(m.numbers, v)
		s.InitBlocked = b.Or(s.InitBlocked, b.Not(b.In(init, domain)))
	}
	m.numbers = append(m.numbers, b.Input(smt.Int, smt.Interval{Lo: -1, Hi: 1}))
	if unbounded {
		whole, part := b.State("whole", m.small()), b.State("part", m.fraction())
		m.numbers, m.reals = append(m.numbers, whole), []*smt.Term{part}
		b.Next(whole, m.pick([]*smt.Term{m.number(2), b.Ite(m.truth(1), b.Plus(whole, 1), m.number(0)), b.Max(b.Int(-4), b.Min(b.Int(4), m.number(1)))}))
		b.Next(part, b.Ite(m.truth(1), m.pick([]*smt.Term{b.Add(part, m.fraction()), b.Abs(part), m.fraction()}), b.ToReal(m.number(0))))
	}
	b.Next(flag, m.truth(2))
	for i, domain := range domains {
		v := m.numbers[i]
		next := m.pick([]*smt.Term{m.number(2), b.Ite(m.truth(1), b.Plus(v, 1), v)})
		if m.IntN(4) > 0 {
			next = b.Ite(b.In(next, domain), next, b.Int(0))
		}
		b.Next(v, next)
		s.Blocked = b.Or(s.Blocked, b.Not(b.In(next, domain)))
	}
	if ends := m.truth(1); m.IntN(3) == 0 && !ends.IsConst() {
		s.TickEnds = ends
	}
	x := &temporal.Factory{Clock: s.TickEnds}
	return []*task.Goal{{}, b.Reaching(b.And(m.truth(1), m.truth(2))), b.Reaching(b.And(b.Le(b.Int(2+m.Int64N(6)), m.numbers[1]), m.truth(1))),
		b.Staying(m.truth(1), m.truth(1), m.truth(0)), {Formula: m.formula(x, 2)}}
}
