package ic3

import "math/bits"

// knownStates tells quickly whether one of some states lies in a cube.
type knownStates struct {
	steps   []*step
	latches []row // by latch, a bit for each of the steps
}

func (k *knownStates) add(t *step) {
	const most = 1 << 15
	if len(k.steps) == most {
		return
	}
	index := len(k.steps)
	k.steps = append(k.steps, t)
	for word, set := range t.state {
		for ; set != 0; set &= set - 1 {
			r := &k.latches[64*word+bits.TrailingZeros64(set)]
			*r = append(*r, make(row, index/64+1-len(*r))...)
			r.set(index, true)
		}
	}
}

// within returns a step that ends in a cube, or nil.
func (k *knownStates) within(c cube) *step {
	for word := 0; 64*word < len(k.steps); word++ {
		inside := uint64(1)<<min(len(k.steps)-64*word, 64) - 1
		for i := 0; i < len(c) && inside != 0; i++ {
			set := uint64(0)
			if r := k.latches[c[i].latch()]; word < len(r) {
				set = r[word]
			}
			inside &= set ^ -uint64(c[i]&1)
		}
		if inside != 0 {
			return k.steps[64*word+bits.TrailingZeros64(inside)]
		}
	}
	return nil
}
