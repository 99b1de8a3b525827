package smt

import (
	"fmt"
	"io"
	"strconv"
	"strings"
)

// Symbol returns the SMT-LIB name of a variable or a defined term. A user's name is cut down to
// plain characters, and the ID keeps it unique.
func Symbol(t *Term) string {
	if t.Op != OpVar {
		return "t" + strconv.Itoa(int(t.ID))
	}
	plain := strings.Map(func(r rune) rune {
		if r == '_' || r < 128 && ('a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9') {
			return r
		}
		return '_'
	}, t.Name)
	if plain == "" || plain[0] <= '9' {
		plain = "v" + plain
	}
	return plain + "!" + strconv.Itoa(int(t.ID))
}

func literal(sort Sort, n Number) string {
	switch {
	case sort == Bool:
		return strconv.FormatBool(!n.IsZero())
	case n.Sign() < 0:
		return "(- " + literal(sort, n.Neg()) + ")"
	case sort == Int:
		return n.String()
	case n.Denominator().Cmp(N(1)) == 0:
		return n.String() + ".0"
	}
	return fmt.Sprintf("(/ %s.0 %s.0)", n.Rat().Num(), n.Rat().Denom())
}

func operand(t *Term) string {
	if t.IsConst() {
		return literal(t.Sort, t.Value)
	}
	return Symbol(t)
}

func application(function string, args ...string) string {
	return "(" + function + " " + strings.Join(args, " ") + ")"
}

var functionNames = map[Op]string{OpNot: "not", OpAnd: "and", OpOr: "or", OpIte: "ite", OpEq: "=", OpLe: "<=",
	OpAdd: "+", OpMul: "*", OpToReal: "to_real", OpFloor: "to_int"}

// definition gives a term's operator applied to the names of its arguments.
func definition(t *Term) string {
	args := make([]string, len(t.Args))
	for i, arg := range t.Args {
		args[i] = operand(arg)
	}
	x, y, zero := args[0], args[len(args)-1], literal(t.Sort, N(0))
	switch t.Op {
	case OpIn:
		return membership(x, t.Set, t.Args[0].Range)
	case OpMin:
		return fmt.Sprintf("(ite (<= %s %s) %[1]s %[2]s)", x, y)
	case OpMax:
		return fmt.Sprintf("(ite (<= %s %s) %[2]s %[1]s)", x, y)
	case OpAbs:
		return fmt.Sprintf("(ite (<= %s %s) (- %[1]s) %[1]s)", x, zero)
	case OpClamp:
		return fmt.Sprintf("(ite (or (< %s %s) (< %s %[2]s)) %[2]s (ite (< %[3]s %[1]s) %[3]s %[1]s))", x, args[1], y)
	case OpSelect:
		return selection(x, args[1:], 0)
	case OpDiv, OpMod, OpRealDiv:
		function := map[Op]string{OpDiv: "div", OpMod: "mod", OpRealDiv: "/"}[t.Op]
		text := application(function, x, y)
		// SMT-LIB's division agrees with truncation only for a dividend that is not negative.
		if t.Op != OpRealDiv && t.Args[0].Range.Lo < 0 {
			text = fmt.Sprintf("(ite (>= %s 0) %s (- (%s (- %[1]s) %[4]s)))", x, text, function, y)
		}
		if t.Args[1].Range.Covers(Interval{}) {
			text = fmt.Sprintf("(ite (= %s %s) %[2]s %s)", y, zero, text)
		}
		return text
	}
	return application(functionNames[t.Op], args...)
}

func selection(index string, table []string, first int) string {
	if len(table) == 1 {
		return table[0]
	}
	half := len(table) / 2
	return fmt.Sprintf("(ite (< %s %d) %s %s)", index, first+half, selection(index, table[:half], first), selection(index, table[half:], first+half))
}

// membership tests a set, leaving out the ends that the subject's range already gives.
func membership(subject string, set Set, within Interval) string {
	if rest := set.Complement(within); len(rest) == 1 && len(set) == 2 {
		return application("not", membership(subject, rest, within))
	}
	tests := make([]string, len(set))
	for n, i := range set {
		lo, hi := literal(Int, N(i.Lo)), literal(Int, N(i.Hi))
		switch {
		case i.Lo == i.Hi:
			tests[n] = application("=", subject, lo)
		case i.Lo == within.Lo:
			tests[n] = application("<=", subject, hi)
		case i.Hi == within.Hi:
			tests[n] = application(">=", subject, lo)
		default:
			tests[n] = application("and", application(">=", subject, lo), application("<=", subject, hi))
		}
	}
	if len(tests) == 1 {
		return tests[0]
	}
	return application("or", tests...)
}

// Bounds is the SMT-LIB formula that keeps a variable in its range.
func Bounds(variable *Term) string {
	if variable.Sort != Int || variable.Range == Everything {
		return "true"
	}
	return membership(Symbol(variable), Set{variable.Range}, Everything)
}

// Formula returns a term as one SMT-LIB expression, with its shared parts bound by let.
func Formula(t *Term) string {
	// Terms of one height do not depend on each other, so they can share a let.
	heights := map[*Term]int{}
	var levels [][]*Term
	Walk(func(part *Term) {
		if len(part.Args) == 0 || part == t {
			return
		}
		height := 0
		for _, arg := range part.Args {
			height = max(height, heights[arg])
		}
		if heights[part] = height + 1; height == len(levels) {
			levels = append(levels, nil)
		}
		levels[height] = append(levels[height], part)
	}, t)
	if len(t.Args) == 0 {
		return operand(t)
	}
	var text strings.Builder
	for _, level := range levels {
		text.WriteString("(let (")
		for _, part := range level {
			text.WriteString(application(Symbol(part), definition(part)))
		}
		text.WriteString(")\n  ")
	}
	return text.String() + definition(t) + strings.Repeat(")", len(levels))
}

// Script writes SMT-LIB commands, declaring each variable before its first use.
type Script struct {
	out      io.Writer
	declared map[*Term]bool
	err      error
}

// NewScript starts a script.
func NewScript(out io.Writer) *Script { return &Script{out: out, declared: map[*Term]bool{}} }

// Reset starts afresh, for the solver and for the script's own record of declarations.
func (s *Script) Reset() {
	s.Line("(reset)")
	clear(s.declared)
}

// Err returns the first error in writing.
func (s *Script) Err() error { return s.err }

// Line writes a command as it is.
func (s *Script) Line(parts ...string) {
	for _, part := range append(parts, "\n") {
		if s.err == nil {
			_, s.err = io.WriteString(s.out, part)
		}
	}
}

// Comment writes any text as comment lines.
func (s *Script) Comment(text string) {
	for line := range strings.SplitSeq(text, "\n") {
		s.Line(strings.TrimSpace("; " + strings.Map(func(r rune) rune { return max(r, ' ') }, line)))
	}
}

// declare declares the variables under the terms, each with its range.
func (s *Script) declare(terms ...*Term) {
	for _, v := range Variables(terms...) {
		if !s.declared[v] {
			s.declared[v] = true
			s.Line("(declare-fun ", Symbol(v), " () ", v.Sort.String(), ")")
			if bounds := Bounds(v); bounds != "true" {
				s.Line("(assert ", bounds, ")")
			}
		}
	}
}

// Assert asserts a term.
func (s *Script) Assert(t *Term) {
	if t != True {
		s.declare(t)
		s.Line("(assert ", Formula(t), ")")
	}
}
