package bmc

import (
	"slices"
	"strings"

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
	for _, s := range worthSuspecting(openings(q)) {
		s.ask(q)
		suspects = append(suspects, s)
	}
	return func() (findings []Finding) {
		blamed := map[*sbt.Node]bool{}
		for _, s := range suspects {
			if q.excused(s.spares) {
				continue
			} else if trace := q.run(s.interrupts); trace != nil && q.never(s.spares) && !blamed[s.parent] {
				blamed[s.parent] = true
				findings = append(findings, s.finding(trace))
			}
		}
		return findings
	}
}

func (s starvation) finding(trace *sbt.Trace) Finding {
	f := finding("starved", s.action, "%s starts %s again in every tick, and whenever that answers RUNNING it halts %s, which may never finish",
		placed(s.parent, s.action), called(s.action), placed(s.victim(trace), s.action))
	if plain, ok := strings.CutPrefix(builtIn(s.parent), "Reactive"); ok {
		f.Message += ". A " + plain + " would run it once"
	}
	if s.action.Program.Origin == sbt.Unmodelled {
		// A tree that counts on synchronous actions does so throughout, which is worth one warning.
		if f.kin = "actions"; paceOf(s.action) == lasting {
			f.kin = "<" + s.action.Leaf + ">"
		}
		f.Message += ". There is no harm if " + s.action.Leaf + " always answers at once"
	}
	f.Trace = trace
	return f
}

// openings lists the actions that stand in a reactive node before something that may run.
func openings(q *inquiry) (list []starvation) {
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
				list = append(list, starvation{action: action, parent: parent, later: later})
			}
		}
	}
	return list
}

// worthSuspecting keeps, of the leaves that nothing declares, those that are named for something slow.
// Where such leaves open several reactive nodes, the tree is written for motions that answer at once.
func worthSuspecting(list []starvation) []starvation {
	parents := map[element]bool{}
	for _, s := range list {
		if s.action.Program.Guessed && paceOf(s.action) != unclear {
			parents[elementOf(s.parent)] = true
		}
	}
	return slices.DeleteFunc(list, func(s starvation) bool {
		if s.action.Program.Origin != sbt.Unmodelled {
			return false
		}
		p := paceOf(s.action)
		return p == instant || s.action.Program.Guessed && p != lasting && (p != moving || len(parents) > 1)
	})
}

// mayRun reports whether a node may answer running, other than by a leaf that is taken for an action
// although it reads as a condition.
func mayRun(e *sbt.Encoding, n *sbt.Node) bool {
	switch {
	case e.InStep(n, sbt.OpRunning) == smt.False:
		return false
	case builtIn(n) == "Inverter":
		return mayRun(e, n.Children[0])
	}
	return !n.Program.Guessed || paceOf(n) != question
}

// openingActions lists the first few actions of a subtree that may run. One that comes after many
// others is not reached in every tick.
func openingActions(e *sbt.Encoding, top *sbt.Node) (actions []*sbt.Node) {
	const most = 4
	for pending := []*sbt.Node{top}; len(pending) > 0 && len(actions) < most; {
		n := pending[0]
		if pending = pending[1:]; !mayRun(e, n) {
			continue
		} else if n.Program.Role == sbt.ActionRole {
			actions = append(actions, n)
		}
		pending = slices.Concat(n.Children, pending)
	}
	return actions
}

func (s *starvation) ask(q *inquiry) {
	event := func(op sbt.Op, n *sbt.Node) *sbt.Expr { return &sbt.Expr{Op: op, Node: n} }
	all := func(parts ...*sbt.Expr) *sbt.Expr { return &sbt.Expr{Op: sbt.OpAnd, Args: parts} }
	halted, continues := &sbt.Expr{Op: sbt.OpOr}, &sbt.Expr{Op: sbt.OpOr}
	for _, n := range s.later {
		ticked := sbt.OpActive
		if len(guards(n)) > 0 { // it is also ticked without starting when one of them fires
			ticked = sbt.OpRunning
		}
		halted.Args = append(halted.Args, event(sbt.OpHalted, n))
		continues.Args = append(continues.Args, all(event(ticked, n), negation(event(sbt.OpStarted, n))))
	}
	started := event(sbt.OpStarted, s.action)
	s.interrupts = q.possible(all(started, event(sbt.OpRunning, s.action), halted, negation(event(sbt.OpStarted, s.parent)), negation(event(sbt.OpHalted, s.parent))), true)
	s.spares = q.possible(all(continues, negation(started)), false)
	q.unless(s.spares, s.interrupts)
}

// victim returns the later child that the last tick of a run halts.
func (s starvation) victim(trace *sbt.Trace) *sbt.Node {
	for _, e := range trace.Ticks[len(trace.Ticks)-1].Events {
		if e.Kind == sbt.Halted && slices.Contains(s.later, e.Node) {
			return e.Node
		}
	}
	return s.later[0]
}
