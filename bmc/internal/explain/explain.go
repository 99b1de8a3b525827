// Package explain says what a proof found in the user's terms.
//
// An engine's invariant is a term over the state between two ticks. It treats members of enumerations
// and the memory of nodes as numbers, and so reads badly as it is. Here it is split into cases by
// such modes, each case is simplified, and the result is written in the form of the language that the
// model uses, so that it can be pasted into a specification. What the language cannot name is put in
// words, in square brackets.
package explain

import (
	"cmp"
	"maps"
	"slices"

	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Speller writes the terms of one proof.
type Speller struct {
	encoding *sbt.Encoding
	// Terms come from the builders of several engines, so they are first copied to one of its own.
	b         *smt.Builder
	copier    *smt.Substitution
	originals map[*smt.Term]*smt.Term
	goal      *temporal.Formula
	atoms     map[*smt.Term]Atom
	watched   map[string]phrase // by the name of a monitor's variable; made on demand
	budget    int
}

// maxSpelled bounds the operators in one formula, since a shared term is written at each use.
const maxSpelled = 2000

// New returns a speller for terms over the state of an encoding and of the monitor of a goal, which
// may be nil.
func New(e *sbt.Encoding, goal *temporal.Formula, atoms map[*smt.Term]Atom) *Speller {
	s := &Speller{encoding: e, b: smt.NewBuilder(), originals: map[*smt.Term]*smt.Term{}, goal: goal, atoms: atoms}
	s.copier = s.b.Substitution(func(v *smt.Term) *smt.Term {
		own := s.b.Var(v.Name, v.Sort, v.Range)
		s.originals[own] = v
		return own
	})
	return s
}

func (s *Speller) adopt(t *smt.Term) *smt.Term { return s.b.Import(s.copier.Apply(t)) }

func (s *Speller) origin(v *smt.Term) (sbt.Origin, bool) { return s.encoding.Origin(s.originals[v]) }

func (s *Speller) whole(t *smt.Term) phrase {
	s.budget = maxSpelled
	return s.term(t)
}

func (s *Speller) text(p phrase) string {
	if s.encoding.Model.ShortForm {
		return p.short(conditional)
	}
	return p.full()
}

// Facts writes the conjuncts of an invariant.
func (s *Speller) Facts(invariant []*smt.Term) (texts []string) {
	var terms []*smt.Term
	for _, t := range invariant {
		terms = append(terms, s.adopt(t))
	}
	for _, f := range s.pruned(s.byCases(terms, maxCaseDepth)) {
		if text := s.text(s.fact(f)); !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts
}

// Ranks writes a lexicographic ranking function. It leaves out the parts that only follow a violation
// as it sets in, which say nothing of the model.
func (s *Speller) Ranks(ranking []*smt.Term) (texts []string) {
	for _, t := range ranking {
		if t = s.adopt(t); t.Op == smt.OpMul && t.Args[0].IsConst() && t.Args[0].Value.Sign() > 0 {
			t = t.Args[1]
		}
		if slices.ContainsFunc(smt.Variables(t), func(v *smt.Term) bool { _, ours := s.origin(v); return ours }) {
			texts = append(texts, s.text(s.whole(t)))
		}
	}
	return texts
}

// State calls each with the name and the value of every variable of a state that a user can know of.
func (s *Speller) State(state smt.Valuation, each func(name, value string)) {
	for _, original := range slices.SortedFunc(maps.Keys(state), func(a, b *smt.Term) int { return cmp.Compare(a.ID, b.ID) }) {
		v := s.adopt(original)
		origin, _ := s.origin(v)
		name, value := original.Name, s.number(v.Sort, state[original])
		switch m := s.modeOf(v); {
		case origin.Variable != nil && origin.Variable.Hidden:
			continue
		case origin.Variable != nil && m != nil:
			value = s.member(state[original])
		case m != nil:
			code, _ := state[original].Int64()
			name, value = m.is(code).word, s.number(smt.Bool, smt.N(1))
		case origin.Variable == nil:
			name = s.text(s.name(v))
		}
		each(name, s.text(value))
	}
}
