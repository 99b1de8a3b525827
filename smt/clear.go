package smt

// Clear forgets the terms that b has made, which must not be used again.
func (b *Builder) Clear() {
	clear(b.table)
	b.count, b.nextID, b.fractions = 0, b.parent.nextID, nil
}
