package kind

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/polynomial"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/recurrent"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	shallow   = 2 // the depth of induction in all tactics but the last
	maxLemmas = 64
	longShot  = 8 // the rarity of a last resort
)

type tactic struct {
	activity string
	// rarity holds back a tactic that seldom helps, until the others have had that many times its allowance.
	rarity int
	work   func(*engine, context.Context, *prover) error
	suits  func(*engine, *prover) bool // nil if it always does
}

var tactics = []tactic{
	{"induction", 1, (*engine).concludeLinear, func(e *engine, p *prover) bool { return !p.product.Liveness || p.concludedWith > 0 || e.modesKnown }},
	{"invariants", 1, (*engine).listMonitorStates, func(_ *engine, p *prover) bool { return p.product.Liveness }},
	{"invariants", 1, strengthen(invariant.Global), (*engine).uncrowded},
	{"invariants", 2, relate(invariant.Global), func(e *engine, p *prover) bool { return monitored(e, p) && e.uncrowded(p) }},
	{"polynomials", 2, multiply(2), (*engine).meetsProducts},
	{"invariants", 2, strengthen(invariant.PerMode), (*engine).uncrowded},
	{"invariants", 2, strengthen(invariant.PerModeCombination), (*engine).uncrowded},
	// Where control is in one of many places, little else helps, so this is held back by nothing.
	{"invariants", 0, strengthen(invariant.PerModeCombination), (*engine).crowded},
	{"invariants", 3, relate(invariant.PerObligation), monitored},
	{"endless runs", 4, (*engine).refute, func(_ *engine, p *prover) bool { return p.product.Liveness && p.steps == nil && unbounded(p) }},
	{"polynomials", 4, multiply(2), func(e *engine, p *prover) bool { return unbounded(p) && !e.meetsProducts(p) }},
	{"invariants", 4, strengthen(invariant.Global), (*engine).crowded},
	{"invariants", 6, strengthen(invariant.PerMode), (*engine).crowded},
	{"invariants", 6, strengthen(invariant.PerCondition), nil},
	{"polynomials", 8, multiply(4), func(_ *engine, p *prover) bool { return unbounded(p) }},
	{"induction", 8, (*engine).deepen, nil},
	{"invariants", 8, relate(invariant.PerMode), monitored},
	{"invariants", 8, relate(invariant.PerModeCombination), monitored},
	{"invariants", 8, relate(invariant.PerCondition), monitored},
}

func (e *engine) crowded(p *prover) bool { return invariant.Gather(e.b, p.product.Cone).Crowded() }

func (e *engine) uncrowded(p *prover) bool { return !e.crowded(p) }

func monitored(_ *engine, p *prover) bool { return len(p.product.Monitor.States) > 0 }

func unbounded(p *prover) bool { return !p.product.Cone.Finite() }

func linear(p *task.Product) bool {
	terms := append(slices.Clone(p.Atoms), p.Whole.Blocked, p.Whole.InitBlocked)
	for _, state := range p.Whole.States {
		terms = append(terms, state.Init, state.Next)
	}
	return polynomial.Linear(terms...)
}

// meetsProducts reports whether variables are multiplied in a goal, its system or a lemma.
func (e *engine) meetsProducts(p *prover) bool {
	return !p.linear || !polynomial.Linear(e.knowledge(p, true).Terms(e.b)...)
}

// knowledge returns what may be assumed. Products slow every query down, so they come only on demand.
func (e *engine) knowledge(p *prover, products bool) proof.Knowledge {
	lemmas, _ := e.Knowledge()
	known := proof.Knowledge{System: e.System, Lemmas: lemmas[:min(len(lemmas), maxLemmas)], Invariant: slices.Concat(e.shared, p.invariant)}
	if products {
		known.Invariant = append(known.Invariant, p.curved...)
	} else {
		known.Lemmas = slices.DeleteFunc(known.Lemmas, func(g *task.Goal) bool { return !polynomial.Linear(g.Target()) })
	}
	return known
}

// strengthen seeks invariants of the system alone at one level, once for all goals with the same cone,
// and tries again with them.
func strengthen(level invariant.Level) func(*engine, context.Context, *prover) error {
	return func(e *engine, ctx context.Context, p *prover) error {
		atoms := slices.DeleteFunc(task.Roots(e.OpenGoals()...), func(t *smt.Term) bool { return !polynomial.Linear(t) })
		plain := &task.Product{Whole: e.System, Cone: e.System.Cone(p.product.Atoms...), Bad: smt.False, Atoms: atoms}
		// Goals that need nearly the same variables share one search.
		if e.widest == nil {
			e.widest = e.System.Cone(task.Roots(e.OpenGoals()...)...)
		}
		if spare := len(e.widest.States) / 8; len(plain.Cone.States)+spare >= len(e.widest.States) {
			plain.Cone = e.widest
		}
		found, err := e.discover(ctx, p, plain, e.knowledge(&prover{}, false), level)
		if err != nil {
			return err
		}
		e.shared = append(e.shared, found...)
		e.Share(found)
		e.modesKnown = e.modesKnown || level == invariant.PerModeCombination
		return e.concludeLinear(ctx, p)
	}
}

// relate seeks invariants that relate the system to the goal's monitor.
func relate(level invariant.Level) func(*engine, context.Context, *prover) error {
	return func(e *engine, ctx context.Context, p *prover) error {
		found, err := e.discover(ctx, p, p.product, e.knowledge(p, false), level)
		if err != nil {
			return err
		}
		p.invariant = append(p.invariant, found...)
		return e.concludeLinear(ctx, p)
	}
}

// listMonitorStates rules out the states of the monitor in which it has lost track of its obligations.
// No rank could rule those out.
func (e *engine) listMonitorStates(ctx context.Context, p *prover) error {
	found, err := e.discover(ctx, p, p.product, e.knowledge(p, false), invariant.MonitorStates)
	p.invariant = append(p.invariant, found...)
	return err
}

// discover takes up the search for a level and a cone where it was left, by whichever goal.
func (e *engine) discover(ctx context.Context, p *prover, product *task.Product, known proof.Knowledge, level invariant.Level) ([]*smt.Term, error) {
	key := fmt.Sprint(level)
	for _, state := range product.Cone.States {
		key += fmt.Sprint(" ", state.Var.ID)
	}
	work := e.sought[key]
	switch {
	case work == nil || work.discovery == nil && work.lemmas < p.lemmasAtStart && work.lemmas < len(known.Lemmas):
		work = &effort{discovery: invariant.NewDiscovery(e.b, product, level), lemmas: len(known.Lemmas)}
		e.sought[key] = work
	case work.discovery == nil:
		return nil, nil
	case work.allowance >= e.allowance:
		return nil, smt.ErrSlow
	}
	found, err := work.discovery.Continue(ctx, e.solver, known.Terms(e.b))
	if errors.Is(err, smt.ErrSlow) || errors.Is(err, context.DeadlineExceeded) {
		work.allowance = e.allowance
	} else if !errors.Is(err, context.Canceled) {
		work.discovery = nil
	}
	return found, err
}

// multiply tries the lemmas that have products, and then guesses polynomial equalities.
func multiply(degree int) func(*engine, context.Context, *prover) error {
	return func(e *engine, ctx context.Context, p *prover) error {
		var slow error
		// done makes light of a query that the solver could not answer, as long as it can go on.
		done := func(err error) bool {
			if errors.Is(err, smt.ErrGaveUp) && !e.solver.Ended() {
				slow = errors.Join(slow, err)
				return false
			}
			return err != nil || !p.goal.Open()
		}
		e.solver.Limit, e.solver.Linear = e.allowance/8, false
		if len(e.knowledge(p, true).Lemmas) > len(e.knowledge(p, false).Lemmas) || len(p.curved) > 0 {
			if err := e.conclude(ctx, p, e.knowledge(p, true)); done(err) {
				return err
			}
		}
		for _, discover := range []func(known []*smt.Term) ([]*smt.Term, error){
			func(known []*smt.Term) ([]*smt.Term, error) {
				return invariant.Polynomials(ctx, e.b, e.solver, p.product, known, degree)
			},
			func(known []*smt.Term) ([]*smt.Term, error) {
				if !e.meetsProducts(p) {
					return nil, nil
				}
				return invariant.Discover(ctx, e.b, e.solver, p.product, known, invariant.Global)
			},
		} {
			e.solver.Reset()
			found, err := discover(e.knowledge(p, true).Terms(e.b))
			if p.curved = append(p.curved, found...); !done(err) && len(found) > 0 {
				err = e.conclude(ctx, p, e.knowledge(p, true))
			}
			if done(err) {
				return err
			}
		}
		if errors.Is(slow, smt.ErrSlow) {
			return smt.ErrSlow
		}
		return nil
	}
}

func (e *engine) refute(ctx context.Context, p *prover) error {
	run, err := recurrent.Find(ctx, e.Solver, e.b, e.solver, p.product, e.Depth)
	if run != nil {
		e.Found(p.goal, len(run.Steps), func() *task.Run { return run })
	}
	return err
}

// established picks the plainest of the proved facts that bear on a goal.
func (e *engine) established(p *prover) (facts []*smt.Term) {
	const shown = 8
	inCone := e.System.Influences(append(slices.Clone(p.product.Atoms), e.System.Blocked)...)
	for _, fact := range e.shared {
		if len(facts) < shown && !slices.ContainsFunc(smt.Variables(fact), func(v *smt.Term) bool { return !inCone[v] }) {
			facts = append(facts, fact)
		}
	}
	return facts
}
