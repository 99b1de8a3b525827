package ic3

import (
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/internal/circuit"
	"sbtbmc/smt"
)

const lanes = 64

// row has a bit for each latch, or for each bit of the inputs. Once shared, it does not change.
type row []uint64

func newRow(bits int) row { return make(row, (bits+63)/64) }

func (r row) has(bit int) bool { return r[bit/64]>>(bit%64)&1 != 0 }

func (r row) set(bit int, value bool) {
	if r[bit/64] &^= 1 << (bit % 64); value {
		r[bit/64] |= 1 << (bit % 64)
	}
}

// step is the last step of a run. The run of no steps has no inputs.
type step struct {
	before        *step
	inputs, state row // the state is the one after it
	// ticks is the number of the tick that it is part of, and ended that of the last to have ended.
	ticks, ended int
	// focus is the input near which the run last showed something new.
	focus int
	// invented marks a step after a state that the solver has made up. It is leapt too.
	invented bool
	leapt    bool // a count was skipped on the way, so it may be no run at all
}

func (s *step) path() (steps []*step) {
	for ; s.before != nil; s = s.before {
		steps = append(steps, s)
	}
	slices.Reverse(steps)
	return steps
}

// simulator takes 64 steps at once, one in each bit of its words.
type simulator struct {
	*design
	values    []uint64 // by node
	inputBits []circuit.Bit
	offsets   []int // by input, and one more: where its bits begin in a row
	passes    int
}

func newSimulator(d *design) *simulator {
	s := &simulator{design: d, values: make([]uint64, len(d.Nodes))}
	for _, input := range d.Inputs {
		s.offsets, s.inputBits = append(s.offsets, len(s.inputBits)), append(s.inputBits, input.Bits...)
	}
	s.offsets = append(s.offsets, len(s.inputBits))
	return s
}

func (s *simulator) value(b circuit.Bit) uint64 { return s.values[b>>1] ^ -uint64(b&1) }

// advance completes steps that have only their predecessors and inputs.
func (s *simulator) advance(steps []*step) {
	s.passes++
	s.load(len(s.Latches), steps, func(t *step) row { return t.before.state }, func(i int) circuit.Bit { return s.Latches[i].Now })
	s.load(len(s.inputBits), steps, func(t *step) row { return t.inputs }, func(i int) circuit.Bit { return s.inputBits[i] })
	values := s.values
	for node, gate := range s.Nodes {
		if gate.X != circuit.False {
			values[node] = (values[gate.X>>1] ^ -uint64(gate.X&1)) & (values[gate.Y>>1] ^ -uint64(gate.Y&1))
		}
	}
	for lane, t := range steps {
		t.state, t.ticks = newRow(len(s.Latches)), t.before.ended+1
		t.leapt, t.invented = t.before.leapt, t.before.invented
		t.ended = t.before.ended + int(s.value(s.tickEnds)>>lane&1)
	}
	for word := range steps[0].state {
		var block [lanes]uint64
		for i, latch := range s.Latches[64*word : min(64*word+64, len(s.Latches))] {
			block[i] = s.value(latch.Next)
		}
		transpose(&block)
		for lane, t := range steps {
			t.state[word] = block[lane]
		}
	}
}

func (s *simulator) load(count int, steps []*step, of func(*step) row, variable func(int) circuit.Bit) {
	var rows [lanes]row
	for lane, t := range steps {
		rows[lane] = of(t)
	}
	for first := 0; first < count; first += 64 {
		var block [lanes]uint64
		for lane := range steps {
			block[lane] = rows[lane][first/64]
		}
		transpose(&block)
		for i := range min(64, count-first) {
			s.values[variable(first+i).Node()] = block[i]
		}
	}
}

// transpose mirrors a square of bits, by swapping ever smaller blocks.
func transpose(a *[64]uint64) {
	for width, mask := 32, uint64(1<<32-1); width > 0; width, mask = width/2, mask^mask<<(width/2) {
		for i := 0; i < 64; i = (i + width + 1) &^ width {
			swapped := (a[i&63]>>width ^ a[(i+width)&63]) & mask
			a[i&63] ^= swapped << width
			a[(i+width)&63] ^= swapped
		}
	}
}

func (s *simulator) valuation(inputs row, initial bool) smt.Valuation {
	values := smt.Valuation{}
	for i, input := range s.Inputs[:s.ownInputs] {
		// An input that is left out is read as the value nearest to 0.
		if value := input.Value(func(bit int) bool { return inputs.has(s.offsets[i] + bit) }); input.Initial == initial && value != 0 {
			s.give(values, input.Var, value)
		}
	}
	return values
}

func (s *simulator) startsBlocked(first *step) bool {
	if s.system.InitBlocked == smt.False {
		return false
	}
	s.advance([]*step{{before: first.before, inputs: first.inputs}})
	return s.value(s.Terms.Truth(s.system.InitBlocked))&1 != 0
}

func (s *simulator) runOf(last *step, loop int) *task.Run {
	steps := last.path()
	run := &task.Run{Initial: s.valuation(steps[0].inputs, true), Loop: loop}
	if s.startsBlocked(steps[0]) {
		return run
	}
	for i, t := range steps {
		if i > 0 && slices.Equal(t.inputs, steps[i-1].inputs) {
			run.Steps = append(run.Steps, run.Steps[i-1])
		} else {
			run.Steps = append(run.Steps, s.valuation(t.inputs, false))
		}
	}
	return run
}
