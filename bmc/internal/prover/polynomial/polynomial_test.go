package polynomial_test

import (
	"math/rand/v2"
	"testing"

	"sbtbmc/bmc/internal/prover/polynomial"
	"sbtbmc/smt"
)

type algebra struct {
	*smt.Builder
	random    *rand.Rand
	variables []*smt.Term
}

func newAlgebra(seed uint64) algebra {
	b := smt.NewBuilder()
	return algebra{b, rand.New(rand.NewPCG(seed, 0)), []*smt.Term{b.Var("x", smt.Int, smt.Everything), b.Var("y", smt.Int, smt.Everything),
		b.Var("sign", smt.Int, smt.Interval{Lo: -1, Hi: 1}), b.Var("r", smt.Real, smt.Everything)}}
}

func (a algebra) term(depth int) *smt.Term {
	if depth == 0 {
		return a.Add(a.variables[a.random.IntN(len(a.variables))], a.Int(a.random.Int64N(3)))
	}
	x, y := a.term(depth-1), a.term(a.random.IntN(depth))
	return []*smt.Term{a.Mul(x, y), a.Mul(x, y), a.Sub(x, y), a.Min(x, y), a.Max(x, y), a.Abs(x), a.Div(a.Floor(x), a.Int(2)),
		a.Ite(a.Le(a.variables[0], a.variables[1]), x, y)}[a.random.IntN(8)]
}

func (a algebra) point() *smt.Evaluator {
	eval := new(smt.Evaluator)
	for _, v := range a.variables {
		value := smt.N(max(v.Range.Lo, min(v.Range.Hi, a.random.Int64N(7)-3)))
		if v.Sort == smt.Real {
			value = value.Over(smt.N(3))
		}
		eval.Set(v, value)
	}
	return eval
}

func TestExpandKeepsTheValue(t *testing.T) {
	changed := 0
	for seed := range uint64(500) {
		a := newAlgebra(seed)
		term := a.term(3)
		expanded := polynomial.Expand(a.Builder, term)
		if expanded != term {
			changed++
		}
		for range 10 {
			if eval := a.point(); expanded.Sort != term.Sort || eval.Value(expanded).Cmp(eval.Value(term)) != 0 {
				t.Fatalf("seed %d: %s became %s", seed, smt.Formula(term), smt.Formula(expanded))
			}
		}
	}
	if changed < 300 {
		t.Errorf("only %d terms were changed", changed)
	}
}

func TestEqualPolynomialsBecomeOneTerm(t *testing.T) {
	a := newAlgebra(0)
	x, y := a.variables[0], a.variables[1]
	if polynomial.Expand(a.Builder, a.Mul(a.Add(x, y), a.Sub(x, y))) != polynomial.Expand(a.Builder, a.Sub(a.Mul(x, x), a.Mul(y, y))) {
		t.Error("(x + y)(x - y) is not x^2 - y^2")
	}
}

func TestNeighboursAreAlwaysTrue(t *testing.T) {
	a, stated := newAlgebra(1), 0
	monomial := func() *smt.Term {
		factors := make([]*smt.Term, 2+a.random.IntN(2))
		for i := range factors {
			factors[i] = a.variables[a.random.IntN(len(a.variables))]
		}
		return polynomial.Monomial(a.Builder, factors)
	}
	for range 2000 {
		fact := polynomial.Neighbours(a.Builder, monomial(), monomial())
		if fact != smt.True {
			stated++
		}
		for range 10 {
			if !a.point().Holds(fact) {
				t.Fatalf("%s is false", smt.Formula(fact))
			}
		}
	}
	if stated < 50 {
		t.Errorf("only %d facts were stated", stated)
	}
}

func TestRelationsFindsACurveAndNothingElse(t *testing.T) {
	a := newAlgebra(2)
	var curve, cloud [][]smt.Number
	for n := range int64(60) {
		curve = append(curve, []smt.Number{smt.N(n), smt.N(n * (n + 1) * (2*n + 1) / 6)})
		cloud = append(cloud, []smt.Number{smt.N(n), smt.N(a.random.Int64N(1000))})
	}
	if found := append(polynomial.Relations(a.Builder, a.variables[:2], curve, 2), polynomial.Relations(a.Builder, a.variables[:2], cloud, 4)...); len(found) > 0 {
		t.Errorf("%s was found where there is nothing", smt.Formula(found[0]))
	}
	found := polynomial.Relations(a.Builder, a.variables[:2], curve, 4)
	var eval smt.Evaluator
	eval.Give(smt.Valuation{a.variables[0]: smt.N(1000), a.variables[1]: smt.N(333_833_500)})
	if len(found) != 1 || !eval.Holds(found[0]) {
		t.Errorf("%d relations were found for the sum of squares, or a wrong one", len(found))
	}
}
