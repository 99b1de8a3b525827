package task

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"sbtbmc/smt"
)

// Outcome says whether a goal's run exists.
type Outcome uint8

// The outcomes.
const (
	Undecided Outcome = iota
	Found
	Impossible
)

// Status is what is known of a goal.
type Status struct {
	Outcome Outcome
	Engine  string
	Depth   int // of the run or the proof; while undecided, the ticks known to be clean
	// InTicks says that Depth counts ticks, and that a run is a shortest one in ticks, although a tick
	// of the system may take several steps. Otherwise both are in steps.
	InTicks bool
	When    time.Time
	Run     *Run
	Proof   *Proof
	// MaybeLonger marks a run that is not known to be a shortest one.
	MaybeLonger bool

	Setbacks []Setback
	// Established has proved invariants that bear on the goal, and Obstacle a state in which
	// induction failed.
	Established []*smt.Term
	Obstacle    smt.Valuation
}

// Proof says why a goal's run cannot exist.
type Proof struct {
	Method    string
	Invariant []*smt.Term
	Ranking   []*smt.Term
	Lemmas    []*Goal
	// Choices is set in the proof of a Recurrence, whose Invariant is the set that they keep a run in.
	Choices []Choice
	// Queries writes the certificate, once the engines have ended. It is nil for a search.
	Queries func(*smt.Script)
}

// Choice is what an input is, as a term over the state, in one step of each round of an endless run.
type Choice struct {
	Step         int
	Input, Value *smt.Term
}

// Setback is why an engine left a goal undecided.
type Setback struct {
	Engine, Reason, Advice string
	// Suspects marks a sign that the goal has a run, so that no lemma would help.
	Suspects bool
}

// Board collects the engines' answers. It is safe for concurrent use.
type Board struct {
	ctx     context.Context
	decided func(*Goal, Status)

	// accepting is held while an offer becomes an answer, so that AcceptOffers waits for a timer.
	accepting sync.Mutex

	mutex      sync.Mutex
	offered    []*Goal
	lemmas     []*Goal
	invariants []*smt.Term
	activity   string
	solverErr  error
}

// NewBoard returns a board that calls decided, on the engine's goroutine, for each first answer.
func NewBoard(ctx context.Context, decided func(*Goal, Status)) *Board {
	return &Board{ctx: ctx, decided: decided}
}

func (b *Board) locked(change func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	change()
}

// Context ends when the goal is closed or the check is over.
func (b *Board) Context(g *Goal) context.Context {
	b.locked(func() {
		if g.ctx == nil {
			if g.ctx, g.cancel = context.WithCancel(b.ctx); !g.Open() {
				g.cancel()
			}
		}
	})
	return g.ctx
}

// ProofContext is like Context, but also ends when a run is on offer.
func (b *Board) ProofContext(g *Goal) context.Context {
	parent := b.Context(g)
	b.locked(func() {
		if g.proofCtx == nil {
			if g.proofCtx, g.cancelProof = context.WithCancel(parent); g.offer != nil {
				g.cancelProof()
			}
		}
	})
	return g.proofCtx
}

// Status returns what is known of a goal.
func (b *Board) Status(g *Goal) (status Status) {
	b.locked(func() { status = g.status })
	return status
}

// Close withdraws a goal, or gives it its answer.
func (b *Board) Close(g *Goal, answer Status) {
	first := false
	b.locked(func() {
		if first = g.closed.CompareAndSwap(false, true); !first {
			return
		}
		if g.offer != nil {
			// A run outranks a proof that there is none: its replay will tell who is right.
			if g.timer.Stop(); answer.Outcome == Impossible {
				answer = *g.offer
			}
		}
		answer.When = time.Now()
		if g.status = answer; g.cancel != nil {
			g.cancel()
		}
		if answer.Outcome == Impossible && g.Lemma > 0 {
			b.lemmas = append(b.lemmas, g)
		}
	})
	if first {
		b.decided(g, answer)
	}
	if first && answer.Outcome == Found {
		for _, moot := range g.Moots {
			b.Close(moot, Status{})
		}
	}
}

// Found reports a shortest run of the given length; see also Offer. It is built only if it is wanted.
func (p *Problem) Found(g *Goal, ticks int, build func() *Run) {
	answer := Status{Outcome: Found, Engine: p.Engine, Depth: ticks}
	if g.Open() && !g.Quiet {
		answer.Run = build()
	}
	p.Close(g, answer)
}

// Prove reports that the goal's run does not exist.
func (p *Problem) Prove(g *Goal, depth int, proof *Proof) {
	p.Close(g, Status{Outcome: Impossible, Engine: p.Engine, Depth: depth, Proof: proof})
}

func (b *Board) whileOpen(g *Goal, change func(*Status)) {
	b.locked(func() {
		if g.Open() {
			change(&g.status)
		}
	})
}

// Clean reports that no run of up to so many ticks meets the goal.
func (b *Board) Clean(g *Goal, ticks int) {
	shortest := false
	b.whileOpen(g, func(s *Status) {
		s.Depth = max(s.Depth, ticks)
		shortest = g.offer != nil && s.Depth >= g.offer.Depth-1
	})
	if shortest {
		b.accept(g)
	}
}

// GiveUp says why the engine leaves a goal, in place of what it said before.
func (p *Problem) GiveUp(g *Goal, reason, advice string) {
	p.setBack(g, Setback{Engine: p.Engine, Reason: reason, Advice: advice})
}

// Suspect is GiveUp for an engine that has a sign of a run, but cannot show it.
func (p *Problem) Suspect(g *Goal, reason, advice string) {
	p.setBack(g, Setback{p.Engine, reason, advice, true})
}

func (p *Problem) setBack(g *Goal, setback Setback) {
	p.whileOpen(g, func(s *Status) {
		others := slices.DeleteFunc(slices.Clone(s.Setbacks), func(old Setback) bool { return old.Engine == p.Engine })
		if setback.Suspects || !slices.ContainsFunc(s.Setbacks, func(old Setback) bool { return old.Engine == p.Engine && old.Suspects }) {
			s.Setbacks = append(others, setback)
		}
	})
}

// Trouble records a solver's error as the reason for leaving a goal. It reports whether the
// solver is broken, and not merely out of its depth or cancelled.
func (p *Problem) Trouble(g *Goal, err error) (broken bool) {
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
	case errors.Is(err, smt.ErrSolver):
		p.locked(func() {
			if p.solverErr == nil {
				p.solverErr = err
			}
		})
		return true
	case errors.Is(err, smt.ErrGaveUp) && !errors.Is(err, smt.ErrSlow):
		p.GiveUp(g, err.Error(), "avoid multiplying or dividing variables by one another, or bound their domains")
	default:
		p.GiveUp(g, err.Error(), "")
	}
	return false
}

// SolverError returns the first sign that the solver is missing or broken.
func (b *Board) SolverError() (err error) {
	b.locked(func() { err = b.solverErr })
	return err
}

// Explain records how far a failed proof got.
func (b *Board) Explain(g *Goal, established []*smt.Term, obstacle smt.Valuation) {
	b.whileOpen(g, func(s *Status) {
		if s.Established = established; obstacle != nil {
			s.Obstacle = obstacle
		}
	})
}

// Share offers proved invariants of the system itself to the other engines. Each batch is
// inductive together with the earlier ones and the lemmas.
func (b *Board) Share(invariants []*smt.Term) {
	b.locked(func() { b.invariants = append(b.invariants, invariants...) })
}

// Knowledge returns the proved invariant specifications and the shared invariants. The latter
// must be imported into the engine's builder.
func (b *Board) Knowledge() (lemmas []*Goal, invariants []*smt.Term) {
	b.locked(func() { lemmas, invariants = slices.Clone(b.lemmas), slices.Clone(b.invariants) })
	return lemmas, invariants
}

// Doing says what the engine is at, for the progress line.
func (p *Problem) Doing(activity string) {
	p.locked(func() { p.activity = p.Engine + ": " + activity })
}

// Activity returns what an engine last said it was doing.
func (b *Board) Activity() (activity string) {
	b.locked(func() { activity = b.activity })
	return activity
}
