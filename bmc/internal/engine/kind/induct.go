package kind

import (
	"context"
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/smt"
)

// induct tries each depth up to a limit. Two states of a failed step are made to differ only when
// the solver's answer has them equal, which spares the quadratic number of such constraints.
func (e *engine) induct(ctx context.Context, p *prover, limit int) error {
	a := proof.Argument{Knowledge: e.knowledge(p), Product: p.product, Steps: p.steps}
	u, known, cone := unroll.FromAnywhere(e.b, p.product.Whole), a.Terms(e.b), p.product.Cone.States
	var states []*smt.Term
	for a.K <= limit {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if len(states) == a.K*len(cone) {
			states = append(states, u.State(cone, a.K)...)
		}
		broken, err := u.Check(e.solver, a.InductionStep(e.b, u, known)...)
		if err != nil {
			return err
		} else if !broken {
			a.Method = method(a)
			return proof.Submit(ctx, e.Problem, e.b, p.goal, a)
		}
		values, err := unroll.Values(e.solver, states)
		if err != nil {
			return err
		}
		if a.K == min(1, limit) {
			obstacle := smt.Valuation{}
			for i, state := range cone {
				obstacle[state.Var] = values[i]
			}
			e.Explain(p.goal, e.established(p), obstacle)
		}
		if repeats := repeatedStates(values, a.K+1); len(repeats) > 0 {
			a.Distinct = append(a.Distinct, repeats...)
		} else {
			a.K++
		}
	}
	if limit == e.Depth {
		e.GiveUp(p.goal, fmt.Sprintf("induction fails at every depth up to %d", limit),
			"add an INVARSPEC that rules out the state that --explain shows, to serve as a lemma, or raise -k")
	}
	return nil
}

func repeatedStates(values []smt.Number, count int) (pairs [][2]int) {
	width := len(values) / count
	for later := range count {
		for earlier := later - 1; earlier >= 0; earlier-- {
			if slices.EqualFunc(values[earlier*width:][:width], values[later*width:][:width], func(x, y smt.Number) bool { return x.Cmp(y) == 0 }) {
				pairs = append(pairs, [2]int{earlier, later})
				break
			}
		}
	}
	return pairs
}

func method(a proof.Argument) string {
	switch {
	case len(a.Steps) > 0:
		return "a ranking argument"
	case a.K == 0:
		return "an inductive invariant"
	case len(a.Distinct) > 0:
		return fmt.Sprintf("%d-induction on simple paths", a.K)
	}
	return fmt.Sprintf("%d-induction", a.K)
}
