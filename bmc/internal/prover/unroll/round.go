package unroll

import (
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// roundingTime is what the solver gets for each try at rounder values, which only serve the reader.
const roundingTime = 200 * time.Millisecond

// Rounder asks again a query that has just been answered, for inputs with few decimals. It calls read
// if it finds some. Errors do not matter, since the first answer stands.
func (u *Unroller) Rounder(solver *smt.Solver, query *smt.Term, run *task.Run, read func()) {
	b, limit := u.b, solver.Limit
	defer func() { solver.Limit = limit }()
	solver.Limit = roundingTime
	for _, scale := range []int64{1, 10, 100, 10_000} {
		onGrid, already := []*smt.Term{query}, true
		for k, s := range u.steps[:min(len(u.steps), max(len(run.Steps), 1))] {
			values := run.Initial
			if k > 0 {
				values = run.Steps[k]
			}
			for i, input := range s.inputs {
				if input.Sort == smt.Real {
					already = already && values[input].Mul(smt.N(scale)).Denominator().Cmp(smt.N(1)) == 0
					onGrid = append(onGrid, b.Eq(b.Mul(b.Int(scale), s.copies[i]), b.Var("whole", smt.Int, smt.Everything)))
				}
			}
		}
		if already || solver.Ended() {
			return
		} else if found, _ := u.Check(solver, b.And(onGrid...)); found {
			read()
			return
		}
	}
}
