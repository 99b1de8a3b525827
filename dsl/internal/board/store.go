package board

import (
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// overwrite puts a value in an entry, whatever was there.
func (l *lowering) overwrite(e *entry, v value) {
	if !l.reachable() || !v.reached() {
		return
	}
	if e.bound != nil {
		if v = l.fitBound(e, v); !v.reached() {
			return
		}
	}
	if v.text != nil && v.expr != nil || v.expr != nil && v.isReal.Op != sbt.OpConst {
		v = l.holdValue(v)
	}
	if e.add(l.operation); e.admit(v) {
		l.wake(e.list)
	}
	if v.expr != nil {
		l.when(not(v.isText), func() {
			l.assign(e.number, v.expr)
			l.setFlag(e, &e.isReal, v.isReal)
		})
	}
	if v.text != nil {
		l.when(v.isText, func() { l.assign(e.text, v.text) })
	}
	l.setFlag(e, &e.isText, v.isText)
	l.setFlag(e, &e.set, truth(true))
	l.setFlag(e, &e.exists, truth(true))
	delete(l.narrowed, e)
	if isTrue(l.guard) {
		l.known[e] = true
	}
}

// fitBound converts a value to the type that the user declared the entry with.
func (l *lowering) fitBound(e *entry, v value) value {
	at := placeOf(l.node, l.attribute)
	switch {
	case e.bound.Kind != sbt.Mutable:
		l.log.Errorf(at, "the tree writes %s, which is declared as something that cannot be assigned", e.quoted())
		return value{}
	case e.bound.Type == sbt.Enum:
		l.throwIf(not(v.isText), "a number cannot go into %s, which holds text", e.quoted())
		return v.textPart()
	}
	v, ok := l.parsed(v, asInScripts)
	if l.throwIf(not(ok), "%s holds a number, and is given a text that is none", e.quoted()); e.bound.Type != sbt.Real {
		v = l.wholeNumber(v, e.quoted()+" is an integer, and is given a fraction")
	}
	v.isReal = truth(e.bound.Type != sbt.Int)
	return v
}

// write is overwrite as the tree's other nodes see it.
func (l *lowering) write(e *entry, v value) {
	if v.reached() {
		l.overwrite(e, v)
		l.countWrite(e)
	}
}

func (l *lowering) countWrite(e *entry) {
	for _, w := range e.watchers {
		if !e.removable {
			l.assign(w.variable, truth(true))
		}
	}
	if e.writes != nil {
		l.assign(e.writes, apply(sbt.OpAdd, sbt.Int, read(e.writes), integer(1)))
	}
}

// replace puts a value in an entry that has one, and keeps the kind of that.
func (l *lowering) replace(e *entry, v value) {
	old := l.content(e)
	if !old.reached() || !v.reached() {
		return
	}
	if old.guessed || v.guessed || e.bound != nil {
		l.write(e, v)
		return
	}
	v = l.holdValue(v)
	l.branch(v.isText, func() {
		l.branch(old.isText, func() { l.write(e, v.textPart()) }, func() { l.storeText(e, v.textPart(), true) })
	}, func() {
		if l.throwIf(old.isText, "a number cannot go into %s, which holds text", e.quoted()); !l.reachable() {
			return
		}
		n := v.numberPart()
		isReal := l.hold(old.isReal)
		l.when(not(isReal), func() {
			n = either(isReal, n, l.wholeNumber(n, e.quoted()+" holds an integer, and is given a fraction"))
		})
		n.isReal = isReal
		l.write(e, n)
	})
}

// storeText gives a script's text to an entry that holds a number, or nothing.
func (l *lowering) storeText(e *entry, v value, holdsNumber bool) {
	parse := parser(asInScripts)
	l.throwIf(and(l.flag(e, &e.spoiled), truth(!v.guessed)), "SetBlackboard has left %s with no type that a text can be converted to", e.quoted())
	switch {
	case e.declared.isNumber():
		parse = asPort(e.declared.portType())
	case e.declared == declaredAny:
		l.throwIf(truth(!v.guessed), "%s was made by an entry port, so a script cannot turn it into text", e.quoted())
		fallthrough
	case e.declared == declaredText || e.declared == declaredUnknown || !holdsNumber:
		l.write(e, v)
		return
	}
	n, ok := l.parsed(v, parse)
	l.throwIf(and(not(ok), truth(!v.guessed)), "%s holds a number, and is given a text that is none", e.quoted())
	l.write(e, n)
}

// store is a script's assignment to an entry that exists.
func (l *lowering) store(e *entry, v value) {
	if !v.reached() {
		return
	}
	v = l.holdValue(v)
	l.branch(and(l.hasValue(e), truth(!l.alike(e, v))), func() { l.replace(e, v) }, func() {
		l.branch(v.isText, func() { l.storeText(e, v.textPart(), false) }, func() { l.write(e, v.numberPart()) })
	})
	if l.setFlag(e, &e.ran, truth(true)); isTrue(l.guard) {
		l.known[e] = true
	}
}

// alike reports whether storing a value is the same whether or not the entry has one.
func (l *lowering) alike(e *entry, v value) bool {
	old := l.content(e)
	if v.text != nil {
		return v.expr == nil && old.expr == nil && !e.declared.isNumber() && e.declared != declaredAny && isFalse(l.flag(e, &e.spoiled))
	}
	return old.text == nil && (old.expr == nil || isTrue(old.isReal) && isTrue(v.isReal) || isFalse(old.isReal) && isFalse(v.isReal))
}

// local reports whether a key names an entry directly. Through a remapping the library checks less.
func (l *lowering) local(e *entry, key string) bool {
	return e.scope == l.node.Scope && e.key == key || key == "@"+e.key
}

// output is a node's write to a port of a known type.
func (l *lowering) output(k *link, v value) {
	e := k.entry
	// An integer goes over an integer alike from any subtree, which keeps a node's program the same there.
	isInteger := func(v value) bool { return v.expr != nil && v.text == nil && isFalse(v.isReal) && v.whole() }
	if l.node.Kind.Origin != sbt.BuiltIn || !v.reached() || e.declared != declaredText && isInteger(v) && isInteger(l.content(e)) {
		l.write(e, v)
		l.setFlag(e, &e.untyped, truth(false))
		return
	}
	typed := l.hold(and(l.exists(e), not(l.flag(e, &e.untyped))))
	if e.declared == declaredText && v.expr != nil && !e.guessed {
		l.throwIf(typed, "a number cannot go into %s, which was first given to a port for text", e.quoted())
	}
	l.branch(and(typed, l.hasValue(e), truth(l.local(e, k.key))), func() {
		if old := l.content(e); old.reached() && !old.guessed && !v.guessed {
			l.throwIf(and(v.isText, not(old.isText)), "a text cannot go into %s, which holds a number", e.quoted())
		}
		l.replace(e, v)
	}, func() { l.write(e, v) })
	l.setFlag(e, &e.untyped, truth(false))
}

// anyFor is any value of a port's type.
func (l *lowering) anyFor(k *link) value {
	e := k.entry
	switch {
	case e.bound != nil:
		v := &sbt.Variable{Name: "any", Kind: sbt.Temporary, Type: e.bound.Type, Domain: e.bound.Domain}
		l.let(v, anything(v.Type))
		return valueIn(v)
	case k.Type == btxml.BoolPort || k.Type == btxml.IntPort || k.Type == btxml.RealPort:
		v := l.choose(e.class.anyOf(modelType(k.Type), false))
		v.isReal = truth(k.Type == btxml.RealPort)
		return v
	}
	return l.choose(e.class.guess())
}
