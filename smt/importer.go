package smt

// Importer rebuilds the terms of an unrelated builder. It calls replace once for each variable that
// it meets, for a term of b's own.
func (b *Builder) Importer(replace func(variable *Term) *Term) *Substitution {
	s := b.Substitution(replace)
	s.foreign = true
	return s
}
