package board

import (
	"math/big"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// value is what a script computes or an entry holds. The library's values are typed as they run, so
// it may have a number and a text, of which isText picks one. With neither, it is never reached.
type value struct {
	number
	text   *sbt.Expr
	texts  []string // those that text can be, in order
	isText *sbt.Expr
	// guessed marks a value from outside the tree, whose type is known only from its uses. The
	// uses are taken to be right, so it throws in none.
	guessed bool
}

// number is a Bool, an Int or a Real of the model, whichever has room. For the library it is an
// integer or, if isReal, a double.
type number struct {
	expr *sbt.Expr
	span
	isReal *sbt.Expr
}

func (n number) whole() bool { return n.expr.Type != sbt.Real }

func (v value) reached() bool { return v.expr != nil || v.text != nil }

func numberOf(e *sbt.Expr, s span, isReal bool) value {
	if s.single() && e.Type != sbt.Bool {
		e, s = constant(numberValue(s.low)), pointSpan(s.low)
	}
	return value{number: number{e, s, truth(isReal)}, isText: truth(false)}
}

func literalNumber(r *big.Rat, isReal bool) value {
	return numberOf(constant(numberValue(r)), pointSpan(r), isReal)
}

// boolean is the result of a test, which for the library is a double.
func boolean(e *sbt.Expr) value {
	if e.Op == sbt.OpConst {
		return numberOf(e, pointSpan(e.Value.Rat()), true)
	}
	return numberOf(e, boolSpan(), true)
}

func textOf(e *sbt.Expr, texts []string) value {
	if len(texts) == 1 {
		e = member(texts[0])
	}
	return value{text: e, texts: texts, isText: truth(true)}
}

func literalText(text string) value { return textOf(nil, []string{text}) }

// literalOf is a constant as a port of its type has it.
func literalOf(v sbt.Value) value {
	if v.Type() == sbt.Enum {
		return literalText(v.String())
	}
	result := literalNumber(v.Rat(), v.Type() == sbt.Real)
	if v.Type() == sbt.Bool {
		result.expr = constant(v)
	}
	return result
}

func union(a, b []string) []string {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// either is yes if the condition holds, and otherwise no.
func either(condition *sbt.Expr, yes, no value) value {
	switch {
	case !yes.reached() || isFalse(condition):
		return no
	case !no.reached() || isTrue(condition):
		return yes
	}
	v := value{
		number: yes.number, text: choice(condition, yes.text, no.text), texts: union(yes.texts, no.texts),
		isText: choice(condition, yes.isText, no.isText), guessed: yes.guessed || no.guessed,
	}
	if yes.expr == nil {
		v.number = no.number
	} else if no.expr != nil {
		v.number = number{choice(condition, yes.expr, no.expr), yes.join(no.span), choice(condition, yes.isReal, no.isReal)}
	}
	return v
}

func (v value) numberPart() value {
	if v.expr == nil {
		return value{}
	}
	return value{number: v.number, isText: truth(false), guessed: v.guessed}
}

func (v value) textPart() value {
	if v.text == nil {
		return value{}
	}
	return value{text: v.text, texts: v.texts, isText: truth(true), guessed: v.guessed}
}

// among tests whether the text is one that passes.
func (v value) among(passes func(string) bool) *sbt.Expr {
	var tests []*sbt.Expr
	for _, text := range v.texts {
		if passes(text) {
			tests = append(tests, apply(sbt.OpEq, sbt.Bool, v.text, member(text)))
		}
	}
	if len(tests) == len(v.texts) {
		return truth(len(tests) > 0)
	}
	return or(tests...)
}

// parser reads a text as a number.
type parser func(string) (value, bool)

// parsed turns v's text into a number, and says when that works. Where it does not, the number is 0.
func (v value) parsed(parse parser) (result value, ok *sbt.Expr) {
	if v.text == nil {
		return v, truth(true)
	}
	var read value
	for _, text := range v.texts {
		n, ok := parse(text)
		if !ok {
			n = literalOf(sbt.BoolValue(false))
		}
		read = either(v.among(func(t string) bool { return t == text }), n, read)
	}
	result = either(v.isText, read, v.numberPart())
	result.guessed = v.guessed
	return result, or(not(v.isText), v.among(func(text string) bool { _, ok := parse(text); return ok }))
}

// asInScripts reads a text that meets a number in a script.
func asInScripts(text string) (value, bool) {
	if text == "true" || text == "false" {
		return boolean(truth(text == "true")), true
	}
	if r, _ := btxml.Number(text); r != nil && !strings.HasPrefix(text, "+") {
		return literalNumber(r, true), true
	}
	return value{}, false
}

// asInSwitch reads only a text that is a number and nothing more.
func asInSwitch(text string) (value, bool) {
	if r, whole := btxml.Number(text); r != nil && whole && !strings.HasPrefix(text, "+") {
		return literalNumber(r, true), true
	}
	return value{}, false
}

func asPort(t btxml.PortType) parser {
	return func(text string) (value, bool) {
		v, ok := t.Parse(text)
		return literalOf(v), ok
	}
}

// printed is a number as the library writes it.
func printed(r *big.Rat, isReal bool) string {
	if isReal {
		return r.FloatString(6)
	}
	return r.RatString()
}
