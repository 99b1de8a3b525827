package syntax

import "sbtbmc/sbt"

// precedence says how tightly an operator binds.
type precedence uint8

const (
	conditional precedence = iota
	implication
	disjunction
	conjunction
	succession // until, release, since
	negation   // and the other prefix words
	comparison
	sum
	product
	primary
)

type operator struct {
	function string
	level    precedence
}

var binaryOperators = map[string]operator{
	"implies": {"implies", implication}, "iff": {"equivalent", implication},
	"or": {"or", disjunction}, "||": {"or", disjunction}, "and": {"and", conjunction}, "&&": {"and", conjunction},
	"until": {"until", succession}, "release": {"release", succession}, "since": {"since", succession},
	"==": {"eq", comparison}, "!=": {"neq", comparison}, "<": {"lt", comparison}, "<=": {"lte", comparison},
	">": {"gt", comparison}, ">=": {"gte", comparison}, "in": {"in", comparison},
	"+": {"add", sum}, "-": {"sub", sum},
	"*": {"mult", product}, "/": {"rdiv", product}, "div": {"idiv", product}, "mod": {"mod", product},
}

var prefixOperators = map[string]string{"not": "not", "always": "globally", "eventually": "finally", "next": "next",
	"previous": "previous", "once": "once", "historically": "historically"}

func operation(function string, pos sbt.Pos, args ...Expr) Expr {
	return Expr{Kind: Call, Form: Operator, Text: function, Pos: pos, Args: args}
}

func (p *parser) expr() Expr { return p.binary(conditional) }

// deeper counts the levels that operators add to the syntax tree, as the scanner counts brackets.
func (p *parser) deeper() {
	if p.depth++; p.depth > MaxNesting {
		p.fail("operators nest deeper than the limit of %d", MaxNesting)
	}
}

// binaryOperator looks for one at the given distance. No word is reserved, so "mod := 1" has none.
func (p *parser) binaryOperator(ahead int) (operator, bool) {
	if kind := p.peek(ahead); kind == ',' || isCloser(kind) {
		return operator{}, false
	}
	op, ok := binaryOperators[p.sign(ahead)]
	return op, ok && !p.atTarget(ahead)
}

// binary reads an expression whose operators bind at least as tightly as level.
func (p *parser) binary(level precedence) Expr {
	depth, chains := p.depth, p.chains
	left := p.unary()
	for previous := ""; ; {
		op, ok := p.binaryOperator(0)
		if !ok && level <= comparison {
			p.foreignOperator()
		}
		if !ok || op.level < level {
			p.depth = depth
			return left
		}
		switch {
		case op.level == comparison:
			left = p.comparison(left, p.chains > chains)
		case op.function == previous && isVariadic(previous):
			p.at++
			left.Args = append(left.Args, p.binary(op.level+1))
		default:
			left = p.rightOperand(left, op)
		}
		previous = op.function
	}
}

func isVariadic(function string) bool {
	return function == "and" || function == "or" || function == "add" || function == "mult"
}

func (p *parser) rightOperand(left Expr, op operator) Expr {
	p.deeper()
	p.at++
	e, level := operation(op.function, left.Pos), op.level+1
	if op.level == succession {
		p.window(&e)
	}
	if op.level == implication || op.level == succession {
		level = op.level // these group to the right
	}
	e.Args = []Expr{left, p.binary(level)}
	return e
}

// window reads the "[low, high]" after a temporal operator, if there is one.
func (p *parser) window(e *Expr) {
	if p.atList(0, '[') {
		p.mark(tight)
		bound := p.valueRange()
		e.Text, e.Extra = e.Text+"_bounded", &Extra{Bound: &bound}
	}
}

// A chain repeats an operand, so chains inside that one would double the size at each level.
const nestedChain = "this chain repeats an operand that has a chain in it; join the comparisons with and"

func (p *parser) comparison(left Expr, hasChain bool) Expr {
	p.deeper()
	if p.word(0) == "in" {
		return p.membership(left, hasChain)
	}
	chain := Expr{Kind: Call, Form: Chained, Text: "and", Pos: left.Pos}
	direction := p.sign(0)[0]
	for op, ok := p.binaryOperator(0); ok && op.level == comparison; op, ok = p.binaryOperator(0) {
		switch {
		case len(chain.Args) == 0:
		case p.sign(0)[0] != direction || direction == '!':
			p.fail("the comparisons of a chain go one way, as in 0 <= x < 5; add brackets, or join these with and")
		case hasChain:
			p.fail(nestedChain)
		}
		p.at++
		chains := p.chains
		right := p.binary(sum)
		chain.Args = append(chain.Args, operation(op.function, left.Pos, left, right))
		left, hasChain = right, p.chains > chains
	}
	if len(chain.Args) == 1 {
		return chain.Args[0]
	}
	p.chains++
	return chain
}

// membership reads the rest of "x in low..high" or "x in {a, b}".
func (p *parser) membership(x Expr, hasChain bool) Expr {
	if hasChain {
		p.fail(nestedChain)
	}
	p.at++
	p.chains++
	set := p.shortRange()
	e := Expr{Kind: Call, Form: Chained, Text: "or", Pos: x.Pos}
	if set.Interval {
		e.Text, e.Args = "and", []Expr{operation("lte", x.Pos, set.Items[0], x), operation("lte", x.Pos, x, set.Items[1])}
		return e
	}
	const maxRepeated = 4_000_000
	size := 0
	if x.walk(func(*Expr) { size++ }); size*len(set.Items) > maxRepeated {
		p.fail(`this "in" repeats its operand past the limit of %d terms; give the operand a name with def`, maxRepeated)
	}
	for _, member := range set.Items {
		e.Args = append(e.Args, operation("eq", x.Pos, x, member))
		if member.isCall("loop") {
			p.errorAt(member.Pos, `the set after "in" lists its members; for a loop, write any(x == … for …)`)
		}
	}
	return e
}

func (e *Expr) isCall(function string) bool { return e.Kind == Call && e.Text == function }

func (p *parser) unary() Expr {
	pos := p.pos()
	switch word := p.word(0); {
	case p.peek(0) == '-' && !p.atSignedNumber():
		p.deeper()
		p.at++
		p.mark(tight)
		return operation("neg", pos, p.unary())
	case p.peek(0) == '!':
		p.deeper()
		p.at++
		p.mark(tight)
		return operation("not", pos, p.binary(negation))
	case p.peek(0) == '~':
		p.fail(`write "not" for "~"`)
	case word == "" || p.peek(1) == ',' || isCloser(p.peek(1)):
	case word == "if" && p.operandFollows() && (!p.atList(1, '(') || !p.touches(1)):
		return p.conditional()
	case p.atTick():
		return p.tick()
	case word == "first" && p.peek(1) == identifier && p.word(2) == "in":
		return p.first()
	case prefixOperators[word] != "" && (p.operandFollows() || p.atList(1, '[')):
		return p.prefixed(prefixOperators[word])
	}
	return p.postfixed()
}

func (p *parser) prefixed(function string) Expr {
	p.deeper()
	first, e := p.at, operation(function, p.pos())
	p.at++
	p.window(&e)
	operand := p.at
	called := p.peek(0) == '(' && p.touches(0)
	if called {
		p.mark(tight)
	}
	e.Args = []Expr{p.binary(negation)}
	called = called && p.lastGroup == operand && p.peek(-1) == ')'
	if op, ok := p.binaryOperator(0); ok && op.level <= conjunction && function != "not" && !called {
		p.twoReadings(first, operand)
	}
	return e
}

func (p *parser) conditional() Expr {
	p.deeper()
	pos := p.pos()
	p.at++
	condition := p.expr()
	p.keyword("then")
	yes := p.expr()
	p.otherwise()
	return operation("if", pos, condition, yes, p.expr())
}

func (p *parser) otherwise() {
	p.foreignElse()
	if !p.acceptWord("else") {
		p.expected(`"else" and the value for when the condition is false`)
	}
}
