package dsl

import "sbtbmc/sbt"

// maxChainDepth bounds how deep one cell of a DEFINE reaches through the earlier cells that it reads.
// Whatever evaluates it recurses that far.
const maxChainDepth = 300_000

// chains measures DEFINEs cell by cell, which can be done only once all cells are resolved.
type chains struct {
	deepest map[*sbt.Variable]int

	own   *sbt.Variable
	cells []int // the depths of the cells of own so far
}

func (r *resolver) checkChains() {
	if !r.chained || r.log.errors > 0 {
		return
	}
	deepest := map[*sbt.Variable]int{}
	for _, v := range r.model.Variables {
		if depthOf(v, deepest) > maxChainDepth {
			r.pastLimit(v.Pos, "the cells of %s, with the earlier cells they read, nest deeper than the limit of %d", quote(v.Name), maxChainDepth)
		}
	}
}

func depthOf(v *sbt.Variable, deepest map[*sbt.Variable]int) int {
	if _, known := deepest[v]; known || v.Kind != sbt.Defined {
		return deepest[v]
	}
	c := chains{deepest: deepest, own: v}
	deepest[v] = 0
	for _, cell := range v.Cells {
		depth := 0
		for _, option := range cell.Cases {
			depth = max(depth, c.depth(option.When), c.depth(option.Options[0]))
		}
		c.cells, deepest[v] = append(c.cells, depth+1), max(deepest[v], depth+1)
	}
	return deepest[v]
}

func (c *chains) depth(e *sbt.Expr) (depth int) {
	if e == nil {
		return 0
	}
	if e.Op == sbt.OpRead || e.Op == sbt.OpIndex {
		depth = depthOf(e.Variable, c.deepest)
	}
	if e.Op == sbt.OpIndex && e.Variable == c.own && e.Args[0].Op == sbt.OpConst {
		if cell, small := e.Args[0].Value.Int64(); small && cell >= 0 && cell < int64(len(c.cells)) {
			depth = c.cells[cell]
		}
	}
	for _, arg := range e.Args {
		depth = max(depth, c.depth(arg))
	}
	return depth + 1
}
