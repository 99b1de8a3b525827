package syntax

import (
	"slices"
	"strings"
)

var fullFunctions = map[string]string{"ticked": "active", "succeeded": "success", "failed": "failure", "returned_running": "running",
	"active": "active", "success": "success", "failure": "failure"}

func (w *expansion) say(texts ...string) {
	for _, text := range texts {
		w.text.WriteString(text)
	}
}

// spelled returns what write says.
func (w *expansion) spelled(write func()) string {
	outer := w.text
	w.text = &strings.Builder{}
	write()
	text := w.text.String()
	w.text = outer
	return text
}

func (w *expansion) prefix(e *Expr) string { return w.spelled(func() { w.expr(e) }) }

// isName reports whether a word is a constant, a variable or the like, and so no member and no choice.
func (w *expansion) isName(word string) bool {
	_, isConstant := w.facts.Constants[word]
	return isConstant || w.variables[word] != nil || slices.Contains(w.bound, word)
}

func (w *expansion) isAny(e *Expr) bool {
	if e.Kind == Call && e.Form != Prefix {
		return e.Text == "any" && len(e.Args) == 0
	}
	return e.Text == "any" && e.Kind != String && len(e.Args) == 0 && !w.isName("any") && (e.Kind == Call || !w.members["any"])
}

func (w *expansion) expr(e *Expr) {
	switch {
	case w.isAny(e):
		w.note(e.Pos, "BehaVerify lacks this any: it can only choose among listed values, as the whole of a result")
		w.say(map[bool]string{false: "(any)", true: "any()"}[w.isName("any")])
	case e.Kind == Call:
		w.call(e)
	case e.Kind == String, e.Kind == Reference && e.Extra == nil && w.members[e.Text] && !w.isName(e.Text):
		w.say(InQuotes(e.Text))
	default:
		w.say(e.Text)
	}
	w.modifiers(e)
}

func (w *expansion) modifiers(e *Expr) {
	if e.Extra == nil {
		return
	}
	for i, value := range []*Expr{e.Extra.Node, e.Extra.At, e.Extra.Trace} {
		if value == nil {
			continue
		}
		if w.say([]string{" node ", " at ", " trace "}[i]); value.Kind == Reference {
			w.say(value.Text)
		} else {
			w.expr(value)
		}
	}
}

func (w *expansion) call(e *Expr) {
	name := e.Text
	switch {
	case slices.Contains(nodeFunctions, name) && len(e.Args) == 1 && e.Args[0].Kind != Call:
		w.nodeTest(e)
		return
	case name == "one_of", name == "any" && e.Form != Prefix && w.real:
		w.note(e.Pos, "BehaVerify lacks this %s: it can only choose among listed values, as the whole of a result", name)
		w.say(name, "(")
		w.list(e.Args)
		w.say(")")
		return
	case name == "any" && len(e.Args) > 0, strings.HasPrefix(name, "strong_release"):
		w.note(e.Pos, "BehaVerify lacks this %s", name)
	case name == "globally" && w.branching:
		name = "always_globally"
	}
	w.say("(", name)
	switch x := e.Extra; {
	case x != nil && x.Loop != nil:
		w.say(", ")
		w.loop(x.Loop)
		w.within(func() { w.say(", "); w.list(e.Args) }, x.Loop.Variable.Text)
	case x != nil && x.Bound != nil:
		w.say(", ")
		w.set(x.Bound)
		fallthrough
	case len(e.Args) > 0:
		w.say(", ")
		w.list(e.Args)
	}
	w.say(")")
}

func (w *expansion) nodeTest(e *Expr) {
	node := e.Args[0]
	if _, known := w.facts.Nodes[node.Text]; !known && node.Text == "root" && !w.isName("root") {
		node.Text = w.facts.Root
	}
	test := func(before, after string) {
		if w.say(before); node.Kind == String {
			w.say(InQuotes(node.Text))
		} else {
			w.say(node.Text)
		}
		w.modifiers(&node)
		w.say(after)
	}
	one := w.facts.Nodes[node.Text] || w.isName(node.Text)
	switch {
	case e.Form == Prefix && e.Text == "running":
		test("(running, ", ")")
	case one && fullFunctions[e.Text] != "":
		test("("+fullFunctions[e.Text]+", ", ")")
	case one && e.Text == "finished":
		test("(or, (success, ", "), ")
		test("(failure, ", "))")
	case one:
		w.note(e.Pos, "BehaVerify lacks %s(n)", e.Text)
		test(e.Text+"(", ")")
	default:
		w.note(e.Pos, "in BehaVerify a specification can only speak of a node with a name of its own")
		test(e.Text+"(", ")")
	}
}

func (w *expansion) list(items []Expr) {
	// What a result is compared with is a status, even if a member has its name.
	statuses := slices.ContainsFunc(items, func(e Expr) bool { return e.isCall("result") })
	for i := range items {
		if i > 0 {
			w.say(", ")
		}
		if statuses && items[i].Kind == Reference {
			w.say(items[i].Text)
		} else {
			w.expr(&items[i])
		}
	}
}

func (w *expansion) set(r *Range) {
	brackets := map[bool]string{true: "[]", false: "{}"}[r.Interval]
	w.say(brackets[:1])
	w.list(r.Items)
	w.say(brackets[1:])
}

func (w *expansion) loop(l *Loop) {
	if w.say(l.Variable.Text, ", "); l.Range.Reverse {
		w.say("reverse ")
	}
	w.set(&l.Range)
	w.say(" such_that ")
	w.within(func() { w.expr(&l.Filter) }, l.Variable.Text)
}
