// Package unroll lays a system's steps side by side as terms, for the engines that use a solver.
//
// A step's terms are made by substitution and only when asked for. So the cone of influence comes
// by itself, goals share what they have in common, and whatever is constant is computed here and
// never reaches the solver.
package unroll

import (
	"fmt"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// Unroller makes the terms of each step.
type Unroller struct {
	// Facts define the variables made so far. They constrain no run; the list only grows.
	Facts []*smt.Term
	// Stated gives each state a variable of its own even where its value is known, so that the
	// solver does the computing. It is for certificates.
	Stated bool

	b        *smt.Builder
	anywhere bool
	states   map[*smt.Term]smt.State
	steps    []*step
	sent     int
	products *products // nil where they go to the solver as they are
}

type step struct {
	*smt.Substitution
	inputs, copies []*smt.Term
}

// FromStart unrolls the runs of a system.
func FromStart(b *smt.Builder, s *smt.System) *Unroller {
	u := &Unroller{b: b, states: map[*smt.Term]smt.State{}}
	u.Include(s.States)
	return u
}

// FromAnywhere unrolls paths that begin in any state. These serve proofs, so products are multiplied out.
func FromAnywhere(b *smt.Builder, s *smt.System) *Unroller {
	u := FromStart(b, s)
	u.anywhere = true
	u.multiplyOut()
	return u
}

// Include adds state variables, such as a monitor's.
func (u *Unroller) Include(states []smt.State) {
	for _, state := range states {
		u.states[state.Var] = state
	}
}

// At returns a term in step k, counting from 0.
func (u *Unroller) At(t *smt.Term, k int) *smt.Term { return u.step(k).Apply(u.normalised(t, k)) }

func (u *Unroller) step(k int) *step {
	for len(u.steps) <= k {
		s, index := &step{}, len(u.steps)
		s.Substitution = u.b.Substitution(func(v *smt.Term) *smt.Term { return u.variable(v, s, index) })
		u.steps = append(u.steps, s)
	}
	return u.steps[k]
}

// AllAt returns the conjunction of terms in step k.
func (u *Unroller) AllAt(terms []*smt.Term, k int) *smt.Term { return u.At(u.b.And(terms...), k) }

func (u *Unroller) variable(v *smt.Term, s *step, k int) *smt.Term {
	if v.Name == switchName {
		return v
	}
	state, isState := u.states[v]
	name := fmt.Sprintf("%s_%d", v.Name, k)
	if !isState || k == 0 && u.anywhere {
		own := u.b.Var(name, v.Sort, v.Range)
		if !isState {
			s.inputs, s.copies = append(s.inputs, v), append(s.copies, own)
		} else if state.Domain != smt.True {
			u.Facts = append(u.Facts, u.b.Substitution(func(*smt.Term) *smt.Term { return own }).Apply(state.Domain))
		}
		return own
	}
	value := state.Init
	if k > 0 {
		value = state.Next
	}
	value = u.At(value, max(k-1, 0))
	// Only a blocked step leaves the range, and what follows one does not matter.
	value = Within(u.b, value, v.Range)
	if u.Stated {
		own := u.b.Var(name, v.Sort, v.Range)
		u.Facts = append(u.Facts, u.b.Eq(own, value))
		return own
	}
	return u.Name(name, value)
}

// No identifier has a space, so no variable of a system has this name.
const switchName = "a switch"

// Switch returns a Boolean variable that is the same in every step.
func Switch(b *smt.Builder) *smt.Term { return b.Flag(switchName) }

// Name returns a variable that stands for a term, so that later terms stay small.
func (u *Unroller) Name(name string, t *smt.Term) *smt.Term {
	if len(t.Args) == 0 {
		return t
	}
	v := u.b.Var(name, t.Sort, t.Range)
	u.Facts = append(u.Facts, u.b.Eq(v, t))
	return v
}

// Check asks whether the assumptions can hold. An unroller always asks the same solver.
func (u *Unroller) Check(solver *smt.Solver, assumptions ...*smt.Term) (bool, error) {
	solver.Assert(u.b.And(u.Facts[u.sent:]...)) // as one term, so that what they share is written once
	u.sent = len(u.Facts)
	return solver.Check(assumptions...)
}

// Restart resets a solver that some unrollers ask. Every query leaves something behind in a solver,
// which slows the later ones down.
func Restart(solver *smt.Solver, unrollers ...*Unroller) {
	solver.Reset()
	for _, u := range unrollers {
		u.sent = 0
	}
}

// Run reads the inputs of the first steps from the solver's model.
func (u *Unroller) Run(solver *smt.Solver, steps, loop int) (*task.Run, error) {
	u.At(smt.True, max(steps-1, 0))
	var copies []*smt.Term
	for _, s := range u.steps[:max(steps, 1)] {
		copies = append(copies, s.copies...)
	}
	model, err := solver.Model(copies...)
	run := &task.Run{Loop: loop}
	for _, s := range u.steps[:max(steps, 1)] {
		inputs := smt.Valuation{}
		for i, own := range s.copies {
			if value, ok := model[own]; ok {
				inputs[s.inputs[i]] = value
			}
		}
		run.Steps = append(run.Steps, inputs)
	}
	// The initial inputs were copied along with the first step's.
	run.Initial, run.Steps = run.Steps[0], run.Steps[:steps]
	return run, err
}

// Values evaluates terms in the solver's model.
func Values(solver *smt.Solver, terms []*smt.Term) ([]smt.Number, error) {
	model, err := solver.Model(terms...)
	var eval smt.Evaluator
	eval.Give(model)
	values := make([]smt.Number, len(terms))
	for i, t := range terms {
		values[i] = eval.Value(t)
	}
	return values, err
}

// State returns the variables of some states in step k. They must be asked for before the check
// whose model is to give their values.
func (u *Unroller) State(states []smt.State, k int) []*smt.Term {
	terms := make([]*smt.Term, len(states))
	for i, state := range states {
		terms[i] = u.At(state.Var, k)
	}
	return terms
}

// Same says that two lists of terms are equal.
func Same(b *smt.Builder, xs, ys []*smt.Term) *smt.Term {
	tests := make([]*smt.Term, len(xs))
	for i := range xs {
		tests[i] = b.Eq(xs[i], ys[i])
	}
	return b.And(tests...)
}
