package syntax

import (
	"slices"
	"strings"
)

func (w *infixWriter) atom(e *Expr) {
	switch {
	case e.Kind == String && (e.Extra != nil || !w.bare(e.Text)):
		w.say(InQuotes(e.Text))
	case e.Kind == Boolean:
		w.say(strings.ToLower(e.Text))
	case e.Kind != Reference:
		w.say(e.Text)
	case dotted(e):
		w.say(e.Extra.Node.Text, ".", e.Text)
	case isWord(e.Text):
		w.say("(", e.Text, ")")
	default:
		w.say(e.Text)
	}
}

// dotted reports whether "x node n" can be written n.x.
func dotted(e *Expr) bool {
	return e.Kind == Reference && e.Extra != nil && e.Extra.Node != nil && e.Extra.Node.Kind == Reference && e.Extra.Node.Extra == nil && !isWord(e.Extra.Node.Text)
}

func (w *infixWriter) modifiers(e *Expr) {
	if e.Extra == nil {
		return
	}
	for i, value := range []*Expr{e.Extra.Node, e.Extra.At, e.Extra.Trace} {
		if value != nil && (i > 0 || !dotted(e)) {
			w.say([]string{" node ", " at ", " trace "}[i])
			w.bracketed(value, value.Kind == Call || value.Extra != nil)
		}
	}
}

func (w *infixWriter) call(e *Expr) {
	name, count := e.Text, len(e.Args)
	switch {
	case name == "loop" && count == 1:
		w.say("(")
		w.element(e)
		w.say(")")
		return
	case name == "index" && e.Args[0].Kind == Reference:
		w.atom(&e.Args[0])
		w.say("[")
		w.operand(&e.Args[1], conditional)
		w.say("]")
		w.modifiers(&e.Args[0])
		return
	case name == "any" && count == 0 && !w.anyIsName:
		w.say("any")
		return
	case name == "any" && count == 0:
		w.say(map[bool]string{true: "(any)", false: "any()"}[e.Form == Prefix])
		return
	case name == "any" && e.Form == Prefix && w.real:
		w.say("(any, ")
		w.list(e.Args)
		w.say(")")
		return
	case name == "or" && count == 1 && e.Args[0].isCall("loop"):
		name = "any"
	case shortFunctions[name] != "" && (name != "running" || e.Form == Prefix):
		name = shortFunctions[name]
	}
	w.say(name, "(")
	if w.window(e); e.Extra != nil && e.Extra.Bound != nil {
		w.say(", ")
	}
	if slices.Contains(nodeFunctions, name) && count == 1 && e.Args[0].Kind == Reference {
		w.say(e.Args[0].Text)
		w.modifiers(&e.Args[0])
	} else {
		w.list(e.Args)
	}
	w.say(")")
}

func (w *infixWriter) list(items []Expr) {
	w.depth++
	for i := range items {
		if i > 0 {
			w.say(",", w.soft())
		}
		w.element(&items[i])
	}
	w.depth--
}

func (w *infixWriter) element(e *Expr) {
	var loops []*Loop
	for ; e.isCall("loop") && len(e.Args) == 1; e = &e.Args[0] {
		loops = append(loops, e.Extra.Loop)
	}
	w.operand(e, conditional)
	w.forClauses(loops)
}

func (w *infixWriter) forClauses(loops []*Loop) {
	for _, loop := range loops {
		w.say(w.soft(), "for ")
		w.loop(loop)
	}
}

func (w *infixWriter) loop(l *Loop) {
	w.say(l.Variable.Text, " in ")
	if l.Range.Reverse {
		w.say("reverse ")
	}
	w.set(&l.Range)
	if !isTrue(&l.Filter) {
		w.say(" if ")
		w.operand(&l.Filter, implication)
	}
}

func isTrue(e *Expr) bool { return e.Kind == Boolean && strings.EqualFold(e.Text, "true") }

func (w *infixWriter) set(r *Range) {
	if !r.Interval {
		w.say("{")
		w.list(r.Items)
		w.say("}")
		return
	}
	low := &r.Items[0]
	if _, level := operatorOf(low); low.Kind == Decimal && strings.HasSuffix(low.Text, ".") || level < sum {
		w.bracketed(low, true)
	} else {
		w.bracketed(low, false)
	}
	w.say("..")
	w.operand(&r.Items[1], sum)
}
