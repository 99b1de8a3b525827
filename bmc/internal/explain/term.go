package explain

import (
	"fmt"

	"sbtbmc/smt"
)

var functions = map[smt.Op]string{smt.OpAnd: "and", smt.OpOr: "or", smt.OpIte: "if", smt.OpEq: "eq", smt.OpLe: "lte",
	smt.OpMul: "mult", smt.OpDiv: "idiv", smt.OpMod: "mod", smt.OpMin: "min", smt.OpMax: "max", smt.OpAbs: "abs",
	smt.OpRealDiv: "rdiv", smt.OpFloor: "floor", smt.OpNot: "not"}

var opposites = map[string]string{"eq": "neq", "neq": "eq", "lte": "gt", "gt": "lte", "gte": "lt", "lt": "gte"}

func integer(n int64) phrase { return word(fmt.Sprint(n)) }

func not(p phrase) phrase {
	switch {
	case p.args == nil:
	case opposites[p.word] != "":
		return call(opposites[p.word], p.args...)
	case p.word == "not":
		return p.args[0]
	case p.word == "or":
		denials := make([]phrase, len(p.args))
		for i, arg := range p.args {
			denials[i] = not(arg)
		}
		return call("and", denials...)
	}
	return call("not", p)
}

func (s *Speller) term(t *smt.Term) phrase {
	if s.budget--; s.budget < 0 {
		return word("⋯")
	}
	switch {
	case t.IsConst():
		return s.number(t.Sort, t.Value)
	case t.Op == smt.OpVar:
		return s.variable(t)
	case t.Op == smt.OpIn:
		return s.membership(t.Args[0], t.Set)
	case t.Op == smt.OpToReal:
		return s.term(t.Args[0])
	case s.comparesMembers(t):
		return call("eq", s.name(t.Args[0]), s.name(t.Args[1]))
	case t.Op == smt.OpAdd || t.Op == smt.OpMul && t.Args[0].IsConst():
		return s.sum(smt.AsLinear(t))
	case t.Op == smt.OpOr && t.Args[0].Op == smt.OpNot:
		return call("implies", s.term(t.Args[0].Args[0]), call("or", s.terms(t.Args[1:])...))
	case t.Op == smt.OpNot:
		return not(s.term(t.Args[0]))
	case t.Op == smt.OpLe && t.Args[0].IsConst():
		return call("gte", s.term(t.Args[1]), s.term(t.Args[0]))
	}
	args := s.terms(t.Args)
	switch t.Op {
	case smt.OpClamp:
		return call("max", args[1], call("min", args[0], args[2]))
	case smt.OpSelect:
		result := args[len(args)-1]
		for i := len(args) - 2; i > 0; i-- {
			if s.budget -= args[0].size(); s.budget < 0 {
				return word("⋯")
			}
			result = call("if", call("lte", args[0], integer(int64(i-1))), args[i], result)
		}
		return result
	}
	return call(functions[t.Op], args...)
}

func (s *Speller) terms(terms []*smt.Term) (phrases []phrase) {
	for _, t := range terms {
		phrases = append(phrases, s.term(t))
	}
	return phrases
}

// variable gives a mode, where it is still used as a number, its number.
func (s *Speller) variable(v *smt.Term) phrase {
	m := s.modeOf(v)
	if m == nil {
		return s.name(v)
	}
	s.budget -= len(m.values)
	result := integer(m.values[len(m.values)-1])
	for i := len(m.values) - 2; i >= 0; i-- {
		result = call("if", m.is(m.values[i]), integer(m.values[i]), result)
	}
	return result
}

func (s *Speller) sum(l smt.Linear) phrase {
	var parts [2][]phrase // added and subtracted
	for _, summand := range l.Summands {
		part := s.term(summand.Term)
		if size := summand.Factor.Abs(); size.Cmp(smt.N(1)) != 0 {
			part = call("mult", s.number(smt.Real, size), part)
		}
		side := (1 - summand.Factor.Sign()) / 2
		parts[side] = append(parts[side], part)
	}
	if sign := l.Constant.Sign(); sign != 0 {
		parts[(1-sign)/2] = append(parts[(1-sign)/2], s.number(smt.Real, l.Constant.Abs()))
	}
	switch {
	case parts[1] == nil:
		return call("add", parts[0]...)
	case parts[0] == nil:
		return call("neg", call("add", parts[1]...))
	}
	return call("sub", call("add", parts[0]...), call("add", parts[1]...))
}

func (s *Speller) membership(subject *smt.Term, set smt.Set) phrase {
	if m := s.modeOf(subject); m != nil {
		return s.oneOf(m, set)
	}
	number := s.term(subject)
	single := func(set smt.Set) bool { return len(set) == 1 && set[0].Lo == set[0].Hi }
	if rest := set.Complement(subject.Range); single(rest) && !single(set) {
		return call("neq", number, integer(rest[0].Lo))
	}
	var tests []phrase
	for _, i := range set {
		atLeast, atMost := call("gte", number, integer(i.Lo)), call("lte", number, integer(i.Hi))
		switch {
		case i.Lo == i.Hi:
			tests = append(tests, call("eq", number, integer(i.Lo)))
		case i.Lo == subject.Range.Lo:
			tests = append(tests, atMost)
		case i.Hi == subject.Range.Hi:
			tests = append(tests, atLeast)
		default:
			tests = append(tests, call("and", atLeast, atMost))
		}
	}
	return call("or", tests...)
}

// oneOf lists the values that a mode has, or those that it has not if they are fewer.
func (s *Speller) oneOf(m *mode, set smt.Set) phrase {
	var has, hasNot []phrase
	for _, value := range m.values {
		if set.Contains(value) {
			has = append(has, m.is(value))
		} else {
			hasNot = append(hasNot, not(m.is(value)))
		}
	}
	switch {
	case has == nil || hasNot == nil:
		return s.number(smt.Bool, smt.Truth(has != nil).Value)
	case len(hasNot) < len(has):
		return call("and", hasNot...)
	}
	return call("or", has...)
}
