// Package bounded looks for runs by unrolling the system a tick at a time, so the first run that it
// finds is a shortest one. All goals share one unrolling and one solver.
//
// A lasso takes a constant number of terms for each tick: a copy of the state stands for the start
// of the loop, and flags carry along whether the loop has begun and which fairness conditions it
// has met.
package bounded

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// A goal whose query takes longer than the limit is set aside until the others are through, and
// then resumed with a limit this many times larger.
const (
	firstLimit  = time.Second
	limitGrowth = 4
)

// Most violations take no more ticks than this.
const shallow = 8

var errTooLarge = fmt.Errorf("a number grew beyond %d bits", smt.MaxBits)

// Run searches up to the problem's depth.
func Run(ctx context.Context, problem *task.Problem) {
	clean := map[*task.Goal]int{}
	goals := slices.DeleteFunc(problem.OpenGoals(), func(g *task.Goal) bool { return !g.Linear() })
	for limit := firstLimit; len(goals) > 0 && ctx.Err() == nil; limit *= limitGrowth {
		s := &session{Problem: problem, b: problem.Builder.Fork(), clean: clean}
		goals = s.search(ctx, goals, limit)
	}
}

type session struct {
	*task.Problem
	b        *smt.Builder
	unroller *unroll.Unroller
	solver   *smt.Solver
	clean    map[*task.Goal]int
}

// hunt is the search for one goal.
type hunt struct {
	goal    *task.Goal
	product *task.Product
	alive   *smt.Term // no step so far is blocked

	loopState []*smt.Term
	inLoop    []*smt.Term // by tick
	met       []*smt.Term // by fairness condition
}

// search returns the goals that it set aside.
func (s *session) search(ctx context.Context, goals []*task.Goal, limit time.Duration) (later []*task.Goal) {
	var err error
	if s.solver, err = s.Solver.Start(ctx); err != nil {
		s.Trouble(goals[0], err)
		return nil
	}
	defer s.solver.Close()
	s.solver.Limit, s.unroller = limit, unroll.FromStart(s.b, s.System)
	hunts, tickBegan := s.begin(goals), time.Now()
	for tick := 0; tick < s.Depth && len(hunts) > 0 && ctx.Err() == nil; tick++ {
		s.Doing(fmt.Sprintf("depth %d", tick+1))
		if tick > shallow {
			s.Yield(time.Since(tickBegan))
		}
		tickBegan = time.Now()
		hunts = slices.DeleteFunc(hunts, func(h *hunt) bool {
			if errors.Is(err, smt.ErrSolver) || !h.goal.Open() || ctx.Err() != nil {
				return true
			}
			began := time.Now()
			if err = s.advance(h, tick); err != nil && !s.Trouble(h.goal, err) && (time.Since(began) >= limit || s.solver.Ended()) {
				later = append(later, h.goal)
			}
			return err != nil
		})
	}
	for _, h := range hunts {
		if ctx.Err() == nil {
			s.GiveUp(h.goal, fmt.Sprintf("no violation within %d ticks", s.Depth), "raise -k to search further")
		}
	}
	// Where the solver died at once, as for want of memory, trying again would not end.
	if limit > time.Hour {
		return nil
	}
	slices.Reverse(later)
	return later
}

func (s *session) begin(goals []*task.Goal) (hunts []*hunt) {
	for _, g := range goals {
		product, err := s.Product(s.b, g)
		if err != nil {
			s.Trouble(g, err)
			continue
		}
		s.unroller.Include(product.Monitor.States)
		h := &hunt{goal: g, product: product, alive: s.b.Not(s.unroller.At(product.Whole.InitBlocked, 0))}
		if product.Liveness {
			for _, state := range product.Cone.States {
				h.loopState = append(h.loopState, s.b.Var("loop_"+state.Var.Name, state.Var.Sort, state.Var.Range))
			}
			h.met = slices.Repeat([]*smt.Term{smt.False}, len(product.Fair))
		}
		hunts = append(hunts, h)
	}
	return hunts
}

// advance looks for a run that ends with the given tick.
func (s *session) advance(h *hunt, tick int) error {
	b, u, p := s.b, s.unroller, h.product
	if tick == 0 {
		if err := s.look(h, u.At(p.InitBad, 0), 0, nil); err != nil {
			return err
		}
	}
	finite, lasso := b.And(h.alive, u.At(p.Bad, tick)), smt.False
	h.alive = u.Name("alive", b.And(h.alive, b.Not(u.At(p.Whole.Blocked, tick))))
	if p.Liveness {
		lasso = s.lasso(h, tick)
	}
	switch {
	case s.outgrown(h, tick):
		return errTooLarge
	case tick < s.clean[h.goal]:
		return nil
	}
	if err := errors.Join(s.look(h, finite, tick+1, nil), s.look(h, lasso, tick+1, h.inLoop)); err != nil {
		return err
	}
	s.clean[h.goal] = tick + 1
	s.Clean(h.goal, tick+1)
	return nil
}

func (s *session) outgrown(h *hunt, tick int) bool {
	return slices.ContainsFunc(s.unroller.State(h.product.Cone.States, tick), func(t *smt.Term) bool { return t.Value.Bits() > smt.MaxBits })
}

// lasso says that the state after this tick is the one in which the loop began.
func (s *session) lasso(h *hunt, tick int) *smt.Term {
	b, u, p := s.b, s.unroller, h.product
	inLoop := b.And(b.Flag("loop_starts"), unroll.Same(b, h.loopState, u.State(p.Cone.States, tick)))
	if tick > 0 {
		inLoop = b.Or(h.inLoop[tick-1], inLoop)
	}
	inLoop = u.Name("in_loop", inLoop)
	h.inLoop = append(h.inLoop, inLoop)
	for i, fair := range p.Fair {
		h.met[i] = u.Name("met", b.Or(h.met[i], b.And(inLoop, u.At(fair, tick))))
	}
	return b.And(h.alive, inLoop, b.And(h.met...), unroll.Same(b, h.loopState, u.State(p.Cone.States, tick+1)))
}

func (s *session) look(h *hunt, query *smt.Term, ticks int, inLoop []*smt.Term) error {
	if query == smt.False || !h.goal.Open() {
		return nil
	}
	found, err := s.unroller.Check(s.solver, query)
	if !found {
		return err
	}
	run, err := s.read(ticks, inLoop)
	if err != nil {
		return err
	}
	if !h.goal.Quiet {
		s.unroller.Rounder(s.solver, query, run, func() {
			if rounder, err := s.read(ticks, inLoop); err == nil {
				run = rounder
			}
		})
	}
	s.Found(h.goal, max(ticks, 1), func() *task.Run { return run })
	return nil
}

func (s *session) read(ticks int, inLoop []*smt.Term) (*task.Run, error) {
	flags, err := unroll.Values(s.solver, inLoop)
	if err != nil {
		return nil, err
	}
	return s.unroller.Run(s.solver, ticks, slices.IndexFunc(flags, func(n smt.Number) bool { return !n.IsZero() }))
}
