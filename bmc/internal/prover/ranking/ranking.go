// Package ranking proves that a product has no fair endless run.
//
// It keeps the set of ticks that such a run could still take infinitely often, and shrinks it. A
// rank that none of them raises and some lower rules those out; so does a set of states that they
// never leave and that is not fair. The ranks, in order, are a lexicographic ranking function. Each
// is a sum of features that are never negative, chosen to fit sample ticks and then checked by the
// solver, whose counterexamples are the next samples.
package ranking

import (
	"context"
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	maxSteps   = 48
	maxGuesses = 40
)

type search struct {
	ctx      context.Context
	b        *smt.Builder
	solver   *smt.Solver
	product  *task.Product
	tail     *proof.Tail
	features []*smt.Term
	tests    []*smt.Term
	// before and after are the state around the middle tick.
	before, after []*smt.Term
	samples       []sample
	err           error // the first; from then on every query counts as satisfiable
}

type sample struct{ before, after invariant.Point }

// Find returns steps that rule out every fair endless run, or nil if it finds none.
func Find(ctx context.Context, b *smt.Builder, solver *smt.Solver, p *task.Product, known []*smt.Term) ([]proof.Step, error) {
	hints := invariant.Gather(b, p.Cone, p.Atoms...)
	s := &search{ctx: ctx, b: b, solver: solver, product: p, tail: proof.NewTail(b, p, known),
		features: features(b, p, hints, known), tests: modeTests(b, hints)}
	s.before, s.after = s.tail.State(p.Cone.States, proof.Middle), s.tail.State(p.Cone.States, proof.Middle+1)
	start := slices.Clone(s.tail.Given)
	var steps []proof.Step
	for len(steps) < maxSteps && s.err == nil {
		s.samples = nil
		if last, ok := s.trap(smt.True); ok {
			return s.pruned(start, append(steps, last)), nil
		}
		step, ok := s.nextStep()
		if !ok {
			break
		}
		steps = append(steps, step)
		s.tail.Take(step)
	}
	return nil, s.err
}

// possible asks whether the middle tick can satisfy a term, and keeps such a tick as a sample.
func (s *search) possible(t *smt.Term) bool {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err != nil {
		return true
	}
	found, err := s.tail.Check(s.solver, append(slices.Clone(s.tail.Given), t)...)
	if s.err = err; found {
		values, err := unroll.Values(s.solver, slices.Concat(s.before, s.after))
		s.samples, s.err = append(s.samples, sample{values[:len(s.before)], values[len(s.before):]}), err
	}
	return found || s.err != nil
}

func (s *search) trap(states *smt.Term) (proof.Step, bool) {
	for fair := range max(len(s.product.Fair), 1) {
		if step := (proof.Step{Trap: states, Fair: fair}); !s.possible(s.tail.Breaks(step)) {
			return step, true
		}
	}
	return proof.Step{}, false
}

func (s *search) nextStep() (proof.Step, bool) {
	if rank := s.single(s.features); rank != nil {
		return proof.Step{Rank: rank}, true
	}
	for _, test := range s.tests {
		if s.possible(s.tail.At(test, proof.Middle)) {
			if step, ok := s.trap(test); ok {
				return step, true
			}
		}
	}
	if rank := s.sum(); rank != nil {
		return proof.Step{Rank: rank}, true
	}
	// Where the modes no longer change, each may need a rank of its own.
	for _, test := range s.tests {
		gated := make([]*smt.Term, len(s.features))
		for i, feature := range s.features {
			gated[i] = s.b.Ite(test, feature, s.b.Int(0))
		}
		if rank := s.single(gated); rank != nil {
			return proof.Step{Rank: rank}, true
		}
	}
	return proof.Step{}, false
}

// changes returns how much each term changes in a sample.
func (s *search) changes(terms []*smt.Term, at sample) []smt.Number {
	var before, after smt.Evaluator
	invariant.Load(&before, s.product.Cone, at.before)
	invariant.Load(&after, s.product.Cone, at.after)
	changes := make([]smt.Number, len(terms))
	for i, t := range terms {
		changes[i] = after.Value(t).Sub(before.Value(t))
	}
	return changes
}

// scaled multiplies a rank so that a fall by less than 1, which only reals have, counts.
func (s *search) scaled(rank *smt.Term, change smt.Number) *smt.Term {
	return s.b.Mul(s.b.Const(smt.Int, smt.N(1).Over(change).Floor().Neg()), rank)
}

// single returns a candidate that no tick raises and some tick lowers.
func (s *search) single(candidates []*smt.Term) *smt.Term {
	raised, fall := make([]bool, len(candidates)), make([]smt.Number, len(candidates))
	for seen := 0; s.err == nil; {
		for ; seen < len(s.samples); seen++ {
			for i, change := range s.changes(candidates, s.samples[seen]) {
				if raised[i] = raised[i] || change.Sign() > 0; change.Sign() < 0 {
					fall[i] = change
				}
			}
		}
		var lowered []*smt.Term
		best := -1
		for i, candidate := range candidates {
			if !raised[i] && !fall[i].IsZero() && best < 0 {
				best = i
			} else if !raised[i] {
				lowered = append(lowered, s.tail.Lowers(candidate, proof.Middle))
			}
		}
		if best >= 0 && !s.possible(s.tail.Breaks(proof.Step{Rank: candidates[best]})) {
			return s.scaled(candidates[best], fall[best])
		} else if best < 0 && !s.possible(s.b.Or(lowered...)) {
			break
		}
	}
	return nil
}

// sum looks for a weighted sum of features, with small weights if it can.
func (s *search) sum() *smt.Term {
	b := s.b
	weights := make([]*smt.Term, len(s.features))
	for i := range weights {
		weights[i] = b.Var("weight", smt.Int, smt.Interval{Hi: smt.Infinity})
	}
	var fits, falls []*smt.Term
	totals := []int64{2, 4, 16, 1 << 20}
	for guess := 0; guess < maxGuesses && len(totals) > 0 && s.err == nil; guess++ {
		for _, at := range s.samples[len(fits):] {
			parts := make([]*smt.Term, len(weights))
			for i, change := range s.changes(s.features, at) {
				parts[i] = b.Mul(b.Const(s.features[i].Sort, change), weights[i])
			}
			fits, falls = append(fits, b.Le(b.Add(parts...), b.Int(0))), append(falls, b.Le(b.Add(parts...), b.Int(-1)))
		}
		found, err := s.solver.Check(append(slices.Clone(fits), b.Or(falls...), b.Le(b.Add(weights...), b.Int(totals[0])))...)
		if s.err = err; !found {
			totals = totals[1:]
			continue
		}
		values, err := unroll.Values(s.solver, weights)
		parts := make([]*smt.Term, len(weights))
		for i, weight := range values {
			parts[i] = b.Mul(b.Const(smt.Int, weight), s.features[i])
		}
		if s.err = err; !s.possible(s.tail.Breaks(proof.Step{Rank: b.Add(parts...)})) {
			return b.Add(parts...)
		}
	}
	return nil
}

// pruned drops the steps that turned out not to be needed.
func (s *search) pruned(start []*smt.Term, steps []proof.Step) []proof.Step {
	for i := len(steps) - 2; i >= 0 && s.err == nil; i-- {
		fewer := slices.Delete(slices.Clone(steps), i, i+1)
		s.tail.Given = slices.Clone(start)
		sound := true
		for j := 0; j < len(fewer) && sound; j++ {
			sound = j < i || !s.possible(s.tail.Breaks(fewer[j]))
			s.tail.Take(fewer[j])
		}
		if sound {
			steps = fewer
		}
	}
	return steps
}
