package explain_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sbtbmc/bmc/internal/explain"
	"sbtbmc/dsl"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

const source = `enumerations {'idle', 'other', 'wait', 'crit'}
variables {
  variable {bl p VAR {'idle', 'wait', 'crit'} assign {result {'idle'}}}
  variable {bl q VAR {'idle', 'wait', 'crit'} assign {result {'idle'}}}
  variable {bl x VAR INT assign {result {0}}}
  variable {bl a VAR INT array 1 default {assign {result {0}}}}
}
actions {action {work update {return_statement {result {running}}}}}
tree {composite {job sequence with_partial_memory children {lift : work {} carry : work {}}}}
`

func encode(t *testing.T, specs string) (e *sbt.Encoding, state []*smt.Term) {
	t.Helper()
	model, diagnostics := dsl.Load("m.tree", []byte(source+specs), dsl.Options{})
	if model == nil {
		t.Fatal(diagnostics.Err())
	}
	e = sbt.Encode(model)
	for _, s := range e.System.States {
		state = append(state, s.Var)
	}
	return e, state
}

func TestModesBecomeCases(t *testing.T) {
	e, state := encode(t, "")
	b, p, x, a, resume := e.Builder, state[0], state[2], state[3], state[4]
	invariant := []*smt.Term{b.Le(p, b.Mul(b.Int(3), x)), b.Le(b.Mul(b.Sub(x, a), b.Add(a, b.Int(1))), resume)}
	for short, want := range map[bool][]string{
		false: {"(gte, x, 0)", "(implies, (neq, p, 'idle'), (gte, x, 1))",
			"(lte, (mult, (sub, x, (index, a, 0)), (add, (index, a, 0), 1)), 1)",
			"(implies, [job is at lift], (lte, (mult, (sub, x, (index, a, 0)), (add, (index, a, 0), 1)), 0))"},
		true: {"x >= 0", "p != idle implies x >= 1", "(x - a[0]) * (a[0] + 1) <= 1", "[job is at lift] implies (x - a[0]) * (a[0] + 1) <= 0"},
	} {
		e.Model.ShortForm = short
		got := explain.New(e, nil, nil).Facts(invariant)
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Errorf("got %q\nwant %q", got, want)
		}
	}
}

// What is written, read back as a specification, must be true in just the states in which the terms are.
func TestFactsKeepTheirMeaning(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		e, state := encode(t, "")
		terms := termMaker{random, e.Builder, state[:4]}
		invariant := []*smt.Term{terms.condition(2), terms.condition(2)}
		e.Model.ShortForm = seed%2 == 1
		facts := explain.New(e, nil, nil).Facts(invariant)
		read, readState := encode(t, fmt.Sprintf("specifications {INVARSPEC {True} %s}", strings.Join(wrapped(facts), " ")))
		for range 60 {
			var before, after smt.Evaluator
			for i, value := range []int64{[]int64{0, 2, 3}[random.IntN(3)], []int64{0, 2, 3}[random.IntN(3)], random.Int64N(9) - 4, random.Int64N(9) - 4} {
				before.Set(state[i], smt.N(value))
				after.Set(readState[i], smt.N(value))
			}
			got := !slices.ContainsFunc(read.Model.Specs, func(spec *sbt.Spec) bool {
				value, _ := read.Atom(spec.Formula)
				return !after.Holds(value)
			})
			if want := before.Holds(invariant[0]) && before.Holds(invariant[1]); got != want {
				t.Fatalf("seed %d: %q is %v where the terms are %v", seed, facts, got, want)
			}
		}
	}
}

func wrapped(facts []string) (specs []string) {
	for _, fact := range facts {
		specs = append(specs, "INVARSPEC {"+fact+"}")
	}
	return specs
}

type termMaker struct {
	random    *rand.Rand
	b         *smt.Builder
	variables []*smt.Term
}

func (m termMaker) number(depth int) *smt.Term {
	switch choice := m.random.IntN(3 + 5*min(depth, 1)); choice {
	case 0:
		return m.b.Int(m.random.Int64N(7) - 3)
	case 1, 2:
		return m.variables[m.random.IntN(len(m.variables))]
	case 3:
		return m.b.Ite(m.condition(depth-1), m.number(depth-1), m.number(depth-1))
	default:
		return []func(x, y *smt.Term) *smt.Term{m.b.Sub, m.b.Mul, m.b.Max, m.b.Sub}[choice-4](m.number(depth-1), m.number(depth-1))
	}
}

func (m termMaker) condition(depth int) *smt.Term {
	switch m.random.IntN(3 + 2*min(depth, 1)) {
	case 0:
		return m.b.Eq(m.number(depth), m.number(depth))
	case 1, 2:
		return m.b.Le(m.number(depth), m.number(depth))
	case 3:
		return m.b.Not(m.condition(depth - 1))
	}
	return m.b.Or(m.condition(depth-1), m.condition(depth-1))
}
