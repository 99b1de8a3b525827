package smv

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/smt"
)

var operators = map[smt.Op]string{smt.OpAnd: "&", smt.OpOr: "|", smt.OpAdd: "+", smt.OpMul: "*", smt.OpLe: "<=",
	smt.OpDiv: "/", smt.OpMod: "mod", smt.OpRealDiv: "/"}

// body writes a term's own operator.
func (p *printer) body(t *smt.Term, enum bool) string {
	p.wide = p.wide || t.Sort != smt.Bool && !fits(t.Range)
	picker := pickerOf(t)
	picked := picker != nil && p.choosing[picker] && p.initial[picker] == nil && p.initial[t.Args[0]] == nil
	switch {
	case t.IsConst():
		return p.constant(t.Sort, t.Value, enum)
	case t.Op == smt.OpIte || t.Op == smt.OpSelect:
		if picked {
			return p.union(t, enum)
		}
		return p.selection(t, enum)
	case p.choosing[t] && t.Sort == smt.Bool:
		return "{TRUE, FALSE}"
	case p.choosing[t]:
		return p.set(smt.Set{t.Range}, enum)
	case enum:
		return p.member(t)
	case t.Op == smt.OpVar:
		return p.variableName(t)
	}
	return p.operation(t)
}

func (p *printer) operation(t *smt.Term) string {
	x, y := t.Args[0], t.Args[len(t.Args)-1]
	text := func(t *smt.Term) string { return p.text(t, false) }
	switch t.Op {
	case smt.OpNot:
		if (x.Op == smt.OpLe || x.Op == smt.OpEq) && p.labelled[use{x, false}] == nil && p.initial[x] == nil && p.readers[x] == 1 {
			return p.comparison(x, map[smt.Op]string{smt.OpLe: ">", smt.OpEq: "!="}[x.Op])
		}
		return "!" + text(x)
	case smt.OpEq:
		return p.comparison(t, "=")
	case smt.OpIn:
		if p.symbolic[x] && single(t.Set) {
			return "(" + p.text(x, true) + " = " + p.members[t.Set[0].Lo] + ")"
		} else if p.symbolic[x] {
			return "(" + p.text(x, true) + " in " + p.set(t.Set, true) + ")"
		}
		subject := p.operand(x)
		if rest := t.Set.Complement(x.Range); single(rest) && len(t.Set) > 1 {
			return fmt.Sprintf("(%s != %s)", subject, integer(rest[0].Lo))
		}
		return p.join(code.Map(t.Set, func(i smt.Interval) string { return membership(subject, smt.Set{i}, x.Range) }), "|")
	case smt.OpMin, smt.OpMax, smt.OpAbs, smt.OpFloor:
		function := map[smt.Op]string{smt.OpMin: "min", smt.OpMax: "max", smt.OpAbs: "abs", smt.OpFloor: "floor"}[t.Op]
		return function + "(" + strings.Join(code.Map(code.Map(t.Args, text), bare), ", ") + ")"
	case smt.OpClamp:
		return fmt.Sprintf("max(%s, min(%s, %s))", text(t.Args[1]), text(x), text(y))
	case smt.OpToReal:
		return "(1.0 * " + text(x) + ")"
	case smt.OpDiv, smt.OpMod, smt.OpRealDiv:
		return p.division(t)
	case smt.OpAdd:
		if len(t.Args) <= longestList {
			return p.sum(t)
		}
	}
	return p.join(code.Map(t.Args, text), operators[t.Op])
}

func (p *printer) division(t *smt.Term) string {
	x, y := p.operand(t.Args[0]), t.Args[1]
	if y.IsConst() && y.Value.IsZero() {
		return "0"
	}
	divisor := p.operand(y)
	text := "(" + x + " " + operators[t.Op] + " " + divisor + ")"
	if t.Op == smt.OpMod && len(y.Args) > 0 {
		// NuSMV tries mod with every constant in the divisor's cases, and stops at a 0 that cannot occur.
		text = fmt.Sprintf("(%s - %[1]s / %[2]s * %[2]s)", x, divisor)
	}
	if y.Range.Covers(smt.Interval{}) && !y.IsConst() {
		return p.cases([]string{row("("+divisor+" = 0)", "0"), row("TRUE", text)})
	}
	return text
}

func (p *printer) sum(t *smt.Term) string {
	text := p.text(t.Args[0], false)
	for _, arg := range t.Args[1:] {
		switch {
		case arg.IsConst() && arg.Value.Sign() < 0:
			text += " - " + p.constant(arg.Sort, arg.Value.Neg(), false)
		case arg.Op == smt.OpMul && arg.Args[0].IsConst() && arg.Args[0].Value.Cmp(smt.N(-1)) == 0 && p.initial[arg] == nil:
			text += " - " + p.operand(arg.Args[1])
		default:
			text += " + " + p.text(arg, false)
		}
	}
	return "(" + text + ")"
}

func (p *printer) comparison(t *smt.Term, operator string) string {
	enum := p.symbolic[t.Args[0]] || p.symbolic[t.Args[1]]
	return "(" + p.text(t.Args[0], enum) + " " + operator + " " + p.text(t.Args[1], enum) + ")"
}

// selection writes an if-then-else, joined with those in its else, or a table.
func (p *printer) selection(t *smt.Term, enum bool) string {
	var rows []string
	if last := t.Args[len(t.Args)-1]; t.Op == smt.OpIte {
		rows = []string{row(p.text(t.Args[0], false), p.text(t.Args[1], enum)), row("TRUE", p.text(last, enum))}
		if more := p.rows[use{last, enum}]; more != nil && strings.HasPrefix(p.texts[use{last, enum}], "case") {
			rows = append(rows[:1], more...)
		}
	} else {
		index, table := p.operand(t.Args[0]), t.Args[1:]
		for i, entry := range table[:len(table)-1] {
			if entry != table[i+1] {
				rows = append(rows, row(fmt.Sprintf("(%s <= %d)", index, i), p.text(entry, enum)))
			}
		}
		rows = append(rows, row("TRUE", p.text(last, enum)))
	}
	p.rows[use{t, enum}] = rows
	return p.cases(rows)
}

// union writes the options of a choice that is only there to pick one of them.
func (p *printer) union(t *smt.Term, enum bool) string {
	options := t.Args[1:]
	if t.Op == smt.OpSelect {
		within := t.Args[0].Range.Meet(smt.Interval{Hi: int64(len(options) - 1)})
		options = options[within.Lo : within.Hi+1]
	}
	texts := code.Map(options, func(option *smt.Term) string { return p.text(option, enum) })
	if len(options) > longestList || slices.ContainsFunc(options, func(option *smt.Term) bool { return p.choosing[option] }) {
		return p.join(texts, "union")
	}
	return "{" + strings.Join(code.Map(texts, bare), ", ") + "}"
}

// member turns a number into the member of the enumerations that it stands for.
func (p *printer) member(t *smt.Term) string {
	number, within := p.operand(t), t.Range.Meet(smt.Interval{Hi: int64(len(p.members) - 1)})
	var rows []string
	for n := within.Lo; n < within.Hi; n++ {
		rows = append(rows, row(fmt.Sprintf("(%s = %d)", number, n), p.members[n]))
	}
	return p.cases(append(rows, row("TRUE", p.members[within.Hi])))
}

func (p *printer) constant(sort smt.Sort, n smt.Number, enum bool) string {
	small, whole := n.Int64()
	p.wide = p.wide || sort == smt.Real || !whole || !fits(smt.Interval{Lo: small, Hi: small})
	switch {
	case sort == smt.Bool:
		return strings.ToUpper(strconv.FormatBool(!n.IsZero()))
	case enum:
		return p.members[small]
	case n.Sign() < 0:
		return "(-" + p.constant(sort, n.Neg(), false) + ")"
	case sort == smt.Real:
		return "f'" + n.Rat().String()
	}
	return n.String()
}

func integer(n int64) string {
	if n < 0 {
		return fmt.Sprintf("(%d)", n)
	}
	return strconv.FormatInt(n, 10)
}

func single(s smt.Set) bool { return len(s) == 1 && s[0].Lo == s[0].Hi }

func (p *printer) set(s smt.Set, enum bool) string {
	if len(s) == 1 && !enum {
		return fmt.Sprintf("(%d..%d)", s[0].Lo, s[0].Hi)
	}
	var members []string
	for _, i := range s {
		for n := i.Lo; n <= i.Hi; n++ {
			members = append(members, bare(p.constant(smt.Int, smt.N(n), enum)))
		}
	}
	return "{" + strings.Join(members, ", ") + "}"
}

// membership tests the hull of a set, leaving out an end that the subject's range already gives.
func membership(subject string, s smt.Set, within smt.Interval) string {
	i := s.Hull()
	switch low, high := integer(i.Lo), integer(i.Hi); {
	case i.Lo == i.Hi:
		return fmt.Sprintf("(%s = %s)", subject, low)
	case i.Lo == within.Lo:
		return fmt.Sprintf("(%s <= %s)", subject, high)
	case i.Hi == within.Hi:
		return fmt.Sprintf("(%s >= %s)", subject, low)
	default:
		return fmt.Sprintf("(%s >= %s & %[1]s <= %[3]s)", subject, low, high)
	}
}
