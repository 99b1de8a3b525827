package bmc

import (
	"cmp"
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

// deadParts finds the nodes that no run ticks, and the conditions that have only one outcome. Nodes
// below a dead node, and the dead siblings right after it, have the same cause and no finding of their own.
func deadParts(q *inquiry) func() []Finding {
	c := census{q, map[element][]*sbt.Node{}, map[nodeEvent]*task.Goal{}}
	for _, n := range q.model.Nodes {
		c.copies[elementOf(n)] = append(c.copies[elementOf(n)], n)
		c.goals[nodeEvent{n, sbt.OpActive}] = q.whether(q.encoding.InStep(n, sbt.OpActive), false)
		for _, outcome := range []sbt.Op{sbt.OpSuccess, sbt.OpFailure} {
			if n.Program == nil {
				break
			} else if happens := q.encoding.InStep(n, outcome); happens == smt.False || isModelledCondition(n) {
				c.goals[nodeEvent{n, outcome}] = q.whether(happens, false)
			}
		}
	}
	return func() []Finding { return c.among(q.model.Nodes[:1], nil) }
}

// among reports on siblings and what lies below the live ones. It leaves out one condition.
func (c census) among(siblings []*sbt.Node, told *sbt.Node) (findings []Finding) {
	for i := 0; i < len(siblings); {
		var n *sbt.Node
		if !c.never(siblings[i], sbt.OpActive) {
			n, i = siblings[i], i+1
		}
		first := i
		for i < len(siblings) && c.never(siblings[i], sbt.OpActive) {
			i++
		}
		covered := told
		if dead := siblings[first:i]; len(dead) > 0 {
			covered = c.stuckCondition(n)
			findings = append(findings, c.deadBranches(dead, n, covered))
		}
		if n == nil || n == covered {
			continue
		} else if c.stuckCondition(n) == n {
			findings = append(findings, c.deadOutcome(n, "it decides nothing"))
		}
		findings = append(findings, c.among(n.Children, covered)...)
	}
	return findings
}

// stuckCondition returns the condition with one outcome that a node is, or merely wraps.
func (c census) stuckCondition(n *sbt.Node) *sbt.Node {
	for n != nil && len(n.Children) == 1 {
		n = n.Children[0]
	}
	if n == nil || !isModelledCondition(n) || c.lacks(n) == "" {
		return nil
	}
	return n
}

// lacks names an outcome that a node of an XML tree is known not to have.
func (c census) lacks(n *sbt.Node) string {
	switch noSuccess, noFailure := c.never(n, sbt.OpSuccess), c.never(n, sbt.OpFailure); {
	case noSuccess && noFailure:
		return "finishes"
	case noSuccess:
		return "succeeds"
	case noFailure:
		return "fails"
	}
	return ""
}

func (c census) deadOutcome(n *sbt.Node, consequence string) Finding {
	f := finding("dead-outcome", n, "%s never %s where it stands, so %s", called(n), c.lacks(n), consequence)
	if n.Program.Caveat != "" {
		f.Message += ": " + n.Program.Caveat
	}
	return f
}

// deadBranches reports dead siblings, given the live one before them and its stuck condition, if any.
func (c census) deadBranches(dead []*sbt.Node, before, stuck *sbt.Node) Finding {
	loss := called(dead[0]) + " can never run" + norCan(len(dead)-1)
	// A script is there to be read. Of any other condition, the news is that it is stuck.
	if stuck != nil && stuck.Leaf != "ScriptCondition" {
		return c.deadOutcome(stuck, loss)
	}
	return finding("dead-node", dead[0], "%s%s", loss, c.whyDead(dead[0], cmp.Or(stuck, before)))
}

func norCan(followers int) string {
	switch followers {
	case 0:
		return ""
	case 1:
		return ", nor can the branch after it"
	}
	return fmt.Sprintf(", nor can the %d branches after it", followers)
}

// whyDead gives the cause, where there is a plain one.
func (c census) whyDead(n, before *sbt.Node) string {
	switch {
	case n.Parent == nil && n.Program == nil:
		return ": the tick prerequisite never holds"
	case before == nil:
	case n.Parent.Kind == sbt.Sequence:
		return ": " + before.Name + " never succeeds"
	case n.Parent.Kind == sbt.Selector:
		return ": " + before.Name + " never fails"
	case c.lacks(before) != "":
		return fmt.Sprintf(": %s at line %d never %s", called(before), before.Pos.Line, c.lacks(before))
	}
	return ""
}
