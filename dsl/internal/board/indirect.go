package board

import (
	"slices"

	"sbtbmc/dsl/internal/script"
	"sbtbmc/sbt"
)

// A key or a script may be read from an entry. The texts that the entry can hold then show which
// entries are touched, and if those are not known, any may be.

// isOpen reports whether a value may be a text that the tree does not mention.
func isOpen(v value) bool { return v.guessed || slices.ContainsFunc(v.texts, isOther) }

// maySpell tests whether a value is a text.
func (l *lowering) maySpell(v value, text string) *sbt.Expr {
	switch {
	case isOpen(v):
		return l.anyBool()
	case v.text == nil:
		return truth(false)
	}
	return and(v.isText, v.among(func(t string) bool { return t == text }))
}

// disturb may give an entry any value.
func (l *lowering) disturb(e *entry) {
	if e.bound == nil || e.bound.Kind == sbt.Mutable && !e.bound.Input {
		e.indirect = true
		l.when(l.anyBool(), func() { l.scramble(&link{entry: e}) })
	}
}

// disturbAll may do so to each entry that the node could name.
func (l *lowering) disturbAll() {
	links := l.visible(l.node.Scope)
	if root := l.tree.Scopes[0]; l.node.Scope != root && !l.tree.Library.Version3() {
		links = slices.Concat(links, l.visible(root))
	}
	for _, k := range links {
		l.disturb(k.entry)
	}
}

// setIndirectly is SetBlackboard with output_key="{k}".
func (l *lowering) setIndirectly(key value, source *link, v value, present *sbt.Expr) {
	if isOpen(key) {
		l.when(present, l.disturbAll)
		return
	}
	key = l.holdValue(key)
	for _, name := range key.texts {
		if e := l.lookUp(l.node.Scope, name); e != nil {
			l.when(l.maySpell(key, name), func() {
				l.surveyLate(e, source)
				l.setKey(e, name, source, v, present)
			})
		}
	}
}

// surveyLate notes what the survey does for a SetBlackboard whose key it knows, and if that is news
// has the analysis start again.
func (l *lowering) surveyLate(e *entry, source *link) {
	c := e.class.root()
	before, fickle := c.summary(), e.fickle
	if written, _ := text(l.node, "value"); source == nil {
		c.meets(sbt.EnumValue(written))
	} else {
		c.merge(source.entry.class).remembers = true
	}
	e.indirect, e.fickle = true, true
	l.textsGrew = l.textsGrew || !fickle || c.root().summary() != before
}

// runIndirectly stands for a script that is read from an entry.
func (l *lowering) runIndirectly() {
	code, present := l.raw(l.attribute)
	if l.throwIf(not(present), "the script cannot be read"); isOpen(code) {
		l.disturbAll()
		return
	}
	for _, text := range code.texts {
		statements, _ := script.Parse(text)
		for _, statement := range statements {
			visit(statement, func(x *script.Expr) {
				if x.Kind != script.Assignment {
					return
				} else if e := l.lookUp(l.node.Scope, x.Args[0].Text); e != nil {
					l.disturb(e)
				}
			})
		}
	}
}
