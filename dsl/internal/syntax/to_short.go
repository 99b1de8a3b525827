package syntax

import (
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// shortener writes the sections of the full grammar as short declarations, and copies the rest.
type shortener struct {
	*writer
	infix     infixWriter
	variables map[string]*Variable
	declared  map[string]bool // the members that some variable's type lists
	kept      map[*Leaf]bool  // those that stay in the full grammar
}

// ToShort rewrites a file in the short forms. The notes say what had to stay as it was.
func ToShort(f *File, facts Facts) (text string, notes []Error) {
	if !slices.ContainsFunc(f.parts, func(p part) bool { return !p.short }) {
		return f.tokens.source, nil
	}
	w := &shortener{writer: newWriter(f, true), variables: map[string]*Variable{}, declared: map[string]bool{}, kept: map[*Leaf]bool{}}
	for _, v := range f.Variables {
		if w.variables[v.Name.Text] = v; v.Domain != nil && facts.Types[v.Name.Pos] == sbt.Real {
			v.Type = sbt.Real
		}
	}
	members, constants := f.members(), map[string]bool{}
	for _, c := range f.Constants {
		constants[c.Name.Text] = c.Value.Kind != String
	}
	_, anyIsConstant := constants["any"]
	w.infix.anyIsName = w.variables["any"] != nil || anyIsConstant || members["any"]
	w.infix.bare = func(text string) bool {
		if !members[text] {
			return constants[text] // it never needed its quotes
		}
		return isIdentifier(text) && !w.names[text] && !isWord(text) && !slices.Contains([]string{"true", "false", "True", "False", "any"}, text)
	}
	for _, leaf := range f.Leaves {
		w.kept[leaf] = !leaf.Short && w.obstacle(leaf) != ""
	}
	text = w.twice(func() {
		previous := ""
		for _, p := range f.parts {
			if p.keyword != previous || p.keyword == "action" {
				w.line("")
			}
			previous = p.keyword
			w.part(p)
		}
	})
	return text, w.notes
}

func (f *File) members() map[string]bool {
	members := map[string]bool{}
	for _, name := range f.Enumerations {
		members[name.Text] = true
	}
	return members
}

// eachIn visits the items of a list, which is in source order, that are in a part.
func eachIn[T any](w *writer, p part, list []T, place func(T) sbt.Pos, visit func(T)) {
	first, end := w.file.tokens.tokens[p.first].pos, w.file.tokens.tokens[p.end].pos
	for _, item := range list {
		if pos := place(item); comparePlaces(first, pos) <= 0 && (comparePlaces(pos, end) < 0 || p.end == len(w.file.tokens.tokens)-1) {
			visit(item)
		}
	}
}

func (w *shortener) part(p part) {
	f := w.file
	switch {
	case p.short:
		w.copyPart(p)
	case p.keyword == "configuration":
		if f.Hypersafety {
			w.line("hypersafety")
		}
	case p.keyword == "enumerations":
		w.enumerations(p)
	case p.keyword == "constants":
		eachIn(w.writer, p, f.Constants, func(c Constant) sbt.Pos { return c.Name.Pos }, w.constant)
	case p.keyword == "variables":
		eachIn(w.writer, p, f.Variables, func(v *Variable) sbt.Pos { return v.Name.Pos }, w.global)
	case p.keyword == "environment_update":
		w.environment(p)
	case p.keyword == "checks" || p.keyword == "environment_checks" || p.keyword == "actions":
		eachIn(w.writer, p, f.Leaves, func(l *Leaf) sbt.Pos { return l.Name.Pos }, w.leaf)
	case p.keyword == "sub_trees":
		eachIn(w.writer, p, f.SubTrees, func(s *SubTree) sbt.Pos { return s.Name.Pos }, func(s *SubTree) {
			w.item(s.Name.Pos)
			w.node("subtree "+s.Name.Text+" = ", s.Root)
			w.line("")
		})
	case p.keyword == "tree":
		w.node("tree ", f.Root)
	case p.keyword == "tick_prerequisite":
		if e := f.Prerequisite; e != nil && !isTrue(e) && w.partAt(e.Pos) == p {
			w.item(e.Pos)
			w.line("prerequisite " + w.expr(e))
		}
	case p.keyword == "specifications":
		eachIn(w.writer, p, f.Specs, func(s *Spec) sbt.Pos { return s.Pos }, w.spec)
	case p.keyword == "monitors":
		eachIn(w.writer, p, f.Monitors, func(m *Monitor) sbt.Pos { return m.Name.Pos }, w.monitor)
	}
}

func (w *shortener) expr(e *Expr) string { return w.infix.text(func() { w.infix.expr(e) }) }

func (w *shortener) enumerations(p part) {
	var rest Range
	eachIn(w.writer, p, w.file.Enumerations, func(n Name) sbt.Pos { return n.Pos }, func(n Name) {
		if !w.declared[n.Text] {
			rest.Items = append(rest.Items, Expr{Kind: String, Text: n.Text})
		}
	})
	if rest.Items != nil {
		w.line("enum " + w.infix.text(func() { w.infix.set(&rest) }))
	}
}

func (w *shortener) constant(c Constant) {
	w.item(c.Name.Pos)
	w.linef("const %s = %s", c.Name.Text, w.expr(&c.Value))
}

func (w *shortener) global(v *Variable) {
	inKept := func(l *Leaf) bool { return w.kept[l] && lists(l, v) }
	switch {
	case v.Scope == sbt.Local && !slices.ContainsFunc(w.file.Leaves, inKept):
	case v.Scope == sbt.Local:
		w.block("variables", func() { w.copyBlock(v.Name.Pos) })
	default:
		w.variable(v, &v.Values)
	}
}

func lists(l *Leaf, v *Variable) bool {
	return slices.ContainsFunc(l.Locals, func(n Name) bool { return n.Text == v.Name.Text })
}

var shortTypeNames = [...]string{sbt.Bool: "bool", sbt.Int: "int", sbt.Real: "real", sbt.Enum: "enum"}

func (w *shortener) variable(v *Variable, values *Values) {
	keyword := [...]string{sbt.Mutable: "var", sbt.Frozen: "frozen", sbt.Defined: "def"}[v.Kind]
	if v.Scope == sbt.Environment {
		keyword = strings.TrimSuffix("env "+keyword, " var")
	}
	w.item(v.Name.Pos)
	w.infix.real = v.mayBeReal() || v.Kind == sbt.Defined // in either, a loop must not become any(low, high)
	w.line(w.infix.text(func() {
		w.infix.say(keyword, " ", v.Name.Text)
		if v.Kind != sbt.Defined || v.Size != nil || v.Type == sbt.Real || v.Network() != nil {
			w.infix.say(": ")
			w.typeOf(v)
		}
		w.infix.say(" = ")
		w.infix.values(values)
	}))
}

func (v *Variable) mayBeReal() bool {
	return v == nil || v.Type == sbt.Real ||
		v.Domain != nil && slices.ContainsFunc(v.Domain.Items, func(e Expr) bool { return e.Kind == Decimal })
}

func (w *shortener) typeOf(v *Variable) {
	switch {
	case v.Domain == nil:
		w.infix.say(shortTypeNames[v.Type])
	case v.Domain.Interval && v.Size != nil:
		w.infix.say("(")
		w.infix.set(v.Domain)
		w.infix.say(")")
	default:
		w.infix.set(v.Domain)
		for _, member := range v.Domain.Items {
			w.declared[member.Text] = w.declared[member.Text] || member.Kind == String
		}
	}
	if v.Size != nil {
		w.infix.say("[")
		w.infix.expr(v.Size)
		w.infix.say("]")
	}
}

func (w *shortener) statement(prefix string, s *Statement) {
	w.item(s.Target.Pos)
	w.infix.real = w.variables[s.Target.Text].mayBeReal() || slices.Contains(w.bound, s.Target.Text)
	w.line(prefix + w.infix.text(func() { w.infix.statement(s) }))
}

func (w *shortener) environment(p part) {
	if w.file.tokens.tokens[p.first+2].kind == '}' {
		return
	}
	w.block("environment", func() {
		eachIn(w.writer, p, w.file.Environment, func(s *Statement) sbt.Pos { return s.Target.Pos }, func(s *Statement) {
			w.statement(map[bool]string{true: "instant "}[s.Instant], s)
		})
	})
}

func (w *shortener) spec(s *Spec) {
	w.item(s.Pos)
	formula := s.Formula
	switch {
	case s.Kind == sbt.Invariant:
		formula = operation("globally", s.Pos, formula)
	case formula.isCall("globally") && len(formula.Args) == 1 && formula.Args[0].Timeless():
		// "always" would make it an invariant.
		w.linef("spec globally(%s)", w.expr(&formula.Args[0]))
		return
	}
	w.line("spec " + w.expr(&formula))
}
