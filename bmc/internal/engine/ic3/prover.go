package ic3

import (
	"fmt"
	"math"
	"slices"

	"sbtbmc/bmc/internal/sat"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/internal/circuit"
)

const (
	unlimited = math.MaxInt64 / 2
	// Lemmas are pushed this many frames past the deepest quest, in the hope of a fixpoint.
	lookAhead = 6
	// More optional quests than this would hold up the required ones.
	mostRiders = 8
)

// prover is IC3, with frames that all quests share.
type prover struct {
	*engine
	*solver
	// judge has the invariant alone, and gives the last word on every proof.
	judge *solver
	used  []bool // by node: the quests depend on it
	cost  int

	frames    []*frame
	invariant []cube
	premises  []premise
	refuted   bool // one of the premises is

	indexes []int32 // by node: the number of a latch, or the complement of that of an input's bit
	worth   []int32 // by latch: in how many lemmas it has been
	outside sat.Lit // the variable of the last query's own clause
}

func newProver(e *engine, cost int) *prover {
	roots := e.roots()
	p := &prover{engine: e, used: e.Cone(roots...), cost: cost, indexes: make([]int32, len(e.Nodes)), worth: make([]int32, len(e.Latches))}
	var costly []sat.Lit
	for i, latch := range e.Latches {
		if p.indexes[latch.Now.Node()] = int32(i); p.used[latch.Now.Node()] {
			roots, costly = append(roots, latch.Next), append(costly, latch.Now)
		}
	}
	for i, bit := range e.inputBits {
		p.indexes[bit.Node()] = ^int32(i)
	}
	shared := sat.NewCircuit(e.Graph, roots, costly)
	p.solver = &solver{Solver: sat.New(shared), ctx: e.ctx, latches: e.Latches}
	p.judge = &solver{Solver: sat.New(shared), ctx: e.ctx, latches: e.Latches}
	p.assume(slices.DeleteFunc(e.axioms(), func(c cube) bool {
		return !slices.ContainsFunc(c, func(l literal) bool { return e.Latches[l.latch()].Var != nil && p.used[p.now(l).Node()] })
	}))
	p.invariant = nil
	p.speculate()
	for _, q := range e.quests {
		if q.frames = 0; q.live != nil {
			q.live.frames = 0
		}
	}
	return p
}

// round takes each quest one frame further, and reports whether the budget for each was enough.
func (p *prover) round(budget int64) (enough bool) {
	enough, deepest := true, 0
	try := func(q *quest, work func(*quest)) {
		before := p.Work
		enough = (!q.Open() || p.refuted || p.shouldGuess() || p.within(budget, func() { work(q) })) && enough
		q.spent += p.Work - before
	}
	quests := p.quests
	// Optional quests come last, and wait for the others.
	if first := slices.IndexFunc(quests, func(q *quest) bool { return q.Optional }); first > 0 && len(quests)-first > mostRiders {
		quests = quests[:first]
	}
	// With premises, many a quest needs no frames at all.
	for i := 0; i < len(quests) && p.premises != nil && len(p.frames) == 0; i++ {
		p.conclude(quests[i], 8*budget)
	}
	for _, q := range quests {
		if !q.excluded {
			try(q, p.pursue)
		}
		if q.live != nil && !q.live.excluded && q.best == nil {
			try(q, p.pursueForever)
			deepest = max(deepest, q.live.frames)
		}
		deepest = max(deepest, q.frames)
	}
	if p.refuted || p.shouldGuess() {
		return true
	}
	enough = p.within(max(budget, p.Work/2), func() { p.propagate(deepest + lookAhead) }) && enough
	for _, q := range quests {
		p.conclude(q, budget)
	}
	return enough
}

// wanted returns the steps that would meet a quest's target, or would do so in fewer ticks.
func (p *prover) wanted(q *quest) []sat.Lit {
	switch {
	case q.best == nil:
		return []sat.Lit{q.target}
	case q.best.ticks == 1 || q.best.ticks > len(p.ticks)+1 || q.Rough && q.Quiet:
		return nil
	}
	return []sat.Lit{q.target, p.ticks[q.best.ticks-2].Not()}
}

func (p *prover) pursue(q *quest) {
	for wanted := p.wanted(q); wanted != nil; wanted = p.wanted(q) {
		before := q.best
		last := p.block(wanted, q.frames)
		if last == nil {
			// A frame is a step, so it says something of ticks only where each step is one.
			if q.frames++; p.tickEnds == circuit.True && p.proves && p.premises == nil {
				q.clear = max(q.clear, min(q.frames, q.bound()))
				p.Clean(q.Goal, q.clear)
			}
			return
		} else if q.best == before && p.premises != nil {
			p.refuteBy(last)
		} else if q.best == before && q.Open() {
			panic("ic3: a run does not meet its target")
		}
		p.keep(last)
		if !q.Open() {
			return
		}
		p.explore(p.limit - p.Work)
	}
}

// bound is the most ticks that the wanted runs may have.
func (q *quest) bound() int {
	if q.best == nil {
		return math.MaxInt
	}
	return q.best.ticks - 1
}

// conclude sees whether the invariant rules out what a quest wants.
func (p *prover) conclude(q *quest, budget int64) {
	impossible := func(lits ...sat.Lit) (never bool) {
		if q.Open() && !p.refuted {
			p.judge.within(budget, func() { never = !p.judge.possible(lits...) })
		}
		return never && p.vindicated()
	}
	if wanted := p.wanted(q); wanted != nil && !q.excluded {
		q.excluded = impossible(wanted...)
	}
	if live := q.live; live != nil && !live.excluded {
		live.excluded = impossible(live.rounds[live.bound])
	}
	switch {
	case !q.excluded:
	case q.best != nil:
		q.clear = q.bound()
	case q.live != nil && !q.live.excluded:
	case !p.proves:
		q.abandoned = true
	default:
		p.Prove(q.Goal, max(q.frames, 1), &task.Proof{Method: p.method(q)})
	}
}

func (p *prover) method(q *quest) string {
	clauses := len(p.invariant)
	for _, g := range p.premises {
		if g.checked {
			clauses++
		}
	}
	method := fmt.Sprintf("an inductive invariant of %d clauses over the bits of the state", clauses)
	if clauses == 0 {
		method = "search of one tick from any state"
	}
	if q.live != nil {
		method += ", which bounds how long a run can put it off"
	}
	return method
}
