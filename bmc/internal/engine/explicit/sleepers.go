package explicit

import (
	"cmp"
	"slices"

	"sbtbmc/smt"
)

// sleepers holds the targets that need a state variable to be in some range, until the search has
// seen values on both sides of it or inside it. With coverage, a wide tree has tens of thousands of
// targets, and testing each in every state would be quadratic.
type sleepers struct {
	register int
	// Until the first value is seen, all are in above. From then on both are nearest first.
	above, below []sleeper
	sorted       bool
}

type sleeper struct {
	target int
	within smt.Interval
}

// sortTargets splits the targets into those to test from the start and those that can sleep.
func (s *search) sortTargets() (awake []int, asleep []*sleepers) {
	registers, byRegister := map[*smt.Term]int{}, map[int]*sleepers{}
	for i, state := range s.cone.States {
		registers[state.Var] = i
	}
	for target, g := range s.targets {
		test := g.Target()
		if test.Op == smt.OpAnd {
			test = test.Args[0]
		}
		if test.Op != smt.OpIn || test.Args[0].Op != smt.OpVar {
			awake = append(awake, target)
		} else if register, isState := registers[test.Args[0]]; !isState || !test.Args[0].Range.Finite() {
			awake = append(awake, target)
		} else {
			if byRegister[register] == nil {
				byRegister[register] = &sleepers{register: register}
				asleep = append(asleep, byRegister[register])
			}
			byRegister[register].above = append(byRegister[register].above, sleeper{target, test.Set.Hull()})
		}
	}
	return awake, asleep
}

// wake adds the targets that a value may meet to a list.
func (s *sleepers) wake(value int64, awake []int) []int {
	if !s.sorted {
		isBelow := func(t sleeper) bool { return t.within.Hi < value }
		s.below = slices.DeleteFunc(slices.Clone(s.above), func(t sleeper) bool { return !isBelow(t) })
		s.above, s.sorted = slices.DeleteFunc(s.above, isBelow), true
		slices.SortStableFunc(s.above, func(a, b sleeper) int { return cmp.Compare(a.within.Lo, b.within.Lo) })
		slices.SortStableFunc(s.below, func(a, b sleeper) int { return cmp.Compare(b.within.Hi, a.within.Hi) })
	}
	for ; len(s.above) > 0 && s.above[0].within.Lo <= value; s.above = s.above[1:] {
		awake = append(awake, s.above[0].target)
	}
	for ; len(s.below) > 0 && s.below[0].within.Hi >= value; s.below = s.below[1:] {
		awake = append(awake, s.below[0].target)
	}
	return awake
}
