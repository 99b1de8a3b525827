package ic3

import (
	"slices"

	"sbtbmc/internal/circuit"
	"sbtbmc/smt"
)

// axioms returns cubes that no run enters, since a step that leaves a variable's domain is blocked.
// Learning them bit by bit would take long.
func (d *design) axioms() (cubes []cube) {
	const mostIntervals = 64
	if !d.exact {
		return nil
	}
	first, ended := map[*smt.Term]int{}, -1
	for i, latch := range slices.Backward(d.Latches[:d.ownLatches]) {
		if first[latch.Var] = i; latch.Now == d.Ended {
			ended = i
		}
	}
	for _, state := range d.system.States {
		values, width := circuit.Values(state), circuit.StoredBits(state.Var)
		if state.Var.Sort == smt.Bool || len(values) > mostIntervals {
			continue
		}
		circuit.Outside(state.Var, values, func(top []bool) {
			var c cube
			for i, set := range top {
				latch := first[state.Var] + width - 1 - i
				c = append(c, literalOf(latch, set != d.Latches[latch].Inverted))
			}
			if !state.Init.IsConst() || !slices.ContainsFunc(c, literal.isSet) {
				c = append(c, literalOf(circuit.StartedLatch, true))
			}
			if ended >= 0 {
				c = append(c, literalOf(ended, false))
			}
			slices.Sort(c)
			cubes = append(cubes, c)
		})
	}
	return cubes
}
