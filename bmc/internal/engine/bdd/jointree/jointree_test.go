package jointree_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"sbtbmc/bmc/internal/engine/bdd/jointree"
)

// A variable that is closed too early would be quantified while a constraint still needs it.
func TestVariablesCloseWhereTheirLastConstraintJoins(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 1))
		widths, constraints := slices.Repeat([]int{1}, 4+r.IntN(20)), make([][]int, 1+r.IntN(80))
		uses := make([]int, len(widths))
		for i := range constraints {
			constraints[i] = r.Perm(len(widths))[:r.IntN(4)]
			for _, v := range constraints[i] {
				uses[v]++
			}
		}
		tree := jointree.Plan(widths, constraints, len(widths), func() {})
		if len(tree) != 2*len(constraints)-1 || tree[len(tree)-1].Parent != jointree.None {
			t.Fatalf("seed %d: %d nodes are no tree over %d constraints", seed, len(tree), len(constraints))
		}
		below := make([][]int, len(tree)) // by node and variable, the uses
		for i, node := range tree {
			below[i] = make([]int, len(widths))
			var shared, closed []int
			for v, all := range uses {
				inOneChild := false
				if node.Left != jointree.None {
					left, right := below[node.Left][v], below[node.Right][v]
					below[i][v], inOneChild = left+right, max(left, right) == all
				} else if slices.Contains(constraints[i], v) {
					below[i][v] = 1
				}
				switch {
				case below[i][v] == 0 || inOneChild:
				case below[i][v] < all:
					shared = append(shared, v)
				default:
					closed = append(closed, v)
				}
			}
			if !slices.Equal(node.Shared, shared) || !slices.Equal(node.Closed, closed) {
				t.Fatalf("seed %d: node %d shares %v and closes %v, want %v and %v", seed, i, node.Shared, node.Closed, shared, closed)
			}
		}
	}
}
