package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// encoding is a way to put the steps of a system into diagrams.
type encoding interface {
	// build gives the variables their levels, below the reserved ones. Only observed may come before.
	build(system *smt.System, roots []*smt.Term)
	// observed returns the term that stands for an atom in a set of ticks.
	observed(atom *smt.Term) *smt.Term
	// faults lists the ways in which a step is blocked.
	faults() []*smt.Term
	// ticks returns the fault-free steps, in a form that shows some atoms.
	ticks(atoms []*smt.Term) steps
	// meeting returns the steps that meet a target. It may leave open where they lead.
	meeting(target *smt.Term, faulty bool) steps
	scanner(targets []*smt.Term, faulty bool) scanner
}

// networkLimit returns how many bits the parts of a network may share, for it to be the better
// encoding, or 0 if it cannot be. Tests replace it.
var networkLimit = func(system *smt.System) int {
	const manyVariables, mostBits = 32, 160
	if len(system.States)+len(system.Inputs) < manyVariables {
		return 0
	}
	bits := 0
	for _, state := range system.States {
		bits += bitsOf(state.Var)
	}
	for _, v := range system.Inputs {
		bits += bitsOf(v)
	}
	return min(bits/2, mostBits)
}

func (e *engine) chooseEncoding(goals []*task.Goal) encoding {
	if limit := networkLimit(e.cone); limit > 0 {
		var targets, signs, atoms []*smt.Term
		for _, g := range goals {
			if isSingle(g) {
				targets = append(targets, task.Roots(g)...)
			} else {
				atoms = append(atoms, task.Roots(g)...)
			}
			if sign := e.signs[g]; sign != nil {
				signs = append(signs, sign)
			}
		}
		if n := newNetwork(&e.space, e.builder, e.cone, append(e.rewriteAll(targets), signs...), e.rewriteAll(atoms), limit); n != nil {
			return n
		}
	}
	return &functions{space: &e.space}
}

// steps is a conjunction. If it leaves out inputs, fill adds them to an assignment that satisfies it.
type steps struct {
	parts []kernel.Ref
	fill  func(tick []bool)
}

// scanner calls met with each target that some step from the states meets. Once met returns
// true for a target, it is dropped.
type scanner func(states kernel.Ref, met func(target int) (done bool))

// functions is the encoding for systems of a few variables that all bear on one another. Each term
// is a function of the state and the inputs, and the relation has a part for each variable.
type functions struct {
	*space
	blocked *smt.Term
	// The relation with and without the blocked steps.
	faulty, faultless []kernel.Ref
}

func (f *functions) build(system *smt.System, roots []*smt.Term) {
	f.place(order(system, roots), rolesOf(system), f.reserved)
	f.blocked, f.faulty = system.Blocked, f.cluster(f.stepParts(system.States, system.Inputs))
	f.faultless = f.cluster(append(slices.Clone(f.faulty), f.terms.Truth(f.blocked).Not()))
	f.Pin(slices.Concat(f.faulty, f.faultless)...)
}

func (*functions) observed(atom *smt.Term) *smt.Term { return atom }

func (f *functions) faults() []*smt.Term { return []*smt.Term{f.blocked} }

func (f *functions) ticks([]*smt.Term) steps { return steps{parts: f.faultless} }

func (f *functions) parts(faulty bool) []kernel.Ref {
	if faulty {
		return f.faulty
	}
	return f.faultless
}

func (f *functions) meeting(target *smt.Term, faulty bool) steps {
	return steps{parts: append(slices.Clone(f.parts(faulty)), f.terms.Truth(target))}
}

func (f *functions) scanner(targets []*smt.Term, faulty bool) scanner {
	backward, sources := f.backwardProduct(f.parts(faulty)), make([]kernel.Ref, len(targets))
	for i, t := range targets {
		sources[i] = f.apply(backward, f.terms.Truth(t))
	}
	return func(states kernel.Ref, met func(int) bool) {
		for i := range sources {
			if f.Meets(states, sources[i]) && met(i) {
				sources[i] = kernel.False
			}
		}
	}
}
