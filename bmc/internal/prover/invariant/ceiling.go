package invariant

import (
	"slices"
	"sort"

	"sbtbmc/smt"
)

// setThresholds takes the system's constants and, since a guard is often overshot by one stride,
// their sums.
func (t *templates) setThresholds() {
	const sumsUpTo = 24
	offsets := []smt.Number{{}}
	if len(t.Constants) <= sumsUpTo {
		offsets = append(offsets, t.Constants...)
	}
	for _, c := range append(slices.Clone(t.Constants), smt.N(0), smt.N(2)) {
		for _, offset := range offsets {
			for _, sum := range []smt.Number{c.Add(offset), c.Sub(offset)} {
				for nudge := int64(-1); nudge <= 1; nudge++ {
					t.thresholds = append(t.thresholds, sum.Add(smt.N(nudge)), sum.Add(smt.N(nudge)).Neg())
				}
			}
		}
	}
	slices.SortFunc(t.thresholds, smt.Number.Cmp)
	t.thresholds = slices.CompactFunc(t.thresholds, func(x, y smt.Number) bool { return x.Cmp(y) == 0 })
}

// ceiling is an upper bound that loosens in ever larger jumps, so that it settles or goes soon.
type ceiling struct {
	value   smt.Number
	gone    bool
	broken  bool // since the last call of settle
	retries int
	// skipped is the first of the thresholds that the last jump passed over, if it passed over any.
	skipped *smt.Number
}

func (c *ceiling) add(value smt.Number) (broken bool) {
	if broken = !c.gone && value.Cmp(c.value) > 0; broken {
		c.value, c.broken = value, true
	}
	return broken
}

func (c *ceiling) settle(thresholds []smt.Number) {
	const gentleTries = 4
	if !c.broken {
		return
	}
	c.broken = false
	c.retries++
	i := sort.Search(len(thresholds), func(i int) bool { return thresholds[i].Cmp(c.value) >= 0 })
	if c.skipped = nil; c.retries > gentleTries && i < len(thresholds)-1 {
		c.skipped = &thresholds[i]
		i = min(i+1<<(c.retries-gentleTries), len(thresholds)-1)
	}
	if c.gone = i == len(thresholds); !c.gone {
		c.value = thresholds[i]
	}
}

// retreat takes back the last jump, if that may have gone too far, and reports whether it did.
func (c *ceiling) retreat() bool {
	if c.gone || c.skipped == nil {
		return false
	}
	*c = ceiling{value: *c.skipped}
	return true
}
