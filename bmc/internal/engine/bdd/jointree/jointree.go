// Package jointree plans how to conjoin many small constraints so that few variables are ever
// shared between what has been joined and what has not.
//
// The plan is a binary tree with the constraints as leaves. It is found greedily, by eliminating
// the variable whose constraints make the cheapest group. The cost counts the group's size as well
// as the bits that it shares, which keeps the tree balanced along a chain.
package jointree

import (
	"container/heap"
	"math"
	"slices"
)

// None is a missing child or parent.
const None = -1

// Node is a constraint, or the conjunction of two nodes.
type Node struct {
	Left, Right, Parent int
	// Shared has the variables that occur both below the node and elsewhere, in increasing order.
	// Closed has those that occur only below it, but not only below one child.
	Shared, Closed []int
	leaves         int
}

const (
	// Doubling a group's size costs as much as sharing this many more bits.
	sizeWeight = 2
	// A variable in more groups than this is not worth weighing until they have merged.
	crowded = 48
)

type planner struct {
	nodes  []Node
	widths []int
	// By variable: the nodes that have it, of which those with a parent are stale; the number of
	// the others; and the cost that stands in the queue.
	holders [][]int
	degree  []int
	costs   []float32
	queue   queue
	counts  []int // scratch, all 0 between uses
	touched []int
}

// Plan takes the bits of each variable and the variables of each of at least one constraint. The
// result starts with the constraints, has children before parents, and ends with the root. It is
// nil if some node would share more bits than the limit. It calls poll now and then.
func Plan(widths []int, constraints [][]int, limit int, poll func()) []Node {
	n := len(widths)
	p := &planner{nodes: make([]Node, 0, 2*len(constraints)), widths: widths, holders: make([][]int, n),
		degree: make([]int, n), costs: make([]float32, n), counts: make([]int, n)}
	for _, variables := range constraints {
		for _, v := range variables {
			p.degree[v]++
		}
	}
	for _, variables := range constraints {
		p.add(Node{Left: None, Right: None, leaves: 1}, slices.Sorted(slices.Values(variables)))
	}
	for v := range n {
		p.weigh(v)
	}
	for len(p.queue) > 0 {
		next := heap.Pop(&p.queue).(candidate)
		if p.degree[next.variable] < 2 || p.costs[next.variable] != next.cost {
			continue
		}
		if len(p.nodes)%64 == 0 {
			poll()
		}
		group := p.nodes[p.joinAll(p.live(next.variable))]
		bits := 0
		for _, v := range group.Shared {
			bits += widths[v]
			p.weigh(v)
		}
		if bits > limit {
			return nil
		}
	}
	var roots []int
	for i, node := range p.nodes {
		if node.Parent == None {
			roots = append(roots, i)
		}
	}
	p.joinAll(roots)
	return p.nodes
}

func (p *planner) add(node Node, variables []int) int {
	index := len(p.nodes)
	node.Parent, node.Shared = None, variables[:0]
	for _, v := range variables {
		if p.degree[v] == 1 {
			node.Closed = append(node.Closed, v)
		} else {
			node.Shared, p.holders[v] = append(node.Shared, v), append(p.holders[v], index)
		}
	}
	p.nodes = append(p.nodes, node)
	return index
}

func (p *planner) live(v int) []int {
	p.holders[v] = slices.DeleteFunc(p.holders[v], func(i int) bool { return p.nodes[i].Parent != None })
	return p.holders[v]
}

func (p *planner) weigh(v int) {
	if p.degree[v] < 2 {
		return
	}
	cost := float32(1<<20 + p.degree[v])
	if p.degree[v] <= crowded {
		leaves, bits := 0, 0
		for _, i := range p.live(v) {
			leaves += p.nodes[i].leaves
			for _, other := range p.nodes[i].Shared {
				if p.counts[other]++; p.counts[other] == 1 {
					p.touched = append(p.touched, other)
				}
			}
		}
		for _, other := range p.touched {
			if p.counts[other] < p.degree[other] {
				bits += p.widths[other]
			}
			p.counts[other] = 0
		}
		p.touched, cost = p.touched[:0], float32(float64(bits)+sizeWeight*math.Log2(float64(leaves)))
	}
	if cost != p.costs[v] {
		p.costs[v] = cost
		heap.Push(&p.queue, candidate{cost, v})
	}
}

// joinAll joins the two smallest nodes until one is left.
func (p *planner) joinAll(nodes []int) int {
	waiting := slices.Clone(nodes)
	slices.SortStableFunc(waiting, func(a, b int) int { return p.nodes[a].leaves - p.nodes[b].leaves })
	var joined []int
	smallest := func() (node int) {
		if len(joined) == 0 || len(waiting) > 0 && p.nodes[waiting[0]].leaves < p.nodes[joined[0]].leaves {
			node, waiting = waiting[0], waiting[1:]
		} else {
			node, joined = joined[0], joined[1:]
		}
		return node
	}
	for len(waiting)+len(joined) > 1 {
		node := p.join(smallest(), smallest())
		joined = append(joined, node)
	}
	return smallest()
}

func (p *planner) join(left, right int) int {
	a, b := p.nodes[left].Shared, p.nodes[right].Shared
	union := make([]int, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		v := min(a[0], b[0])
		if union = append(union, v); a[0] == b[0] {
			p.degree[v]--
		}
		if a[0] == v {
			a = a[1:]
		}
		if b[0] == v {
			b = b[1:]
		}
	}
	index := p.add(Node{Left: left, Right: right, leaves: p.nodes[left].leaves + p.nodes[right].leaves}, append(append(union, a...), b...))
	p.nodes[left].Parent, p.nodes[right].Parent = index, index
	return index
}

type candidate struct {
	cost     float32
	variable int
}

// queue implements heap.Interface.
type queue []candidate

func (q *queue) Len() int { return len(*q) }

func (q *queue) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	return a.cost < b.cost || a.cost == b.cost && a.variable < b.variable
}

func (q *queue) Swap(i, j int) { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }

func (q *queue) Push(x any) { *q = append(*q, x.(candidate)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
