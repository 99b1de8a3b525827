package bmc

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

func (c *checker) proof(spec *sbt.Spec, p *task.Proof) *Proof {
	proof := &Proof{Method: p.Method, Invariant: c.spellAll(p.Invariant), Ranking: c.spellAll(p.Ranking)}
	for _, lemma := range p.Lemmas {
		proof.Lemmas = append(proof.Lemmas, lemma.Lemma)
	}
	if p.Queries != nil {
		proof.Certificate = func(out io.Writer) error { return c.writeCertificate(out, spec, p) }
	}
	return proof
}

func (c *checker) bindings(state smt.Valuation) (list []Binding) {
	for _, v := range slices.SortedFunc(maps.Keys(state), func(a, b *smt.Term) int { return cmp.Compare(a.ID, b.ID) }) {
		value := spellNumber(v.Sort, state[v])
		if origin, _ := c.encoding.Origin(v); origin.Variable != nil && origin.Variable.Type == sbt.Enum {
			value = c.member(state[v])
		}
		list = append(list, Binding{v.Name, value})
	}
	return list
}

func (c *checker) spellAll(terms []*smt.Term) (texts []string) {
	for _, t := range terms {
		s := speller{checker: c, budget: maxSpelled}
		texts = append(texts, s.spell(t))
	}
	return texts
}

// maxSpelled bounds the operators in one formula, since a shared term is written at each use.
const maxSpelled = 2000

// speller writes terms over the state in the syntax of the language, so that an invariant can be
// pasted into a specification.
type speller struct {
	*checker
	budget int
}

func call(function string, args ...string) string {
	if len(args) == 1 && (function == "or" || function == "and" || function == "add") {
		return args[0]
	}
	return "(" + function + ", " + strings.Join(args, ", ") + ")"
}

func spellNumber(sort smt.Sort, n smt.Number) string {
	if sort == smt.Bool {
		return sbt.BoolValue(!n.IsZero()).String()
	}
	if numerator, denominator, isFraction := strings.Cut(n.String(), "/"); isFraction {
		return call("rdiv", numerator, denominator)
	}
	return n.String()
}

func (c *checker) member(code smt.Number) string {
	return "'" + c.encoding.Value(sbt.Enum, code).String() + "'"
}

var spelledOps = map[smt.Op]string{smt.OpAnd: "and", smt.OpOr: "or", smt.OpIte: "if", smt.OpEq: "eq", smt.OpLe: "lte",
	smt.OpMul: "mult", smt.OpDiv: "idiv", smt.OpMod: "mod", smt.OpMin: "min", smt.OpMax: "max", smt.OpAbs: "abs",
	smt.OpRealDiv: "rdiv", smt.OpFloor: "floor", smt.OpNot: "not"}

func (s *speller) spell(t *smt.Term) string {
	if s.budget--; s.budget < 0 {
		return "…"
	}
	switch {
	case t.IsConst():
		return spellNumber(t.Sort, t.Value)
	case t.Op == smt.OpVar:
		return s.variable(t)
	case t.Op == smt.OpIn:
		return s.membership(t.Args[0], t.Set)
	case t.Op == smt.OpToReal:
		return s.spell(t.Args[0])
	case t.Op == smt.OpAdd || t.Op == smt.OpMul && t.Args[0].IsConst():
		return s.sum(smt.AsLinear(t))
	case t.Op == smt.OpOr && t.Args[0].Op == smt.OpNot && t.Args[0].Args[0].Op == smt.OpAnd:
		return call("implies", s.spell(t.Args[0].Args[0]), call("or", s.all(t.Args[1:])...))
	case t.Op == smt.OpNot && t.Args[0].Op == smt.OpLe:
		return call("gt", s.all(t.Args[0].Args)...)
	case t.Op == smt.OpNot && t.Args[0].Op == smt.OpEq:
		return call("neq", s.all(t.Args[0].Args)...)
	}
	args := s.all(t.Args)
	switch t.Op {
	case smt.OpClamp:
		return call("max", args[1], call("min", args[0], args[2]))
	case smt.OpSelect:
		text := args[len(args)-1]
		for i := min(len(args)-2, maxSpelled); i > 0; i-- {
			text = call("if", call("lte", args[0], fmt.Sprint(i-1)), args[i], text)
		}
		return text
	}
	return call(spelledOps[t.Op], args...)
}

func (s *speller) all(terms []*smt.Term) (texts []string) {
	for _, t := range terms {
		texts = append(texts, s.spell(t))
	}
	return texts
}

// read names a state variable. One that stands for a node's memory, or for how far a formula has
// got, has no name in the language and keeps its own, with a #.
func (s *speller) read(v *smt.Term) (text string, typ sbt.Type) {
	origin, _ := s.encoding.Origin(v)
	if origin.Variable == nil {
		return v.Name, sbt.Int
	}
	text = origin.Variable.Name
	if owner := origin.Variable.Owner; owner != nil {
		text = strings.TrimPrefix(text, owner.Name+".") + " node " + owner.Name
	}
	if text += " at 0"; origin.Second {
		text += " trace 2"
	}
	if origin.Variable.Array {
		text = call("index", text, fmt.Sprint(origin.Cell))
	}
	return text, origin.Variable.Type
}

// variable gives a member of the enumerations, where it is used as a number, its number.
func (s *speller) variable(v *smt.Term) string {
	name, typ := s.read(v)
	if typ != sbt.Enum {
		return name
	}
	text := fmt.Sprint(v.Range.Hi)
	for code := v.Range.Hi - 1; code >= v.Range.Lo; code-- {
		text = call("if", call("eq", name, s.member(smt.N(code))), fmt.Sprint(code), text)
	}
	return text
}

func (s *speller) sum(l smt.Linear) string {
	var parts [2][]string // added and subtracted
	for _, summand := range l.Summands {
		text := s.spell(summand.Term)
		if size := summand.Factor.Abs(); size.Cmp(smt.N(1)) != 0 {
			text = call("mult", spellNumber(smt.Real, size), text)
		}
		side := (1 - summand.Factor.Sign()) / 2
		parts[side] = append(parts[side], text)
	}
	if sign := l.Constant.Sign(); sign != 0 {
		parts[(1-sign)/2] = append(parts[(1-sign)/2], spellNumber(smt.Real, l.Constant.Abs()))
	}
	switch {
	case parts[1] == nil:
		return call("add", parts[0]...)
	case parts[0] == nil:
		return call("neg", call("add", parts[1]...))
	}
	return call("sub", call("add", parts[0]...), call("add", parts[1]...))
}

func (s *speller) membership(subject *smt.Term, set smt.Set) string {
	text, typ := s.read(subject)
	value := func(n int64) string { return s.member(smt.N(n)) }
	if typ != sbt.Enum {
		text, value = s.spell(subject), func(n int64) string { return fmt.Sprint(n) }
	}
	single := func(set smt.Set) bool { return len(set) == 1 && set[0].Lo == set[0].Hi }
	if rest := set.Complement(subject.Range); single(rest) && !single(set) {
		return call("neq", text, value(rest[0].Lo))
	}
	var tests []string
	for _, i := range set {
		switch {
		case typ == sbt.Enum || i.Lo == i.Hi:
			for n := i.Lo; n <= i.Hi; n++ {
				tests = append(tests, call("eq", text, value(n)))
			}
		case i.Lo == subject.Range.Lo:
			tests = append(tests, call("lte", text, value(i.Hi)))
		case i.Hi == subject.Range.Hi:
			tests = append(tests, call("gte", text, value(i.Lo)))
		default:
			tests = append(tests, call("and", call("gte", text, value(i.Lo)), call("lte", text, value(i.Hi))))
		}
	}
	return call("or", tests...)
}
