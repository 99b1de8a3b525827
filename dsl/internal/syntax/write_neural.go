package syntax

import (
	"strings"

	"sbtbmc/sbt"
)

func (w *shortener) monitor(m *Monitor) {
	var values []string
	for i, word := range VerdictWords {
		if value := &m.Values[i]; value.Kind != String || value.Text != word {
			values = append(values, word+": "+w.expr(value))
		}
	}
	head, formula := m.Name.Text, m.Spec.Formula
	if values != nil {
		head += "(" + strings.Join(values, ", ") + ")"
	}
	if m.Spec.Kind == sbt.Invariant {
		formula = operation("globally", m.Spec.Pos, formula)
	}
	w.item(m.Name.Pos)
	w.linef("monitor %s: %s", head, w.expr(&formula))
}

func (w *expansion) monitors() {
	if len(w.file.Monitors) == 0 {
		return
	}
	w.block("monitors", func() {
		for _, m := range w.file.Monitors {
			w.item(m.Name.Pos)
			w.block("monitor", func() {
				w.line(m.Name.Text)
				for i, word := range VerdictWords {
					w.linef("(%s: %s)", word, w.prefix(&m.Values[i]))
				}
				w.linef("%s {%s}", m.Spec.Kind, w.prefix(&m.Spec.Formula))
			})
		}
	})
}

func (w *expansion) monitorStatement(s *Statement) {
	call, target, reset := s.Feed(), "", ResetWords[0]
	if s.Target.Text != "" {
		target = " monitor_variable {" + s.Target.Text + "}"
	}
	if len(call.Args) > 1 {
		reset = call.Args[1].Text
	}
	w.item(s.Target.Pos)
	w.linef("monitor_statement {%s%s %s %s}", call.Args[0].Text, target, call.Text, reset)
}

// network writes a NEURAL variable, and reports whether it could.
func (w *expansion) network(v *Variable) bool {
	call := v.Network()
	switch {
	case call == nil:
		return false
	case v.Rounding.Text != "":
		w.copyBlock(v.Name.Pos)
		return true
	case v.Domain == nil && v.Size == nil:
		w.note(v.Name.Pos, "in BehaVerify the outputs of a network are an array, even if there is only one")
		return false
	}
	kind, outputs := "regression "+v.Type.String(), ""
	switch classes := v.Domain; {
	case classes == nil:
		outputs = " num_outputs {" + w.prefix(v.Size) + "}"
	case classes.Interval:
		kind = "classification {(loop, class, " + w.spelled(func() { w.set(classes) }) + " such_that True, class)}"
	default:
		kind = "classification " + w.spelled(func() { w.set(classes) })
	}
	scope, _, _ := strings.Cut(w.header(v), " ")
	w.item(v.Name.Pos)
	w.linef("variable {%s %s NEURAL %s inputs {%s}%s config {%s} source {%s}}", scope, v.Name.Text, kind, w.spelled(func() { w.list(call.Args[1:]) }),
		outputs, map[string]string{Neural: "table", NeuralExact: "real"}[call.Text], w.prefix(&call.Args[0]))
	return true
}
