// Package lockstep runs two trees side by side, to see whether they do the same.
//
// What a tree does in a tick is a sequence of calls: it starts an action or ticks a running one, and
// at last returns a status, or throws. Between calls it halts actions. The two trees are joined into
// one system whose blocked steps are those in which they part, so any engine can look for one.
//
// An ordinary tree has a bounded number of calls in a tick, and they are compared all at once
// (whole.go). An XML tree may loop, so it is made to end a step before each call, and whichever tree
// gets there first waits for the other (calls.go). Both draw their choices from the same inputs
// (share.go). The interpreter then tells what each tree did on a run that was found (story.go).
//
// Two things keep large trees cheap: variables that are always equal become one (merge.go), and what
// two XML trees have in common can be left out of a proof, below a change (outline.go) and
// above it (change.go).
package lockstep

import (
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Product is two trees as one system. Its blocked starts and steps are those in which they part.
type Product struct {
	Builder *smt.Builder
	Joined

	*pairing
	sides [2]*side
	// drifts is set if a tree has a loop of its own, and so may take several steps to its next call.
	drifts bool
	// meet is true in the steps in which both have got there.
	meet *smt.Term
	undo []func()
}

// side is one tree within the product.
type side struct {
	model    *sbt.Model
	encoding *sbt.Encoding
	*smt.Substitution
	// terms has what stands in the product for each variable of the encoding.
	terms map[*smt.Term]*smt.Term
	// moves is true in the steps that the tree takes part in.
	moves *smt.Term
	// pauses has the loops that end a step before a call.
	pauses map[*sbt.Stmt]bool
	// betweenCalls has the temporaries that an action sets before it acts, or as it is halted.
	betweenCalls map[*sbt.Variable]bool
	trace        *sbt.Trace // of the last Replay
}

// Join builds the product of two trees from XML, or two that are not. It changes the programs of XML trees until Release is called.
func Join(b *smt.Builder, older, newer *sbt.Model, encode func(*sbt.Model) (*sbt.Encoding, error)) (*Product, error) {
	p := &Product{Builder: b, Joined: Joined{&smt.System{}, smt.False, smt.False, smt.False, smt.False}, meet: smt.True, pairing: pair([2]*sbt.Model{older, newer})}
	joined := false
	defer func() {
		if !joined { // the builder may have been interrupted
			p.Release()
		}
	}()
	for i, m := range []*sbt.Model{older, newer} {
		s := &side{model: bare(m), terms: map[*smt.Term]*smt.Term{}, moves: smt.True, pauses: map[*sbt.Stmt]bool{}, betweenCalls: map[*sbt.Variable]bool{}}
		if p.sides[i] = s; m.Document != nil {
			p.addPauses(s)
		}
		var err error
		if s.encoding, err = encode(s.model); err != nil {
			return nil, err
		}
		s.Substitution = b.Importer(func(v *smt.Term) *smt.Term { return s.terms[v] })
		p.drifts = p.drifts || slices.ContainsFunc(s.encoding.Loops(), func(l sbt.EncodedLoop) bool { return !s.pauses[l.Stmt] && l.GoesRound != smt.False })
	}
	if older.Document != nil {
		p.compareCalls()
	} else {
		p.compareTicks()
	}
	joined = true
	return p, nil
}

// Release puts the models back as they were.
func (p *Product) Release() {
	for _, undo := range p.undo {
		undo()
	}
}

// bare is one copy of a tree, with just enough of a specification for its runs to keep their events.
func bare(m *sbt.Model) *sbt.Model {
	copied := *m
	copied.Hypersafety, copied.Assumptions, copied.Specs = false, nil, nil
	if m.Document == nil {
		copied.Specs = []*sbt.Spec{{Kind: sbt.Invariant, Formula: &sbt.Expr{Op: sbt.OpStarted, Node: m.Nodes[0]}}}
	}
	return &copied
}

// atom is an event of a node in the terms of a tree's own encoding.
func (s *side) atom(n *sbt.Node, event sbt.Op) *smt.Term {
	value, _ := s.encoding.Atom(&sbt.Expr{Op: event, Node: n})
	return value
}

// state adds a variable that starts as 0 or false, and returns a function to give it its next value.
func (p *Product) state(name string, sort smt.Sort, within smt.Interval) (now *smt.Term, becomes func(*smt.Term)) {
	i, now := len(p.States), p.Builder.Var("both#"+name, sort, within)
	p.States = append(p.States, smt.State{Var: now, Init: p.rest(now), Next: now, Domain: smt.True})
	return now, func(next *smt.Term) { p.States[i].Next = next }
}

// rest is the value of a variable's range that is nearest to 0.
func (p *Product) rest(v *smt.Term) *smt.Term {
	return p.Builder.Const(v.Sort, smt.N(max(v.Range.Lo, min(v.Range.Hi, 0))))
}

// carry is state that lasts until the trees next meet. Unless they drift, that is in every step.
func (p *Product) carry(name string, sort smt.Sort, within smt.Interval) (now *smt.Term, becomes func(*smt.Term)) {
	if !p.drifts {
		return p.Builder.Const(sort, smt.N(0)), func(*smt.Term) {}
	}
	now, set := p.state(name, sort, within)
	return now, func(next *smt.Term) { set(p.Builder.Ite(p.meet, p.rest(now), next)) }
}

// declare gives the product its own variable for each state of a tree.
func (p *Product) declare() {
	for i, s := range p.sides {
		for _, state := range s.encoding.System.States {
			s.terms[state.Var] = p.Builder.Var([]string{"old#", "new#"}[i]+state.Var.Name, state.Var.Sort, state.Var.Range)
		}
	}
}

// finish adds the trees' states. A fault in both is no parting, but the end of the run.
func (p *Product) finish(parts, bothFault *smt.Term) {
	b := p.Builder
	oldFault, newFault := p.sides[Old].Apply(p.sides[Old].encoding.System.InitBlocked), p.sides[New].Apply(p.sides[New].encoding.System.InitBlocked)
	over, stillborn := smt.False, b.And(oldFault, newFault)
	if stillborn != smt.False || bothFault != smt.False {
		var becomes func(*smt.Term)
		over, becomes = p.state("over", smt.Bool, smt.Interval{})
		becomes(b.Or(over, bothFault))
		p.States[len(p.States)-1].Init = stillborn
	}
	p.InitBlocked, p.Blocked = b.Not(b.Eq(oldFault, newFault)), b.And(b.Not(over), parts)
	p.Waits = b.And(b.Not(over), p.Waits)
	var states [2][]smt.State
	for i, s := range p.sides {
		goesOn := b.And(s.moves, b.Not(over), b.Not(s.Apply(s.encoding.System.Blocked)))
		for _, state := range s.encoding.System.States {
			v := s.terms[state.Var]
			own := smt.State{Var: v, Init: s.Apply(state.Init), Next: b.Ite(goesOn, s.Apply(state.Next), v), Domain: s.Apply(state.Domain)}
			if stillborn != smt.False {
				own.Init, own.Domain = b.Ite(stillborn, p.rest(v), own.Init), smt.True
			}
			states[i] = append(states[i], own)
		}
	}
	p.States = append(p.States, interleave(states[Old], states[New])...)
}

// interleave spreads two lists evenly over each other. Variables that follow one another in the two
// trees then lie close, which is what decision diagrams need.
func interleave(a, b []smt.State) (all []smt.State) {
	for i, j := 0, 0; i < len(a) || j < len(b); {
		if j == len(b) || i < len(a) && i*len(b) <= j*len(a) {
			all, i = append(all, a[i]), i+1
		} else {
			all, j = append(all, b[j]), j+1
		}
	}
	return all
}

// actions lists the actions of both trees by kind, in the order in which the kinds first appear.
func (p *Product) actions() (groups [][2][]*sbt.Node) {
	index := map[int]int{}
	for tree, s := range p.sides {
		for i, n := range s.model.Nodes {
			if kind := p.kinds[tree][i]; isAction(n) {
				if _, known := index[kind]; !known {
					index[kind], groups = len(groups), append(groups, [2][]*sbt.Node{})
				}
				groups[index[kind]][tree] = append(groups[index[kind]][tree], n)
			}
		}
	}
	return groups
}

func (p *Product) oneIf(condition *smt.Term) *smt.Term {
	return p.Builder.Ite(condition, p.Builder.Int(1), p.Builder.Int(0))
}

func (p *Product) differ(x, y *smt.Term) *smt.Term { return p.Builder.Not(p.Builder.Eq(x, y)) }
