package smt

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"
)

// Infinity and its negative mark the open end of an Interval. Finite ends are well inside them,
// so adding two ends never overflows.
const Infinity = 1 << 61

// Interval is the integers from Lo to Hi. It is empty if Lo > Hi.
type Interval struct{ Lo, Hi int64 }

// Everything is the interval with two open ends.
var Everything = Interval{-Infinity, Infinity}

// Finite reports whether neither end is open.
func (i Interval) Finite() bool { return i.Lo > -Infinity && i.Hi < Infinity }

// Hull is the smallest interval that covers both.
func (i Interval) Hull(j Interval) Interval { return Interval{min(i.Lo, j.Lo), max(i.Hi, j.Hi)} }

// Meet is the intersection.
func (i Interval) Meet(j Interval) Interval { return Interval{max(i.Lo, j.Lo), min(i.Hi, j.Hi)} }

// Covers reports whether j lies inside i.
func (i Interval) Covers(j Interval) bool { return i.Lo <= j.Lo && j.Hi <= i.Hi }

// widened moves ends that have left the finite range outward, or back to a bound that still holds.
func widened(lo, hi int64) Interval {
	return Interval{max(min(lo, Infinity-2), -Infinity), min(max(hi, -Infinity+2), Infinity)}
}

// end is a number as the end of an interval: exact if it is well inside the finite range.
func (n Number) end() (value int64, exact bool) {
	if n.within(60) {
		return n.small, true
	}
	return int64(n.Sign()) * Infinity, false
}

func pointInterval(n Number) Interval {
	value, exact := n.end()
	switch {
	case exact:
		return Interval{value, value}
	case value > 0:
		return Interval{1 << 60, Infinity}
	}
	return Interval{-Infinity, -1 << 60}
}

func (i Interval) plus(j Interval) Interval {
	lo, hi := i.Lo+j.Lo, i.Hi+j.Hi
	if i.Lo == -Infinity || j.Lo == -Infinity {
		lo = -Infinity
	}
	if i.Hi == Infinity || j.Hi == Infinity {
		hi = Infinity
	}
	return widened(lo, hi)
}

func (i Interval) times(j Interval) Interval {
	product := func(a, b int64) int64 {
		high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
		if high != 0 || low > Infinity {
			low = Infinity
		}
		if a < 0 != (b < 0) {
			return -int64(low)
		}
		return int64(low)
	}
	a, b, c, d := product(i.Lo, j.Lo), product(i.Lo, j.Hi), product(i.Hi, j.Lo), product(i.Hi, j.Hi)
	return widened(min(a, b, c, d), max(a, b, c, d))
}

func (i Interval) magnitude() int64 { return max(-i.Lo, i.Hi) }

func (i Interval) quotient(divisor Interval) Interval {
	if divisor.Lo <= 0 {
		return Interval{-i.magnitude(), i.magnitude()}
	}
	over := func(end, by int64) int64 {
		if max(end, -end) == Infinity {
			return end
		}
		return end / by
	}
	return Interval{min(over(i.Lo, divisor.Lo), over(i.Lo, divisor.Hi)), max(over(i.Hi, divisor.Lo), over(i.Hi, divisor.Hi))}
}

func (i Interval) remainder(divisor Interval) Interval {
	limit := divisor.magnitude()
	if limit < Infinity {
		limit = max(limit-1, 0)
	}
	return Interval{max(min(i.Lo, 0), -limit), min(max(i.Hi, 0), limit)}
}

// Set is a set of integers: sorted intervals with gaps between them.
type Set []Interval

// NewSet sorts and merges intervals, in place.
func NewSet(intervals ...Interval) Set {
	slices.SortFunc(intervals, func(a, b Interval) int { return cmp.Compare(a.Lo, b.Lo) })
	set := intervals[:0]
	for _, i := range intervals {
		if n := len(set); i.Lo > i.Hi {
			continue
		} else if n > 0 && i.Lo <= set[n-1].Hi+1 {
			set[n-1].Hi = max(set[n-1].Hi, i.Hi)
		} else {
			set = append(set, i)
		}
	}
	return set
}

// Contains reports whether n is in the set; an open end takes in all that lies beyond it.
func (s Set) Contains(n int64) bool {
	n = max(-Infinity, min(n, Infinity))
	i := sort.Search(len(s), func(i int) bool { return s[i].Hi >= n })
	return i < len(s) && s[i].Lo <= n
}

// Hull is the smallest interval that covers a set that is not empty.
func (s Set) Hull() Interval { return Interval{s[0].Lo, s[len(s)-1].Hi} }

// Complement returns the rest of an interval.
func (s Set) Complement(within Interval) Set {
	return s.appendComplement(make(Set, 0, len(s)+1), within)
}

func (s Set) appendComplement(gaps Set, within Interval) Set {
	from := within.Lo
	for _, i := range s {
		if gap := (Interval{from, i.Lo - 1}).Meet(within); gap.Lo <= gap.Hi {
			gaps = append(gaps, gap)
		}
		from = i.Hi + 1
	}
	if from = max(from, within.Lo); from <= within.Hi {
		gaps = append(gaps, Interval{from, within.Hi})
	}
	return gaps
}

func (s Set) clip(within Interval) Set {
	if len(s) == 0 || within.Covers(s.Hull()) {
		return s
	}
	var clipped Set
	for _, i := range s {
		if i = i.Meet(within); i.Lo <= i.Hi {
			clipped = append(clipped, i)
		}
	}
	return clipped
}
