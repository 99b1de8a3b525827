package monitor

import (
	"encoding/binary"
	"errors"
	"fmt"

	"sbtbmc/sbt"
)

type operator uint8

const (
	opFalse operator = iota
	opTrue
	opHolds  // the condition at low is true
	opBefore // the past formula on the left was true a step ago; false in the first step
	opNot    // of a formula with no future in it
	opAnd
	opOr
	opNext
	opUntil
	opRelease
	opSince // unbounded
)

// formula is in negation normal form as far as it speaks of the future. Its parts are numbers.
type formula struct {
	op          operator
	left, right int
	low, high   int
	future      bool
}

const (
	never = iota
	always
)

// formulas numbers formulas, so that equal ones are one.
type formulas struct {
	all     []formula
	numbers map[formula]int
	// remembered has the formulas whose truth a step ago is state.
	remembered []int

	temporal   map[*sbt.Expr]bool
	done       map[claim]int
	conditions []*sbt.Expr
	shapes     shapes
}

type claim struct {
	*sbt.Expr
	truth bool
}

func newFormulas(e *sbt.Expr) formulas {
	return formulas{all: []formula{{op: opFalse}, {op: opTrue}}, numbers: map[formula]int{}, temporal: e.TemporalParts(),
		done: map[claim]int{}, shapes: shapes{map[*sbt.Expr]int{}, map[string]int{}}}
}

func (b *builder) intern(f formula) int {
	const cost = 20
	f.future = opNext <= f.op && f.op <= opRelease || b.all[f.left].future || b.all[f.right].future
	if _, known := b.formulas.numbers[f]; !known {
		b.spend(cost)
		b.formulas.numbers[f], b.all = len(b.all), append(b.all, f)
		switch f.op {
		case opBefore:
			b.remembered = append(b.remembered, f.left)
		case opSince:
			b.remembered = append(b.remembered, len(b.all)-1)
		}
	}
	return b.formulas.numbers[f]
}

func (b *builder) join(both bool, left, right int) int {
	return b.intern(formula{op: pick(both, opAnd, opOr), left: left, right: right})
}

func (b *builder) signed(f int, truth bool) int {
	if truth {
		return f
	}
	return b.intern(formula{op: opNot, left: f})
}

func pick[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

// translate returns the formula that says that e has the given truth.
func (b *builder) translate(e *sbt.Expr, truth bool) int {
	f, known := b.done[claim{e, truth}]
	if !known {
		f = b.translateAnew(e, truth)
		b.done[claim{e, truth}] = f
	}
	return f
}

func (b *builder) translateAnew(e *sbt.Expr, truth bool) int {
	switch {
	case e.Op == sbt.OpNot:
		return b.translate(e.Args[0], !truth)
	case !b.temporal[e]:
		return b.signed(b.condition(e), truth)
	}
	first, last := e.Args[0], e.Args[len(e.Args)-1]
	eventually := func(is bool, left, right int) int {
		return b.intern(formula{op: pick(is, opUntil, opRelease), left: left, right: right, low: int(e.Low), high: int(e.High)})
	}
	switch e.Op {
	case sbt.OpAnd, sbt.OpOr:
		f := b.translate(first, truth)
		for _, arg := range e.Args[1:] {
			f = b.join((e.Op == sbt.OpAnd) == truth, f, b.translate(arg, truth))
		}
		return f
	case sbt.OpImplies:
		return b.join(!truth, b.translate(first, !truth), b.translate(last, truth))
	case sbt.OpXor, sbt.OpEquivalent:
		same := (e.Op == sbt.OpEquivalent) == truth
		return b.join(false, b.join(true, b.translate(first, true), b.translate(last, same)), b.join(true, b.translate(first, false), b.translate(last, !same)))
	case sbt.OpNext:
		return b.intern(formula{op: opNext, left: b.translate(first, truth)})
	case sbt.OpFinally, sbt.OpGlobally:
		is := (e.Op == sbt.OpFinally) == truth
		return eventually(is, pick(is, always, never), b.translate(first, truth))
	case sbt.OpUntil, sbt.OpRelease:
		return eventually((e.Op == sbt.OpUntil) == truth, b.translate(first, truth), b.translate(last, truth))
	case sbt.OpStrongRelease:
		return eventually(truth, b.translate(first, truth), b.join(truth, b.translate(first, truth), b.translate(last, truth)))
	}
	return b.past(e, truth)
}

// past writes each past operator with "since" and "a step ago".
func (b *builder) past(e *sbt.Expr, truth bool) int {
	dual := e.Op == sbt.OpNotPreviousNot || e.Op == sbt.OpHistorically || e.Op == sbt.OpTriggered
	left, right, low, high := always, b.translate(e.Args[len(e.Args)-1], !dual), int(e.Low), int(e.High)
	if len(e.Args) == 2 {
		left = b.translate(e.Args[0], !dual)
	} else if e.Op == sbt.OpPrevious || e.Op == sbt.OpNotPreviousNot {
		low, high = 1, 1
	}
	if b.all[left].future || b.all[right].future {
		panic(failure{errors.New("it has an operator about the future inside one about the past")})
	}
	back := func(f int) int { return b.join(true, left, b.intern(formula{op: opBefore, left: f})) }
	f := right
	if high == sbt.Forever {
		f = b.intern(formula{op: opSince, left: left, right: right})
	}
	for range high - low {
		f = b.join(false, right, back(f))
	}
	for range low {
		f = back(f)
	}
	return b.signed(f, truth != dual)
}

func (b *builder) condition(e *sbt.Expr) int {
	if value, err := e.Constant(); err == nil {
		return pick(value.Bool(), always, never)
	}
	for i, known := range b.conditions {
		if b.shapes.of(known) == b.shapes.of(e) {
			return b.intern(formula{op: opHolds, low: i})
		}
	}
	b.spend(len(b.conditions))
	b.conditions = append(b.conditions, e)
	return b.intern(formula{op: opHolds, low: len(b.conditions) - 1})
}

// shapes numbers expressions, so that those written alike have one number.
type shapes struct {
	done    map[*sbt.Expr]int
	numbers map[string]int
}

func (s shapes) of(e *sbt.Expr) int {
	if s.done[e] == 0 {
		args := make([]int, len(e.Args))
		for i, arg := range e.Args {
			args[i] = s.of(arg)
		}
		key := fmt.Sprintf("%d %d %q %p %v", e.Op, e.Type, e.Value, e.Variable, args)
		if s.numbers[key] == 0 {
			s.numbers[key] = len(s.numbers) + 1
		}
		s.done[e] = s.numbers[key]
	}
	return s.done[e]
}

func keyOf(lists ...[]int) string {
	var key []byte
	for _, list := range lists {
		key = binary.AppendVarint(key, int64(len(list)))
		for _, n := range list {
			key = binary.AppendVarint(key, int64(n))
		}
	}
	return string(key)
}
