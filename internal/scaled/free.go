package scaled

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

const freeLeaves = `variables {variable {local r VAR [0, 2] assign {result {0}}}}
actions {
  action {work local_variables {r} update {variable_statement {r assign {result {0, 1, 2}}}
    return_statement {case {(eq, r, 0)} result {success} case {(eq, r, 1)} result {failure} result {running}}
    variable_statement {r assign {result {0}}}}}
  action {test local_variables {r} update {variable_statement {r assign {result {0, 1}}}
    return_statement {case {(eq, r, 0)} result {success} result {failure}}
    variable_statement {r assign {result {0}}}}}
}
`

// Free is a random tree of up to so many nodes, most of its composites with memory, whose leaves may
// return anything. Its first specification is an invariant. BehaVerify does not read it.
func Free(nodes int, seed uint64) string {
	g := &freeTree{Rand: rand.New(rand.NewPCG(seed, 11))}
	g.node(nodes)
	first, last := 1, 1
	if len(g.actions) > 0 {
		first, last = g.actions[0], g.actions[len(g.actions)-1]
	}
	return freeLeaves + "tree {" + g.text.String() + "}\nspecifications {\n" +
		spec("INVAR", fmt.Sprintf("(not, (and, (running, n%d), (running, n%d)))", first, last)) +
		spec("LTL", fmt.Sprintf("(globally, (implies, (active, n%d), (once, (active, n%d))))", last, first)) +
		spec("LTL", fmt.Sprintf("(globally, (implies, (running, n%d), (finally, (not, (running, n1)))))", last)) +
		spec("CTL", "(always_globally, (exists_finally, (not, (running, n1))))") + "}\n"
}

type freeTree struct {
	*rand.Rand
	text    strings.Builder
	count   int
	actions []int
}

func (g *freeTree) node(budget int) {
	g.count++
	switch {
	case budget < 3 && g.Float64() < 0.4:
		fmt.Fprintf(&g.text, "n%d : test {}\n", g.count)
	case budget < 3:
		g.actions = append(g.actions, g.count)
		fmt.Fprintf(&g.text, "n%d : work {}\n", g.count)
	case g.Float64() < 0.15:
		fmt.Fprintf(&g.text, "decorator {n%d %s child {", g.count, []string{"inverter", "repeat 3", "X_is_Y X failure Y success"}[g.IntN(3)])
		g.node(budget - 1)
		g.text.WriteString("}}\n")
	default:
		fmt.Fprintf(&g.text, "composite {n%d %s children {\n", g.count, g.kind())
		width := min(budget-1, 2+g.IntN(4))
		for range width {
			g.node((budget - 1) / width)
		}
		g.text.WriteString("}}\n")
	}
}

func (g *freeTree) kind() string {
	switch tenth := g.IntN(10); {
	case tenth < 5:
		return "sequence with_partial_memory"
	case tenth < 7:
		return "selector with_partial_memory"
	case tenth < 8:
		return "sequence"
	case tenth < 9:
		return "selector"
	}
	return "parallel policy success_on_all with_partial_memory"
}
