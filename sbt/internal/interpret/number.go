package interpret

import (
	"errors"
	"math"
	"math/big"

	"sbtbmc/sbt/internal/model"
)

// MaxBits bounds the size of a number during a run, so that x := x * x ends.
const MaxBits = 1 << 16

// ErrTooLarge ends a run in which a number outgrows MaxBits.
var ErrTooLarge = errors.New("a number grew beyond 65,536 bits")

// arithmetic applies a binary operator to two numbers. The divisor is not zero.
func arithmetic(op model.Op, result model.Type, a, b model.Value) model.Value {
	m, aFits := a.Int64()
	if n, bFits := b.Int64(); aFits && bFits && isHalfWord(m) && isHalfWord(n) {
		switch op {
		case model.OpAdd:
			return model.As(model.IntValue(m+n), result)
		case model.OpSub:
			return model.As(model.IntValue(m-n), result)
		case model.OpMult:
			return model.As(model.IntValue(m*n), result)
		case model.OpIdiv:
			return model.As(model.IntValue(m/n), result)
		case model.OpMod:
			return model.As(model.IntValue(m%n), result)
		}
	}
	x, y := a.Rat(), b.Rat()
	switch op {
	case model.OpAdd:
		x.Add(x, y)
	case model.OpSub:
		x.Sub(x, y)
	case model.OpMult:
		x.Mul(x, y)
	case model.OpRdiv:
		x.Quo(x, y)
	case model.OpIdiv:
		x.SetInt(new(big.Int).Quo(x.Num(), y.Num()))
	case model.OpMod:
		x.SetInt(new(big.Int).Rem(x.Num(), y.Num()))
	}
	if x.Num().BitLen() > MaxBits || x.Denom().BitLen() > MaxBits {
		panic(halt{ErrTooLarge})
	}
	return model.NumberValue(result, x)
}

func isHalfWord(n int64) bool { return math.MinInt32 <= n && n <= math.MaxInt32 }

func floor(v model.Value) model.Value {
	r := v.Rat()
	return model.BigValue(new(big.Int).Div(r.Num(), r.Denom()))
}
