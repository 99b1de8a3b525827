// Package ic3 decides goals on finite systems bit by bit, with no outside solver.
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
	shortening, roughShortening = 1 << 27, 1 << 19
)

type engine struct {
	*task.Problem
	ctx context.Context
	*design
	*explorer
	prover *prover
}

// Run works on the problem's linear goals, whose cones must be finite.
func Run(ctx context.Context, problem *task.Problem) {
	goals := slices.DeleteFunc(problem.OpenGoals(), func(g *task.Goal) bool { return !g.Linear() })
	if len(goals) == 0 {
		return
	}
	d, err := newDesign(problem, goals)
	if err != nil {
		for _, g := range goals {
			problem.GiveUp(g, err.Error(), "")
		}
		return
	}
	e := &engine{Problem: problem, ctx: ctx, design: d, explorer: newExplorer(ctx, d, problem.Memory/2)}
	budget := int64(firstBudget + 16*len(d.Nodes))
	for round := 1; e.report() > 0; round++ {
		began := time.Now()
		e.explore(budget)
		open := e.report()
		if open == 0 {
			return
		}
		e.Doing(fmt.Sprintf("round %d, %d questions left", round, open))
		if e.prover == nil || 2*e.cost() < e.prover.cost {
			e.prover = newProver(e)
		}
		if !e.prover.round(budget) {
			budget += budget / 2
		}
		if e.StandBack != nil && e.report() > 0 {
			e.StandBack(time.Since(began))
		}
	}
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
		case q.best == nil || !q.Open():
		case q.best.ticks <= q.clear+1, q.Rough && q.Quiet:
			e.answer(q)
		case q.best.ticks > len(e.ticks)+1, q.spent > e.patienceFor(q):
			e.settle(q)
		}
	}
	e.quests = slices.DeleteFunc(e.quests, func(q *quest) bool { return !q.Open() || q.abandoned })
	if e.ctx.Err() != nil {
		for _, q := range e.quests {
			if q.best != nil {
				e.answer(q)
			}
		}
		return 0
	}
	return len(e.quests)
}

// patienceFor is the work that a quest may take before a run that is not the shortest will do.
func (e *engine) patienceFor(q *quest) int64 {
	if q.Rough {
		return roughShortening
	}
	return shortening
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
	status := task.Status{Outcome: task.Found, Engine: e.Engine, Depth: q.best.ticks, InTicks: !e.countsSteps, MaybeLonger: q.best.ticks > q.clear+1}
	if !q.Quiet {
		status.Run = e.runOf(q.best, task.NoLoop)
	}
	e.Close(q.Goal, status)
}
