package neural

import (
	"math"
	"slices"
)

// A proved bound on float32's error grows with each layer until every answer looks doubtful. So the
// error is measured instead, by running an input again in another order and in float64.
const (
	// An answer is close if its margin is within this many times the measured error.
	errorFactor = 4
	// In a batch the error is measured on a sample, and again wherever the margin is within
	// sampleFactor times that, or within smallMargin of the largest output.
	sampleEvery  = 4096
	sampleFactor = 64
	smallMargin  = 0x1p-16
)

// Close returns the rows of a batch for which another order of summation might give other values.
// The outputs themselves nearly always depend on it in their last digits, and are never counted.
func (f Function) Close(inputs, outputs []float32) (rows []int) {
	sampled, width := 0.0, f.Outputs()
	for row := 0; row*width < len(outputs) && f.Readout != Plain; row++ {
		in, out := inputs[row*f.inputs:][:f.inputs], outputs[row*width:][:width]
		if row%sampleEvery == 0 {
			sampled = max(sampled, f.measuredError(in, out))
		}
		margin, scale := f.margin(out)
		if wide := margin > sampleFactor*sampled+smallMargin*scale; !wide && f.isClose(in, out) {
			rows = append(rows, row)
		}
	}
	return rows
}

func (f Function) isClose(inputs, outputs []float32) bool {
	if slices.ContainsFunc(outputs, func(y float32) bool { return !finite(y) }) {
		return true
	}
	margin, _ := f.margin(outputs)
	return f.Readout != Plain && margin < errorFactor*f.measuredError(inputs, outputs)
}

func (f Function) measuredError(inputs, outputs []float32) (largest float64) {
	reversed, precise := Compute(f.Network, backward[float32]{}, inputs), Compute(f.Network, backward[float64]{}, widened(inputs))
	for i, y := range widened(outputs) {
		largest = max(largest, math.Abs(y-float64(reversed[i])), math.Abs(y-precise[i]))
	}
	return largest
}

// margin is how far the outputs are from giving other values, and scale their largest magnitude.
func (f Function) margin(outputs []float32) (margin, scale float64) {
	margin = math.Inf(1)
	first, second := -margin, -margin
	for _, output := range outputs {
		y := float64(output)
		size := math.Abs(y)
		if !(size <= scale) { //nolint:staticcheck // A NaN must get through.
			scale = size
		}
		switch {
		case f.Readout == Whole:
			margin = min(margin, math.Abs(size-max(1, math.Round(size))))
		case y > first:
			first, second = y, first
		case y > second:
			second = y
		}
	}
	if f.Readout == Class {
		margin = first - second
	}
	return margin, scale
}
