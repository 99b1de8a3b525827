package explain

import (
	"fmt"
	"strings"
	"unicode"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// mode is a variable whose values are no numbers to the user: an enumeration, or a node's memory.
type mode struct {
	values []int64
	is     func(value int64) phrase
}

func aside(format string, args ...any) phrase { return word("[" + fmt.Sprintf(format, args...) + "]") }

// modeOf returns nil for any other term.
func (s *Speller) modeOf(v *smt.Term) *mode {
	origin, known := s.origin(v)
	if !known || v.Sort != smt.Int {
		return nil
	}
	m, n := &mode{}, origin.Node
	_, purpose, _ := strings.Cut(v.Name, "#")
	switch variable := origin.Variable; {
	case variable != nil && variable.Type == sbt.Enum:
		m.is = func(value int64) phrase { return call("eq", s.name(v), s.member(smt.N(value))) }
	case variable != nil || n == nil || n.Kind == sbt.Programmed:
		return nil
	case purpose == "resume":
		m.is = func(value int64) phrase { return aside("%s is at %s", n.Name, n.Children[value].Name) }
	case purpose == "latch":
		m.is = func(value int64) phrase {
			return aside("%s has %s", n.Name, [...]string{"not finished", "succeeded", "failed"}[value])
		}
	case purpose == "done":
		m.is = func(value int64) phrase { return aside("%s is %s", n.Name, [...]string{"not done", "done"}[value]) }
	default:
		return nil
	}
	for value := v.Range.Lo; value <= min(v.Range.Hi, max(int64(len(s.encoding.Model.Enumerations)), v.Range.Lo+maxSpelled)); value++ {
		if origin.Variable == nil || origin.Variable.Domain.Contains(s.encoding.Value(sbt.Enum, smt.N(value))) {
			m.values = append(m.values, value)
		}
	}
	return m
}

func (s *Speller) isMember(t *smt.Term) bool {
	origin, _ := s.origin(t)
	return origin.Variable != nil && origin.Variable.Type == sbt.Enum
}

func (s *Speller) comparesMembers(t *smt.Term) bool {
	return t.Op == smt.OpEq && s.isMember(t.Args[0]) && s.isMember(t.Args[1])
}

// name names a state variable.
func (s *Speller) name(v *smt.Term) phrase {
	origin, _ := s.origin(v)
	owner, purpose, _ := strings.Cut(v.Name, "#")
	switch {
	case origin.Variable != nil:
		return s.read(origin.Variable, word(fmt.Sprint(origin.Cell)), sbt.EndOfTick, origin.Second)
	case origin.Node == nil:
		return s.monitorName(v)
	case purpose == "count":
		return aside("rounds done by %s", owner)
	}
	return aside("%s: %s", owner, strings.NewReplacer("#", " ", "_", " ").Replace(purpose))
}

func (s *Speller) read(v *sbt.Variable, cell phrase, stage int32, second bool) phrase {
	suffix := ""
	if stage != sbt.EndOfTick {
		suffix = fmt.Sprint(" at ", stage)
	}
	if second {
		suffix += " trace 2"
	}
	name := v.Name
	switch {
	case s.encoding.Model.ShortForm && v.Array:
		return word(name + "[" + s.text(cell) + "]" + suffix)
	case !s.encoding.Model.ShortForm && v.Owner != nil:
		name = strings.TrimPrefix(name, v.Owner.Name+".") + " node " + v.Owner.Name
	}
	if v.Array {
		return call("index", word(name+suffix), cell)
	}
	return word(name + suffix)
}

func (s *Speller) member(code smt.Number) phrase { return s.value(s.encoding.Value(sbt.Enum, code)) }

func (s *Speller) number(sort smt.Sort, n smt.Number) phrase {
	if sort == smt.Bool {
		return s.value(sbt.BoolValue(!n.IsZero()))
	}
	return s.value(sbt.RealValue(n.Rat()))
}

func (s *Speller) value(v sbt.Value) phrase {
	short := s.encoding.Model.ShortForm
	switch text := v.String(); {
	case v.Type() == sbt.Bool && short:
		return word(strings.ToLower(text))
	case v.Type() == sbt.Enum && (!short || strings.ContainsFunc(text, notInAName)):
		return word("'" + text + "'")
	case v.Type() != sbt.Real:
		return word(text)
	}
	r := v.Rat()
	if digits, exact := r.FloatPrec(); exact {
		return word(r.FloatString(digits))
	}
	return call("rdiv", word(r.Num().String()), word(r.Denom().String()))
}

func notInAName(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
