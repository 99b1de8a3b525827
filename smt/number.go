package smt

import (
	"cmp"
	"math/big"
	"strconv"
)

// Number is an exact rational. The zero Number is 0. Compare numbers with Cmp, not ==.
type Number struct {
	small int64
	large *big.Rat // nil whenever the number is an integer that fits in small
}

// N returns the integer n.
func N(n int64) Number { return Number{small: n} }

// FromRat returns the number r, which must not be changed afterwards.
func FromRat(r *big.Rat) Number {
	if r.IsInt() && r.Num().IsInt64() {
		return Number{small: r.Num().Int64()}
	}
	return Number{large: r}
}

func fromInt(n *big.Int) Number { return FromRat(new(big.Rat).SetInt(n)) }

func fromBool(b bool) Number {
	if b {
		return N(1)
	}
	return N(0)
}

// Rat returns the number as a rational, which must not be changed.
func (n Number) Rat() *big.Rat {
	if n.large != nil {
		return n.large
	}
	return new(big.Rat).SetInt64(n.small)
}

// Int64 returns the number as an int64, and whether it is one.
func (n Number) Int64() (int64, bool) { return n.small, n.large == nil }

// IsZero reports whether the number is 0, which also stands for false.
func (n Number) IsZero() bool { return n.large == nil && n.small == 0 }

// Bits is the size of a number that is not an int64, and 0 for one that is.
func (n Number) Bits() int {
	if n.large == nil {
		return 0
	}
	return max(n.large.Num().BitLen(), n.large.Denom().BitLen())
}

// Cmp orders two numbers, as cmp.Compare does.
func (n Number) Cmp(m Number) int {
	if n.large == nil && m.large == nil {
		return cmp.Compare(n.small, m.small)
	}
	return n.Rat().Cmp(m.Rat())
}

// Sign returns -1, 0 or 1.
func (n Number) Sign() int { return n.Cmp(Number{}) }

func (n Number) within(bits int) bool {
	return n.large == nil && n.small > -1<<bits && n.small < 1<<bits
}

// Add returns n + m.
func (n Number) Add(m Number) Number {
	if n.within(62) && m.within(62) {
		return N(n.small + m.small)
	}
	return FromRat(new(big.Rat).Add(n.Rat(), m.Rat()))
}

// Sub returns n - m.
func (n Number) Sub(m Number) Number { return n.Add(m.Neg()) }

// Neg returns -n.
func (n Number) Neg() Number { return n.Mul(N(-1)) }

// Abs returns the magnitude of n.
func (n Number) Abs() Number { return n.Mul(N(int64(n.Sign()))) }

// Mul returns n * m.
func (n Number) Mul(m Number) Number {
	if n.within(31) && m.within(31) {
		return N(n.small * m.small)
	}
	return FromRat(new(big.Rat).Mul(n.Rat(), m.Rat()))
}

// Over returns n / m exactly, and 0 if m is 0.
func (n Number) Over(m Number) Number {
	if m.IsZero() {
		return m
	}
	return FromRat(new(big.Rat).Quo(n.Rat(), m.Rat()))
}

// QuoRem divides two integers, truncating toward zero. Both results are 0 if m is 0.
func (n Number) QuoRem(m Number) (quotient, remainder Number) {
	switch {
	case m.IsZero():
		return m, m
	case n.within(62) && m.within(62):
		return N(n.small / m.small), N(n.small % m.small)
	}
	q, r := new(big.Int).QuoRem(n.Rat().Num(), m.Rat().Num(), new(big.Int))
	return fromInt(q), fromInt(r)
}

// Floor returns the greatest integer that is not above n.
func (n Number) Floor() Number {
	if n.large == nil {
		return n
	}
	return fromInt(new(big.Int).Div(n.large.Num(), n.large.Denom()))
}

// Denominator is 1 for an integer.
func (n Number) Denominator() Number {
	if n.large == nil {
		return N(1)
	}
	return fromInt(n.large.Denom())
}

// GCD returns the greatest common divisor of two integers.
func (n Number) GCD(m Number) Number {
	for !m.IsZero() {
		_, remainder := n.QuoRem(m)
		n, m = m, remainder
	}
	return n.Abs()
}

// String gives 7 or 7/2.
func (n Number) String() string {
	if n.large != nil {
		return n.large.RatString()
	}
	return strconv.FormatInt(n.small, 10)
}
