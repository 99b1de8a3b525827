package temporal

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"sbtbmc/smt"
)

// move is a tick of a monitor that is not blocked.
type move struct {
	from, to int
	fair     []bool
}

// moves explores the product of a monitor and a run, with every guess. It stops at a Done tick.
func (m *lawMaker) moves(monitor *Monitor, l lasso) (all []move, done bool) {
	type place struct {
		tick  int
		state []smt.Number
	}
	var eval smt.Evaluator
	start := place{}
	for _, s := range monitor.States {
		start.state = append(start.state, eval.Value(s.Init))
	}
	places, numbers := []place{start}, map[string]int{fmt.Sprint(start): 0}
	for from := 0; from < len(places); from++ {
		for guesses := range 1 << len(monitor.Inputs) {
			eval.Reset()
			bits := l.ticks[places[from].tick] | guesses<<len(m.atoms)
			for i, v := range slices.Concat(m.atoms, monitor.Inputs) {
				eval.Set(v, smt.N(int64(bits>>i&1)))
			}
			for i, s := range monitor.States {
				eval.Set(s.Var, places[from].state[i])
			}
			if eval.Holds(monitor.Blocked) {
				continue
			} else if eval.Holds(monitor.Done) {
				return nil, true
			}
			next, step := place{tick: l.after(places[from].tick)}, move{from: from}
			for _, s := range monitor.States {
				next.state = append(next.state, eval.Value(s.Next))
			}
			for _, condition := range monitor.Fair {
				step.fair = append(step.fair, eval.Holds(condition))
			}
			var known bool
			if step.to, known = numbers[fmt.Sprint(next)]; !known {
				step.to, numbers[fmt.Sprint(next)], places = len(places), len(places), append(places, next)
			}
			all = append(all, step)
		}
	}
	return all, false
}

// endless reports whether the moves allow a run that meets each fairness condition again and again.
func endless(moves []move, conditions int) bool {
	for before := -1; len(moves) != before; {
		before = len(moves)
		for condition := -1; condition < conditions; condition++ {
			leads := map[int]bool{} // to a move that meets the condition
			for size := -1; size != len(leads); {
				size = len(leads)
				for _, m := range moves {
					if condition < 0 || m.fair[condition] || leads[m.to] {
						leads[m.from] = true
					}
				}
			}
			moves = slices.DeleteFunc(moves, func(m move) bool { return !leads[m.to] })
		}
	}
	return len(moves) > 0
}

func (m *lawMaker) accepts(t *testing.T, f law, l lasso) bool {
	t.Helper()
	monitor, err := NewMonitor(m.b, f.Formula, func(atom *smt.Term) *smt.Term { return atom })
	if err != nil {
		t.Fatal(err)
	}
	moves, done := m.moves(monitor, l)
	return done || monitor.Liveness && endless(moves, len(monitor.Fair))
}

func TestMonitorRejectsNearMisses(t *testing.T) {
	const neither, p, q = 0, 1, 2
	m := newLawMaker()
	isP, isQ := m.literal(0, true), m.literal(1, true)
	finally := func(f law, high int) law { return m.binary(Until, m.constant(true), f, 0, high) }
	globally := func(f law) law { return m.binary(Release, m.constant(false), f, 0, Unbounded) }
	for name, c := range map[string]struct {
		formula      law
		right, wrong lasso
	}{
		"an eventuality put off for ever": {globally(finally(isP, Unbounded)), lasso{[]int{neither, p}, 0}, lasso{[]int{p, neither}, 1}},
		"one of two conditions unmet": {m.junction(And, globally(finally(isP, Unbounded)), globally(finally(isQ, Unbounded))),
			lasso{[]int{p, q}, 0}, lasso{[]int{q, p}, 1}},
		"a deadline missed by a tick":   {finally(isP, 2), lasso{[]int{neither, neither, p}, 2}, lasso{[]int{neither, neither, neither, p}, 3}},
		"a gap before until ends":       {m.binary(Until, isP, isQ, 0, Unbounded), lasso{[]int{p, p, q}, 2}, lasso{[]int{p, neither, q}, 2}},
		"a lapse in every round":        {finally(globally(isP), Unbounded), lasso{[]int{neither, p}, 1}, lasso{[]int{p, p, neither}, 0}},
		"no past before the first tick": {m.shift(Previous, 1, m.constant(true)), lasso{}, lasso{[]int{p}, 0}},
	} {
		if c.right.ticks != nil && !m.accepts(t, c.formula, c.right) {
			t.Errorf("%s: the right run is rejected", name)
		}
		if m.accepts(t, c.formula, c.wrong) {
			t.Errorf("%s: the wrong run is accepted", name)
		}
	}
}

func randomLasso(r *rand.Rand) lasso {
	l := lasso{ticks: make([]int, 1+r.IntN(5))}
	for i := range l.ticks {
		l.ticks[i] = r.IntN(4)
	}
	l.loop = r.IntN(len(l.ticks))
	return l
}

func TestMonitorsAcceptJustTheRunsOfTheirFormula(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(600) {
		r, m := rand.New(rand.NewPCG(seed, 1)), newLawMaker()
		f := m.random(r, 1+r.IntN(3))
		constraint, err := NewConstraint(m.b, f.Formula)
		if err != nil {
			t.Fatal(err)
		}
		for range 6 {
			l := randomLasso(r)
			want := f.truth(l.unwound())[0]
			if outcomes[want]++; m.accepts(t, f, l) != want {
				t.Fatalf("seed %d: %s is %v on %v, and the monitor disagrees", seed, f.text, want, l)
			}
			if moves, _ := m.moves(constraint, l); endless(moves, len(constraint.Fair)) != want {
				t.Fatalf("seed %d: %s is %v on %v, and the constraint disagrees", seed, f.text, want, l)
			}
		}
	}
	if outcomes[true] < 1000 || outcomes[false] < 1000 {
		t.Errorf("the runs are one-sided: %v", outcomes)
	}
}

func TestTooLongAMemoryIsRefused(t *testing.T) {
	m := newLawMaker()
	f := m.shift(Previous, maxShift+1, m.literal(0, true))
	if _, err := NewMonitor(m.b, f.Formula, func(atom *smt.Term) *smt.Term { return atom }); !errors.Is(err, ErrShift) {
		t.Errorf("got %v, want ErrShift", err)
	}
}
