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
	// PerObligation is PerMode for the variables of the product's monitor alone.
	PerObligation
	// MonitorStates only lists the states that the monitor can be in.
	MonitorStates
)

const (
	walks, walkLength        = 24, 40
	followUp                 = 12        // steps taken from each state that the solver finds
	firstSpread, laterSpread = 6000, 600 // steps
	maxFollowUps             = 6
	// The candidates that have been dropped would otherwise weigh on every later query.
	restartEvery  = 24
	maxPartitions = 16
)

// Discovery is a search that can be interrupted and taken up again.
type Discovery struct {
	*templates
	level      Level
	product    *task.Product
	cone       *smt.System
	hints      *Hints
	simulator  *Simulator
	partitions []*partition
	eval       smt.Evaluator
	// proved is the result so far, while bounds that may be too loose are tried again.
	proved   []*smt.Term
	retreats int
}

// Discover returns new conjuncts that hold at the start and, given what is known, are kept by every
// step. It returns nothing at a level that the system gives no handle for. It may reset the solver.
func Discover(ctx context.Context, b *smt.Builder, solver *smt.Solver, p *task.Product, known []*smt.Term, level Level) ([]*smt.Term, error) {
	return NewDiscovery(b, p, level).Continue(ctx, solver, known)
}

// NewDiscovery prepares what Discover does.
func NewDiscovery(b *smt.Builder, p *task.Product, level Level) *Discovery {
	d := &Discovery{level: level, product: p, cone: p.Cone, hints: Gather(b, p.Cone, append(slices.Clone(p.Atoms), p.Bad)...), simulator: NewSimulator(p.Cone)}
	for _, keys := range splits(d.hints, p, level) {
		d.partitions = append(d.partitions, &partition{keys: keys, byKeys: map[string]*cell{}, decided: map[*smt.Term]bool{}})
	}
	return d
}

// Continue goes on from where an error stopped it. What is known must not have shrunk since.
// It may reset the solver.
func (d *Discovery) Continue(ctx context.Context, solver *smt.Solver, given []*smt.Term) ([]*smt.Term, error) {
	b, p, known := d.hints.b, d.product, slices.Concat(given, d.proved)
	if len(d.partitions) == 0 || len(p.Cone.States) == 0 {
		return nil, nil
	} else if d.templates == nil {
		d.sample(ctx)
		d.spread(ctx, firstSpread)
	}
	start, step := unroll.FromStart(b, p.Whole), unroll.FromAnywhere(b, p.Whole)
	starts, arrivals := start.State(p.Cone.States, 0), step.State(p.Cone.States, 1)
	canStart := b.Not(start.At(p.Whole.InitBlocked, 0))
	canStep := b.And(step.AllAt(known, 0), b.Not(step.At(p.Whole.Blocked, 0)), step.AllAt(known, 1))
	names := map[*smt.Term][]*smt.Term{}
	// The starts come first, since each brings points, and last, since the candidates have changed.
	for phase, queries := 0, 1; ctx.Err() == nil; queries++ {
		if queries%restartEvery == 0 {
			solver.Reset()
			return d.Continue(ctx, solver, given)
		}
		candidates := d.candidates(known)
		u, state, query := start, starts, []*smt.Term{canStart}
		if phase != 1 {
			query = append(query, b.Not(start.AllAt(candidates, 0)))
		} else {
			// Most candidates outlive many queries, so each is given to the solver once, under a name.
			var before, after []*smt.Term
			for _, candidate := range candidates {
				if names[candidate] == nil {
					names[candidate] = []*smt.Term{step.Name("given", step.At(candidate, 0)), step.Name("kept", step.At(candidate, 1))}
				}
				before, after = append(before, names[candidate][0]), append(after, names[candidate][1])
			}
			u, state, query = step, arrivals, append(before, canStep, b.Not(b.And(after...)))
		}
		broken, err := u.Check(solver, query...)
		if err != nil {
			return nil, err
		} else if !broken {
			if phase++; phase < 3 {
				continue
			} else if d.proved = append(d.proved, candidates...); !d.retreat() {
				return d.proved, nil
			}
			return d.Continue(ctx, solver, given)
		}
		point, err := unroll.Values(solver, state)
		if err != nil {
			return nil, err
		}
		d.follow(point)
		d.spread(ctx, laterSpread)
		phase %= 2
	}
	return nil, ctx.Err()
}

// retreat tightens the bounds that came to rest after a long jump, and reports whether there were any.
func (d *Discovery) retreat() (some bool) {
	const maxRetreats = 2
	if d.retreats++; d.retreats > maxRetreats {
		return false
	}
	for _, p := range d.partitions {
		for _, c := range p.cells {
			for i := range c.forms {
				if upper, lower := c.forms[i].upper.retreat(), c.forms[i].lower.retreat(); upper || lower {
					c.cached, some = nil, true
				}
			}
		}
	}
	return some
}

func splits(h *Hints, p *task.Product, level Level) (keys [][]*smt.Term) {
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
	case MonitorStates:
		return [][]*smt.Term{slices.DeleteFunc(modes, func(v *smt.Term) bool { return !p.Watches(v) })}
	case PerObligation:
		singles = slices.DeleteFunc(modes, func(v *smt.Term) bool { return !p.Watches(v) })
	case PerCondition:
		singles = slices.DeleteFunc(slices.Clone(h.Conditions), func(t *smt.Term) bool { return slices.Contains(modes, t.Args[0]) })
	}
	for _, key := range singles[:min(len(singles), maxPartitions)] {
		keys = append(keys, []*smt.Term{key})
	}
	return keys
}

// candidates leaves out what is known already.
func (d *Discovery) candidates(known []*smt.Term) (all []*smt.Term) {
	seen := map[*smt.Term]bool{smt.True: true}
	for _, t := range known {
		seen[t] = true
	}
	for _, p := range d.partitions {
		for _, t := range p.candidates(d.templates, seen) {
			if !seen[t] {
				seen[t], all = true, append(all, t)
			}
		}
	}
	return all
}
