package dsl

import (
	"maps"
	"slices"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// leaf is the definition of a check or an action.
type leaf struct {
	*syntax.Leaf
	locals        []*declaration
	reads, writes map[*declaration]bool
	used          bool
}

func (r *resolver) declareLeaves() {
	for _, definition := range r.file.Leaves {
		l := &leaf{Leaf: definition, reads: r.listed(definition.Reads), writes: r.listed(definition.Writes)}
		define(r, r.leaves, l.Name, "the leaf", l)
		l.locals = slices.SortedFunc(maps.Keys(r.listed(l.Locals)), func(a, b *declaration) int { return a.order - b.order })
		for _, name := range l.Locals {
			if d := r.declarations[name.Text]; d != nil && d.Scope != sbt.Local {
				r.errorf(name.Pos, "%s is in local_variables but is not declared local", quote(name.Text))
			}
		}
		r.declareOwnLocals(l)
		parameters := map[string]bool{}
		for _, p := range l.Parameters {
			define(r, parameters, p.Name, "the parameter", true)
		}
	}
}

// declareOwnLocals declares the variables inside a short action.
func (r *resolver) declareOwnLocals(l *leaf) {
	taken := map[string]bool{}
	for _, p := range l.Parameters {
		taken[p.Name.Text] = true
	}
	for i, v := range l.Variables {
		if outer := r.declarations[v.Name.Text]; outer != nil && outer.Scope != sbt.Local {
			r.errorf(v.Name.Pos, "%s is already declared on line %d", quote(v.Name.Text), outer.Name.Pos.Line)
		}
		define(r, taken, v.Name, "the name", true)
		l.locals, r.ownLocals[v.Name.Text] = append(l.locals, r.declare(v, i)), true
	}
}

func (r *resolver) listed(names []syntax.Name) map[*declaration]bool {
	set := map[*declaration]bool{}
	for _, name := range names {
		if d := r.declarations[name.Text]; d != nil {
			set[d] = true
		} else {
			r.errorf(name.Pos, "unknown variable %s%s", quote(name.Text), spell.Hint(name.Text, maps.Keys(r.declarations)))
		}
	}
	return set
}

// checkAccess warns of what BehaVerify refuses although its meaning is clear.
func (r *resolver) checkAccess(v *variable, pos sbt.Pos, s scope, write bool) {
	l, d := s.leaf, v.declaration
	if l == nil || l.Short || r.file.Compact || v.Scope == sbt.Local {
		return
	}
	switch name := d.Name.Text; {
	case v.Scope == sbt.Environment && s.sensing:
	case v.Scope == sbt.Environment && write:
		r.warnf(pos, "the environment variable %s is assigned outside write_environment", quote(name))
	case v.Scope == sbt.Environment && l.Keyword == "check":
		r.warnf(pos, "a plain check reads the environment variable %s; make it an environment_check", quote(name))
	case v.Scope == sbt.Environment:
		r.warnf(pos, "an action reads the environment variable %s outside read_environment", quote(name))
	case l.writes[d] || !write && l.reads[d] || s.isArgument(v):
	case write:
		r.warnf(pos, "%s is missing from the write_variables of %s", quote(name), quote(l.Name.Text))
	default:
		r.warnf(pos, "%s is missing from the read_variables of %s", quote(name), quote(l.Name.Text))
	}
}

func (s scope) isArgument(v *variable) bool {
	return slices.ContainsFunc(s.node.Arguments, func(a sbt.Argument) bool { return a.Variable == v.Variable })
}

// placeLeaf gives a node the body of its definition.
func (r *resolver) placeLeaf(n *sbt.Node, use *syntax.Node) {
	l := r.leaves[use.Leaf.Text]
	if l == nil {
		hint := spell.Hint(use.Leaf.Text, maps.Keys(r.leaves))
		if r.subTrees[use.Leaf.Text] != nil {
			hint = r.inForm("; a sub-tree is used with insert { "+use.Leaf.Text+" }", "; a sub-tree is used by its name alone, with no label or arguments")
		} else if d := r.declarations[use.Leaf.Text]; d != nil && use.Short {
			hint = `; a tree tests a variable through a check, as in "check is_` + syntax.Clip(d.Name.Text) + ` = ` + syntax.Clip(d.Name.Text) + `"`
		}
		r.errorf(use.Leaf.Pos, "no check or action is called %s%s", quote(use.Leaf.Text), hint)
		return
	}
	l.used = true
	s := r.enterLeaf(n, l)
	count := 0
	r.splice(use.Arguments, scope{node: n}, func(e *syntax.Expr, at scope) {
		if count++; count <= len(l.Parameters) {
			s = s.with(l.Parameters[count-1].Name.Text, r.argument(n, l.Parameters[count-1], e, at))
		}
	}, func() {})
	if count != len(l.Parameters) {
		r.errorf(use.Leaf.Pos, "%s has %d parameter(s) and is given %d argument(s)", quote(l.Name.Text), len(l.Parameters), count)
		return
	}
	r.body(n, l, s)
}

func (r *resolver) enterLeaf(n *sbt.Node, l *leaf) scope {
	if n.Leaf, n.Kind = l.Name.Text, sbt.Check; l.Keyword == "action" {
		n.Kind = sbt.Action
	}
	if len(l.locals) > 0 {
		r.locals[n] = map[string]*variable{}
	}
	for _, d := range l.locals {
		r.locals[n][d.Name.Text] = r.instantiate(d, n)
	}
	return scope{node: n, leaf: l, sensing: l.Keyword == "environment_check"}
}

func (r *resolver) argument(n *sbt.Node, p syntax.Parameter, e *syntax.Expr, s scope) meaning {
	m := r.meaningOf(e, s)
	value := m.constant
	switch {
	case m.variable != nil:
		value = m.variable.read
	case value == nil && e.Kind == syntax.String:
		value = r.member(r.literal(e), e.Pos)
	case r.bareMember(m) != nil:
		value = r.bareMember(m)
	case value == nil:
		value = r.unknown(m.word, e.Pos, s)
	}
	if value == badExpr || !fits(value.Type, p.Type) {
		return meaning{constant: r.require(value, e.Pos, p.Type, "the argument for "+quote(p.Name.Text))}
	}
	n.Arguments = append(n.Arguments, sbt.Argument{Name: p.Name.Text, Value: value.Value, Variable: value.Variable})
	if m.variable == nil {
		m.constant = &sbt.Expr{Type: value.Type, Value: value.Value, Name: p.Name.Text}
	}
	return m
}

func (r *resolver) body(n *sbt.Node, l *leaf, s scope) {
	if l.Condition != nil {
		n.Condition = r.typed(l.Condition, sbt.Bool, "a condition", s)
	}
	for _, statement := range l.Initial {
		switch v := r.locals[n][statement.Target.Text]; {
		case v == nil:
			r.errorf(statement.Target.Pos, "initial_values is for the action's local_variables, and %s is not among them", quote(statement.Target.Text))
		case !v.broken:
			v.progress = underWay
			r.defining = append(r.defining, v)
			r.fillCells(v, &statement.Values, s)
			r.defining, v.progress = r.defining[:len(r.defining)-1], finished
		}
	}
	for _, d := range l.locals {
		if l.Short {
			r.locals[n][d.Name.Text].bindings = s.bindings
		}
	}
	for _, d := range l.locals {
		r.initialise(r.locals[n][d.Name.Text])
	}
	for _, step := range l.Steps {
		r.spend(n.Pos, 1)
		if step.Kind != sbt.Set {
			n.Steps = append(n.Steps, r.step(step, s))
			continue
		}
		r.eachStatement(step.Statements, s, func(statement *syntax.Statement, s scope) { n.Steps = append(n.Steps, r.set(statement, s)) })
	}
}

// set resolves a statement that stands alone. With a guard, it is a read_environment with that condition.
func (r *resolver) set(statement *syntax.Statement, s scope) *sbt.Step {
	step := &sbt.Step{}
	if statement.Guard != nil {
		step.Kind, step.Condition = sbt.ReadEnvironment, r.typed(statement.Guard, sbt.Bool, "a condition", s)
	}
	step.Assignments = r.statement(statement, s)
	return step
}

func (r *resolver) step(step *syntax.Step, s scope) *sbt.Step {
	result := &sbt.Step{Kind: step.Kind, Name: step.Name.Text, MayFail: step.MayFail}
	s.sensing = step.Kind == sbt.ReadEnvironment || step.Kind == sbt.WriteEnvironment
	if step.Condition != nil {
		result.Condition = r.typed(step.Condition, sbt.Bool, "a condition", s)
	}
	if step.Flag != nil {
		r.flag(result, step, s)
	}
	result.Assignments = r.assignments(step.Statements, s)
	for _, outcome := range step.Outcomes {
		var when *sbt.Expr
		if outcome.When != nil {
			when = r.typed(outcome.When, sbt.Bool, r.inForm("a case", "a condition"), s)
		}
		result.Outcomes = append(result.Outcomes, sbt.Outcome{When: when, Status: outcome.Status})
	}
	return result
}

func (r *resolver) flag(result *sbt.Step, step *syntax.Step, s scope) {
	v := r.target(*step.Flag, s)
	if v == nil {
		return
	}
	result.Flag = v.Variable
	r.require(v.read, step.Flag.Pos, sbt.Bool, "a condition_variable")
	switch {
	case v.Array && step.FlagIndex == nil:
		r.errorf(step.Flag.Pos, "%s is an array; name a cell, as in (%s, 0)", quote(step.Flag.Text), step.Flag.Text)
	case v.Array:
		result.FlagIndex = r.typed(step.FlagIndex, sbt.Int, "an index", s)
	case step.FlagIndex != nil:
		r.errorf(step.Flag.Pos, "%s is not an array", quote(step.Flag.Text))
	}
}
