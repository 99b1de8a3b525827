package invariant

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/prover/polynomial"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	maxPolynomialNumbers = 16
	maxPolynomialModes   = 3
	maxHovering          = 6
	maxRelations         = 48
	// A guess is made from at most this many points, out of samplePoints.
	fitPoints, samplePoints = 400, 3000
)

// Polynomials returns equalities of up to some degree, overall and for each value of a mode, that hold
// at the start and, given what is known, are kept by every step. The solver's limit should be short:
// a guess that it cannot decide is dropped, and that is reported as smt.ErrSlow beside the rest.
func Polynomials(ctx context.Context, b *smt.Builder, solver *smt.Solver, p *task.Product, known []*smt.Term, degree int) ([]*smt.Term, error) {
	guesses := slices.DeleteFunc(guessRelations(ctx, b, p.Cone, degree), func(t *smt.Term) bool { return slices.Contains(known, t) })
	if polynomial.Linear(guesses...) {
		return nil, ctx.Err()
	}
	start, step := unroll.FromStart(b, p.Whole), unroll.FromAnywhere(b, p.Whole)
	canStep := b.And(step.AllAt(known, 0), b.Not(step.At(p.Whole.Blocked, 0)))
	var failure, slow error
	possible := func(u *unroll.Unroller, query ...*smt.Term) bool {
		if failure != nil {
			return true
		}
		found, err := u.Check(solver, query...)
		if errors.Is(err, smt.ErrSlow) {
			slow = err
		}
		if failure = ctx.Err(); solver.Ended() {
			failure = err
		}
		return found || err != nil
	}
	guesses = slices.DeleteFunc(guesses, func(t *smt.Term) bool {
		return possible(start, b.Not(start.At(p.Whole.InitBlocked, 0)), b.Not(start.At(t, 0)))
	})
	for count := -1; count != len(guesses); {
		count = len(guesses)
		before := step.AllAt(guesses, 0)
		guesses = slices.DeleteFunc(guesses, func(t *smt.Term) bool { return possible(step, canStep, before, b.Not(step.At(t, 1))) })
	}
	if failure != nil {
		return nil, failure
	}
	return guesses, slow
}

func guessRelations(ctx context.Context, b *smt.Builder, s *smt.System, degree int) (guesses []*smt.Term) {
	hints := Gather(b, s)
	var columns []int
	for i, state := range s.States {
		v := state.Var
		if v.Range.Hi-v.Range.Lo >= maxModeValues && len(columns) < maxPolynomialNumbers && !isDrawn(state, s.Inputs) && !hints.IsMode(v) {
			columns = append(columns, i)
		}
	}
	if len(columns) < 2 {
		return nil
	}
	guards := []*smt.Term{smt.True}
	for _, mode := range hints.Modes[:min(len(hints.Modes), maxPolynomialModes)] {
		for _, value := range mode.Values {
			guards = append(guards, b.Eq(mode.Var, value))
		}
	}
	points := distinctPoints(ctx, s)
	var overall []*smt.Term
	var eval smt.Evaluator
	for _, guard := range guards {
		var inside []Point
		for _, point := range points {
			if Load(&eval, s, point); len(inside) < fitPoints && eval.Holds(guard) {
				inside = append(inside, point)
			}
		}
		if ctx.Err() != nil {
			return nil
		}
		var numbers []*smt.Term
		rows := make([][]smt.Number, len(inside))
		for _, column := range freeColumns(inside, columns) {
			numbers = append(numbers, s.States[column].Var)
			for i, point := range inside {
				rows[i] = append(rows[i], point[column])
			}
		}
		relations := polynomial.Relations(b, numbers, rows, degree)
		for _, relation := range relations {
			if !slices.Contains(overall, relation) && len(guesses) < maxRelations {
				guesses = append(guesses, b.Implies(guard, relation))
			}
		}
		if guard == smt.True {
			overall = relations
		}
	}
	return guesses
}

// freeColumns leaves out each variable that stays near a constant or an earlier variable, but not at
// one distance. A polynomial of it would only list those distances, which bounds do better.
func freeColumns(points []Point, columns []int) (free []int) {
	hovers := func(value func(Point) smt.Number) bool {
		var seen []smt.Number
		for _, point := range points {
			if n := value(point); !slices.ContainsFunc(seen, func(m smt.Number) bool { return m.Cmp(n) == 0 }) {
				if seen = append(seen, n); len(seen) > maxHovering {
					return false
				}
			}
		}
		return len(seen) > 1
	}
	for _, column := range columns {
		if !hovers(func(p Point) smt.Number { return p[column] }) &&
			!slices.ContainsFunc(free, func(other int) bool { return hovers(func(p Point) smt.Number { return p[column].Sub(p[other]) }) }) {
			free = append(free, column)
		}
	}
	return free
}

// distinctPoints samples many short runs and some long ones, with inputs of many sizes, and shuffles them.
func distinctPoints(ctx context.Context, s *smt.System) (points []Point) {
	const runs, shortest = 160, 12
	simulator, seen := NewSimulator(s), map[string]bool{}
	for run := 0; run < runs && len(points) < samplePoints && ctx.Err() == nil; run++ {
		simulator.Scale = 4 << (run % 7)
		point, _ := simulator.Next(nil)
		length := shortest
		if run%20 == 19 {
			length = fitPoints / 2
		}
		for _, point := range simulator.walk(point, length) {
			if key := fmt.Sprint(point); !seen[key] {
				seen[key], points = true, append(points, point)
			}
		}
	}
	simulator.random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return points
}
