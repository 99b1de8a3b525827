package leap_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"sbtbmc/bmc/internal/prover/leap"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/task/tasktest"
	"sbtbmc/smt"
)

// repeated takes a pattern so many times, and then one more step.
func repeated(t *testing.T, b *tasktest.Bench, pattern []smt.Valuation, times int64) (*task.Run, error) {
	tasktest.NeedSolver(t)
	problem, product := b.Pose(b.Reaching(smt.True))
	run := &task.Run{Steps: append(slices.Clone(pattern), pattern[0]), Loop: task.NoLoop}
	return leap.Abridge(t.Context(), problem.Solver, b.Builder, product, run, []leap.Repeat{{To: len(pattern), Times: times}})
}

func finalState(s *smt.System, steps []smt.Valuation) []smt.Number {
	var eval smt.Evaluator
	s.Start(&eval, nil)
	for _, inputs := range steps {
		s.Step(&eval, inputs)
	}
	return unroll.Read(&eval, s.States)
}

// The systems blink, saturate and sum, and one of their variables changes its ways in a single round.
func TestALeapEndsWhereTheStepsDo(t *testing.T) {
	for seed := range uint64(8) {
		random, b := rand.New(rand.NewPCG(seed, 0)), tasktest.New(t)
		by := b.Input(smt.Int, smt.Interval{Lo: 1, Hi: 5})
		x, blink, full, sum, hit := b.State("x", b.Int(0)), b.State("blink", b.Int(0)), b.State("full", b.Int(0)), b.State("sum", b.Int(0)), b.State("hit", b.Int(0))
		b.Next(x, b.Add(x, by))
		b.Next(blink, b.Mod(b.Plus(blink, 1), b.Int(2+random.Int64N(5))))
		b.Next(full, b.Min(b.Plus(full, 3), b.Int(random.Int64N(60_000))))
		b.Next(sum, b.Add(sum, x))
		at := 1000 + random.Int64N(20_000)
		b.Next(hit, b.Ite(b.In(x, smt.Set{{Lo: at, Hi: at + 4}}), b.Plus(hit, 1), hit))
		var pattern []smt.Valuation
		for range 1 + random.IntN(3) {
			pattern = append(pattern, smt.Valuation{by: smt.N(1 + random.Int64N(5))})
		}
		times := leap.WrittenOut + random.IntN(1000)
		run, err := repeated(t, b, pattern, int64(times))
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		inFull := append(slices.Repeat(pattern, times), pattern[0])
		if got, want := finalState(&b.System, run.Steps), finalState(&b.System, inFull); !unroll.Equal(got, want) || run.Length() != len(inFull) || len(run.Leaps) == 0 {
			t.Errorf("seed %d: %d leaps and %d steps end in %v, and the %d steps themselves in %v", seed, len(run.Leaps), run.Length(), got, len(inFull), want)
		}
	}
}

func TestAPatternThatIsBlockedInOneRoundIsRejected(t *testing.T) {
	b := tasktest.New(t)
	x := b.State("x", b.Int(0))
	b.Next(x, b.Plus(x, 1))
	b.System.Blocked = b.Eq(x, b.Int(123_456_789))
	if run, err := repeated(t, b, []smt.Valuation{nil}, 123_456_000); err != nil || run.Length() != 123_456_001 {
		t.Errorf("short of the block, the error is %v", err)
	}
	if _, err := repeated(t, b, []smt.Valuation{nil}, 1_000_000_000); !errors.Is(err, leap.ErrBlocked) {
		t.Errorf("across the block, the error is %v", err)
	}
}

func TestGrowthThatIsNoPolynomialIsNotSkipped(t *testing.T) {
	b := tasktest.New(t)
	x := b.State("x", b.Int(1))
	b.Next(x, b.Mod(b.Mul(b.Int(48271), x), b.Int(1<<31-1)))
	if _, err := repeated(t, b, []smt.Valuation{nil}, 1_000_000_000); !errors.Is(err, leap.ErrNoClosedForm) {
		t.Errorf("the error is %v", err)
	}
}
