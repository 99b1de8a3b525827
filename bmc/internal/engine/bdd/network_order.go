package bdd

import (
	"cmp"
	"math"
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/jointree"
	"sbtbmc/smt"
)

// seat is a place in the order. Of those with one position, wires that are guessed come first, with
// ranks below 0, and wires that are computed last.
type seat struct{ position, rank int }

const (
	inputRank = iota
	stateRank
	firstWireRank
)

func (a seat) compare(b seat) int { return cmp.Or(a.position-b.position, a.rank-b.rank) }

// order follows a step as it is computed. State variables and inputs stand where they are first
// read, which keeps together what belongs together, and a wire right after what it is made from.
func (n *network) order(system *smt.System, roots []*smt.Term) (groups [][]*smt.Term) {
	r, terms := relativesIn(system, roots)
	firstRead := map[*smt.Term]int{}
	smt.Walk(func(t *smt.Term) {
		for _, arg := range t.Args {
			if arg.Op == smt.OpVar && (firstRead[arg] == 0 || int(t.ID) < firstRead[arg]) {
				firstRead[arg] = int(t.ID)
			}
		}
	}, terms...)

	seats, sequence := make(map[*smt.Term]seat, len(n.variables)), slices.Concat(n.variables, system.InitInputs)
	for _, v := range system.Inputs {
		seats[v] = seat{cmp.Or(firstRead[v], int(v.ID)), inputRank}
	}
	for _, state := range system.States {
		position := cmp.Or(firstRead[state.Var], int(state.Next.ID))
		if seats[state.Var] = (seat{position, stateRank}); state.Init.IsConst() {
			continue
		}
		for _, v := range smt.Variables(state.Init) {
			if own, known := seats[v]; !known || position < own.position {
				seats[v] = seat{position, inputRank}
			}
		}
	}
	n.seatWires(seats, n.states+len(system.Inputs))
	for i, p := range n.pieces {
		if flag := n.flags[p.value]; p.kind == probePiece && flag != nil {
			seats[flag], sequence = seat{n.latest(i, seats), firstWireRank + len(n.variables)}, append(sequence, flag)
		}
	}
	slices.SortStableFunc(sequence, func(a, b *smt.Term) int { return seats[a].compare(seats[b]) })
	return r.interleave(sequence, func(v *smt.Term) bool { return seats[v].rank == stateRank }, true)
}

func (n *network) latest(piece int, seats map[*smt.Term]seat) (position int) {
	for _, v := range n.pieces[piece].reads {
		position = max(position, seats[n.variables[v]].position)
	}
	return position
}

// seatWires takes the number of the first wire. One that brings a part of the network news from
// later in the step, such as what a parent answers in the end, is guessed above that part.
func (n *network) seatWires(seats map[*smt.Term]seat, first int) {
	type span struct{ top, bottom int }
	spans, closedAt := make([]span, len(n.tree)), make([]int, len(n.variables))
	for i, node := range n.tree {
		s := span{top: math.MaxInt32}
		if node.Left != jointree.None {
			s = span{min(spans[node.Left].top, spans[node.Right].top), max(spans[node.Left].bottom, spans[node.Right].bottom)}
		}
		for _, v := range node.Closed {
			if closedAt[v] = i; v < first {
				s = span{min(s.top, seats[n.variables[v]].position), max(s.bottom, seats[n.variables[v]].position)}
			}
		}
		spans[i] = s
	}
	for i, node := range slices.Backward(n.tree) {
		if spans[i].top == math.MaxInt32 && node.Parent != jointree.None {
			spans[i] = spans[node.Parent]
		}
	}
	for v := first; v < len(n.variables); v++ {
		s, part := seat{n.latest(v-n.states, seats), firstWireRank + v}, closedAt[v]
		if s.position > spans[part].bottom {
			s = seat{spans[part].top, -1 - part}
		}
		seats[n.variables[v]] = s
	}
}
