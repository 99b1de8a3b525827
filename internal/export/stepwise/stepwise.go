// Package stepwise turns a model into one in which a tick is a single visit of a node. That is the
// encoding that fastforwarding replaces, and it is here so that the two can be compared.
//
// The new model has a variable for the active node, one for each node's status, and the tree's
// memory. Its tree only picks the statements of the active node. It keeps the invariants, which
// must hold wherever a tick has just ended.
package stepwise

import (
	"errors"
	"fmt"
	"slices"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

type builder struct {
	old, model *sbt.Model
	members    map[string]bool

	active     *sbt.Variable
	places     []*sbt.Expr     // the values of active, by Node.Index
	statuses   []*sbt.Variable // by Node.Index
	kept       []*sbt.Expr     // by Node.Index: it and all its ancestors returned running
	afterTree  *sbt.Expr
	newTick    []*sbt.Step // what ends one tick's memory and starts the next tick
	delayed    []*sbt.Step
	statements map[*sbt.Variable]int32 // how many so far assign a variable
	snapshots  map[*sbt.Variable]map[int32]*sbt.Variable
}

// Model returns the node-per-step model, with the invariants among the specifications.
func Model(m *sbt.Model) (*sbt.Model, error) {
	if m.Hypersafety {
		return nil, errors.New("the stepwise encoding cannot carry hypersafety: the two runs would not stay in step")
	}
	if construct := uncarried(m); construct != "" {
		return nil, fmt.Errorf("the stepwise encoding cannot carry %s; the fastforward encoding can", construct)
	}
	b := &builder{old: m, members: map[string]bool{}, statements: map[*sbt.Variable]int32{}, snapshots: map[*sbt.Variable]map[int32]*sbt.Variable{},
		model: &sbt.Model{Prerequisite: constant(sbt.BoolValue(true))}}
	for _, name := range m.Enumerations {
		b.member(name)
	}
	var inDomains *sbt.Expr
	if err := code.Encoded(m, func(e *sbt.Encoding) error { inDomains = b.widenDomains(e); return nil }); err != nil {
		return nil, err
	}
	start, end := b.member("#start"), b.member("#tick_end")
	b.afterTree = b.member("#environment")
	for _, n := range m.Nodes {
		b.places = append(b.places, b.member("at "+n.Name))
	}
	b.active = b.variable("active_node", slices.Concat([]*sbt.Expr{start, end, b.afterTree}, b.places))
	for _, n := range m.Nodes {
		b.statuses = append(b.statuses, b.variable(n.Name+"_status", []*sbt.Expr{b.status(sbt.Invalid), b.status(sbt.Success), b.status(sbt.Running), b.status(sbt.Failure)}))
		kept := b.returned(n, sbt.Running)
		if n.Parent != nil {
			kept = call(sbt.OpAnd, b.kept[n.Parent.Index], kept)
		}
		b.kept = append(b.kept, read(b.add(&sbt.Variable{Name: n.Name + "_kept", Kind: sbt.Defined, Cells: []*sbt.Assign{always(kept)}})))
	}
	for _, spec := range m.Specs {
		if spec.Kind == sbt.Invariant {
			invariant := *spec
			invariant.Formula = call(sbt.OpImplies, call(sbt.OpEq, read(b.active), end), b.atTickEnd(spec.Formula, nil))
			b.model.Specs = append(b.model.Specs, &invariant)
		}
	}
	b.tree(inDomains, start, end)
	return b.model, nil
}

// tree builds the steps in the order of a tick, which is the order in which stages are counted.
func (b *builder) tree(inDomains, start, end *sbt.Expr) {
	root := b.node(nil, &sbt.Node{Kind: sbt.Selector})
	step := func(when *sbt.Expr, steps ...*sbt.Step) {
		branch := b.node(root, &sbt.Node{Kind: sbt.Sequence})
		b.node(branch, &sbt.Node{Kind: sbt.Check, Condition: when})
		b.node(branch, &sbt.Node{Kind: sbt.Action, Steps: append(steps, &sbt.Step{Kind: sbt.Return, Outcomes: []sbt.Outcome{{Status: sbt.Success}}})})
	}
	at := func(place *sbt.Expr) *sbt.Expr { return call(sbt.OpEq, read(b.active), place) }
	instant := b.environment(true)
	for i, n := range b.old.Nodes {
		step(at(b.places[i]), b.visit(n)...)
	}
	var last []*sbt.Step
	for _, write := range b.delayed {
		last = append(last, b.counted(write))
	}
	step(at(b.afterTree), append(last, b.environment(false), set(b.active, always(end)))...)

	// This variable has one value, so a false test is a fault, as leaving a domain would be.
	sound := b.variable("domains_kept", []*sbt.Expr{integer(1)})
	steps := append(b.newTick, set(sound, always(call(sbt.OpCount, inDomains))))
	for _, status := range b.statuses {
		steps = append(steps, set(status, always(b.status(sbt.Invalid))))
	}
	for _, v := range b.old.Variables {
		steps = append(steps, &sbt.Step{Assignments: b.snapshot(v, 0)})
	}
	instant.Kind, instant.Condition = sbt.ReadEnvironment, b.old.Prerequisite
	instant.Assignments = append(instant.Assignments, set(b.active, always(b.places[0])).Assignments...)
	step(call(sbt.OpOr, at(start), at(end)), append(steps, set(b.active, always(end)), instant)...)
}

func (b *builder) environment(instant bool) *sbt.Step {
	return b.counted(&sbt.Step{Assignments: code.EnvironmentUpdates(b.old, instant)})
}

func (b *builder) node(parent, n *sbt.Node) *sbt.Node {
	n.Index, n.Name, n.Parent = len(b.model.Nodes), fmt.Sprint("step_", len(b.model.Nodes)), parent
	if b.model.Nodes = append(b.model.Nodes, n); parent != nil {
		parent.Children = append(parent.Children, n)
	}
	return n
}

func (b *builder) member(name string) *sbt.Expr {
	if !b.members[name] {
		b.members[name], b.model.Enumerations = true, append(b.model.Enumerations, name)
	}
	return constant(sbt.EnumValue(name))
}

func (b *builder) status(s sbt.Status) *sbt.Expr { return b.member(s.String()) }

func (b *builder) returned(n *sbt.Node, s sbt.Status) *sbt.Expr {
	return call(sbt.OpEq, read(b.statuses[n.Index]), b.status(s))
}

func (b *builder) add(v *sbt.Variable) *sbt.Variable {
	v.Index, b.model.Variables = len(b.model.Variables), append(b.model.Variables, v)
	return v
}

// variable adds one that starts at the first of its values.
func (b *builder) variable(name string, values []*sbt.Expr) *sbt.Variable {
	v := &sbt.Variable{Name: name, Type: values[0].Type, Cells: []*sbt.Assign{always(values[0])}}
	for _, value := range values {
		v.Domain.Members = append(v.Domain.Members, value.Value)
	}
	return b.add(v)
}

func constant(v sbt.Value) *sbt.Expr { return &sbt.Expr{Type: v.Type(), Value: v} }

func integer(n int) *sbt.Expr { return constant(sbt.IntValue(int64(n))) }

func call(op sbt.Op, args ...*sbt.Expr) *sbt.Expr {
	if op == sbt.OpAdd || op == sbt.OpCount || op == sbt.OpAnyRange {
		return &sbt.Expr{Op: op, Type: sbt.Int, Args: args}
	}
	return &sbt.Expr{Op: op, Args: args}
}

// read has stage 0, so in a specification it is the start of the step.
func read(v *sbt.Variable) *sbt.Expr { return &sbt.Expr{Op: sbt.OpRead, Type: v.Type, Variable: v} }

func cell(v *sbt.Variable, index *sbt.Expr) *sbt.Expr {
	if !v.Array {
		return read(v)
	}
	return &sbt.Expr{Op: sbt.OpIndex, Type: v.Type, Variable: v, Readable: int32(len(v.Cells)), Args: []*sbt.Expr{index}}
}

func when(condition, value *sbt.Expr) sbt.Case {
	return sbt.Case{When: condition, Options: []*sbt.Expr{value}}
}

func always(value *sbt.Expr) *sbt.Assign { return firstOf(nil, value) }

func firstOf(cases []sbt.Case, otherwise *sbt.Expr) *sbt.Assign {
	return &sbt.Assign{Cases: append(cases, when(nil, otherwise))}
}

func set(v *sbt.Variable, value *sbt.Assign) *sbt.Step {
	return &sbt.Step{Assignments: []*sbt.Assignment{{Variable: v, Entries: []sbt.Entry{{Value: value}}}}}
}
