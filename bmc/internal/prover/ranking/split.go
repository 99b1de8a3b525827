package ranking

import (
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	maxEdges                   = 600
	maxModeKeys, maxFinerTests = 24, 16
)

// keyLevels lists ever finer ways to tell states apart: by their modes, then also by the system's
// conditions, and then by the signs of its linear forms. The monitor's variables are left out: they
// either settle, which plain ranks show, or come and go with the fairness conditions.
func keyLevels(b *smt.Builder, p *task.Product, hints *invariant.Hints) (levels [][]*smt.Term) {
	var modes, signs []*smt.Term
	for _, mode := range hints.Modes {
		if len(modes) < maxModeKeys && !p.Watches(mode.Var) {
			modes = append(modes, mode.Var)
		}
	}
	ofModes := func(t *smt.Term) bool {
		return !slices.ContainsFunc(smt.Variables(t), func(v *smt.Term) bool { return !hints.IsMode(v) })
	}
	for _, form := range hints.Forms {
		signs = append(signs, b.Le(form, b.Int(0)), b.Le(b.Int(0), form))
	}
	levels = [][]*smt.Term{modes}
	for _, tests := range [][]*smt.Term{slices.Clone(hints.Conditions), signs} {
		keys := levels[len(levels)-1]
		if tests = slices.DeleteFunc(tests, func(t *smt.Term) bool { return ofModes(t) || slices.Contains(keys, t) }); len(tests) > 0 {
			levels = append(levels, slices.Concat(keys, tests[:min(len(tests), maxFinerTests)]))
		}
	}
	return levels
}

// graph has a node for each value of some keys, and an edge for each tick that changes it.
type graph struct {
	cells []*smt.Term
	edges [][]int
}

// draw lists the cells and the edges of the remaining ticks, or returns nil if there are too many.
func (s *search) draw(keys []*smt.Term) *graph {
	b, g := s.b, &graph{}
	node := func(point invariant.Point) int {
		invariant.Load(&s.eval, s.product.Cone, point)
		tests := make([]*smt.Term, len(keys))
		for i, key := range keys {
			tests[i] = b.Eq(key, b.Const(key.Sort, s.eval.Value(key)))
		}
		cell := b.And(tests...)
		if !slices.Contains(g.cells, cell) {
			g.cells, g.edges = append(g.cells, cell), append(g.edges, nil)
		}
		return slices.Index(g.cells, cell)
	}
	var unseen []*smt.Term
	// The samples would be too many for the fitting of sums.
	defer func(before int) { s.samples = s.samples[:before] }(len(s.samples))
	for s.possible(unseen...) {
		if s.err != nil || len(unseen) == maxEdges {
			return nil
		}
		latest := s.samples[len(s.samples)-1]
		from, to := node(latest.before), node(latest.after)
		g.edges[from] = append(g.edges[from], to)
		unseen = append(unseen, b.Not(b.And(s.tail.At(g.cells[from], proof.Middle), s.tail.At(g.cells[to], proof.Middle+1))))
	}
	return g
}

// components returns the strongly connected parts of a graph, each after all that it leads to.
func (g *graph) components() (parts [][]int) {
	entered, low := make([]int, len(g.cells)), make([]int, len(g.cells))
	var stack []int
	var visit func(int)
	count := 0
	visit = func(n int) {
		count++
		entered[n], low[n], stack = count, count, append(stack, n)
		for _, next := range g.edges[n] {
			if entered[next] == 0 {
				visit(next)
			}
			if slices.Contains(stack, next) {
				low[n] = min(low[n], low[next])
			}
		}
		if low[n] == entered[n] {
			root := slices.Index(stack, n)
			parts, stack = append(parts, slices.Clone(stack[root:])), stack[:root]
		}
	}
	for n := range g.cells {
		if entered[n] == 0 {
			visit(n)
		}
	}
	return parts
}

// split divides the region into parts that a run can only pass through in one order, and takes the
// step that leaves it in one of them for good. It returns nil if the keys do not divide the region.
func (s *search) split(keys []*smt.Term) (regions []*smt.Term) {
	if len(keys) == 0 {
		return nil
	}
	b, g := s.b, s.draw(keys)
	if g == nil {
		return nil
	}
	parts := g.components()
	if len(parts) < 2 {
		return nil
	}
	s.divided = true
	heights := make([]int, len(g.cells))
	var byHeight [][]*smt.Term
	for _, part := range parts {
		var cells []*smt.Term
		height := 0
		for _, n := range part {
			cells = append(cells, g.cells[n])
			for _, next := range g.edges[n] {
				if !slices.Contains(part, next) {
					height = max(height, heights[next]+1)
				}
			}
		}
		for _, n := range part {
			heights[n] = height
		}
		if height == len(byHeight) {
			byHeight = append(byHeight, nil)
		}
		byHeight[height], regions = append(byHeight[height], cells...), append(regions, b.And(s.region, b.Or(cells...)))
	}
	rank := b.Int(0)
	for height := 1; height < len(byHeight); height++ {
		rank = b.Ite(b.Or(byHeight[height]...), b.Int(int64(height)), rank)
	}
	if len(byHeight) > 1 {
		s.takeRank(rank)
	}
	return regions
}

// settleAll rules out each of some regions. Most are plain traps, which share a step.
func (s *search) settleAll(regions []*smt.Term, level int) bool {
	s.samples = nil
	traps := make([][]*smt.Term, max(len(s.product.Fair), 1))
	regions = slices.DeleteFunc(regions, func(region *smt.Term) bool {
		step, ok := s.trap(region)
		if ok {
			traps[step.Fair] = append(traps[step.Fair], region)
		}
		return ok
	})
	for fair, parts := range traps {
		if len(parts) > 0 {
			s.take(proof.Step{Trap: s.b.Or(parts...), Fair: fair})
		}
	}
	outer := s.region
	defer func() { s.region = outer }()
	for _, s.region = range regions {
		if !s.settle(level) {
			return false
		}
	}
	return true
}
