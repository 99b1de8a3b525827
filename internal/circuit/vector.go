package circuit

import (
	"math/bits"
	"sort"

	"sbtbmc/smt"
)

// Vector is an integer in two's complement, least significant bit first. A Boolean is one bit.
type Vector []Bit

// Width is the number of bits for a range, the sign included.
func Width(within smt.Interval) int {
	return 1 + bits.Len64(uint64(max(within.Hi, ^within.Lo, 0)))
}

// StoredBits is the width of a variable, without the sign if it is never negative.
func StoredBits(v *smt.Term) int {
	if v.Range.Lo >= 0 {
		return Width(v.Range) - 1
	}
	return Width(v.Range)
}

// FromStored returns the value of a variable, given its stored bits.
func FromStored(v *smt.Term, stored []Bit) Vector {
	if v.Range.Lo >= 0 && v.Sort != smt.Bool {
		return append(stored, False)
	}
	return stored
}

// Decode returns the number that a variable's stored bits stand for.
func Decode(v *smt.Term, isSet func(bit int) bool) (value int64) {
	for bit, count := 0, StoredBits(v); bit < count; bit++ {
		if isSet(bit) && bit == count-1 && v.Range.Lo < 0 {
			value -= 1 << bit
		} else if isSet(bit) {
			value += 1 << bit
		}
	}
	return value
}

func constantVector(n int64) Vector {
	v := make(Vector, Width(smt.Interval{Lo: n, Hi: n}))
	for i := range v {
		v[i] = Bit(n >> i & 1)
	}
	return v
}

func (v Vector) sign() Bit { return v[len(v)-1] }

func (v Vector) bit(i int) Bit { return v[min(i, len(v)-1)] }

// Resized extends the sign, or drops the highest bits.
func (v Vector) Resized(width int) Vector {
	result := make(Vector, width)
	for i := range result {
		result[i] = v.bit(i)
	}
	return result
}

// circuits builds arithmetic. Results are exact modulo 2 to the given width.
type circuits struct{ Gates }

func (c circuits) Or(x, y Bit) Bit { return c.And(x.Not(), y.Not()).Not() }

func (c circuits) Ite(condition, yes, no Bit) Bit {
	if yes == no {
		return yes
	}
	return c.Or(c.And(condition, yes), c.And(condition.Not(), no))
}

func (c circuits) choose(condition Bit, yes, no Vector) Vector {
	result := make(Vector, max(len(yes), len(no)))
	for i := range result {
		result[i] = c.Ite(condition, yes.bit(i), no.bit(i))
	}
	return result
}

// add returns x + y, or x - y where subtract holds.
func (c circuits) add(x, y Vector, subtract Bit, width int) Vector {
	mark, sum, carry := c.Mark(), make(Vector, width), subtract
	for i := range sum {
		differ := c.Xor(x.bit(i), c.Xor(y.bit(i), subtract))
		if sum[i] = c.Xor(differ, carry); i+1 < width {
			carry = c.Ite(differ, carry, x.bit(i))
		}
	}
	c.Release(mark, sum...)
	return sum
}

func (c circuits) negatedIf(condition Bit, x Vector, width int) Vector {
	return c.add(constantVector(0), x, condition, width)
}

func (c circuits) multiply(x, y Vector, width int) Vector {
	mark, product := c.Mark(), constantVector(0)
	for i, factor := range x[:min(len(x), width)] {
		if factor == False {
			continue
		}
		partial := make(Vector, width)
		for j := i; j < width; j++ {
			partial[j] = c.And(factor, y.bit(j-i))
		}
		// The sign bit has a negative weight.
		product = c.add(product, partial, Bit(smt.Truth(i == len(x)-1).Range.Lo), width)
		c.Release(mark, product...)
	}
	return product.Resized(width)
}

// divide is long division of the magnitudes. Both results are 0 for a divisor of 0.
func (c circuits) divide(x, y Vector) (quotient, remainder Vector) {
	dividend, divisor := c.negatedIf(x.sign(), x, len(x)+1), c.negatedIf(y.sign(), y, len(y)+1)
	quotient, remainder = make(Vector, len(x)+1), constantVector(0)
	mark := c.Mark()
	for i := len(x) - 1; i >= 0; i-- {
		shifted := append(Vector{dividend[i]}, remainder...).Resized(len(y) + 2)
		reduced := c.add(shifted, divisor, True, len(shifted))
		quotient[i] = reduced.sign().Not()
		remainder = c.choose(quotient[i], reduced, shifted).Resized(len(y) + 1)
		c.Release(mark, append(quotient[i:len(quotient):len(quotient)], remainder...)...)
	}
	byZero, zero := c.Equal(y, constantVector(0)), constantVector(0)
	quotient = c.negatedIf(c.Xor(x.sign(), y.sign()), quotient, len(quotient))
	return c.choose(byZero, zero, quotient), c.choose(byZero, zero, c.negatedIf(x.sign(), remainder, len(remainder)))
}

func (c circuits) Equal(x, y Vector) Bit {
	same := True
	for i := range max(len(x), len(y)) {
		same = c.And(same, c.Xor(x.bit(i), y.bit(i)).Not())
	}
	return same
}

func (c circuits) atMost(x, y Vector) Bit {
	result, width := True, max(len(x), len(y))
	for i := range width {
		greater := y.bit(i)
		if i == width-1 {
			greater = x.bit(i)
		}
		result = c.Ite(c.Xor(x.bit(i), y.bit(i)), greater, result)
	}
	return result
}

// split tests the bits of x from the top, halving the range of values until settle can give the
// result for all that are left.
func (c circuits) split(x Vector, settle func(smt.Interval) Vector) Vector {
	var descend func(bit int, whenClear, whenSet int64) Vector
	descend = func(bit int, whenClear, whenSet int64) Vector {
		half := func(from int64) Vector {
			if result := settle(smt.Interval{Lo: from, Hi: from + 1<<bit - 1}); result != nil {
				return result
			}
			return descend(bit-1, from, from+1<<(bit-1))
		}
		switch x[bit] {
		case False:
			return half(whenClear)
		case True:
			return half(whenSet)
		}
		mark := c.Mark()
		result := c.choose(x[bit], half(whenSet), half(whenClear))
		c.Release(mark, result...)
		return result
	}
	return descend(len(x)-1, 0, -1<<(len(x)-1))
}

func (c circuits) In(x Vector, set smt.Set) Bit {
	return c.split(x, func(values smt.Interval) Vector {
		i := sort.Search(len(set), func(i int) bool { return set[i].Hi >= values.Lo })
		switch {
		case i == len(set) || set[i].Lo > values.Hi:
			return Vector{False}
		case set[i].Covers(values):
			return Vector{True}
		}
		return nil
	})[0]
}

func (c circuits) lookUp(index Vector, table []Vector) Vector {
	last := int64(len(table) - 1)
	return c.split(index, func(values smt.Interval) Vector {
		if low := max(0, min(values.Lo, last)); low == max(0, min(values.Hi, last)) {
			return table[low]
		}
		return nil
	})
}
