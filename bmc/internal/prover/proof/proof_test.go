package proof_test

import (
	"errors"
	"strings"
	"testing"

	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/task/tasktest"
	"sbtbmc/smt"
)

// judge submits an argument, which must be rejected with the given words, or accepted if there are none.
func judge(t *testing.T, b *tasktest.Bench, g *task.Goal, a proof.Argument, rejection string) {
	t.Helper()
	tasktest.NeedSolver(t)
	problem, product := b.Pose(g)
	a.System, a.Product = &b.System, product
	err := proof.Submit(t.Context(), problem, b.Builder, g, a)
	if proved := problem.Status(g).Outcome == task.Impossible; proved != (rejection == "") || (err == nil) != proved || err != nil && !strings.Contains(err.Error(), rejection) {
		t.Errorf("proved: %v, with the error %v; want the rejection %q", proved, err, rejection)
	}
}

func TestOnlyAnInductiveInvariantThatSufficesIsAccepted(t *testing.T) {
	b := tasktest.New(t)
	x := b.State("x", b.Int(0))
	b.Next(x, b.Plus(x, 2))
	remainder := func(n int64) *smt.Term { return b.Eq(b.Mod(x, b.Int(2)), b.Int(n)) }
	for _, c := range []struct {
		avoided   int64
		invariant *smt.Term
		rejection string
	}{
		{7, remainder(0), ""},
		{8, b.Not(remainder(0)), "holds at the start"},
		{8, b.Le(x, b.Int(6)), "keeps the invariant"},
		{8, remainder(0), "No violation follows"},
		{7, smt.False, "holds at the start"},
	} {
		judge(t, b, b.Reaching(b.Eq(x, b.Int(c.avoided))), proof.Argument{Knowledge: proof.Knowledge{Invariant: []*smt.Term{c.invariant}}}, c.rejection)
	}
}

func TestInductionNeedsItsBase(t *testing.T) {
	b := tasktest.New(t)
	x := b.State("x", b.Int(5))
	b.Next(x, b.Int(0))
	judge(t, b, b.Reaching(b.Eq(x, b.Int(5))), proof.Argument{K: 1}, proof.ErrBase.Error())
	judge(t, b, b.Reaching(b.Eq(x, b.Int(6))), proof.Argument{K: 1}, "")
}

func TestAWrongPolynomialIsRejected(t *testing.T) {
	b := tasktest.New(t)
	n, sum := b.State("n", b.Int(0)), b.State("sum", b.Int(0))
	b.Next(n, b.Plus(n, 1))
	b.Next(sum, b.Add(sum, n, n, b.Int(1)))
	for rejection, value := range map[string]*smt.Term{"": b.Mul(n, n), "keeps the invariant": b.Mul(n, b.Plus(n, 1))} {
		claim := b.Eq(sum, value)
		judge(t, b, b.Reaching(b.Not(claim)), proof.Argument{Knowledge: proof.Knowledge{Invariant: []*smt.Term{claim}}}, rejection)
	}
}

func TestOnlyARankingThatRulesOutEveryTickIsAccepted(t *testing.T) {
	b := tasktest.New(t)
	x := b.Parameter("x")
	b.Next(x, b.Plus(x, -1))
	positive, last := b.Lt(b.Int(0), x), proof.Step{Trap: smt.True}
	for _, c := range []struct {
		staying   *smt.Term
		steps     []proof.Step
		rejection string
	}{
		{positive, []proof.Step{{Rank: x}, last}, ""},
		{positive, nil, "does not rule out endless runs"},
		{positive, []proof.Step{{Rank: x}}, "does not rule out endless runs"},
		{positive, []proof.Step{{Trap: smt.False}}, "does not rule out endless runs"},
		{positive, []proof.Step{{Rank: b.Neg(x)}, last}, "never grows"},
		{positive, []proof.Step{{Rank: b.Int(3)}, last}, "ticks that remain"},
		{positive, []proof.Step{{Trap: positive}, last}, "next trap"},
		// A rank that falls without a floor proves nothing.
		{b.Le(x, b.Int(100)), []proof.Step{{Rank: x}, last}, "ticks that remain"},
	} {
		judge(t, b, b.Staying(c.staying), proof.Argument{K: 1, Steps: c.steps}, c.rejection)
	}
}

func TestOnlyASetThatTheChoicesNeverLeaveIsRecurrent(t *testing.T) {
	tasktest.NeedSolver(t)
	b := tasktest.New(t)
	x, by := b.State("x", b.Int(5)), b.Input(smt.Int, smt.Interval{Lo: -1, Hi: 1})
	b.Next(x, b.Add(x, by))
	positive := b.Lt(b.Int(0), x)
	for _, c := range []struct {
		goal      *task.Goal
		choice    int64
		set       *smt.Term
		rejection string
	}{
		{b.Staying(positive), 1, positive, ""},
		{b.Staying(positive), -1, positive, "ends in the set again"},
		{b.Staying(positive), 1, b.Lt(b.Int(9), x), "enters the recurrent set"},
		{b.Staying(positive), -1, smt.True, "still breaks the specification"},
		// A choice outside the input's range is none.
		{b.Staying(b.Eq(b.Mod(x, b.Int(5)), b.Int(0))), 5, b.Eq(b.Mod(x, b.Int(5)), b.Int(0)), "rejected"},
		{b.Staying(positive, b.Eq(x, b.Int(7))), 1, positive, "put off an eventuality"},
	} {
		problem, product := b.Pose(c.goal)
		r := proof.NewRecurrence(b.Builder, product, &task.Run{}, proof.Strategy{{by: b.Int(c.choice)}})
		if r.Set = []*smt.Term{c.set}; len(r.Fair) > 0 {
			if _, err := r.Check(t.Context(), problem.Solver, b.Builder); err == nil {
				t.Error("a proof that says nothing of fairness was accepted")
			}
			r.Steps = [][]proof.Step{{{Trap: smt.True}}}
		}
		found, err := r.Check(t.Context(), problem.Solver, b.Builder)
		if (found != nil) != (c.rejection == "") || err != nil && !strings.Contains(err.Error(), c.rejection) || errors.Is(err, smt.ErrSolver) {
			t.Errorf("choice %d: the error is %v, want %q", c.choice, err, c.rejection)
		}
	}
}
