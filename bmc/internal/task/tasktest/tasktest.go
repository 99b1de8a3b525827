// Package tasktest builds small systems and goals by hand, for the tests of engines and provers.
package tasktest

import (
	"os/exec"
	"testing"
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/smt"
)

// Bench is a system under construction.
type Bench struct {
	*smt.Builder
	System smt.System

	t        *testing.T
	formulas temporal.Factory
}

// New starts an empty system.
func New(t *testing.T) *Bench {
	return &Bench{Builder: smt.NewBuilder(), System: smt.System{InitBlocked: smt.False, Blocked: smt.False}, t: t}
}

// State adds a variable that keeps its value until Next says otherwise. An integer has no bounds.
func (b *Bench) State(name string, init *smt.Term) *smt.Term {
	v := b.Var(name, init.Sort, smt.Everything)
	b.System.States = append(b.System.States, smt.State{Var: v, Init: init, Next: v, Domain: smt.True})
	return v
}

// Parameter adds a variable that starts as any integer that is not negative.
func (b *Bench) Parameter(name string) *smt.Term {
	choice := b.Var("choice_"+name, smt.Int, smt.Everything)
	b.System.InitInputs = append(b.System.InitInputs, choice)
	return b.State(name, b.Abs(choice))
}

// Input adds a choice that is made in every step.
func (b *Bench) Input(sort smt.Sort, within smt.Interval) *smt.Term {
	b.System.Inputs = append(b.System.Inputs, b.Var("choice", sort, within))
	return b.System.Inputs[len(b.System.Inputs)-1]
}

// Next says what a variable becomes in a step.
func (b *Bench) Next(v, value *smt.Term) {
	for i, state := range b.System.States {
		if state.Var == v {
			b.System.States[i].Next = value
		}
	}
}

// Plus returns t + n.
func (b *Bench) Plus(t *smt.Term, n int64) *smt.Term { return b.Add(t, b.Int(n)) }

func (b *Bench) eventually(f *temporal.Formula) *temporal.Formula {
	return b.formulas.Binary(temporal.Until, false, b.formulas.Atom(smt.True), f, 0, temporal.Unbounded)
}

func (b *Bench) always(f *temporal.Formula) *temporal.Formula {
	return b.formulas.Binary(temporal.Release, false, b.formulas.Atom(smt.False), f, 0, temporal.Unbounded)
}

// Reaching is the goal of a run with a step in which a term is true.
func (b *Bench) Reaching(t *smt.Term) *task.Goal {
	return &task.Goal{Formula: b.eventually(b.formulas.Atom(t))}
}

// Staying is the goal of an endless run in which one term is always true, and each other again and again.
func (b *Bench) Staying(t *smt.Term, often ...*smt.Term) *task.Goal {
	f := b.always(b.formulas.Atom(t))
	for _, condition := range often {
		f = b.formulas.Junction(temporal.And, f, b.always(b.eventually(b.formulas.Atom(condition))))
	}
	return &task.Goal{Formula: f}
}

// Pose returns the problem of a goal, and its product. An engine that forks the problem's builder
// must be the last to make terms.
func (b *Bench) Pose(g *task.Goal) (*task.Problem, *task.Product) {
	problem := &task.Problem{Board: task.NewBoard(b.t.Context(), func(*task.Goal, task.Status) {}), Engine: "test", Builder: b.Builder,
		System: &b.System, Goals: []*task.Goal{g}, Depth: 10, Solver: smt.Command{Path: "z3"}, Yield: func(time.Duration) {}}
	product, err := problem.Product(b.Builder, g)
	if err != nil {
		b.t.Fatal(err)
	}
	return problem, product
}

// NeedSolver skips a test where Z3 is missing.
func NeedSolver(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("z3 is not installed")
	}
}

// Solver starts Z3 for the rest of the test.
func (b *Bench) Solver() *smt.Solver {
	NeedSolver(b.t)
	solver, err := smt.Command{Path: "z3"}.Start(b.t.Context())
	if err != nil {
		b.t.Fatal(err)
	}
	b.t.Cleanup(solver.Close)
	return solver
}
