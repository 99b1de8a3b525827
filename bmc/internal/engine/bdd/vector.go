package bdd

import (
	"math/bits"
	"sort"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/smt"
)

// vector is an integer in two's complement, least significant bit first. A Boolean is one bit.
type vector []kernel.Ref

// widthOf is the number of bits for a range, the sign included.
func widthOf(within smt.Interval) int {
	return 1 + bits.Len64(uint64(max(within.Hi, ^within.Lo, 0)))
}

func constantVector(n int64) vector {
	v := make(vector, widthOf(smt.Interval{Lo: n, Hi: n}))
	for i := range v {
		v[i] = kernel.Ref(n >> i & 1)
	}
	return v
}

func (v vector) sign() kernel.Ref { return v[len(v)-1] }

func (v vector) bit(i int) kernel.Ref { return v[min(i, len(v)-1)] }

func (v vector) resized(width int) vector {
	result := make(vector, width)
	for i := range result {
		result[i] = v.bit(i)
	}
	return result
}

// circuits builds arithmetic. Results are exact modulo 2 to the given width.
type circuits struct{ *kernel.Kernel }

func (c circuits) choose(condition kernel.Ref, yes, no vector) vector {
	result := make(vector, max(len(yes), len(no)))
	for i := range result {
		result[i] = c.Ite(condition, yes.bit(i), no.bit(i))
	}
	return result
}

// add returns x + y, or x - y where subtract holds.
func (c circuits) add(x, y vector, subtract kernel.Ref, width int) vector {
	mark, sum, carry := c.Mark(), make(vector, width), subtract
	for i := range sum {
		differ := c.Xor(x.bit(i), c.Xor(y.bit(i), subtract))
		if sum[i] = c.Xor(differ, carry); i+1 < width {
			carry = c.Ite(differ, carry, x.bit(i))
		}
	}
	c.Release(mark, sum...)
	return sum
}

func (c circuits) negatedIf(condition kernel.Ref, x vector, width int) vector {
	return c.add(constantVector(0), x, condition, width)
}

func (c circuits) multiply(x, y vector, width int) vector {
	mark, product := c.Mark(), constantVector(0)
	for i, factor := range x[:min(len(x), width)] {
		if factor == kernel.False {
			continue
		}
		partial := make(vector, width)
		for j := i; j < width; j++ {
			partial[j] = c.And(factor, y.bit(j-i))
		}
		// The sign bit has a negative weight.
		product = c.add(product, partial, kernel.Ref(smt.Truth(i == len(x)-1).Range.Lo), width)
		c.Release(mark, product...)
	}
	return product.resized(width)
}

// divide is long division of the magnitudes. Both results are 0 for a divisor of 0.
func (c circuits) divide(x, y vector) (quotient, remainder vector) {
	dividend, divisor := c.negatedIf(x.sign(), x, len(x)+1), c.negatedIf(y.sign(), y, len(y)+1)
	quotient, remainder = make(vector, len(x)+1), constantVector(0)
	mark := c.Mark()
	for i := len(x) - 1; i >= 0; i-- {
		shifted := append(vector{dividend[i]}, remainder...).resized(len(y) + 2)
		reduced := c.add(shifted, divisor, kernel.True, len(shifted))
		quotient[i] = reduced.sign().Not()
		remainder = c.choose(quotient[i], reduced, shifted).resized(len(y) + 1)
		c.Release(mark, append(quotient[i:len(quotient):len(quotient)], remainder...)...)
	}
	byZero, zero := c.equal(y, constantVector(0)), constantVector(0)
	quotient = c.negatedIf(c.Xor(x.sign(), y.sign()), quotient, len(quotient))
	return c.choose(byZero, zero, quotient), c.choose(byZero, zero, c.negatedIf(x.sign(), remainder, len(remainder)))
}

func (c circuits) equal(x, y vector) kernel.Ref {
	same := kernel.True
	for i := range max(len(x), len(y)) {
		same = c.And(same, c.Xor(x.bit(i), y.bit(i)).Not())
	}
	return same
}

func (c circuits) atMost(x, y vector) kernel.Ref {
	result, width := kernel.True, max(len(x), len(y))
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
func (c circuits) split(x vector, settle func(smt.Interval) vector) vector {
	var descend func(bit int, whenClear, whenSet int64) vector
	descend = func(bit int, whenClear, whenSet int64) vector {
		half := func(from int64) vector {
			if result := settle(smt.Interval{Lo: from, Hi: from + 1<<bit - 1}); result != nil {
				return result
			}
			return descend(bit-1, from, from+1<<(bit-1))
		}
		switch x[bit] {
		case kernel.False:
			return half(whenClear)
		case kernel.True:
			return half(whenSet)
		}
		mark := c.Mark()
		result := c.choose(x[bit], half(whenSet), half(whenClear))
		c.Release(mark, result...)
		return result
	}
	return descend(len(x)-1, 0, -1<<(len(x)-1))
}

func (c circuits) in(x vector, set smt.Set) kernel.Ref {
	return c.split(x, func(values smt.Interval) vector {
		i := sort.Search(len(set), func(i int) bool { return set[i].Hi >= values.Lo })
		switch {
		case i == len(set) || set[i].Lo > values.Hi:
			return vector{kernel.False}
		case set[i].Covers(values):
			return vector{kernel.True}
		}
		return nil
	})[0]
}

func (c circuits) lookUp(index vector, table []vector) vector {
	last := int64(len(table) - 1)
	return c.split(index, func(values smt.Interval) vector {
		if low := max(0, min(values.Lo, last)); low == max(0, min(values.Hi, last)) {
			return table[low]
		}
		return nil
	})
}
