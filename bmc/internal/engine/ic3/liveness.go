package ic3

import (
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/sat"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/internal/circuit"
)

// pursueForever raises the bound on a quest's rounds until it holds in a frame, or a lasso turns up.
func (p *prover) pursueForever(q *quest) {
	live := q.live
	for q.Open() {
		last := p.block([]sat.Lit{live.rounds[live.bound]}, live.frames)
		if last == nil {
			live.frames++
			return
		}
		if p.premises != nil && p.roundsAfter(last.before, live) <= live.bound {
			p.refuteBy(last)
		}
		last = p.goRound(last.before, live)
		if end, loop := p.lasso(last, live); end != nil && !p.finds {
			q.abandoned = true
			return
		} else if end != nil {
			p.Found(q.Goal, end.ticks, func() *task.Run { return p.runOf(end, loop) })
		} else if live.bound = max(live.bound+1, p.roundsAfter(last, live)); live.bound == len(live.rounds) {
			q.abandoned, live.bound = true, live.bound-1
			p.GiveUp(q.Goal, fmt.Sprintf("a run puts it off %d times, but closes no loop", len(live.rounds)), "")
			return
		}
	}
}

func (p *prover) roundsAfter(t *step, live *liveness) int {
	count := slices.IndexFunc(live.rounds, func(latch circuit.Bit) bool { return !t.state.has(int(p.indexes[latch.Node()])) })
	if count < 0 {
		return len(live.rounds)
	}
	return count
}

// goRound repeats the inputs of a run's last round for as long as that makes another.
func (p *prover) goRound(last *step, live *liveness) *step {
	steps := last.path()
	for len(steps) > 1 && p.roundsAfter(steps[len(steps)-2], live) == p.roundsAfter(last, live) {
		steps = steps[:len(steps)-1]
	}
	last = steps[len(steps)-1]
	var inputs []row
	for t := last; t.before != nil && (t == last || p.roundsAfter(t.before, live) == p.roundsAfter(t, live)); t = t.before {
		inputs = append(inputs, t.inputs)
	}
	slices.Reverse(inputs)
	for end, _ := p.lasso(last, live); end == nil; end, _ = p.lasso(last, live) {
		further := p.follow(last, inputs)
		if p.roundsAfter(further, live) == p.roundsAfter(last, live) {
			break
		}
		last = further
	}
	return last
}

// lasso looks for two states of a run that a round lies between, and that are the same as far as the
// rounds depend on them. It returns the step that ends in the second, and the number of the one after the first.
func (p *prover) lasso(last *step, live *liveness) (end *step, loop int) {
	if live.mask == nil {
		live.mask = newRow(len(p.Latches))
		used := p.Cone(live.round)
		for i, latch := range p.Latches {
			live.mask.set(i, used[latch.Now.Node()])
		}
	}
	steps, first := last.path(), map[string]int{}
	for i, t := range steps {
		masked := slices.Clone(t.state)
		for word := range masked {
			masked[word] &= live.mask[word]
		}
		key := fmt.Sprintf("%x", masked)
		if earlier, again := first[key]; !again {
			first[key] = i
		} else if p.roundsAfter(steps[earlier], live) < p.roundsAfter(t, live) {
			return t, earlier + 1
		}
	}
	return nil, 0
}
