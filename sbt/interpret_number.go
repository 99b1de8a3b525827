package sbt

import (
	"errors"
	"math"
	"math/big"
)

// MaxBits bounds the size of a number during a run, so that x := x * x ends.
const MaxBits = 1 << 16

// ErrTooLarge ends a run in which a number outgrows MaxBits.
var ErrTooLarge = errors.New("a number grew beyond 65,536 bits")

// arithmetic applies a binary operator to two numbers. The divisor is not zero.
func arithmetic(op Op, result Type, a, b Value) Value {
	if a.large == nil && b.large == nil && isHalfWord(a.small) && isHalfWord(b.small) {
		switch op {
		case OpAdd:
			return Value{typ: result, small: a.small + b.small}
		case OpSub:
			return Value{typ: result, small: a.small - b.small}
		case OpMult:
			return Value{typ: result, small: a.small * b.small}
		case OpIdiv:
			return Value{typ: result, small: a.small / b.small}
		case OpMod:
			return Value{typ: result, small: a.small % b.small}
		}
	}
	x, y := a.Rat(), b.Rat()
	switch op {
	case OpAdd:
		x.Add(x, y)
	case OpSub:
		x.Sub(x, y)
	case OpMult:
		x.Mul(x, y)
	case OpRdiv:
		x.Quo(x, y)
	case OpIdiv:
		x.SetInt(new(big.Int).Quo(x.Num(), y.Num()))
	case OpMod:
		x.SetInt(new(big.Int).Rem(x.Num(), y.Num()))
	}
	if x.Num().BitLen() > MaxBits || x.Denom().BitLen() > MaxBits {
		panic(halt{ErrTooLarge})
	}
	return numberValue(result, x)
}

func isHalfWord(n int64) bool { return math.MinInt32 <= n && n <= math.MaxInt32 }

func floor(v Value) Value {
	r := v.Rat()
	return BigValue(new(big.Int).Div(r.Num(), r.Denom()))
}

// as gives an integer the type of a real place that it is put in.
func (v Value) as(t Type) Value {
	v.typ = t
	return v
}
