package bdd

import (
	"slices"

	"sbtbmc/smt"
)

const (
	// Variables with so few values are control, and are not interleaved with anything.
	controlValues = 4
	// Interleaving more state variables than this costs more than it saves.
	maxInterleaved = 10
)

// order groups the variables of a system and puts the groups in order.
//
// Numbers that are added, compared or copied to one another form a group, whose bits are
// interleaved from the most significant down: that keeps adders and comparators linear. A group
// comes after the ones that decide what happens to it, so control precedes data.
func order(s *smt.System, roots []*smt.Term) (groups [][]*smt.Term) {
	r := relatives{leader: map[*smt.Term]*smt.Term{}}
	terms := slices.Concat(roots, []*smt.Term{s.Blocked, s.InitBlocked})
	states := map[*smt.Term]smt.State{}
	for _, state := range s.States {
		states[state.Var], terms = state, append(terms, state.Next, state.Init)
		r.join(state.Var, state.Next)
		r.join(state.Var, state.Init)
	}
	smt.Walk(r.relate, terms...)
	sequence := dependencyOrder(s, states, terms)
	members, stateCounts := map[*smt.Term][]*smt.Term{}, map[*smt.Term]int{}
	for _, v := range sequence {
		leader := r.find(v)
		if members[leader] = append(members[leader], v); states[v].Var != nil {
			stateCounts[leader]++
		}
	}
	for _, v := range sequence {
		if leader := r.find(v); stateCounts[leader] > maxInterleaved {
			groups = append(groups, []*smt.Term{v})
		} else if members[leader][0] == v {
			groups = append(groups, members[leader])
		}
	}
	return groups
}

// dependencyOrder lists each variable right after the inputs that it alone needs, and after the
// state that its next value reads, as far as cycles allow.
func dependencyOrder(s *smt.System, states map[*smt.Term]smt.State, terms []*smt.Term) (sequence []*smt.Term) {
	seen := map[*smt.Term]bool{}
	var visit func(*smt.Term)
	visit = func(t *smt.Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		if state, isState := states[t]; isState {
			visit(state.Next)
			visit(state.Init)
		}
		for _, arg := range t.Args {
			visit(arg)
		}
		if t.Op == smt.OpVar {
			sequence = append(sequence, t)
		}
	}
	for _, state := range s.States {
		visit(state.Var)
	}
	for _, t := range terms {
		visit(t)
	}
	return sequence
}

// relatives is a union-find over numeric terms.
type relatives struct{ leader map[*smt.Term]*smt.Term }

func (r relatives) find(t *smt.Term) *smt.Term {
	for r.leader[t] != nil {
		if above := r.leader[r.leader[t]]; above != nil {
			r.leader[t] = above
		}
		t = r.leader[t]
	}
	return t
}

func isData(t *smt.Term) bool { return t.Range.Hi-t.Range.Lo >= controlValues }

func (r relatives) join(a, b *smt.Term) {
	if isData(a) && isData(b) {
		if a, b = r.find(a), r.find(b); a != b {
			r.leader[b] = a
		}
	}
}

func (r relatives) relate(t *smt.Term) {
	operands := t.Args
	switch t.Op {
	case smt.OpEq, smt.OpLe:
		r.join(t.Args[0], t.Args[1])
		return
	case smt.OpSelect:
		operands = operands[1:]
	}
	for _, arg := range operands {
		r.join(t, arg)
	}
}
