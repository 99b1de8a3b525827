package bmc

import (
	"cmp"
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
)

// Finding is a likely mistake that no specification had to ask about.
type Finding struct {
	sbt.Finding
	// Trace is a run that shows it, replayed by the interpreter; nil if no run can.
	Trace *sbt.Trace
	// Relevant lists the variables that bear on the run.
	Relevant []*sbt.Variable
}

// A rule asks its questions before any engine starts. The function that it returns draws
// conclusions from the answers, some of which may be missing.
type rule func(*inquiry) (conclude func() []Finding)

var rules = []rule{deadNodes}

// findings lists what reading the model showed and what the rules conclude, in the order of the tree.
func (q *inquiry) findings() (findings []Finding) {
	if document := q.model.Document; document != nil {
		for _, f := range document.Findings {
			findings = append(findings, Finding{Finding: f})
		}
	}
	for _, conclude := range q.conclusions {
		findings = append(findings, conclude()...)
	}
	place := func(f Finding) int {
		if f.Node == nil {
			return -1
		}
		return f.Node.Index
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(place(a), place(b)) })
	return findings
}

// deadNodes finds the nodes that no run ticks. Those below a dead node, and the dead siblings right
// after it, have the same cause and no finding of their own.
func deadNodes(q *inquiry) func() []Finding {
	ticked := make([]*task.Goal, len(q.model.Nodes))
	for i, n := range q.model.Nodes {
		ticked[i] = q.whether(&sbt.Expr{Op: sbt.OpActive, Node: n})
	}
	return func() (findings []Finding) {
		dead := func(n *sbt.Node) bool { return q.never(ticked[n.Index]) }
		for pending := [][]*sbt.Node{q.model.Nodes[:1]}; len(pending) > 0; pending = pending[1:] {
			siblings := pending[0]
			for i, n := range siblings {
				if !dead(n) {
					pending = append(pending, n.Children)
				} else if i == 0 || !dead(siblings[i-1]) {
					end := i + 1
					for end < len(siblings) && dead(siblings[end]) {
						end++
					}
					message := n.Name + " can never run" + norCan(end-i-1) + whyDead(siblings, i)
					findings = append(findings, Finding{Finding: sbt.Finding{Rule: "dead-node", Node: n, Message: message}})
				}
			}
		}
		return findings
	}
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

// whyDead gives the cause, where the kind of the parent leaves only one.
func whyDead(siblings []*sbt.Node, i int) string {
	switch parent := siblings[i].Parent; {
	case parent == nil && siblings[i].Kind != sbt.Programmed:
		return ": the tick prerequisite never holds"
	case i > 0 && parent.Kind == sbt.Sequence:
		return ": " + siblings[i-1].Name + " never succeeds"
	case i > 0 && parent.Kind == sbt.Selector:
		return ": " + siblings[i-1].Name + " never fails"
	}
	return ""
}
