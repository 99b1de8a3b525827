package proof

import (
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/polynomial"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/smt"
)

// A smaller argument mostly serves the reader. The search for what it uses gets closureTime, and that
// for what it could do without trimTime more.
const closureTime, trimTime = 1500 * time.Millisecond, 150 * time.Millisecond

// trimmer has a switch for assuming each lemma and conjunct, and one for proving each conjunct.
type trimmer struct {
	b             *smt.Builder
	solver        *smt.Solver
	assume, prove []*smt.Term
	obligations   []obligation
	deadline      time.Time
}

// trim drops the lemmas and conjuncts that the argument does not need. If the solver cannot say,
// it stays as it is.
func (a *Argument) trim(b *smt.Builder, solver *smt.Solver) {
	lemmas := len(a.Lemmas)
	if needed := necessary(b, solver, a.Terms(b), lemmas, a.obligations); needed != nil {
		a.Lemmas, a.Invariant = chosen(a.Lemmas, needed[:lemmas]), chosen(a.Invariant, needed[lemmas:])
	}
}

// necessary marks the terms that some obligations need, or returns nil. The first so many are lemmas,
// which are assumed but not proved.
func necessary(b *smt.Builder, solver *smt.Solver, terms []*smt.Term, lemmas int, obligations func(*smt.Builder, []*smt.Term, *smt.Term) []obligation) []bool {
	if len(terms) == 0 {
		return nil
	}
	t := trimmer{b: b, solver: solver, deadline: time.Now().Add(closureTime)}
	var known, wanted []*smt.Term
	for i, term := range terms {
		t.assume, t.prove = append(t.assume, unroll.Switch(b)), append(t.prove, unroll.Switch(b))
		if known = append(known, b.Implies(t.assume[i], term)); i >= lemmas {
			wanted = append(wanted, b.Implies(t.prove[i], term))
		}
	}
	t.obligations = slices.DeleteFunc(obligations(b, known, b.And(wanted...)), func(o obligation) bool { return o.role == base })
	// Where products are involved, the solver is apt to search at length for what a smaller argument misses.
	var asked []*smt.Term
	for _, o := range t.obligations {
		asked = append(append(asked, o.query), o.unroller.Facts...)
	}
	if solver.Limit, solver.Linear = time.Second, polynomial.Linear(asked...); !solver.Linear {
		solver.Limit = trimTime
	}
	solver.Reset()
	// A lemma that was proved by search cannot be shown in a certificate, so do without if possible.
	offered := slices.Repeat([]bool{true}, len(known))
	for i := range lemmas {
		offered[i] = false
	}
	needed := t.closure(offered)
	if needed == nil && lemmas > 0 {
		needed = t.closure(slices.Repeat([]bool{true}, len(known)))
	}
	t.deadline = time.Now().Add(trimTime)
	for i := len(needed) - 1; i >= 0 && time.Now().Before(t.deadline); i-- {
		if needed[i] {
			needed[i] = false
			needed[i] = !t.stands(needed, needed, nil)
		}
	}
	return needed
}

func chosen[T any](items []T, keep []bool) (kept []T) {
	for i, item := range items {
		if keep[i] {
			kept = append(kept, item)
		}
	}
	return kept
}

// closure returns what the conclusion uses, what that uses in turn, and so on; nil if that fails.
func (t *trimmer) closure(offered []bool) []bool {
	needed := make([]bool, len(offered))
	for {
		used := slices.Clone(needed)
		if time.Now().After(t.deadline) || !t.stands(offered, needed, used) {
			return nil
		} else if slices.Equal(used, needed) {
			return needed
		}
		needed = used
	}
}

// stands reports whether every obligation is met. It marks in used the assumptions that it took.
func (t *trimmer) stands(assumed, proved, used []bool) bool {
	switches := chosen(t.assume, assumed)
	for i, wanted := range proved {
		if !wanted {
			switches = append(switches, t.b.Not(t.prove[i]))
		}
	}
	for _, o := range t.obligations {
		if broken, err := o.unroller.Check(t.solver, append(switches, o.query)...); broken || err != nil {
			return false
		}
		if used == nil {
			continue
		}
		core, err := t.solver.Core()
		if err != nil {
			return false
		}
		for i, flag := range t.assume {
			used[i] = used[i] || core[flag]
		}
	}
	return true
}
