package board

import (
	"slices"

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

// Has reports whether Entry knows a key.
func (b *Board) Has(key string) bool { return b.byName[key] != nil }

// OnlyRead reports whether the root has an entry with this key that is not bound, and that no node is known to write.
func (b *Board) OnlyRead(key string) bool {
	e := b.byName[key]
	return e != nil && e.scope.Parent == nil && e.bound == nil && !e.has(creates) && !e.has(changes)
}

// MeetsOwnName reports whether an entry is compared with, or copied to, one that may hold its key as a text.
func (b *Board) MeetsOwnName(key string) bool {
	c := b.byName[key].class.root()
	return c.entries > 1 && slices.Contains(c.texts, key)
}
