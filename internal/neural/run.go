package neural

import "math"

// Runner runs a network in float32 on one core. It keeps its buffers from call to call.
type Runner struct {
	*Network
	panels [][]float32 // by vector
}

// NewRunner returns a runner, which is not safe for concurrent use.
func (n *Network) NewRunner() *Runner {
	r := &Runner{n, make([][]float32, len(n.layers)+1)}
	for vector := range r.panels {
		// The allocator aligns a size that is a multiple of the cache line to one.
		r.panels[vector] = make([]float32, wholeTiles(n.width(vector))*lanes)[:n.width(vector)*lanes]
	}
	return r
}

// Run appends the outputs for a batch of inputs, row after row.
func (r *Runner) Run(outputs, inputs []float32) []float32 {
	first, last := r.panels[0], r.panels[len(r.layers)]
	for len(inputs) > 0 {
		rows := min(lanes, len(inputs)/r.inputs)
		for row := range rows {
			for i, x := range inputs[row*r.inputs:][:r.inputs] {
				first[i*lanes+row] = x
			}
		}
		for i := range r.layers {
			r.apply(&r.layers[i], r.panels[i+1])
		}
		for row := range rows {
			for i := row; i < len(last); i += lanes {
				outputs = append(outputs, last[i])
			}
		}
		inputs = inputs[rows*r.inputs:]
	}
	return outputs
}

func (r *Runner) apply(l *layer, to []float32) {
	from := r.panels[l.from]
	switch l.kind {
	case dense:
		floor := float32(math.Inf(-1))
		if l.rectified {
			floor = 0
		}
		kernel(to[:cap(to)], from, l.tiles, floor)
	case affine:
		for i, x := range from {
			to[i] = float32(l.factor*x) + float32(l.offsets[i/lanes])
		}
	case sum:
		for i, y := range r.panels[l.other] {
			to[i] = from[i] + l.factor*y
		}
	case rectify:
		for i, x := range from {
			to[i] = rectified(x, l.factor)
		}
	case softmax:
		for lane := range lanes {
			curve(softmax, to[lane:], from[lane:], lanes)
		}
	default:
		curve(l.kind, to, from, 1)
	}
}

func rectified[T float32 | float64](x, slope T) T {
	switch {
	case slope == 0:
		return max(x, 0)
	case x < 0:
		return slope * x
	}
	return x
}

// curve applies a sigmoid, tanh or softmax layer to every stride-th value.
func curve[T float32 | float64](kind layerKind, to, from []T, stride int) {
	top, total := from[0], 0.0
	for i := 0; i < len(from); i += stride {
		top = max(top, from[i])
	}
	for i := 0; i < len(from); i += stride {
		switch x := float64(from[i]); kind {
		case sigmoid:
			to[i] = T(1 / (1 + math.Exp(-x)))
		case tanh:
			to[i] = T(math.Tanh(x))
		default:
			to[i] = T(math.Exp(x - float64(top)))
			total += float64(to[i])
		}
	}
	for i := 0; i < len(from) && kind == softmax; i += stride {
		to[i] = T(float64(to[i]) / total)
	}
}
