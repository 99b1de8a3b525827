package syntax

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"sbtbmc/sbt"
)

// prepare gives a lowered leaf the parts that BehaVerify asks for, or says why it cannot.
func (w *expansion) prepare(l *Leaf) (obstacle string) {
	folder := lowering{file: w.file, leaf: l, words: w.names}
	isWorldly := func(name string) bool { return w.worldly[name] && !l.hasParameter(name) }
	if l.Condition != nil && mentions(l.Condition.walk, isWorldly) {
		l.Keyword = "environment_check"
	}
	var steps []*Step
	for _, step := range l.Steps {
		if step.Kind == sbt.Return && slices.ContainsFunc(step.Outcomes, func(o Outcome) bool { return mentions(o.When.walk, isWorldly) }) {
			steps = append(steps, folder.sensedReturn(step)...)
		} else {
			steps = append(steps, step)
		}
	}
	for i, step := range steps {
		for _, s := range step.Statements {
			if s.Loop != nil {
				return "BehaVerify lacks the for statement"
			} else if s.Feed() != nil && (s.Guard != nil || step.Kind != sbt.Set) {
				return "BehaVerify feeds a monitor only at once, and under no condition"
			} else if s.Feed() != nil {
				continue
			} else if !folder.foldGuard(s) {
				return `BehaVerify has no statement for both listed cells and "else"`
			}
			if name := (Name{Text: "step_" + strconv.Itoa(i+1)}); step.Kind == sbt.Set && isWorldly(s.Target.Text) {
				step.Kind, step.Name, s.Instant = sbt.WriteEnvironment, name, true
			} else if step.Kind == sbt.Set && mentions(s.Values.walk, isWorldly) {
				step.Kind, step.Name, step.Condition = sbt.ReadEnvironment, name, new(truth(true, s.Target.Pos))
			} else if step.Kind == sbt.WriteEnvironment {
				step.Name = name
			}
		}
	}
	l.Steps = steps
	return w.hoist(l)
}

// sensedReturn decides a status in a statement, since a return_statement may not read the environment.
func (l *lowering) sensedReturn(step *Step) []*Step {
	pos := step.Name.Pos
	l.returns = returns{}
	l.mayHaveReturned(pos)
	decided, status := &Assign{}, l.returns.variable
	for _, o := range step.Outcomes {
		decided.Cases = append(decided.Cases, Case{pos, o.When, []Expr{number(int(o.Status), pos)}})
		if !slices.Contains(l.returns.statuses, o.Status) {
			l.returns.statuses = append(l.returns.statuses, o.Status)
		}
	}
	return []*Step{
		{Statements: []*Statement{{Target: status, Values: Values{Default: decided}}}},
		{Kind: sbt.Return, Name: step.Name, Outcomes: l.outcomes(nil)},
		{Statements: []*Statement{{Target: status, Values: valuesOf(number(0, pos))}}},
	}
}

// hoist declares an action's own variables as locals, which actions share where their types agree.
func (w *expansion) hoist(l *Leaf) (obstacle string) {
	spelling := func(v *Variable) string { return w.spelled(func() { w.values(&v.Values, v, true) }) }
	for _, v := range l.Variables {
		known := w.variables[v.Name.Text]
		switch name := Clip(v.Name.Text); {
		case !w.settleType(v):
			return fmt.Sprintf("the tree does not use it, so the type of %q is not known", name)
		case known != nil && (w.header(known) != w.header(v) || v.Kind == sbt.Defined && spelling(known) != spelling(v)):
			return fmt.Sprintf("in the full grammar, all local variables called %q have one declaration", name)
		case v.Kind == sbt.Defined && mentions(v.Values.walk, l.hasParameter):
			return fmt.Sprintf("in the full grammar, the def %q could not read a parameter", name)
		}
	}
	for _, v := range l.Variables {
		known, own := w.variables[v.Name.Text], mentions(v.Values.walk, l.hasParameter)
		if known == nil {
			if known = new(*v); own {
				known.Values = valuesOf(v.someValue())
			}
			w.variables[v.Name.Text], w.locals = known, append(w.locals, known)
		}
		if l.Locals = append(l.Locals, v.Name); own || spelling(known) != spelling(v) {
			l.Initial = append(l.Initial, &Statement{Target: v.Name, Values: v.Values})
		}
	}
	return ""
}

// accesses lists the blackboard's variables that a leaf only reads, and those that it writes.
func (w *expansion) accesses(l *Leaf) (reads, writes []string) {
	read, written := map[string]bool{}, map[string]bool{}
	listed := func(name string) bool {
		v := w.variables[name]
		return v != nil && v.Scope == sbt.Blackboard && !w.worldly[name] && !l.hasParameter(name)
	}
	visit := func(e *Expr) {
		if e.Kind == Reference && listed(e.Text) {
			read[e.Text] = true
		}
	}
	l.Condition.walk(visit)
	for _, s := range l.Initial {
		s.Values.walk(visit)
	}
	for _, step := range l.Steps {
		for _, o := range step.Outcomes {
			o.When.walk(visit)
		}
		for _, s := range step.Statements {
			if s.Values.walk(visit); listed(s.Target.Text) {
				written[s.Target.Text] = true
			}
		}
	}
	maps.DeleteFunc(read, func(name string, _ bool) bool { return written[name] })
	return slices.Sorted(maps.Keys(read)), slices.Sorted(maps.Keys(written))
}
