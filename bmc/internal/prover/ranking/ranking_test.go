package ranking_test

import (
	"testing"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/ranking"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/task/tasktest"
	"sbtbmc/smt"
)

// ranked reports whether steps are found. Those that are must pass the check of package proof.
func ranked(t *testing.T, b *tasktest.Bench, g *task.Goal, thorough bool) bool {
	t.Helper()
	problem, product := b.Pose(g)
	solver := b.Solver()
	known, err := invariant.Discover(t.Context(), b.Builder, solver, product, nil, invariant.MonitorStates)
	if err != nil {
		t.Fatal(err)
	}
	steps, err := ranking.Find(t.Context(), b.Builder, solver, product, known, &ranking.Progress{Thorough: thorough})
	if steps != nil {
		err = proof.Submit(t.Context(), problem, b.Builder, g, proof.Argument{Knowledge: proof.Knowledge{System: &b.System, Invariant: known}, Product: product, Steps: steps})
	}
	if err != nil {
		t.Fatal(err)
	}
	return steps != nil
}

func TestARankNeedFallOnlyInFairTicks(t *testing.T) {
	b := tasktest.New(t)
	x, moves := b.Parameter("x"), b.Input(smt.Bool, smt.Interval{})
	b.Next(x, b.Ite(moves, b.Plus(x, -1), x))
	positive := b.Lt(b.Int(0), x)
	if !ranked(t, b, b.Staying(positive, moves), false) {
		t.Error("a fair countdown was not ranked")
	}
	if ranked(t, b, b.Staying(positive), true) || ranked(t, b, b.Staying(positive, b.Not(moves)), true) {
		t.Error("a countdown that may rest for ever was ranked")
	}
}

func TestNoRankIsFoundForARunThatDiverges(t *testing.T) {
	b := tasktest.New(t)
	x, y := b.Parameter("x"), b.Parameter("y")
	b.Next(x, b.Add(x, y, b.Int(-1)))
	if ranked(t, b, b.Staying(b.Lt(b.Int(0), x)), true) {
		t.Error("x grows for ever where y > 1, and was ranked")
	}
}

// Each setting of two switches counts its own way, and waits for its own condition.
func TestEachModeGetsItsOwnRank(t *testing.T) {
	for _, stalls := range []bool{false, true} {
		b := tasktest.New(t)
		x, turn := b.Parameter("x"), b.Input(smt.Bool, smt.Interval{})
		p, q := b.State("p", smt.False), b.State("q", smt.True)
		down, up := b.Ite(turn, b.Plus(x, -1), x), b.Ite(turn, x, b.Plus(x, 1))
		if stalls {
			up = x
		}
		b.Next(x, b.Ite(b.Eq(p, q), down, up))
		inside := b.Ite(b.Eq(p, q), b.Lt(b.Int(0), x), b.Lt(x, b.Int(50)))
		if found := ranked(t, b, b.Staying(inside, turn, b.Not(turn)), true); found == stalls {
			t.Errorf("where one mode stalls is %v, a rank is found is %v", stalls, found)
		}
	}
}
