// Package ic3 decides goals bit by bit, with no outside solver.
//
// Two methods take turns on one circuit. Simulation runs 64 steps at once, and starts again and again
// from the states that showed something new, so it meets most goals that can be met, however many
// there are. IC3 (Bradley, 2011) works backwards from the rest, and learns clauses until they are an
// inductive invariant, which a second solver checks. Each helps the other: IC3 need only get back to
// a state that simulation has seen, learns nothing that such a state refutes, and hands over its runs.
//
// A run is known to be a shortest one when IC3 has ruled out its goal in fewer ticks. An endless run
// is ruled out by bounding how often its fairness conditions can all be met (k-liveness), and found
// when a run that beats the bound comes round to the same state.
//
// A system with unbounded variables has no circuit. It gets two: one with small values only, for
// finding runs, and one that knows nothing of the values, for proofs.
package ic3

import (
	"context"
	"fmt"
	"slices"
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/internal/circuit"
)

// Effort is counted in the solver's units of work, of which it does some tens of millions a second.
const (
	firstBudget = 1 << 17
	// Showing that a run is a shortest one is worth this much, and less if it only illustrates a finding.
	shortening, roughShortening = 1 << 27, 1 << 18
	inVain                      = 1 << 21
	// Guessing is given up when it has failed this often.
	mostAttempts = 24
	// After so many rounds, a question that only wants to know whether something is dead may skip counts.
	leapsFrom = 8
)

// engine works on one view.
type engine struct {
	*task.Problem
	ctx context.Context
	*design
	*explorer
	prover *prover
	rounds int
	// budget is the work for each quest in a round, and share what simulation may take in the next.
	budget, share int64
	speculation
	guessAt int64 // the prover's work after which it is worth guessing invariants
}

// Run works on the problem's linear goals.
func Run(ctx context.Context, problem *task.Problem) {
	goals := slices.DeleteFunc(problem.OpenGoals(), func(g *task.Goal) bool { return !g.Linear() })
	if len(goals) == 0 {
		return
	}
	var engines []*engine
	for _, d := range designs(problem, goals) {
		budget := int64(firstBudget + 16*len(d.Nodes))
		engines = append(engines, &engine{Problem: problem, ctx: ctx, design: d, explorer: newExplorer(ctx, d, problem.Memory/4), budget: budget, share: budget / 4,
			speculation: speculation{verdicts: map[string]bool{}, shaken: map[int]bool{}}, guessAt: guessingFrom(d)})
	}
	for len(engines) > 0 {
		began := time.Now()
		if engines = slices.DeleteFunc(engines, func(e *engine) bool { return !e.round() }); len(engines) > 0 && problem.StandBack != nil {
			problem.StandBack(time.Since(began))
		}
	}
}

// round reports whether there is more to do.
func (e *engine) round() bool {
	e.rounds++
	e.leaping = e.rounds > leapsFrom && e.tickEnds != circuit.True
	e.explore(e.share)
	if e.report() == 0 {
		return false
	}
	e.Doing(fmt.Sprintf("round %d, %d questions left", e.rounds, len(e.quests)))
	fresh := e.prover == nil
	if !fresh && (e.prover.refuted || e.prover.shouldGuess()) {
		if e.attempts++; e.attempts > mostAttempts {
			e.guesses = nil
		} else {
			e.guesses = e.guess(familiesOf(e.design, e.Lineage, e.prover.used), e.ownLatches/8+32)
		}
		fresh = true
	}
	if cost := e.cost(); fresh || 2*cost < e.prover.cost {
		e.prover = newProver(e, cost)
	}
	before := e.prover.Work
	if !e.prover.round(e.budget) {
		e.budget += e.budget / 2
	}
	e.share = max((e.prover.Work-before)/4, firstBudget/8)
	return e.report() > 0
}

// cost is the size of the circuit that the open quests depend on.
func (e *engine) cost() (nodes int) {
	for _, used := range e.Cone(e.roots()...) {
		if used {
			nodes++
		}
	}
	return nodes
}

func (e *engine) roots() (roots []circuit.Bit) {
	for _, q := range e.quests {
		if roots = append(roots, q.target); q.live != nil {
			roots = append(roots, q.live.rounds...)
		}
	}
	return append(roots, e.ticks...)
}

// report passes on the runs that have turned up, drops the quests that are over, and counts the rest.
func (e *engine) report() int {
	for _, q := range e.quests {
		switch {
		case !q.Open():
		case q.best == nil:
			// Without a proof to gain, IC3 is only another way of looking for a run.
			q.abandoned = q.abandoned || !e.proves && q.spent > inVain
		case !e.finds:
			q.abandoned = true
		case q.best.ticks <= q.clear+1, q.Rough && q.Quiet, e.ctx.Err() != nil:
			e.answer(q)
		case !e.proves, q.best.ticks > len(e.ticks)+1, q.Rough && q.spent > roughShortening, q.spent > shortening:
			e.settle(q)
		}
	}
	e.quests = slices.DeleteFunc(e.quests, func(q *quest) bool { return !q.Open() || q.abandoned || e.ctx.Err() != nil })
	return len(e.quests)
}

// settle leaves a quest with a run that it cannot show to be a shortest one. Where each step is a
// tick, another engine may yet do better.
func (e *engine) settle(q *quest) {
	if q.abandoned = true; q.Rough || e.tickEnds != circuit.True {
		e.answer(q)
	} else {
		e.Offer(q.Goal, q.best.ticks, func() *task.Run { return e.runOf(q.best, task.NoLoop) })
	}
}

func (e *engine) answer(q *quest) {
	status := task.Status{Outcome: task.Found, Engine: e.Engine, Depth: q.best.ticks, InTicks: true, MaybeLonger: q.best.ticks > q.clear+1}
	if !q.Quiet {
		status.Run = e.runOf(q.best, task.NoLoop)
	}
	e.Close(q.Goal, status)
}
