package code

import (
	"slices"

	"sbtbmc/sbt"
)

// Has reports whether some part of e passes the test.
func Has(e *sbt.Expr, test func(*sbt.Expr) bool) bool {
	return e != nil && (test(e) || slices.ContainsFunc(e.Args, func(arg *sbt.Expr) bool { return Has(arg, test) }))
}

// Chooses reports whether e itself, not a part of it, is a choice.
func Chooses(e *sbt.Expr) bool { return e.Op == sbt.OpAny || e.Op == sbt.OpAnyRange }

// Only returns the expression of an assign that has no cases and no options, or else nil.
func Only(a *sbt.Assign) *sbt.Expr {
	if len(a.Cases) > 1 || len(a.Cases[0].Options) > 1 {
		return nil
	}
	return a.Cases[0].Options[0]
}

// Constants returns the cells of a variable if they are all plain constants, or else nil.
func Constants(v *sbt.Variable) (values []sbt.Value) {
	for _, cell := range v.Cells {
		e := Only(cell)
		if e == nil || e.Op != sbt.OpConst {
			return nil
		}
		values = append(values, e.Value)
	}
	return values
}

// Run is the cells from First up to End, which have one assign.
type Run struct {
	First, End int
	Assign     *sbt.Assign
}

// Runs groups the neighbouring cells that share their assign, as those of a default do.
func Runs(v *sbt.Variable) (runs []Run) {
	for i, cell := range v.Cells {
		if i == 0 || cell != v.Cells[i-1] {
			runs = append(runs, Run{First: i, Assign: cell})
		}
		runs[len(runs)-1].End = i + 1
	}
	return runs
}

// Below reports whether an index is a constant from 0 up to a size, and so needs no check.
func Below(index *sbt.Expr, size int) bool {
	n, small := index.Value.Int64()
	return index.Op == sbt.OpConst && index.Name == "" && small && n >= 0 && n < int64(size)
}

// EnvironmentUpdates lists the statements that run before the tree, if instant, or else after it.
func EnvironmentUpdates(m *sbt.Model, instant bool) []*sbt.Assignment {
	return slices.DeleteFunc(slices.Clone(m.Environment), func(a *sbt.Assignment) bool { return a.Instant != instant })
}

// Parameters lists the arguments of a leaf that are constants. The others are substituted.
func Parameters(n *sbt.Node) []sbt.Argument {
	return slices.DeleteFunc(slices.Clone(n.Arguments), func(a sbt.Argument) bool { return a.Variable != nil })
}
