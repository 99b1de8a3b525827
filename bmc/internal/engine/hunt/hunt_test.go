package hunt

import (
	"math/rand/v2"
	"testing"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/task/tasktest"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

func TestTheMachineAgreesWithExactArithmetic(t *testing.T) {
	steps := 0
	for seed := range uint64(150) {
		model, _ := dsl.Load("random.tree", []byte(randmodel.Source(seed, randmodel.Options{Faults: seed%4 == 0})), dsl.Options{})
		e := sbt.Encode(model)
		s := e.System
		g := newRig(e.Builder.Fork(), &task.Product{Whole: s, Cone: s, Monitor: &temporal.Monitor{}, InitBad: smt.False, Bad: smt.False})
		dice, walk := sampler{rand.New(rand.NewPCG(seed, 0)), g.constants, 2}, newTrack(g)
		drawn := func(inputs []*smt.Term) (values []float64) {
			for _, input := range inputs {
				values = append(values, dice.draw(input))
			}
			return values
		}
		var eval smt.Evaluator
		initial := drawn(s.InitInputs)
		state, _ := g.begin(initial)
		going, allowed := state != nil, s.Start(&eval, valuation(s.InitInputs, initial))
		if going {
			walk.reset(state)
		}
		for ; going && allowed && walk.steps() < 20; steps++ {
			for i, value := range walk.point(walk.steps()) {
				if want := eval.Value(s.States[i].Var); exact(value).Cmp(want) != 0 {
					t.Fatalf("seed %d, step %d: %s is %v, not %s", seed, walk.steps(), s.States[i].Var.Name, value, want)
				}
			}
			choice := drawn(s.Inputs)
			walk.face()
			walk.load(g.inputs, choice)
			going, allowed = walk.take() == moved, s.Step(&eval, valuation(s.Inputs, choice))
		}
		if going != allowed {
			t.Fatalf("seed %d: the machine and the evaluator differ on whether a step is blocked", seed)
		}
	}
	if steps < 1500 {
		t.Errorf("only %d steps were compared", steps)
	}
}

// hunted returns the length of the run that the engine finds, or 0.
func hunted(t *testing.T, b *tasktest.Bench, g *task.Goal) int {
	problem, _ := b.Pose(g)
	Run(t.Context(), problem)
	problem.AcceptOffers()
	return problem.Status(g).Depth
}

// Each rung needs its own choice, and any other is a fall to the ground, so no steady walk gets up.
func TestRecordsGuideTheWalks(t *testing.T) {
	b := tasktest.New(t)
	rung, grip := b.State("rung", b.Int(0)), b.Input(smt.Int, smt.Interval{Hi: 3})
	right := b.Eq(grip, b.Mod(b.Mod(b.Mul(rung, rung), b.Int(101)), b.Int(4)))
	b.Next(rung, b.Ite(right, b.Plus(rung, 1), b.Int(0)))
	if ticks := hunted(t, b, b.Reaching(b.Eq(rung, b.Int(90)))); ticks != 91 {
		t.Errorf("the run has %d steps, want 91", ticks)
	}
}

func TestTheSolverPicksTheCountsOfTwoCycles(t *testing.T) {
	tasktest.NeedSolver(t)
	b := tasktest.New(t)
	total, coins, large := b.State("total", b.Int(0)), b.State("coins", b.Int(0)), b.Input(smt.Bool, smt.Interval{})
	b.Next(total, b.Add(total, b.Ite(large, b.Int(11), b.Int(7))))
	b.Next(coins, b.Plus(coins, 1))
	if ticks := hunted(t, b, b.Reaching(b.And(b.Eq(total, b.Int(10_000_000_003)), b.Eq(coins, b.Int(1_000_000_001))))); ticks != 1_000_000_002 {
		t.Errorf("the run has %d steps, want 1,000,000,002", ticks)
	}
}
