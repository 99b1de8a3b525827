// Package monitor turns an LTL formula into a finite machine that judges a run step by step.
//
// The construction is that of Bauer, Leucker and Schallhart ("Runtime Verification for LTL and
// TLTL"). The formula and its negation each become an automaton whose states are sets of
// obligations, and the states that no endless run can satisfy are dropped. The machine follows both
// at once. When the formula's has no state left, no continuation satisfies it; when the negation's
// has none, every one does. Last, the machine is minimised, so that it adds few states to a model.
package monitor

import (
	"errors"
	"fmt"
	"slices"

	"sbtbmc/sbt"
)

// Verdict is what a monitor says of the steps so far.
type Verdict uint8

// The verdicts. Safe and Unsafe are final.
const (
	Unknown Verdict = iota
	Safe
	Unsafe
)

// Machine is a monitor. It starts in state 0.
type Machine struct {
	// Conditions has the largest parts of the formula that have no temporal operator.
	Conditions []*sbt.Expr
	// Letters has the combinations of their values that can occur; bit i is condition i.
	Letters  []uint32
	Verdicts []Verdict // by state
	Next     [][]int   // by state, and position in Letters
}

// The limits on a monitor.
const (
	maxConditions = 16
	maxWork       = 20_000_000
)

var errTooLarge = errors.New("its automaton is too large; split the formula among several monitors, or lower its bounds")

// failure carries an error up to Build.
type failure struct{ error }

type builder struct {
	formulas
	automaton
	letters []uint32
	work    int
}

func (b *builder) spend(work int) {
	if b.work += work; b.work > maxWork {
		panic(failure{errTooLarge})
	}
}

// Build makes the monitor of a formula, in a model whose enumerations have so many members.
func Build(e *sbt.Expr, members int) (m *Machine, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = r.error
		default:
			panic(r)
		}
	}()
	b := &builder{formulas: newFormulas(e), automaton: automaton{numbers: map[string]int{}}}
	good, bad := b.translate(e, true), b.translate(e, false)
	if len(b.conditions) > maxConditions {
		return nil, fmt.Errorf("it has %d different conditions, and the limit is %d; split the formula among several monitors", len(b.conditions), maxConditions)
	}
	b.letters = b.possibleLetters(members)
	start := position{[]int{b.state(obligations{good}, nil)}, []int{b.state(obligations{bad}, nil)}}
	b.explore()
	b.markLive()
	m = b.determinise(start)
	b.minimise(m)
	return m, nil
}

// position is the states that the automata of the formula and of its negation may be in.
type position [2][]int

func (b *builder) determinise(start position) *Machine {
	m, numbers := &Machine{Conditions: b.conditions, Letters: b.letters}, map[string]int{}
	var positions []position
	number := func(p position) int {
		verdict := Unknown
		if p = (position{b.weakest(p[0]), b.weakest(p[1])}); len(p[0]) == 0 {
			verdict = Unsafe
		} else if len(p[1]) == 0 {
			verdict = Safe
		}
		key := keyOf([]int{int(verdict)})
		if verdict == Unknown {
			key = keyOf(p[0], p[1])
		}
		if _, known := numbers[key]; !known {
			numbers[key], positions, m.Verdicts = len(positions), append(positions, p), append(m.Verdicts, verdict)
		}
		return numbers[key]
	}
	for state := number(start); state < len(positions); state++ {
		next := slices.Repeat([]int{state}, len(b.letters))
		for letter := 0; letter < len(next) && m.Verdicts[state] == Unknown; letter++ {
			next[letter] = number(position{b.successors(positions[state][0], letter), b.successors(positions[state][1], letter)})
		}
		m.Next = append(m.Next, next)
	}
	return m
}

// minimise merges the states that no steps can tell apart.
func (b *builder) minimise(m *Machine) {
	classes := make([]int, len(m.Next))
	for state, verdict := range m.Verdicts {
		classes[state] = int(verdict)
	}
	var kept []int // the first state of each class
	for before := -1; before != len(kept); {
		before, kept = len(kept), nil
		numbers, refined := map[string]int{}, make([]int, len(classes))
		for state, next := range m.Next {
			b.spend(len(next))
			key := keyOf(classes[state:state+1], renumbered(next, classes))
			if _, known := numbers[key]; !known {
				numbers[key], kept = len(kept), append(kept, state)
			}
			refined[state] = numbers[key]
		}
		classes = refined
	}
	for class, state := range kept {
		m.Verdicts[class], m.Next[class] = m.Verdicts[state], renumbered(m.Next[state], classes)
	}
	m.Verdicts, m.Next = m.Verdicts[:len(kept)], m.Next[:len(kept)]
}

func renumbered(states, classes []int) []int {
	result := make([]int, len(states))
	for i, state := range states {
		result[i] = classes[state]
	}
	return result
}
