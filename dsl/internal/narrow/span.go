package narrow

import "sbtbmc/sbt"

const (
	// A bound is exact up to largest. Past it, it is rounded outwards, in the end to infinite.
	largest  = 1 << 60
	infinite = 1 << 61
	// The integers below few are tracked one by one, which covers the statuses.
	few = 8
)

// span is a set of integers, or of Booleans as 0 and 1. Values of other types are all anything.
type span struct {
	low, high int64
	holes     uint8 // the integers below few that lie between the bounds and are not in the set
}

var (
	anything = span{low: -infinite, high: infinite}
	nothing  = span{low: infinite, high: -infinite}
	either   = span{high: 1}
)

func between(low, high int64) span {
	if low < -largest {
		low = -infinite
	}
	if high > largest {
		high = infinite
	}
	return span{low: min(low, largest), high: max(high, -largest)}
}

func truth(holds bool) span {
	if holds {
		return span{low: 1, high: 1}
	}
	return span{}
}

func exactly(v sbt.Value) span {
	if n, small := v.Int64(); small && (v.Type() == sbt.Int || v.Type() == sbt.Bool) {
		return between(n, n)
	}
	return anything
}

// declared is what a variable's type and domain allow.
func declared(v *sbt.Variable) span {
	switch d := v.Domain; {
	case v.Type == sbt.Bool:
		return either
	case v.Type != sbt.Int || d.Unbounded():
		return anything
	case d.Ranged:
		return span{low: exactly(d.Min).low, high: exactly(d.Max).high}
	}
	all := nothing
	for _, member := range v.Domain.Members {
		all = all.join(exactly(member))
	}
	return all
}

func (s span) empty() bool  { return s.low > s.high }
func (s span) single() bool { return s.low == s.high }

func (s span) has(n int64) bool {
	return s.low <= n && n <= s.high && (n < 0 || n >= few || s.holes&(1<<n) == 0)
}

// holed returns the span between two bounds, without the few integers that fail a test.
func holed(low, high int64, has func(int64) bool) span {
	for low >= 0 && low < few && low <= high && !has(low) {
		low++
	}
	for high >= 0 && high < few && low <= high && !has(high) {
		high--
	}
	if low > high {
		return nothing
	}
	s := span{low: low, high: high}
	for n := max(low, 0); n <= high && n < few; n++ {
		if !has(n) {
			s.holes |= 1 << n
		}
	}
	return s
}

func (s span) join(t span) span {
	if s == t {
		return s
	}
	return holed(min(s.low, t.low), max(s.high, t.high), func(n int64) bool { return s.has(n) || t.has(n) })
}

func (s span) meet(t span) span {
	return holed(max(s.low, t.low), min(s.high, t.high), func(n int64) bool { return s.has(n) && t.has(n) })
}

// widen gives up the bounds that have moved on the way to grown.
func (s span) widen(grown span) span {
	if grown.low < s.low {
		grown.low = -infinite
	}
	if grown.high > s.high {
		grown.high = infinite
	}
	return grown
}

func (s span) negated() span { return span{low: -s.high, high: -s.low} }

func (s span) plus(t span) span {
	low, high := s.low+t.low, s.high+t.high
	if s.low == -infinite || t.low == -infinite {
		low = -infinite
	}
	if s.high == infinite || t.high == infinite {
		high = infinite
	}
	return between(low, high)
}

// below is the truth of s < t.
func (s span) below(t span) span {
	if s.high < t.low || s.low >= t.high {
		return truth(s.high < t.low)
	}
	return either
}

func (s span) equals(t span) span {
	if apart := s.meet(t).empty(); apart || s.single() && t.single() {
		return truth(!apart)
	}
	return either
}

func (s span) not() span { return span{low: 1 - s.high, high: 1 - s.low} }

// domain is the least domain of an Int that has all of s.
func (s span) domain() sbt.Domain {
	switch {
	case s.low == -infinite || s.high == infinite:
		return sbt.Domain{}
	case s.empty():
		s = span{}
	}
	return sbt.Domain{Ranged: true, Min: sbt.IntValue(s.low), Max: sbt.IntValue(s.high)}
}
