package neural

import "slices"

// Arithmetic is a kind of number that a piecewise-linear network can be run in.
type Arithmetic[T any] interface {
	// Sum returns the values times their weights, plus the offset.
	Sum(weights []float32, values []T, offset float64) T
	// Rectify returns x, times the slope if it is negative.
	Rectify(x T, slope float32) T
}

// curved is an Arithmetic that can run any network.
type curved[T any] interface {
	curve(kind layerKind, to, from []T)
}

// Compute runs a network that has no Curve on one input.
func Compute[T any](n *Network, a Arithmetic[T], inputs []T) []T {
	vectors := [][]T{inputs}
	for _, l := range n.layers {
		from, to := vectors[l.from], make([]T, l.width)
		if vectors = append(vectors, to); l.kind >= sigmoid {
			a.(curved[T]).curve(l.kind, to, from)
			continue
		}
		for i := range to {
			switch l.kind {
			case dense:
				if to[i] = a.Sum(l.weights[i*len(from):][:len(from)], from, float64(l.bias[i])); l.rectified {
					to[i] = a.Rectify(to[i], 0)
				}
			case affine:
				to[i] = a.Sum([]float32{l.factor}, from[i:i+1], l.offsets[i])
			case sum:
				to[i] = a.Sum([]float32{1, l.factor}, []T{from[i], vectors[l.other][i]}, 0)
			default:
				to[i] = a.Rectify(from[i], l.factor)
			}
		}
	}
	return vectors[len(n.layers)]
}

// backward is floating point that sums in the opposite order to the kernel, and fuses nothing.
type backward[T float32 | float64] struct{}

func (backward[T]) Sum(weights []float32, values []T, offset float64) T {
	total := T(offset)
	for i, weight := range slices.Backward(weights) {
		total += T(T(weight) * values[i]) //nolint:unconvert // the conversion keeps the product from being fused with the sum
	}
	return total
}

func (backward[T]) Rectify(x T, slope float32) T { return rectified(x, T(slope)) }

func (backward[T]) curve(kind layerKind, to, from []T) { curve(kind, to, from, 1) }
