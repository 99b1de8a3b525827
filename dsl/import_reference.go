package dsl

import (
	"slices"
	"strconv"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

func nodesWhere(nodes []*sbt.Node, test func(*sbt.Node) bool) (found []*sbt.Node) {
	for _, n := range nodes {
		if test(n) {
			found = append(found, n)
		}
	}
	return found
}

func (r *resolver) labelled(name string) []*sbt.Node {
	return nodesWhere(r.model.Nodes, func(n *sbt.Node) bool { return n.Program.Label == name && name != "" })
}

// importedNodes resolves a reference to the nodes of an XML tree. It is nil after an error.
func (r *resolver) importedNodes(e *syntax.Expr, s scope) (matches []*sbt.Node) {
	path := []syntax.PathStep{{Name: syntax.Name{Text: e.Text, Pos: e.Pos}}}
	if e.Extra != nil && e.Extra.Path != nil {
		path = e.Extra.Path
	} else if s.binds(e.Text) || e.Kind == syntax.Call {
		var ok bool
		if path[0].Name.Text, ok = r.nodeName(e, s); !ok {
			return nil
		}
	}
	if name := path[0].Name; len(path) == 1 && path[0].Attributes == nil && path[0].Line == nil && r.namedNodes(name.Text) == nil {
		path = syntax.ParsePath(name.Text, name.Pos)
	}
	for i, step := range path {
		r.spend(step.Name.Pos, len(r.model.Nodes)/100)
		above := matches
		if matches = r.stepMatches(step); matches == nil {
			return nil
		} else if i == 0 {
			continue
		}
		all := matches
		if matches = r.below(above, all); matches == nil {
			r.errorf(step.Name.Pos, "no %s lies below %s; it is on %s", quote(step.Name.Text), quote(path[i-1].Name.Text), lines(all))
			return nil
		}
	}
	return matches
}

// below keeps the nodes that have one of above among their ancestors.
func (r *resolver) below(above, nodes []*sbt.Node) []*sbt.Node {
	covers := make([]bool, len(r.model.Nodes))
	for _, n := range above {
		covers[n.Index] = true
	}
	for _, n := range r.model.Nodes[1:] {
		covers[n.Index] = covers[n.Index] || covers[n.Parent.Index]
	}
	return nodesWhere(nodes, func(n *sbt.Node) bool { return n.Parent != nil && covers[n.Parent.Index] })
}

func lines(nodes []*sbt.Node) string {
	var numbers []string
	for _, n := range nodes {
		if number := strconv.Itoa(int(n.Pos.Line)); !slices.Contains(numbers, number) {
			numbers = append(numbers, number)
		}
	}
	if len(numbers) == 1 {
		return "line " + numbers[0]
	}
	return "lines " + btxml.List(numbers)
}

// namedNodes goes by the ID, then by the name attribute, and last by the names that reports use.
func (r *resolver) namedNodes(name string) []*sbt.Node {
	for _, test := range []func(*sbt.Node) bool{
		func(n *sbt.Node) bool { return n.Leaf == name },
		func(n *sbt.Node) bool { return r.imported.tree.Nodes[n.Index].Kind.ID == name },
		func(n *sbt.Node) bool { return n.Program.Label == name && name != "" },
		func(n *sbt.Node) bool { return n.Name == name },
		func(n *sbt.Node) bool { return n.Parent == nil && (name == "root" || name == r.imported.tree.ID) },
	} {
		if found := nodesWhere(r.model.Nodes, test); found != nil {
			return found
		}
	}
	return nil
}

func (r *resolver) stepMatches(step syntax.PathStep) []*sbt.Node {
	name := step.Name
	matches := r.namedNodes(name.Text)
	if matches == nil {
		var known []string
		for _, n := range r.model.Nodes {
			known = append(known, n.Leaf, n.Program.Label)
		}
		r.errorf(name.Pos, "no node of the tree has the ID or the name %s%s", quote(name.Text), spell.Hint(name.Text, slices.Values(known)))
		return nil
	}
	for _, test := range step.Attributes {
		all := matches
		if matches = nodesWhere(all, func(n *sbt.Node) bool { return slices.Contains(attributeValues(test.Name.Text, n), test.Value.Text) }); matches == nil {
			r.errorf(test.Name.Pos, "no %s has %s = %s; %s", quote(name.Text), test.Name.Text, quote(test.Value.Text), valuesFound(test.Name.Text, all))
			return nil
		}
	}
	if step.Line == nil {
		return matches
	}
	all := matches
	if matches = nodesWhere(all, func(n *sbt.Node) bool { return strconv.Itoa(int(n.Pos.Line)) == step.Line.Text }); matches == nil {
		r.errorf(step.Line.Pos, "no %s is on line %s; it is on %s", quote(name.Text), syntax.Clip(step.Line.Text), lines(all))
	}
	return matches
}

func attributeValues(name string, nodes ...*sbt.Node) (values []string) {
	for _, n := range nodes {
		if name == "name" && n.Program.Label != "" {
			values = append(values, n.Program.Label)
		} else if name == "ID" {
			values = append(values, n.Leaf)
		}
		for _, a := range n.Program.Attributes {
			if a.Name == name {
				values = append(values, a.Value)
			}
		}
	}
	return values
}

func valuesFound(attribute string, nodes []*sbt.Node) string {
	values := slices.Compact(slices.Sorted(slices.Values(attributeValues(attribute, nodes...))))
	if len(values) == 0 {
		return "none has that attribute"
	}
	for i, value := range values {
		values[i] = quote(value)
	}
	return "the tree has " + btxml.List(values)
}

// importedNode resolves a reference that must be to one node.
func (r *resolver) importedNode(e *syntax.Expr, s scope) *sbt.Node {
	matches := r.importedNodes(e, s)
	if len(matches) > 1 {
		r.errorf(e.Pos, "%s is on %s, and this needs one node; give that one a name of its own", quote(e.Text), lines(matches))
	} else if matches != nil {
		return matches[0]
	}
	return nil
}
