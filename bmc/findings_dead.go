package bmc

import (
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// census asks what each node can do. An element that is of use in one call of its subtree is no
// mistake, so something is dead only if it is in every copy.
type census struct {
	*inquiry
	copies map[element][]*sbt.Node
	goals  map[nodeEvent]*task.Goal
}

type nodeEvent struct {
	node  *sbt.Node
	event sbt.Op
}

func (c census) never(n *sbt.Node, event sbt.Op) bool {
	return !slices.ContainsFunc(c.copies[elementOf(n)], func(copied *sbt.Node) bool {
		g := c.goals[nodeEvent{copied, event}]
		return g == nil || !c.inquiry.never(g)
	})
}

func isModelledCondition(n *sbt.Node) bool {
	return n.Program != nil && n.Program.Role == sbt.ConditionRole && n.Program.Origin != sbt.Unmodelled
}

// deadParts finds the nodes that no run ticks, and the conditions that have only one outcome.
func deadParts(q *inquiry) func() []Finding {
	c := census{q, map[element][]*sbt.Node{}, map[nodeEvent]*task.Goal{}}
	for _, n := range q.model.Nodes {
		c.copies[elementOf(n)] = append(c.copies[elementOf(n)], n)
		c.goals[nodeEvent{n, sbt.OpActive}] = q.whether(q.encoding.InStep(n, sbt.OpActive), false)
		if n.Program == nil {
			continue
		} else if len(n.Children) == 0 && len(guards(n)) > 0 {
			c.goals[nodeEvent{n, sbt.OpStarted}] = q.whether(q.encoding.InStep(n, sbt.OpStarted), false)
		}
		for _, outcome := range []sbt.Op{sbt.OpSuccess, sbt.OpFailure} {
			if happens := q.encoding.InStep(n, outcome); happens == smt.False || isModelledCondition(n) || yieldsAfter(n, outcome) {
				c.goals[nodeEvent{n, outcome}] = q.whether(happens, false)
			}
		}
	}
	return func() (findings []Finding) {
		for _, l := range withoutConsequences(byCulprit(c.among(q.model.Nodes[:1]))) {
			findings = append(findings, c.describe(l))
		}
		return findings
	}
}

// loss is what a tree can never do, for one cause.
type loss struct {
	// dead has the tops of the branches that never run. It is empty if a condition is merely stuck.
	dead []*sbt.Node
	// culprit is the node that keeps them from running, as far down as that can be told. It may be nil.
	culprit *sbt.Node
	// lack is the outcome that the culprit never has, if that is the trouble.
	lack lack
	// why is a clause that gives the cause, or is empty.
	why string
}

// among lists the losses of siblings and of what lies below the live ones. The dead siblings in a row,
// and all below them, have one cause.
func (c census) among(siblings []*sbt.Node) (losses []loss) {
	for i := 0; i < len(siblings); i++ {
		n, first := siblings[i], i
		switch {
		case c.never(n, sbt.OpActive):
			for i+1 < len(siblings) && c.never(siblings[i+1], sbt.OpActive) {
				i++
			}
			losses = append(losses, c.cutOff(siblings, first, i+1))
		case c.never(n, sbt.OpStarted):
			losses = append(losses, barred(n))
		case c.isStuck(n):
			losses = append(losses, loss{culprit: n, lack: c.lacks(n)})
		default:
			losses = append(losses, c.among(n.Children)...)
		}
	}
	return losses
}

// isStuck reports whether a node is a condition that is known to lack an outcome.
func (c census) isStuck(n *sbt.Node) bool {
	return isModelledCondition(n) && !c.never(n, sbt.OpStarted) && c.lacks(n) != noLack
}

// byCulprit joins the losses that one node causes.
func byCulprit(losses []loss) (joined []loss) {
	place := map[*sbt.Node]int{}
	for _, l := range losses {
		i, known := place[l.culprit]
		switch {
		case !known || l.culprit == nil:
			place[l.culprit], joined = len(joined), append(joined, l)
		case len(joined[i].dead) == 0:
			joined[i] = l
		default:
			joined[i].dead = slices.Concat(joined[i].dead, l.dead)
		}
	}
	return joined
}

func (c census) describe(l loss) (f Finding) {
	switch {
	case len(l.dead) == 0:
		f = deadOutcome(l, uselessness(l.culprit, l.lack))
	// A script is there to be read. Of any other condition, the news is that it is stuck.
	case l.culprit != nil && c.isStuck(l.culprit) && l.culprit.Leaf != "ScriptCondition":
		f = deadOutcome(l, neverRun(l.dead))
	case l.why == "":
		f = finding(deadNode, l.dead[0], "%s", neverRun(l.dead))
	default:
		f = finding(deadNode, l.dead[0], "%s: %s", neverRun(l.dead), l.why)
	}
	if f.meant = isMeant(l); l.lack != noLack && isPlaceholder(l.culprit) {
		f.kin = "placeholder"
	}
	return f
}

func deadOutcome(l loss, consequence string) Finding {
	f := finding("dead-outcome", l.culprit, "%s never %s where it stands, so %s", called(l.culprit), l.lack, consequence)
	if caveat := l.culprit.Program.Caveat; caveat != "" {
		f.Message += ": " + caveat
	}
	return f
}

// uselessness says what a stuck condition fails to do, though it cuts off no branch.
func uselessness(n *sbt.Node, missing lack) string {
	for ; n.Parent != nil && builtIn(n.Parent) == "Inverter"; n = n.Parent {
		missing = missing.opposite()
	}
	if parent := n.Parent; parent != nil && parent.Program.Reactive && goesOn[builtIn(parent)] == missing.opposite() {
		if last := parent.Children[len(parent.Children)-1]; last != n && last.Program.Role != sbt.ConditionRole {
			return "it never interrupts " + placed(last, n)
		}
	}
	return "it decides nothing"
}

func neverRun(dead []*sbt.Node) string {
	text := called(dead[0]) + " can never run"
	switch len(dead) {
	case 1:
		return text
	case 2:
		return text + ", nor can the branch after it"
	}
	return fmt.Sprintf("%s, nor can the %d branches after it", text, len(dead)-1)
}
