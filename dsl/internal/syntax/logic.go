package syntax

import (
	"slices"
	"strings"

	"sbtbmc/sbt"
)

var linearOperators = []string{"next", "globally", "finally", "until", "release", "strong_release",
	"previous", "not_previous_not", "historically", "once", "since", "triggered"}

func isLTL(e *Expr) bool {
	return e.Kind == Call && slices.Contains(linearOperators, strings.TrimSuffix(e.Text, "_bounded"))
}

func isCTL(e *Expr) bool {
	return e.Kind == Call && (strings.HasPrefix(e.Text, "exists_") || strings.HasPrefix(e.Text, "always_"))
}

// IsAlways reports whether e is the word "always" with its operand, which suits any logic.
func (e *Expr) IsAlways() bool { return e.Form == Operator && e.isCall("globally") }

// Timeless reports whether a formula has no temporal operator.
func (e *Expr) Timeless() bool { return !e.Contains(isLTL) && !e.Contains(isCTL) }

// Logic gives the kind of a specification, and the part that is its formula in that kind.
func (s *Spec) Logic() (sbt.SpecKind, *Expr) {
	switch e := &s.Formula; {
	case s.Kind != "":
		return s.Kind, e
	case e.Contains(isCTL):
		return sbt.CTL, e
	case e.IsAlways() && e.Args[0].Timeless():
		return sbt.Invariant, &e.Args[0]
	}
	return sbt.LTL, &s.Formula
}
