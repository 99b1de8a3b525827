package haskell

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/internal/neural"
	"sbtbmc/sbt"
)

//go:embed Network.hs
var networkRuntime string

// networks writes a function for each, with its weights: the base package has no onnxruntime.
func (w *writer) networks() {
	for i, n := range w.model.Networks() {
		if i == 0 {
			w.Linef("\n%s", strings.TrimSpace(networkRuntime))
		}
		w.Linef("\nnetwork%d :: [Rational] -> [Rational]\nnetwork%[1]d = %s", n.Variable.Index, map[bool]string{true: "exactNetwork", false: "floatNetwork"}[n.Function.Exact])
		w.items("[", "]", code.Map(n.Function.Steps(), func(step neural.Step) string {
			rows := code.Map(step.Rows, func(row []float64) string {
				return strings.Join(code.Map(row, func(x float64) string { return strconv.FormatFloat(x, 'e', -1, 64) }), " ")
			})
			return fmt.Sprintf("NetworkStep %q %d %d (weightsOf %q)", step.Kind, step.From, step.Other, strings.Join(rows, "\n"))
		}))
	}
}

// network is the value of a variable that a network defines.
func (w *writer) network(n *sbt.Network) string {
	inputs := code.Map(n.Inputs, func(e *sbt.Expr) string { return convert(w.operand(e), e.Type, sbt.Real) })
	outputs := fmt.Sprintf("(network%d %s)", n.Variable.Index, list(inputs))
	if n.Classes != nil {
		return "firstLargest " + list(code.Map(n.Classes, w.literal)) + " " + outputs
	} else if n.Variable.Type == sbt.Int {
		outputs = "(map truncate " + outputs + ")"
	}
	if n.Variable.Array {
		return "cells " + outputs
	}
	return "head " + outputs
}
