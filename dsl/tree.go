package dsl

import (
	"maps"
	"slices"
	"strconv"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

type subTree struct {
	*syntax.SubTree
	progress progress
	shape    shape
	used     bool
}

// shape is the size of a tree once its sub-trees are inserted.
type shape struct{ nodes, depth int }

func (r *resolver) buildTree() {
	r.badInserts = map[*syntax.Node]bool{}
	for _, s := range r.file.SubTrees {
		define(r, r.subTrees, s.Name, "the sub-tree", &subTree{SubTree: s})
	}
	size := r.measure(r.file.Root, nil, 0)
	for _, s := range r.file.SubTrees {
		r.measure(&syntax.Node{Name: s.Name, Insert: true}, nil, 0)
	}
	if size.nodes > maxNodes {
		r.pastLimit(r.file.Root.Name.Pos, "with its sub-trees inserted, the tree has more than the limit of %d nodes", maxNodes)
	}
	if size.depth > maxTreeDepth {
		r.pastLimit(r.file.Root.Name.Pos, tooDeep, maxTreeDepth)
	}
	r.model.Nodes = make([]*sbt.Node, 0, size.nodes)
	uses := make([]*syntax.Node, 0, size.nodes)
	r.grow(r.file.Root, nil, &uses)
	r.nameNodes(uses)
	for i, use := range uses {
		if use.Control == nil && !use.Insert {
			r.placeLeaf(r.model.Nodes[i], use)
		}
	}
}

const tooDeep = "with its sub-trees inserted, the tree is deeper than the limit of %d levels"

// measure finds unknown and cyclic inserts, and sizes a tree without building it.
func (r *resolver) measure(n *syntax.Node, path []string, depth int) shape {
	if depth > 2*maxTreeDepth {
		r.pastLimit(n.Name.Pos, tooDeep, maxTreeDepth)
	}
	if !n.Insert {
		size := shape{nodes: 1}
		for _, child := range n.Children {
			inner := r.measure(child, path, depth+1)
			size = shape{min(size.nodes+inner.nodes, maxNodes+1), max(size.depth, inner.depth)}
		}
		size.depth++
		return size
	}
	s := r.subTrees[n.Name.Text]
	switch {
	case s == nil:
		r.errorf(n.Name.Pos, "no sub-tree is called %s%s", quote(n.Name.Text), spell.Hint(n.Name.Text, maps.Keys(r.subTrees)))
		r.badInserts[n] = true
		return shape{nodes: 1}
	case s.progress == underWay:
		r.errorf(n.Name.Pos, "a cycle of sub-trees: %s", spellCycle(slices.Clone(path[slices.Index(path, n.Name.Text):])))
		r.badInserts[n] = true
		return shape{nodes: 1}
	case s.progress == untouched:
		s.progress = underWay
		s.shape = r.measure(s.Root, append(path, n.Name.Text), depth+1)
		s.progress = finished
	}
	return s.shape
}

func (r *resolver) grow(use *syntax.Node, parent *sbt.Node, uses *[]*syntax.Node) {
	for use.Insert && !r.badInserts[use] {
		r.spend(use.Name.Pos, 1)
		s := r.subTrees[use.Name.Text]
		s.used, use = true, s.Root
	}
	n := &sbt.Node{}
	if use.Control != nil {
		*n = *use.Control
		n.Children = make([]*sbt.Node, 0, len(use.Children))
		if use.Count != nil {
			n.Times, _ = r.count(use.Count, "the count of a "+n.Kind.String(), 1, syntax.MaxCount, scope{})
		}
		if n.Kind < sbt.Inverter && len(use.Children) == 1 && !use.Short {
			r.warnf(use.Name.Pos, "the composite %s has only one child", quote(use.Name.Text))
		}
	}
	n.Index, n.Name, n.Pos, n.Parent = len(r.model.Nodes), use.Name.Text, use.Name.Pos, parent
	r.model.Nodes, *uses = append(r.model.Nodes, n), append(*uses, use)
	if parent != nil {
		parent.Children = append(parent.Children, n)
	}
	for _, child := range use.Children {
		r.grow(child, n, uses)
	}
}

// nameNodes renames the later bearers of a name to name_2, name_3 and so on.
func (r *resolver) nameNodes(uses []*syntax.Node) {
	r.nodes = make(map[string]*sbt.Node, len(r.model.Nodes))
	r.namesakes = map[string][]*sbt.Node{}
	var repeats []*sbt.Node
	for _, n := range r.model.Nodes {
		if first, taken := r.nodes[n.Name]; taken {
			if first != nil {
				r.namesakes[n.Name] = []*sbt.Node{first}
			}
			r.namesakes[n.Name] = append(r.namesakes[n.Name], n)
			r.nodes[n.Name], repeats = nil, append(repeats, n)
		} else {
			r.nodes[n.Name] = n
		}
	}
	suffixes := map[string]int{}
	for _, n := range repeats {
		name := n.Name
		for taken := true; taken; _, taken = r.nodes[n.Name] {
			suffixes[name]++
			n.Name = name + "_" + strconv.Itoa(suffixes[name]+1)
		}
		r.nodes[n.Name] = n
		if !uses[n.Index].Short {
			r.warnf(n.Pos, "the node name %s is used again; later uses become %s_2, %s_3 and so on", quote(name), name, name)
		}
	}
}
