package syntax

import (
	"slices"

	"sbtbmc/sbt"
)

func (w *expansion) enumerations() {
	seen := map[string]bool{}
	for _, name := range w.file.Enumerations {
		if !seen[name.Text] {
			seen[name.Text] = true
			w.line(InQuotes(name.Text) + ",")
		}
	}
}

func (w *expansion) constants() {
	for _, c := range w.file.Constants {
		w.item(c.Name.Pos)
		value := w.prefix(&c.Value)
		switch literal := w.facts.Constants[c.Name.Text]; {
		case c.Value.Kind < Infinity:
		case literal == "":
			w.note(c.Name.Pos, "in BehaVerify a constant is a literal, and this one has no decimal form")
		case mentions(c.Value.walk, w.isName):
			w.note(c.Name.Pos, "%q becomes %s, and no longer follows the constants that it is computed from", Clip(c.Name.Text), Clip(literal))
			fallthrough
		default:
			value = literal
		}
		w.linef("%s := %s,", c.Name.Text, value)
	}
}

// header is a declaration up to its values.
func (w *expansion) header(v *Variable) string {
	return w.spelled(func() {
		scope := [...]string{sbt.Blackboard: "bl", sbt.Environment: "env", sbt.Local: "local"}[v.Scope]
		if w.worldly[v.Name.Text] {
			scope = "env"
		}
		w.say(scope, " ", v.Name.Text, [...]string{sbt.Mutable: " VAR ", sbt.Frozen: " FROZENVAR ", sbt.Defined: " DEFINE "}[v.Kind])
		if v.Domain != nil {
			w.set(v.Domain)
		} else {
			w.say(v.Type.String())
		}
		if v.Size != nil {
			w.say(" array ")
			w.expr(v.Size)
		}
	})
}

func (w *expansion) variable(v *Variable) {
	if w.network(v) {
		return
	}
	if !v.Hidden {
		w.item(v.Name.Pos)
	}
	if v.Domain != nil && v.Domain.Interval && v.Type == sbt.Real {
		w.note(v.Domain.Pos, "BehaVerify lacks ranges of reals")
	}
	w.linef("variable {%s %s}", w.header(v), w.spelled(func() { w.values(&v.Values, v, true) }))
}

func (w *expansion) statement(s *Statement, instant, initial bool) {
	w.item(s.Target.Pos)
	target, values := w.variables[s.Target.Text], s.Values
	if slices.Contains(w.bound, s.Target.Text) {
		target = nil
	}
	if !initial {
		if values = values.withEveryCellListed(); values.Default != nil && len(values.Cells) > 0 {
			w.note(values.Pos, "in BehaVerify a statement cannot have both listed cells and a default")
		}
	}
	w.linef("variable_statement {%s%s %s}", map[bool]string{true: "instant "}[instant], s.Target.Text, w.spelled(func() { w.values(&values, target, initial) }))
}

func (w *expansion) specifications() {
	f := w.file
	plain := slices.IndexFunc(f.Specs, func(s *Spec) bool { return s.Kind == sbt.Possible || s.Event != nil })
	if plain < 0 {
		plain = len(f.Specs)
	}
	w.block("specifications", func() { w.specs(f.Specs[:plain]) })
	// The rest keep their order, and so their numbers.
	for _, s := range f.Specs[plain:] {
		if s.Kind == sbt.Possible || s.Event != nil {
			w.note(s.Pos, `BehaVerify lacks "possible" and "when"`)
		}
		if p := w.partAt(s.Pos); p.short {
			w.copyPart(p)
		} else {
			w.block("specifications", func() { w.specs([]*Spec{s}) })
		}
	}
}

func (w *expansion) specs(list []*Spec) {
	for _, s := range list {
		kind, formula := s.Logic()
		if w.item(s.Pos); s.Name.Text != "" {
			w.line(w.comment(s.Name.Text))
		}
		w.branching = kind == sbt.CTL
		w.linef("%s {%s}", kind, w.prefix(formula))
	}
	w.branching = false
}
