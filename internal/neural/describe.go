package neural

// Step is a layer in a form for programs in other languages. Vector 0 is the input, step i makes
// vector i+1, and the last is the output. Every number is exact.
type Step struct {
	// Kind and the Rows that it has:
	//   - Dense: for each output, the weights for From and then the bias
	//   - Blend: for each output, a factor for its value in From, one for that in Other, and an offset
	//   - Rectify: one row, with the slope of negative values
	//   - Sigmoid, Tanh, Softmax: none
	Kind        string
	From, Other int
	Rows        [][]float64
}

// Steps describes the network.
func (n *Network) Steps() (steps []Step) {
	vectors := []int{0}
	for _, l := range n.layers {
		step := Step{Kind: [...]string{"Dense", "Blend", "Blend", "Rectify", "Sigmoid", "Tanh", "Softmax"}[l.kind], From: vectors[l.from], Other: vectors[l.from]}
		for i, inputs := 0, n.width(l.from); i < l.width; i++ {
			switch l.kind {
			case dense:
				step.Rows = append(step.Rows, append(widened(l.weights[i*inputs:][:inputs]), float64(l.bias[i])))
			case affine:
				step.Rows = append(step.Rows, []float64{float64(l.factor), 0, l.offsets[i]})
			case sum:
				step.Other, step.Rows = vectors[l.other], append(step.Rows, []float64{1, float64(l.factor), 0})
			case rectify:
				step.Rows = [][]float64{{float64(l.factor)}}
			}
		}
		if steps = append(steps, step); l.rectified {
			steps = append(steps, Step{"Rectify", len(steps), len(steps), [][]float64{{0}}})
		}
		vectors = append(vectors, len(steps))
	}
	return steps
}
