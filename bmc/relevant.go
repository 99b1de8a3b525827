package bmc

import (
	"slices"
	"strings"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// relevant lists the variables that a specification names, then those whose choices steer them, and
// then the others that they depend on.
func (c *checker) relevant(spec *sbt.Spec, goal *task.Goal) (variables []*sbt.Variable) {
	seen, visited := map[*sbt.Variable]bool{}, map[*sbt.Expr]bool{}
	var walk func(*sbt.Expr)
	add := func(v *sbt.Variable) {
		if v == nil || seen[v] || v.Hidden {
			return
		}
		if seen[v] = true; v.Kind != sbt.Defined {
			variables = append(variables, v)
			return
		}
		for _, cell := range v.Cells {
			for _, option := range cell.Cases {
				walk(option.When)
				walk(option.Options[0])
			}
		}
	}
	walk = func(e *sbt.Expr) {
		if e != nil && !visited[e] {
			visited[e] = true
			add(e.Variable)
			for _, arg := range e.Args {
				walk(arg)
			}
		}
	}
	system := c.encoding.System
	roots := []*smt.Term{system.Blocked, system.InitBlocked}
	if spec != nil {
		walk(spec.Formula)
		roots = task.Roots(goal)
	}
	influences := system.Influences(roots...)
	choosing, passing := c.steering(roots, influences)
	for _, v := range choosing {
		add(v)
	}
	for _, state := range system.States {
		if origin, _ := c.encoding.Origin(state.Var); influences[state.Var] {
			add(origin.Variable)
		}
	}
	for _, v := range passing {
		add(v)
	}
	return variables
}

// steering lists the variables whose choices are among some influences, and then those whose values
// are used within the tick that computes them. As state, neither kind need bear on anything.
func (c *checker) steering(roots []*smt.Term, influences map[*smt.Term]bool) (choosing, passing []*sbt.Variable) {
	system, chosen := c.encoding.System, map[string]bool{}
	for _, input := range slices.Concat(system.Inputs, system.InitInputs) {
		if name, isChoice := strings.CutPrefix(input.Name, "choice_"); isChoice && influences[input] {
			chosen[name] = true
		}
	}
	roots = slices.Clone(roots)
	for _, state := range system.States {
		if influences[state.Var] {
			roots = append(roots, state.Next)
		}
	}
	used := map[*smt.Term]bool{}
	smt.Walk(func(t *smt.Term) { used[t] = len(t.Args) > 0 }, roots...)
	for _, state := range system.States {
		switch origin, _ := c.encoding.Origin(state.Var); {
		case origin.Variable == nil:
		case chosen[origin.Variable.Name]:
			choosing = append(choosing, origin.Variable)
		case used[state.Next]:
			passing = append(passing, origin.Variable)
		}
	}
	return choosing, passing
}
