package explicit

import (
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/smt"
)

// edgeSet has a bit for each edge of the graph.
type edgeSet []uint64

func (s edgeSet) has(e uint32) bool { return s[e/64]>>(e%64)&1 != 0 }
func (s edgeSet) flip(e uint32)     { s[e/64] ^= 1 << (e % 64) }

// labelling implements temporal.Ticks on the finished graph.
type labelling struct {
	*search
	sources           []uint32 // by edge
	incoming, inStart []uint32 // node n is entered by incoming[inStart[n]:inStart[n+1]]
	path              path
	loop              int
}

func (s *search) checkBranching(goal *task.Goal) {
	if s.sawFault && !goal.Formula.Existential() {
		panic(surrender{reason: task.FaultyBranching})
	}
	if s.labelling == nil {
		s.labelling = s.newLabelling()
	}
	l := s.labelling
	if l.loop = task.NoLoop; !temporal.Branching(l, goal.Formula) {
		s.Prove(goal, s.depth+1, s.proof(s.graph.nodes.count))
		return
	}
	s.Found(goal, len(l.path.edges), func() *task.Run {
		ticks := make([]edge, len(l.path.edges))
		for i, e := range l.path.edges {
			ticks[i] = s.graph.edges[e]
		}
		return s.runOf(l.path.start, ticks, l.loop)
	})
}

func (s *search) newLabelling() *labelling {
	g := s.graph
	s.spend(int64(10*len(g.edges) + 12*g.nodes.count))
	l := &labelling{search: s, sources: make([]uint32, len(g.edges)), incoming: make([]uint32, len(g.edges)), inStart: make([]uint32, g.nodes.count+1)}
	for _, e := range g.edges {
		l.inStart[e.to]++
	}
	for n := range g.nodes.count {
		l.inStart[n+1] += l.inStart[n]
	}
	for node := range uint32(g.nodes.count) {
		for e := g.offsets[node]; e < g.offsets[node+1]; e++ {
			to := g.edges[e].to
			l.inStart[to]--
			l.sources[e], l.incoming[l.inStart[to]] = node, e
		}
	}
	return l
}

func (l *labelling) where(test func(e uint32) bool) edgeSet {
	l.poll()
	set := make(edgeSet, len(l.graph.edges)/64+1)
	for e := range uint32(len(l.graph.edges)) {
		if test(e) {
			set.flip(e)
		}
	}
	return set
}

func (l *labelling) Atom(t *smt.Term) edgeSet {
	atom := l.atoms[t]
	return l.where(func(e uint32) bool { return t == smt.True || t != smt.False && l.holds(atom, l.graph.edges[e].label) })
}

func (l *labelling) And(a, b edgeSet) edgeSet {
	both := slices.Clone(a)
	for i := range both {
		both[i] &= b[i]
	}
	return both
}

func (l *labelling) Not(a edgeSet) edgeSet {
	rest := slices.Clone(a)
	for i := range rest {
		rest[i] = ^rest[i]
	}
	return rest
}

// leaving counts, for each node, its edges in a set.
func (l *labelling) leaving(a edgeSet) []uint32 {
	counts := make([]uint32, l.graph.nodes.count)
	for e, source := range l.sources {
		if a.has(uint32(e)) {
			counts[source]++
		}
	}
	return counts
}

func (l *labelling) ExistsNext(a edgeSet) edgeSet {
	counts := l.leaving(a)
	return l.where(func(e uint32) bool { return counts[l.graph.edges[e].to] > 0 })
}

// propagate works backwards from the nodes that start accepts. It offers each edge into such a
// node to visit, which says whether the edge's source has become one too.
func (l *labelling) propagate(start func(node uint32) bool, visit func(e, source uint32) bool) {
	l.poll()
	var pending []uint32
	for node := range uint32(l.graph.nodes.count) {
		if start(node) {
			pending = append(pending, node)
		}
	}
	for len(pending) > 0 {
		node := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, e := range l.incoming[l.inStart[node]:l.inStart[node+1]] {
			if visit(e, l.sources[e]) {
				pending = append(pending, l.sources[e])
			}
		}
	}
}

func (l *labelling) ExistsUntil(a, b edgeSet) edgeSet {
	result, counts := slices.Clone(b), l.leaving(b)
	l.propagate(func(node uint32) bool { return counts[node] > 0 }, func(e, source uint32) bool {
		if result.has(e) || !a.has(e) {
			return false
		}
		result.flip(e)
		counts[source]++
		return counts[source] == 1
	})
	return result
}

func (l *labelling) ExistsGlobally(a edgeSet) edgeSet {
	result, counts := slices.Clone(a), l.leaving(a)
	l.propagate(func(node uint32) bool { return counts[node] == 0 }, func(e, source uint32) bool {
		if !result.has(e) {
			return false
		}
		result.flip(e)
		counts[source]--
		return counts[source] == 0
	})
	return result
}

func (l *labelling) Start(first edgeSet) bool {
	for e := range l.graph.offsets[l.graph.initial] {
		if first.has(e) {
			l.path = path{l.sources[e], []uint32{e}}
			return true
		}
	}
	return false
}

func (l *labelling) EndsIn(a edgeSet) bool { return a.has(l.path.edges[len(l.path.edges)-1]) }

func (l *labelling) Extend(through, into edgeSet) { l.graph.extend(&l.path, through.has, into.has) }

func (l *labelling) Circle(within edgeSet) {
	last := len(l.path.edges) - 1
	left := map[uint32]int{l.sources[l.path.edges[last]]: last} // the tick in which a node was left
	for {
		node := l.graph.end(l.path)
		if tick, again := left[node]; again {
			l.loop = tick
			return
		}
		left[node] = len(l.path.edges)
		l.Extend(within, within)
	}
}
