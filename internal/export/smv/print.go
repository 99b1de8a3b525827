package smv

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/smt"
)

// A term gets a name of its own once its text is this long, or once it is used twice and longer
// than a simple test. That keeps the model linear, and shallow enough for NuSMV's parser.
const (
	longestInline = 600
	longestShared = 40
	longestList   = 100
)

// use is a term as a number or Boolean, or as a member of the enumerations.
type use struct {
	term *smt.Term
	enum bool
}

// printer turns terms into text, and writes a DEFINE for each one that gets a name.
type printer struct {
	*draft
	defines code.Text
	wide    bool // some value does not fit NuSMV's 32 bits

	readers  map[*smt.Term]int
	symbolic map[*smt.Term]bool // can only be written as a member
	choosing map[*smt.Term]bool // is written as a set
	missing  map[*smt.Term]bool // reads a variable that is not written
	labelled map[use]*label
	texts    map[use]string
	rows     map[use][]string // of an unnamed case, for its parent to continue with
	written  map[*label]bool
	initial  map[*smt.Term]*state
}

func newPrinter(d *draft) *printer {
	p := &printer{draft: d, readers: map[*smt.Term]int{}, symbolic: map[*smt.Term]bool{}, choosing: map[*smt.Term]bool{},
		missing: map[*smt.Term]bool{}, labelled: map[use]*label{}, texts: map[use]string{}, rows: map[use][]string{},
		written: map[*label]bool{}, initial: d.initialValues()}
	roots := append(d.observed(), d.initFault)
	for _, v := range d.states {
		p.texts[use{v.term, v.enum}], p.symbolic[v.term] = v.name, v.enum
		roots = append(roots, v.init, v.next)
	}
	for _, root := range roots {
		p.readers[root]++
	}
	for _, l := range slices.Backward(d.labels) {
		if l.declared {
			p.texts[use{l.term, l.enum}], p.symbolic[l.term] = l.name, l.enum
		} else if !l.optional {
			roots = append(roots, l.term)
		}
		if !simple(l.term) {
			p.labelled[use{l.term, l.enum}] = l
		}
	}
	smt.Walk(p.survey, roots...)
	return p
}

// simple terms read better as they are than by the name of a stage or a status that equals them.
func simple(t *smt.Term) bool {
	return len(t.Args) == 0 || len(t.Args) == 1 && t.Args[0].Op == smt.OpVar && len(t.Set) < 2
}

func (p *printer) survey(t *smt.Term) {
	if t.Op == smt.OpVar && p.texts[use{t, p.symbolic[t]}] == "" {
		p.choosing[t], p.missing[t] = p.places[t] == inSet, p.places[t] == inSet || p.places[t] == unused
	}
	for i, arg := range t.Args {
		p.readers[arg]++
		if p.symbolic[arg] && i > 0 && (t.Op == smt.OpIte || t.Op == smt.OpSelect) {
			p.symbolic[t] = true
		}
		if p.missing[arg] && p.initial[arg] == nil {
			p.missing[t], p.choosing[t] = true, p.choosing[t] || p.choosing[arg]
		}
	}
}

func (p *printer) available(t *smt.Term) bool { return !p.missing[t] }

func (p *printer) variableName(t *smt.Term) string {
	if p.texts[use{t, false}] == "" {
		p.texts[use{t, false}] = p.namer.Name(t.Name)
	}
	return p.texts[use{t, false}]
}

// value is the right side of an init() or next(), or empty if the variable may take any value.
func (p *printer) value(t *smt.Term, v *state) string {
	switch {
	case t.Op == smt.OpVar && p.choosing[t] && !fits(t.Range) && (p.initial[t] == nil || p.initial[t] == v):
		return ""
	case p.initial[t] == v:
		return p.body(t, v.enum)
	}
	return p.text(t, v.enum)
}

// text returns a name, or an expression that can stand anywhere.
func (p *printer) text(t *smt.Term, enum bool) string {
	u := use{t, enum}
	if v := p.initial[t]; v != nil && enum {
		return p.member(t)
	} else if v != nil && (t.Range.Covers(v.term.Range) || !fits(t.Range)) {
		return v.name
	} else if v != nil {
		// NuSMV checks what is computed from this for every value of the variable.
		return fmt.Sprintf("max(%d, min(%d, %s))", t.Range.Lo, t.Range.Hi, v.name)
	} else if text, known := p.texts[u]; known && (t.Op != smt.OpVar || !p.choosing[t]) {
		return text
	} else if l := p.labelled[u]; l != nil && !p.choosing[t] {
		p.define(l)
		return l.name
	}
	text := p.body(t, enum)
	if len(text) > longestInline || len(text) > longestShared && p.readers[t] > 1 && !simple(t) {
		text = p.share(text)
		delete(p.rows, u)
	}
	if len(t.Args) > 0 {
		p.texts[u] = text
	}
	return text
}

// operand is text for a place that repeats it.
func (p *printer) operand(t *smt.Term) string {
	text := p.text(t, false)
	if len(text) > longestShared && strings.Contains(text, " ") {
		text = p.share(text)
		p.texts[use{t, false}] = text
	}
	return text
}

func (p *printer) share(text string) string {
	name := p.namer.Name("part")
	p.defines.Linef("  %s := %s;", name, bare(text))
	return name
}

func (p *printer) define(l *label) {
	if p.written[l] {
		return
	}
	write := p.text
	if p.written[l] = true; p.labelled[use{l.term, l.enum}] == l {
		write = p.body
	}
	p.defines.Linef("  %s := %s;", l.name, bare(write(l.term, l.enum)))
}

// bare drops the outer brackets; text that starts with one always ends with its partner.
func bare(text string) string {
	if strings.HasPrefix(text, "(") {
		return text[1 : len(text)-1]
	}
	return text
}

// join nests a long list in groups, since NuSMV recurses along it.
func (p *printer) join(parts []string, operator string) string {
	for len(parts) > longestList {
		var groups []string
		for group := range slices.Chunk(parts, longestList) {
			groups = append(groups, p.share(p.join(group, operator)))
		}
		parts = groups
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "(" + strings.Join(parts, " "+operator+" ") + ")"
}

func row(condition, value string) string {
	return fmt.Sprintf("%s : %s;", bare(condition), bare(value))
}

// cases writes rows of which the last one always applies.
func (p *printer) cases(rows []string) string {
	for len(rows) > longestList {
		cut := len(rows) - longestList
		rows = append(rows[:cut:cut], row("TRUE", p.share(p.cases(rows[cut:]))))
	}
	const oneLine = 70
	if text := strings.Join(rows, " "); len(text) <= oneLine {
		return "case " + text + " esac"
	}
	return "case\n      " + indented(rows) + "\n    esac"
}

func indented(rows []string) string {
	return strings.Join(code.Map(rows, func(r string) string { return strings.ReplaceAll(r, "\n", "\n    ") }), "\n      ")
}
