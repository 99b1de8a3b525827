// Package kind proves goals by k-induction, helped by discovered invariants and, for liveness, by
// ranking functions. Its base case is the bounded engine, which must run beside it.
//
// The work goes in rounds of rising cost, each over all open goals, so that an easy proof never
// waits behind a hard one and every proved invariant can serve the later attempts as a lemma.
package kind

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/ranking"
	"sbtbmc/bmc/internal/prover/recurrent"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	shallow = 2 // the depth of induction in all rounds but the last
	// An attempt may take this long in the first pass, and passGrowth times longer in each further
	// one. A further pass is made only for what ran out of time or has a new lemma to use.
	firstAllowance = 2 * time.Second
	passGrowth     = 4
)

type engine struct {
	*task.Problem
	ctx       context.Context
	b         *smt.Builder
	solver    *smt.Solver
	allowance time.Duration
	broken    bool
	// shared is the invariant of the system without a monitor, and tried the cones and levels that
	// it has been sought for.
	shared []*smt.Term
	tried  map[string]bool
}

// prover is the work on one goal.
type prover struct {
	goal      *task.Goal
	product   *task.Product
	invariant []*smt.Term // beyond the shared one
	steps     []proof.Step
	lemmas    int  // how many there were when the pass began
	rushed    bool // an attempt of this pass ran out of time
	// concludedWith is the amount of knowledge that the last complete try at a conclusion had.
	concludedWith int
}

// Run works on the problem's linear goals.
func Run(ctx context.Context, problem *task.Problem) {
	e := &engine{Problem: problem, ctx: ctx, b: problem.Builder.Fork()}
	defer e.closeSolver()
	var provers []*prover
	for _, g := range problem.OpenGoals() {
		if !g.Linear() {
			continue
		}
		if product, err := e.Product(e.b, g); err != nil {
			e.Trouble(g, err)
		} else {
			provers = append(provers, &prover{goal: g, product: product})
		}
	}
	for e.allowance = firstAllowance; len(provers) > 0 && e.allowance < 24*time.Hour && !e.broken && ctx.Err() == nil; e.allowance *= passGrowth {
		e.pass(provers)
		lemmas, _ := e.Knowledge()
		provers = slices.DeleteFunc(provers, func(p *prover) bool { return !p.goal.Open() || !p.rushed && p.lemmas == len(lemmas) })
	}
}

func (e *engine) pass(provers []*prover) {
	e.tried = map[string]bool{}
	round := func(activity string, work func(context.Context, *prover) error) {
		e.Doing(activity)
		for _, p := range provers {
			e.attempt(p, work)
		}
	}
	round("induction", func(ctx context.Context, p *prover) error {
		lemmas, _ := e.Knowledge()
		if p.lemmas, p.rushed = len(lemmas), false; p.product.Liveness {
			return nil
		}
		return e.induct(ctx, p, min(shallow, e.Depth))
	})
	for level := invariant.Global; level <= invariant.PerCondition; level++ {
		round("invariants", func(ctx context.Context, p *prover) error { return e.strengthen(ctx, p, level) })
		if level == invariant.Global {
			round("endless runs", e.refute)
		}
	}
	round("induction", func(ctx context.Context, p *prover) error {
		if p.product.Liveness && p.steps == nil {
			e.GiveUp(p.goal, "no ranking function was found", "state what the progress rests on as an INVARSPEC, to serve as a lemma")
			return nil
		}
		return e.induct(ctx, p, e.Depth)
	})
}

func (e *engine) closeSolver() {
	if e.solver != nil {
		e.solver.Close()
		e.solver = nil
	}
}

// attempt gives some work a clean solver and a share of the time.
func (e *engine) attempt(p *prover, work func(context.Context, *prover) error) {
	if e.broken || !p.goal.Open() || e.ctx.Err() != nil {
		return
	}
	var err error
	if e.solver == nil || e.solver.Ended() {
		e.closeSolver()
		e.solver, err = e.Solver.Start(e.ctx)
	}
	if err == nil {
		ctx, cancel := context.WithTimeout(e.Context(p.goal), e.allowance)
		defer cancel()
		began := time.Now()
		e.solver.Reset()
		e.solver.Limit = e.allowance / 2
		err = work(ctx, p)
		p.rushed = p.rushed || err != nil && time.Since(began) >= e.solver.Limit
	}
	if err != nil && !errors.Is(err, proof.ErrBase) {
		e.broken = e.Trouble(p.goal, err)
	}
}

func (e *engine) knowledge(p *prover) proof.Knowledge {
	const maxLemmas = 64
	lemmas, _ := e.Knowledge()
	return proof.Knowledge{System: e.System, Lemmas: lemmas[:min(len(lemmas), maxLemmas)], Invariant: slices.Concat(e.shared, p.invariant)}
}

// strengthen seeks invariants at one level, and tries again with them.
func (e *engine) strengthen(ctx context.Context, p *prover, level invariant.Level) error {
	// First the system alone, once for all goals with the same cone.
	plain := &task.Product{Whole: e.System, Cone: e.System.Cone(p.product.Atoms...), Bad: smt.False, Atoms: task.Roots(e.OpenGoals()...)}
	key := fmt.Sprint(level)
	for _, state := range plain.Cone.States {
		key += fmt.Sprint(" ", state.Var.ID)
	}
	if !e.tried[key] {
		found, err := invariant.Discover(ctx, e.b, e.solver, plain, e.knowledge(&prover{}).Terms(e.b), level)
		if e.tried[key] = p.goal.Open(); err != nil {
			return err
		}
		e.shared = append(e.shared, found...)
		e.Share(found)
		e.solver.Reset()
	}
	if err := e.conclude(ctx, p); err != nil || !p.goal.Open() || len(p.product.Monitor.States) == 0 {
		return err
	}
	found, err := invariant.Discover(ctx, e.b, e.solver, p.product, e.knowledge(p).Terms(e.b), level)
	if len(found) == 0 {
		return err
	}
	p.invariant = append(p.invariant, found...)
	e.solver.Reset()
	return e.conclude(ctx, p)
}

func (e *engine) conclude(ctx context.Context, p *prover) (err error) {
	known := e.knowledge(p)
	size := len(known.Lemmas) + len(known.Invariant) + 1
	if size == p.concludedWith {
		return nil
	}
	defer func() {
		if err == nil {
			p.concludedWith = size
		}
	}()
	if p.product.Liveness && p.steps == nil {
		e.Explain(p.goal, e.established(p), nil)
		if p.steps, err = ranking.Find(ctx, e.b, e.solver, p.product, known.Terms(e.b)); p.steps == nil {
			return err
		}
	}
	return e.induct(ctx, p, min(shallow, e.Depth))
}

func (e *engine) refute(ctx context.Context, p *prover) error {
	if !p.product.Liveness || p.steps != nil || p.product.Cone.Finite() {
		return nil
	}
	run, err := recurrent.Find(ctx, e.b, e.solver, p.product, e.Depth)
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
