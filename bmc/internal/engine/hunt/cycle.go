package hunt

import (
	"math"
	"slices"
)

const (
	// endless is the number of rounds of a cycle that nothing seems to stop.
	endless     = math.MaxInt64
	leastRounds = 3
	// A short cycle must have lasted this many steps to count.
	leastSteps = 12
)

// cycle is a stretch of steps that moves every variable by the same amount each time it is taken.
type cycle struct {
	choices [][]float64
	paths   []uint64
	stride  []float64
}

func near(x, y float64) bool {
	return math.Abs(x-y) <= slack || x != math.Trunc(x) && math.Abs(x-y) <= 1e-12*math.Abs(x)
}

// period returns the length of the shortest stretch that the walk has been repeating, as far as its
// tests can tell, or 0. The length is a multiple of unit.
func (t *track) period(unit int, same func(step, earlier int) bool) int {
	last := t.steps() - 1
	for period := unit; max(leastRounds*period, leastSteps+period) <= t.steps(); period += unit {
		back, window := 0, max((leastRounds-1)*period, leastSteps)
		for back < window && t.paths[last-back] == t.paths[last-back-period] && same(last-back, last-back-period) {
			back++
		}
		if t.spent += int64(back * len(t.states)); back == window {
			return period
		} else if back > period {
			// It held for a while, and so would its multiples, at a cost that grows with the square.
			period += (back/2 - period/2) / unit * unit
		}
	}
	return 0
}

// cycle returns the one that the walk ends in, or nil.
func (t *track) cycle() *cycle {
	last := t.steps()
	period := t.period(1, func(step, earlier int) bool { return slices.Equal(t.choice(step), t.choice(earlier)) })
	if period == 0 {
		return nil
	}
	c := &cycle{paths: slices.Clone(t.paths[last-period:])}
	for i, value := range t.point(last) {
		before := t.point(last - period)[i]
		if c.stride = append(c.stride, value-before); !near(value, 2*before-t.point(last - 2*period)[i]) {
			return nil
		}
	}
	for step := last - period; step < last; step++ {
		c.choices = append(c.choices, slices.Clone(t.choice(step)))
	}
	return c
}

func (c *cycle) moves() bool {
	return slices.ContainsFunc(c.stride, func(by float64) bool { return math.Abs(by) > slack })
}

// after returns the state some rounds on.
func (c *cycle) after(state []float64, rounds int64) []float64 {
	later := make([]float64, len(state))
	for i, value := range state {
		later[i] = value + float64(rounds)*c.stride[i]
	}
	return later
}

// rounds returns how often a cycle can be taken from a state before some test goes another way. The
// states in which none does are a convex set, so bisection finds its edge.
func (t *track) rounds(c *cycle, state []float64) int64 {
	longest := 1.0
	for _, by := range c.stride {
		longest = max(longest, math.Abs(by))
	}
	far := int64(exactUpTo / 4 / longest / float64(len(c.paths)))
	good, bad := int64(-1), int64(0)
	for t.repeats(c, state, bad) {
		if good, bad = bad, min(8*bad+1, far); good == far {
			return endless
		}
	}
	for bad-good > 1 {
		if middle := (good + bad) / 2; t.repeats(c, state, middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return bad
}

func (t *track) repeats(c *cycle, state []float64, round int64) bool {
	now := c.after(state, round)
	for step, choice := range c.choices {
		t.spent += t.cost()
		t.load(t.states, now)
		if t.load(t.inputs, choice); t.run(t.step, t.run(t.look, 0)) != c.paths[step] {
			return false
		}
		now = t.appendValues(now[:0], t.nexts)
	}
	return slices.EqualFunc(now, c.after(state, round+1), near)
}
