package monitor

import "slices"

// Decision is a tree of tests of the conditions. A leaf has no Yes and No, and gives a State.
type Decision struct {
	Condition int
	Yes, No   *Decision
	State     int
}

// Decision returns the tests that lead from a state to the next.
func (m *Machine) Decision(state int) *Decision {
	letters := make([]int, len(m.Letters))
	for i := range letters {
		letters[i] = i
	}
	return m.decide(m.Next[state], letters, 0)
}

// decide tells apart some letters, which agree on the conditions before the given one.
func (m *Machine) decide(next, letters []int, condition int) *Decision {
	if !slices.ContainsFunc(letters, func(letter int) bool { return next[letter] != next[letters[0]] }) {
		return &Decision{State: next[letters[0]]}
	}
	var sides [2][]int
	for _, letter := range letters {
		side := m.Letters[letter] >> condition & 1
		sides[side] = append(sides[side], letter)
	}
	if len(sides[0]) == 0 || len(sides[1]) == 0 {
		return m.decide(next, letters, condition+1)
	}
	d := &Decision{Condition: condition, Yes: m.decide(next, sides[1], condition+1), No: m.decide(next, sides[0], condition+1)}
	for _, side := range []*Decision{d.Yes, d.No} {
		if !slices.ContainsFunc(letters, func(letter int) bool { return side.follow(m.Letters[letter]) != next[letter] }) {
			return side
		}
	}
	return d
}

func (d *Decision) follow(letter uint32) int {
	for d.Yes != nil {
		d = pick(letter>>d.Condition&1 != 0, d.Yes, d.No)
	}
	return d.State
}
