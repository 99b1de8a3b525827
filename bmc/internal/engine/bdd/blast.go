package bdd

import (
	"errors"
	"slices"

	"sbtbmc/bmc/internal/engine/bdd/kernel"
	"sbtbmc/smt"
)

var errTooWide = errors.New("a value needs more than 60 bits")

// blaster turns terms into vectors of diagrams.
type blaster struct {
	circuits
	// known has the variables, and the terms done so far.
	known map[*smt.Term]vector
}

func (b *blaster) truth(t *smt.Term) kernel.Ref { return b.vector(t)[0] }

func (b *blaster) vector(t *smt.Term) vector {
	v, known := b.known[t]
	if !known {
		v = b.fresh(t)
		b.Pin(v...)
		b.known[t] = v
	}
	return v
}

// fresh computes a term's own operator.
func (b *blaster) fresh(t *smt.Term) vector {
	if !t.Range.Finite() {
		panic(kernel.Abort{Err: errTooWide})
	}
	mark := b.Mark()
	var v vector
	if t.Sort == smt.Bool {
		v = b.operator(t)[:1]
	} else if v = b.operator(t).resized(widthOf(t.Range)); t.Range.Lo >= 0 {
		v[len(v)-1] = kernel.False
	}
	b.Release(mark, v...)
	return v
}

func (b *blaster) operator(t *smt.Term) vector {
	switch t.Op {
	case smt.OpConst:
		return constantVector(t.Range.Lo)
	case smt.OpIte:
		return b.cases(t)
	}
	args := make([]vector, len(t.Args))
	for i, arg := range t.Args {
		args[i] = b.vector(arg)
	}
	x, y, width := args[0], args[len(args)-1], widthOf(t.Range)
	switch t.Op {
	case smt.OpNot:
		return vector{x[0].Not()}
	case smt.OpAnd:
		return b.balanced(args, func(x, y vector) vector { return vector{b.And(x[0], y[0])} })
	case smt.OpOr:
		return b.balanced(args, func(x, y vector) vector { return vector{b.Or(x[0], y[0])} })
	case smt.OpEq:
		return vector{b.equal(x, y)}
	case smt.OpLe:
		return vector{b.atMost(x, y)}
	case smt.OpIn:
		return vector{b.in(x, t.Set)}
	case smt.OpAdd:
		return b.balanced(args, func(x, y vector) vector { return b.add(x, y, kernel.False, min(width, max(len(x), len(y))+1)) })
	case smt.OpMul:
		return b.multiply(x, y, width)
	case smt.OpDiv:
		quotient, _ := b.divide(x, y)
		return quotient
	case smt.OpMod:
		_, remainder := b.divide(x, y)
		return remainder
	case smt.OpMin:
		return b.choose(b.atMost(x, y), x, y)
	case smt.OpMax:
		return b.choose(b.atMost(x, y), y, x)
	case smt.OpAbs:
		return b.negatedIf(x.sign(), x, width)
	case smt.OpClamp:
		capped := b.choose(b.atMost(x, y), x, y)
		return b.choose(b.atMost(capped, args[1]), args[1], capped)
	}
	return b.lookUp(x, args[1:])
}

// balanced combines a list as a tree, which keeps most intermediate diagrams small.
func (b *blaster) balanced(items []vector, combine func(x, y vector) vector) vector {
	if len(items) == 1 {
		return items[0]
	}
	mark, half := b.Mark(), len(items)/2
	result := combine(b.balanced(items[:half], combine), b.balanced(items[half:], combine))
	b.Release(mark, result...)
	return result
}

// cases handles a chain of if-then-else. A long one is a lookup table, whose links are not worth
// keeping; each item is a condition followed by the value's bits.
func (b *blaster) cases(t *smt.Term) vector {
	const longChain = 16
	links := []*smt.Term{t}
	for rest := t.Args[2]; rest.Op == smt.OpIte && b.known[rest] == nil; rest = rest.Args[2] {
		links = append(links, rest)
	}
	if len(links) < longChain {
		return b.choose(b.truth(t.Args[0]), b.vector(t.Args[1]), b.vector(t.Args[2]))
	}
	items := make([]vector, len(links), len(links)+1)
	for i, link := range slices.Backward(links) {
		items[i] = append(vector{b.truth(link.Args[0])}, b.vector(link.Args[1])...)
	}
	items = append(items, append(vector{kernel.True}, b.vector(links[len(links)-1].Args[2])...))
	return b.balanced(items, func(first, rest vector) vector {
		return append(vector{b.Or(first[0], rest[0])}, b.choose(first[0], first[1:], rest[1:])...)
	})[1:]
}
