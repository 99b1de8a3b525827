package temporal

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"sbtbmc/smt"
)

// lasso is an endless run. Each tick has a bit for each of the atoms.
type lasso struct {
	ticks []int
	loop  int
}

func (l lasso) after(i int) int {
	if i+1 == len(l.ticks) {
		return l.loop
	}
	return i + 1
}

// unwound is the same run with its loop repeated until the past looks alike in every round.
func (l lasso) unwound() lasso {
	const rounds = 16
	body := l.ticks[l.loop:]
	return lasso{slices.Concat(l.ticks, slices.Repeat(body, rounds)), len(l.ticks) + (rounds-1)*len(body)}
}

// law is a formula together with its meaning, which is spelled out here from the definitions.
type law struct {
	*Formula
	text  string
	truth func(l lasso) []bool
}

type lawMaker struct {
	Factory
	b     *smt.Builder
	atoms []*smt.Term
}

func newLawMaker() *lawMaker {
	b := smt.NewBuilder()
	return &lawMaker{b: b, atoms: []*smt.Term{b.Flag("p"), b.Flag("q")}}
}

func each(l lasso, at func(i int) bool) []bool {
	values := make([]bool, len(l.ticks))
	for i := range values {
		values[i] = at(i)
	}
	return values
}

func (m *lawMaker) constant(value bool) law {
	return law{m.Atom(smt.Truth(value)), fmt.Sprint(value), func(l lasso) []bool { return each(l, func(int) bool { return value }) }}
}

func (m *lawMaker) literal(atom int, value bool) law {
	return law{m.Atom(m.b.Eq(m.atoms[atom], smt.Truth(value))), fmt.Sprint(m.atoms[atom].Name, "=", value),
		func(l lasso) []bool { return each(l, func(i int) bool { return l.ticks[i]>>atom&1 == 1 == value }) }}
}

func (m *lawMaker) junction(op Op, x, y law) law {
	return law{m.Junction(op, x.Formula, y.Formula), fmt.Sprintf("(%s op%d %s)", x.text, op, y.text), func(l lasso) []bool {
		a, b := x.truth(l), y.truth(l)
		return each(l, func(i int) bool { return a[i] && b[i] || op == Or && (a[i] || b[i]) })
	}}
}

func (m *lawMaker) shift(op Op, ticks int, x law) law {
	return law{m.Shift(op, false, ticks, x.Formula), fmt.Sprintf("(op%d %d %s)", op, ticks, x.text), func(l lasso) []bool {
		a := x.truth(l)
		return each(l, func(i int) bool {
			if op != Next {
				return i >= ticks && a[i-ticks] || i < ticks && op == WeakPrevious
			}
			for range ticks {
				i = l.after(i)
			}
			return a[i]
		})
	}}
}

func (m *lawMaker) binary(op Op, x, y law, low, high int) law {
	strong := op == Until || op == Since
	return law{m.Binary(op, false, x.Formula, y.Formula, low, high), fmt.Sprintf("(%s op%d[%d,%d] %s)", x.text, op, low, high, y.text), func(l lasso) []bool {
		a, b := x.truth(l), y.truth(l)
		return each(l, func(i int) bool {
			for distance := 0; i >= 0 && (distance <= high || high == Unbounded && distance <= low+len(l.ticks)); distance++ {
				if distance >= low && b[i] == strong {
					return strong
				} else if a[i] != strong {
					break
				}
				if op == Until || op == Release {
					i = l.after(i)
				} else {
					i--
				}
			}
			return !strong
		})
	}}
}

func (m *lawMaker) random(r *rand.Rand, depth int) law {
	if depth == 0 {
		return m.literal(r.IntN(2), r.IntN(2) == 0)
	}
	op, x, y := And+Op(r.IntN(int(Triggered))), m.random(r, r.IntN(depth)), m.random(r, depth-1)
	switch op {
	case And, Or:
		return m.junction(op, x, y)
	case Next, Previous, WeakPrevious:
		return m.shift(op, 1+r.IntN(2), y)
	}
	if r.IntN(2) == 0 {
		x = m.constant(op == Until || op == Since)
	}
	low := r.IntN(3) * r.IntN(2)
	return m.binary(op, x, y, low, []int{Unbounded, Unbounded, low, low + 2}[r.IntN(4)])
}
