package bmc

import (
	"slices"

	"sbtbmc/bmc/internal/explain"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// plan is what a check asks of the engines. Questions that come to the same formula share a goal.
type plan struct {
	goals    []*task.Goal
	safety   *task.Goal
	specs    []specGoals
	coverage [][sbt.Failure + 1]*task.Goal // by node and status; Invalid stands for "runs at all"

	restrict  func(*temporal.Formula) *temporal.Formula // to the runs that count
	vetted    bool                                      // a run that is found may not count
	atoms     map[*smt.Term]explain.Atom
	byFormula map[*temporal.Formula]*task.Goal
	required  []*task.Goal // those not yet seen closed
	beyondUs  []*task.Goal
	triggers  map[*task.Goal][]*task.Goal
}

type specGoals struct {
	spec      *sbt.Spec
	violation *task.Goal
	undefined *task.Goal // a tick in which evaluating it is a fault; nil if there plainly is none
	trigger   *task.Goal // a run that meets its premise; nil if it has none
}

func newPlan(e *sbt.Encoding, assumed *assumed, options Options) plan {
	p := plan{safety: &task.Goal{}, byFormula: map[*temporal.Formula]*task.Goal{}, triggers: map[*task.Goal][]*task.Goal{}}
	p.goals, p.restrict, p.vetted = []*task.Goal{p.safety}, assumed.restrict, assumed != nil
	t := &translator{encoding: e, atoms: map[*smt.Term]explain.Atom{}}
	p.atoms = t.atoms
	for _, spec := range e.Model.Specs {
		selected := len(options.Specs) == 0 || slices.Contains(options.Specs, spec.Number)
		// An invariant that was not asked for may still be the lemma that another needs.
		if !selected && (spec.Kind != sbt.Invariant || e.Model.Finite()) {
			continue
		}
		s := specGoals{spec: spec, violation: p.violation(t, spec, !selected)}
		if s.violation.Target() != nil && s.violation.Lemma == 0 && spec.Kind != sbt.Possible {
			s.violation.Lemma = spec.Number
		}
		if undefined := e.Builder.Or(t.undefined...); selected && undefined != smt.False {
			s.undefined = p.goal(t.Finally(t.Atom(undefined)), false, true)
		}
		if selected {
			p.specs = append(p.specs, s)
		}
	}
	if options.Coverage {
		p.addCoverage(t)
	}
	for i := range p.specs {
		s := &p.specs[i]
		if trigger := t.trigger(s.spec); trigger != nil {
			s.trigger = p.goal(trigger, true, true)
			p.triggers[s.trigger] = append(p.triggers[s.trigger], s.violation)
		}
	}
	p.required = slices.DeleteFunc(slices.Clone(p.goals), func(g *task.Goal) bool { return g.Optional })
	p.goals = slices.Concat(p.required, slices.DeleteFunc(p.goals, func(g *task.Goal) bool { return !g.Optional }))
	return p
}

// violation sets the goal of a specification.
func (p *plan) violation(t *translator, spec *sbt.Spec, optional bool) *task.Goal {
	f := t.violation(spec)
	if f.Clock == nil || f.Linear() || p.vetted {
		return p.goal(f, optional, optional)
	}
	if bySteps := temporal.Unclocked(t.encoding.Builder, f); bySteps != nil {
		return p.goal(bySteps, optional, optional)
	}
	g := p.goal(f, optional, optional)
	p.beyondUs = append(p.beyondUs, g)
	return g
}

// setAside closes the goals that no engine may work on.
func (p *plan) setAside(board *task.Board) {
	for _, g := range p.beyondUs {
		board.Close(g, undecided("this CTL formula has no LTL equivalent and speaks of endless runs, which is not supported in a tree that loops within a tick",
			"restate it in LTL or with possible"))
	}
}

func (p *plan) goal(f *temporal.Formula, optional, quiet bool) *task.Goal {
	f, quiet = p.restrict(f), quiet && (optional || !p.vetted)
	g := p.byFormula[f]
	if g == nil {
		g = &task.Goal{Formula: f, Optional: true, Quiet: true}
		p.byFormula[f], p.goals = g, append(p.goals, g)
	}
	g.Optional, g.Quiet = g.Optional && optional, g.Quiet && quiet
	return g
}

func (p *plan) addCoverage(t *translator) {
	for _, n := range t.encoding.Model.Nodes {
		var goals [sbt.Failure + 1]*task.Goal
		for status := range goals {
			event := &sbt.Expr{Op: sbt.OpActive + sbt.Op(status), Node: n}
			if p.vetted { // a tick counts only once it has ended
				goals[status] = p.goal(t.violation(&sbt.Spec{Kind: sbt.Possible, Formula: event}), false, true)
			} else {
				goals[status] = p.goal(t.Finally(t.Atom(t.encoding.InStep(n, event.Op))), false, true)
			}
		}
		p.coverage = append(p.coverage, goals)
	}
}

// withdrawUseless stops asking whether a specification that is violated is also vacuous.
func (p *plan) withdrawUseless(board *task.Board) {
	for trigger, owners := range p.triggers {
		useful := slices.ContainsFunc(owners, func(g *task.Goal) bool { return board.Status(g).Outcome != task.Found })
		if !useful && trigger.Optional && trigger.Lemma == 0 {
			board.Close(trigger, task.Status{})
		}
		if !useful || !trigger.Open() {
			delete(p.triggers, trigger)
		}
	}
}

// remaining reports whether any required goal, and any search for vacuity, is still open.
func (p *plan) remaining() (required, optional bool) {
	for len(p.required) > 0 && !p.required[0].Open() {
		p.required = p.required[1:]
	}
	return len(p.required) > 0, len(p.triggers) > 0
}
