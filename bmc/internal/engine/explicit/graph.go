package explicit

import "slices"

// edge is a tick: where it leads, and a number for what the formulas can see of it.
type edge struct{ to, label uint32 }

// graph has nodes in breadth-first order, the initial ones first. Those below expanded() have
// their edges.
type graph struct {
	nodes   *table
	initial int
	parents []uint32
	offsets []uint32 // node n has edges[offsets[n]:offsets[n+1]]
	edges   []edge
}

func newGraph(width int) *graph { return &graph{nodes: newTable(width), offsets: []uint32{0}} }

func (g *graph) expanded() int { return len(g.offsets) - 1 }

func (g *graph) bytes() int64 {
	return g.nodes.bytes() + int64(4*cap(g.parents)+4*cap(g.offsets)+8*cap(g.edges))
}

func (g *graph) add(key []uint64, parent uint32) uint32 {
	node, isNew := g.nodes.add(key)
	if isNew {
		g.parents = append(g.parents, parent)
	}
	return node
}

// finishNode closes the edge list of the next node, without repeats.
func (g *graph) finishNode() {
	start := g.offsets[len(g.offsets)-1]
	if own := g.edges[start:]; len(own) > 1 {
		slices.SortFunc(own, func(a, b edge) int {
			if a.to != b.to {
				return int(a.to) - int(b.to)
			}
			return int(a.label) - int(b.label)
		})
		g.edges = g.edges[:int(start)+len(slices.Compact(own))]
	}
	g.offsets = append(g.offsets, uint32(len(g.edges)))
}

// out returns the range of a node's edges; it is empty for one not expanded.
func (g *graph) out(node uint32) (first, end uint32) {
	if int(node) >= g.expanded() {
		return 0, 0
	}
	return g.offsets[node], g.offsets[node+1]
}

// ancestry lists the nodes of a shortest path from an initial node to the given one.
func (g *graph) ancestry(node uint32) (nodes []uint32) {
	for ; node != absent; node = g.parents[node] {
		nodes = append(nodes, node)
	}
	slices.Reverse(nodes)
	return nodes
}

// path is a walk in a graph.
type path struct {
	start uint32
	edges []uint32
}

func (g *graph) end(p path) uint32 {
	if len(p.edges) == 0 {
		return p.start
	}
	return g.edges[p.edges[len(p.edges)-1]].to
}

func (g *graph) pathTo(node uint32) path {
	nodes := g.ancestry(node)
	p := path{start: nodes[0]}
	for i, next := range nodes[1:] {
		first, end := g.out(nodes[i])
		p.edges = append(p.edges, first+uint32(slices.IndexFunc(g.edges[first:end], func(e edge) bool { return e.to == next })))
	}
	return p
}

// extend adds the shortest walk through some edges that ends with a wanted one. There must be one.
func (g *graph) extend(p *path, through, wanted func(edge uint32) bool) {
	type arrival struct{ node, edge, from uint32 }
	queue := []arrival{{g.end(*p), absent, absent}}
	seen := map[uint32]bool{queue[0].node: true}
	for i := 0; ; i++ {
		first, end := g.out(queue[i].node)
		for e := first; e < end; e++ {
			if wanted(e) {
				mark := len(p.edges)
				p.edges = append(p.edges, e)
				for a := queue[i]; a.edge != absent; a = queue[a.from] {
					p.edges = append(p.edges, a.edge)
				}
				slices.Reverse(p.edges[mark:])
				return
			}
			if to := g.edges[e].to; through(e) && !seen[to] {
				seen[to], queue = true, append(queue, arrival{to, e, uint32(i)})
			}
		}
	}
}

// components numbers the strongly connected components, by Tarjan's algorithm without recursion.
func (g *graph) components(poll func()) (component []uint32, count uint32) {
	type frame struct{ node, next, end, order uint32 }
	component = slices.Repeat([]uint32{absent}, g.nodes.count)
	low := make([]uint32, g.nodes.count) // 0 until visited
	var calls []frame
	var stack []uint32
	order := uint32(0)
	enter := func(node uint32) {
		if order++; order%pollEvery == 0 {
			poll()
		}
		first, end := g.out(node)
		low[node], stack, calls = order, append(stack, node), append(calls, frame{node, first, end, order})
	}
	for root := range uint32(g.initial) {
		if low[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			f := &calls[len(calls)-1]
			if f.next < f.end {
				to := g.edges[f.next].to
				if low[to] == 0 {
					enter(to) // the edge is looked at again on return
					continue
				}
				if f.next++; component[to] == absent {
					low[f.node] = min(low[f.node], low[to])
				}
				continue
			}
			if low[f.node] == f.order {
				for member := absent; member != f.node; stack = stack[:len(stack)-1] {
					member = stack[len(stack)-1]
					component[member] = count
				}
				count++
			}
			calls = calls[:len(calls)-1]
		}
	}
	return component, count
}
