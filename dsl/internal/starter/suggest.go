package starter

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// isWork picks the actions that a user would ask about: of the built-in ones, Nav2's action clients.
func isWork(n *btxml.Node) bool {
	isClient := n.Kind.Port("server_name") != nil && !strings.HasPrefix(n.Kind.ID, "Cancel")
	return n.Kind.Role == sbt.ActionRole && CanQuote(n.Kind.ID) && (n.Kind.Origin != sbt.BuiltIn || isClient)
}

func isGuard(n *btxml.Node) bool { return n.Kind.Role == sbt.ConditionRole && CanQuote(n.Kind.ID) }

// suggestions asks about the usual faults, of nodes at which the tree could have them.
func suggestions(tree *btxml.Tree) []string {
	lines := []string{"// spec can_succeed: possible succeeded(root)"}
	suggest := func(format string, nodes ...*btxml.Node) {
		var names []any
		for _, n := range nodes {
			names = append(names, reference(tree, n))
		}
		lines = append(lines, "// spec "+fmt.Sprintf(format, names...))
	}
	if guard, work := inSequence(tree, isGuard); work != nil {
		suggest("starts_guarded: when started(%s): result(%s) == success", work, guard)
		suggest("stays_guarded: always (running(%s) implies succeeded(%s))", work, guard)
	}
	if earlier, later := inSequence(tree, isWork); later != nil {
		suggest("in_order: when started(%s): result(%s) == success", later, earlier)
		suggest("one_at_a_time: always not (running(%s) and running(%s))", earlier, later)
	}
	for _, last := range slices.Backward(tree.Nodes) {
		if isWork(last) {
			suggest("never_interrupted: always not halted(%s)", last)
			suggest("tried_before_giving_up: when failed(root): result(%s) != none", last)
			break
		}
	}
	return lines
}

// inSequence finds a child of a sequence that passes a test, and the first action after it there.
func inSequence(tree *btxml.Tree, test func(*btxml.Node) bool) (earlier, later *btxml.Node) {
	for _, n := range tree.Nodes {
		if !strings.Contains(n.Kind.ID, "Sequence") {
			continue
		}
		if at := slices.IndexFunc(n.Children, test); at >= 0 {
			if later = firstWork(n.Children[at+1:]); later != nil {
				return n.Children[at], later
			}
		}
	}
	return nil, nil
}

func firstWork(nodes []*btxml.Node) *btxml.Node {
	for _, n := range nodes {
		if isWork(n) {
			return n
		} else if below := firstWork(n.Children); below != nil {
			return below
		}
	}
	return nil
}

// reference goes by the ID, with the name or else the line where others have that ID.
func reference(tree *btxml.Tree, n *btxml.Node) string {
	id, label := word(n.Kind.ID), n.Model.Program.Label
	shared := func(alsoLabel bool) bool {
		return slices.ContainsFunc(tree.Nodes, func(other *btxml.Node) bool {
			return other.Place != n.Place && other.Kind.ID == n.Kind.ID && (!alsoLabel || other.Model.Program.Label == label)
		})
	}
	switch {
	case !shared(false):
		return id
	case label != "" && CanQuote(label) && !shared(true):
		return id + "[name = " + quoted(label) + "]"
	}
	return fmt.Sprintf("%s@%d", id, n.Pos.Line)
}
