package recurrent_test

import (
	"testing"

	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/recurrent"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/task/tasktest"
	"sbtbmc/smt"
)

func endless(t *testing.T, b *tasktest.Bench, g *task.Goal, strategy proof.Strategy) bool {
	t.Helper()
	problem, product := b.Pose(g)
	run, err := recurrent.Prove(t.Context(), problem.Solver, b.Builder, b.Solver(), product, &task.Run{}, strategy)
	if err != nil {
		t.Fatal(err)
	} else if run != nil && run.Recurrence == nil && !product.Meets(t.Context(), run) {
		t.Error("a run is neither a lasso nor proved")
	}
	return run != nil
}

var noChoices = proof.Strategy{nil}

func TestALongCountIsNotTakenForAnEndlessOne(t *testing.T) {
	b := tasktest.New(t)
	x := b.State("x", b.Int(0))
	b.Next(x, b.Plus(x, 1))
	if !endless(t, b, b.Staying(b.Le(b.Int(0), x)), noChoices) {
		t.Error("a counter was not proved to stay positive")
	}
	late := b.Int(1_000_000_000)
	if endless(t, b, b.Staying(b.Lt(x, late)), noChoices) {
		t.Error("a run that is blocked in the end was accepted")
	}
	if endless(t, b, b.Staying(smt.True, b.Lt(x, late)), noChoices) {
		t.Error("a run that is unfair in the end was accepted")
	}
	problem, product := b.Pose(b.Staying(b.Lt(x, late)))
	if run, err := recurrent.Find(t.Context(), problem.Solver, b.Builder, b.Solver(), product, 4); run != nil || err != nil {
		t.Errorf("the search gives %v and %v, where every run ends", run, err)
	}
}

func TestAFairRunNeedsNoPeriod(t *testing.T) {
	b := tasktest.New(t)
	wait, left := b.State("wait", b.Int(0)), b.State("left", b.Int(0))
	due := b.Le(left, b.Int(0))
	b.Next(wait, b.Ite(due, b.Plus(wait, 1), wait))
	b.Next(left, b.Ite(due, wait, b.Plus(left, -1)))
	if !endless(t, b, b.Staying(smt.True, due), noChoices) {
		t.Error("ever longer waits were not proved to end each time")
	}
}

func TestChoicesMayFollowTheState(t *testing.T) {
	b := tasktest.New(t)
	price, bid := b.State("price", b.Int(0)), b.Input(smt.Int, smt.Everything)
	b.Next(price, bid)
	if !endless(t, b, b.Staying(b.Lt(price, bid)), proof.Strategy{{bid: b.Plus(price, 1)}}) {
		t.Error("ever higher bids were not proved endless")
	}
	if endless(t, b, b.Staying(b.Lt(price, bid)), proof.Strategy{{bid: b.Min(b.Plus(price, 1), b.Int(1_000_000))}}) {
		t.Error("bids up to a limit were accepted")
	}
}
