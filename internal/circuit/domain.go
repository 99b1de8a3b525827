package circuit

import (
	"slices"

	"sbtbmc/smt"
)

// Values is the set that an integer state variable keeps to for as long as no step is blocked.
func Values(state smt.State) smt.Set {
	if d := state.Domain; d != nil && d.Op == smt.OpIn && d.Args[0] == state.Var {
		return d.Set
	}
	return smt.Set{state.Var.Range}
}

// Outside calls each with blocks of the values that a variable's stored bits can spell but that are
// not in a set. A block is given by its highest bits, from the top down.
func Outside(v *smt.Term, set smt.Set, each func(top []bool)) {
	width := StoredBits(v)
	var split func(top []bool)
	split = func(top []bool) {
		low := Decode(v, func(bit int) bool { return width-1-bit < len(top) && top[width-1-bit] })
		block := smt.Interval{Lo: low, Hi: low + 1<<(width-len(top)) - 1}
		switch {
		case len(top) == 0 && width > 0: // the first bit may be a sign
		case slices.ContainsFunc(set, func(i smt.Interval) bool { return i.Covers(block) }):
			return
		case !slices.ContainsFunc(set, func(i smt.Interval) bool { return i.Lo <= block.Hi && block.Lo <= i.Hi }):
			each(top)
			return
		}
		split(append(top, false))
		split(append(top, true))
	}
	split(nil)
}
