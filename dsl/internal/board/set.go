package board

import (
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// Set is all of SetBlackboard, and gives whether it succeeds.
func (b *Board) Set(n *btxml.Node) Result {
	target, source := b.named(n, "output_key"), b.link(n, "value")
	return b.test(n, "", func(l *lowering) *sbt.Expr {
		key, named := l.raw("output_key")
		l.throwIf(not(named), "the port output_key cannot be read")
		v, present := l.raw("value")
		if source == nil {
			l.throwIf(not(present), "the port value is missing")
		} else {
			l.throwIf(not(l.exists(source.entry)), "the entry %s does not exist", source.entry.quoted())
		}
		v, present = l.holdValue(v), l.hold(present)
		if target != nil {
			l.setKey(target, key.texts[0], source, v, present)
		} else {
			l.setIndirectly(key, source, v, present)
		}
		return or(present, truth(b.tree.Library.Version3()))
	})
}

// setKey is SetBlackboard on the entry that a key leads to.
func (l *lowering) setKey(e *entry, key string, source *link, v value, present *sbt.Expr) {
	if l.tree.Library.Version3() {
		l.branch(present, func() { l.setDeclared(e, v, source == nil) }, func() { l.setFlag(e, &e.set, truth(false)) })
	} else {
		l.set(e, key, source, v, present)
	}
	l.setFlag(e, &e.ran, truth(true))
}

// set is version 4's SetBlackboard, which converts a text to the type of the entry. An untyped
// entry has no converter, so the text is lost.
func (l *lowering) set(e *entry, key string, source *link, v value, present *sbt.Expr) {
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
	removed := b.removedBy(n)
	return b.operation(n, "", func(l *lowering) {
		key, named := l.raw("key")
		l.throwIf(not(named), "the port key cannot be read")
		key = l.holdValue(key)
		for _, e := range removed {
			if e.bound == nil {
				l.when(l.maySpell(key, e.key), func() { l.remove(e) })
			}
		}
	})
}

func (l *lowering) remove(e *entry) {
	for _, f := range []*flag{&e.set, &e.exists, &e.spoiled} {
		l.setFlag(e, f, truth(false))
	}
	if e.writes != nil {
		l.assign(e.writes, integer(0))
	}
}
