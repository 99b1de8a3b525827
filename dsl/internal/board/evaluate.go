package board

import (
	"maps"
	"math/big"
	"slices"

	"sbtbmc/dsl/internal/script"
	"sbtbmc/sbt"
)

// run lowers a script, and returns the value of its last statement.
func (l *lowering) run(statements []*script.Expr) (last value) {
	for _, x := range statements {
		l.assignsInside = slices.ContainsFunc(x.Args, assigns)
		last = l.evaluate(x)
	}
	return last
}

// evaluate returns a value that later assignments leave alone.
func (l *lowering) evaluate(x *script.Expr) value {
	if !l.reachable() {
		return value{}
	}
	var v value
	switch x.Kind {
	case script.Integer, script.Real:
		if v = literalNumber(x.Number, x.Kind == script.Real); x.Text != "" {
			v = boolean(truth(x.Text == "true"))
		}
	case script.Text:
		v = literalText(x.Text)
	case script.Name:
		v = l.fetch(l.resolve(l.node.Scope, x.Text))
	case script.Unary:
		v = l.unary(x.Op, l.evaluate(x.Args[0]))
	case script.Binary:
		left := l.evaluate(x.Args[0])
		v = l.binary(x, x.Op, left, l.evaluate(x.Args[1]))
	case script.Comparison:
		v = l.chain(x)
	case script.Choice:
		v = l.choice(x)
	case script.Assignment:
		v = l.assignment(x)
	}
	if !l.reachable() {
		return value{}
	} else if !l.assignsInside && (x.Kind == script.Name || x.Kind == script.Assignment) {
		return v
	}
	return l.holdValue(v)
}

func (l *lowering) fetch(e *entry) value {
	l.throwIf(not(l.hasValue(e)), "the entry %s is read before it has a value", e.quoted())
	if isTrue(l.guard) {
		l.known[e] = true
	}
	return l.content(e)
}

func (l *lowering) assignment(x *script.Expr) value {
	e := l.resolve(l.node.Scope, x.Args[0].Text)
	if x.Op == ":=" {
		l.making = append(l.making, e)
		defer func() { l.making = l.making[:len(l.making)-1] }()
	} else if !slices.Contains(l.making, e) {
		l.throwIf(not(l.exists(e)), "the entry %s does not exist yet; only := makes one", e.quoted())
	}
	v := l.evaluate(x.Args[1])
	switch x.Op {
	case ":=":
		l.when(not(l.exists(e)), func() { l.setFlag(e, &e.untyped, truth(true)) })
	case "=":
	default:
		old := l.holdValue(l.fetch(e))
		if x.Op == "+=" && v.text != nil && old.expr != nil && !v.guessed && !old.guessed {
			l.throwIf(and(v.isText, not(old.isText)), "text cannot be added to %s, which holds a number", e.quoted())
		}
		v = l.binary(x, x.Op[:1], old, v)
	}
	if l.store(e, v); !v.reached() {
		return v
	}
	return l.content(e)
}

// chain stops at the first comparison that is false.
func (l *lowering) chain(x *script.Expr) value {
	left, holds := l.evaluate(x.Args[0]), truth(true)
	reached := false
	for i, op := range x.Ops {
		l.when(holds, func() {
			if right := l.evaluate(x.Args[i+1]); left.reached() && right.reached() {
				holds, left, reached = l.hold(and(holds, l.compare(op, left, right))), right, true
			}
		})
	}
	if !reached {
		return value{}
	}
	return boolean(holds)
}

func (l *lowering) choice(x *script.Expr) value {
	test := l.evaluate(x.Args[0])
	if !test.reached() {
		return test
	}
	test, ok := l.parsed(test, asNumber)
	l.throwIf(and(not(ok), truth(!test.guessed)), "? is given a text that is no number")
	condition := l.hold(nonZero(test.number))
	var branches [2]value
	for i, holds := range []*sbt.Expr{condition, not(condition)} {
		outer := l.narrowed
		if l.narrowed = maps.Clone(outer); l.narrowed == nil {
			l.narrowed = map[*entry]span{}
		}
		if !assigns(x) {
			l.narrow(x.Args[0], i == 0)
		} else {
			outer = nil
		}
		l.when(holds, func() { branches[i] = l.evaluate(x.Args[i+1]) })
		l.narrowed = outer
	}
	return either(condition, branches[0], branches[1])
}

func assigns(x *script.Expr) (found bool) {
	visit(x, func(part *script.Expr) { found = found || part.Kind == script.Assignment })
	return found
}

var (
	negations = map[string]string{"<": ">=", ">=": "<", ">": "<=", "<=": ">", "==": "!=", "!=": "=="}
	mirrors   = map[string]string{"<": ">", ">": "<", "<=": ">=", ">=": "<=", "==": "==", "!=": "!="}
)

// narrow notes what the outcome of a test says of the integers that it compares with constants. That
// is how a counter such as n = n < 3 ? n + 1 : 0 comes to have a range.
func (l *lowering) narrow(test *script.Expr, holds bool) {
	switch {
	case test.Op == "!":
		l.narrow(test.Args[0], !holds)
	case test.Op == "&&" && holds, test.Op == "||" && !holds:
		l.narrow(test.Args[0], holds)
		l.narrow(test.Args[1], holds)
	case test.Kind == script.Comparison && (holds || len(test.Ops) == 1):
		for i, op := range test.Ops {
			if !holds {
				op = negations[op]
			}
			l.narrowEntry(test.Args[i], op, test.Args[i+1])
			l.narrowEntry(test.Args[i+1], mirrors[op], test.Args[i])
		}
	}
}

func (l *lowering) narrowEntry(name *script.Expr, op string, limit *script.Expr) {
	if name.Kind != script.Name || limit.Kind != script.Integer {
		return
	}
	e := l.resolve(l.node.Scope, name.Text)
	v := l.content(e)
	if v.expr == nil || v.text != nil || v.expr.Type != sbt.Int {
		return
	}
	k, s := limit.Number, span{low: v.low, high: v.high}
	above, below := new(big.Rat).Add(k, rat(1)), new(big.Rat).Sub(k, rat(1))
	var low, high *big.Rat
	switch {
	case op == "<" || op == "!=" && same(s.high, k):
		high = below
	case op == ">" || op == "!=" && same(s.low, k):
		low = above
	case op == "<=":
		high = k
	case op == ">=":
		low = k
	case op == "==":
		low, high = k, k
	}
	if low != nil && (s.low == nil || s.low.Cmp(low) < 0) {
		s.low = low
	}
	if high != nil && (s.high == nil || s.high.Cmp(high) > 0) {
		s.high = high
	}
	if !s.below(s, false) {
		l.narrowed[e] = s
	}
}
