package bmc

import (
	"slices"
	"strings"
	"unicode"

	"sbtbmc/sbt"
)

// isMeant reports whether the author of a tree plainly wants a loss.
func isMeant(l loss) bool {
	if l.culprit == nil {
		return false
	}
	switchedOff := slices.Contains([]string{"true", "1"}, strings.TrimSpace(attribute(l.culprit, "_skipIf").Value))
	fillers := len(l.dead) > 0 && !slices.ContainsFunc(l.dead, func(n *sbt.Node) bool { return !isFiller(n) })
	return switchedOff || fillers || isOption(l.culprit)
}

func isConstant(n *sbt.Node) bool {
	return builtIn(n) == "AlwaysSuccess" || builtIn(n) == "AlwaysFailure"
}

// isFiller reports whether a node only makes up the number of children that its parent needs.
func isFiller(n *sbt.Node) bool {
	return isConstant(n) && n.Parent != nil && (isSwitch(n.Parent) || builtIn(n.Parent) == "WhileDoElse")
}

// isPlaceholder reports whether a node calls a subtree that has yet to be written: it has one leaf,
// which always gives the same answer.
func isPlaceholder(n *sbt.Node) bool {
	if n.Program.Role != sbt.SubtreeRole {
		return false
	}
	for len(n.Children) == 1 && len(guards(n)) == 0 {
		if n = n.Children[0]; n.Program.Role == sbt.DecoratorRole {
			return false
		}
	}
	return isConstant(n) && len(guards(n)) == 0
}

// isOption reports whether a node decides by a literal that is passed to its subtree from another file.
// Such a subtree may have other callers, which choose otherwise.
func isOption(n *sbt.Node) bool {
	call := n.Parent
	for call != nil && call.Program.File == n.Program.File {
		call = call.Parent
	}
	if call == nil {
		return false
	}
	isLiteral := func(key string) bool {
		a := attribute(call, key)
		return key != "ID" && key != "name" && a.Name != "" && !strings.Contains(a.Meaning, "{")
	}
	return slices.ContainsFunc(n.Program.Attributes, func(a sbt.Attribute) bool {
		switch a.Name {
		case "_failureIf", "_successIf", "_skipIf", "_while", "if", "code":
			return slices.ContainsFunc(strings.FieldsFunc(a.Value, func(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }), isLiteral)
		}
		return n.Program.Role != sbt.SubtreeRole && a.Meaning != a.Value && !strings.Contains(a.Meaning, "{")
	})
}

// withoutConsequences drops each loss whose culprit reads something that the dead branch of another
// would have written. Those that only lead back to one another all stay.
func withoutConsequences(losses []loss) (kept []loss) {
	readers := map[*sbt.Variable][]int{}
	for i, l := range losses {
		if l.culprit != nil {
			eachRead(l.culprit, func(v *sbt.Variable) { readers[v] = append(readers[v], i) })
		}
	}
	leadsTo, follows := make([][]int, len(losses)), make([]bool, len(losses))
	for i, l := range losses {
		for v := range assignedIn(l.dead, map[*sbt.Variable]bool{}) {
			for _, reader := range readers[v] {
				if reader != i {
					leadsTo[i], follows[reader] = append(leadsTo[i], reader), true
				}
			}
		}
	}
	dropped := make([]bool, len(losses))
	var drop func(cause int)
	drop = func(cause int) {
		for _, i := range leadsTo[cause] {
			if !dropped[i] {
				dropped[i] = true
				drop(i)
			}
		}
	}
	for i := range losses {
		if !follows[i] {
			drop(i)
		}
	}
	for i, l := range losses {
		if !dropped[i] {
			kept = append(kept, l)
		}
	}
	return kept
}

// eachRead visits, once each, the variables that a node's own tick reads.
func eachRead(n *sbt.Node, visit func(*sbt.Variable)) {
	seen, read := map[*sbt.Expr]bool{nil: true}, map[*sbt.Variable]bool{nil: true}
	var walk func(list ...*sbt.Expr)
	walk = func(list ...*sbt.Expr) {
		for _, e := range list {
			if seen[e] {
				continue
			} else if seen[e] = true; !read[e.Variable] {
				read[e.Variable] = true
				visit(e.Variable)
			}
			walk(e.Args...)
		}
	}
	sbt.EachStmt(n.Program.Tick, func(s *sbt.Stmt) {
		if walk(s.Expr, s.Index); s.Value != nil {
			for _, c := range s.Value.Cases {
				walk(c.When)
				walk(c.Options...)
			}
		}
	})
}

// assignedIn adds to a set the variables that some branches of an XML tree assign.
func assignedIn(branches []*sbt.Node, set map[*sbt.Variable]bool) map[*sbt.Variable]bool {
	for _, n := range branches {
		if n.Program == nil {
			break
		}
		sbt.EachStmt(slices.Concat(n.Program.Tick, n.Program.Halt), func(s *sbt.Stmt) {
			if s.Kind == sbt.AssignStmt {
				set[s.Variable] = true
			}
		})
		assignedIn(n.Children, set)
	}
	return set
}
