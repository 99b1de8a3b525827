package circuit

import (
	"errors"
	"slices"

	"sbtbmc/smt"
)

// ErrTooWide is what a Blaster panics with when it meets a term with no finite range.
var ErrTooWide = errors.New("a value needs more than 60 bits")

// Blaster turns terms into vectors.
type Blaster struct {
	circuits
	// Known has the terms done so far. The variables must be put there first.
	Known map[*smt.Term]Vector
}

// NewBlaster returns a blaster that builds with the given gates.
func NewBlaster(gates Gates) *Blaster { return &Blaster{circuits{gates}, map[*smt.Term]Vector{}} }

// Truth returns the bit of a Boolean term.
func (b *Blaster) Truth(t *smt.Term) Bit { return b.Value(t)[0] }

// Value returns the bits of a term.
func (b *Blaster) Value(t *smt.Term) Vector {
	v, known := b.Known[t]
	if !known {
		v = b.Fresh(t)
		b.Pin(v...)
		b.Known[t] = v
	}
	return v
}

// Fresh computes a term's own operator, whatever is known of the term itself.
func (b *Blaster) Fresh(t *smt.Term) Vector {
	if !t.Range.Finite() {
		panic(ErrTooWide)
	}
	mark := b.Mark()
	var v Vector
	if t.Sort == smt.Bool {
		v = b.operator(t)[:1]
	} else if v = b.operator(t).Resized(Width(t.Range)); t.Range.Lo >= 0 {
		v[len(v)-1] = False
	}
	b.Release(mark, v...)
	return v
}

func (b *Blaster) operator(t *smt.Term) Vector {
	switch t.Op {
	case smt.OpConst:
		return constantVector(t.Range.Lo)
	case smt.OpIte:
		return b.cases(t)
	}
	args := make([]Vector, len(t.Args))
	for i, arg := range t.Args {
		args[i] = b.Value(arg)
	}
	x, y, width := args[0], args[len(args)-1], Width(t.Range)
	switch t.Op {
	case smt.OpNot:
		return Vector{x[0].Not()}
	case smt.OpAnd:
		return b.balanced(args, func(x, y Vector) Vector { return Vector{b.And(x[0], y[0])} })
	case smt.OpOr:
		return b.balanced(args, func(x, y Vector) Vector { return Vector{b.Or(x[0], y[0])} })
	case smt.OpEq:
		return Vector{b.Equal(x, y)}
	case smt.OpLe:
		return Vector{b.atMost(x, y)}
	case smt.OpIn:
		return Vector{b.In(x, t.Set)}
	case smt.OpAdd:
		return b.balanced(args, func(x, y Vector) Vector { return b.add(x, y, False, min(width, max(len(x), len(y))+1)) })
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
func (b *Blaster) balanced(items []Vector, combine func(x, y Vector) Vector) Vector {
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
func (b *Blaster) cases(t *smt.Term) Vector {
	const longChain = 16
	links := []*smt.Term{t}
	for rest := t.Args[2]; rest.Op == smt.OpIte && b.Known[rest] == nil; rest = rest.Args[2] {
		links = append(links, rest)
	}
	if len(links) < longChain {
		return b.choose(b.Truth(t.Args[0]), b.Value(t.Args[1]), b.Value(t.Args[2]))
	}
	items := make([]Vector, len(links), len(links)+1)
	for i, link := range slices.Backward(links) {
		items[i] = append(Vector{b.Truth(link.Args[0])}, b.Value(link.Args[1])...)
	}
	items = append(items, append(Vector{True}, b.Value(links[len(links)-1].Args[2])...))
	return b.balanced(items, func(first, rest Vector) Vector {
		return append(Vector{b.Or(first[0], rest[0])}, b.choose(first[0], first[1:], rest[1:])...)
	})[1:]
}
