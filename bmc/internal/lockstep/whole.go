package lockstep

import (
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// tickTerms is what an ordinary tree does in a tick, in the terms of its own encoding.
type tickTerms struct {
	ticked, started, halted map[*sbt.Node]*smt.Term
	returns                 [3]*smt.Term
}

func newTickTerms(s *side) tickTerms {
	t := tickTerms{ticked: map[*sbt.Node]*smt.Term{}, started: map[*sbt.Node]*smt.Term{}, halted: map[*sbt.Node]*smt.Term{}, returns: s.returns()}
	for _, n := range s.model.Nodes {
		if isAction(n) {
			t.ticked[n], t.started[n], t.halted[n] = s.atom(n, sbt.OpActive), s.atom(n, sbt.OpStarted), s.atom(n, sbt.OpHalted)
		}
	}
	return t
}

// returns says whether the root returns success, running and failure.
func (s *side) returns() (terms [3]*smt.Term) {
	for i := range terms {
		terms[i] = s.atom(s.model.Nodes[0], sbt.OpSuccess+sbt.Op(i))
	}
	return terms
}

// call describes the k-th call of a kind of action in a tick.
type call struct {
	made, starts *smt.Term
	after        *smt.Term // the number of the call before it, or 0
}

// compareTicks joins two ordinary trees. Calls are numbered by their kind and how many of that kind
// came before, so none occurs twice, and two sequences are equal if each call follows the same one.
func (p *Product) compareTicks() {
	b, terms := p.Builder, [2]tickTerms{newTickTerms(p.sides[Old]), newTickTerms(p.sides[New])}
	p.declare()
	p.share()
	groups, first := p.actions(), map[*sbt.Node]int{}
	count := 0
	for _, group := range groups {
		for _, n := range slices.Concat(group[Old], group[New]) {
			first[n] = count
		}
		count += max(len(group[Old]), len(group[New]))
	}
	calls := [2][]call{p.calls(Old, terms[Old], first, count), p.calls(New, terms[New], first, count)}
	var faults [2]*smt.Term
	for tree, s := range p.sides {
		faults[tree] = s.Apply(s.encoding.System.Blocked)
	}
	parts := []*smt.Term{p.differ(faults[Old], faults[New])}
	for i, old := range calls[Old] {
		other := calls[New][i]
		parts = append(parts, p.differ(old.made, other.made), p.differ(old.starts, other.starts), b.And(old.made, p.differ(old.after, other.after)))
	}
	for _, group := range groups {
		var halts [2][]*smt.Term
		for tree, nodes := range group {
			halts[tree] = []*smt.Term{b.Int(0)}
			for _, n := range nodes {
				halts[tree] = append(halts[tree], p.oneIf(p.sides[tree].Apply(terms[tree].halted[n])))
			}
		}
		parts = append(parts, p.differ(b.Add(halts[Old]...), b.Add(halts[New]...)))
	}
	for i, returns := range terms[Old].returns {
		parts = append(parts, p.differ(p.sides[Old].Apply(returns), p.sides[New].Apply(terms[New].returns[i])))
	}
	p.finish(b.Or(parts...), b.And(faults[Old], faults[New]))
}

// calls lists a tree's calls by number. That of an action's first call is given.
func (p *Product) calls(tree int, terms tickTerms, first map[*sbt.Node]int, count int) []call {
	b, s := p.Builder, p.sides[tree]
	calls, last := slices.Repeat([]call{{smt.False, smt.False, b.Int(0)}}, count), b.Int(0)
	earlier := map[int][]*smt.Term{}
	for _, n := range s.model.Nodes {
		if !isAction(n) {
			continue
		}
		ticked, others := s.Apply(terms.ticked[n]), earlier[first[n]]
		rank := b.Add(append([]*smt.Term{b.Int(0)}, others...)...)
		for k := range len(others) + 1 {
			c, here := &calls[first[n]+k], b.And(ticked, b.Eq(rank, b.Int(int64(k))))
			if c.made == smt.False {
				c.after = last
			}
			*c = call{b.Or(c.made, here), b.Or(c.starts, b.And(here, s.Apply(terms.started[n]))), b.Ite(here, last, c.after)}
		}
		last, earlier[first[n]] = b.Ite(ticked, b.Add(rank, b.Int(int64(first[n]+1))), last), append(others, p.oneIf(ticked))
	}
	return calls
}
