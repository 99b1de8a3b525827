package hunt

import (
	"context"
	"math/rand/v2"
	"slices"

	"sbtbmc/bmc/internal/task"
)

const (
	// A run has at most this many steps that are not part of a repeated cycle.
	maxWalked = 100_000
	// maxTrackValues bounds the memory of one walk.
	maxTrackValues = 1 << 21
	retries        = 6
)

// search is one sitting's work on one goal.
type search struct {
	*track
	atlas   *atlas
	sampler sampler
	// dice decides what is left to chance within a walk, and is seeded anew for each.
	dice   sampler
	source *rand.PCG
	// reach is the length of the longest run that is wanted.
	reach  int64
	leads  leads
	cycles []*cycle
}

func newSearch(g *rig, seed uint64, reach int64, digits float64) *search {
	s := &search{track: newTrack(g), atlas: newAtlas(g), source: rand.NewPCG(0, 0), reach: reach}
	s.sampler = sampler{rand.New(rand.NewPCG(seed, 1)), g.constants, digits}
	s.dice = sampler{rand.New(s.source), g.constants, digits}
	return s
}

// find walks until it has spent so much in all, and returns a route that meets the goal, or nil.
func (s *search) find(ctx context.Context, budget int64) *route {
	for s.spent < budget && ctx.Err() == nil {
		from := s.atlas.pick(s.sampler.Rand, s.aims)
		if from == nil || s.room(from) <= 0 || s.sampler.IntN(6) == 0 {
			from = &spot{}
			for _, input := range s.product.Cone.InitInputs {
				from.initial = append(from.initial, s.sampler.draw(input))
			}
			var bad bool
			if from.state, bad = s.begin(from.initial); bad {
				return &route{initial: from.initial, loop: task.NoLoop}
			} else if s.spent += s.cost() + int64(len(s.start)); from.state == nil {
				continue
			}
		}
		if found := s.explore(from); found != nil {
			return found
		}
	}
	return nil
}

func (s *search) room(from *spot) int {
	return int(min(s.reach-from.length, int64(min(maxWalked-from.walked, maxTrackValues/(len(s.states)+len(s.inputs)+1)))))
}

// explore takes one walk, and goes on past the end of each cycle that it falls into.
func (s *search) explore(from *spot) *route {
	const maxLeaps, lengths = 12, 15
	random := s.sampler
	p := from.policy
	switch kind := random.IntN(4); {
	case p == nil || kind < 2:
		p = s.newPolicy(random)
	case kind == 2:
		p = s.mutated(random, p)
	}
	// Long walks are rare enough to take about as much of the time as short ones.
	length := 4
	for length < 1<<lengths && random.IntN(5) < 3 {
		length *= 2
	}
	if from.from == nil {
		length *= 8
	}
	for range maxLeaps {
		leg := &spot{from: from, policy: p, seed: random.Uint64(), steps: min(length, s.room(from))}
		last, steady := s.walk(leg, s.atlas)
		s.atlas.settle(func(step int) *spot { return s.spotAt(leg, step) })
		end := s.spotAt(leg, s.steps())
		if last == met {
			return s.routeTo(end, s.loop)
		} else if last == blocked || !steady {
			break
		}
		if from = s.leap(end); from == nil || s.room(from) <= 0 {
			break
		}
		length = max(length, 8*leastSteps)
	}
	return nil
}

// walk takes a leg's steps, or as many as it can. It is steady if they were the policy's own, and
// none was left to chance.
func (s *search) walk(leg *spot, a *atlas) (last outcome, steady bool) {
	s.reset(leg.from.state)
	s.source.Seed(leg.seed, 0)
	steady = leg.policy.settled()
	for step := 0; step < leg.steps && last == moved; step++ {
		s.face()
		s.choose(s.dice, leg.policy, leg.from.walked+step, step == 0)
		last = s.take()
		for try := 0; last == blocked && try < retries && len(s.inputs) > 0; try++ {
			for range 1 + try*len(s.inputs)/2 {
				i := s.dice.IntN(len(s.inputs))
				s.r[s.inputs[i]] = s.dice.draw(s.product.Cone.Inputs[i])
			}
			last, steady = s.take(), false
		}
		if last == moved && a != nil {
			a.note(s.rig, step, leg.from.length+int64(step))
		}
		if period := leg.policy.period; steady && last == moved && step >= period && slices.Equal(s.point(step+1), s.point(step+1-period)) {
			return moved, false // nothing new can come of it
		}
	}
	return last, steady
}

func (s *search) spotAt(leg *spot, step int) *spot {
	if step == 0 {
		return leg.from
	}
	at := *leg
	at.state, at.steps, at.walked, at.length = slices.Clone(s.point(step)), step, leg.from.walked+step, leg.from.length+int64(step)
	return &at
}

// leap returns the spot in which the cycle that a steady walk ends in comes to its end, or nil. A
// walk that shows no sign of ending is a lead to an endless run.
func (s *search) leap(end *spot) *spot {
	const worthwhile = 8 // rounds
	c := s.cycle()
	if c == nil {
		s.noteLead(end)
		return nil
	} else if !c.moves() {
		return nil
	}
	s.noteCycle(c)
	rounds := s.rounds(c, end.state)
	if rounds == endless {
		s.noteLead(end)
		return nil
	}
	period := int64(len(c.paths))
	if rounds = min(rounds, (s.reach-end.length)/period); rounds < worthwhile {
		return end
	}
	// The last round is walked, since the goal may be met in the middle of it.
	rounds--
	later := *end
	later.state, later.period, later.rounds, later.length = c.after(end.state, rounds), int(period), rounds, end.length+rounds*period
	return &later
}
