package story

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// episode is lines that are folded as one: an event, a tick, or a stretch with the gap that repeats it.
type episode struct {
	lines  []Line
	pinned bool // it is never folded away
}

func (e episode) alike(other episode) bool {
	return !e.pinned && !other.pinned && slices.EqualFunc(e.lines, other.lines, func(a, b Line) bool {
		return a.Node == b.Node && a.Kind == b.Kind && a.What == b.What && a.Note == "" && b.Note == ""
	})
}

func linesOf(episodes []episode) (lines []Line) {
	for _, e := range episodes {
		lines = append(lines, e.lines...)
	}
	return lines
}

// fold replaces the repeats of each stretch of episodes with the words that gap has for them.
func fold(episodes []episode, gap func(stretch []Line, period, times int) Line) (folded []episode) {
	for len(episodes) > 0 {
		next := episodes[0]
		period, times := repeats(episodes)
		if times > 0 {
			stretch := linesOf(episodes[:period])
			next = episode{lines: append(stretch, gap(stretch, period, times))}
		}
		folded, episodes = append(folded, next), episodes[period*(times+1):]
	}
	return folded
}

// repeats finds a stretch at the beginning, and how many repeats of it to leave out. The last is kept
// if values change meanwhile, so that the reader sees where they get to.
func repeats(episodes []episode) (period, times int) {
	const longest, leastSaved = 40, 3
	for period = 1; period <= min(longest, len(episodes)/2); period++ {
		end := period
		for end < len(episodes) && episodes[end].alike(episodes[end-period]) {
			end++
		}
		if times = end/period - 1; times == 0 {
			continue
		} else if slices.ContainsFunc(linesOf(episodes[period:period*(times+1)]), func(l Line) bool { return l.Values != "" }) {
			times--
		}
		if times*len(linesOf(episodes[:period])) >= leastSaved {
			return period, times
		}
	}
	return 1, 0
}

// foldLines folds the events of a tick until nothing repeats, since loops nest.
func foldLines(lines []Line) []Line {
	episodes := make([]episode, len(lines))
	for i := range lines {
		episodes[i].lines = lines[i : i+1]
	}
	for before := len(episodes) + 1; len(episodes) < before; {
		before, episodes = len(episodes), fold(episodes, func(stretch []Line, _, times int) Line {
			more := humanize.Comma(int64(times)) + " more times"
			if times == 1 {
				more = "once more"
			}
			return Line{Tick: stretch[0].Tick, Number: stretch[0].Number, Kind: Gap, What: lastLines(len(stretch)) + ", " + more}
		})
	}
	return linesOf(episodes)
}

func lastLines(count int) string {
	if count == 1 {
		return "the last line"
	}
	return fmt.Sprintf("the last %d lines", count)
}

func foldTicks(ticks []episode) []Line {
	return linesOf(fold(ticks, func(stretch []Line, period, times int) Line {
		last := stretch[len(stretch)-1]
		return skippedTicks(last.Tick, last.Number, period, period*times)
	}))
}

// skippedTicks stands for the ticks after some tick, which repeat the period before them.
func skippedTicks(tick, number, period, count int) Line {
	what := fmt.Sprintf("%s %s like %s", tickRange(number+1, number+count), english.PluralWord(count, "goes", "go"), tickRange(number+1-period, number))
	return Line{Tick: tick, Number: number, Kind: Gap, What: what}
}

func tickRange(first, last int) string {
	if first == last {
		return fmt.Sprint("tick ", first)
	}
	return fmt.Sprintf("ticks %d to %d", first, last)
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
