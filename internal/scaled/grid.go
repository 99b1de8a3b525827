package scaled

import (
	"fmt"
	"strings"
)

const anywhere = "(loop, i, [0, edge] such_that True, i)"

func onBoard(value string) string { return "(max, 0, (min, edge, " + value + "))" }

var move = action("move", "dx := INT, dy := INT", "x, y", set("x", result(onBoard("(add, x, dx)")))+set("y", result(onBoard("(add, y, dy)"))))

// Robot is the simple robot on a square board: it drives to three goals that appear anywhere.
func Robot(side int) string {
	p := parts{constants: fmt.Sprint("edge := ", side-1), actions: move, prerequisite: "(gt, goals, 0)",
		specs: spec("LTL", "(finally, (eq, goals at -1, 0))") + spec("CTL", "(always_finally, (eq, goals at -1, 0))")}
	for _, name := range []string{"bl x", "bl y", "env goal_x", "env goal_y"} {
		p.variables += variable(name, "[0, edge]", anywhere)
	}
	p.variables += variable("env goals", "[0, 3]", "3") + variable("env reached", "BOOLEAN", "False")
	p.environment = set("reached", result("(and, (eq, x, goal_x), (eq, y, goal_y))")) +
		set("goals", "case {reached} "+result("(max, 0, (sub, goals, 1))")+" "+result("goals"))
	for _, goal := range []string{"goal_x", "goal_y"} {
		p.environment += set(goal, "case {(and, reached, (gt, goals, 0))} "+result(anywhere)+" "+result(goal))
	}
	for _, way := range [][4]string{{"right", "lt", "x", "1, 0"}, {"left", "gt", "x", "-1, 0"}, {"up", "lt", "y", "0, 1"}, {"down", "gt", "y", "0, -1"}} {
		p.environmentChecks += check("environment_check", "need_"+way[0], "", way[2], fmt.Sprintf("(%s, %s, goal_%[2]s)", way[1], way[2]))
		p.tree += composite("try_"+way[0], "sequence", fmt.Sprintf("need_%s {} go_%[1]s : move {%s}\n", way[0], way[3]))
	}
	p.tree = composite("drive", "selector", p.tree)
	return p.String()
}

// MovingTarget has a drone circle an 11 by 10 field in search of a target that starts anywhere and
// may step every period ticks. The drone sees two cells far, but under a tree only from the next
// cell. It finds a target with a period of 10, and may miss one with a period of 5 forever.
func MovingTarget(period int) string {
	const sight = 2
	var trees []string
	for _, place := range [][2]int{{2, 1}, {8, 4}, {3, 7}} {
		trees = append(trees, fmt.Sprintf("(and, (eq, target_x, %d), (eq, target_y, %d))", place[0], place[1]))
	}
	distance := "(max, (abs, (sub, x, target_x)), (abs, (sub, y, target_y)))"
	p := parts{constants: fmt.Sprintf("edge := 10, rest := %d", period-1), prerequisite: "(not, found)",
		specs: spec("LTL", "(finally, found at -1)")}
	p.variables = variable("bl x", "[0, edge]", "2") + variable("bl y", "[0, edge]", "2") + variable("bl found", "BOOLEAN", "False") +
		variable("env target_x", "[0, edge]", anywhere) + variable("env target_y", "[0, 9]", strings.Replace(anywhere, "edge", "9", 1)) + variable("env clock", "[0, rest]", "0")
	for i, axis := range []string{"target_x", "target_y"} {
		steps := fmt.Sprintf("(max, 0, (sub, %s, 1)), %[1]s, (min, %d, (add, %[1]s, 1))", axis, 10-i)
		p.environment += set(axis, "case {(eq, clock, rest)} "+result(steps)+" "+result(axis))
	}
	p.environment += set("clock", "case {(eq, clock, rest)} "+result("0")+" "+result("(min, rest, (add, clock, 1))"))
	p.environmentChecks = check("environment_check", "in_sight", "", "x, y",
		fmt.Sprintf("(lte, %s, (if, (or, %s), 1, %d))", distance, strings.Join(trees, ", "), sight))
	p.actions = move + action("report", "", "found", set("found", result("True")))
	p.tree = composite("spot", "sequence", "in_sight {} report {}\n")
	for _, leg := range [][3]string{{"east", "(and, (eq, y, 2), (lt, x, 8))", "1, 0"}, {"north", "(and, (eq, x, 8), (lt, y, 7))", "0, 1"},
		{"west", "(and, (eq, y, 7), (gt, x, 2))", "-1, 0"}, {"south", "(gt, y, 2)", "0, -1"}} {
		p.checks += check("check", "heads_"+leg[0], "", "x, y", leg[1])
		p.tree += composite("leg_"+leg[0], "sequence", fmt.Sprintf("heads_%s {} fly_%[1]s : move {%s}\n", leg[0], leg[2]))
	}
	p.tree = composite("search", "selector", p.tree)
	return p.String()
}

// Breeze has a robot hold its place on a line against two winds that drift as each tick starts.
// Nothing reads their old values, which is what the removal of first stages is for.
func Breeze(length int) string {
	p := parts{constants: fmt.Sprint("edge := ", length), variables: variable("bl x", "[0, edge]", "0"), tree: "hold {}\n",
		specs: spec("INVAR", "(lte, x at -1, edge)")}
	for _, wind := range []string{"head", "tail"} {
		p.variables += variable("env "+wind, "[0, edge]", "0")
		p.environment += set("instant "+wind, result("(loop, d, [-3, 3] such_that True, "+onBoard("(add, "+wind+", d)")+")"))
	}
	p.actions = action("hold", "", "x", "read_environment {feel condition {True}\n"+set("x", result(onBoard("(add, x, (idiv, (sub, tail, head), 4))")))+"}\n")
	return p.String()
}
