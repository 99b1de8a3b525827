// Package hunt looks for runs that are too long for a solver to unroll. It proves nothing.
//
// It compiles the system to floating-point code and takes walks, each under a policy that holds
// choices steady, biases them, cycles them or ties them to the state. An atlas keeps the states that
// set a record, such as the least distance to the goal, and later walks start from those.
//
// A walk that falls into a cycle with a linear effect leaps to the cycle's end, and the solver gets
// the same cycles as single moves with a count. A walk that stays fair without closing a loop is
// handed to package recurrent, to be proved endless.
//
// The work goes in sittings, each longer and reaching further than the last, so that short runs are
// found first. Every run is shortened, and then computed again exactly before it is offered.
package hunt

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/leap"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

type sitting struct {
	budget int64   // in instructions, for each goal
	reach  int64   // the longest run
	digits float64 // of the largest values drawn
	// allowance is the time for each use of the solver, and leads how many are followed with it.
	allowance time.Duration
	leads     int
}

const anyLength = 1 << 60

var sittings = []sitting{
	{budget: 1 << 20, reach: 200, digits: 2},
	{budget: 1 << 22, reach: 4000, digits: 3, allowance: time.Second / 2, leads: 1},
	{budget: 1 << 23, reach: leap.WrittenOut, digits: 4},
	{budget: 1 << 24, reach: anyLength, digits: 6, allowance: time.Second, leads: 3},
	{budget: 1 << 26, reach: anyLength, digits: 3},
	{budget: 1 << 28, reach: anyLength, digits: 10, allowance: 4 * time.Second, leads: 4},
}

const (
	// Questions that want no run are many, and mostly shallow. They get only the first sittings.
	quietSittings = 2
	// After a run is found, this many more sittings look for a shorter one.
	shorteningSittings = 1
	// The engine may rest after each slice of this many instructions.
	slice            = 1 << 22
	shorteningBudget = 1 << 24
	// After this many runs that exact arithmetic does not bear out, floats are no guide to a system.
	maxMirages = 6
)

// hunter is the work on one goal.
type hunter struct {
	*task.Problem
	goal       *task.Goal
	mirages    int
	sinceOffer int // sittings
}

// Run works on the problem's linear goals.
func Run(ctx context.Context, problem *task.Problem) {
	var hunters []*hunter
	for _, g := range problem.OpenGoals() {
		if g.Linear() {
			hunters = append(hunters, &hunter{Problem: problem, goal: g})
		}
	}
	for number, sitting := range sittings {
		hunters = slices.DeleteFunc(hunters, func(h *hunter) bool {
			if !h.goal.Unmet() {
				h.sinceOffer++
			}
			return !h.goal.Open() || h.sinceOffer > shorteningSittings || number >= quietSittings && h.goal.Quiet && h.goal.Formula != nil
		})
		for _, h := range hunters {
			if ctx.Err() != nil {
				return
			}
			h.sit(problem.Context(h.goal), sitting, uint64(number))
		}
	}
}

func (h *hunter) sit(ctx context.Context, sitting sitting, seed uint64) {
	if !h.goal.Open() {
		return
	}
	b := h.Builder.Fork()
	product, err := h.Product(b, h.goal)
	if err != nil {
		h.Trouble(h.goal, err)
		return
	}
	h.Doing(fmt.Sprintf("walks, round %d", seed+1))
	s := newSearch(newRig(b, product), seed, sitting.reach, sitting.digits)
	for h.mirages = 0; s.spent < sitting.budget && h.mirages < maxMirages && ctx.Err() == nil; {
		if known := h.Offered(h.goal); known > 0 {
			s.reach = min(s.reach, int64(known)-1)
		}
		if s.reach == 0 {
			return
		}
		began := time.Now()
		if found := s.find(ctx, min(s.spent+slice, sitting.budget)); found != nil {
			h.report(ctx, s, found)
		}
		h.rest(sitting, began)
	}
	if began := time.Now(); sitting.allowance > 0 && !product.Cone.Finite() && !h.goal.Optional {
		h.pursue(ctx, s, sitting.leads, sitting.allowance)
		if sitting.reach == anyLength {
			h.unrollCycles(ctx, s, sitting.allowance)
		}
		h.rest(sitting, began)
	}
}

// rest leaves the cores to the provers in the late sittings, which rarely find what the early ones missed.
func (h *hunter) rest(sitting sitting, began time.Time) {
	if sitting.budget > shorteningBudget {
		h.Yield(time.Since(began))
	}
}

func (h *hunter) report(ctx context.Context, s *search, found *route) {
	if !h.goal.Quiet {
		spent := s.spent
		found, s.spent = s.shorten(ctx, found, shorteningBudget), spent+shorteningBudget/8
	}
	run := h.abridge(ctx, s.rig, found.run(s.product.Cone), found.repeats)
	if run == nil || !s.product.Meets(ctx, run) {
		// Values that only draw nearer and nearer to a loop look like one in floating point.
		if h.mirages++; found.loop != task.NoLoop && h.mirages >= maxMirages/2 {
			s.lassos = false
		}
		return
	}
	// With no choice to make there is only one run.
	if cone := s.product.Cone; len(cone.Inputs)+len(cone.InitInputs) == 0 && run.Loop == task.NoLoop && onlyLastMeets(s.product, run) {
		h.Clean(h.goal, run.Length()-1)
	}
	h.offer(run)
}

// onlyLastMeets reports whether no step of a run meets the goal before the last. The steps of a leap
// are like those before it.
func onlyLastMeets(p *task.Product, run *task.Run) bool {
	var eval smt.Evaluator
	p.Cone.Start(&eval, run.Initial)
	return slices.IndexFunc(run.Steps, func(inputs smt.Valuation) bool {
		eval.Give(inputs)
		return eval.Holds(p.Bad) || !p.Cone.Step(&eval, inputs)
	}) == len(run.Steps)-1
}

func (h *hunter) offer(run *task.Run) {
	h.Offer(h.goal, max(run.Length(), 1), func() *task.Run { return run })
}

// abridge has the repeats of a run checked, and returns nil if they do not stand.
func (h *hunter) abridge(ctx context.Context, g *rig, run *task.Run, repeats []leap.Repeat) *task.Run {
	abridged, err := leap.Abridge(ctx, h.Solver, g.b, g.product, run, repeats)
	if errors.Is(err, leap.ErrNoClosedForm) && !g.product.Liveness {
		h.mirages = maxMirages // the next such run would cost as much, and fare no better
		h.Suspect(h.goal, fmt.Sprintf("a run of %d ticks seems to break it, but %v", leap.Length(run, repeats), err),
			"make the model's large constants smaller with -D, to see the run")
	}
	return abridged
}
