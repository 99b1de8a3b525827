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
