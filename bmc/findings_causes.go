package bmc

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// lack is an outcome that a node never has, as the verb that says so.
type lack string

const (
	noLack    lack = ""
	noSuccess lack = "succeeds"
	noFailure lack = "fails"
	noFinish  lack = "finishes"
)

func (l lack) opposite() lack {
	switch l {
	case noSuccess:
		return noFailure
	case noFailure:
		return noSuccess
	}
	return l
}

// lacks names an outcome that a node of an XML tree has been proved not to have.
func (c census) lacks(n *sbt.Node) lack {
	switch success, failure := !c.never(n, sbt.OpSuccess), !c.never(n, sbt.OpFailure); {
	case !success && !failure:
		return noFinish
	case !success:
		return noSuccess
	case !failure:
		return noFailure
	}
	return noLack
}

func (c census) isKnownToLack(n *sbt.Node, missing lack) bool {
	known := c.lacks(n)
	return known == missing || known == noFinish
}

// goesOn has, for the nodes that take their children in turn or loop over one, the answer on which they go on.
var goesOn = map[string]lack{
	"Sequence": noSuccess, "ReactiveSequence": noSuccess, "SequenceStar": noSuccess, "SequenceWithMemory": noSuccess,
	"AsyncSequence": noSuccess, "PipelineSequence": noSuccess,
	"Fallback": noFailure, "ReactiveFallback": noFailure, "AsyncFallback": noFailure,
	"Repeat": noSuccess, "RetryUntilSuccessful": noFailure, "KeepRunningUntilFailure": noSuccess,
	"LoopInt": noSuccess, "LoopBool": noSuccess, "LoopDouble": noSuccess, "LoopString": noSuccess,
}

// yieldsAfter reports whether a node's parent goes on from an outcome only in the next tick, which may
// never come. Under any other parent, a dead child proves that the one before it lacks that outcome.
func yieldsAfter(n *sbt.Node, outcome sbt.Op) bool {
	if n.Parent == nil || n == n.Parent.Children[len(n.Parent.Children)-1] {
		return false
	}
	id := builtIn(n.Parent)
	return (id == "SequenceWithMemory" || strings.HasPrefix(id, "Async")) && (goesOn[id] == noSuccess) == (outcome == sbt.OpSuccess)
}

// cutOff finds why the siblings from first up to end never run.
func (c census) cutOff(siblings []*sbt.Node, first, end int) loss {
	l := loss{dead: siblings[first:end]}
	parent := l.dead[0].Parent
	switch {
	case l.dead[0].Program == nil:
		l.why = whyInPlainTree(parent, siblings[:first])
	case parent == nil:
	case len(l.dead) == len(siblings):
		return shutOut(parent)
	case isSwitch(parent):
		l.culprit, l.why = parent, placed(parent, l.dead[0])+" always finds a case that matches"
		if name := fmt.Sprint("case_", first+1); first < len(siblings)-1 {
			l.why = fmt.Sprintf("%s never picks %s for %s", placed(parent, l.dead[0]), written(parent, name), written(parent, "variable"))
		}
	case builtIn(parent) == "RecoveryNode" && attribute(parent, "number_of_retries").Meaning == "0":
		l.culprit, l.why = parent, placed(parent, l.dead[0])+" has "+written(parent, "number_of_retries")
	case builtIn(parent) == "TryCatch" && first == len(siblings)-1:
		l.why = "nothing before it in " + placed(parent, l.dead[0]) + " ever fails"
	case first > 0:
		if decider, missing := c.awaited(parent, first, end); missing != noLack {
			l.culprit, l.lack = c.blame(decider, missing)
			if l.why = failing(decider, missing, l.dead[0]); l.culprit != decider {
				l.why += ", because " + failing(l.culprit, l.lack, l.dead[0])
			}
		}
	}
	return l
}

func whyInPlainTree(parent *sbt.Node, before []*sbt.Node) string {
	switch {
	case parent == nil:
		return "the tick prerequisite never holds"
	case len(before) == 0:
	case parent.Kind == sbt.Sequence:
		return before[len(before)-1].Name + " never succeeds"
	case parent.Kind == sbt.Selector:
		return before[len(before)-1].Name + " never fails"
	}
	return ""
}

// awaited returns the child whose outcome would lead a node to its dead children, and that outcome.
func (c census) awaited(parent *sbt.Node, first, end int) (*sbt.Node, lack) {
	before, id := parent.Children[first-1], builtIn(parent)
	switch missing := goesOn[id]; {
	case id == "IfThenElse" || id == "WhileDoElse":
		return parent.Children[0], map[[2]int]lack{{1, 2}: noSuccess, {2, 3}: noFailure, {1, 3}: noFinish}[[2]int{first, end}]
	case id == "RecoveryNode" && !strings.Contains(attribute(parent, "number_of_retries").Value, "{"):
		return before, noFailure
	case id == "TryCatch" || id == "PersistentSequence" && c.isKnownToLack(before, noSuccess):
		return before, noSuccess
	case missing != noLack && (c.isKnownToLack(before, missing) || !yieldsAfter(before, sbt.OpSuccess) && !yieldsAfter(before, sbt.OpFailure)):
		return before, missing
	case parent.Program.Origin == sbt.UserDefined || id == "RoundRobin" && c.lacks(before) == noFinish:
		return before, c.lacks(before)
	}
	return nil, noLack
}

// blame follows an outcome that a node never has down to the innermost node that is sure to be the reason.
func (c census) blame(n *sbt.Node, missing lack) (*sbt.Node, lack) {
	live := slices.DeleteFunc(slices.Clone(n.Children), func(child *sbt.Node) bool { return c.never(child, sbt.OpActive) })
	if len(live) == 0 || isPlaceholder(n) || n.Program.Origin != sbt.BuiltIn {
		return n, missing
	}
	id, last := builtIn(n), live[len(live)-1]
	turn, inTurn := goesOn[id]
	var passes bool
	switch {
	case id == "Inverter":
		return c.blame(last, missing.opposite())
	case id == "ForceSuccess" || id == "ForceFailure":
		if forced := map[string]lack{"ForceSuccess": noSuccess, "ForceFailure": noFailure}[id]; missing != forced.opposite() {
			return c.blame(last, noFinish)
		}
	case n.Program.Role == sbt.ControlRole:
		sure := !yieldsAfter(last, sbt.OpSuccess) && !yieldsAfter(last, sbt.OpFailure) || c.isKnownToLack(last, missing)
		passes = inTurn && sure && (missing == turn || len(n.Children) == 1)
	case inTurn && missing != turn.opposite():
		// A loop may need the outcome several times, or never end on it at all.
		passes = limitless(n) == "" && id != "KeepRunningUntilFailure" && c.isKnownToLack(last, missing)
	default:
		passes = true
	}
	if passes {
		return c.blame(last, missing)
	}
	return n, missing
}

// limitless gives the attribute by which a Repeat or a retry has no limit, or nothing.
func limitless(n *sbt.Node) string {
	for _, name := range []string{"num_cycles", "num_attempts"} {
		if builtIn(n) != "" && attribute(n, name).Meaning == "-1" {
			return written(n, name)
		}
	}
	return ""
}

func failing(n *sbt.Node, missing lack, from *sbt.Node) string {
	switch {
	case isPlaceholder(n):
		return fmt.Sprintf("%s is a placeholder that never %s", placed(n, from), missing)
	case limitless(n) != "" && goesOn[builtIn(n)] == missing:
		return fmt.Sprintf("%s never %s with %s", placed(n, from), missing, limitless(n))
	}
	return fmt.Sprintf("%s never %s", placed(n, from), missing)
}
