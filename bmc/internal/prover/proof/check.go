package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// ErrBase means that an argument's induction is sound but its base is not: the goal has a short run.
var ErrBase = errors.New("there is a violation in the first ticks")

// Submit trims an argument, checks it from scratch and, if it stands, proves the goal with it.
func Submit(ctx context.Context, problem *task.Problem, b *smt.Builder, g *task.Goal, a Argument) error {
	solver, err := problem.Solver.Start(ctx)
	if err != nil {
		return err
	}
	defer func() { solver.Close() }()
	if len(a.Invariant)+len(a.Lemmas) > 0 {
		a.trim(b, solver)
		if solver.Reset(); solver.Ended() {
			solver.Close()
			fresh, err := problem.Solver.Start(ctx)
			if err != nil {
				return err
			}
			solver = fresh
		}
	}
	solver.Limit = 0
	for _, o := range a.obligations(b, a.Terms(b), b.And(a.Invariant...)) {
		switch broken, err := o.unroller.Check(solver, o.query); {
		case err != nil:
			return err
		case broken && o.role == base:
			return ErrBase
		case broken:
			return fmt.Errorf("a proof was rejected when checked again, at the claim %q", o.claim)
		}
	}
	problem.Prove(g, a.K, a.Proof(b))
	return nil
}

// Proof describes an argument that has been checked.
func (a *Argument) Proof(b *smt.Builder) *task.Proof {
	proof := &task.Proof{Method: a.Method, Invariant: a.Invariant, Lemmas: a.Lemmas}
	for _, s := range a.Steps {
		if s.Rank != nil {
			proof.Ranking = append(proof.Ranking, s.Rank)
		}
	}
	proof.Queries = func(script *smt.Script) {
		own, stated := b.Fork(), *a
		stated.stated = true
		for _, o := range stated.obligations(own, a.Terms(own), own.And(a.Invariant...)) {
			script.Line()
			if script.Comment(o.claim); o.query == smt.False {
				script.Comment("Its denial simplifies to false, which leaves nothing to ask.")
				continue
			}
			script.Line("(set-logic ALL)")
			for _, fact := range o.unroller.Facts {
				script.Assert(fact)
			}
			script.Assert(o.query)
			script.Line("(check-sat)")
			script.Reset()
		}
	}
	return proof
}

// trimTime bounds the search for a smaller argument, which only serves the reader.
const trimTime = 150 * time.Millisecond

// trimmer has a switch for assuming each lemma and conjunct, and one for proving each conjunct.
type trimmer struct {
	b             *smt.Builder
	solver        *smt.Solver
	assume, prove []*smt.Term
	obligations   []obligation
}

// trim drops the lemmas and conjuncts that the argument does not need. If the solver cannot say,
// it stays as it is.
func (a *Argument) trim(b *smt.Builder, solver *smt.Solver) {
	t := trimmer{b: b, solver: solver}
	var known, wanted []*smt.Term
	for i, term := range a.Terms(b) {
		t.assume, t.prove = append(t.assume, unroll.Switch(b)), append(t.prove, unroll.Switch(b))
		if known = append(known, b.Implies(t.assume[i], term)); i >= len(a.Lemmas) {
			wanted = append(wanted, b.Implies(t.prove[i], term))
		}
	}
	t.obligations = slices.DeleteFunc(a.obligations(b, known, b.And(wanted...)), func(o obligation) bool { return o.role == base })
	solver.Limit = time.Second
	// A lemma that was proved by search cannot be shown in a certificate, so do without if possible.
	offered := slices.Repeat([]bool{true}, len(known))
	for i := range a.Lemmas {
		offered[i] = false
	}
	needed := t.closure(offered)
	if needed == nil && len(a.Lemmas) > 0 {
		needed = t.closure(slices.Repeat([]bool{true}, len(known)))
	}
	if needed == nil {
		return
	}
	for i, deadline := len(needed)-1, time.Now().Add(trimTime); i >= 0 && time.Now().Before(deadline); i-- {
		if needed[i] {
			needed[i] = false
			needed[i] = !t.stands(needed, needed, nil)
		}
	}
	lemmas := len(a.Lemmas)
	a.Lemmas, a.Invariant = chosen(a.Lemmas, needed[:lemmas]), chosen(a.Invariant, needed[lemmas:])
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
		if !t.stands(offered, needed, used) {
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
