package kind

import (
	"context"
	"errors"
	"fmt"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/ranking"
	"sbtbmc/bmc/internal/task"
)

func (e *engine) concludeLinear(ctx context.Context, p *prover) error {
	if e.modesKnown && p.product.Liveness && !p.ranking.Thorough {
		p.ranking.Thorough, p.concludedWith = true, 0
	}
	known := e.knowledge(p, false)
	size := len(known.Lemmas) + len(known.Invariant) + 1
	if size == p.concludedWith {
		return nil
	}
	err := e.conclude(ctx, p, known)
	if err == nil {
		p.concludedWith, p.depth = size, 0
	}
	return err
}

func (e *engine) conclude(ctx context.Context, p *prover, known proof.Knowledge) error {
	e.solver.Reset()
	a, depth := proof.Argument{Knowledge: known, Product: p.product, Steps: p.steps}, min(shallow, e.Depth)
	if !p.product.Liveness || p.steps != nil {
		return e.induct(ctx, p, &a, depth)
	}
	// An invariant under a premise, such as "always p implies always q", needs no rank.
	for _, product := range e.neverFair(ctx, p) {
		once := proof.Argument{Knowledge: known, Product: product}
		if err := e.induct(ctx, p, &once, depth); err != nil && !errors.Is(err, proof.ErrBase) || !p.goal.Open() {
			return err
		}
	}
	e.Explain(p.goal, e.established(p), nil)
	e.solver.Reset()
	// What is found with the help of products is not kept, since the other tactics do without them.
	linear, progress := len(known.Invariant)+len(known.Lemmas) == len(e.knowledge(p, false).Terms(e.b)), &p.ranking
	if !linear {
		progress = new(p.ranking)
	}
	steps, err := ranking.Find(ctx, e.b, e.solver, p.product, known.Terms(e.b), progress)
	if a.Steps = steps; steps == nil {
		return err
	} else if linear {
		p.steps = steps
	}
	return e.induct(ctx, p, &a, depth)
}

// neverFair returns a product for each fairness condition that random runs do not meet even once.
func (e *engine) neverFair(ctx context.Context, p *prover) []*task.Product {
	if p.unmet == nil {
		p.unmet = []*task.Product{}
		for fair := range p.product.Fair {
			if once := p.product.FairOnce(e.b, fair); invariant.NewSimulator(once.Cone).Meets(ctx, once.Bad) == nil {
				p.unmet = append(p.unmet, once)
			}
		}
	}
	return p.unmet
}

// deepen takes induction up to the bound, from where it last ran out of time.
func (e *engine) deepen(ctx context.Context, p *prover) error {
	if p.product.Liveness && p.steps == nil {
		e.GiveUp(p.goal, "no ranking function was found", "state what the progress rests on as an invariant, to serve as a lemma; "+
			"or, if it may be false only after many ticks, raise -k")
		return nil
	}
	a := proof.Argument{Knowledge: e.knowledge(p, false), Product: p.product, Steps: p.steps, K: p.depth}
	err := e.induct(ctx, p, &a, e.Depth)
	if p.depth = min(a.K, e.Depth); err == nil {
		e.GiveUp(p.goal, fmt.Sprintf("induction fails at every depth up to %d", e.Depth), "")
	}
	return err
}
