package neural

import (
	"math"
	"math/big"
)

// scaled is exact arithmetic on numbers that are all multiplied by the inputs' common denominator.
// Weights are binary fractions, so those numbers are too, and no step needs a division.
type scaled struct{ denominator *big.Float }

func unrounded() *big.Float { return new(big.Float).SetPrec(big.MaxPrec) }

func (s scaled) Sum(weights []float32, values []*big.Float, offset float64) *big.Float {
	total, product, weight := unrounded().Mul(big.NewFloat(offset), s.denominator), unrounded(), new(big.Float)
	for i, w := range weights {
		if w != 0 && values[i].Sign() != 0 {
			total.Add(total, product.Mul(weight.SetFloat64(float64(w)), values[i]))
		}
	}
	return total
}

func (scaled) Rectify(x *big.Float, slope float32) *big.Float {
	if x.Sign() >= 0 {
		return x
	}
	return unrounded().Mul(big.NewFloat(float64(slope)), x)
}

// exactly runs a network that has no Curve with no rounding.
func (n *Network) exactly(inputs []*big.Rat) []*big.Rat {
	denominator := big.NewRat(1, 1)
	for _, x := range inputs {
		denominator.Mul(denominator, new(big.Rat).SetInt(new(big.Rat).Mul(x, denominator).Denom()))
	}
	values := make([]*big.Float, len(inputs))
	for i, x := range inputs {
		values[i] = unrounded().SetInt(new(big.Rat).Mul(x, denominator).Num())
	}
	outputs := make([]*big.Rat, n.Outputs())
	for i, y := range Compute(n, scaled{unrounded().SetInt(denominator.Num())}, values) {
		outputs[i], _ = y.Rat(nil)
		outputs[i].Quo(outputs[i], denominator)
	}
	return outputs
}

// estimate is a number that is no further than radius from value. After an overflow one of them
// is not finite, and no comparison of the ends holds.
type estimate struct{ value, radius float64 }

func (e estimate) low() float64  { return e.value - e.radius }
func (e estimate) high() float64 { return e.value + e.radius }

const (
	// roundoff is several times the relative error of a float64 operation, so it also covers the
	// errors in computing a radius and the ends.
	roundoff = 0x1p-50
	// underflow is more than a sum can lose among the subnormal numbers.
	underflow = 0x1p-900
)

func estimateOf(x *big.Rat) estimate {
	value, _ := x.Float64()
	return estimate{value, math.Abs(value)*roundoff + underflow}
}

// bounding is float64 with proved bounds on the error, which spares most inputs exact arithmetic.
type bounding struct{}

func (bounding) Sum(weights []float32, values []estimate, offset float64) estimate {
	total, magnitude, inherited := offset, math.Abs(offset), 0.0
	for i, weight := range weights {
		w, x := float64(weight), values[i]
		total += w * x.value
		magnitude += math.Abs(w * x.value)
		inherited += math.Abs(w) * x.radius
	}
	return estimate{total, inherited + (magnitude+inherited)*float64(len(weights)+2)*roundoff + underflow}
}

func (b bounding) Rectify(x estimate, slope float32) estimate {
	switch {
	case x.low() > 0:
		return x
	case x.high() < 0:
		return b.Sum([]float32{slope}, []estimate{x}, 0)
	}
	return estimate{0, (math.Abs(x.value) + x.radius) * max(1, math.Abs(float64(slope))) * (1 + roundoff)}
}
