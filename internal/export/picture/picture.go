// Package picture draws the tree, in the shapes that py_trees uses: a box for a sequence, an octagon
// for a selector, a parallelogram for a parallel, a diamond for a decorator, an ellipse for a check
// and a rounded box for an action.
package picture

import (
	"fmt"
	"strings"

	"sbtbmc/sbt"
)

// Shape names a node's outline.
type Shape string

// The shapes.
const (
	Box           Shape = "box"
	Octagon       Shape = "octagon"
	Parallelogram Shape = "parallelogram"
	Diamond       Shape = "diamond"
	Ellipse       Shape = "ellipse"
	Rounded       Shape = "rounded"
)

var fills = map[Shape]string{Box: "#ffe2b8", Octagon: "#c9eef2", Parallelogram: "#fff3a8", Diamond: "#e6dcf5", Ellipse: "#f2f2f2", Rounded: "#dfe6ee"}

// Describe returns a node's shape, and a caption that says what it does.
func Describe(n *sbt.Node) (Shape, string) {
	memory := map[bool]string{true: ", with memory"}[n.Memory]
	switch n.Kind {
	case sbt.Check:
		return Ellipse, call(n)
	case sbt.Action:
		return Rounded, call(n)
	case sbt.Sequence:
		return Box, "→ sequence" + memory
	case sbt.Selector:
		return Octagon, "? selector" + memory
	case sbt.ParallelAll:
		return Parallelogram, "⇉ all" + memory
	case sbt.ParallelOne:
		return Parallelogram, "⇉ one"
	case sbt.Remap:
		return Diamond, fmt.Sprintf("%s is %s", n.From, n.To)
	case sbt.Repeat, sbt.Retry, sbt.Timeout:
		return Diamond, fmt.Sprintf("%s %d", n.Kind, n.Times)
	}
	return Diamond, n.Kind.String()
}

// call is a leaf's definition and arguments, or its kind if the name says it all.
func call(n *sbt.Node) string {
	var arguments []string
	for _, a := range n.Arguments {
		if a.Variable != nil {
			arguments = append(arguments, a.Variable.Name)
		} else {
			arguments = append(arguments, a.Value.String())
		}
	}
	if arguments != nil {
		return n.Leaf + "(" + strings.Join(arguments, ", ") + ")"
	} else if n.Leaf != n.Name {
		return n.Leaf
	}
	return n.Kind.String()
}
