package ic3

import (
	"math/bits"
	"slices"
)

func (r row) each(visit func(bit int)) {
	for word, set := range r {
		for ; set != 0; set &= set - 1 {
			visit(64*word + bits.TrailingZeros64(set))
		}
	}
}

// sift drops the cubes that some steps end in, and returns the lanes of one such step for each.
func sift(cubes []cube, steps []*step, columns []uint64) (left []cube, refuting uint64) {
	all := uint64(0)
	for word := 0; 64*word < len(columns); word++ {
		block := (*[lanes]uint64)(columns[64*word:])
		clear(block[:])
		for lane, t := range steps {
			block[lane], all = t.state[word], all|1<<lane
		}
		transpose(block)
	}
	left = slices.DeleteFunc(cubes, func(c cube) bool {
		inside := all
		for i := 0; i < len(c) && inside != 0; i++ {
			inside &= columns[c[i].latch()] ^ -uint64(c[i]&1)
		}
		if inside&refuting == 0 {
			refuting |= inside & -inside
		}
		return inside != 0
	})
	return left, refuting
}

// guess simulates until its guesses stand up, or it has made so many passes. Its samples need not
// be reachable: a guess that fails in a step from where all hold is of no use either.
func (x *explorer) guess(families []*family, passes int) []cube {
	const leastCalm, batch = 24, 32
	g, columns := guesser{samples: &x.samples}, make([]uint64, 64*len(x.latchSeen))
	x.lanes, x.leaping, x.roaming = [lanes]lane{}, false, true
	defer func() { x.roaming = false }()
	steps := make([]*step, lanes)
	for done, calm := 0, 0; ; {
		g.cubes = nil
		for _, f := range families {
			g.about(f)
		}
		if done >= passes || calm >= max(leastCalm, done/3) || x.ctx.Err() != nil {
			return g.cubes
		}
		for range max(batch, done) {
			x.pass(steps)
			var refuting uint64
			g.cubes, refuting = sift(g.cubes, steps, columns)
			row{refuting}.each(func(lane int) { x.keep(steps[lane]) })
			if done, calm = done+1, calm+1; refuting != 0 {
				calm = 0
			}
		}
	}
}

// roam starts anywhere in the corpus, with a leaning to the latest, and changes all inputs at once.
func (x *explorer) roam(lane int) *step {
	t := x.lanes[lane].last
	if t == nil {
		t = x.corpus[len(x.corpus)-1-[]int{x.IntN(len(x.corpus)), x.skewed(len(x.corpus))}[x.IntN(2)]]
	} else if isSteady(lane) && x.IntN(8) > 0 {
		return &step{before: t, inputs: t.inputs}
	}
	inputs := slices.Clone(x.patterns[x.IntN(len(x.patterns))])
	if x.IntN(3) > 0 && (!isSteady(lane) || x.lanes[lane].last != nil) {
		x.copyBits(inputs, 0, x.mutator.offsets[x.ownInputs], nil)
	}
	return &step{before: t, inputs: inputs}
}
