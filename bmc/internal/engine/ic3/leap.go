package ic3

import (
	"slices"

	"sbtbmc/internal/circuit"
)

// A goal behind nested counts may be millions of steps away. If all that is asked is whether it is
// dead, it is enough to meet it after setting a counter forward. Such a run proves nothing, so it is
// never shown, and the prover never hears of it. A count is skipped only after a round that changed
// nothing else, since whatever moves along with it may end the loop sooner.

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

// counting returns a state like the given one, but with another count.
func (x *explorer) counting(t tally, state row, value int64) row {
	state = slices.Clone(state)
	for bit := range t.bits {
		state.set(t.first+bit, value>>bit&1 != 0 != x.Latches[t.first+bit].Inverted)
	}
	return state
}

// onlyCounted reports whether a step ends a round whose one effect was to add 1 to a count.
func (x *explorer) onlyCounted(tally tally, t *step) bool {
	before := x.count(tally, t.state) - 1
	if x.count(tally, t.before.state) != before {
		return false
	}
	began := x.hash(x.counting(tally, t.state, before))
	for t = t.before; t != nil && x.count(tally, t.state) == before; t = t.before {
		if x.hash(t.state) == began {
			return true
		}
	}
	return false
}

// leap returns a step like the given one, but with a variable that it has just counted up near its end.
func (x *explorer) leap(t *step) *step {
	for _, tally := range x.tallies {
		if x.onlyCounted(tally, t) && x.IntN(2) == 0 {
			far, value := *t, max(x.count(tally, t.state), x.Latches[tally.first].Var.Range.Hi-x.Int64N(3))
			far.state, far.leapt = x.counting(tally, t.state, value), true
			return &far
		}
	}
	return t
}
