// Package kernel implements reduced ordered binary decision diagrams with complement edges.
//
// Memory is reclaimed by a stack discipline in place of reference counts. Every result stays alive
// until a Release of a Mark taken before it was made, so straight-line code needs no care, and a
// loop releases each round's results except those it names. Collection happens only on entry to
// an operation, when everything alive is on that stack.
package kernel

import (
	"errors"
	"math"

	"sbtbmc/bmc/internal/large"
	"sbtbmc/internal/circuit"
)

// Ref is a function: a node's index times two, plus one if the edge complements it.
type Ref = circuit.Bit

// The constants.
const (
	False = circuit.False
	True  = circuit.True
)

// Abort is the value that an operation panics with when it cannot go on. The kernel stays usable.
type Abort struct{ Err error }

// ErrMemory is the error of an Abort for want of memory.
var ErrMemory = errors.New("the memory budget ran out")

const (
	terminalLevel = math.MaxUint32 >> 1
	marked        = terminalLevel + 1
	initialNodes  = 1 << 12
	// A node takes 16 bytes, its bucket 4 and its share of the cache up to 8. While the arrays
	// double, the old ones are still there.
	bytesPerNode = 36
	pollEvery    = 1 << 15
)

// node's low edge is never complemented.
type node struct {
	level     uint32
	low, high Ref
	next      uint32 // in its bucket, or in the free list
}

type entry struct{ a, b, c, result Ref }

// Kernel holds diagrams over variables numbered from 0 at the top. It is not safe for concurrent use.
type Kernel struct {
	nodes    []node
	buckets  []uint32
	cache    []entry
	free     uint32
	used     int
	maxNodes int

	stack, pinned []Ref
	tracked       []*Ref
	trackedLists  [][]Ref
	poll          func() error
	// The steps so far, and the ones at which to poll and to give up.
	steps, nextPoll, limit int64
	renamings              uint32
}

// New returns a kernel that keeps within a budget in bytes, and aborts once poll gives an error.
func New(memory int64, poll func() error) *Kernel {
	k := &Kernel{maxNodes: int(min(memory/bytesPerNode, 1<<30)), poll: poll, nodes: []node{{level: terminalLevel}}, used: 1, limit: math.MaxInt64}
	k.resize(initialNodes)
	return k
}

// Mark notes how many results are alive.
func (k *Kernel) Mark() int { return len(k.stack) }

// Release lets go of the results made since the mark, except those kept.
func (k *Kernel) Release(mark int, keep ...Ref) { k.stack = append(k.stack[:mark], keep...) }

// Pin keeps functions alive regardless of Release.
func (k *Kernel) Pin(functions ...Ref) { k.pinned = append(k.pinned, functions...) }

// Track keeps alive whichever function a variable holds.
func (k *Kernel) Track(variable *Ref) { k.tracked = append(k.tracked, variable) }

// TrackAll keeps alive whichever functions a list holds.
func (k *Kernel) TrackAll(list []Ref) { k.trackedLists = append(k.trackedLists, list) }

func (k *Kernel) keep(f Ref) Ref {
	k.stack = append(k.stack, f)
	return f
}

// Nodes is the number of nodes in use, garbage included.
func (k *Kernel) Nodes() int { return k.used }

func hash(a, b, c uint32) uint32 {
	h := (uint64(a)<<32 | uint64(b)) * 0x9E3779B97F4A7C15
	return uint32((h ^ h>>32 + uint64(c)) * 0xD6E8FEB86659FD93 >> 32)
}

func (k *Kernel) make(level uint32, low, high Ref) Ref {
	if low == high {
		return low
	}
	complement := low & 1
	low, high = low^complement, high^complement
	h := hash(uint32(low), uint32(high), level)
	for i := k.buckets[h&uint32(len(k.buckets)-1)]; i != 0; {
		n := &k.nodes[i]
		if n.low == low && n.high == high && n.level == level {
			return Ref(i<<1) | complement
		}
		i = n.next
	}
	if k.free == 0 && !k.grow() {
		panic(Abort{ErrMemory})
	}
	i, bucket := k.free, &k.buckets[h&uint32(len(k.buckets)-1)]
	k.free = k.nodes[i].next
	k.nodes[i], *bucket = node{level, low, high, *bucket}, i
	k.used++
	return Ref(i<<1) | complement
}

func (k *Kernel) grow() bool {
	size := min(2*len(k.nodes), k.maxNodes)
	if size <= len(k.nodes) {
		return false
	}
	k.resize(size)
	return true
}

func (k *Kernel) resize(size int) {
	nodes := large.Make[node](size)
	copy(nodes, k.nodes)
	k.nodes = nodes
	buckets := initialNodes
	for buckets < size {
		buckets *= 2
	}
	old := k.cache
	k.buckets, k.cache = large.Make[uint32](buckets), large.Make[entry](buckets/2)
	for _, e := range old {
		*k.slot(e.a, e.b, e.c) = e
	}
	k.relink(func(n *node) bool { return n.low != n.high })
}

// relink rebuilds the buckets from the nodes that are alive, and the free list from the rest.
func (k *Kernel) relink(alive func(*node) bool) {
	clear(k.buckets)
	k.free, k.used = 0, 1
	for i := uint32(len(k.nodes) - 1); i > 0; i-- {
		n := &k.nodes[i]
		if !alive(n) {
			*n, k.free = node{next: k.free}, i
			continue
		}
		n.level &^= marked
		bucket := &k.buckets[hash(uint32(n.low), uint32(n.high), n.level)&uint32(len(k.buckets)-1)]
		n.next, *bucket = *bucket, i
		k.used++
	}
}

// enter starts an operation. It collects garbage when the table is nearly full, and grows the
// table if that frees too little.
func (k *Kernel) enter() {
	if k.used < len(k.nodes)/8*7 {
		return
	}
	// A small table is cheaper to double than to keep collecting, which also loses cached results.
	const collectFrom = 1 << 18
	if len(k.nodes) < collectFrom && k.grow() {
		return
	}
	k.collect()
	if k.used > len(k.nodes)/3 && !k.grow() && k.used > len(k.nodes)/4*3 {
		panic(Abort{ErrMemory})
	}
}

func (k *Kernel) collect() {
	for _, roots := range append([][]Ref{k.stack, k.pinned}, k.trackedLists...) {
		for _, f := range roots {
			k.markFrom(f)
		}
	}
	for _, variable := range k.tracked {
		k.markFrom(*variable)
	}
	alive := func(f Ref) bool { return f <= True || f >= tagged || k.nodes[f>>1].level&marked != 0 }
	for i := range k.cache {
		if e := &k.cache[i]; e.a != False && (!alive(e.a) || !alive(e.b) || !alive(e.c) || !alive(e.result)) {
			*e = entry{}
		}
	}
	k.relink(func(n *node) bool { return n.level&marked != 0 })
}

func (k *Kernel) markFrom(f Ref) (count int) {
	for f > True && k.nodes[f>>1].level&marked == 0 {
		n := &k.nodes[f>>1]
		n.level |= marked
		count += 1 + k.markFrom(n.low)
		f = n.high
	}
	return count
}

// visit calls each with the level of every node of f.
func (k *Kernel) visit(f Ref, each func(level int)) {
	k.markFrom(f)
	var unmark func(Ref)
	unmark = func(f Ref) {
		if n := &k.nodes[f>>1]; n.level&marked != 0 {
			n.level &^= marked
			each(int(n.level))
			unmark(n.low)
			unmark(n.high)
		}
	}
	unmark(f)
}

// Size is the number of nodes of f.
func (k *Kernel) Size(f Ref) (size int) {
	k.visit(f, func(int) { size++ })
	return size
}

// Support calls each, perhaps repeatedly, with the variables that f depends on.
func (k *Kernel) Support(f Ref, each func(level int)) { k.visit(f, each) }

// Level is the first variable that f depends on; for a constant, it is below all.
func (k *Kernel) Level(f Ref) int { return int(k.level(f)) }
