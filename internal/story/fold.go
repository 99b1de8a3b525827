package story

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"
)

// folding replaces the repeats of a stretch of items with a gap.
type folding[T any] struct {
	// longest is the longest stretch that is looked for, and least how many items a gap must save.
	longest, least int
	alike          func(a, b T) bool
	// changes reports whether an item shows values, so that the last repeat is worth keeping too.
	changes func(T) bool
	gap     func(last T, period, times int) T
}

// apply folds until nothing repeats, since loops nest.
func (f folding[T]) apply(items []T) []T {
	for {
		var folded []T
		for rest := items; len(rest) > 0; {
			period, times := f.repeats(rest)
			if folded = append(folded, rest[:period]...); times > 0 {
				folded = append(folded, f.gap(rest[period-1], period, times))
			}
			rest = rest[period*(times+1):]
		}
		if len(folded) == len(items) {
			return items
		}
		items = folded
	}
}

// repeats finds a stretch at the beginning, and how many repeats of it to leave out. With none it is one item.
func (f folding[T]) repeats(items []T) (period, times int) {
	for period = 1; period <= min(f.longest, len(items)/2); period++ {
		end := period
		for end < len(items) && f.alike(items[end], items[end-period]) {
			end++
		}
		if times = end/period - 1; times > 0 && slices.ContainsFunc(items[period:period*(times+1)], f.changes) {
			times--
		}
		if period*times >= f.least {
			return period, times
		}
	}
	return 1, 0
}

func alike(a, b Line) bool {
	return a.Node == b.Node && a.Kind == b.Kind && a.What == b.What && a.Note == "" && b.Note == ""
}

func hasValues(l Line) bool { return l.Values != "" }

func lastLines(count int) string {
	if count == 1 {
		return "the last line"
	}
	return fmt.Sprintf("the last %d lines", count)
}

func moreTimes(times int) string {
	if times == 1 {
		return "once more"
	}
	return humanize.Comma(int64(times)) + " more times"
}

func foldLines(lines []Line) []Line {
	return folding[Line]{longest: 40, least: 3, alike: alike, changes: hasValues, gap: func(last Line, period, times int) Line {
		return Line{Tick: last.Tick, Number: last.Number, Kind: Gap, What: lastLines(period) + ", " + moreTimes(times)}
	}}.apply(lines)
}

// episode is the lines of one tick, or a gap between ticks.
type episode struct {
	lines  []Line
	pinned bool // it is never folded away
}

func foldTicks(ticks []episode) []episode {
	return folding[episode]{longest: 8, least: 2,
		alike:   func(a, b episode) bool { return !a.pinned && !b.pinned && slices.EqualFunc(a.lines, b.lines, alike) },
		changes: func(e episode) bool { return slices.ContainsFunc(e.lines, hasValues) },
		gap: func(last episode, period, times int) episode {
			return episode{[]Line{skippedTicks(last.lines[0].Tick, last.lines[0].Number, period, period*times)}, true}
		}}.apply(ticks)
}

// skippedTicks stands for the ticks after some tick, which repeat the period before them.
func skippedTicks(tick, number, period, count int) Line {
	pattern := fmt.Sprintf("ticks %d to %d", number+1-period, number)
	if period == 1 {
		pattern = fmt.Sprint("tick ", number)
	}
	return Line{Tick: tick, Number: number, Kind: Gap, What: fmt.Sprintf("ticks %d to %d go like %s", number+1, number+count, pattern)}
}

// Shorten keeps the beginning and the end of more lines than a limit.
func Shorten(lines []Line, limit int) []Line {
	if len(lines) <= limit {
		return lines
	}
	head := limit / 4
	tail, gap := len(lines)-(limit-head-1), lines[head-1]
	return slices.Concat(lines[:head],
		[]Line{{Tick: gap.Tick, Number: gap.Number, Kind: Gap, What: humanize.Comma(int64(tail-head)) + " lines are left out"}}, lines[tail:])
}
