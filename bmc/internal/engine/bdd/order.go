package bdd

import (
	"cmp"
	"slices"

	"sbtbmc/smt"
)

const (
	// Variables with so few values are control, and are not interleaved with anything.
	controlValues = 8
	// Interleaving more state variables than this costs more than it saves.
	maxInterleaved = 10
	fewDataGroups  = 6
)

// order groups the variables of a system and puts the groups in order.
//
// Numbers that are added, compared or copied to one another form a group, whose bits are
// interleaved from the most significant down: that keeps adders and comparators linear. A group
// comes after the ones that decide what happens to it, so control precedes data.
func order(s *smt.System, roots []*smt.Term) (groups [][]*smt.Term) {
	r, terms := relativesIn(s, roots)
	states := map[*smt.Term]smt.State{}
	for _, state := range s.States {
		states[state.Var] = state
	}
	sequence, owners := dependencyOrder(s, states, terms)
	return layered(r.interleave(sequence, func(v *smt.Term) bool { return states[v].Var != nil }, false), owners, r.cells)
}

// layered moves the cells of tables below everything, since their index must come first. It also
// moves control above data, unless there are many groups of data that may each have their own.
func layered(groups [][]*smt.Term, owners map[*smt.Term]*smt.Term, cells map[*smt.Term]bool) [][]*smt.Term {
	dataGroups := 0
	for _, group := range groups {
		if isData(group[0]) {
			dataGroups++
		}
	}
	layer := func(group []*smt.Term) int {
		switch v := cmp.Or(owners[group[0]], group[0]); {
		case cells[v] && (len(group) == 1 || !isData(v)):
			return 2
		case isData(v) || isData(group[0]) || dataGroups > fewDataGroups:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(groups, func(a, b []*smt.Term) int { return layer(a) - layer(b) })
	return groups
}

// dependencyOrder lists each state variable after the state that its next value reads, as far as
// cycles allow, and right after the inputs that it is the first to need. It owns those.
func dependencyOrder(s *smt.System, states map[*smt.Term]smt.State, terms []*smt.Term) (sequence []*smt.Term, owners map[*smt.Term]*smt.Term) {
	seen, owners := map[*smt.Term]bool{}, map[*smt.Term]*smt.Term{}
	var visit func(t *smt.Term, inputs *[]*smt.Term)
	visit = func(t *smt.Term, inputs *[]*smt.Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		for _, arg := range t.Args {
			visit(arg, inputs)
		}
		if state, isState := states[t]; isState {
			var own []*smt.Term
			visit(state.Next, &own)
			visit(state.Init, &own)
			for _, input := range own {
				owners[input] = t
			}
			sequence = append(append(sequence, own...), t)
		} else if t.Op == smt.OpVar {
			*inputs = append(*inputs, t)
		}
	}
	for _, state := range s.States {
		visit(state.Var, &sequence)
	}
	for _, t := range terms {
		visit(t, &sequence)
	}
	return sequence, owners
}

// relatives is a union-find over numeric terms. It also notes the variables that are read as the
// cells of a table.
type relatives struct {
	leader map[*smt.Term]*smt.Term
	cells  map[*smt.Term]bool
}

// relativesIn relates the terms of a system, and also returns the roots of them all.
func relativesIn(s *smt.System, roots []*smt.Term) (relatives, []*smt.Term) {
	r := relatives{leader: map[*smt.Term]*smt.Term{}, cells: map[*smt.Term]bool{}}
	terms := slices.Concat(roots, []*smt.Term{s.Blocked, s.InitBlocked})
	for _, state := range s.States {
		terms = append(terms, state.Next, state.Init)
		r.join(state.Var, state.Next)
		r.join(state.Var, state.Init)
	}
	smt.Walk(r.relate, terms...)
	return r, terms
}

// interleave gathers the relatives in a sequence where the first of them stands, or with atState,
// the first that is a state variable.
func (r relatives) interleave(sequence []*smt.Term, isState func(*smt.Term) bool, atState bool) (groups [][]*smt.Term) {
	members, states := map[*smt.Term][]*smt.Term{}, map[*smt.Term][]*smt.Term{}
	for _, v := range sequence {
		if leader := r.find(v); isData(v) {
			if members[leader] = append(members[leader], v); isState(v) {
				states[leader] = append(states[leader], v)
			}
		}
	}
	for i, v := range sequence {
		switch leader := r.find(v); {
		case !isData(v) || len(states[leader]) > maxInterleaved:
			groups = append(groups, sequence[i:i+1])
		case atState && len(states[leader]) > 0:
			if states[leader][0] == v {
				groups = append(groups, members[leader])
			}
		case members[leader][0] == v:
			groups = append(groups, members[leader])
		}
	}
	return groups
}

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
		for _, cell := range operands {
			// A cell that was written earlier in the step is behind its updates.
			for cell.Op == smt.OpIte {
				cell = cell.Args[2]
			}
			r.cells[cell] = r.cells[cell] || len(operands) > maxInterleaved/2
		}
	}
	for _, arg := range operands {
		r.join(t, arg)
	}
}
