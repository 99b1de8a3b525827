package dsl

import (
	"maps"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// nodeTests has the short forms' functions of a node. Each is true if one of its operators is.
var nodeTests = map[string][]sbt.Op{
	"ticked": {sbt.OpActive}, "started": {sbt.OpStarted}, "halted": {sbt.OpHalted},
	"succeeded": {sbt.OpSuccess}, "failed": {sbt.OpFailure}, "finished": {sbt.OpSuccess, sbt.OpFailure},
	"running": {sbt.OpRunsOn}, "returned_running": {sbt.OpRunning},
}

// isNodeTest tells running(n) from the full grammar's (running, n), which is what n returned.
func isNodeTest(e *syntax.Expr) bool {
	return e.Kind == syntax.Call && nodeTests[e.Text] != nil && (e.Text != "running" || e.Form != syntax.Prefix)
}

// nodesOf resolves the node reference that is a call's argument. It is nil after an error.
func (r *resolver) nodesOf(e *syntax.Expr, s scope) []*sbt.Node {
	switch {
	case s.spec == "":
		r.errorf(e.Pos, "%s can only be used in specifications", e.Text)
		return nil
	case len(e.Args) != 1:
		r.errorf(e.Pos, "%s takes the name of one node", e.Text)
		return nil
	}
	return r.nodesMatching(&e.Args[0], s)
}

// nodesMatching lists the nodes that bear a name in the source, or else the root for "root".
func (r *resolver) nodesMatching(e *syntax.Expr, s scope) []*sbt.Node {
	if r.imported != nil {
		return r.importedNodes(e, s)
	}
	name, ok := r.nodeName(e, s)
	switch {
	case !ok:
		return nil
	case r.namesakes[name] != nil:
		return r.namesakes[name]
	case r.nodes[name] != nil:
		return []*sbt.Node{r.nodes[name]}
	case name == "root":
		return r.model.Nodes[:1]
	}
	// A leaf that is only placed under other names goes by its own too.
	uses := slices.DeleteFunc(slices.Clone(r.model.Nodes), func(n *sbt.Node) bool { return n.Leaf != name })
	if len(uses) == 0 {
		r.errorf(e.Pos, "the tree has no node %s%s", quote(name), spell.Hint(name, maps.Keys(r.nodes)))
		return nil
	}
	return uses
}

func (r *resolver) nodeTest(e *syntax.Expr, s scope) *sbt.Expr {
	var tests []*sbt.Expr
	for _, node := range r.nodesOf(e, s) {
		for _, op := range nodeTests[e.Text] {
			r.spend(e.Pos, 1)
			tests = append(tests, r.modified(&sbt.Expr{Op: op, Node: node, Pos: e.Pos}, &e.Args[0], s))
		}
	}
	switch {
	case len(tests) == 0 || slices.Contains(tests, badExpr):
		return badExpr
	case len(tests) == 1:
		return tests[0]
	}
	return &sbt.Expr{Op: sbt.OpOr, Pos: e.Pos, Args: tests}
}

// trigger resolves the EVENT of "when EVENT: P".
func (r *resolver) trigger(e *syntax.Expr, s scope) *sbt.Expr {
	if operatorOf(e) == sbt.OpOr && len(e.Args) > 0 {
		either := &sbt.Expr{Op: sbt.OpOr, Pos: e.Pos}
		r.splice(e.Args, s, func(event *syntax.Expr, s scope) { either.Args = append(either.Args, r.trigger(event, s)) }, func() {})
		return either
	}
	if _, known := functions[e.Text]; e.Kind == syntax.Call && !known && nodeTests[e.Text] == nil {
		if hint := spell.Hint(e.Text, maps.Keys(nodeTests)); hint != "" {
			return r.errorf(e.Pos, "there is no event %s%s", quote(e.Text), hint)
		}
	}
	if !isNodeTest(e) || e.Text == "running" || e.Text == "returned_running" {
		return r.errorf(e.Pos, `"when" needs an event: ticked, started, succeeded, failed, finished or halted of a node, or several joined by "or"; `+
			`for a condition, write "always (c implies …)" or "when EVENT: c implies …"`)
	}
	return r.nodeTest(e, s)
}

var resultWords = map[string]sbt.Status{"success": sbt.Success, "failure": sbt.Failure, "none": sbt.Invalid}

func isResult(e syntax.Expr) bool { return e.Kind == syntax.Call && e.Text == "result" }

const resultUse = "result(n) can only be compared, by == or !=, with success, failure, none or another result"

// resultTest resolves "result(n) == success" and its like.
func (r *resolver) resultTest(op sbt.Op, e *syntax.Expr, s scope) *sbt.Expr {
	test := &sbt.Expr{Op: op, Pos: e.Pos}
	for i := range e.Args {
		side := &e.Args[i]
		status, isWord := resultWords[strings.ToLower(side.Text)] // the library writes SUCCESS, and Python None
		var value *sbt.Expr
		switch {
		case isResult(*side):
			nodes := r.nodesOf(side, s)
			if nodes == nil {
				return badExpr
			}
			value = r.modified(&sbt.Expr{Op: sbt.OpResult, Type: sbt.Int, Pos: side.Pos, Nodes: nodes}, &side.Args[0], s)
		case isWord && side.Kind != syntax.Call:
			value = &sbt.Expr{Type: sbt.Int, Value: sbt.IntValue(int64(status)), Name: side.Text}
		case strings.EqualFold(side.Text, "running"):
			return r.errorf(side.Pos, "a result is success, failure or none; write running(n) to ask whether a node is running")
		default:
			return r.errorf(side.Pos, resultUse+"%s", spell.Hint(side.Text, maps.Keys(resultWords)))
		}
		test.Args = append(test.Args, value)
	}
	return test
}
