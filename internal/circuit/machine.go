package circuit

import (
	"errors"
	"fmt"
	"math/bits"

	"sbtbmc/smt"
)

// ErrUnbounded is the error for a system that has no circuit.
var ErrUnbounded = errors.New("it depends on an unbounded or real variable")

// StartedLatch is the number of the latch that is true from the second step on. Until then, those of
// a variable whose initial value is not a constant are not read.
const StartedLatch = 0

// Machine is a finite system as a graph with latches, all of which start false. Any values of the
// inputs make a step.
type Machine struct {
	*Graph
	Terms   *Blaster
	Inputs  []Input
	Latches []Latch
	// Fault is true in the first blocked step of a run, or in its first step if the start is blocked.
	// Going is true in the steps before that, and Ended in those after it.
	Fault, Going, Ended Bit

	started Bit
}

// Input is a variable of the system, and the free bits that count up from its least value.
type Input struct {
	Var     *smt.Term
	Bits    []Bit
	Initial bool // it matters only in the first step
}

// Value decodes an input. Bits that count past its range stand for the least value.
func (in Input) Value(isSet func(bit int) bool) int64 {
	value := in.Var.Range.Lo
	for bit := range in.Bits {
		if isSet(bit) {
			value += 1 << bit
		}
	}
	if value > in.Var.Range.Hi {
		return in.Var.Range.Lo
	}
	return value
}

// Latch is a bit of state. That of a variable is inverted if the variable starts with the bit set.
type Latch struct {
	Name      string
	Var       *smt.Term // nil if it is the machine's own
	Now, Next Bit
	Inverted  bool
}

// NewMachine builds a system, and then lets finish add to it.
func NewMachine(system *smt.System, finish func(*Machine)) (m *Machine, err error) {
	if !system.Finite() {
		return nil, ErrUnbounded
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
	m.Terms = NewBlaster(m.Graph)
	m.started = m.AddLatch("started", func(Bit) Bit { return True })
	for _, v := range system.InitInputs {
		m.addInput(v, true)
	}
	m.Add(system.States, system.Inputs)
	blocked := m.Terms.Or(m.And(m.started.Not(), m.Terms.Truth(system.InitBlocked)), m.Terms.Truth(system.Blocked))
	m.Ended = m.Earlier("ended", blocked)
	m.Fault, m.Going = m.And(blocked, m.Ended.Not()), m.And(blocked.Not(), m.Ended.Not())
	finish(m)
	return m, nil
}

// Add adds state variables and inputs, which may read those that are already there.
func (m *Machine) Add(states []smt.State, inputs []*smt.Term) {
	for _, v := range inputs {
		m.addInput(v, false)
	}
	latch := len(m.Latches)
	for _, state := range states {
		m.addState(state)
	}
	for _, state := range states {
		for _, bit := range m.Terms.Value(state.Next).Resized(StoredBits(state.Var)) {
			if m.Latches[latch].Next = bit; m.Latches[latch].Inverted {
				m.Latches[latch].Next = bit.Not()
			}
			latch++
		}
	}
}

// AddLatch adds a latch, given its next value as a function of itself.
func (m *Machine) AddLatch(name string, next func(now Bit) Bit) Bit {
	now := m.Variable()
	m.Latches = append(m.Latches, Latch{Name: name, Now: now, Next: next(now)})
	return now
}

// Earlier returns whether something was true in an earlier step.
func (m *Machine) Earlier(name string, event Bit) Bit {
	if event == False {
		return False
	}
	return m.AddLatch(name, func(now Bit) Bit { return m.Terms.Or(now, event) })
}

// Meets returns the steps in which a Boolean term is true, and nothing is or was blocked.
func (m *Machine) Meets(t *smt.Term) Bit { return m.And(m.Terms.Truth(t), m.Going) }

func (m *Machine) addInput(v *smt.Term, initial bool) {
	span := v.Range.Hi - v.Range.Lo
	free := make(Vector, bits.Len64(uint64(span)))
	for i := range free {
		free[i] = m.Variable()
	}
	value := free
	if v.Sort != smt.Bool {
		value = append(free[:len(free):len(free)], False)
		value = m.Terms.choose(m.Terms.atMost(value, constantVector(span)), value, constantVector(0))
		value = m.Terms.add(value, constantVector(v.Range.Lo), False, Width(v.Range))
	}
	m.Inputs, m.Terms.Known[v] = append(m.Inputs, Input{v, free, initial}), value
}

func (m *Machine) addState(state smt.State) {
	stored := m.Terms.Value(state.Init).Resized(StoredBits(state.Var))
	for i, initial := range stored {
		now := m.Variable()
		m.Latches = append(m.Latches, Latch{Name: fmt.Sprintf("%s[%d]", state.Var.Name, i), Var: state.Var, Now: now, Inverted: initial == True})
		if stored[i] = now ^ initial; initial > True {
			stored[i] = m.Terms.Ite(m.started, now, initial)
		}
	}
	m.Terms.Known[state.Var] = FromStored(state.Var, stored)
}

// Cone marks the nodes that some bits depend on, now or through earlier steps.
func (m *Machine) Cone(roots ...Bit) []bool {
	used, nexts := make([]bool, len(m.Nodes)), make([]Bit, len(m.Nodes))
	for _, latch := range m.Latches {
		nexts[latch.Now.Node()] = latch.Next
	}
	for pending := append([]Bit{}, roots...); len(pending) > 0; {
		node := pending[len(pending)-1].Node()
		if pending = pending[:len(pending)-1]; !used[node] {
			used[node], pending = true, append(pending, m.Nodes[node].X, m.Nodes[node].Y, nexts[node])
		}
	}
	return used
}
