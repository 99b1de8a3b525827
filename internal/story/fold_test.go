package story

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// unfold does what the gaps tell a reader to do.
func unfold(t *testing.T, lines []Line) (events []string) {
	t.Helper()
	var starts []int // of each line's events
	for i, l := range lines {
		if starts = append(starts, len(events)); l.Kind != Gap {
			events = append(events, l.What)
			continue
		}
		stretch, repeats, _ := strings.Cut(strings.TrimPrefix(l.What, "the last "), ", ")
		number := func(words string) int {
			n, _ := strconv.Atoi(strings.ReplaceAll(strings.Fields(words)[0], ",", ""))
			return max(n, 1)
		}
		events = append(events, slices.Repeat(events[starts[i-number(stretch)]:], number(repeats))...)
	}
	return events
}

func TestFoldedLinesSayWhatHappened(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var generate func(depth int) []Line
	generate = func(depth int) (lines []Line) {
		if depth == 0 {
			return []Line{{What: string(rune('a' + random.IntN(3))), Values: []string{"", "", "x = 1"}[random.IntN(3)]}}
		}
		for range 1 + random.IntN(3) {
			lines = append(lines, slices.Repeat(generate(depth-1), 1+random.IntN(6))...)
		}
		return lines
	}
	before, after := 0, 0
	for range 500 {
		lines := generate(3)
		folded := foldLines(lines)
		if got, want := unfold(t, folded), unfold(t, lines); !slices.Equal(got, want) {
			t.Fatalf("%v\nstands for %v,\nnot %v", folded, got, want)
		}
		before, after = before+len(lines), after+len(folded)
	}
	if after*3 > before {
		t.Errorf("%d lines are folded to no fewer than %d", before, after)
	}
}
