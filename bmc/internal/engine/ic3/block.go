package ic3

import (
	"cmp"
	"slices"

	"sbtbmc/bmc/internal/sat"
)

// obligation is a set of states, from each of which its inputs lead to the next one's, or meet the target.
type obligation struct {
	cube
	inputs row
	next   *obligation
}

// block rules a target out of a frame, or returns the last step of a run that meets it.
func (p *prover) block(target []sat.Lit, top int) *step {
	for p.possibleIn(top, target...) {
		pending := make([][]*obligation, top+1) // by frame
		pending[top] = append(pending[top], p.lift(target, nil))
		for k := top; k <= top; {
			if len(pending[k]) == 0 {
				k++
				continue
			}
			o := pending[k][len(pending[k])-1]
			if start := p.known.within(o.cube); start != nil {
				var inputs []row
				for ; o != nil; o = o.next {
					inputs = append(inputs, o.inputs)
				}
				return p.follow(start, inputs)
			}
			last := p.ruledOut(o.cube, k)
			if last == 0 {
				core, entered := p.enter(o.cube, k)
				if entered {
					pending[k-1] = append(pending[k-1], p.lift(p.after(o.cube), o))
					k--
					continue
				}
				last = p.generalize(core, k, top)
			}
			// It may well be reached in more steps, and a long run is as good as a short one.
			if pending[k] = pending[k][:len(pending[k])-1]; last < top {
				pending[last+1] = append(pending[last+1], o)
			}
		}
	}
	return nil
}

// lift widens the state of the solver's answer to all from which its inputs make some literals true.
func (p *prover) lift(lits []sat.Lit, next *obligation) *obligation {
	o := &obligation{inputs: newRow(len(p.inputBits)), next: next}
	for _, lit := range p.Support(lits) {
		if index := p.indexes[lit.Node()]; index < 0 {
			o.inputs.set(int(^index), lit&1 == 0)
		} else {
			o.cube = append(o.cube, literalOf(int(index), lit&1 == 0))
		}
	}
	slices.Sort(o.cube)
	return o
}

// enter asks whether a step from frame k-1 leads into a cube from outside it. If none does, it
// returns a cube around it of which the same is true, and which has no known state either.
func (p *prover) enter(c cube, k int) (core cube, entered bool) {
	if p.outside != 0 {
		p.Retire(p.outside)
	}
	p.outside = p.Variable()
	p.exclude(c, p.outside)
	ranked := slices.Clone(c)
	slices.SortStableFunc(ranked, func(a, b literal) int { return cmp.Compare(p.worth[b.latch()], p.worth[a.latch()]) })
	if p.possibleIn(k-1, append([]sat.Lit{p.outside}, p.after(ranked)...)...) {
		return nil, true
	}
	core = slices.DeleteFunc(slices.Clone(c), func(l literal) bool { return !slices.Contains(p.Core(), p.next(l)) })
	for t := p.known.within(core); t != nil; t = p.known.within(core) {
		core = append(core, ranked[slices.IndexFunc(ranked, func(l literal) bool { return t.state.has(l.latch()) != l.isSet() })])
	}
	slices.Sort(core)
	return core, false
}

// generalize learns a lemma from a cube that frame k-1 does not lead into, and returns its frame.
func (p *prover) generalize(c cube, k, top int) int {
	order := slices.Clone(c)
	slices.SortStableFunc(order, func(a, b literal) int { return cmp.Compare(p.worth[a.latch()], p.worth[b.latch()]) })
	for _, l := range order {
		if i := slices.Index(c, l); i >= 0 {
			if wider := slices.Delete(slices.Clone(c), i, i+1); p.known.within(wider) == nil {
				if core, entered := p.enter(wider, k); !entered {
					c = core
				}
			}
		}
	}
	for ; k <= top; k++ {
		core, entered := p.enter(c, k+1)
		if entered {
			break
		}
		c = core
	}
	for _, l := range c {
		p.worth[l.latch()]++
	}
	p.learn(c, k)
	return k
}
