package circuit

import (
	"errors"
	"fmt"

	"sbtbmc/smt"
)

// Machine is a finite system as a graph with latches, all of which start false. Any values of the
// inputs make a step.
type Machine struct {
	*Graph
	Inputs  []Input
	Latches []Latch
	// Fault is true in the first blocked step of a run, or in its first step if the start is blocked.
	Fault Bit
	// Targets has, for each term asked for, the steps in which it is true and nothing is or was blocked.
	Targets []Bit

	terms *Blaster
}

// Input is a variable of the system, and the free bits that stand for it.
type Input struct {
	Var     *smt.Term
	Bits    []Bit
	Initial bool // it matters only in the first step
}

// Value decodes an input. Bits that spell a number outside its range stand for the least.
func (in Input) Value(isSet func(Bit) bool) smt.Number {
	value := Decode(in.Var, func(bit int) bool { return isSet(in.Bits[bit]) })
	if value < in.Var.Range.Lo || value > in.Var.Range.Hi {
		value = in.Var.Range.Lo
	}
	return smt.N(value)
}

// Latch is a bit of state.
type Latch struct {
	Name      string
	Now, Next Bit
}

// NewMachine builds the part of a system that its faults and some Boolean terms depend on.
func NewMachine(system *smt.System, targets []*smt.Term) (m *Machine, err error) {
	if system = system.Cone(targets...); !system.Finite() {
		return nil, errors.New("it depends on an unbounded or real variable")
	}
	defer func() {
		if r := recover(); r != nil {
			if err, _ = r.(error); !errors.Is(err, ErrTooWide) {
				panic(r)
			}
			m = nil
		}
	}()
	m = &Machine{Graph: NewGraph()}
	m.terms = NewBlaster(m.Graph)
	for _, v := range system.InitInputs {
		m.addInput(v, true)
	}
	for _, v := range system.Inputs {
		m.addInput(v, false)
	}
	started := m.addLatch("started")
	m.Latches[0].Next = True
	first := len(m.Latches)
	var inverted []Bit
	for _, state := range system.States {
		inverted = append(inverted, m.addState(state, started)...)
	}
	latch := 0
	for _, state := range system.States {
		for _, bit := range m.terms.Value(state.Next).Resized(StoredBits(state.Var)) {
			m.Latches[first+latch].Next = bit ^ inverted[latch]
			latch++
		}
	}
	m.watch(m.terms.Or(m.And(started.Not(), m.terms.Truth(system.InitBlocked)), m.terms.Truth(system.Blocked)), targets)
	return m, nil
}

func (m *Machine) addInput(v *smt.Term, initial bool) {
	bits := make([]Bit, StoredBits(v))
	for i := range bits {
		bits[i] = m.Variable()
	}
	value := FromStored(v, bits)
	if v.Sort != smt.Bool {
		value = m.terms.choose(m.terms.In(value, smt.Set{v.Range}), value, constantVector(v.Range.Lo))
	}
	m.Inputs, m.terms.Known[v] = append(m.Inputs, Input{v, bits, initial}), value
}

func (m *Machine) addLatch(name string) Bit {
	now := m.Variable()
	m.Latches = append(m.Latches, Latch{Name: name, Now: now})
	return now
}

// addState returns, for each latch that it adds, True if the latch holds the opposite of its bit.
func (m *Machine) addState(state smt.State, started Bit) (inverted []Bit) {
	bits := m.terms.Value(state.Init).Resized(StoredBits(state.Var))
	for i, initial := range bits {
		now := m.addLatch(fmt.Sprintf("%s[%d]", state.Var.Name, i))
		if initial <= True {
			bits[i], inverted = now^initial, append(inverted, initial)
		} else {
			bits[i], inverted = m.terms.Ite(started, now, initial), append(inverted, False)
		}
	}
	m.terms.Known[state.Var] = FromStored(state.Var, bits)
	return inverted
}

func (m *Machine) watch(blocked Bit, targets []*smt.Term) {
	over := blocked
	if blocked != False {
		ended := m.addLatch("ended")
		m.Fault, over = m.And(blocked, ended.Not()), m.terms.Or(blocked, ended)
		m.Latches[len(m.Latches)-1].Next = over
	}
	for _, t := range targets {
		m.Targets = append(m.Targets, m.And(m.terms.Truth(t), over.Not()))
	}
}
