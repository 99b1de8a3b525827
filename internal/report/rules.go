package report

import "slices"

// rule is a kind of problem that a report can have.
type rule struct {
	id    string
	level string // in SARIF
	// sought names it in the list of what an XML tree is searched for. Other rules have a title instead.
	sought, title string
	help          string
}

const (
	safetyRule    = "safety"
	violatedRule  = "violated"
	undecidedRule = "undecided"
	vacuousRule   = "vacuous"
	loadErrorRule = "load-error"
	loadingRule   = "load-warning"
)

var rules = []rule{
	{id: safetyRule, level: "error", sought: "a node that throws",
		help: "Some run ends in an exception, as when a script reads an entry that has no value yet. In a .tree file, it ends in a value " +
			"outside its domain, a division by zero or an index outside an array. Follow the run to see what leads there."},
	{id: "endless-tick", level: "warning", sought: "a tick that never returns",
		help: "A loop can go round for ever within one tick, so no other node is ticked and the tree cannot be halted. " +
			"Limit the attempts, or put something in the loop that answers RUNNING."},
	{id: "dead-node", level: "warning", sought: "a node that can never run",
		help: "No run ticks this node. Usually a node before it never gives the answer that would lead here. Remove the branch, or mend that node."},
	{id: "dead-outcome", level: "warning", sought: "a condition that always gives the same answer",
		help: "Where it stands, this condition can never succeed, or never fail, so it decides nothing. Move it, or mend what it tests."},
	{id: "starved", level: "warning", sought: "an action that keeps being halted by an earlier one",
		help: "A reactive node starts its earlier children anew in every tick. Each time that this action answers RUNNING, the later one is " +
			"halted, so it may never finish. Use a parent that is not reactive, or make the earlier node a condition."},
	{id: "unwritten-entry", level: "warning", sought: "a port that is read before it is written, or a misspelt key",
		help: "A port is read before the node that writes its entry has run, or its key stands nowhere else and is nearly another's. " +
			"Run the writer first, or correct the key."},
	{id: violatedRule, level: "error", title: "A specification is violated",
		help: "Some run breaks the specification, or none reaches what it calls possible. Follow the run, and mend the tree or the specification."},
	{id: undecidedRule, level: "warning", title: "A specification is neither proved nor broken",
		help: "The check ended with no answer. The message says why, and what to try next."},
	{id: vacuousRule, level: "note", title: "A specification holds only because its premise never does",
		help: "What the specification speaks of never happens, so it says nothing about the tree. Check that it names the right nodes and values."},
	{id: loadErrorRule, level: "error", title: "The file cannot be checked",
		help: "The file could not be read or loaded, or its check failed. Nothing is known about its tree."},
	{id: loadingRule, level: "warning", title: "The file loads, but something in it is doubtful",
		help: "The chosen release of the library would refuse it, or a part of it had to be guessed. Name the release with --library, and the folders with subtrees and node models with -I."},
}

// searches lists what every XML tree is checked for.
func searches() []rule {
	return slices.DeleteFunc(slices.Clone(rules), func(r rule) bool { return r.sought == "" })
}
