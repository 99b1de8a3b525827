package board

import (
	"math/big"
	"slices"

	"sbtbmc/sbt"
)

const (
	// maxListed is the most numbers that a span lists, and maxPoints the most that a range is split into.
	maxListed, maxPoints = 256, 32
	// maxBoundBits keeps the analysis from computing with huge numbers.
	maxBoundBits = 200
)

// span is what is known of a number: its bounds, nil where it has none, and the few values that it
// can have, if they are known.
type span struct {
	low, high *big.Rat
	points    []*big.Rat // in order
}

func rat(n int64) *big.Rat { return big.NewRat(n, 1) }

func pointSpan(points ...*big.Rat) span {
	points = slices.Clone(points)
	slices.SortFunc(points, (*big.Rat).Cmp)
	points = slices.CompactFunc(points, same)
	return span{points[0], points[len(points)-1], points}
}

func boolSpan() span { return pointSpan(rat(0), rat(1)) }

func domainSpan(t sbt.Type, d sbt.Domain) span {
	switch {
	case len(d.Members) > 0:
		var points []*big.Rat
		for _, m := range d.Members {
			points = append(points, m.Rat())
		}
		return pointSpan(points...)
	case t == sbt.Bool:
		return boolSpan()
	case d.Ranged:
		return span{low: d.Min.Rat(), high: d.Max.Rat()}
	}
	return span{}
}

func same(a, b *big.Rat) bool { return a == b || a != nil && b != nil && a.Cmp(b) == 0 }

func (s span) equal(t span) bool {
	return same(s.low, t.low) && same(s.high, t.high) && len(s.points) == len(t.points)
}

func (s span) bounded() bool { return s.low != nil && s.high != nil }
func (s span) single() bool  { return s.bounded() && same(s.low, s.high) }

// below reports whether every number of s is less than every one of t, or with orEqual no greater.
func (s span) below(t span, orEqual bool) bool {
	return s.high != nil && t.low != nil && (s.high.Cmp(t.low) < 0 || orEqual && same(s.high, t.low))
}

func (s span) join(t span) span {
	if s.points != nil && t.points != nil && len(s.points)+len(t.points) <= maxListed {
		return pointSpan(slices.Concat(s.points, t.points)...)
	}
	return span{low: extreme(-1, s.low, t.low), high: extreme(1, s.high, t.high)}
}

// extreme is the least or the greatest of some bounds, or nil if one is missing or too large.
func extreme(sign int, bounds ...*big.Rat) *big.Rat {
	best := bounds[0]
	for _, bound := range bounds {
		if bound == nil || bound.Num().BitLen()+bound.Denom().BitLen() > maxBoundBits {
			return nil
		}
		if bound.Cmp(best) == sign {
			best = bound
		}
	}
	return best
}

func both(op func(z, x, y *big.Rat) *big.Rat, x, y *big.Rat) *big.Rat {
	if x == nil || y == nil {
		return nil
	}
	return extreme(0, op(new(big.Rat), x, y))
}

// combine bounds the result of + - * or /.
func (s span) combine(op string, t span) span {
	switch op {
	case "+":
		return span{low: both((*big.Rat).Add, s.low, t.low), high: both((*big.Rat).Add, s.high, t.high)}
	case "-":
		return span{low: both((*big.Rat).Sub, s.low, t.high), high: both((*big.Rat).Sub, s.high, t.low)}
	}
	operation, zero := (*big.Rat).Mul, pointSpan(rat(0))
	if op == "/" {
		if operation = (*big.Rat).Quo; !t.below(zero, false) && !zero.below(t, false) {
			return span{}
		}
	}
	corners := []*big.Rat{both(operation, s.low, t.low), both(operation, s.low, t.high), both(operation, s.high, t.low), both(operation, s.high, t.high)}
	product := span{low: extreme(-1, corners...), high: extreme(1, corners...)}
	if product.low == nil && zero.below(s, true) && zero.below(t, true) {
		product.low = rat(0)
	}
	return product
}

func floor(r *big.Rat) *big.Rat {
	if r == nil {
		return nil
	}
	return new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom()))
}

func ceiling(r *big.Rat) *big.Rat {
	if r == nil || r.IsInt() {
		return r
	}
	return new(big.Rat).Add(floor(r), rat(1))
}

// values lists the numbers of a span, if they are few.
func (s span) values(whole bool) []*big.Rat {
	if s.points != nil {
		return s.points
	}
	if s.single() {
		return []*big.Rat{s.low}
	}
	if !whole || !s.bounded() || new(big.Rat).Sub(s.high, s.low).Cmp(rat(maxPoints)) >= 0 {
		return nil
	}
	var all []*big.Rat
	for n := ceiling(s.low); n.Cmp(s.high) <= 0; n = new(big.Rat).Add(n, rat(1)) {
		all = append(all, n)
	}
	return all
}

// domain is the smallest that holds the span.
func (s span) domain(t sbt.Type) (d sbt.Domain) {
	dense := t == sbt.Int && s.bounded() && new(big.Rat).Sub(s.high, s.low).Cmp(rat(int64(len(s.points)))) < 0
	switch {
	case t == sbt.Bool:
	case s.points != nil && !dense || s.single() && t == sbt.Real:
		for _, point := range s.values(false) {
			d.Members = append(d.Members, typed(point, t))
		}
	case t == sbt.Int && s.bounded():
		d = sbt.Domain{Ranged: true, Min: numberValue(floor(s.low)), Max: numberValue(ceiling(s.high))}
	}
	return d
}

// widen moves each bound that has grown since before out to the next of some likely limits, or away.
func (s span) widen(before span, limits []*big.Rat) span {
	if !same(s.high, before.high) && s.high != nil {
		i, _ := slices.BinarySearchFunc(limits, s.high, (*big.Rat).Cmp)
		if s.high = nil; i < len(limits) {
			s.high = limits[i]
		}
	}
	if !same(s.low, before.low) && s.low != nil {
		if i, found := slices.BinarySearchFunc(limits, s.low, (*big.Rat).Cmp); !found {
			if s.low = nil; i > 0 {
				s.low = limits[i-1]
			}
		}
	}
	return span{low: s.low, high: s.high}
}
