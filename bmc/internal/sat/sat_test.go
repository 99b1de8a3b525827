package sat_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sbtbmc/bmc/internal/sat"
	"sbtbmc/internal/circuit"
)

const variables = 9

// table has a bit for each assignment to the variables.
type table [1 << variables / 64]uint64

func (t table) and(u table) table {
	for i := range t {
		t[i] &= u[i]
	}
	return t
}

func (t table) not() table {
	for i := range t {
		t[i] = ^t[i]
	}
	return t
}

// world is a random graph, and the truth table of each of its literals.
type world struct {
	*rand.Rand
	*circuit.Graph
	tables []table
}

func newWorld(seed uint64) *world {
	w := &world{Rand: rand.New(rand.NewPCG(seed, 1)), Graph: circuit.NewGraph(), tables: []table{{}, table{}.not()}}
	for v := range variables {
		var t table
		for row := range 1 << variables {
			t[row/64] |= uint64(row>>v&1) << (row % 64)
		}
		w.Variable()
		w.tables = append(w.tables, t, t.not())
	}
	for range 60 {
		if x, y := w.literals(1, len(w.Nodes)-1)[0], w.literals(1, len(w.Nodes)-1)[0]; w.IntN(2) == 0 {
			w.And(x, y)
		} else {
			w.Xor(x, y)
		}
	}
	for _, gate := range w.Nodes[1+variables:] {
		t := w.tables[gate.X].and(w.tables[gate.Y])
		w.tables = append(w.tables, t, t.not())
	}
	return w
}

func (w *world) literals(count, nodes int) (lits []sat.Lit) {
	for range count {
		lits = append(lits, sat.Lit(2+w.IntN(2*nodes)))
	}
	return slices.Compact(slices.Sorted(slices.Values(lits)))
}

func (w *world) all(within table, lits []sat.Lit) table {
	for _, p := range lits {
		if int(p) < len(w.tables) {
			within = within.and(w.tables[p])
		}
	}
	return within
}

func (w *world) none(lits []sat.Lit) table {
	t := table{}.not()
	for _, p := range lits {
		t = t.and(w.tables[p^1])
	}
	return t
}

func TestAnswersAgreeWithTruthTables(t *testing.T) {
	answers := map[sat.Answer]int{}
	for seed := range uint64(6) {
		w, allowed := newWorld(seed), table{}.not()
		var roots []sat.Lit
		for node := range w.Nodes {
			roots = append(roots, sat.Lit(2*node))
		}
		s := sat.New(sat.NewCircuit(w.Graph, roots, nil))
		for query := range 3000 { // enough for the clauses to be collected
			if query%400 == 399 {
				trigger, oneOf := sat.Lit(2+2*w.IntN(variables)), w.literals(3, variables)
				s.Add(trigger, oneOf...)
				allowed = allowed.and(w.none(oneOf).and(w.tables[trigger]).not())
			}
			if query%7 == 0 {
				s.Refocus()
			}
			passing, oneOf, wanted := s.Variable(), w.literals(2, variables), w.literals(1+w.IntN(5), len(w.Nodes)-1)
			s.Add(passing, oneOf...)
			within := allowed.and(w.none(oneOf).not())
			answer := s.Solve(math.MaxInt64, append([]sat.Lit{passing}, wanted...)...)
			if answers[answer]++; (answer == sat.Satisfiable) != (w.all(within, wanted) != table{}) {
				t.Fatalf("seed %d, query %d: the answer %d is wrong", seed, query, answer)
			}
			if answer == sat.Unsatisfiable {
				if !slices.Contains(s.Core(), passing) {
					within = allowed
				}
				if w.all(within, s.Core()) != (table{}) {
					t.Fatalf("seed %d, query %d: the core is satisfiable", seed, query)
				}
			} else if support := w.all(allowed, s.Support(wanted)); w.all(support, wanted) != support || support.and(within) == (table{}) {
				t.Fatalf("seed %d, query %d: the support does not make the assumptions true", seed, query)
			}
			s.Retire(passing)
		}
	}
	if answers[sat.Satisfiable] < 2000 || answers[sat.Unsatisfiable] < 2000 {
		t.Errorf("the queries are too one-sided: %v", answers)
	}
}

// The pigeons need many conflicts, and so restarts and the other way of deciding.
func TestPigeonsDoNotFit(t *testing.T) {
	const holes = 6
	g, placed, clash := circuit.NewGraph(), []sat.Lit{}, circuit.False
	var taken [holes]sat.Lit
	for range holes + 1 {
		nowhere := circuit.True
		for hole := range taken {
			here := g.Variable()
			nowhere, clash = g.And(nowhere, here.Not()), g.And(clash.Not(), g.And(here, taken[hole]).Not()).Not()
			taken[hole] = g.And(taken[hole].Not(), here.Not()).Not()
		}
		placed = append(placed, nowhere.Not())
	}
	goal := append(placed, clash.Not())
	s := sat.New(sat.NewCircuit(g, goal, nil))
	if s.Solve(100, goal...) != sat.Unknown || s.Solve(math.MaxInt64, goal...) != sat.Unsatisfiable || s.Solve(math.MaxInt64, goal[1:]...) != sat.Satisfiable {
		t.Error("want no answer within a little work, then that all do not fit, but that one fewer do")
	}
}
