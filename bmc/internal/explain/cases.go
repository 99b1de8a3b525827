package explain

import (
	"slices"

	"sbtbmc/smt"
)

const (
	maxCaseDepth = 3
	maxCases     = 16
	maxSplitSize = 200
	// Cases may take this many times the room of the formula that they stand for, and no more.
	maxGrowth = 2
)

// fact is a claim that holds where the premises do.
type fact struct {
	premises []*smt.Term
	claim    *smt.Term
}

func (s *Speller) fact(f fact) phrase {
	if len(f.premises) == 0 {
		return s.whole(f.claim)
	}
	premise := s.b.And(f.premises...)
	if f.claim == smt.False {
		return s.whole(s.b.Not(premise))
	}
	return call("implies", s.whole(premise), s.whole(f.claim))
}

// byCases restates a conjunction without modes that stand for numbers, and where it can without "if".
func (s *Speller) byCases(terms []*smt.Term, depth int) (facts []fact) {
	var modes []*smt.Term
	byMode := map[*smt.Term][]*smt.Term{}
	for _, t := range conjuncts(s.b.And(terms...)) {
		if tooLarge(t) {
			facts = append(facts, fact{claim: t})
		} else if v := s.awkwardMode(t); v == nil || depth == 0 {
			facts = append(facts, s.byConditions(t, depth)...)
		} else if byMode[v] = append(byMode[v], t); len(byMode[v]) == 1 {
			modes = append(modes, v)
		}
	}
	for _, v := range modes {
		facts = append(facts, s.byValues(v, s.b.And(byMode[v]...), depth)...)
	}
	return facts
}

// tooLarge reports whether nobody would read t, however it were put.
func tooLarge(t *smt.Term) bool {
	size := 0
	smt.Walk(func(part *smt.Term) { size += len(part.Args) }, t)
	return size > maxSplitSize
}

func conjuncts(t *smt.Term) []*smt.Term {
	switch {
	case t == smt.True:
		return nil
	case t.Op == smt.OpAnd:
		return t.Args
	}
	return []*smt.Term{t}
}

// awkwardMode returns a mode that t uses as a number, or else one that it tests if it has an "if".
func (s *Speller) awkwardMode(t *smt.Term) (found *smt.Term) {
	var tested *smt.Term
	hasIf := false
	smt.Walk(func(part *smt.Term) {
		hasIf = hasIf || part.Op == smt.OpIte
		for _, arg := range part.Args {
			switch m := s.modeOf(arg); {
			case m == nil || len(m.values) > maxCases || s.comparesMembers(part):
			case part.Op != smt.OpIn && found == nil:
				found = arg
			case tested == nil:
				tested = arg
			}
		}
	}, t)
	if found == nil && hasIf {
		return tested
	}
	return found
}

func (s *Speller) given(t, part, value *smt.Term) *smt.Term {
	substitution := s.b.Substitution(func(v *smt.Term) *smt.Term { return v })
	substitution.Fix(part, value)
	return substitution.Apply(t)
}

// byValues has one fact for all the values of a mode that lead to a claim.
func (s *Speller) byValues(v, t *smt.Term, depth int) (facts []fact) {
	var claims []*smt.Term
	values := s.modeOf(v).values
	cases := make([]*smt.Term, len(values))
	for i, value := range values {
		cases[i] = s.given(t, v, s.b.Int(value))
		for _, claim := range conjuncts(cases[i]) {
			if !slices.Contains(claims, claim) {
				claims = append(claims, claim)
			}
		}
	}
	for _, claim := range claims {
		var where []smt.Interval
		for i, value := range values {
			if s.gives(conjuncts(cases[i]), claim) {
				where = append(where, smt.Interval{Lo: value, Hi: value})
			}
		}
		premise := smt.True
		if len(where) < len(values) {
			premise = s.b.In(v, smt.NewSet(where...))
		}
		facts = append(facts, s.under(premise, claim, depth)...)
	}
	return facts
}

// gives reports whether one of the known terms plainly implies a claim.
func (s *Speller) gives(known []*smt.Term, claim *smt.Term) bool {
	return slices.ContainsFunc(known, func(t *smt.Term) bool {
		return t == claim || t == smt.False || t.Op == smt.OpIn && claim.Op == smt.OpIn && s.b.And(t, s.b.Not(claim)) == smt.False
	})
}

// pruned drops the cases that the facts without premises already cover or rule out.
func (s *Speller) pruned(facts []fact) []fact {
	var known []*smt.Term
	for _, f := range facts {
		if len(f.premises) == 0 {
			known = append(known, f.claim)
		}
	}
	return slices.DeleteFunc(facts, func(f fact) bool {
		return len(f.premises) > 0 && s.gives(known, f.claim) ||
			slices.ContainsFunc(f.premises, func(premise *smt.Term) bool { return s.gives(known, s.b.Not(premise)) })
	})
}

func (s *Speller) under(premise, claim *smt.Term, depth int) []fact {
	facts := s.byCases([]*smt.Term{claim}, depth-1)
	for i := range facts {
		facts[i].premises = slices.Concat(conjuncts(premise), facts[i].premises)
	}
	return facts
}

// byConditions splits on the condition of the innermost "if", unless that makes for more to read.
func (s *Speller) byConditions(t *smt.Term, depth int) []fact {
	var condition *smt.Term
	smt.Walk(func(part *smt.Term) {
		if part.Op == smt.OpIte && condition == nil {
			condition = part.Args[0]
		}
	}, t)
	if condition == nil || depth == 0 {
		return []fact{{claim: t}}
	}
	facts := slices.Concat(s.under(condition, s.given(t, condition, smt.True), depth), s.under(s.b.Not(condition), s.given(t, condition, smt.False), depth))
	size := 0
	for _, f := range facts {
		size += s.fact(f).size()
	}
	if size > maxGrowth*s.whole(t).size() {
		return []fact{{claim: t}}
	}
	return facts
}
