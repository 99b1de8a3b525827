package ic3

import (
	"slices"

	"sbtbmc/bmc/internal/sat"
	"sbtbmc/internal/circuit"
)

// lemma says that no state of a cube is reached within the steps of its frame.
type lemma struct {
	cube
	bits   uint64 // the cube's signature
	clause *sat.Clause
}

// frame k has the lemmas that are known for k steps and not for k+1. Frame 0 is the initial state.
type frame struct {
	active sat.Lit // implies its clauses, and that of the next frame
	lemmas []lemma
}

func (p *prover) frame(k int) *frame {
	for len(p.frames) <= k {
		f := &frame{active: p.Variable()}
		if len(p.frames) > 0 {
			p.Add(p.frames[len(p.frames)-1].active, f.active)
		} else {
			for _, latch := range p.latches {
				if p.used[latch.Now.Node()] {
					p.Add(latch.Now, f.active.Not())
				}
			}
		}
		p.frames = append(p.frames, f)
	}
	return p.frames[k]
}

// possibleIn asks about a step from a state of frame k.
func (p *prover) possibleIn(k int, lits ...sat.Lit) bool {
	assumptions := append(make([]sat.Lit, 0, len(lits)+2), p.frame(k).active)
	if p.Wide = k == 0; k > 0 {
		assumptions = append(assumptions, p.frames[k-1].active.Not())
	}
	return p.possible(append(assumptions, lits...)...)
}

// ruledOut returns the last frame from k on in which a lemma covers a cube, or 0.
func (p *prover) ruledOut(c cube, k int) int {
	bits := c.signature()
	for i := len(p.frames) - 1; i >= max(k, 1); i-- {
		if slices.ContainsFunc(p.frames[i].lemmas, func(l lemma) bool { return l.bits&^bits == 0 && l.covers(c) }) {
			return i
		}
	}
	return 0
}

func (p *prover) learn(c cube, k int) {
	f, bits := p.frame(k), c.signature()
	for _, earlier := range p.frames[1 : k+1] {
		earlier.lemmas = slices.DeleteFunc(earlier.lemmas, func(l lemma) bool {
			weaker := bits&^l.bits == 0 && c.covers(l.cube)
			if weaker {
				l.clause.Drop()
			}
			return weaker
		})
	}
	f.lemmas = append(f.lemmas, lemma{c, bits, p.exclude(c, f.active)})
}

// propagate moves lemmas to later frames, up to the last. Once a frame has none of its own, all
// that lie beyond it are inductive.
func (p *prover) propagate(last int) {
	for k := 1; k <= last && k < len(p.frames); k++ {
		f := p.frames[k]
		for _, l := range slices.Clone(f.lemmas) {
			if slices.ContainsFunc(f.lemmas, func(m lemma) bool { return m.clause == l.clause }) && !p.possibleIn(k, p.after(l.cube)...) {
				p.learn(l.cube, k+1)
			}
		}
		if len(f.lemmas) == 0 {
			p.establish(p.frames[k+1:])
			return
		}
	}
}

// establish moves the lemmas of some frames into the invariant. A second solver, which knows
// nothing else, first checks that they are inductive.
func (p *prover) establish(frames []*frame) {
	var cubes []cube
	for _, f := range frames {
		for _, l := range f.lemmas {
			cubes = append(cubes, l.cube)
		}
	}
	if len(cubes) == 0 {
		return
	}
	trial := p.judge.Variable()
	for _, c := range cubes {
		p.judge.exclude(c, trial)
	}
	if !p.judge.within(unlimited, func() {
		if slices.ContainsFunc(cubes, func(c cube) bool { return p.judge.possible(append([]sat.Lit{trial}, p.after(c)...)...) }) {
			panic("ic3: an invariant is not inductive")
		}
	}) {
		panic(outOfWork{})
	}
	p.judge.Retire(trial)
	for _, f := range frames {
		for _, l := range f.lemmas {
			l.clause.Drop()
		}
		f.lemmas = nil
	}
	p.assume(cubes)
}

func (p *prover) assume(inductive []cube) {
	for _, c := range inductive {
		p.exclude(c, circuit.True)
		p.judge.exclude(c, circuit.True)
	}
	p.invariant = append(p.invariant, inductive...)
}
