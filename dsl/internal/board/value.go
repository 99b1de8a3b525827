package board

import (
	"math/big"
	"slices"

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

// union is in order, as a must be unless b is empty.
func union(a, b []string) []string {
	if len(b) == 1 {
		i, found := slices.BinarySearch(a, b[0])
		if found {
			return a
		}
		return slices.Concat(a[:i], b, a[i:])
	}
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
