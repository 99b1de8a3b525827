package ranking

import (
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/smt"
)

// changes returns how much each term changes in a sample.
func (s *search) changes(terms []*smt.Term, at sample) []smt.Number {
	before, after := &s.eval, &s.evalAfter
	invariant.Load(before, s.product.Cone, at.before)
	invariant.Load(after, s.product.Cone, at.after)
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
	defer unroll.Restart(s.solver, s.tail.Unroller)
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
