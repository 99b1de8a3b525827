package board

import (
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// Set is all of SetBlackboard, and gives whether it succeeds.
func (b *Board) Set(n *btxml.Node) Result {
	target, source := b.named(n, "output_key"), b.link(n, "value")
	return b.test(n, "", func(l *lowering) *sbt.Expr {
		_, named := l.raw("output_key")
		l.throwIf(not(named), "the port output_key cannot be read")
		v, present := l.raw("value")
		if source == nil {
			l.throwIf(not(present), "the port value is missing")
		} else {
			l.throwIf(not(l.exists(source.entry)), "the entry %s does not exist", source.entry.quoted())
		}
		v, present = l.holdValue(v), l.hold(present)
		switch {
		case target == nil:
		case b.tree.Library.Version3():
			l.branch(present, func() { l.setDeclared(target, v, source == nil) }, func() { l.setFlag(target, &target.set, truth(false)) })
		default:
			l.set(target, source, v, present)
		}
		if target != nil {
			l.setFlag(target, &target.ran, truth(true))
		}
		return or(present, truth(b.tree.Library.Version3()))
	})
}

// set is version 4's SetBlackboard, which converts a text to the type of the entry. An untyped
// entry has no converter, so the text is lost.
func (l *lowering) set(e *entry, source *link, v value, present *sbt.Expr) {
	existed := l.hold(l.exists(e))
	l.when(not(existed), func() {
		untyped := truth(false)
		if source != nil {
			untyped = l.flag(source.entry, &source.entry.untyped)
		}
		l.setFlag(e, &e.untyped, untyped)
		l.setFlag(e, &e.exists, truth(true))
	})
	if !v.reached() {
		return
	}
	key, _ := text(l.node, "output_key")
	l.when(present, func() {
		// What the program supplies has the type that the program gave it.
		untyped := l.hold(and(l.flag(e, &e.untyped), truth(!v.guessed && !e.guessed)))
		l.branch(and(v.isText, untyped), func() {
			l.throwIf(or(l.flag(e, &e.spoiled), truth(e.declared == declaredAny)), "the entry %s has no type that a text can be converted to", e.quoted())
			l.setFlag(e, &e.set, truth(false))
			l.countWrite(e)
		}, func() {
			if v.expr != nil && !v.guessed && !e.guessed {
				l.throwIf(and(not(untyped), not(v.isText), l.refusesCopy(e, source.entry, v, existed)),
					"the entry %s has another type than the number in %s", e.quoted(), source.entry.quoted())
			}
			l.setDeclared(e, v, true)
		})
		if l.local(e, key) {
			l.when(untyped, func() { l.setFlag(e, &e.spoiled, truth(true)) })
		}
	})
}

// refusesCopy tests whether an entry that has a type will not take a number. The C++ types must be
// the same, and a script's integers are wider than a port's.
func (l *lowering) refusesCopy(e, source *entry, v value, existed *sbt.Expr) *sbt.Expr {
	switch e.declared {
	case declaredText:
		return truth(true)
	case declaredReal:
		return not(v.isReal)
	case declaredInt, declaredBool:
		return or(v.isReal, truth(source.declared != e.declared))
	case undeclared:
		return choice(existed, and(l.hasValue(e), l.flag(e, &e.isText)), truth(source.declared == declaredText))
	}
	return truth(false)
}

func (l *lowering) setDeclared(e *entry, v value, converts bool) {
	if converts && e.declared.isNumber() && v.reached() {
		var ok *sbt.Expr
		v, ok = l.parsed(v, asPort(e.declared.portType()))
		l.throwIf(and(not(ok), truth(!v.guessed)), "the entry %s takes %s", e.quoted(), e.declared.portType())
	}
	l.write(e, v)
}

// Unset is all of UnsetBlackboard.
func (b *Board) Unset(n *btxml.Node) []*sbt.Stmt {
	e := b.removedBy(n)
	return b.operation(n, "", func(l *lowering) {
		_, named := l.raw("key")
		if l.throwIf(not(named), "the port key cannot be read"); e == nil || e.bound != nil {
			return
		}
		for _, f := range []*flag{&e.set, &e.exists, &e.spoiled} {
			l.setFlag(e, f, truth(false))
		}
		if e.writes != nil {
			l.assign(e.writes, integer(0))
		}
	})
}

// watcher remembers what a node last saw of an entry's writes: whether there was one since, or, as
// removing an entry restarts its count, the count itself.
type watcher struct {
	variable *sbt.Variable
	entry    *entry
}

// Updated gives whether the entry that a port names was written since the node last asked.
func (b *Board) Updated(n *btxml.Node, port string) Result {
	e := b.named(n, port)
	if k := b.link(n, port); k != nil {
		e = k.entry
	}
	if e == nil {
		return Result{Value: truth(false)}
	}
	w := b.watchers[n]
	if w == nil {
		w = &watcher{b.variable(e.name()+".updated_for."+n.Model.Name, sbt.Bool), e}
		b.watchers[n], e.watchers = w, append(e.watchers, w)
		if e.removable {
			w.variable.Type, w.variable.Name = sbt.Int, e.name()+".seen_by."+n.Model.Name
			if e.writes == nil {
				e.writes = b.variable(e.name()+".writes", sbt.Int)
			}
		}
	}
	return b.test(n, port, func(l *lowering) *sbt.Expr {
		updated, seen := read(w.variable), truth(false)
		if e.removable {
			updated, seen = apply(sbt.OpNeq, sbt.Bool, read(w.variable), read(e.writes)), read(e.writes)
		}
		if e.supplied || e.bound != nil || e.assigned {
			updated = or(updated, l.anyBool())
		}
		updated = l.hold(and(l.exists(e), updated))
		l.when(l.exists(e), func() { l.assign(w.variable, seen) })
		return updated
	})
}

// items returns a Loop's queue, if it is fixed before the first tick.
func (b *Board) items(n *btxml.Node) (items []sbt.Value, fixed bool) {
	queue, _ := text(n, "queue")
	if k := b.link(n, "queue"); k != nil {
		if e := k.entry; e.literal.text == nil || e.has(creates) || e.has(changes) || e.has(mayWrite) {
			return nil, false
		}
		queue = k.entry.literal.texts[0]
	}
	if queue == "" {
		return nil, true
	}
	t := portType(n, "value")
	for item := range strings.SplitSeq(strings.TrimSuffix(queue, ";"), ";") {
		v, ok := t.Parse(item)
		if items = append(items, v); !ok {
			b.log.Errorf(placeOf(n, "queue"), "each item of this queue must be %s, and %s is not", t, btxml.Quote(item))
		}
	}
	return items, true
}

// position counts the items that a Loop has taken.
func (b *Board) position(n *btxml.Node, items int) *sbt.Variable {
	if b.positions[n] == nil {
		v := b.variable(n.Model.Name+".taken", sbt.Int)
		v.Scope, v.Owner, v.Pos = sbt.Local, n.Model, n.Pos
		v.Domain = sbt.Domain{Ranged: true, Min: sbt.IntValue(0), Max: sbt.IntValue(int64(items))}
		b.positions[n] = v
	}
	return b.positions[n]
}

// Refill starts a Loop's queue again.
func (b *Board) Refill(n *btxml.Node) []*sbt.Stmt {
	items, _ := b.items(n)
	position := b.position(n, len(items))
	return b.operation(n, "queue", func(l *lowering) { l.assign(position, integer(0)) })
}

// Pop moves the next item of a Loop's queue to its port "value", and gives whether there was one.
func (b *Board) Pop(n *btxml.Node) Result {
	items, fixed := b.items(n)
	position, k := b.position(n, len(items)), b.link(n, "value")
	if b.guessesQueue = b.guessesQueue || !fixed; k != nil {
		b.written[k] = true
		for _, item := range items {
			k.entry.class.meets(item)
		}
	}
	return b.test(n, "queue", func(l *lowering) *sbt.Expr {
		if !fixed {
			more := l.anyBool()
			if k != nil {
				l.when(more, func() { l.write(k.entry, l.anyFor(k)) })
			}
			return more
		}
		more := l.hold(apply(sbt.OpLt, sbt.Bool, read(position), integer(int64(len(items)))))
		l.when(more, func() {
			if k != nil && len(items) > 0 {
				l.output(k, itemAt(read(position), items, 0))
			}
			l.assign(position, apply(sbt.OpAdd, sbt.Int, read(position), integer(1)))
		})
		return more
	})
}

// itemAt halves the list, so that a long one makes no deep expression.
func itemAt(position *sbt.Expr, items []sbt.Value, first int) value {
	half := len(items) / 2
	if half == 0 {
		return literalOf(items[0])
	}
	return either(apply(sbt.OpLt, sbt.Bool, position, integer(int64(first+half))), itemAt(position, items[:half], first), itemAt(position, items[half:], first+half))
}
