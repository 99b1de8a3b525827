package monitor

import (
	"slices"

	"sbtbmc/sbt"
)

// obligations is a sorted set of formulas that must hold from the next step on. A negative member
// marks that the unbounded "until" of that number has been put off.
type obligations []int

// step takes formulas apart for one letter and one past.
type step struct {
	*builder
	letter uint32
	before []int // the remembered formulas that were true a step ago, sorted
	truths map[int]bool
	ways   map[int][]obligations
}

// holds evaluates a formula that has no future in it.
func (s *step) holds(number int) bool {
	truth, known := s.truths[number]
	if known {
		return truth
	}
	s.spend(1)
	was := func(f int) bool {
		_, found := slices.BinarySearch(s.before, f)
		return found
	}
	switch f := s.all[number]; f.op {
	case opTrue:
		truth = true
	case opHolds:
		truth = s.letter>>f.low&1 != 0
	case opBefore:
		truth = was(f.left)
	case opNot:
		truth = !s.holds(f.left)
	case opAnd:
		truth = s.holds(f.left) && s.holds(f.right)
	case opOr:
		truth = s.holds(f.left) || s.holds(f.right)
	case opSince:
		truth = s.holds(f.right) || s.holds(f.left) && was(number)
	}
	s.truths[number] = truth
	return truth
}

// past is the "before" of the next step.
func (s *step) past() []int {
	past := slices.DeleteFunc(slices.Clone(s.remembered), func(f int) bool { return !s.holds(f) })
	slices.Sort(past)
	return slices.Compact(past)
}

// expand lists the ways in which a formula can hold in this step, each by what it leaves to do.
func (s *step) expand(number int) []obligations {
	f := s.all[number]
	ways, known := s.ways[number]
	switch {
	case known:
		return ways
	case !f.future:
		return pick(s.holds(number), []obligations{nil}, nil)
	case f.op == opAnd:
		ways = s.both(s.expand(f.left), s.expand(f.right))
	case f.op == opOr:
		ways = s.either(s.expand(f.left), s.expand(f.right))
	case f.op == opNext:
		ways = []obligations{{f.left}}
	case f.high == 0:
		ways = s.expand(f.right)
	default:
		ways = s.unfold(number, f)
	}
	s.ways[number] = ways
	return ways
}

// unfold is expand for an "until" or a "release" whose time is not up.
func (s *step) unfold(number int, f formula) []obligations {
	rest := f
	if rest.low = max(f.low-1, 0); f.high != sbt.Forever {
		rest.high--
	}
	later, inner, outer := obligations{s.intern(rest)}, s.either, s.both
	if f.op == opUntil {
		if inner, outer = s.both, s.either; rest == f {
			later = obligations{-number, number}
		}
	}
	ways := inner(s.expand(f.left), []obligations{later})
	if f.low > 0 {
		return ways
	}
	return outer(s.expand(f.right), ways)
}

func (s *step) both(first, second []obligations) (ways []obligations) {
	for _, x := range first {
		for _, y := range second {
			s.spend(8 + (len(x)+len(y))*(len(x)+len(y)))
			ways = append(ways, s.tightest(slices.Concat(x, y)))
		}
	}
	return s.either(ways, nil)
}

func (s *step) either(first, second []obligations) []obligations {
	return withoutStronger(slices.Concat(first, second), s.entails)
}

// tightest sorts obligations and drops those that others imply.
func (b *builder) tightest(set obligations) obligations {
	slices.Sort(set)
	return withoutStronger(set, func(x, y int) bool { return b.implies(y, x) })
}

// withoutStronger keeps, in order, the items that imply no other; of equivalent ones, the first.
func withoutStronger[T any](items []T, implies func(x, y T) bool) (kept []T) {
	for _, item := range items {
		if !slices.ContainsFunc(kept, func(other T) bool { return implies(item, other) }) {
			kept = append(slices.DeleteFunc(kept, func(other T) bool { return implies(other, item) }), item)
		}
	}
	return kept
}

// implies compares the deadlines of one bounded formula, so that a bound of n takes n states, not 2ⁿ.
func (b *builder) implies(x, y int) bool {
	if x == y || x < 0 || y < 0 {
		return x == y
	}
	f, g := b.all[x], b.all[y]
	alike := f.op == g.op && f.left == g.left && f.right == g.right && f.low == g.low && min(f.high, g.high) >= 0
	return alike && (f.op == opUntil && f.high < g.high || f.op == opRelease && f.high > g.high)
}

func (b *builder) entails(strong, weak obligations) bool {
	b.spend(1 + len(strong)*len(weak)/8)
	return !slices.ContainsFunc(weak, func(y int) bool {
		return !slices.ContainsFunc(strong, func(x int) bool { return b.implies(x, y) })
	})
}
