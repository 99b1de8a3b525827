package lockstep

import (
	"fmt"
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// pool has the answers for one purpose.
type pool struct {
	options []sbt.Value  // of all its choices, if they are listed
	within  smt.Interval // else all their ranges
	size    int          // the most that a tree can ask for in a step
	fresh   []*smt.Term
	asked   [2]*smt.Term // by each tree in this step
	*backlog
}

// share gives each input of the two encodings its term, and returns the pools that need state.
func (p *Product) share() (kept []*pool) {
	pools, purposes := map[purpose]*pool{}, p.purposes()
	var order []purpose
	for tree := range p.sides {
		counts := map[sequence]int{}
		for i, c := range p.sides[tree].choices() {
			key := purposes[tree][i]
			if pools[key] == nil {
				pools[key], order = &pool{within: c.Input.Range, asked: [2]*smt.Term{p.Builder.Int(0), p.Builder.Int(0)}}, append(order, key)
			}
			counts[sequenceOf(key, c)]++
			pools[key].admit(c, counts[sequenceOf(key, c)])
			if p.drifts && !key.initial && !key.inCall && pools[key].backlog == nil {
				pools[key].backlog = &backlog{}
			}
		}
	}
	for i, key := range order {
		inputs, pool := &p.Inputs, pools[key]
		if key.initial {
			inputs = &p.InitInputs
		}
		pool.fresh = p.inputs(inputs, fmt.Sprint("choice", i), key.sort, pool.within, pool.size)
		if pool.backlog != nil {
			pool.declare(p, fmt.Sprint("choice", i))
			kept = append(kept, pool)
		}
	}
	for tree, s := range p.sides {
		ranks := map[sequence]*smt.Term{}
		for i, c := range s.choices() {
			pool, seq := pools[purposes[tree][i]], sequenceOf(purposes[tree][i], c)
			if ranks[seq] == nil {
				ranks[seq] = p.Builder.Int(0)
			}
			s.terms[c.Input] = pool.fit(p.Builder, c, pool.answer(p.Builder, tree, ranks[seq]))
			ranks[seq] = p.Builder.Add(ranks[seq], p.oneIf(s.Apply(c.Made)))
			pool.asked[tree] = p.Builder.Ite(s.moves, ranks[seq], p.Builder.Int(0))
		}
	}
	return kept
}

func (p *Product) inputs(list *[]*smt.Term, name string, sort smt.Sort, within smt.Interval, count int) []*smt.Term {
	for range count {
		*list = append(*list, p.Builder.Var(name, sort, within))
	}
	return slices.Clone((*list)[len(*list)-count:])
}

func (s *side) choices() []sbt.EncodedChoice {
	initial, step := s.encoding.Choices()
	return slices.Concat(initial, step)
}

// sequence is the choices that are counted together. Those of an XML action are counted on their
// own, since a step has only one call, and both trees make it.
type sequence struct {
	purpose
	node *sbt.Node
}

func sequenceOf(key purpose, c sbt.EncodedChoice) sequence {
	if key.inCall {
		return sequence{key, c.Node}
	}
	return sequence{purpose: key}
}

// admit makes room for a choice that is the count-th of its sequence.
func (pool *pool) admit(c sbt.EncodedChoice, count int) {
	pool.size, pool.within = max(pool.size, count), pool.within.Hull(c.Input.Range)
	for _, option := range c.Options {
		if position(pool.options, option) < 0 {
			pool.options = append(pool.options, option)
		}
		pool.within = smt.Interval{Hi: int64(len(pool.options) - 1)}
	}
}

func position(options []sbt.Value, v sbt.Value) int {
	return slices.IndexFunc(options, func(option sbt.Value) bool { return option.Type() == v.Type() && option.Equal(v) })
}

// answer is that of a tree's choice which comes after so many others in the step.
func (pool *pool) answer(b *smt.Builder, tree int, rank *smt.Term) *smt.Term {
	if pool.backlog == nil {
		return b.Select(rank, pool.fresh)
	}
	return pool.backlog.answer(b, tree, rank, pool.fresh)
}

// fit turns an answer into a value of a choice's own input. One that the choice does not offer,
// because only the other tree does, becomes one that it does.
func (pool *pool) fit(b *smt.Builder, c sbt.EncodedChoice, answer *smt.Term) *smt.Term {
	if c.Options != nil {
		positions, same := make([]*smt.Term, len(pool.options)), true
		for i, option := range pool.options {
			positions[i] = b.Int(int64(max(position(c.Options, option), 0)))
			same = same && positions[i].Range.Lo == int64(i)
		}
		if same {
			return answer
		}
		return b.Select(answer, positions)
	}
	if own := c.Input.Range; own.Lo > pool.within.Lo {
		answer = b.Max(answer, b.Int(own.Lo))
	}
	if own := c.Input.Range; own.Hi < pool.within.Hi {
		answer = b.Min(answer, b.Int(own.Hi))
	}
	return answer
}
