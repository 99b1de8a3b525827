package hunt

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"sbtbmc/bmc/internal/prover/recurrent"
	"sbtbmc/bmc/internal/task"
)

const (
	maxLeads      = 12
	leastLeadWalk = 32
	trialSteps    = 1 << 13
	// A round of more steps than this makes terms too large for the solver.
	maxRound = 32
)

// lead is a steady walk that stayed fair, and so may go on like that forever.
type lead struct {
	leg  *spot
	kind uint64 // tells leads apart by what their steps do
	cost float64
}

// leads has the cheapest lead of each kind, cheapest first.
type leads []lead

func (s *search) noteLead(end *spot) {
	if !s.product.Liveness || s.steps() < leastLeadWalk || !s.fairSince(s.steps()/2) {
		return
	}
	l := lead{leg: end, cost: math.Log2(float64(end.from.length+leastSteps)) + float64(end.policy.period)/2}
	paths := slices.Clone(s.paths[s.steps()/2:])
	slices.Sort(paths)
	for _, path := range slices.Compact(paths) {
		l.kind = l.kind*31 + path
	}
	// A large value is often a long countdown, which only looks endless.
	for _, value := range end.from.state {
		l.cost += math.Log2(1+math.Abs(value)) / 2
	}
	s.leads = append(s.leads, l)
	slices.SortStableFunc(s.leads, func(a, b lead) int { return cmp.Compare(a.cost, b.cost) })
	seen := map[uint64]bool{}
	s.leads = first(slices.DeleteFunc(s.leads, func(l lead) bool {
		again := seen[l.kind]
		seen[l.kind] = true
		return again
	}), maxLeads)
}

// pursue tries to prove of the best leads that they are endless.
func (h *hunter) pursue(ctx context.Context, s *search, tries int, allowance time.Duration) {
	for _, l := range s.leads {
		if tries == 0 || !h.goal.Unmet() || ctx.Err() != nil {
			return
		}
		leg := *l.leg
		leg.steps = min(trialSteps, maxTrackValues/(len(s.states)+len(s.inputs)+1))
		last, steady := s.walk(&leg, nil)
		if last == met {
			h.report(ctx, s, s.routeTo(s.spotAt(&leg, s.steps()), s.loop))
		}
		if last != moved || !steady || !s.fairSince(s.steps()/2) {
			continue
		}
		tries--
		rounds := []int{leg.policy.period}
		if period := s.period(rounds[0], func(_, _ int) bool { return true }); period > rounds[0] && period <= maxRound {
			rounds = []int{period, rounds[0]}
		}
		// A proof from early on makes a short counterexample. One from later needs less of an invariant.
		settled := s.settledFrom()
		var stems []*spot
		for _, step := range []int{settled, min(2*settled+4*leastSteps, s.steps())} {
			stems = append(stems, s.spotAt(&leg, step))
		}
		for i, stem := range stems {
			if h.certify(ctx, s, stem, leg.policy, rounds[i%len(rounds)], allowance) {
				return
			}
		}
	}
}

// settledFrom returns the step from which the tests of a walk go only in ways that they also go late in it.
func (t *track) settledFrom() int {
	step := t.steps() / 2
	late := map[uint64]bool{}
	for _, path := range t.paths[step:] {
		late[path] = true
	}
	for step > 0 && late[t.paths[step-1]] {
		step--
	}
	return step
}

func (h *hunter) certify(ctx context.Context, s *search, stem *spot, p *policy, round int, allowance time.Duration) bool {
	ctx, cancel := context.WithTimeout(ctx, allowance)
	defer cancel()
	way := s.routeTo(stem, task.NoLoop)
	before := h.abridge(ctx, s.rig, way.run(s.product.Cone), way.repeats)
	if before == nil {
		return false
	}
	solver, err := h.Solver.Start(ctx)
	if err != nil {
		return false
	}
	defer solver.Close()
	// What goes wrong here is no news: the engines that need the solver will say if it is broken.
	run, _ := recurrent.Prove(ctx, h.Solver, s.b, solver, s.product, before, s.strategy(p, stem.walked, round))
	if run != nil {
		h.offer(run)
	}
	return run != nil
}
