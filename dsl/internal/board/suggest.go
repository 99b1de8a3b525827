package board

import (
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// Suggest says how a specification or a definition uses an entry: as a Boolean, a text or a real. That
// gives a value from outside its type where the tree leaves it open. It must come before Entry.
func (b *Board) Suggest(key string, t btxml.PortType) {
	e := b.byName[key]
	if e == nil || e.bound != nil {
		return
	}
	// The tree's comparisons with whole numbers do not rule out a fraction.
	c := e.class.root()
	if c.untold() || t == btxml.RealPort && c.isNumber && c.hint == btxml.AnyPort {
		c.hint = t
	}
}

// Texts lists those that the tree puts in the entry of a variable that Entry gave, or compares it with.
func (b *Board) Texts(v *sbt.Variable) []string {
	if e := b.exposed[v]; e != nil && v == e.text {
		return union(e.texts, e.class.root().texts)
	}
	return nil
}
