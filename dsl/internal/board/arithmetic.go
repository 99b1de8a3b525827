package board

import (
	"math/big"
	"strings"

	"sbtbmc/dsl/internal/script"
	"sbtbmc/sbt"
)

func nonZero(n number) *sbt.Expr {
	if n.expr.Type == sbt.Bool {
		return n.expr
	}
	return not(compareExactly("==", n, literalNumber(rat(0), false).number))
}

// needNumber throws on a text.
func (l *lowering) needNumber(v value, op string) value {
	if v.text == nil {
		return v
	}
	if v.guessed {
		v, _ = l.parsed(v, asInScripts)
		return v
	}
	l.throwIf(v.isText, "%s is given a text", op)
	return v.numberPart()
}

// needTruth throws on what the library cannot take for true or false.
func (l *lowering) needTruth(v value, user string) *sbt.Expr {
	if v = l.needNumber(v, user); !v.reached() {
		return truth(false)
	}
	if !v.guessed {
		l.throwIf(compareExactly("<", v.number, literalNumber(rat(0), false).number), "%s needs true or false, and is given a negative number", user)
		l.throwIf(and(not(v.isReal), compareExactly(">", v.number, literalNumber(rat(1), false).number)),
			"%s needs true or false, and is given an integer above 1; compare it with 0", user)
	}
	return nonZero(v.number)
}

// wholeNumber throws on a fraction.
func (l *lowering) wholeNumber(v value, complaint string) value {
	if !v.reached() || v.whole() {
		return v
	}
	rounded := numberOf(l.hold(apply(sbt.OpFloor, sbt.Int, v.expr)), span{low: floor(v.low), high: floor(v.high)}, true)
	if rounded.guessed = v.guessed; !v.guessed {
		l.throwIf(not(compareExactly("==", rounded.number, v.number)), "%s", complaint)
	}
	return rounded
}

func (l *lowering) unary(op string, v value) value {
	if v = l.needNumber(v, op); !v.reached() {
		return v
	}
	switch op {
	case "!":
		return boolean(not(nonZero(v.number)))
	case "-":
		return l.arithmetic("-", literalNumber(rat(0), true), v)
	}
	if !v.whole() { // The cast rounds towards zero.
		down := apply(sbt.OpFloor, sbt.Int, v.expr)
		up := apply(sbt.OpNeg, sbt.Int, apply(sbt.OpFloor, sbt.Int, apply(sbt.OpNeg, sbt.Real, v.expr)))
		v.expr, v.span = choice(apply(sbt.OpLt, sbt.Bool, v.expr, integer(0)), up, down), span{low: floor(v.low), high: ceiling(v.high)}
	}
	return l.arithmetic("-", literalNumber(rat(-1), true), v)
}

func (l *lowering) binary(x *script.Expr, op string, a, b value) value {
	if !a.reached() || !b.reached() {
		return value{}
	}
	switch op {
	case "&&":
		return boolean(and(l.needTruth(a, op), l.needTruth(b, op)))
	case "||":
		return boolean(or(l.needTruth(a, op), l.needTruth(b, op)))
	case "..":
		l.throwIf(and(not(a.isText), not(b.isText), truth(!a.guessed && !b.guessed)), ".. joins two numbers; one side must be a text")
		return l.join(l.classes[x], a, b)
	case "+":
		if a.text != nil && b.text != nil || (a.text != nil || b.text != nil) && (a.guessed || b.guessed) {
			return l.addOrJoin(l.classes[x], a, b)
		}
	}
	a, b = l.needNumber(a, op), l.needNumber(b, op)
	if strings.Contains("&|^", op) {
		return l.bitwise(op, l.wholeNumber(a, op+" is given a fraction"), l.wholeNumber(b, op+" is given a fraction"))
	}
	return l.arithmetic(op, a, b)
}

func (l *lowering) addOrJoin(c *class, a, b value) value {
	mixed := or(and(a.isText, not(b.isText)), and(not(a.isText), b.isText))
	l.throwIf(and(mixed, truth(!a.guessed && !b.guessed)), "+ is given a text and a number; .. joins those")
	return either(or(a.isText, b.isText), l.join(c, a, b), l.arithmetic("+", a.numberPart(), b.numberPart()))
}

var operators = map[string]sbt.Op{"+": sbt.OpAdd, "-": sbt.OpSub, "*": sbt.OpMult, "/": sbt.OpRdiv}

func (l *lowering) arithmetic(op string, a, b value) value {
	if !a.reached() || !b.reached() {
		return value{}
	}
	x, y := numeric(a.expr), numeric(b.expr)
	t, byZero := max(x.Type, y.Type), truth(false)
	if op == "/" {
		t, byZero = sbt.Real, not(nonZero(b.number))
		y = choice(byZero, integer(1), y)
	}
	result := numberOf(apply(operators[op], t, x, y), a.combine(op, b.span), true)
	if !isFalse(byZero) {
		l.dividesByZero = true
		result = either(byZero, l.choose((&class{unbounded: true}).anyOf(sbt.Real, false)), result)
	}
	result.guessed = a.guessed || b.guessed
	return result
}

func power(bits int) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(bits)))
}

// width is the number of bits below the sign.
func width(s span) int {
	const widest = 63
	if !s.bounded() {
		return widest
	}
	return min(widest, max(floor(s.low).Num().BitLen(), ceiling(s.high).Num().BitLen()))
}

// lowBits is the number that the lowest bits of an integer make, in two's complement.
func lowBits(n number, bits int) *sbt.Expr {
	modulus := power(bits)
	if n.single() {
		return constant(sbt.BigValue(new(big.Int).Mod(n.low.Num(), modulus.Num())))
	}
	m, x := constant(numberValue(modulus)), numeric(n.expr)
	if n.low == nil || n.low.Sign() < 0 {
		x = apply(sbt.OpAdd, sbt.Int, apply(sbt.OpMod, sbt.Int, x, m), m)
	} else if n.high != nil && n.high.Cmp(modulus) < 0 {
		return x
	}
	return apply(sbt.OpMod, sbt.Int, x, m)
}

func bit(n number, i int) *sbt.Expr {
	low := lowBits(n, i+1)
	if low.Op == sbt.OpConst {
		return truth(low.Value.Rat().Cmp(power(i)) >= 0)
	}
	return apply(sbt.OpGte, sbt.Bool, low, constant(numberValue(power(i))))
}

func (l *lowering) bitwise(op string, a, b value) value {
	if !a.reached() || !b.reached() {
		return value{}
	}
	if a.expr.Type == sbt.Bool && b.expr.Type == sbt.Bool {
		return boolean(map[string]*sbt.Expr{"&": and(a.expr, b.expr), "|": or(a.expr, b.expr), "^": not(compareExactly("==", a.number, b.number))}[op])
	}
	if width(a.span) < width(b.span) || a.single() && !b.single() {
		a, b = b, a
	}
	common := l.commonBits(a, b)
	if common.guessed = a.guessed || b.guessed; op == "&" {
		return common
	}
	// A sum has the common bits twice.
	result := l.arithmetic("-", l.arithmetic("+", a, b), common)
	if op == "^" {
		result = l.arithmetic("-", result, common)
	}
	if !result.single() {
		result.span = bitsSpan(a.span, b.span)
	}
	return result
}

// bitsSpan holds whatever the bits of two numbers can make.
func bitsSpan(a, b span) span {
	if !a.bounded() || !b.bounded() {
		return span{}
	}
	limit := power(max(width(a), width(b)))
	s := span{low: new(big.Rat).Neg(limit), high: new(big.Rat).Sub(limit, rat(1))}
	if a.low.Sign() >= 0 && b.low.Sign() >= 0 {
		s.low = rat(0)
	}
	return s
}

// commonBits is a & b, at a cost that goes by the width of b.
func (l *lowering) commonBits(a, b value) value {
	if a.single() && b.single() {
		return literalNumber(new(big.Rat).SetInt(new(big.Int).And(a.low.Num(), b.low.Num())), true)
	}
	bits := width(b.span)
	s := bitsSpan(a.span, b.span)
	for _, side := range []span{a.span, b.span} {
		if side.bounded() && side.low.Sign() >= 0 {
			s = span{low: rat(0), high: side.high}
		}
	}
	if b.single() && same(new(big.Rat).Add(b.low, rat(1)), power(bits)) {
		return numberOf(l.hold(lowBits(a.number, bits)), s, true)
	}
	terms := []*sbt.Expr{choice(compareExactly("<", b.number, literalNumber(rat(0), false).number),
		apply(sbt.OpSub, sbt.Int, numeric(a.expr), lowBits(a.number, bits)), integer(0))}
	for i := range bits {
		if set := and(bit(b.number, i), bit(a.number, i)); !isFalse(set) {
			terms = append(terms, choice(set, constant(numberValue(power(i))), integer(0)))
		}
	}
	return numberOf(l.hold(apply(sbt.OpAdd, sbt.Int, terms...)), s, true)
}
