package bdd

import (
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/jointree"
	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/smt"
)

// network is the encoding for systems of many small parts that tell one another little. No term
// is built as a function of everything before it. The logic is cut into pieces, which are joined
// along a tree, and each input and wire is quantified away where its last piece comes in.
type network struct {
	*space
	pieces    []piece // the leaves of the tree
	tree      []jointree.Node
	variables []*smt.Term // state variables, inputs and wires, by their number in the tree
	states    int         // how many of those are state variables
	probes    map[*smt.Term]int
	// flags has a variable for each atom of a temporal formula. It stays in a relation that shows the atom.
	flags      map[*smt.Term]*smt.Term
	faultTerms []*smt.Term

	functions, cubes []kernel.Ref // by piece and by node; False until needed
	// The first trees that were joined, without updates and with them. Later ones differ in a few paths.
	precedents map[bool]*joined
}

type pieceKind uint8

const (
	rangePiece  pieceKind = iota // an input is within its range
	wirePiece                    // a wire has its value
	updatePiece                  // a state variable gets its next value
	probePiece                   // constrains nothing, but is where a term can be tested
)

type piece struct {
	kind            pieceKind
	variable, value *smt.Term
	reads           []int // the variable that it constrains comes last
}

// newNetwork plans a network, and returns nil if parts of it would share more bits than the limit.
func newNetwork(s *space, b *smt.Builder, system *smt.System, targets, atoms []*smt.Term, limit int) *network {
	n := &network{space: s, states: len(system.States), probes: map[*smt.Term]int{}, flags: map[*smt.Term]*smt.Term{},
		faultTerms: disjuncts(system.Blocked), precedents: map[bool]*joined{}}
	probed := slices.Concat([]*smt.Term{smt.True}, n.faultTerms, targets, atoms)
	roots := slices.Clone(probed)
	for _, state := range system.States {
		n.variables, roots = append(n.variables, state.Var), append(roots, state.Next)
	}
	c := cut(b, roots)
	s.Poll()
	n.variables = append(n.variables, system.Inputs...)
	for _, w := range c.wires {
		n.variables = append(n.variables, w.term)
	}
	numbers, widths := make(map[*smt.Term]int, len(n.variables)), make([]int, len(n.variables))
	for i, v := range n.variables {
		numbers[v], widths[i] = i, bitsOf(v)
	}
	var constraints [][]int
	add := func(kind pieceKind, variable, value *smt.Term, reads []*smt.Term) {
		p := piece{kind, variable, value, make([]int, 0, len(reads)+1)}
		for _, v := range reads {
			if v != variable {
				p.reads = append(p.reads, numbers[v])
			}
		}
		if variable != nil {
			p.reads = append(p.reads, numbers[variable])
		}
		n.pieces, constraints = append(n.pieces, p), append(constraints, p.reads)
	}
	for _, v := range system.Inputs {
		add(rangePiece, v, nil, nil)
	}
	for _, w := range c.wires {
		add(wirePiece, w.term, w.value, c.readsOfAll(w.value.Args))
	}
	for _, state := range system.States {
		if state.Next != state.Var {
			add(updatePiece, state.Var, state.Next, c.reads(state.Next))
		}
	}
	for _, t := range probed {
		if _, known := n.probes[t]; !known {
			n.probes[t] = len(n.pieces)
			add(probePiece, nil, t, c.reads(t))
		}
	}
	for _, t := range atoms {
		if !t.IsConst() && n.flags[t] == nil {
			n.flags[t] = b.Flag("atom")
		}
	}
	if n.tree = jointree.Plan(widths, constraints, limit, s.Poll); n.tree == nil {
		return nil
	}
	n.functions, n.cubes = make([]kernel.Ref, len(n.pieces)), make([]kernel.Ref, len(n.tree))
	return n
}

func (n *network) build(system *smt.System, roots []*smt.Term) {
	roles := rolesOf(system)
	for _, v := range n.variables[n.states:] {
		roles[v] = hidden
	}
	for _, flag := range n.flags {
		roles[flag] = input
	}
	groups := n.order(system, roots)
	n.Poll()
	n.place(groups, roles, n.reserved)
	n.TrackAll(n.functions)
	n.TrackAll(n.cubes)
}

func (n *network) observed(atom *smt.Term) *smt.Term {
	if flag := n.flags[atom]; flag != nil {
		return flag
	}
	return atom
}

func (n *network) faults() []*smt.Term { return n.faultTerms }

// function is what a piece says, or for a probe, its term.
func (n *network) function(index int) kernel.Ref {
	if n.functions[index] != kernel.False {
		return n.functions[index]
	}
	defer n.Release(n.Mark())
	switch p := n.pieces[index]; p.kind {
	case rangePiece:
		n.functions[index] = n.all(n.inRange([]*smt.Term{p.variable}))
	case wirePiece:
		n.functions[index] = n.becomes(p.variable, n.terms.Known[p.variable], n.terms.Fresh(p.value))
	case updatePiece:
		n.functions[index] = n.becomes(p.variable, n.variable(p.variable, 1), n.terms.Value(p.value))
	case probePiece:
		n.functions[index] = n.terms.Truth(p.value)
	}
	return n.functions[index]
}

// request says which pieces a join needs.
type request struct {
	updates, faulty bool
	// Probes whose wires must have their values, probes that must be true, and ones that set their flags.
	tested, required, shown []*smt.Term
}

// leaves returns the constraint of each piece. What is left out is total, and so loses nothing.
func (n *network) leaves(r request) []kernel.Ref {
	leaves, needed := slices.Repeat([]kernel.Ref{kernel.True}, len(n.pieces)), make([]bool, len(n.variables))
	var pending []int
	need := func(index int) {
		for _, v := range n.pieces[index].reads {
			if !needed[v] {
				needed[v], pending = true, append(pending, v)
			}
		}
	}
	probe := func(terms []*smt.Term, says func(t *smt.Term, value kernel.Ref) kernel.Ref) {
		for _, t := range terms {
			index := n.probes[t]
			need(index)
			leaves[index] = n.And(leaves[index], says(t, n.function(index)))
		}
	}
	probe(r.tested, func(*smt.Term, kernel.Ref) kernel.Ref { return kernel.True })
	probe(r.required, func(_ *smt.Term, value kernel.Ref) kernel.Ref { return value })
	probe(r.shown, func(t *smt.Term, value kernel.Ref) kernel.Ref {
		return n.Xor(n.terms.Truth(n.observed(t)), value).Not()
	})
	if !r.faulty {
		probe(n.faultTerms, func(_ *smt.Term, value kernel.Ref) kernel.Ref { return value.Not() })
	}
	for index, p := range n.pieces {
		if p.kind == rangePiece || p.kind == updatePiece && r.updates {
			need(index)
			leaves[index] = n.function(index)
		}
	}
	for i := 0; i < len(pending); i++ {
		// The pieces of the inputs and the wires come first, in the order of the variables.
		if index := pending[i] - n.states; index >= 0 {
			need(index)
			leaves[index] = n.function(index)
		}
	}
	return leaves
}

func (n *network) ticks(atoms []*smt.Term) steps {
	return n.join(request{updates: true, shown: atoms}).steps()
}

func (n *network) meeting(target *smt.Term, faulty bool) steps {
	return n.join(request{faulty: faulty, required: []*smt.Term{target}}).steps()
}
