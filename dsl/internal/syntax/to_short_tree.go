package syntax

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// obstacle says why a leaf has no short form, or is empty.
func (w *shortener) obstacle(l *Leaf) string {
	for _, name := range l.Locals {
		// Inside a short action, a parameter would hide the name from the local's declaration.
		if v := w.variables[name.Text]; v == nil || l.hasParameter(name.Text) || mentions(v.Values.walk, l.hasParameter) {
			return fmt.Sprintf("its local variable %q is or reads a name that a parameter has too", Clip(name.Text))
		}
	}
	for _, step := range l.Steps {
		if step.FlagIndex != nil && mentions(step.FlagIndex.walk, func(name string) bool {
			v := w.variables[name]
			return name == step.Flag.Text || v != nil && v.Kind == sbt.Defined
		}) {
			return "the index of its condition_variable may depend on that variable"
		}
	}
	return ""
}

func (w *shortener) leaf(l *Leaf) {
	if w.kept[l] {
		w.note(l.Name.Pos, "%q stays in the full grammar: %s", Clip(l.Name.Text), w.obstacle(l))
		w.block(l.Keyword+"s", func() { w.copyBlock(l.Name.Pos) })
		return
	}
	var parameters, names []string
	for _, p := range l.Parameters {
		parameters, names = append(parameters, p.Name.Text+": "+shortTypeNames[p.Type]), append(names, p.Name.Text)
	}
	head := l.Name.Text
	if parameters != nil {
		head += "(" + strings.Join(parameters, ", ") + ")"
	}
	w.item(l.Name.Pos)
	if l.Condition != nil {
		w.linef("check %s = %s", head, w.expr(l.Condition))
		return
	}
	anyIsName := w.infix.anyIsName
	w.infix.anyIsName = anyIsName || l.hasParameter("any")
	w.within(func() { w.block("action "+head, func() { w.body(l) }) }, names...)
	w.infix.anyIsName = anyIsName
	w.line("")
}

func (w *shortener) body(l *Leaf) {
	for _, v := range w.file.Variables {
		if v.Scope != sbt.Local || !lists(l, v) {
			continue
		}
		values := &v.Values
		for _, s := range l.Initial {
			if s.Target.Text == v.Name.Text {
				values = &s.Values
			}
		}
		w.variable(v, values)
	}
	at := slices.IndexFunc(l.Steps, func(s *Step) bool { return s.Kind == sbt.Return })
	outcomes, before, after := l.Steps[at].Outcomes, l.Steps[:at], l.Steps[at+1:]
	if len(outcomes) == 1 {
		before, after = slices.Concat(before, after), nil
	}
	w.steps(before)
	for _, o := range outcomes {
		if o.When != nil {
			w.item(o.When.Pos)
			w.linef("if %s { return %s }", w.condition(o.When), o.Status)
		} else if len(outcomes) > 1 || o.Status != sbt.Success || len(before) == 0 {
			w.linef("return %s", o.Status)
		}
	}
	if len(after) > 0 {
		w.block("finally", func() { w.steps(after) })
	}
}

// condition is an expression before a brace.
func (w *shortener) condition(e *Expr) string {
	return w.infix.text(func() { w.infix.operand(e, implication) })
}

func (w *shortener) steps(list []*Step) {
	for _, step := range list {
		statements := func() {
			for _, s := range step.Statements {
				w.statement(map[bool]string{true: "later "}[step.Kind == sbt.WriteEnvironment && !s.Instant], s)
			}
		}
		if condition := w.sensing(step); condition == nil {
			statements()
		} else if len(step.Statements) > 0 || step.Flag == nil {
			w.block("if "+w.condition(condition), statements)
		}
	}
}

// sensing writes what a read_environment records, and returns the condition for its statements.
func (w *shortener) sensing(step *Step) *Expr {
	condition := step.Condition
	if condition == nil || isTrue(condition) && !step.MayFail && step.Flag == nil {
		return nil
	}
	w.item(step.Name.Pos)
	if pos := step.Name.Pos; step.MayFail {
		choice := Expr{Kind: Call, Form: Applied, Text: "one_of", Args: []Expr{truth(false, pos), truth(true, pos)}}
		if isTrue(condition) {
			condition = nil
		}
		condition = both(condition, &choice)
	}
	if step.Flag == nil {
		return condition
	}
	record, flag := &Statement{Target: *step.Flag, Values: valuesOf(*condition)}, reference(*step.Flag)
	if step.FlagIndex != nil {
		record.Values = Values{Cells: []*Cell{{Indexes: []Expr{*step.FlagIndex}, Assign: record.Values.Default}}}
		flag = operation("index", flag.Pos, flag, *step.FlagIndex)
	}
	w.statement("", record)
	return &flag
}

func kindName(control *sbt.Node) string {
	for name, known := range controlKinds {
		if known.Kind == control.Kind && known.Memory == control.Memory && known.From == control.From && known.To == control.To &&
			known.OnSuccess == control.OnSuccess && known.OnFailure == control.OnFailure {
			return name
		}
	}
	return control.Kind.String()
}

func (w *shortener) node(prefix string, n *Node) {
	w.item(n.Name.Pos)
	if n.Control == nil {
		w.line(prefix + w.leafUse(n))
		return
	}
	head := prefix + kindName(n.Control)
	if n.Count != nil {
		head += "(" + w.expr(n.Count) + ")"
	} else if counts(n.Control.Kind) {
		head += fmt.Sprintf("(%d)", n.Control.Times)
	}
	head += " " + n.Name.Text
	// The first pass has to see each child as an item.
	plain := w.above != nil && !slices.ContainsFunc(n.Children, func(child *Node) bool {
		return child.Control != nil || child.Insert || w.hasComment(child.Name.Pos)
	})
	const roomy = 80
	if line := head + " {"; plain && len(n.Children) < roomy {
		for _, child := range n.Children {
			line += " " + w.leafUse(child)
		}
		if len(line) < roomy {
			w.line(line + " }")
			return
		}
	}
	w.block(head, func() {
		for _, child := range n.Children {
			w.node("", child)
		}
	})
}

func (w *shortener) leafUse(n *Node) string {
	name := n.Name.Text
	_, isKind := controlKinds[name]
	switch {
	case n.Insert && (isKind || slices.ContainsFunc(w.file.Leaves, func(l *Leaf) bool { return l.Name.Text == name })):
		return "insert {" + name + "}"
	case n.Insert:
		return name
	case n.Leaf.Text != name:
		name += ": " + n.Leaf.Text
	}
	if len(n.Arguments) > 0 || isKind {
		name += "(" + w.infix.text(func() { w.infix.list(n.Arguments) }) + ")"
	}
	return name
}
