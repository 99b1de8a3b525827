package hunt

import (
	"context"
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/leap"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	maxCycles, maxCycleSteps = 8, 8
	maxMoves                 = 16
	maxRounds                = 1 << 48
	// The solver gets no system whose cycles together have more instructions than this.
	maxAcceleratedCode = 20_000
)

// noteCycle keeps the shortest cycles that differ in their stride or their tests.
func (s *search) noteCycle(c *cycle) {
	alike := 0
	for _, known := range s.cycles {
		if slices.Equal(known.stride, c.stride) {
			if alike++; alike > 1 || slices.Contains(known.paths, c.paths[0]) {
				return
			}
		}
	}
	if len(c.paths) <= maxCycleSteps {
		s.cycles = append(s.cycles, c)
		slices.SortStableFunc(s.cycles, func(a, b *cycle) int { return len(a.paths) - len(b.paths) })
		s.cycles = first(s.cycles, maxCycles)
	}
}

// accelerated is a system whose every move is one step of another, or any number of rounds of one
// of its cycles. The solver can then pick the counts and the parameters that hit a goal exactly.
type accelerated struct {
	smt.System
	// pick is 0 for a step, and otherwise the number of a cycle.
	pick, rounds *smt.Term
}

func accelerate(b *smt.Builder, s *smt.System, cycles []*cycle) *accelerated {
	a := &accelerated{System: *s, pick: b.Var("cycle", smt.Int, smt.Interval{Hi: int64(len(cycles))}),
		rounds: b.Var("rounds", smt.Int, smt.Interval{Lo: 1, Hi: maxRounds})}
	a.States, a.Blocked = slices.Clone(s.States), b.And(b.Eq(a.pick, b.Int(0)), s.Blocked)
	for number, c := range cycles {
		after := func(rounds *smt.Term) (state []*smt.Term) {
			for i, old := range s.States {
				if state = append(state, old.Var); old.Var.Sort != smt.Bool {
					state[i] = b.Add(old.Var, b.Mul(b.Const(old.Var.Sort, exact(c.stride[i])), rounds))
				}
			}
			return state
		}
		picked, last := b.Eq(a.pick, b.Int(int64(number+1))), after(a.rounds)
		// What the first round and the last agree on holds in between too, where the tests are linear.
		firstGoes, firstTests := round(b, s, c, after(b.Int(0)), after(b.Int(1)))
		lastGoes, lastTests := round(b, s, c, after(b.Sub(a.rounds, b.Int(1))), last)
		a.Blocked = b.Or(a.Blocked, b.And(picked, b.Not(b.And(firstGoes, lastGoes, unroll.Same(b, firstTests, lastTests)))))
		for i := range a.States {
			a.States[i].Next = b.Ite(picked, last[i], a.States[i].Next)
		}
	}
	return a
}

// round says that a cycle leads from one state to another, and lists how the tests go on the way.
func round(b *smt.Builder, s *smt.System, c *cycle, from, to []*smt.Term) (goes *smt.Term, tests []*smt.Term) {
	goes, now := smt.True, from
	general := testsOf(b, s)
	for _, choice := range c.choices {
		values := valuation(s.Inputs, choice)
		at := unroll.Given(b, s.States, now, func(input *smt.Term) *smt.Term { return b.Const(input.Sort, values[input]) })
		for _, test := range general {
			tests = append(tests, at.Apply(test))
		}
		goes, now = b.And(goes, b.Not(at.Apply(s.Blocked))), nil
		for _, state := range s.States {
			now = append(now, at.Apply(state.Next))
		}
	}
	return b.And(goes, unroll.Same(b, now, to)), tests
}

// testsOf lists the half-spaces that a system's comparisons are made of.
func testsOf(b *smt.Builder, s *smt.System) (tests []*smt.Term) {
	roots := []*smt.Term{s.Blocked}
	for _, state := range s.States {
		roots = append(roots, state.Next)
	}
	smt.Walk(func(t *smt.Term) {
		switch {
		case t.Op == smt.OpLe:
			tests = append(tests, t)
		case t.Op == smt.OpEq && t.Args[0].Sort != smt.Bool:
			tests = append(tests, t, b.Le(t.Args[0], t.Args[1]))
		case t.Op == smt.OpIn:
			for _, i := range first(t.Set, fewValues) {
				tests = append(tests, b.In(t.Args[0], smt.Set{{Lo: i.Lo, Hi: smt.Infinity}}), b.In(t.Args[0], smt.Set{{Lo: -smt.Infinity, Hi: i.Hi}}))
			}
		}
	}, roots...)
	return tests
}

// unrollCycles asks the solver for a run made of steps and of the cycles that the walks have seen.
func (h *hunter) unrollCycles(ctx context.Context, s *search, allowance time.Duration) {
	b, p, size := s.b, s.product, 0
	cycles := slices.DeleteFunc(slices.Clone(s.cycles), func(c *cycle) bool {
		size += len(c.paths) * (len(s.look) + len(s.step))
		return size > maxAcceleratedCode
	})
	if len(cycles) == 0 || p.Bad == smt.False || !h.goal.Unmet() {
		return
	}
	limited, cancel := context.WithTimeout(ctx, allowance)
	defer cancel()
	solver, err := h.Solver.Start(limited)
	if err != nil {
		return
	}
	defer solver.Close()
	a := accelerate(b, p.Cone, cycles)
	u := unroll.FromStart(b, &a.System)
	alive, total := b.Not(u.At(a.InitBlocked, 0)), b.Int(0)
	for move := 0; move < maxMoves && err == nil; move++ {
		query := b.And(alive, u.At(b.And(p.Bad, b.Eq(a.pick, b.Int(0))), move))
		// A first answer may count far more rounds than it needs, so each is followed by a plea for fewer.
		var best *task.Run
		var repeats []leap.Repeat
		for fewer := smt.True; ; {
			var found bool
			if found, err = u.Check(solver, query, fewer); !found {
				break
			}
			counted, countErr := unroll.Values(solver, []*smt.Term{total})
			moves, runErr := u.Run(solver, move+1, task.NoLoop)
			if countErr != nil || runErr != nil {
				break
			}
			best, repeats = a.run(moves, cycles)
			fewer = b.Lt(b.Mul(b.Int(2), total), b.Const(smt.Int, counted[0]))
		}
		if best != nil {
			if run := h.abridge(ctx, s.rig, best, repeats); run != nil && p.Meets(ctx, run) {
				h.offer(run)
				return
			}
		}
		alive, total = u.Name("alive", b.And(alive, b.Not(u.At(a.Blocked, move)))), b.Add(total, u.At(a.rounds, move))
	}
}

// run turns moves into steps.
func (a *accelerated) run(moves *task.Run, cycles []*cycle) (run *task.Run, repeats []leap.Repeat) {
	run = &task.Run{Initial: moves.Initial, Loop: task.NoLoop}
	for _, move := range moves.Steps {
		pick, _ := move[a.pick].Int64()
		if pick == 0 {
			run.Steps = append(run.Steps, move)
			continue
		}
		from := len(run.Steps)
		for _, choice := range cycles[pick-1].choices {
			run.Steps = append(run.Steps, valuation(a.Inputs, choice))
		}
		rounds, _ := move[a.rounds].Int64()
		repeats = append(repeats, leap.Repeat{From: from, To: len(run.Steps), Times: max(rounds, 1)})
	}
	return run, repeats
}
