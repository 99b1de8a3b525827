// Package precise computes sin, cos, tan, exp and ln of a rational, right to a number of digits.
//
// Floating point would round the argument first, which changes every digit of sin(10^17 + 1) or of
// ln(1 + 10^-17). Here the argument is exact, and the working precision is doubled until the
// rounded result stays the same.
package precise

import (
	"errors"
	"fmt"
	"math/big"
)

const (
	// Digits is the number of significant digits in a result.
	Digits = 15

	maxArgumentBits = 4096
	maxExponent     = 20_000 // keeps exp below 10,000 digits
)

// Function is one of the functions, at the precision of its argument.
type Function struct {
	at     func(x *big.Float) *big.Float
	refuse func(x *big.Rat) error
}

// Functions has them by name.
var Functions = map[string]*Function{
	"sin": {at: sin},
	"cos": {at: cos},
	"tan": {at: func(x *big.Float) *big.Float { return like(x).Quo(sin(x), cos(x)) }},
	"exp": {at: exp, refuse: func(x *big.Rat) error {
		if new(big.Rat).Abs(x).Cmp(big.NewRat(maxExponent, 1)) > 0 {
			return fmt.Errorf("the argument is past the limit of ±%d", maxExponent)
		}
		return nil
	}},
	"ln": {at: ln, refuse: func(x *big.Rat) error {
		if x.Sign() <= 0 {
			return errors.New("it is not a finite number")
		}
		return nil
	}},
}

// Size is the number of bits in a rational. The time that Of takes grows with its square.
func Size(x *big.Rat) int { return x.Num().BitLen() + x.Denom().BitLen() }

// Of returns the function's value, rounded to Digits.
func (f *Function) Of(x *big.Rat) (*big.Rat, error) {
	if Size(x) > maxArgumentBits {
		return nil, fmt.Errorf("the argument is past the limit of %d bits", maxArgumentBits)
	}
	if f.refuse != nil {
		if err := f.refuse(x); err != nil {
			return nil, err
		}
	}
	const guardBits = 96
	previous := ""
	for precision := uint(guardBits + Size(x)); ; precision *= 2 {
		text := f.at(new(big.Float).SetPrec(precision).SetRat(x)).Text('e', Digits-1)
		if text == previous {
			result, _ := new(big.Rat).SetString(text)
			return result, nil
		}
		previous = text
	}
}

func like(x *big.Float) *big.Float { return new(big.Float).SetPrec(x.Prec()) }

func whole(n int) *big.Float { return new(big.Float).SetInt64(int64(n)) }

// series adds up terms from the first, where term k is term k-1 times factor and times ratio(k).
func series(first, factor *big.Float, ratio func(k int) (numerator, denominator int)) *big.Float {
	sum, term := like(first).Set(first), like(first).Set(first)
	for k := 1; term.Sign() != 0 && term.MantExp(nil) > first.MantExp(nil)-int(first.Prec()); k++ {
		numerator, denominator := ratio(k)
		term.Mul(term, factor).Mul(term, whole(numerator)).Quo(term, whole(denominator))
		sum.Add(sum, term)
	}
	return sum
}

// arc is atanh of a small x for sign 1, and atan for sign -1.
func arc(x *big.Float, sign int) *big.Float {
	return series(x, like(x).Mul(x, x), func(k int) (int, int) { return sign * (2*k - 1), 2*k + 1 })
}

// withinATurn takes whole turns off an angle. By Machin's formula a turn is 32 atan 1/5 - 8 atan 1/239.
func withinATurn(x *big.Float) *big.Float {
	if x.MantExp(nil) < 3 {
		return x
	}
	part := func(times, inverse int) *big.Float {
		return like(x).Mul(whole(times), arc(like(x).Quo(whole(1), whole(inverse)), -1))
	}
	turn := like(x).Sub(part(32, 5), part(8, 239))
	turns, _ := like(x).Quo(x, turn).Int(nil)
	return like(x).Sub(x, turn.Mul(turn, like(x).SetInt(turns)))
}

func sin(x *big.Float) *big.Float {
	x = withinATurn(x)
	return series(x, like(x).Mul(x, x), func(k int) (int, int) { return -1, 2 * k * (2*k + 1) })
}

func cos(x *big.Float) *big.Float {
	x = withinATurn(x)
	return series(like(x).SetInt64(1), like(x).Mul(x, x), func(k int) (int, int) { return -1, 2 * k * (2*k - 1) })
}

func exp(x *big.Float) *big.Float {
	halvings := max(x.MantExp(nil), 0)
	result := series(like(x).SetInt64(1), like(x).SetMantExp(x, -halvings), func(k int) (int, int) { return 1, k })
	for range halvings {
		result.Mul(result, result)
	}
	return result
}

// ln splits off a power of 2 so that the rest is near 1, and an x near 1 loses nothing.
func ln(x *big.Float) *big.Float {
	nearOne := func(m *big.Float) *big.Float {
		half := arc(like(x).Quo(like(x).Sub(m, whole(1)), like(x).Add(m, whole(1))), 1)
		return half.Add(half, half)
	}
	power := like(x).Mul(x, big.NewFloat(1.5)).MantExp(nil) - 1
	return like(x).Add(nearOne(like(x).SetMantExp(x, -power)), like(x).Mul(whole(power), nearOne(whole(2))))
}
