package sat

import "sbtbmc/internal/circuit"

// Circuit is a graph made ready for solvers, which may share it.
type Circuit struct {
	gates []circuit.Gate
	// uses[starts[p]:starts[p+1]] has the gates with the literal p as an operand.
	starts []int32
	uses   []use
	// effort estimates, by literal, how many costly variables must be set to make it true.
	effort []float32
}

type use struct{ gate, other Lit }

// NewCircuit takes the part of a graph that some roots are made from. Queries are about that part
// alone. Their answers rest on as few of the costly variables as is easy.
func NewCircuit(g *circuit.Graph, roots, costly []Lit) *Circuit {
	c := &Circuit{gates: g.Nodes, starts: make([]int32, 2*len(g.Nodes)+2), effort: make([]float32, 2*len(g.Nodes))}
	for p := range c.effort {
		c.effort[p] = 0.1
	}
	for _, p := range costly {
		c.effort[p], c.effort[p^1] = 1.5, 1
	}
	var gates []Lit
	for node, used := range g.Under(roots...) {
		if gate, p := g.Nodes[node], Lit(2*node); used && g.IsGate(node) {
			const most = 1e30 // shared logic is counted once for each path
			c.effort[p], c.effort[p^1] = min(most, c.effort[gate.X]+c.effort[gate.Y]), min(c.effort[gate.X^1], c.effort[gate.Y^1])
			c.starts[gate.X+2]++
			c.starts[gate.Y+2]++
			gates = append(gates, p)
		}
	}
	for p := 1; p < len(c.starts); p++ {
		c.starts[p] += c.starts[p-1]
	}
	c.uses = make([]use, 2*len(gates))
	for _, p := range gates {
		gate := g.Nodes[p>>1]
		for _, operands := range [2][2]Lit{{gate.X, gate.Y}, {gate.Y, gate.X}} {
			next := &c.starts[operands[0]+1]
			c.uses[*next] = use{p, operands[1]}
			*next++
		}
	}
	return c
}

func (c *Circuit) usesOf(p Lit) []use { return c.uses[c.starts[p]:c.starts[p+1]] }
