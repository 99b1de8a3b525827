package encode

import (
	"fmt"
	"strings"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// observer is the part of an encoder that answers a specification's questions about nodes. What
// they must remember becomes state only when it is asked for. Where a tick takes several steps, the
// answers are those of the tick so far, and so are complete in the step that ends it.
type observer struct {
	clock int32
	// looking is the instant at which a "when" is being evaluated; nil at the end of the step.
	looking    *instant
	remembered map[string]*smt.Term
	whens      map[*model.Expr]cellTerms
}

// remember returns the state variable with this name, from 0 to top, and adds it if it is new.
func (r *encoder) remember(n *model.Node, name string, top int64, next func(state *smt.Term) *smt.Term) *smt.Term {
	if r.remembered[name] == nil {
		sort, init := smt.Int, r.b.Int(0)
		if top == 1 {
			sort, init = smt.Bool, smt.False
		}
		i := r.newState(name, sort, smt.Interval{Hi: top}, init, Origin{Node: n})
		r.remembered[name] = r.System.States[i].Var
		value := next(r.remembered[name]) // which may add states
		r.System.States[i].Next = value
	}
	return r.remembered[name]
}

// earlier is true if a term was in an earlier step of this tick.
func (r *encoder) earlier(n *model.Node, name string, inStep *smt.Term) *smt.Term {
	if r.System.TickEnds == nil || inStep == smt.False {
		return smt.False
	}
	return r.remember(n, name, 1, func(state *smt.Term) *smt.Term {
		return r.b.And(r.b.Not(r.System.TickEnds), r.b.Or(state, inStep))
	})
}

// fold applies to a value the occurrences up to an instant, or all of them if that is nil.
func (r *encoder) fold(value *smt.Term, occurrences []occurrence, until *instant, becomes func(model.Op) *smt.Term) *smt.Term {
	for _, o := range occurrences {
		if until == nil || o.at.compare(*until) <= 0 {
			value = r.b.Ite(o.happens, becomes(o.op), value)
		}
	}
	return value
}

// observe encodes one of OpActive to OpResult.
func (r *encoder) observe(e *model.Expr) *smt.Term {
	switch {
	case e.Op == model.OpResult:
		return r.result(e.Nodes)
	case e.Op == model.OpRunsOn && r.looking == nil && e.Node.Kind != model.Programmed:
		return r.kept(e.Node)
	case e.Op == model.OpRunsOn:
		return r.running(e.Node, r.wasRunning(e.Node), r.looking)
	}
	occurrences, happened := r.occurrences(e.Node, e.Op), func(model.Op) *smt.Term { return smt.True }
	earlier := r.earlier(e.Node, fmt.Sprintf("%s#has_%s", e.Node.Name, e.Op), r.fold(smt.False, occurrences, nil, happened))
	return r.fold(earlier, occurrences, r.looking, happened)
}

// wasRunning is true if a node is running as the step starts.
func (r *encoder) wasRunning(n *model.Node) *smt.Term {
	if n.Kind != model.Programmed && r.kept(n) == smt.False {
		return smt.False
	}
	return r.remember(n, n.Name+"#was_running", 1, func(state *smt.Term) *smt.Term {
		if n.Kind != model.Programmed {
			return r.kept(n)
		}
		return r.running(n, state, nil)
	})
}

func (r *encoder) running(n *model.Node, before *smt.Term, until *instant) *smt.Term {
	occurrences := r.occurrences(n, model.OpSuccess, model.OpRunning, model.OpFailure, model.OpHalted)
	return r.fold(before, occurrences, until, func(op model.Op) *smt.Term { return smt.Truth(op == model.OpRunning) })
}

func (r *encoder) result(nodes []*model.Node) *smt.Term {
	occurrences := r.occurrences(r.Model.Nodes[0], model.OpStarted)
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i], occurrences = n.Name, append(occurrences, r.occurrences(n, model.OpSuccess, model.OpFailure)...)
	}
	inOrder(occurrences)
	becomes := func(op model.Op) *smt.Term {
		return r.b.Int(int64(map[model.Op]model.Status{model.OpSuccess: model.Success, model.OpFailure: model.Failure}[op]))
	}
	before := r.remember(nodes[0], strings.Join(names, "#")+"#result", int64(model.Failure), func(state *smt.Term) *smt.Term {
		return r.fold(state, occurrences, nil, becomes)
	})
	return r.fold(before, occurrences, r.looking, becomes)
}

// when encodes an OpWhen, whose condition is read at the instant of each event.
func (r *encoder) when(e *model.Expr, g *guard) *smt.Term {
	terms, known := r.whens[e]
	if !known {
		b, outerFaults := r.b, r.faults
		r.faults = nil
		var breaches []*smt.Term
		for _, event := range model.EventsOf(e.Args[0]) {
			run := r.runs[runIndex(event.Second)]
			for _, o := range run.occurrences(event.Node, event.Op) {
				run.looking = &o.at
				r.epoch++
				breaches = append(breaches, b.And(o.happens, b.Not(r.expr(e.Args[1], always.when(o.happens)))))
			}
			run.looking = nil
			r.epoch++
		}
		soFar := func(purpose string, inStep *smt.Term) *smt.Term {
			return b.Or(r.earlier(r.Model.Nodes[0], fmt.Sprintf("when#%d#%s", len(r.whens), purpose), inStep), inStep)
		}
		terms = cellTerms{b.Not(soFar("broken", b.Or(breaches...))), soFar("undefined", b.Or(r.faults...))}
		r.faults, r.whens[e] = outerFaults, terms
	}
	r.fault(g, terms.fault)
	return terms.value
}

// seen returns the value of a cell after k statements, or after all if k is negative, as far as they
// come before the instant that is being looked at.
func (r *encoder) seen(s *slot, k int32) *smt.Term {
	if k == 0 {
		return r.atTickStart(s)
	}
	before := *s
	for r.looking != nil && len(before.stages) > 0 && before.stages[len(before.stages)-1].clock >= r.looking.clock {
		before.stages = before.stages[:len(before.stages)-1]
	}
	return before.at(k)
}
