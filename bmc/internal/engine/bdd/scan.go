package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/jointree"
	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/smt"
)

// scan tests any number of targets against a set of states in one pass down a network's tree.
// Each node gets the set as far as it bears on the pieces below: their state variables, and what
// the rest of the step can put on their wires. While a search goes on, most of those stop changing.
type scan struct {
	*joined
	targets  map[int][]int // by piece, those not yet met
	waiting  []bool        // by node: there is such a target below
	contexts []kernel.Ref  // by node: what it was last given
	outside  []kernel.Ref  // by node: the cube of what its parent's context has and its own has not
}

func (n *network) scanner(targets []*smt.Term, faulty bool) scanner {
	size := len(n.tree)
	s := &scan{n.join(request{faulty: faulty, tested: targets}), map[int][]int{}, make([]bool, size), make([]kernel.Ref, size), make([]kernel.Ref, size)}
	n.TrackAll(s.contexts)
	n.TrackAll(s.outside)
	for i, t := range targets {
		index := n.probes[t]
		s.targets[index] = append(s.targets[index], i)
		for ; index != jointree.None && !s.waiting[index]; index = n.tree[index].Parent {
			s.waiting[index] = true
		}
	}
	return func(states kernel.Ref, met func(int) bool) { s.descend(size-1, states, met) }
}

// descend reports whether some target below was met and is still wanted.
func (s *scan) descend(i int, context kernel.Ref, met func(int) bool) (again bool) {
	if !s.waiting[i] || context == s.contexts[i] {
		return false
	}
	defer s.Release(s.Mark())
	if node := &s.tree[i]; node.Left != jointree.None {
		for _, pair := range [][2]int{{node.Left, node.Right}, {node.Right, node.Left}} {
			if child, sibling := pair[0], pair[1]; s.waiting[child] {
				again = s.descend(child, s.AndExists(context, s.results[sibling], s.outsideOf(child, sibling)), met) || again
			}
		}
		s.waiting[i] = s.waiting[node.Left] || s.waiting[node.Right]
	} else if s.Meets(context, s.And(s.leaves[i], s.function(i))) {
		s.targets[i] = slices.DeleteFunc(s.targets[i], met)
		again = len(s.targets[i]) > 0
		s.waiting[i] = again
	}
	if s.contexts[i] = context; again || !s.waiting[i] {
		s.contexts[i] = kernel.False
	}
	return again
}

func (s *scan) outsideOf(child, sibling int) kernel.Ref {
	if s.outside[child] != kernel.False {
		return s.outside[child]
	}
	var levels []int
	for _, v := range s.tree[sibling].Shared {
		if _, kept := slices.BinarySearch(s.tree[child].Shared, v); !kept {
			levels = append(levels, s.levels[s.variables[v]]...)
		}
	}
	for pending := []int{sibling}; len(pending) > 0; pending = pending[1:] {
		node := &s.tree[pending[0]]
		for _, v := range node.Closed {
			if v < s.states {
				levels = append(levels, s.levels[s.variables[v]]...)
			}
		}
		if node.Left != jointree.None {
			pending = append(pending, node.Left, node.Right)
		}
	}
	slices.Sort(levels)
	s.outside[child] = s.Cube(levels, nil)
	return s.outside[child]
}
