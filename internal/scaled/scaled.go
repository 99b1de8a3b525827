// Package scaled writes models of any size, for the benchmark and for tests of linearity. The fish,
// the robot and the moving target follow the experiments of "Formalizing Stateful Behavior Trees"
// (FMAS 2024). They keep to what BehaVerify reads, so that both tools can be given one file.
package scaled

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// parts are the sections of a file.
type parts struct {
	constants, variables, environment, checks, environmentChecks, actions, tree, prerequisite, specs string
}

func (p parts) String() string {
	if p.prerequisite == "" {
		p.prerequisite = "True"
	}
	return fmt.Sprintf("configuration {}\nenumerations {}\nconstants {%s}\nvariables {\n%s}\nenvironment_update {\n%s}\nchecks {\n%s}\n"+
		"environment_checks {\n%s}\nactions {\n%s}\nsub_trees {}\ntree {\n%s}\ntick_prerequisite {%s}\nspecifications {\n%s}\n",
		p.constants, p.variables, p.environment, p.checks, p.environmentChecks, p.actions, p.tree, p.prerequisite, p.specs)
}

func variable(scopeAndName, domain, initial string) string {
	return fmt.Sprintf("  variable {%s VAR %s assign {result {%s}}}\n", scopeAndName, domain, initial)
}

func set(name, assign string) string {
	return fmt.Sprintf("  variable_statement {%s assign {%s}}\n", name, assign)
}

func result(values string) string { return "result {" + values + "}" }

func check(keyword, name, parameters, reads, condition string) string {
	return fmt.Sprintf("  %s {%s arguments {%s} read_variables {%s} condition {%s}}\n", keyword, name, parameters, reads, condition)
}

func action(name, parameters, writes, statements string) string {
	return fmt.Sprintf("  action {%s arguments {%s} local_variables {} read_variables {} write_variables {%s} initial_values {} update {\n%s"+
		"  return_statement {result {success}}}}\n", name, parameters, writes, statements)
}

func composite(name, kind, children string) string {
	return fmt.Sprintf("composite {%s %s children {\n%s}}\n", name, kind, children)
}

func spec(kind, formula string) string { return "  " + kind + "SPEC {" + formula + "}\n" }

// FishVariant changes the bigger fish, to show that its speed does not rest on its exact shape.
type FishVariant struct {
	Shuffled  bool   // the checks come in a random order
	Gap       bool   // one check is missing, so both specifications are violated
	Condition string // of a check, over fish and size; equality if empty
}

// Fish is the bigger fish with so many nodes: a selector of checks, one for each size.
func Fish(nodes int) string { return FishVariant{}.Source(nodes) }

// Source is Fish with the changes.
func (v FishVariant) Source(nodes int) string {
	top := nodes - 5
	var checks []string
	for size := range top {
		if !v.Gap || size != top*3/4 {
			checks = append(checks, fmt.Sprintf("is_%d : fish_is {%[1]d}\n", size))
		}
	}
	if v.Shuffled {
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(checks), func(i, j int) { checks[i], checks[j] = checks[j], checks[i] })
	}
	if v.Condition == "" {
		v.Condition = "(eq, fish, size)"
	}
	grown := fmt.Sprintf("(eq, fish at 0, %d)", top)
	return parts{
		constants: fmt.Sprint("cap := ", max(1000, nodes)),
		variables: variable("bl fish", "[0, cap]", "0"),
		checks:    check("check", "fish_is", "size := INT", "fish", v.Condition),
		actions:   action("grow", "", "fish", set("fish", result("(min, cap, (add, fish, 1))"))),
		tree:      composite("hunt", "sequence", composite("find", "selector", strings.Join(checks, ""))+"grow {}\n"),
		specs:     spec("LTL", "(finally, (globally, "+grown+"))") + spec("CTL", "(always_finally, (always_globally, "+grown+"))"),
	}.String()
}

// Deep is a counter under composites and decorators that nest so many levels deep.
func Deep(levels int) string {
	var tree strings.Builder
	for level := range levels {
		if level%3 == 2 {
			fmt.Fprintf(&tree, "decorator {level_%d X_is_Y X running Y failure child {\n", level)
		} else {
			fmt.Fprintf(&tree, "composite {level_%d %s children {test_%[1]d : differs {%[3]d}\n", level, []string{"sequence", "parallel policy success_on_all"}[level%3], 20+level)
		}
	}
	return parts{
		variables: variable("bl x", "[0, 30]", "0"),
		checks:    check("check", "differs", "value := INT", "x", "(neq, x, value)"),
		actions:   action("step", "", "x", set("x", result("(min, 30, (add, x, 1))"))),
		tree:      tree.String() + "step {}" + strings.Repeat("}}", levels),
		specs:     spec("INVAR", "(lte, x at -1, 20)"),
	}.String()
}

// Table is a walker whose moves come from a lookup table with so many rows, as a planner writes one.
func Table(rows int) string {
	const side = 1000
	var cases strings.Builder
	for row := range rows {
		fmt.Fprintf(&cases, "    case {(and, (eq, column, %d), (lte, %d, line), (lte, line, %[2]d), (neq, column, line))} result {%d}\n", row%side, row/side, 1+row%3)
	}
	return parts{
		variables: variable("bl column", "[0, 999]", "0") + variable("bl line", "[0, 999]", "0") + variable("bl stride", "[1, 3]", "1"),
		actions: action("walk", "", "column, line, stride", set("stride", "\n"+cases.String()+result("1"))+
			set("column", result("(mod, (add, column, stride), 1000)"))+
			set("line", "case {(lt, column, 3)} result {(min, 999, (add, line, 1))} result {line}")),
		tree:  "walk {}\n",
		specs: spec("LTL", "(finally, (gte, line, 5))"),
	}.String()
}
