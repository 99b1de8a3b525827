package bdd

import (
	"cmp"
	"math"
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/jointree"
	"sbtbmc/smt"
)

// seat is a place in the order. Of those with one position, state variables come last.
type seat struct{ position, rank int }

func (a seat) compare(b seat) int { return cmp.Or(a.position-b.position, a.rank-b.rank) }

// order puts the state variables in the order in which a step first reads them, which keeps
// together what belongs together. A wire or an input stands above all that is joined before it is
// quantified away, so a part of the network is a small decision on its wires over shared diagrams.
func (n *network) order(system *smt.System, roots []*smt.Term) (groups [][]*smt.Term) {
	r, terms := relativesIn(system, roots)
	firstRead := map[*smt.Term]int{}
	smt.Walk(func(t *smt.Term) {
		for _, arg := range t.Args {
			if first, known := firstRead[arg]; arg.Op == smt.OpVar && (!known || int(t.ID) < first) {
				firstRead[arg] = int(t.ID)
			}
		}
	}, terms...)

	seats, sequence := map[*smt.Term]seat{}, slices.Concat(n.variables, system.InitInputs)
	for _, state := range system.States {
		seats[state.Var] = seat{cmp.Or(firstRead[state.Var], int(state.Next.ID)), 1}
	}
	for _, state := range system.States {
		if !state.Init.IsConst() {
			for _, v := range smt.Variables(state.Init) {
				if own, known := seats[v]; !known || seats[state.Var].position < own.position {
					seats[v] = seat{seats[state.Var].position, 0}
				}
			}
		}
	}
	for i, top := range n.tops(seats) {
		for _, v := range n.tree[i].Closed {
			if v >= n.states {
				seats[n.variables[v]] = seat{top, -i}
			}
		}
		if i < len(n.pieces) && n.pieces[i].kind == probePiece && n.flags[n.pieces[i].value] != nil {
			flag := n.flags[n.pieces[i].value]
			seats[flag], sequence = seat{top, -i}, append(sequence, flag)
		}
	}
	slices.SortStableFunc(sequence, func(a, b *smt.Term) int { return seats[a].compare(seats[b]) })
	return r.interleave(sequence, func(v *smt.Term) bool { return seats[v].rank == 1 }, true)
}

// tops gives each node the first position of a state variable that occurs only below it. A node
// without one has its parent's.
func (n *network) tops(seats map[*smt.Term]seat) []int {
	tops := make([]int, len(n.tree))
	for i, node := range n.tree {
		if tops[i] = math.MaxInt32; node.Left != jointree.None {
			tops[i] = min(tops[node.Left], tops[node.Right])
		}
		for _, v := range node.Closed {
			if v < n.states {
				tops[i] = min(tops[i], seats[n.variables[v]].position)
			}
		}
	}
	for i, node := range slices.Backward(n.tree) {
		if tops[i] == math.MaxInt32 && node.Parent != jointree.None {
			tops[i] = tops[node.Parent]
		}
	}
	return tops
}
