package ic3

import (
	"math"
	"math/rand/v2"
	"slices"
)

// mutator varies the inputs of a step. It takes them to stand in the order in which a step reads
// them, so that a change from some place on leaves the way there as it was. It never makes a
// monitor guess, since a wrong guess would spoil the run for that goal.
type mutator struct {
	*rand.Rand
	offsets []int // of the system's inputs
	// In a pattern, all inputs with the same range have the same value. Where many parts are alike,
	// that gets past them all, or past none.
	patterns []row
}

func newMutator(s *simulator, random *rand.Rand) *mutator {
	const patterns = 24
	m := &mutator{Rand: random, offsets: s.offsets[:s.ownInputs+1]}
	for p := range patterns {
		pattern, values := newRow(len(s.inputBits)), map[int64]int64{}
		for i, input := range s.Inputs[:s.ownInputs] {
			span := input.Var.Range.Hi - input.Var.Range.Lo
			if _, known := values[span]; !known && p > 0 {
				values[span] = []int64{0, span, m.Int64N(span + 1), m.Int64N(span + 1)}[m.IntN(4)]
			}
			for bit := range input.Bits {
				pattern.set(m.offsets[i]+bit, values[span]>>bit&1 != 0)
			}
		}
		m.patterns = append(m.patterns, pattern)
	}
	return m
}

// skewed returns a number below a limit, each order of magnitude being about as likely.
func (m *mutator) skewed(limit int) int {
	return min(int(math.Exp(m.Float64()*math.Log(float64(limit+1))))-1, limit-1)
}

func (m *mutator) mutate(inputs row, focus int) row {
	count := len(m.offsets) - 1
	if inputs == nil {
		inputs = m.patterns[m.IntN(len(m.patterns))]
	}
	if count == 0 {
		return inputs
	}
	inputs = slices.Clone(inputs)
	m.copyBits(inputs, m.offsets[count], 64*len(inputs), m.patterns[0])
	for more := true; more; more = m.IntN(3) == 0 {
		from := max(focus+1-m.skewed(count+2), 0)
		if m.IntN(8) == 0 {
			from = m.IntN(count)
		}
		from = min(from, count-1)
		to := from + 1 + m.skewed(count-from)
		var source row
		switch m.IntN(4) {
		case 0:
			source, to = m.patterns[m.IntN(len(m.patterns))], count
		case 1:
			source = m.patterns[m.IntN(len(m.patterns))]
		}
		m.copyBits(inputs, m.offsets[from], m.offsets[to], source)
	}
	return inputs
}

// copyBits takes a stretch of bits from a source, or at random if that is nil.
func (m *mutator) copyBits(inputs row, from, to int, source row) {
	for word := from / 64; 64*word < to; word++ {
		mask := (uint64(1)<<min(to-64*word, 64) - 1) &^ (uint64(1)<<max(from-64*word, 0) - 1)
		if source == nil {
			inputs[word] ^= m.Uint64() & mask
		} else {
			inputs[word] ^= (inputs[word] ^ source[word]) & mask
		}
	}
}
