package bmc

import (
	"errors"
	"fmt"
	"strings"

	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// ErrAssumptions is wrapped by the error that Check returns for assumptions that no run satisfies,
// or that cannot be checked.
var ErrAssumptions = errors.New("bad assumptions")

// assumed is a model's assumptions, built into its system, so that no engine need know of them.
//
// Their monitors run beside the model, which stands still for good at the first tick that breaks
// one. A goal that a finite run can meet asks only that none is broken so far. That keeps an
// invariant a matter of reaching a tick, and a proof of it is a proof for the runs that count. But a
// run that is found may be a dead end, and is believed only once it has been continued for ever.
type assumed struct {
	temporal.Factory
	b *smt.Builder
	// ok is true until a step breaks an assumption. A run that counts also meets each of fair again
	// and again.
	ok   *smt.Term
	fair []*smt.Term
	// lasting is the formula of the runs that count.
	lasting *temporal.Formula
	// exact has, for the formula of each goal, that of just those of its runs that count.
	exact map[*temporal.Formula]*temporal.Formula
	// clearFault is a fault in a step that, as far as it is encoded, breaks no assumption.
	clearFault *smt.Term
	// keptSoFar is true in a step if the tick, were it to end there, would break no plain "always p".
	keptSoFar *smt.Term
	extensions
}

// assume changes the encoding's system. It returns nil for a model with no assumptions.
func assume(e *sbt.Encoding) (*assumed, error) {
	if len(e.Model.Assumptions) == 0 {
		return nil, nil
	}
	b, system := e.Builder, e.System
	a := &assumed{b: b, exact: map[*temporal.Formula]*temporal.Formula{}, extensions: newExtensions()}
	a.Clock = system.TickEnds
	t, given := &translator{encoding: e, lenient: true}, newGivens(e.Model)
	var breaks, excuses, brokenSoFar []*smt.Term
	for _, assumption := range e.Model.Assumptions {
		for _, part := range conjuncts(assumption.Formula) {
			if !part.Temporal() && given.frozen(part) {
				part = globally(part)
			}
			m, err := temporal.NewConstraint(b, t.violation(&sbt.Spec{Kind: sbt.LTL, Formula: negation(part)}))
			if err != nil {
				return nil, fmt.Errorf("%w: %s: %w", ErrAssumptions, assumption.Text, err)
			}
			for _, state := range m.States {
				state.Var.Name = strings.Replace(state.Var.Name, "spec#", fmt.Sprintf("assume#%d_", len(breaks)+1), 1)
			}
			system.States, system.Inputs = append(system.States, m.States...), append(system.Inputs, m.Inputs...)
			breaks, a.fair = append(breaks, m.Blocked), append(a.fair, m.Fair...)
			if brokenSoFar = append(brokenSoFar, brokenAtOnce(e, part)); given.decide(part) {
				excuses = append(excuses, m.Blocked, brokenAtOnce(e, part))
			}
		}
	}
	a.confine(system, b.Or(breaks...), b.Or(excuses...))
	a.lasting, a.keptSoFar = a.counting(nil), b.And(a.ok, b.Not(b.Or(brokenSoFar...)))
	return a, nil
}

// confine stops the system where a step breaks an assumption. A fault in that very step is still a
// fault, unless it is excused: what a tick does after a fault means nothing, and must not hide it.
func (a *assumed) confine(system *smt.System, breaks, excused *smt.Term) {
	b := a.b
	if a.ok = b.Not(b.Or(breaks, excused)); a.ok != smt.True {
		broken := b.Flag("assume#broken")
		a.ok = b.And(b.Not(broken), a.ok)
		for i, state := range system.States {
			system.States[i].Next = b.Ite(a.ok, state.Next, state.Var)
		}
		system.States = append(system.States, smt.State{Var: broken, Init: smt.False, Next: b.Not(a.ok), Domain: smt.True})
		system.Blocked = b.And(b.Not(broken), b.Not(excused), system.Blocked)
	}
	a.clearFault = b.And(system.Blocked, a.ok)
}

// brokenAtOnce is where "always p" is broken by the tick so far. That is final if p is given.
func brokenAtOnce(e *sbt.Encoding, part *sbt.Expr) *smt.Term {
	if e.System.TickEnds == nil || !isGlobally(part) || part.Args[0].Temporal() {
		return smt.False
	}
	value, undefined := e.Atom(part.Args[0])
	return e.Builder.Not(e.Builder.Or(value, undefined))
}

// restrict returns the formula of the goal that stands for f under the assumptions, if there are any.
func (a *assumed) restrict(f *temporal.Formula) *temporal.Formula {
	if a == nil || !f.Linear() {
		return f
	}
	goal := a.Prefix(a.b, f, a.ok)
	if goal == nil {
		goal = a.counting(f)
	} else if f.Endless() {
		goal = a.Junction(temporal.Or, goal, a.counting(f))
	}
	if a.exact[goal] = a.both(f, a.lasting); f.Target() != nil && a.Clock != nil {
		// A target may lie in a step that ends no tick, which a formula with a clock would not see.
		var bySteps temporal.Factory
		a.exact[goal] = bySteps.Junction(temporal.And, a.exact[goal], a.Globally(a.Finally(a.Atom(a.Clock))))
	}
	return goal
}

// whileKept adds to a term that no assumption is broken so far, if there are any.
func (a *assumed) whileKept(t *smt.Term) *smt.Term {
	if a == nil {
		return t
	}
	return a.b.And(t, a.keptSoFar)
}

// counting adds to f, which may be nil, that the run is endless and satisfies the assumptions.
func (a *assumed) counting(f *temporal.Formula) *temporal.Formula {
	if a.ok != smt.True || len(a.fair) == 0 {
		f = a.both(f, a.Globally(a.Atom(a.ok)))
	}
	for _, condition := range a.fair {
		f = a.both(f, a.Globally(a.Finally(a.Atom(condition))))
	}
	return f
}

func (a *assumed) both(f, g *temporal.Formula) *temporal.Formula {
	if f == nil {
		return g
	}
	return a.Junction(temporal.And, f, g)
}

func negation(e *sbt.Expr) *sbt.Expr { return &sbt.Expr{Op: sbt.OpNot, Args: []*sbt.Expr{e}} }

func globally(e *sbt.Expr) *sbt.Expr {
	return &sbt.Expr{Op: sbt.OpGlobally, High: sbt.Forever, Args: []*sbt.Expr{e}}
}

func isGlobally(e *sbt.Expr) bool {
	return e.Op == sbt.OpGlobally && e.Low == 0 && e.High == sbt.Forever
}

// conjuncts splits a formula at each "and", those under "always" included.
func conjuncts(e *sbt.Expr) (parts []*sbt.Expr) {
	switch {
	case e.Op == sbt.OpAnd:
		for _, arg := range e.Args {
			parts = append(parts, conjuncts(arg)...)
		}
	case isGlobally(e):
		for _, part := range conjuncts(e.Args[0]) {
			if !isGlobally(part) {
				part = globally(part)
			}
			parts = append(parts, part)
		}
	default:
		parts = append(parts, e)
	}
	return parts
}
