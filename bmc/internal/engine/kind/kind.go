// Package kind proves goals by k-induction, helped by discovered invariants and, for liveness, by
// ranking functions. Its base case is the bounded engine, which must run beside it.
//
// Each goal goes through the same tactics, cheapest first, and all goals take one tactic before any
// takes the next, so that every proved invariant can serve the later attempts as a lemma. An attempt
// that runs out of time is made again with more, but its goal first waits for the goals that have
// wasted less. So a hard goal costs the others one short attempt.
package kind

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/prover/ranking"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	firstAllowance  = time.Second
	allowanceGrowth = 3
	// An attempt that takes no longer than a trifle does not count as waste. One on an optional goal
	// counts several times.
	trifle         = 250 * time.Millisecond
	optionalWeight = 3
	lastAllowance  = 24 * time.Hour
)

type engine struct {
	*task.Problem
	ctx       context.Context
	b         *smt.Builder
	solver    *smt.Solver
	allowance time.Duration // of the attempt under way
	broken    bool
	// shared is the invariant of the system without a monitor, and sought says how far invariants have
	// been sought, by level and cone.
	shared []*smt.Term
	sought map[string]*effort
	// modesKnown is set once combinations of modes have their invariants. Until then a ranking is not
	// split by modes, which would fail slowly.
	modesKnown bool
	widest     *smt.System // the cone of all the goals
}

// effort is a discovery that was begun with so many lemmas. It is nil once it is done.
type effort struct {
	discovery *invariant.Discovery
	lemmas    int
	allowance time.Duration // the largest that it has run out of
}

// prover is the work on one goal.
type prover struct {
	goal    *task.Goal
	product *task.Product
	linear  bool // neither multiplies variables
	// invariant adds to the shared one. So does curved, which may multiply variables, and is kept from
	// the attempts that can do without.
	invariant, curved []*smt.Term
	steps             []proof.Step
	ranking           ranking.Progress
	unmet             []*task.Product // see neverFair

	// due has the allowance of the next attempt at each tactic, or 0 for one that has run its course.
	due    []time.Duration
	wasted time.Duration
	// The number of lemmas when the tactics were last all due, and when the first last was.
	lemmasAtStart, lemmasSeen int
	// concludedWith is the amount of knowledge that the last complete try at a conclusion had.
	concludedWith int
	depth         int // up to which induction is known to fail with that knowledge
}

// Run works on the problem's linear goals.
func Run(ctx context.Context, problem *task.Problem) {
	e := &engine{Problem: problem, ctx: ctx, b: problem.Builder.Fork(), sought: map[string]*effort{}}
	defer e.closeSolver()
	var provers []*prover
	for _, g := range problem.OpenGoals() {
		if !g.Linear() || ctx.Err() != nil {
			continue
		}
		if product, err := e.Product(e.b, g); err != nil {
			e.Trouble(g, err)
		} else {
			provers = append(provers, &prover{goal: g, product: product, linear: linear(product), due: slices.Repeat([]time.Duration{firstAllowance}, len(tactics))})
		}
	}
	for !e.broken && ctx.Err() == nil {
		provers = slices.DeleteFunc(provers, func(p *prover) bool { return !p.goal.Unmet() })
		p, tactic := e.next(provers)
		if p == nil {
			return
		}
		if allowance := p.due[tactic]; tactics[tactic].rarity >= longShot && allowance > firstAllowance {
			e.Yield(allowance / allowanceGrowth / 2) // nothing better is left, so the other engines come first
		}
		e.attempt(p, tactic)
	}
}

// next picks the goal that has wasted least, and among those the one with the cheapest tactic to try.
func (e *engine) next(provers []*prover) (best *prover, tactic int) {
	lemmas, _ := e.Knowledge()
	for _, p := range provers {
		own := p.nextTactic(len(lemmas))
		if own >= 0 && (best == nil || cmp.Or(cmp.Compare(p.standing(), best.standing()), cmp.Compare(p.wasted, best.wasted), cmp.Compare(own, tactic)) < 0) {
			best, tactic = p, own
		}
	}
	return best, tactic
}

// standing puts last the goals that nobody waits for and that can serve no other as a lemma.
func (p *prover) standing() int {
	if p.goal.Optional && p.goal.Lemma == 0 {
		return 1
	}
	return 0
}

// nextTactic returns the first of the tactics that ask least for what they promise, or -1. A new lemma
// is worth a new conclusion at once, and a new start when little else is left.
func (p *prover) nextTactic(lemmas int) int {
	if p.lemmasSeen != lemmas && p.due[0] == 0 {
		p.due[0] = firstAllowance
	}
	promising := slices.ContainsFunc(p.due, func(allowance time.Duration) bool {
		return allowance > 0 && allowance <= firstAllowance*allowanceGrowth
	})
	if p.lemmasSeen = lemmas; p.lemmasAtStart != lemmas && !promising {
		p.lemmasAtStart = lemmas
		for i, allowance := range p.due {
			p.due[i] = cmp.Or(allowance, max(slices.Max(p.due), firstAllowance))
		}
	}
	next := -1
	for i, allowance := range p.due {
		if allowance > 0 && (next < 0 || p.price(i) < p.price(next)) {
			next = i
		}
	}
	return next
}

// price is a tactic's allowance times its rarity. One with no rarity comes in its turn like a common
// one, and then keeps that price for its first few allowances.
func (p *prover) price(tactic int) int64 {
	const patience = allowanceGrowth * allowanceGrowth * allowanceGrowth
	if tactics[tactic].rarity == 0 {
		return 2 * int64(max(p.due[tactic]/patience, firstAllowance))
	}
	return int64(p.due[tactic]) * int64(tactics[tactic].rarity)
}

func (e *engine) closeSolver() {
	if e.solver != nil {
		e.solver.Close()
		e.solver = nil
	}
}

// attempt gives a tactic a clean solver and its allowance.
func (e *engine) attempt(p *prover, tactic int) {
	t := tactics[tactic]
	if e.allowance, p.due[tactic] = p.due[tactic], 0; t.suits != nil && !t.suits(e, p) {
		return
	}
	var err error
	if e.solver == nil || e.solver.Ended() {
		e.closeSolver()
		e.solver, err = e.Solver.Start(e.ctx)
	}
	if err == nil {
		ctx, cancel := context.WithTimeout(e.ProofContext(p.goal), e.allowance)
		defer cancel()
		began := time.Now()
		e.Doing(t.activity)
		e.solver.Linear = p.linear
		e.solver.Reset()
		if e.solver.Limit = e.allowance / 2; !p.linear {
			e.solver.Limit /= 2 // a query with products that is not answered soon seldom is
		}
		err = t.work(e, ctx, p)
		took := time.Since(began)
		if (errors.Is(err, smt.ErrSlow) || err != nil && took >= e.allowance/2) && e.allowance < lastAllowance {
			p.due[tactic] = e.allowance * allowanceGrowth
		}
		if p.goal.Optional {
			took *= optionalWeight
		}
		if took > trifle {
			p.wasted += took
		}
	}
	if errors.Is(err, proof.ErrBase) {
		// The goal has a short run, which the bounded engine will find.
		clear(p.due)
	} else if err != nil {
		e.broken = e.Trouble(p.goal, err)
	}
}
