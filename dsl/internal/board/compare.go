package board

import (
	"math/big"
	"slices"

	"sbtbmc/sbt"
)

var comparisons = map[string]sbt.Op{"==": sbt.OpEq, "<": sbt.OpLt, ">": sbt.OpGt}

// compareExactly takes ==, < or >.
func compareExactly(op string, a, b number) *sbt.Expr {
	if op == ">" {
		op, a, b = "<", b, a
	}
	switch {
	case a.below(b.span, false):
		return truth(op == "<")
	case b.below(a.span, op == "<"):
		return truth(false)
	case a.single() && b.single():
		return truth(true)
	case op == "==" && a.expr.Type == sbt.Bool && b.single() && b.low.IsInt():
		return choice(a.expr, truth(b.low.Sign() != 0), truth(b.low.Sign() == 0))
	case op == "==" && a.expr.Type == sbt.Bool && b.expr.Type == sbt.Bool:
		return apply(sbt.OpEquivalent, sbt.Bool, a.expr, b.expr)
	}
	return apply(comparisons[op], sbt.Bool, numeric(a.expr), numeric(b.expr))
}

// nearlyEqual allows the gap that the library does.
func nearlyEqual(a, b number) *sbt.Expr {
	if a.whole() && b.whole() {
		return compareExactly("==", a, b)
	}
	gap, difference := pointSpan(new(big.Rat).Neg(big.NewRat(1, 1<<23)), big.NewRat(1, 1<<23)), a.combine("-", b.span)
	switch {
	case difference.below(gap, false) || gap.below(difference, false):
		return truth(false)
	case difference.single():
		return truth(true)
	}
	return apply(sbt.OpLte, sbt.Bool, apply(sbt.OpAbs, sbt.Real, apply(sbt.OpSub, sbt.Real, numeric(a.expr), numeric(b.expr))), constant(sbt.RealValue(gap.high)))
}

func sameText(a, b value) *sbt.Expr {
	if len(a.texts) > len(b.texts) {
		a, b = b, a
	}
	switch {
	case !slices.ContainsFunc(a.texts, func(text string) bool { _, found := slices.BinarySearch(b.texts, text); return found }):
		return truth(false)
	case len(a.texts) == 1 && len(b.texts) == 1:
		return truth(true)
	}
	return apply(sbt.OpEq, sbt.Bool, a.text, b.text)
}

func (l *lowering) compare(op string, a, b value) *sbt.Expr {
	if op == "!=" || op == "<=" || op == ">=" {
		return not(l.compare(negations[op], a, b))
	}
	bothText, asText, asNumbers := l.hold(and(a.isText, b.isText)), truth(false), truth(false)
	l.branch(bothText, func() { asText = l.compareTexts(op, a, b) }, func() {
		x, xOK := l.parsed(a, asInScripts)
		y, yOK := l.parsed(b, asInScripts)
		l.throwIf(and(not(and(xOK, yOK)), truth(!a.guessed && !b.guessed)), "a number is compared with a text that is none")
		if asNumbers = compareExactly(op, x.number, y.number); op == "==" {
			asNumbers = and(xOK, yOK, nearlyEqual(x.number, y.number))
		}
	})
	return choice(bothText, asText, asNumbers)
}

func (l *lowering) compareTexts(op string, a, b value) *sbt.Expr {
	if op == "==" {
		return sameText(a, b)
	}
	if slices.ContainsFunc(union(a.texts, b.texts), isOther) {
		return l.anyBool()
	}
	var cases []*sbt.Expr
	for _, left := range a.texts {
		cases = append(cases, and(a.among(func(text string) bool { return text == left }),
			b.among(func(right string) bool { return op == "<" && left < right || op == ">" && left > right })))
	}
	return or(cases...)
}

// spelling is one text that a value can be, and when.
type spelling struct {
	text string
	when *sbt.Expr
}

// isVague reports whether a value can turn into more texts than its spellings.
func isVague(v value) bool {
	return slices.ContainsFunc(v.texts, isOther) || v.expr != nil && (v.guessed || v.values(v.whole()) == nil)
}

// spellings lists the known texts that a value can turn into.
func spellings(v value) (all []spelling) {
	for _, text := range v.texts {
		if !isOther(text) {
			all = append(all, spelling{text, and(v.isText, v.among(func(t string) bool { return t == text }))})
		}
	}
	if v.expr != nil && !v.guessed {
		for _, r := range v.values(v.whole()) {
			equal := and(not(v.isText), compareExactly("==", v.number, literalNumber(r, false).number))
			all = append(all, spelling{printed(r, true), and(equal, v.isReal)}, spelling{printed(r, false), and(equal, not(v.isReal))})
		}
	}
	return slices.DeleteFunc(all, func(s spelling) bool { return isFalse(s.when) })
}

// join puts two values together as text. Past a limit, as where a text keeps growing, it gives any.
func (l *lowering) join(c *class, a, b value) value {
	const mostTexts, mostPairs, longest = 32, 1024, 1000
	left, right := spellings(a), spellings(b)
	exact := len(left) > 0 && len(right) > 0 && len(left)*len(right) <= mostPairs && !isVague(a) && !isVague(b)
	var cases []spelling
	for i := range min(len(left)*len(right), mostPairs) {
		x, y := left[i/len(right)], right[i%len(right)]
		text := x.text + y.text
		if len(text) > longest || isOther(text) || len(c.root().texts) >= mostTexts && !slices.Contains(c.root().texts, text) {
			exact = false
			continue
		}
		l.textsGrew = c.addText(text) || l.textsGrew
		cases = append(cases, spelling{text, and(x.when, y.when)})
	}
	var joined value
	if !exact {
		joined = l.choose(c.anyOf(sbt.Enum, false))
	}
	for _, known := range cases {
		joined = either(known.when, literalText(known.text), joined)
	}
	joined.guessed = a.guessed || b.guessed
	return joined
}
