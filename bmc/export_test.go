package bmc

import (
	"context"

	"sbtbmc/sbt"
)

// CompareBothWays reports whether two trees are proved alike by their outlines, and without them.
func CompareBothWays(ctx context.Context, older, newer *sbt.Model) (outlined, whole bool, err error) {
	options, err := Options{Engine: Explicit}.complete(older)
	c := &comparer{checker: newChecker(older, options), Comparison: &Comparison{}}
	if err != nil || !c.proveByOutlines(ctx, older, newer) {
		return false, false, c.failure()
	}
	c.Verdict = Unknown
	c.compare(ctx, older, newer, c.show)
	return true, c.Verdict == Holds, c.failure()
}
