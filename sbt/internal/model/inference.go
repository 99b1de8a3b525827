package model

import (
	"fmt"
	"strings"
)

// Inference is one evaluation of a network.
type Inference struct {
	Network *Network
	Inputs  []Value
	Scores  []float64 // the network's outputs
	Values  []Value   // the variable's cells
	// Close is set if, in float32, another order of summation might give other Values.
	Close bool
}

// String gives "net(1, 0.25) = left (scores: left 2.5, right -1)".
func (i *Inference) String() string {
	n, scores := i.Network, make([]string, len(i.Scores))
	for at, score := range i.Scores {
		if scores[at] = fmt.Sprintf("%.8g", score); n.Classes != nil {
			scores[at] = n.Classes[at].String() + " " + scores[at]
		}
	}
	result := decimals(i.Values)
	if n.Variable.Array {
		result = "[" + result + "]"
	}
	return fmt.Sprintf("%s(%s) = %s (scores: %s)", n.Variable.Name, decimals(i.Inputs), result, strings.Join(scores, ", "))
}

// decimals lists values, with fractions rounded: those of a network have dozens of digits.
func decimals(values []Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		if texts[i] = v.String(); v.large != nil && !v.large.IsInt() {
			rounded, _ := v.large.Float64()
			texts[i] = fmt.Sprintf("%.8g", rounded)
		}
	}
	return strings.Join(texts, ", ")
}
