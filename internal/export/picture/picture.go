// Package picture draws the tree, in the shapes that py_trees uses: a box for a sequence, an octagon
// for a selector, a parallelogram for a parallel, a diamond for a decorator, an ellipse for a check
// and a rounded box for an action.
package picture

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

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

// legend names the tree and the library of a model from XML, and is empty for any other.
func legend(m *sbt.Model) string {
	if m.Document == nil {
		return ""
	}
	return strings.TrimSpace("tree "+m.Document.Tree) + ", library " + m.Document.Library
}

// Title is what a node is called: in XML, by its name attribute or else its ID.
func Title(n *sbt.Node) string {
	if n.Program == nil {
		return n.Name
	}
	return cmp.Or(n.Program.Label, n.Leaf)
}

// Describe returns a node's shape, and a caption that says what it does.
func Describe(n *sbt.Node) (Shape, string) {
	memory := map[bool]string{true: ", with memory"}[n.Memory]
	switch n.Kind {
	case sbt.Programmed:
		return shapeOf(n), element(n)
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

// shapeOf goes by the ID of a control, since users' own are named after the usual ones too.
func shapeOf(n *sbt.Node) Shape {
	named := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(n.Leaf, word) })
	}
	switch role := n.Program.Role; {
	case role == sbt.ConditionRole:
		return Ellipse
	case len(n.Children) == 0:
		return Rounded
	case role == sbt.DecoratorRole:
		return Diamond
	case role == sbt.ControlRole && named("Parallel"):
		return Parallelogram
	case role == sbt.ControlRole && named("Fallback", "Selector", "Recovery", "RoundRobin", "Switch", "Else"):
		return Octagon
	}
	return Box
}

// element is what the Title leaves out of a node's XML, or its role if that is nothing.
func element(n *sbt.Node) string {
	const longest = 60
	var words []string
	if n.Program.Role == sbt.SubtreeRole {
		words = append(words, "subtree")
	}
	if Title(n) != n.Leaf {
		words = append(words, n.Leaf)
	}
	for _, a := range n.Program.Attributes {
		if value := strings.Join(strings.Fields(a.Value), " "); a.Name == "code" {
			words = append(words, value)
		} else if a.Name != "name" && a.Name != "ID" {
			words = append(words, a.Name+"="+value)
		}
	}
	return runewidth.Truncate(cmp.Or(strings.Join(words, " "), n.Program.Role.String()), longest, "…")
}
