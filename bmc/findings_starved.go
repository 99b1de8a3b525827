package bmc

import (
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// starvation is the suspicion that an action keeps interrupting the later children of a reactive node.
//
// An interruption alone is what such a node is for. The mistake is an action that is started anew in
// every tick in which a later child goes on, as if it were a condition.
type starvation struct {
	action, parent *sbt.Node
	later          []*sbt.Node
	// interrupts is a tick in which it starts again, runs and halts a later child. In one that
	// spares, a later child goes on without it being started.
	interrupts, spares *task.Goal
}

func starvedActions(q *inquiry) func() []Finding {
	var suspects []starvation
	for _, parent := range q.model.Nodes {
		if parent.Program == nil || !parent.Program.Reactive {
			continue
		}
		for i, child := range parent.Children {
			later := slices.DeleteFunc(slices.Clone(parent.Children[i+1:]), func(n *sbt.Node) bool { return !mayRun(q.encoding, n) })
			if len(later) == 0 {
				break
			}
			for _, action := range openingActions(q.encoding, child) {
				s := suspect(q, action, parent, later)
				suspects = append(suspects, s)
				q.unless(s.spares, s.interrupts)
			}
		}
	}
	return func() (findings []Finding) {
		blamed := map[*sbt.Node]bool{}
		for _, s := range suspects {
			if q.excused(s.spares) {
				continue
			} else if trace := q.run(s.interrupts); trace != nil && q.never(s.spares) && !blamed[s.parent] {
				blamed[s.parent] = true
				f := finding("starved", s.action, "%s at line %d starts %s again in every tick, and halts %s each time that it answers RUNNING, so that may never finish",
					called(s.parent), s.parent.Pos.Line, called(s.action), called(s.victim(trace)))
				f.Trace = trace
				findings = append(findings, f)
			}
		}
		return findings
	}
}

func mayRun(e *sbt.Encoding, n *sbt.Node) bool { return e.InStep(n, sbt.OpRunning) != smt.False }

// openingActions lists the first few leaves of a subtree that are known to be actions and may run.
// One that comes after many others is not reached in every tick.
func openingActions(e *sbt.Encoding, top *sbt.Node) (actions []*sbt.Node) {
	const most = 4
	for pending := []*sbt.Node{top}; len(pending) > 0 && len(actions) < most; {
		n := pending[0]
		if pending = pending[1:]; !mayRun(e, n) {
			continue
		} else if n.Program.Role == sbt.ActionRole && !n.Program.Guessed {
			actions = append(actions, n)
		}
		pending = slices.Concat(n.Children, pending)
	}
	return actions
}

func suspect(q *inquiry, action, parent *sbt.Node, later []*sbt.Node) starvation {
	event := func(op sbt.Op, n *sbt.Node) *sbt.Expr { return &sbt.Expr{Op: op, Node: n} }
	all := func(parts ...*sbt.Expr) *sbt.Expr { return &sbt.Expr{Op: sbt.OpAnd, Args: parts} }
	halted, goesOn := &sbt.Expr{Op: sbt.OpOr}, &sbt.Expr{Op: sbt.OpOr}
	for _, n := range later {
		halted.Args = append(halted.Args, event(sbt.OpHalted, n))
		goesOn.Args = append(goesOn.Args, all(event(sbt.OpActive, n), negation(event(sbt.OpStarted, n))))
	}
	started := event(sbt.OpStarted, action)
	return starvation{action, parent, later,
		q.possible(all(started, event(sbt.OpRunning, action), halted, negation(event(sbt.OpStarted, parent)), negation(event(sbt.OpHalted, parent))), true),
		q.possible(all(goesOn, negation(started)), false)}
}

// victim returns the innermost of the later nodes that the last tick of a run halts.
func (s starvation) victim(trace *sbt.Trace) *sbt.Node {
	victim := s.later[0]
	for _, e := range trace.Ticks[len(trace.Ticks)-1].Events {
		for n := e.Node; n != nil && e.Kind == sbt.Halted; n = n.Parent {
			if slices.Contains(s.later, n) {
				return e.Node
			}
		}
	}
	return victim
}
