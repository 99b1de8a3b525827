package task

import "time"

// How long an offered run waits for a shorter one. The unrolling is sure to match a run within the
// bound, so that gets a share of the time that is left. A longer run only waits for a lucky find.
const (
	patienceShare   = 3
	longestPatience = 20 * time.Second
	deepPatience    = 700 * time.Millisecond
	lassoPatience   = 300 * time.Millisecond
)

// Offer reports a run that need not be a shortest one; of several, the shortest stands. The goal
// stays open for a little while, until some engine finds a shortest run or Clean shows that this is
// one. Failing that, the offer becomes the answer, marked MaybeLonger.
func (p *Problem) Offer(g *Goal, ticks int, build func() *Run) {
	if known := p.Offered(g); !g.Open() || known > 0 && known <= ticks {
		return
	}
	offer := &Status{Outcome: Found, Engine: p.Engine, Depth: ticks, MaybeLonger: true}
	if !g.Quiet {
		offer.Run = build()
	}
	clean := 0
	p.whileOpen(g, func(s *Status) {
		if g.offer == nil {
			p.offered = append(p.offered, g)
			g.met.Store(true)
			g.timer = time.AfterFunc(p.patience(g, ticks), func() { p.accept(g) })
		} else if g.offer.Depth <= ticks {
			return
		} else if g.offer.Depth > p.Depth && ticks <= p.Depth {
			g.timer.Reset(p.patience(g, ticks))
		}
		if g.offer, clean = offer, s.Depth; g.cancelProof != nil {
			g.cancelProof()
		}
	})
	p.Clean(g, clean)
}

func (p *Problem) patience(g *Goal, ticks int) time.Duration {
	patience := longestPatience
	switch {
	case g.Optional:
		return 0
	case g.Formula != nil && g.Target() == nil:
		patience = lassoPatience
	case ticks > p.Depth:
		patience = deepPatience
	}
	if deadline, ok := p.ctx.Deadline(); ok {
		patience = min(patience, time.Until(deadline)/patienceShare)
	}
	return patience
}

// Offered returns the length of the run that is on offer for a goal, or 0.
func (b *Board) Offered(g *Goal) (ticks int) {
	b.locked(func() {
		if g.offer != nil {
			ticks = g.offer.Depth
		}
	})
	return ticks
}

// accept makes the offer the answer.
func (b *Board) accept(g *Goal) {
	b.accepting.Lock()
	defer b.accepting.Unlock()
	var answer Status
	b.locked(func() {
		answer = *g.offer
		answer.MaybeLonger = g.status.Depth < answer.Depth-1
	})
	b.Close(g, answer)
}

// AcceptOffers closes every goal that has an offer. Call it once the engines have ended.
func (b *Board) AcceptOffers() {
	var goals []*Goal
	b.locked(func() { goals = b.offered })
	for _, g := range goals {
		b.accept(g)
	}
}
