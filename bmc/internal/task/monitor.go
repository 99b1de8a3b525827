package task

import (
	"slices"

	"sbtbmc/smt"
)

// Watches reports whether a variable is one of the monitor's.
func (p *Product) Watches(v *smt.Term) bool {
	return p.Monitor != nil && slices.ContainsFunc(p.Monitor.States, func(s smt.State) bool { return s.Var == v })
}
