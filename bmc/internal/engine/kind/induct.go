package kind

import (
	"context"
	"errors"
	"fmt"

	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/smt"
)

// induct tries each depth from the argument's up to a limit. Two states of a failed step are made to differ only when
// the solver's answer has them equal, which spares the quadratic number of such constraints.
func (e *engine) induct(ctx context.Context, p *prover, a *proof.Argument, limit int) error {
	u, known, cone := unroll.FromAnywhere(e.b, p.product.Whole), a.Terms(e.b), p.product.Cone.States
	var states []*smt.Term
	for depth := 0; a.K <= limit; {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		for ; depth <= a.K; depth++ {
			states = append(states, u.State(cone, depth)...)
		}
		broken, err := u.Check(e.solver, a.InductionStep(e.b, u, known)...)
		if errors.Is(err, smt.ErrGaveUp) && !e.solver.Ended() && a.K == 0 && limit > 0 {
			// With products, a solver may fail to find the plainest state, and still refute a step.
			a.K++
			continue
		} else if err != nil {
			return err
		} else if !broken {
			a.Method = method(a)
			// A proof in hand is not thrown away for having come late in its attempt.
			ctx, cancel := context.WithTimeout(e.ProofContext(p.goal), e.allowance*allowanceGrowth*allowanceGrowth)
			defer cancel()
			return proof.Submit(ctx, e.Problem, e.b, p.goal, *a)
		}
		values, err := unroll.Values(e.solver, states)
		if err != nil {
			return err
		}
		if a.K == min(1, limit) && a.Product == p.product {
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
	return nil
}

func repeatedStates(values []smt.Number, count int) (pairs [][2]int) {
	width := len(values) / count
	for later := range count {
		for earlier := later - 1; earlier >= 0; earlier-- {
			if unroll.Equal(values[earlier*width:][:width], values[later*width:][:width]) {
				pairs = append(pairs, [2]int{earlier, later})
				break
			}
		}
	}
	return pairs
}

func method(a *proof.Argument) string {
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
