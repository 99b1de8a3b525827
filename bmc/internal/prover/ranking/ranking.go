// Package ranking proves that a product has no fair endless run.
//
// It keeps the set of ticks that such a run could still take infinitely often, and shrinks it. A
// rank that none of them raises and some lower rules those out; so does a set of states that they
// never leave and that is not fair. The ranks, in order, are a lexicographic ranking function. Each
// is a sum of features that are never negative, chosen to fit sample ticks and then checked by the
// solver, whose counterexamples are the next samples.
//
// So a rank need fall only in the ticks that a fairness condition marks: once those have run out, what
// is left is not fair. Where no rank fits all the ticks, the states are split into the strongly
// connected parts of a graph of their modes, and each part gets ranks and conditions of its own.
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
	maxSteps   = 400
	maxGuesses = 40
	// Dropping needless steps takes a number of queries that grows with the square of theirs.
	maxPruned      = 24
	maxKnownThrice = 150
	restartEvery   = 100
)

type search struct {
	ctx      context.Context
	b        *smt.Builder
	solver   *smt.Solver
	product  *task.Product
	tail     *proof.Tail
	features []*smt.Term
	tests    []*smt.Term
	keys     [][]*smt.Term
	steps    []proof.Step
	// unsplit counts the steps from before the states were first divided. Later ones would be in the way
	// of a search that knows more.
	unsplit int
	divided bool
	// region is the set of states in hand. The remaining ticks neither enter nor leave it.
	region *smt.Term
	// before and after are the state around the middle tick.
	before, after   []*smt.Term
	fair            []*smt.Term // the conditions, in that tick
	samples         []sample
	eval, evalAfter smt.Evaluator
	queries         int
	err             error // the first; from then on every query counts as satisfiable
}

type sample struct {
	before, after invariant.Point
	fair          []smt.Number // whether the tick meets each condition
}

// Progress carries the steps of a search that failed or ran out of time over to the next, which must
// know no less. The zero value is a new start.
type Progress struct {
	// Thorough lets the search split the states, which takes long to fail.
	Thorough bool
	steps    []proof.Step
}

// Find returns steps that rule out every fair endless run, or nil if it finds none. It resets the solver.
func Find(ctx context.Context, b *smt.Builder, solver *smt.Solver, p *task.Product, known []*smt.Term, progress *Progress) ([]proof.Step, error) {
	hints := invariant.Gather(b, p.Cone, p.Atoms...)
	s := &search{ctx: ctx, b: b, solver: solver, product: p, tail: newTail(b, p, known),
		features: features(b, p, hints, known), tests: modeTests(b, hints), region: smt.True}
	if progress.Thorough {
		// A split finds the traps among the system's modes all at once.
		s.keys, s.tests = keyLevels(b, p, hints), slices.DeleteFunc(s.tests, func(t *smt.Term) bool { return !slices.ContainsFunc(smt.Variables(t), p.Watches) })
	}
	s.before, s.after = s.tail.State(p.Cone.States, proof.Middle), s.tail.State(p.Cone.States, proof.Middle+1)
	for fair := range max(len(p.Fair), 1) {
		s.fair = append(s.fair, s.tail.At(proof.FairCondition(p, fair), proof.Middle))
	}
	start := slices.Clone(s.tail.Given)
	for _, step := range progress.steps {
		s.take(step)
	}
	if !s.settle(0) {
		progress.steps = s.steps[:s.unsplit]
		return nil, s.err
	}
	return s.pruned(start, s.steps), nil
}

// newTail assumes a long invariant of the middle tick alone, which makes the queries much quicker.
func newTail(b *smt.Builder, p *task.Product, known []*smt.Term) *proof.Tail {
	if len(known) <= maxKnownThrice {
		return proof.NewTail(b, p, known)
	}
	tail := proof.NewTail(b, p, slices.DeleteFunc(slices.Clone(known), func(t *smt.Term) bool { return !slices.ContainsFunc(smt.Variables(t), p.Watches) }))
	tail.Given = append(tail.Given, tail.AllAt(known, proof.Middle))
	return tail
}

// settle takes steps until the region is ruled out, and reports whether it got there. It splits the
// region by the keys of the given level or a finer one.
func (s *search) settle(level int) bool {
	for s.samples = nil; len(s.steps) < maxSteps && s.err == nil; {
		// The samples from before the last step may be of ticks that it has cut off, so they are
		// trusted only to say what to try first.
		stale := len(s.samples) > 0
		if last, ok := s.trap(s.region); ok {
			s.take(last)
			return true
		}
		if s.takeRank(s.single(s.features)) || s.region == smt.True && s.trapMode() {
			continue
		} else if stale {
			s.samples = nil
			continue
		}
		// Fairness comes with modes that wait for it, which a sum over all of them rarely fits.
		splitFirst := len(s.product.Fair) > 1 && len(s.keys) > 0
		if !splitFirst && s.takeRank(s.sum()) {
			continue
		}
		for finer := level; finer < len(s.keys); finer++ {
			if regions := s.split(s.keys[finer]); regions != nil {
				return s.settleAll(regions, finer) && s.close()
			} else if finer == level && splitFirst && s.takeRank(s.sum()) {
				return s.settle(level)
			}
		}
		break
	}
	return false
}

// close adds the step that ends an argument, once the parts of all the states are ruled out.
func (s *search) close() bool {
	if s.region != smt.True {
		return true
	}
	s.samples = nil
	last, ok := s.trap(smt.True)
	if ok {
		s.take(last)
	}
	return ok
}

func (s *search) take(step proof.Step) {
	if s.steps = append(s.steps, step); !s.divided {
		s.unsplit = len(s.steps)
	}
	s.tail.Take(step)
	s.samples = slices.DeleteFunc(s.samples, func(at sample) bool {
		if step.Rank == nil {
			return s.holds(step.Trap, at.before)
		}
		return s.changes([]*smt.Term{step.Rank}, at)[0].Sign() < 0
	})
}

// takeRank takes a rank for the region alone, unless it is nil.
func (s *search) takeRank(rank *smt.Term) bool {
	if rank != nil {
		s.take(proof.Step{Rank: s.b.Ite(s.region, rank, s.b.Int(0))})
	}
	return rank != nil
}

// possible asks whether the middle tick can satisfy some terms within the region, and keeps such a tick as a sample.
func (s *search) possible(terms ...*smt.Term) bool {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err != nil {
		return true
	}
	if s.queries++; s.queries%restartEvery == 0 {
		unroll.Restart(s.solver, s.tail.Unroller)
	}
	found, err := s.tail.Check(s.solver, slices.Concat(s.tail.Given, terms, []*smt.Term{s.tail.At(s.region, proof.Middle)})...)
	if s.err = err; found {
		values, err := unroll.Values(s.solver, slices.Concat(s.before, s.after, s.fair))
		n := len(s.before)
		s.samples, s.err = append(s.samples, sample{values[:n], values[n : 2*n], values[2*n:]}), err
	}
	return found || s.err != nil
}

func (s *search) trap(states *smt.Term) (proof.Step, bool) {
	for fair := range s.fair {
		refutes := func(at sample) bool {
			return s.holds(states, at.before) && (!at.fair[fair].IsZero() || !s.holds(states, at.after))
		}
		if step := (proof.Step{Trap: states, Fair: fair}); !slices.ContainsFunc(s.samples, refutes) && !s.possible(s.tail.Breaks(step)) {
			return step, true
		}
	}
	return proof.Step{}, false
}

func (s *search) trapMode() bool {
	for _, test := range s.tests {
		inside := slices.ContainsFunc(s.samples, func(at sample) bool { return s.holds(test, at.before) })
		if !inside && !s.possible(s.tail.At(test, proof.Middle)) {
			continue
		}
		if step, ok := s.trap(test); ok {
			s.take(step)
			return true
		}
	}
	return false
}

func (s *search) holds(test *smt.Term, at invariant.Point) bool {
	invariant.Load(&s.eval, s.product.Cone, at)
	return s.eval.Holds(test)
}

// pruned drops the steps that turned out not to be needed.
func (s *search) pruned(start []*smt.Term, steps []proof.Step) []proof.Step {
	for i := len(steps) - 2; i >= 0 && s.err == nil && len(steps) <= maxPruned; i-- {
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
