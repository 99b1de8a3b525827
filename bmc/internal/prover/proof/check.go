package proof

import (
	"context"
	"errors"
	"fmt"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// ErrBase means that an argument's induction is sound but its base is not: the goal has a short run.
var ErrBase = errors.New("there is a violation in the first ticks")

// Submit trims an argument, checks it from scratch and, if it stands, proves the goal with it.
func Submit(ctx context.Context, problem *task.Problem, b *smt.Builder, g *task.Goal, a Argument) error {
	if a.Product.Liveness && !complete(a.Steps) {
		return errors.New("a proof was rejected, since it does not rule out endless runs")
	}
	trim := func(solver *smt.Solver) { a.trim(b, solver) }
	if err := discharge(ctx, problem.Solver, b, trim, a.plainObligations); err != nil {
		return err
	}
	problem.Prove(g, a.K, a.Proof(b))
	return nil
}

func (a *Argument) plainObligations(b *smt.Builder) []obligation {
	return a.obligations(b, a.Terms(b), b.And(a.Invariant...))
}

// discharge starts a solver, lets trim use it, and then has it meet the obligations with a clean slate.
func discharge(ctx context.Context, command smt.Command, b *smt.Builder, trim func(*smt.Solver), obligations func(*smt.Builder) []obligation) error {
	solver, err := command.Start(ctx)
	if err != nil {
		return err
	}
	defer func() { solver.Close() }()
	trim(solver)
	solver.Linear = false // so the verdict rests on Z3's default methods alone
	if solver.Reset(); solver.Ended() {
		solver.Close()
		fresh, err := command.Start(ctx)
		if err != nil {
			return err
		}
		solver = fresh
	}
	solver.Limit = 0
	for _, o := range obligations(b) {
		switch broken, err := o.unroller.Check(solver, o.query); {
		case err != nil:
			return err
		case broken && o.role == base:
			return ErrBase
		case broken:
			return fmt.Errorf("a proof was rejected when checked again, at the claim %q", o.claim)
		}
	}
	return nil
}

// Proof describes an argument that has been checked.
func (a *Argument) Proof(b *smt.Builder) *task.Proof {
	stated := *a
	stated.stated = true
	return &task.Proof{Method: a.Method, Invariant: a.Invariant, Lemmas: a.Lemmas, Ranking: ranks(a.Steps), Queries: queries(b, stated.plainObligations)}
}

func ranks(steps []Step) (list []*smt.Term) {
	for _, s := range steps {
		if s.Rank != nil {
			list = append(list, s.Rank)
		}
	}
	return list
}

// Facts read best one by one, but each then repeats what it shares with the others.
const maxSingleFacts = 40

// queries returns the function that writes some obligations as a certificate.
func queries(b *smt.Builder, obligations func(*smt.Builder) []obligation) func(*smt.Script) {
	return func(script *smt.Script) {
		own := b.Fork()
		for _, o := range obligations(own) {
			script.Line()
			if script.Comment(o.claim); o.query == smt.False {
				script.Comment("Its denial simplifies to false, which leaves nothing to ask.")
				continue
			}
			script.Line("(set-logic ALL)")
			facts := o.unroller.Facts
			if len(facts) > maxSingleFacts {
				facts = []*smt.Term{own.And(facts...)}
			}
			for _, fact := range facts {
				script.Assert(fact)
			}
			script.Assert(o.query)
			script.Line("(check-sat)")
			script.Reset()
		}
	}
}
