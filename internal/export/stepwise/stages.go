package stepwise

import (
	"fmt"
	"maps"
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// widenDomains copies the variables, with room for the values that they take within a tick, and
// returns the test that all are in their own domains. A copy has the Index of its original,
// so the old expressions can still read it.
func (b *builder) widenDomains(encoding *sbt.Encoding) *sbt.Expr {
	for _, v := range b.old.Variables {
		b.add(new(*v)).Input = false // a step of the new model starts with the value that the last one left
	}
	var tests []*sbt.Expr
	for _, v := range b.old.Variables {
		if v.Kind != sbt.Mutable || v.Type == sbt.Bool || v.Domain.Unbounded() {
			continue
		}
		wide := b.model.Variables[v.Index]
		wide.Domain, wide.Cells = b.domainWithinTick(encoding, v), nil
		for i, init := range v.Cells {
			wide.Cells = append(wide.Cells, b.confined(init, v))
			tests = append(tests, contains(v.Domain, cell(v, integer(i))))
		}
	}
	return call(sbt.OpAnd, tests...)
}

func (b *builder) domainWithinTick(encoding *sbt.Encoding, v *sbt.Variable) (domain sbt.Domain) {
	if v.Type == sbt.Enum {
		for _, name := range b.old.Enumerations {
			domain.Members = append(domain.Members, sbt.EnumValue(name))
		}
		return domain
	}
	hull := smt.Interval{Lo: smt.Infinity, Hi: -smt.Infinity}
	for i := range v.Cells {
		start, _ := encoding.Atom(cell(v, integer(i)))
		hull = hull.Hull(start.Range)
		encoding.Stages(v, i, false, func(_ int, value *smt.Term) { hull = hull.Hull(value.Range) })
	}
	return sbt.Domain{Ranged: hull.Finite(), Min: sbt.IntValue(hull.Lo), Max: sbt.IntValue(hull.Hi)}
}

func contains(d sbt.Domain, value *sbt.Expr) *sbt.Expr {
	if d.Ranged {
		return call(sbt.OpAnd, call(sbt.OpLte, constant(d.Min), value), call(sbt.OpLte, value, constant(d.Max)))
	}
	test := call(sbt.OpOr)
	for _, member := range d.Members {
		test.Args = append(test.Args, call(sbt.OpEq, value, constant(member)))
	}
	return test
}

// confined keeps each (any) to the domain that the variable had.
func (b *builder) confined(a *sbt.Assign, v *sbt.Variable) *sbt.Assign {
	if v.Domain.Unbounded() {
		return a
	}
	return rewriteAssign(a, func(e *sbt.Expr) *sbt.Expr { return b.confineAny(e, v) })
}

func (b *builder) confineAny(e *sbt.Expr, v *sbt.Variable) *sbt.Expr {
	switch {
	case e.Op != sbt.OpAny:
		return withArgs(e, func(arg *sbt.Expr) *sbt.Expr { return b.confineAny(arg, v) })
	case v.Domain.Ranged:
		return &sbt.Expr{Op: sbt.OpAnyRange, Type: v.Type, Args: []*sbt.Expr{constant(v.Domain.Min), constant(v.Domain.Max)}}
	}
	table := b.add(&sbt.Variable{Name: v.Name + "_domain", Kind: sbt.Defined, Type: v.Type, Array: true})
	for _, member := range v.Domain.Members {
		table.Cells = append(table.Cells, always(constant(member)))
	}
	return cell(table, call(sbt.OpAnyRange, integer(0), integer(len(table.Cells)-1)))
}

func withArgs(e *sbt.Expr, rewrite func(*sbt.Expr) *sbt.Expr) *sbt.Expr {
	result := *e
	result.Args = nil
	for _, arg := range e.Args {
		result.Args = append(result.Args, rewrite(arg))
	}
	return &result
}

func rewriteAssign(a *sbt.Assign, rewrite func(*sbt.Expr) *sbt.Expr) *sbt.Assign {
	result := &sbt.Assign{}
	for _, c := range a.Cases {
		if c.When != nil {
			c.When = rewrite(c.When)
		}
		c.Options = withArgs(&sbt.Expr{Args: c.Options}, rewrite).Args
		result.Cases = append(result.Cases, c)
	}
	return result
}

// atTickEnd rewrites part of an invariant to read what the tick has left behind. Inside a DEFINE,
// the stage at which that is read overrides each read's own.
func (b *builder) atTickEnd(e *sbt.Expr, stage *int32) *sbt.Expr {
	result := withArgs(e, func(arg *sbt.Expr) *sbt.Expr { return b.atTickEnd(arg, stage) })
	switch e.Op {
	case sbt.OpActive:
		return call(sbt.OpNot, b.returned(e.Node, sbt.Invalid))
	case sbt.OpSuccess, sbt.OpRunning, sbt.OpFailure:
		return b.returned(e.Node, sbt.Success+sbt.Status(e.Op-sbt.OpSuccess))
	case sbt.OpRead, sbt.OpIndex:
		if stage == nil {
			stage = &e.Stage
		}
		result.Variable, result.Stage = b.keptAt(e.Variable, *stage), 0
	}
	return result
}

// keptAt returns a variable that ends the tick with the value that v had at a stage.
func (b *builder) keptAt(v *sbt.Variable, stage int32) *sbt.Variable {
	if stage == sbt.EndOfTick || v.Kind == sbt.Frozen || v.Input {
		return v
	} else if b.snapshots[v] == nil {
		b.snapshots[v] = map[int32]*sbt.Variable{}
	}
	if kept := b.snapshots[v][stage]; kept != nil {
		return kept
	}
	kept := b.add(new(*b.model.Variables[v.Index]))
	kept.Name, kept.Cells, b.snapshots[v][stage] = fmt.Sprintf("%s_at_%d", v.Name, stage), slices.Clone(v.Cells), kept
	for i, formula := range v.Cells {
		if kept.Cells[i] = always(cell(v, integer(i))); v.Kind == sbt.Defined {
			kept.Cells[i] = rewriteAssign(formula, func(e *sbt.Expr) *sbt.Expr { return b.atTickEnd(e, &stage) })
		}
	}
	return kept
}

// snapshot copies a variable to those that keep it at this stage or a later one.
func (b *builder) snapshot(v *sbt.Variable, stage int32) (copies []*sbt.Assignment) {
	for _, k := range slices.Sorted(maps.Keys(b.snapshots[v])) {
		if k < stage || v.Kind == sbt.Defined {
			continue
		}
		a := &sbt.Assignment{Variable: b.snapshots[v][k]}
		for i := range v.Cells {
			a.Entries = append(a.Entries, sbt.Entry{Index: integer(i), Value: always(cell(v, integer(i)))})
		}
		copies = append(copies, a)
	}
	return copies
}

// sensing splits a read_environment that has a condition_variable, to take a snapshot of that.
func (b *builder) sensing(step *sbt.Step) []*sbt.Step {
	held := b.variable(step.Name+"_held", []*sbt.Expr{constant(sbt.BoolValue(false)), constant(sbt.BoolValue(true))})
	record := &sbt.Assignment{Variable: step.Flag, Entries: []sbt.Entry{{Index: step.FlagIndex, Value: always(read(held))}}}
	return []*sbt.Step{
		{Kind: sbt.ReadEnvironment, Name: step.Name, Condition: step.Condition, MayFail: step.MayFail, Flag: held},
		b.counted(&sbt.Step{Assignments: []*sbt.Assignment{record}}),
		b.counted(&sbt.Step{Kind: sbt.ReadEnvironment, Condition: read(held), Assignments: step.Assignments}),
		set(held, always(constant(sbt.BoolValue(false)))),
	}
}

// counted returns a step that assigns the widened variables, with a snapshot after each statement.
func (b *builder) counted(step *sbt.Step) *sbt.Step {
	result := *step
	result.Assignments = nil
	for _, a := range step.Assignments {
		b.statements[a.Variable]++
		wide := &sbt.Assignment{Pos: a.Pos, Variable: b.model.Variables[a.Variable.Index]}
		for _, entry := range a.Entries {
			wide.Entries = append(wide.Entries, sbt.Entry{Index: entry.Index, Value: b.confined(entry.Value, a.Variable)})
		}
		result.Assignments = append(append(result.Assignments, wide), b.snapshot(a.Variable, b.statements[a.Variable])...)
	}
	return &result
}
