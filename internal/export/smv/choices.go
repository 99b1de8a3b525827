package smv

import (
	"cmp"
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// placement says how a choice is written. Taking it out of the state removes the last stage: the
// next stage 0 is chosen directly.
type placement uint8

const (
	unused       placement = iota
	inState                // a free state variable
	onTransition           // an input variable
	inSet                  // no variable: a set expression in one init() or next()
)

func (d *draft) placeChoices() {
	d.places = map[*smt.Term]placement{}
	pinned := d.seenByBranching()
	for _, t := range smt.Variables(d.observed()...) {
		pinned[t] = true
	}
	inits, nexts := make([]*smt.Term, len(d.states)), make([]*smt.Term, len(d.states))
	for i, v := range d.states {
		inits[i], nexts[i] = v.init, v.next
	}
	initUses, nextUses := findUses(inits, d.initFault, d.initialValues()), findUses(nexts, smt.False, nil)
	for _, c := range d.initChoices {
		if initUses.owners[c] != 0 {
			d.places[c] = inState
		}
	}
	for _, c := range d.choices {
		if used := nextUses.owners[c] != 0 || pinned[c]; !d.early[c] && used && (pinned[c] || d.KeepLastStage) {
			d.places[c] = inState
		} else if used {
			d.places[c] = onTransition
		}
	}
	d.dissolve(initUses, inits, inState, d.initChoices)
	d.dissolve(nextUses, nexts, onTransition, d.choices)
}

// initialValues finds the variable whose name can stand for an initial value that is not constant.
func (d *draft) initialValues() map[*smt.Term]*state {
	values := map[*smt.Term]*state{}
	for _, v := range d.states {
		if !v.init.IsConst() && values[v.init] == nil && !v.enum {
			values[v.init] = v
		}
	}
	return values
}

// seenByBranching lists the choices that a CTL specification could tell from a later one. Moving a
// choice keeps the set of runs, and so the verdict of any formula that speaks of all runs alike.
func (d *draft) seenByBranching() map[*smt.Term]bool {
	var system smt.System
	for _, v := range d.states {
		system.States = append(system.States, smt.State{Var: v.term, Init: v.init, Next: v.next})
	}
	for _, s := range d.stages {
		if s.declared {
			system.States = append(system.States, smt.State{Var: s.term, Init: s.formula, Next: s.formula})
		}
	}
	var atoms []*smt.Term
	for _, spec := range d.specs {
		for i := 0; spec.Kind == sbt.CTL && i < len(spec.atoms) && (i > 0 || !linear(spec.Formula)); i++ {
			atoms = append(atoms, spec.atoms[i].term)
		}
	}
	return system.Influences(atoms...)
}

// linear reports whether a CTL formula says the same as the LTL formula without its quantifiers.
func linear(e *sbt.Expr) bool {
	temporal := slices.DeleteFunc(slices.Clone(e.Args), func(arg *sbt.Expr) bool { return !arg.Temporal() })
	switch {
	case e.Op == sbt.OpAlwaysFinally || e.Op == sbt.OpAlwaysUntil:
		return len(temporal) == 0
	case e.Op == sbt.OpAnd || e.Op == sbt.OpAlwaysGlobally || e.Op == sbt.OpAlwaysNext:
		return !slices.ContainsFunc(temporal, func(arg *sbt.Expr) bool { return !linear(arg) })
	case len(temporal) == 1 && (e.Op == sbt.OpOr || e.Op == sbt.OpImplies && temporal[0] == e.Args[1]):
		return linear(temporal[0])
	}
	return len(temporal) == 0 && !e.Op.Temporal()
}

const severalOwners = -1

// uses says who reads each term under some roots.
type uses struct {
	order   []*smt.Term       // arguments first
	owners  map[*smt.Term]int // the number of the one root above it, from 1, or severalOwners
	readers map[*smt.Term]int
	named   map[*smt.Term]*state // roots that are read by name, not looked into
}

func findUses(roots []*smt.Term, shared *smt.Term, named map[*smt.Term]*state) uses {
	u := uses{owners: map[*smt.Term]int{shared: severalOwners}, readers: map[*smt.Term]int{}, named: named}
	own := func(t *smt.Term, owner int) {
		if u.readers[t]++; u.owners[t] != 0 && u.owners[t] != owner {
			owner = severalOwners
		}
		u.owners[t] = owner
	}
	for i, root := range roots {
		if named[root] == nil || u.owners[root] <= 0 {
			own(root, i+1)
		}
	}
	smt.Walk(func(t *smt.Term) { u.order = append(u.order, t) }, append(roots, shared)...)
	for _, t := range slices.Backward(u.order) {
		for _, arg := range t.Args {
			if named[arg] == nil {
				own(arg, u.owners[t])
			}
		}
	}
	return u
}

// dissolve turns into sets the choices that only pick the value of one variable.
func (d *draft) dissolve(u uses, roots []*smt.Term, from placement, choices []*smt.Term) {
	choosing, fitting := map[*smt.Term]bool{}, map[*smt.Term]bool{}
	for _, c := range choices {
		choosing[c] = d.places[c] == from && u.owners[c] > 0
	}
	chooses := func(t *smt.Term) bool { return choosing[t] && u.named[t] == nil }
	for _, t := range u.order {
		choosing[t] = choosing[t] || slices.ContainsFunc(t.Args, chooses)
		switch picker := pickerOf(t); {
		case !choosing[t]:
		case t.Op == smt.OpVar:
			fitting[t] = fits(t.Range) || roots[u.owners[t]-1] == t && u.readers[t] == 1 && t.Range == d.states[u.owners[t]-1].term.Range
		case picker != nil && chooses(picker) && t.Op != smt.OpIte && t.Op != smt.OpSelect:
			fitting[t] = fits(t.Range)
		case t.Op == smt.OpIte || t.Op == smt.OpSelect:
			picks := picker != nil && u.readers[picker] == 1 && u.readers[t.Args[0]] == 1
			fitting[t] = (picks || !chooses(t.Args[0])) && !slices.ContainsFunc(t.Args[1:], func(arg *smt.Term) bool { return chooses(arg) && !fitting[arg] })
		}
	}
	for _, c := range choices {
		if choosing[c] && fitting[roots[u.owners[c]-1]] {
			d.places[c] = inSet
		}
	}
}

// pickerOf returns the variable c of the terms that a choice can turn into a set: c + k, a test of
// c, and a table or an if-then-else that c or a test of it steers.
func pickerOf(t *smt.Term) *smt.Term {
	if t.Op == smt.OpIte && t.Args[0].Op == smt.OpIn {
		t = t.Args[0]
	}
	shaped := t.Op == smt.OpIn || t.Op == smt.OpIte || t.Op == smt.OpSelect || t.Op == smt.OpAdd && len(t.Args) == 2 && t.Args[1].IsConst()
	if shaped && t.Args[0].Op == smt.OpVar {
		return t.Args[0]
	}
	return nil
}

// choicesByFirstUse gives each choice to the first variable that reads it.
func (d *draft) choicesByFirstUse() map[*state][]*smt.Term {
	feeding, seen := map[*state][]*smt.Term{}, map[*smt.Term]bool{}
	var visit func(v *state, t *smt.Term)
	visit = func(v *state, t *smt.Term) {
		if seen[t] {
			return
		}
		if seen[t] = true; d.places[t] != unused {
			feeding[v] = append(feeding[v], t)
		}
		for _, arg := range t.Args {
			visit(v, arg)
		}
	}
	for _, v := range d.states {
		visit(v, v.init)
		for _, s := range v.stages {
			visit(v, cmp.Or(s.formula, smt.False))
		}
		visit(v, v.next)
	}
	return feeding
}
