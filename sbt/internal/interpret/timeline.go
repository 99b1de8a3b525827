package interpret

import (
	"math"

	"sbtbmc/sbt/internal/model"
)

// timeline is a truth value for every tick: the values, with the last period of them repeated
// forever.
type timeline struct {
	values []bool
	period int
}

func constantLine(value bool, period int) timeline {
	return tabulate(period, period, func(int) bool { return value })
}

func tabulate(length, period int, value func(tick int) bool) timeline {
	line := timeline{make([]bool, length), period}
	for tick := range line.values {
		line.values[tick] = value(tick)
	}
	return line
}

// fold maps a tick to the position in values that describes it.
func (l timeline) fold(tick int) int {
	if loop := len(l.values) - l.period; tick >= len(l.values) {
		return loop + (tick-loop)%l.period
	}
	return tick
}

func (l timeline) at(tick int) bool { return l.values[l.fold(tick)] }

func (l timeline) not() timeline {
	return tabulate(len(l.values), l.period, func(tick int) bool { return !l.values[tick] })
}

// join is "and" if both is set, else "or".
func (l timeline) join(other timeline, both bool) timeline {
	return tabulate(max(len(l.values), len(other.values)), l.period, func(tick int) bool {
		if both {
			return l.at(tick) && other.at(tick)
		}
		return l.at(tick) || other.at(tick)
	})
}

const never = math.MaxInt / 2

// next returns a function that gives the first true tick from a tick on, or never.
func (l timeline) next() func(int) int {
	waits, wait := make([]int, len(l.values)), never
	for tick := len(l.values) + l.period - 1; tick >= 0; tick-- {
		if wait = min(wait+1, never); l.at(tick) {
			wait = 0
		}
		if tick < len(waits) {
			waits[tick] = wait
		}
	}
	return func(tick int) int { return min(tick+waits[l.fold(tick)], never) }
}

// until holds where goal comes low to high ticks later and l holds up to then.
func (l timeline) until(goal timeline, low, high int) timeline {
	nextGoal, nextBreak := goal.next(), l.not().next()
	return tabulate(max(len(l.values), len(goal.values)), l.period, func(tick int) bool {
		reached := nextGoal(tick + low)
		return reached != never && (high == model.Forever || reached <= tick+high) && reached <= nextBreak(tick)
	})
}

// since holds where event came low to high ticks earlier and l has held after it.
func (l timeline) since(event timeline, low, high int) timeline {
	lastEvent, lastBreak := -1, -1
	// The past needs one more round of the loop, and the bound's worth of ticks, to settle.
	length := max(len(l.values), len(event.values)) + l.period + max(low, high)
	return tabulate(length, l.period, func(tick int) bool {
		if tick >= low && event.at(tick-low) {
			lastEvent = tick - low
		}
		if !l.at(tick) {
			lastBreak = tick
		}
		return lastEvent >= 0 && (high == model.Forever || lastEvent >= tick-high) && lastBreak <= lastEvent
	})
}
