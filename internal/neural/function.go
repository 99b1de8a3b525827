package neural

import (
	"math"
	"math/big"
	"slices"
)

// Readout says what is made of a network's outputs.
type Readout uint8

// The readouts.
const (
	Class Readout = iota // one value: the position of the first largest output
	Whole                // each output cut toward zero
	Plain                // the outputs themselves
)

// Function is a network as a model uses it.
type Function struct {
	*Network
	Readout Readout
	// Exact runs it with no rounding, which needs a network with no Curve. Otherwise the inputs are
	// rounded to float32, and it runs in that.
	Exact bool
}

// Answer is a Function's result for one input.
type Answer struct {
	Values []*big.Rat
	// Scores has the network's outputs, to show.
	Scores []float64
	// Close is set if another order of summation might give other Values.
	Close bool
}

// Apply evaluates the function on one input.
func (f Function) Apply(inputs []*big.Rat) Answer {
	if f.Exact {
		return f.applyExactly(inputs)
	}
	row := make([]float32, len(inputs))
	for i, x := range inputs {
		row[i], _ = x.Float32()
	}
	outputs := f.NewRunner().Run(nil, row)
	answer := Answer{Scores: widened(outputs), Close: f.isClose(row, outputs)}
	for _, value := range f.Read(nil, outputs) {
		answer.Values = append(answer.Values, new(big.Rat).SetFloat64(float64(value)))
	}
	return answer
}

func widened(values []float32) []float64 {
	wide := make([]float64, len(values))
	for i, x := range values {
		wide[i] = float64(x)
	}
	return wide
}

// Read appends the values for one row of float32 outputs. To keep the function total, an infinite
// output counts as the largest float32 of its sign, and a NaN as 0.
func (f Function) Read(values, outputs []float32) []float32 {
	best, top := 0, float32(0)
	for i, y := range outputs {
		if !finite(y) {
			if y = max(-math.MaxFloat32, min(y, math.MaxFloat32)); !finite(y) {
				y = 0
			}
		}
		switch {
		case f.Readout == Plain:
			values = append(values, y)
		case f.Readout == Whole:
			values = append(values, float32(math.Trunc(float64(y))))
		case i == 0 || y > top:
			best, top = i, y
		}
	}
	if f.Readout == Class {
		return append(values, float32(best))
	}
	return values
}

func (f Function) applyExactly(inputs []*big.Rat) (answer Answer) {
	estimates := make([]estimate, len(inputs))
	for i, x := range inputs {
		estimates[i] = estimateOf(x)
	}
	estimates = Compute(f.Network, bounding{}, estimates)
	for _, y := range estimates {
		answer.Scores = append(answer.Scores, y.value)
	}
	if answer.Values = f.readEstimates(estimates, answer.Scores); answer.Values != nil {
		return answer
	}
	answer.Values = f.exactly(inputs)
	for i, y := range answer.Values {
		if answer.Scores[i], _ = y.Float64(); f.Readout == Whole {
			y.SetInt(new(big.Int).Quo(y.Num(), y.Denom()))
		}
	}
	if f.Readout == Class {
		best := slices.Index(answer.Values, slices.MaxFunc(answer.Values, (*big.Rat).Cmp))
		answer.Values = []*big.Rat{big.NewRat(int64(best), 1)}
	}
	return answer
}

// readEstimates returns the values if the estimates leave no doubt of them, and otherwise nil.
func (f Function) readEstimates(outputs []estimate, scores []float64) (values []*big.Rat) {
	best := slices.Index(scores, slices.Max(scores))
	for i, y := range outputs {
		switch {
		case f.Readout == Plain, best < 0, math.IsInf(y.value, 0), math.IsInf(y.radius, 0):
			return nil
		case f.Readout == Whole && math.Trunc(y.low()) == math.Trunc(y.high()):
			values = append(values, new(big.Rat).SetFloat64(math.Trunc(y.value)))
		case f.Readout == Class && i == best:
			values = append(values, big.NewRat(int64(best), 1))
		case f.Readout == Class && y.high() < outputs[best].low():
		default:
			return nil
		}
	}
	return values
}
