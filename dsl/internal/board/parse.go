package board

import (
	"math/big"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// parser reads a text as a number.
type parser func(string) (value, bool)

// parsed turns v's text into a number, and says when that works. Where it does not, the number is 0.
func (l *lowering) parsed(v value, parse parser) (result value, ok *sbt.Expr) {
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
	ok = or(not(v.isText), v.among(func(text string) bool { _, ok := parse(text); return ok }))
	// A text that was built may spell any number. A guessed value has its numbers already.
	if sample, numeric := parse("1"); numeric && !v.guessed && !isFalse(v.among(isOther)) {
		t := sample.expr.Type
		if t != sbt.Bool && isTrue(sample.isReal) {
			t = sbt.Real
		}
		spelt, spells := l.choose((&class{unbounded: true}).anyOf(t, false)), and(v.among(isOther), l.anyBool())
		spelt.isReal = sample.isReal
		read, ok = either(spells, spelt, read), or(ok, spells)
	}
	result = either(v.isText, read, v.numberPart())
	result.guessed = v.guessed
	return result, ok
}

// asInScripts reads a text that meets a number in a script.
func asInScripts(text string) (value, bool) {
	if text == "true" || text == "false" {
		return boolean(truth(text == "true")), true
	}
	return asNumber(text)
}

func asNumber(text string) (value, bool) {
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
