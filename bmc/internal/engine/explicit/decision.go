package explicit

import (
	"cmp"
	"math"
	"slices"

	"sbtbmc/smt"
)

const (
	// Shorter lists are simply tried in order.
	minDecisionCases = 12
	maxPivots        = 6
	leafCases        = 4
)

// decision finds the first of many conditions that holds, without trying them all. Each condition
// is bounded by a box over a few pivots, the terms that the conditions compare with constants, and
// a k-d tree leads to the few boxes that can contain the pivots' values.
type decision struct {
	pivots []int32        // registers
	boxes  []smt.Interval // len(pivots) for each case
	// rest is the routine that settles a case once its box contains the values, or -1.
	rest  []int32
	truth int64 // what that routine must give
	root  *decisionNode
}

type decisionNode struct {
	pivot        int
	split        int64 // values up to here go below
	below, above *decisionNode
	cases        []int32
}

// stretched takes the open ends of an interval to the ends of int64.
func stretched(i smt.Interval) smt.Interval {
	if i.Lo <= -smt.Infinity {
		i.Lo = math.MinInt64
	}
	if i.Hi >= smt.Infinity {
		i.Hi = math.MaxInt64
	}
	return i
}

type bound struct {
	subject *smt.Term
	set     smt.Set
}

// bounds returns the tests against constants that must pass for t to have the given truth, and
// whether they are all there is to it.
func bounds(t *smt.Term, truth bool, depth int, into []bound) (all []bound, complete bool) {
	switch {
	case t.Op == smt.OpIn && truth:
		return append(into, bound{t.Args[0], t.Set}), true
	case t.Op == smt.OpIn && len(t.Set) <= 2:
		return append(into, bound{t.Args[0], t.Set.Complement(t.Args[0].Range)}), true
	case depth == 0:
	case t.Op == smt.OpNot:
		return bounds(t.Args[0], !truth, depth-1, into)
	case (t.Op == smt.OpAnd && truth || t.Op == smt.OpOr && !truth) && len(t.Args) <= 4*maxPivots:
		complete = true
		for _, arg := range t.Args {
			var whole bool
			into, whole = bounds(arg, truth, depth-1, into)
			complete = complete && whole
		}
	}
	return into, complete
}

// decide writes code that finds the first condition with the given truth, if an index would help.
// The register holds its position, or the number of conditions if there is none.
func (c *compiler) decide(conditions []*smt.Term, truth, perTick bool) (register int32, ok bool) {
	const searchDepth = 3
	if len(conditions) < minDecisionCases {
		return 0, false
	}
	var found []bound
	counts := map[*smt.Term]int{}
	for _, condition := range conditions {
		found, _ = bounds(condition, truth, searchDepth, found[:0])
		for _, b := range found {
			counts[b.subject]++
		}
	}
	var pivots []*smt.Term
	for subject, count := range counts {
		if 4*count >= len(conditions) {
			pivots = append(pivots, subject)
		}
	}
	if len(pivots) == 0 {
		return 0, false
	}
	slices.SortFunc(pivots, func(a, b *smt.Term) int { return cmp.Or(counts[b]-counts[a], int(a.ID-b.ID)) })
	pivots = pivots[:min(len(pivots), maxPivots)]
	d := &decision{truth: smt.Truth(truth).Range.Lo}
	var space []smt.Interval
	for _, pivot := range pivots {
		c.of(pivot).uses++
		d.pivots, space = append(d.pivots, c.operand(pivot, perTick)), append(space, stretched(pivot.Range))
	}
	cases := make([]int32, len(conditions))
	for i, condition := range conditions {
		var exact bool
		found, exact = bounds(condition, truth, searchDepth, found[:0])
		cases[i], d.boxes, d.rest = int32(i), append(d.boxes, space...), append(d.rest, -1)
		for _, b := range found {
			pivot := slices.Index(pivots, b.subject)
			if exact = exact && pivot >= 0 && len(b.set) == 1; pivot >= 0 {
				box := d.box(int32(i))
				box[pivot] = box[pivot].Meet(stretched(b.set.Hull()))
			}
		}
		if !exact {
			d.rest[i] = c.routineOf(condition)
		}
	}
	const copiesPerCase = 16
	d.root = d.build(cases, space, copiesPerCase*len(cases))
	c.decisions = append(c.decisions, d)
	register = c.newRegister(0)
	c.emit(instruction{op: opFirst, to: register, b: int32(len(c.decisions) - 1)})
	return register, true
}

func (d *decision) box(i int32) []smt.Interval {
	return d.boxes[int(i)*len(d.pivots):][:len(d.pivots)]
}

// build makes the tree for one cell of the space. The budget bounds the cases in its leaves, since
// a box that straddles a split goes to both sides.
func (d *decision) build(cases []int32, cell []smt.Interval, budget int) *decisionNode {
	// A case that is sure to hold in the whole cell hides the ones after it.
	if sure := slices.IndexFunc(cases, func(i int32) bool {
		return d.rest[i] < 0 && slices.EqualFunc(d.box(i), cell, smt.Interval.Covers)
	}); sure >= 0 {
		cases = cases[:sure+1]
	}
	node := &decisionNode{cases: cases}
	if len(cases) <= leafCases || !d.chooseSplit(node, cell) {
		return node
	}
	var below, above []int32
	for _, i := range cases {
		side := d.box(i)[node.pivot]
		if side.Lo <= node.split {
			below = append(below, i)
		}
		if side.Hi > node.split {
			above = append(above, i)
		}
	}
	total := len(below) + len(above)
	if total > budget {
		return node
	}
	part := slices.Clone(cell)
	part[node.pivot].Hi = node.split
	node.below = d.build(below, part, budget*len(below)/total)
	part[node.pivot] = smt.Interval{Lo: node.split + 1, Hi: cell[node.pivot].Hi}
	node.above, node.cases = d.build(above, part, budget*len(above)/total), nil
	return node
}

// chooseSplit tries the median edge of each pivot on a sample, and takes the most even split.
func (d *decision) chooseSplit(node *decisionNode, cell []smt.Interval) bool {
	const sampleSize = 32
	stride, best := len(node.cases)/sampleSize+1, math.MaxInt
	for pivot, side := range cell {
		var buffer [2 * sampleSize]int64
		edges := buffer[:0]
		for n := 0; n < len(node.cases); n += stride {
			box := d.box(node.cases[n])[pivot]
			if box.Lo > side.Lo {
				edges = append(edges, box.Lo-1)
			}
			if box.Hi < side.Hi {
				edges = append(edges, box.Hi)
			}
		}
		if len(edges) == 0 {
			continue
		}
		slices.Sort(edges)
		split, below, above := edges[len(edges)/2], 0, 0
		for n := 0; n < len(node.cases); n += stride {
			box := d.box(node.cases[n])[pivot]
			if box.Lo <= split {
				below++
			}
			if box.Hi > split {
				above++
			}
		}
		if cost := below*below + above*above; cost < best && side.Lo <= split && split < side.Hi {
			node.pivot, node.split, best = pivot, split, cost
		}
	}
	return best < math.MaxInt
}

func (m *machine) first(d *decision) int64 {
	node := d.root
	for node.below != nil {
		if m.r[d.pivots[node.pivot]] <= node.split {
			node = node.below
		} else {
			node = node.above
		}
	}
search:
	for _, i := range node.cases {
		for pivot, side := range d.box(i) {
			if value := m.r[d.pivots[pivot]]; value < side.Lo || value > side.Hi {
				continue search
			}
		}
		if d.rest[i] < 0 || m.call(d.rest[i]) == d.truth {
			return int64(i)
		}
	}
	return int64(len(d.rest))
}
