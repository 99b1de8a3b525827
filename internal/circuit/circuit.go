// Package circuit turns terms into logic over bits.
//
// A Blaster builds the adders, comparators and tables out of whatever Gates it is given, so decision
// diagrams and and-inverter graphs share one account of the arithmetic. A Machine is a whole
// transition system as such a graph with latches, as hardware model checkers take it.
package circuit

// Bit is a Boolean function: the number of a node times two, plus one if it is negated.
type Bit uint32

// The constants.
const (
	False Bit = 0
	True  Bit = 1
)

// Not costs nothing.
func (b Bit) Not() Bit { return b ^ 1 }

// Node is the number of the bit's node.
func (b Bit) Node() int { return int(b >> 1) }

// Gates makes bits from bits.
type Gates interface {
	And(x, y Bit) Bit
	Xor(x, y Bit) Bit
	// Release may reclaim the results made since a Mark, except those kept or pinned.
	Mark() int
	Release(mark int, keep ...Bit)
	Pin(bits ...Bit)
}

// Gate is the conjunction of two earlier bits, the larger first. Node 0 and a variable have no operands.
type Gate struct{ X, Y Bit }

// Graph is an and-inverter graph, in which equal gates are one.
type Graph struct {
	Nodes []Gate
	known map[Gate]Bit
}

// NewGraph returns a graph that has only the constants.
func NewGraph() *Graph { return &Graph{Nodes: []Gate{{}}, known: map[Gate]Bit{}} }

// Variable adds a free bit.
func (g *Graph) Variable() Bit {
	g.Nodes = append(g.Nodes, Gate{})
	return Bit(2 * (len(g.Nodes) - 1))
}

// IsGate reports whether a node is a conjunction.
func (g *Graph) IsGate(node int) bool { return g.Nodes[node].X != False }

// And returns x and y.
func (g *Graph) And(x, y Bit) Bit {
	gate := Gate{max(x, y), min(x, y)}
	switch gate.Y {
	case False, gate.X.Not():
		return False
	case True, gate.X:
		return gate.X
	}
	result, known := g.known[gate]
	if !known {
		result = g.Variable()
		g.Nodes[result.Node()], g.known[gate] = gate, result
	}
	return result
}

// Xor returns "x or y but not both".
func (g *Graph) Xor(x, y Bit) Bit { return g.And(g.And(x, y).Not(), g.And(x.Not(), y.Not()).Not()) }

// Mark is for Gates; a graph keeps everything.
func (*Graph) Mark() int { return 0 }

// Release does nothing.
func (*Graph) Release(int, ...Bit) {}

// Pin does nothing.
func (*Graph) Pin(...Bit) {}

// Under marks the nodes that some bits are made from.
func (g *Graph) Under(roots ...Bit) []bool {
	used := make([]bool, len(g.Nodes))
	for _, root := range roots {
		used[root.Node()] = true
	}
	for node := len(g.Nodes) - 1; node > 0; node-- {
		if gate := g.Nodes[node]; used[node] && g.IsGate(node) {
			used[gate.X.Node()], used[gate.Y.Node()] = true, true
		}
	}
	return used
}
