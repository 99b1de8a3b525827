package python

import (
	_ "embed"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

//go:embed network.py
var networkClasses string

// networkName starts with an underscore, as no name made from a user's does.
func networkName(n *sbt.Network) string { return fmt.Sprint("_NETWORK_", n.Variable.Index) }

func (w *writer) networks() {
	for i, n := range w.model.Networks() {
		if i == 0 {
			w.Linef("\n\n%s\n", networkClasses)
		}
		if !n.Function.Exact {
			path, err := filepath.Abs(n.Path)
			if err != nil {
				path = n.Path
			}
			w.Linef("%s = _OnnxNetwork(%s)", networkName(n), quote(path))
			continue
		}
		w.Linef("%s = _ExactNetwork(", networkName(n))
		for _, step := range n.Function.Steps() {
			rows := code.Map(step.Rows, func(row []float64) string {
				return "[" + strings.Join(code.Map(row, func(x float64) string { return strconv.FormatFloat(x, 'e', -1, 64) }), ", ") + "]"
			})
			w.Linef("%s(%q, %d, %d, [%s]),", indent, step.Kind, step.From, step.Other, strings.Join(rows, ", "))
		}
		w.Linef(")")
	}
}

// network writes the body of the method for a variable that a network defines.
func (w *writer) network(n *sbt.Network) {
	w.Linef("outputs = %s(%s)", networkName(n), strings.Join(code.Map(n.Inputs, w.expr), ", "))
	output := "outputs[0]"
	if n.Variable.Array {
		output = "outputs[index]"
	}
	switch {
	case n.Classes != nil:
		w.Linef("return %s[outputs.index(max(outputs))]", list(n.Classes, n.Variable.Type))
	case n.Variable.Type == sbt.Int:
		w.Linef("return math.trunc(%s)", output)
	default:
		w.Linef("return %s", output)
	}
}
