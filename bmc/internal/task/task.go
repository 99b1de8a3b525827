// Package task is the contract between the checker and its engines.
//
// An engine gets a Problem: a transition system and goals, each a kind of run to look for. It
// reports to a shared board, where the first answer for a goal stands and tells the other engines
// to drop it. An engine knows nothing of trees, specifications or other engines.
package task

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/smt"
)

// Goal is a kind of run to look for. Without a Formula, it is a run that is blocked.
type Goal struct {
	Formula *temporal.Formula
	// Lemma is the number of the invariant that the goal violates, if it is that.
	Lemma int
	// Optional goals come last and are not waited for. Quiet ones need no run, only its length.
	Optional, Quiet bool
	// Of a Rough goal it hardly matters how long the run is.
	Rough bool
	// Moots lists the goals that are withdrawn once this one has a run.
	Moots []*Goal

	closed atomic.Bool
	ctx    context.Context
	cancel context.CancelFunc
	status Status

	met         atomic.Bool
	offer       *Status
	timer       *time.Timer
	proofCtx    context.Context
	cancelProof context.CancelFunc
}

// Unmet reports whether the goal is open and has no run on offer, so that a proof is worth seeking.
func (g *Goal) Unmet() bool { return g.Open() && !g.met.Load() }

// Open reports whether the goal still wants an answer.
func (g *Goal) Open() bool { return !g.closed.Load() }

// Target returns the tick that the goal looks for, if reaching one is all there is to it.
func (g *Goal) Target() *smt.Term {
	if g.Formula == nil {
		return nil
	}
	return g.Formula.Target()
}

// Linear reports whether the goal has a Product.
func (g *Goal) Linear() bool { return g.Formula == nil || g.Formula.Linear() }

// Roots lists the terms that the goals test.
func Roots(goals ...*Goal) (roots []*smt.Term) {
	for _, g := range goals {
		if target := g.Target(); target != nil {
			roots = append(roots, target)
		} else if g.Formula != nil {
			roots = append(roots, g.Formula.Atoms()...)
		}
	}
	return roots
}

// FaultyBranching is why a CTL formula about all runs is left open when some run has a fault.
const FaultyBranching = "it speaks of every run, and some runs end in a fault"

// Problem is an engine's share of the work.
type Problem struct {
	*Board
	Engine string
	// Builder made the system and the goals. An engine must fork it.
	Builder *smt.Builder
	System  *smt.System
	Goals   []*Goal
	// Lineage, if it is not nil, says how the system is put together: it gives the number of the part
	// that a state variable belongs to, and then of each part around that. A minor variable says little
	// of the parts beside its own. All this is only a hint.
	Lineage func(state *smt.Term) (parts []int, minor bool)
	Depth   int
	Memory  int64
	Solver  smt.Command
	// Turn runs a short piece of a search, when and on as many cores as the other engines allow.
	Turn func(work func(cores int))
	// Yield may rest after some work, to leave the cores to more promising engines.
	Yield func(worked time.Duration)
	// StandBack does so for as long as an engine that suits the system better is at work. It may be nil.
	StandBack func(worked time.Duration)
}

// OpenGoals lists the goals that still want an answer.
func (p *Problem) OpenGoals() []*Goal {
	return slices.DeleteFunc(slices.Clone(p.Goals), func(g *Goal) bool { return !g.Open() })
}

// Product is a system together with the monitor of one goal.
type Product struct {
	// Whole has every variable; Cone only those that the goal depends on.
	Whole, Cone *smt.System
	Monitor     *temporal.Monitor
	// InitBad and Bad mark a start and a step that meet the goal. If Liveness is set, so does an
	// endless run that meets each Fair condition again and again.
	InitBad, Bad *smt.Term
	Liveness     bool
	Fair         []*smt.Term
	Atoms        []*smt.Term
}

// Product builds the product for a linear goal.
func (p *Problem) Product(b *smt.Builder, g *Goal) (*Product, error) {
	s := p.System
	if g.Formula == nil {
		return &Product{Whole: s, Cone: s.Cone(), Monitor: &temporal.Monitor{}, InitBad: s.InitBlocked, Bad: s.Blocked}, nil
	}
	m, err := temporal.NewMonitor(b, g.Formula, func(atom *smt.Term) *smt.Term { return atom })
	if err != nil {
		return nil, err
	}
	whole := s
	if len(m.States) > 0 {
		whole = &smt.System{States: slices.Concat(m.States, s.States), Inputs: slices.Concat(m.Inputs, s.Inputs),
			InitInputs: s.InitInputs, InitBlocked: s.InitBlocked, Blocked: b.Or(s.Blocked, m.Blocked), TickEnds: s.TickEnds}
	}
	product := &Product{Whole: whole, Monitor: m, InitBad: smt.False, Bad: b.And(b.Not(whole.Blocked), m.Done),
		Liveness: m.Liveness, Fair: m.Fair, Atoms: g.Formula.Atoms()}
	roots := slices.Clone(product.Atoms)
	for _, state := range m.States {
		roots = append(roots, state.Var)
	}
	product.Cone = whole.Cone(roots...)
	return product, nil
}

// FairOnce returns the product whose bad steps also take in those that meet one fairness condition.
// If it has no run that meets its goal, then neither has this one.
func (p *Product) FairOnce(b *smt.Builder, fair int) *Product {
	once := *p
	once.Liveness, once.Fair, once.Bad = false, nil, b.Or(p.Bad, b.And(b.Not(p.Whole.Blocked), p.Fair[fair]))
	return &once
}
