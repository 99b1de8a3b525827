package board

import (
	"fmt"
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// operation is something that a node does with the blackboard.
type operation struct {
	node      *btxml.Node
	attribute string
	lower     func(*lowering)
	block     *sbt.Stmt // the placeholder
	queued    bool
}

// dependents are the operations that must be lowered again when something turns out to hold more.
type dependents struct {
	list []*operation
	seen map[*operation]bool
}

func (d *dependents) add(op *operation) {
	if d.seen == nil {
		d.seen = map[*operation]bool{}
	}
	if !d.seen[op] {
		d.seen[op], d.list = true, append(d.list, op)
	}
}

func (b *Board) wake(operations []*operation) {
	for _, op := range operations {
		if !op.queued {
			op.queued, b.queue = true, append(b.queue, op)
		}
	}
}

// solve lowers the operations until what each assumed of the entries covers what all put in them.
func (b *Board) solve(operations []*operation) {
	b.findOrder()
	// In tree order, what makes an entry mostly comes before what uses it, which keeps the facts tight.
	slices.SortStableFunc(operations, func(x, y *operation) int { return x.node.Model.Index - y.node.Model.Index })
	for _, e := range b.entries {
		if len(e.limits) > 0 {
			e.limits = pointSpan(e.limits...).points
		}
		e.dependents = dependents{}
	}
	for grew := true; grew; {
		b.textsGrew = false
		for _, e := range b.entries {
			e.restart()
		}
		for b.wake(operations); len(b.queue) > 0; b.queue = b.queue[1:] {
			op := b.queue[0]
			op.queued = false
			l := &lowering{Board: b, operation: op, guard: truth(true), known: map[*entry]bool{}, pos: placeOf(op.node, op.attribute).Pos}
			op.lower(l)
			op.block.Body = l.out
		}
		// A text that a script builds is one more that the program may supply.
		grew = b.textsGrew
	}
}

// lowering writes the statements of one operation. They form a flat list: temporaries are computed
// whatever the guard, so they must never fault, and only effects stand under it.
type lowering struct {
	*Board
	*operation
	pos   sbt.Pos
	out   []*sbt.Stmt
	guard *sbt.Expr
	// known has the entries that must have a value here, and narrowed what the guard says of numbers.
	known    map[*entry]bool
	narrowed map[*entry]span
	// assignsInside says that an entry may change between being read and being used.
	assignsInside bool
	making        []*entry // := makes its entry before it evaluates the value
}

func (l *lowering) reachable() bool { return !isFalse(l.guard) }

func (l *lowering) emit(condition *sbt.Expr, s *sbt.Stmt) {
	s.Pos = l.pos
	switch condition = and(l.guard, condition); {
	case isTrue(condition):
		l.out = append(l.out, s)
	case !isFalse(condition):
		l.out = append(l.out, &sbt.Stmt{Kind: sbt.IfStmt, Pos: l.pos, Expr: condition, Body: []*sbt.Stmt{s}})
	}
}

func (l *lowering) assign(v *sbt.Variable, e *sbt.Expr) {
	l.emit(truth(true), &sbt.Stmt{Kind: sbt.AssignStmt, Variable: v, Value: just(convert(e, v.Type))})
}

// throwIf ends what is lowered under the present guard, if the condition is certain.
func (l *lowering) throwIf(condition *sbt.Expr, format string, args ...any) {
	if isFalse(condition) {
		return
	}
	message := fmt.Sprintf(format, args...)
	if l.attribute != "" {
		message = "in " + l.attribute + ", " + message
	}
	if l.emit(condition, &sbt.Stmt{Kind: sbt.ThrowStmt, Message: message}); isTrue(condition) {
		l.guard = truth(false)
	}
}

// when lowers something that happens only under a condition, which it may itself make untrue.
func (l *lowering) when(condition *sbt.Expr, do func()) {
	if isTrue(condition) && l.reachable() {
		do()
	} else if outer := l.guard; !isFalse(and(outer, condition)) {
		l.guard = l.hold(and(outer, condition))
		do()
		l.guard = outer
	}
}

// branch lowers one of two things.
func (l *lowering) branch(condition *sbt.Expr, yes, no func()) {
	condition = l.hold(condition)
	l.when(condition, yes)
	l.when(not(condition), no)
}

func (l *lowering) let(v *sbt.Variable, value *sbt.Assign) *sbt.Expr {
	if value.Cases[0].Options[0].Op == sbt.OpAny && l.attribute != "" {
		v.Name += " " + l.attribute // which tells a comparison what the choice is for
	}
	l.out = append(l.out, &sbt.Stmt{Kind: sbt.LetStmt, Pos: l.pos, Variable: v, Value: value})
	return read(v)
}

// hold gives an expression a temporary, so that it is computed once, and now.
func (l *lowering) hold(e *sbt.Expr) *sbt.Expr {
	if e == nil || e.Op == sbt.OpConst || e.Op == sbt.OpRead && e.Variable.Kind == sbt.Temporary {
		return e
	}
	return l.let(&sbt.Variable{Name: "held", Kind: sbt.Temporary, Type: e.Type}, just(e))
}

func (l *lowering) holdValue(v value) value {
	v.expr, v.isReal, v.isText = l.hold(v.expr), l.hold(v.isReal), l.hold(v.isText)
	if held := l.hold(v.text); held != v.text {
		// An exposed entry holds the empty text until it has a value.
		v.text, held.Variable.Domain = held, textDomain(union(v.texts, []string{""}))
	}
	return v
}

func (l *lowering) anyBool() *sbt.Expr {
	return l.let(&sbt.Variable{Name: "either", Kind: sbt.Temporary, Type: sbt.Bool}, anything(sbt.Bool))
}

// choose makes the choices of an unknown value.
func (l *lowering) choose(u unknown) value {
	for _, v := range []*sbt.Variable{u.number, u.text} {
		if v != nil {
			l.let(v, anything(v.Type))
		}
	}
	v := u.value()
	if u.number != nil && u.text != nil {
		v.isText = l.anyBool()
	}
	return v
}

func (l *lowering) flag(e *entry, f *flag) *sbt.Expr {
	e.add(l.operation)
	return f.value()
}

func (l *lowering) setFlag(e *entry, f *flag, to *sbt.Expr) {
	if e.add(l.operation); !l.reachable() {
		return
	}
	canBe, canFail := f.canBe || !isFalse(to), f.canFail || !isTrue(to)
	if canBe != f.canBe || canFail != f.canFail {
		f.canBe, f.canFail = canBe, canFail
		l.wake(e.list)
	}
	l.assign(f.variable, to)
}

// hasValue tests whether an entry holds a value.
func (l *lowering) hasValue(e *entry) *sbt.Expr {
	// haltTree halts every node, whether or not the ones before it ever ran.
	if set := l.flag(e, &e.set); isFalse(set) || !l.known[e] && (e.fickle || l.attribute == "_onHalted" || !e.writtenBefore(l.node.Model)) {
		return set
	}
	return truth(true)
}

func (l *lowering) exists(e *entry) *sbt.Expr {
	if isTrue(l.hasValue(e)) {
		return truth(true)
	}
	// Only a port or SetBlackboard leaves an entry that exists with no value.
	if e.declared == undeclared && !e.fickle {
		return l.hasValue(e)
	}
	return l.flag(e, &e.exists)
}

// content is the value of an entry that has one.
func (l *lowering) content(e *entry) value {
	var number, text value
	isText := l.flag(e, &e.isText)
	if e.hasNumber {
		s, narrowed := l.narrowed[e]
		if !narrowed {
			s = e.span
		}
		number = numberOf(read(e.number), s, false)
		if number.isReal = e.isReal.value(); s.single() && e.number.Type == sbt.Bool {
			number.expr = truth(s.low.Sign() != 0)
		}
	}
	if e.texts != nil {
		text = textOf(read(e.text), e.texts)
	}
	v := either(isText, text, number)
	v.guessed = e.guessed
	return v
}
