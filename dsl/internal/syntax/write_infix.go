package syntax

import (
	"slices"
	"strings"
	"unicode"
)

// infixWriter writes expressions in infix, so that parsing gives them back.
type infixWriter struct {
	out   strings.Builder
	depth int
	// bare reports whether a string can do without its quotes.
	bare func(text string) bool
	// anyIsName says that the word "any" would not mean a choice.
	anyIsName bool
	// real says that the value is for a variable that may be real, where any(0, 1) is not (any, 0, 1).
	real bool
}

var shortFunctions = map[string]string{"active": "ticked", "success": "succeeded", "failure": "failed", "running": "returned_running",
	"and": "all", "add": "sum", "mult": "product"}

// isWord reports whether a name could be taken for a part of the grammar, unless it is in brackets.
func isWord(name string) bool {
	_, infix := binaryOperators[name]
	return infix || prefixOperators[name] != "" || isModifier(name) || foreignOperators[name] != "" ||
		slices.Contains([]string{"if", "then", "else", "for", "first", "where", "reverse", "possible", "when", "range", "constant_index"}, name)
}

func isIdentifier(text string) bool {
	return text != "" && !unicode.IsDigit([]rune(text)[0]) &&
		!strings.ContainsFunc(text, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func (w *infixWriter) text(write func()) string {
	w.out.Reset()
	write()
	return w.out.String()
}

func (w *infixWriter) say(texts ...string) {
	for _, text := range texts {
		w.out.WriteString(text)
	}
}

func (w *infixWriter) soft() string {
	if w.depth >= softDepths {
		return " "
	}
	return string(softBreak + rune(w.depth))
}

// operatorOf gives the operator that a call is written with, and how tightly the whole binds.
func operatorOf(e *Expr) (string, precedence) {
	function, count := strings.TrimSuffix(e.Text, "_bounded"), len(e.Args)
	if function == "xnor" {
		function = "equivalent"
	}
	sign := infixSigns[function]
	op, infix := binaryOperators[sign]
	switch {
	case e.Kind != Call || slices.ContainsFunc(e.Args, func(arg Expr) bool { return arg.isCall("loop") }) && isVariadic(function):
	case (e.Text == "if" || e.Text == "case_loop") && count == 3:
		return e.Text, conditional
	case function == "neg" && count == 1:
		return sign, primary
	case prefixOperators[sign] != "" && count == 1:
		return sign, negation
	case infix && function != "neg" && (count == 2 || count > 2 && isVariadic(function)):
		return sign, op.level
	}
	return "", primary
}

// endsTemporal reports whether a temporal operator's operand may reach to the end of e.
func endsTemporal(e *Expr) bool {
	sign, level := operatorOf(e)
	return level == negation && sign != "not" || level <= negation && endsTemporal(&e.Args[len(e.Args)-1])
}

// operand writes e, in brackets if it binds less tightly than level.
func (w *infixWriter) operand(e *Expr, level precedence) {
	_, own := operatorOf(e)
	w.bracketed(e, own < level)
}

func (w *infixWriter) bracketed(e *Expr, needed bool) {
	w.depth++
	if needed {
		w.say("(")
	}
	w.expr(e)
	if needed {
		w.say(")")
	}
	w.depth--
}

func (w *infixWriter) expr(e *Expr) {
	sign, level := operatorOf(e)
	switch {
	case e.Kind != Call:
		w.atom(e)
		w.modifiers(e)
	case sign == "":
		w.call(e)
	case level == conditional:
		w.conditional(e)
	case level == primary:
		arg := &e.Args[0]
		inner, _ := operatorOf(arg)
		w.say("-")
		w.bracketed(arg, inner != "" || arg.Kind == Integer || arg.Kind == Decimal)
	case level == negation:
		_, inner := operatorOf(&e.Args[0])
		w.say(sign)
		w.window(e)
		w.say(" ")
		w.bracketed(&e.Args[0], inner < negation || sign == "not" && inner == comparison)
	default:
		w.binary(e, sign, level)
	}
}

func (w *infixWriter) binary(e *Expr, sign string, level precedence) {
	toRight, last := level == implication || level == succession, len(e.Args)-1
	for i := range e.Args {
		arg := &e.Args[i]
		inner, own := operatorOf(arg)
		groups := i == 0 && !toRight && level != comparison && (inner != sign || !isVariadic(e.Text)) || i == last && toRight
		if i > 0 && level < comparison {
			w.say(w.soft(), sign)
		} else if i > 0 {
			w.say(" ", sign)
		}
		if i > 0 {
			w.window(e)
			w.say(" ")
		}
		w.bracketed(arg, own < level || own == level && !groups || i < last && level <= succession && endsTemporal(arg))
	}
}

func (w *infixWriter) window(e *Expr) {
	if e.Extra != nil && e.Extra.Bound != nil {
		w.say("[")
		w.list(e.Extra.Bound.Items)
		w.say("]")
	}
}

func (w *infixWriter) conditional(e *Expr) {
	if e.Text == "case_loop" {
		w.say("first ")
		w.loop(e.Extra.Loop)
		w.say(w.soft(), "where ")
	} else {
		w.say("if ")
	}
	w.operand(&e.Args[0], implication)
	w.say(" then ")
	w.operand(&e.Args[1], implication)
	w.say(w.soft(), "else ")
	w.expr(&e.Args[2])
}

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
