package invariant

import (
	"slices"

	"sbtbmc/smt"
)

// maxCells is the most cells that a partition may have before it is abandoned.
const maxCells = 256

// partition has a cell for each combination of values that its keys have taken.
type partition struct {
	keys      []*smt.Term
	cells     []*cell
	byKeys    map[string]*cell
	decided   map[*smt.Term]bool
	abandoned bool
}

func (p *partition) add(t *templates, eval *smt.Evaluator, o observation) (news bool) {
	if p.abandoned {
		return false
	}
	var name []byte
	for _, key := range p.keys {
		name = append(append(name, eval.Value(key).String()...), ' ')
	}
	if c := p.byKeys[string(name)]; c != nil {
		return c.add(t, o)
	}
	tests := make([]*smt.Term, len(p.keys))
	for i, key := range p.keys {
		tests[i] = t.b.Eq(key, t.b.Const(key.Sort, eval.Value(key)))
	}
	p.byKeys[string(name)] = newCell(t.b, tests, o)
	if p.cells = append(p.cells, p.byKeys[string(name)]); len(p.cells) > maxCells {
		p.cells, p.abandoned = nil, true
	}
	return true
}

// decides reports whether a fact speaks only of variables that are keys, so that a guard says it all.
func (p *partition) decides(fact *smt.Term) bool {
	decided, known := p.decided[fact]
	if !known {
		decided = slices.Contains(p.keys, fact) || !slices.ContainsFunc(smt.Variables(fact), func(v *smt.Term) bool { return !slices.Contains(p.keys, v) })
		p.decided[fact] = decided
	}
	return decided
}

// candidates says that every state is in one of the cells, and what holds in each.
func (p *partition) candidates(t *templates, known map[*smt.Term]bool) (all []*smt.Term) {
	b, guards := t.b, []*smt.Term{smt.Truth(p.abandoned)}
	var facts []*smt.Term
	where := map[*smt.Term][]*smt.Term{}
	for _, c := range p.cells {
		guards = append(guards, c.guard)
		guard := p.shortGuard(b, c)
		for _, fact := range c.facts(t) {
			if known[fact] || fact == smt.True || p.decides(fact) {
				continue
			} else if len(p.keys) < 2 {
				all = append(all, b.Implies(guard, fact))
				continue
			}
			// Combinations of modes have most of their facts in common, so each is stated once.
			if where[fact] == nil {
				facts = append(facts, fact)
			}
			if !slices.Contains(where[fact], guard) {
				where[fact] = append(where[fact], guard)
			}
		}
	}
	for _, fact := range facts {
		if len(where[fact]) < len(p.cells) {
			fact = b.Implies(b.Or(where[fact]...), fact)
		}
		all = append(all, fact)
	}
	return append(all, b.Or(guards...))
}

// shortGuard returns few of a cell's tests that are enough to tell it from the other cells.
func (p *partition) shortGuard(b *smt.Builder, c *cell) *smt.Term {
	if len(p.keys) <= maxPartitions {
		return c.guard
	} else if c.toldFrom == len(p.cells) {
		return c.short
	}
	others := slices.DeleteFunc(slices.Clone(p.cells), func(other *cell) bool { return other == c })
	for c.short, c.toldFrom = smt.True, len(p.cells); len(others) > 0; {
		var best *smt.Term
		fewest := others
		for i, test := range c.tests {
			if alike := slices.DeleteFunc(slices.Clone(others), func(other *cell) bool { return other.tests[i] != test }); len(alike) < len(fewest) {
				best, fewest = test, alike
			}
		}
		c.short, others = b.And(c.short, best), fewest
	}
	return c.short
}
