package ic3

import (
	"slices"

	"sbtbmc/internal/circuit"
)

// A goal behind nested counts may be millions of steps away. If all that is asked is whether it is
// dead, it is enough to meet it after setting a counter forward. Such a run proves nothing, so it is
// never shown, and the prover never hears of it.

// tally is a state variable with enough values to be a long count.
type tally struct{ first, bits int }

func talliesOf(d *design) (tallies []tally) {
	const long = 16
	for i, latch := range d.Latches[:d.ownLatches] {
		if v := latch.Var; v != nil && d.Latches[i-1].Var != v && v.Range.Lo == 0 && v.Range.Hi >= long {
			tallies = append(tallies, tally{i, circuit.StoredBits(v)})
		}
	}
	return tallies
}

func (x *explorer) count(t tally, state row) int64 {
	return circuit.Decode(x.Latches[t.first].Var, func(bit int) bool { return state.has(t.first+bit) != x.Latches[t.first+bit].Inverted })
}

// leap returns a step like the given one, but with a variable that it has just counted up near its end.
func (x *explorer) leap(t *step) *step {
	for _, tally := range x.tallies {
		if now := x.count(tally, t.state); now == x.count(tally, t.before.state)+1 && x.IntN(2) == 0 {
			far, value := *t, max(now, x.Latches[tally.first].Var.Range.Hi-x.Int64N(3))
			far.state, far.leapt = slices.Clone(t.state), true
			for bit := range tally.bits {
				far.state.set(tally.first+bit, value>>bit&1 != 0 != x.Latches[tally.first+bit].Inverted)
			}
			return &far
		}
	}
	return t
}
