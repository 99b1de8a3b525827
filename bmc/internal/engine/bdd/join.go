package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/jointree"
	"sbtbmc/bmc/internal/engine/bdd/kernel"
)

// A relation stays in parts where joining two would take more than so many steps for each of
// their nodes, and a few to spare.
const (
	joinSteps  = 64
	spareSteps = 1 << 15
)

// joined has, for each node of a network's tree, the conjunction of the pieces below it, without
// the inputs and wires that occur nowhere else.
type joined struct {
	*network
	leaves, results []kernel.Ref
	apart           []bool // the node has no result, and its children stand for it
}

func (n *network) join(r request) *joined {
	mark := n.Mark()
	j := &joined{n, n.leaves(r), make([]kernel.Ref, len(n.tree)), make([]bool, len(n.tree))}
	precedent := n.precedents[r.updates]
	for i, node := range n.tree {
		left, right := j.operands(i)
		switch {
		case node.Left != jointree.None && (j.apart[node.Left] || j.apart[node.Right]):
			j.apart[i] = true
		case precedent != nil && precedent.joins(i, left, right):
			j.results[i], j.apart[i] = precedent.results[i], precedent.apart[i]
		case r.updates && node.Left != jointree.None:
			cube := n.hiddenAt(i)
			allowed := func() int { return spareSteps + joinSteps*(n.Size(left)+n.Size(right)) }
			j.apart[i] = !n.Within(spareSteps, func() { j.results[i] = n.AndExists(left, right, cube) }) &&
				!n.Within(allowed(), func() { j.results[i] = n.AndExists(left, right, cube) })
		default:
			j.results[i] = n.AndExists(left, right, n.hiddenAt(i))
		}
	}
	if kept := slices.Concat(j.leaves, j.results); precedent == nil {
		n.Pin(kept...)
		n.Release(mark)
		n.precedents[r.updates] = j
	} else {
		n.Release(mark, kept...)
	}
	return j
}

func (j *joined) operands(i int) (left, right kernel.Ref) {
	if node := &j.tree[i]; node.Left != jointree.None {
		return j.results[node.Left], j.results[node.Right]
	}
	return j.leaves[i], kernel.True
}

// joins reports whether a node was made from the same operands here.
func (j *joined) joins(i int, left, right kernel.Ref) bool {
	if node := &j.tree[i]; node.Left != jointree.None && (j.apart[node.Left] || j.apart[node.Right]) {
		return false
	}
	ownLeft, ownRight := j.operands(i)
	return ownLeft == left && ownRight == right
}

// hiddenLevels lists the levels that are quantified away at a node.
func (n *network) hiddenLevels(i int) (levels []int) {
	for _, v := range n.tree[i].Closed {
		if v >= n.states {
			levels = append(levels, n.levels[n.variables[v]]...)
		}
	}
	slices.Sort(levels)
	return levels
}

func (n *network) hiddenAt(i int) kernel.Ref {
	if n.cubes[i] == kernel.False {
		n.cubes[i] = n.Cube(n.hiddenLevels(i), nil)
	}
	return n.cubes[i]
}

func (j *joined) steps() steps {
	var parts []kernel.Ref
	for i, node := range j.tree {
		if !j.apart[i] && (node.Parent == jointree.None || j.apart[node.Parent]) && j.results[i] != kernel.True {
			parts = append(parts, j.results[i])
		}
	}
	slices.SortStableFunc(parts, func(a, b kernel.Ref) int { return j.Level(a) - j.Level(b) })
	return steps{parts, j.fill}
}

// fill gives values to the inputs and wires that were quantified away, from the root down.
func (j *joined) fill(tick []bool) {
	for i := len(j.tree) - 1; i >= 0; i-- {
		if levels := j.hiddenLevels(i); len(levels) > 0 && !j.apart[i] {
			if left, right := j.operands(i); !j.Complete(left, right, levels, tick) {
				panic("bdd: a tick of the relation has no inputs")
			}
		}
	}
}
