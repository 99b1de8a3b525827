package bmc

import (
	"fmt"
	"strings"

	"sbtbmc/sbt"
)

// builtIn returns the ID of a node that has the library's meaning, and otherwise nothing.
func builtIn(n *sbt.Node) string {
	if n.Program == nil || n.Program.Origin != sbt.BuiltIn || n.Program.Role == sbt.SubtreeRole {
		return ""
	}
	return n.Leaf
}

func isSwitch(n *sbt.Node) bool { return strings.HasPrefix(builtIn(n), "Switch") }

// attribute returns the zero value if the element has none of that name.
func attribute(n *sbt.Node, name string) sbt.Attribute {
	for _, a := range n.Program.Attributes {
		if a.Name == name {
			return a
		}
	}
	return sbt.Attribute{}
}

// written quotes an attribute for a message.
func written(n *sbt.Node, name string) string {
	const longest = 60
	value := []rune(strings.Join(strings.Fields(attribute(n, name).Value), " "))
	if len(value) > longest {
		value = append(value[:longest], '…')
	}
	return fmt.Sprintf("%s=%q", name, string(value))
}

// guards says how each of a node's condition attributes would keep it from running.
func guards(n *sbt.Node) (clauses []string) {
	for _, guard := range [][2]string{{"_failureIf", "true"}, {"_successIf", "true"}, {"_skipIf", "true"}, {"_while", "false"}} {
		if attribute(n, guard[0]).Value != "" {
			clauses = append(clauses, written(n, guard[0])+" is "+guard[1])
		}
	}
	return clauses
}

// gates says how the ports of a built-in decorator would keep it from ticking its child.
func gates(n *sbt.Node) (clauses []string) {
	if builtIn(n) == "" {
		return nil
	}
	for _, a := range n.Program.Attributes {
		switch a.Name {
		case "if":
			clauses = append(clauses, written(n, a.Name)+" is false")
		case "value_A":
			clauses = append(clauses, written(n, a.Name)+" differs from "+written(n, "value_B"))
		case "queue":
			clauses = append(clauses, written(n, a.Name)+" is empty")
		case "entry":
			clauses = append(clauses, written(n, a.Name)+" has not been updated")
		case "num_cycles", "num_attempts":
			if a.Meaning != "-1" && strings.IndexAny(a.Meaning, "123456789") != 0 {
				clauses = append(clauses, written(n, a.Name)+" allows no round")
			}
		}
	}
	return clauses
}

// barred is the loss of a node that is ticked, but never gets past its condition attributes.
func barred(n *sbt.Node) loss {
	return loss{dead: []*sbt.Node{n}, culprit: n, why: "whenever it is reached, " + strings.Join(guards(n), " or ")}
}

// shutOut is the loss of a node that ticks none of its children.
func shutOut(n *sbt.Node) loss {
	clauses := gates(n)
	if len(clauses) == 0 && len(guards(n)) > 0 && n.Program.Origin != sbt.UserDefined {
		return barred(n)
	}
	l := loss{dead: n.Children, culprit: n, why: placed(n, n.Children[0]) + " never ticks it"}
	if len(clauses) > 0 {
		l.why = fmt.Sprintf("whenever %s is reached, %s", placed(n, n.Children[0]), strings.Join(append(guards(n), clauses...), " or "))
	}
	return l
}
