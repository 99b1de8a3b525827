// Package invariant discovers inductive invariants by guessing from runs and checking with a solver.
//
// Random runs suggest candidates: linear equalities, bounds and congruences of single variables,
// of pairs (octagons) and of the linear forms in the system's own conditions, and those conditions
// themselves. At higher levels each value of a mode variable has its own candidates. The solver is
// then asked for a step that breaks one. The state it leads to joins the runs, which weakens the
// candidates, and so on until there is no such step. What is left is inductive.
package invariant

import (
	"context"
	"slices"

	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// Level says how finely the states are split before each part gets its candidates.
type Level int

// The levels, cheapest first.
const (
	Global Level = iota
	PerMode
	PerModeCombination
	PerCondition
)

const (
	walks, walkLength = 24, 40
	followUp          = 12 // steps taken from each state that the solver finds
	maxPartitions     = 16
)

type discovery struct {
	*templates
	cone       *smt.System
	partitions []*partition
	eval       smt.Evaluator
}

// Discover returns new conjuncts that hold at the start and, given what is known, are kept by every
// step. It returns nothing at a level that the system gives no handle for.
func Discover(ctx context.Context, b *smt.Builder, solver *smt.Solver, p *task.Product, known []*smt.Term, level Level) ([]*smt.Term, error) {
	hints := Gather(b, p.Cone, append(slices.Clone(p.Atoms), p.Bad)...)
	d := &discovery{cone: p.Cone}
	for _, keys := range splits(hints, level) {
		d.partitions = append(d.partitions, &partition{keys: keys, byGuard: map[*smt.Term]*cell{}})
	}
	if len(d.partitions) == 0 || len(p.Cone.States) == 0 {
		return nil, nil
	}
	simulator := NewSimulator(p.Cone)
	d.sample(ctx, hints, simulator)

	start, step := unroll.FromStart(b, p.Whole), unroll.FromAnywhere(b, p.Whole)
	starts, arrivals := start.State(p.Cone.States, 0), step.State(p.Cone.States, 1)
	canStart := b.Not(start.At(p.Whole.InitBlocked, 0))
	canStep := b.And(step.AllAt(known, 0), b.Not(step.At(p.Whole.Blocked, 0)), step.AllAt(known, 1))
	// The starts come first, since each brings points, and last, since the candidates have changed.
	for phase := 0; ctx.Err() == nil; {
		candidates := d.candidates(known)
		u, state, query := start, starts, []*smt.Term{canStart, b.Not(start.AllAt(candidates, 0))}
		if phase == 1 {
			u, state, query = step, arrivals, []*smt.Term{canStep, b.Not(step.AllAt(candidates, 1))}
			for _, candidate := range candidates {
				query = append(query, step.At(candidate, 0))
			}
		}
		broken, err := u.Check(solver, query...)
		if err != nil {
			return nil, err
		} else if !broken {
			if phase++; phase == 3 {
				return candidates, nil
			}
			continue
		}
		point, err := unroll.Values(solver, state)
		if err != nil {
			return nil, err
		}
		d.learn(simulator.walk(point, followUp), d.thresholds)
		phase %= 2
	}
	return nil, ctx.Err()
}

func splits(h *Hints, level Level) (keys [][]*smt.Term) {
	var modes []*smt.Term
	for _, mode := range h.Modes {
		modes = append(modes, mode.Var)
	}
	singles := modes
	switch level {
	case Global:
		return [][]*smt.Term{nil}
	case PerModeCombination:
		if len(modes) < 2 {
			return nil
		}
		return [][]*smt.Term{modes}
	case PerCondition:
		singles = slices.DeleteFunc(slices.Clone(h.Conditions), func(t *smt.Term) bool { return slices.Contains(modes, t.Args[0]) })
	}
	for _, key := range singles[:min(len(singles), maxPartitions)] {
		keys = append(keys, []*smt.Term{key})
	}
	return keys
}

// sample takes bounds as they are from runs with small inputs. One that longer runs with larger
// inputs break is probably no bound at all, and is loosened before the solver is asked.
func (d *discovery) sample(ctx context.Context, hints *Hints, simulator *Simulator) {
	var runs [][]Point
	for i := 0; i < walks && ctx.Err() == nil; i++ {
		length := walkLength
		if i >= walks*2/3 {
			simulator.Scale, length = simulator.Scale*4, length*(i-walks*2/3+2)
		}
		first, _ := simulator.Next(nil)
		runs = append(runs, simulator.walk(first, length))
	}
	simulator.Scale = 1000
	d.templates = newTemplates(hints, d.cone, runs)
	for i, run := range runs {
		if ctx.Err() != nil {
			return
		} else if i < walks*2/3 {
			d.learn(run, nil)
		} else {
			d.learn(run, d.thresholds)
		}
	}
}

func (d *discovery) learn(points []Point, thresholds []smt.Number) {
	for _, point := range points {
		Load(&d.eval, d.cone, point)
		o := observation{numbers: numbersOf(d.cone, point), forms: make([]smt.Number, len(d.forms)), truths: make([]bool, len(d.predicates))}
		for i, f := range d.forms {
			o.forms[i] = f.at(o.numbers)
		}
		for i, predicate := range d.predicates {
			o.truths[i] = d.eval.Holds(predicate)
		}
		for _, p := range d.partitions {
			p.add(d.templates, &d.eval, o)
		}
	}
	for _, p := range d.partitions {
		for _, c := range p.cells {
			c.settle(thresholds)
		}
	}
}

// candidates leaves out what is known already.
func (d *discovery) candidates(known []*smt.Term) (all []*smt.Term) {
	seen := map[*smt.Term]bool{smt.True: true}
	for _, t := range known {
		seen[t] = true
	}
	add := func(t *smt.Term) {
		if !seen[t] {
			seen[t], all = true, append(all, t)
		}
	}
	for _, p := range d.partitions {
		guards := []*smt.Term{smt.Truth(p.abandoned)}
		for _, c := range p.cells {
			guards = append(guards, c.guard)
			for _, fact := range c.facts(d.templates) {
				if !seen[fact] {
					add(d.b.Implies(c.guard, fact))
				}
			}
		}
		add(d.b.Or(guards...))
	}
	return all
}
