// Package smv writes the stage encoding as a model for nuXmv and NuSMV.
//
// One step of the SMV model is one tick with its choices made: the state is stage 0 of each
// variable, the tree's memory, and a free variable for each choice. The text comes from the same
// terms that the engines check. It is made in passes over a draft: collect the terms, remove first
// stages, move choices into the transition, name what is shared, and print.
package smv

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Options says what to write. The zero value has every optimisation on.
type Options struct {
	Source string // the name of the .tree file
	// StageVariables makes every stage a state variable, not a DEFINE.
	StageVariables                bool
	KeepFirstStage, KeepLastStage bool
	// Stepwise says that the model is a node-per-step one, whose own nodes are of no interest.
	Stepwise bool
}

// Write writes a model.
func Write(out io.Writer, m *sbt.Model, options Options) error {
	return code.Encoded(m, func(e *sbt.Encoding) error { return write(out, e, options) })
}

func write(out io.Writer, e *sbt.Encoding, options Options) error {
	specs, err := properties(e)
	if err != nil {
		return err
	}
	d := newDraft(e, specs, options)
	if !options.KeepFirstStage {
		d.removeFirstStages()
	}
	d.declareStages()
	d.placeChoices()
	w := writer{printer: newPrinter(d)}
	w.declarations()
	w.assignments()
	if err := w.specifications(); err != nil {
		return err
	}
	w.definitions()
	_, err = io.WriteString(out, w.header()+w.variables.String()+w.defines.String()+w.rest.String())
	return err
}

type writer struct {
	*printer
	variables, rest code.Text
	needsSMT        bool
}

func (w *writer) header() string {
	var t code.Text
	t.Linef("-- Exported by sbtbmc from %s.", code.Comment(w.Source))
	if w.Stepwise {
		t.Linef("-- One step is one visit of a node. Only the invariants are here, and they speak of tick ends.")
	} else if w.severalSteps {
		t.Linef("-- A step ends where a loop goes round, or where the tick does: then %s is true.", tickEndsName)
		t.Linef("-- The specifications look only at those steps, and speak of the runs whose ticks all end.")
	} else {
		t.Linef("-- One step is one tick. x_stage_0 is x as the tick starts, x_stage_k is x after k statements.")
	}
	t.Linef("-- The other verdicts count only if the invariant \"safety\" (no faults) is true.")
	if w.needsSMT || w.wide {
		t.Linef("-- This model has unbounded, real or more than 32-bit values. It needs nuXmv's SMT engines:")
		t.Linef("--   nuXmv -int FILE\n--   > go_msat\n--   > check_invar_ic3\n--   > check_ltlspec_ic3\n-- They do not check CTL.")
	} else {
		t.Linef("-- Check it with:  nuXmv FILE   or:  NuSMV FILE")
	}
	t.Linef("MODULE main")
	if len(w.members) > 0 {
		t.Linef("CONSTANTS %s;", strings.Join(w.members, ", "))
	}
	return t.String()
}

func fits(i smt.Interval) bool {
	return smt.Interval{Lo: math.MinInt32 + 1, Hi: math.MaxInt32}.Covers(i)
}

// fixed variables have one value. NuSMV would refuse to assign them, so they are DEFINEs.
func fixed(variable *smt.Term) bool { return variable.Range.Lo == variable.Range.Hi }

// declare declares a name for the values that a term can take, or those of a set.
func (w *writer) declare(section, name string, t *smt.Term, values smt.Set, enum bool) {
	if values == nil {
		values = smt.Set{t.Range}
	}
	var kind, constraint string
	switch {
	case fixed(t):
		w.defines.Linef("  %s := %s;", name, w.constant(t.Sort, smt.N(t.Range.Lo), enum))
		return
	case t.Sort == smt.Bool:
		kind = "boolean"
	case t.Sort == smt.Real:
		kind, w.needsSMT = "real", true
	case !fits(t.Range):
		kind, w.needsSMT = "integer", true
		if t.Range != smt.Everything {
			constraint = membership(name, values, smt.Everything)
		}
	case enum || len(values) > 1:
		kind = w.set(values, enum)
	default:
		kind = fmt.Sprintf("%d..%d", t.Range.Lo, t.Range.Hi)
	}
	w.variables.Linef("%-9s %s : %s;", section, name, kind)
	if constraint != "" {
		w.rest.Linef("%s %s;", map[bool]string{true: "TRANS", false: "INVAR"}[section == "IVAR"], constraint)
	}
}

// declarations puts each choice just before the first variable that it feeds, and the tree's memory
// before the data, since the order of declaration is the order of the BDD variables.
func (w *writer) declarations() {
	w.variables.Linef("")
	declared := map[*smt.Term]bool{}
	choice := func(t *smt.Term) {
		if place := w.places[t]; !declared[t] && (place == inState || place == onTransition) {
			declared[t] = true
			w.declare(map[placement]string{inState: "VAR", onTransition: "IVAR"}[place], w.variableName(t), t, nil, false)
		}
	}
	stage := func(s *label) {
		if s.declared && !declared[s.term] {
			declared[s.term] = true
			w.declare("VAR", s.name, s.term, nil, s.enum)
		}
	}
	feeding := w.choicesByFirstUse()
	for _, memory := range []bool{true, false} {
		for _, v := range w.states {
			if v.memory != memory {
				continue
			}
			for _, t := range feeding[v] {
				choice(t)
			}
			w.declare(map[bool]string{true: "FROZENVAR", false: "VAR"}[v.next == v.term], v.name, v.term, v.values, v.enum)
			for _, s := range v.stages {
				stage(s)
			}
		}
	}
	for _, t := range slices.Concat(w.initChoices, w.choices) {
		choice(t)
	}
	for _, s := range w.stages {
		stage(s)
	}
	if w.initFault != smt.False {
		w.variables.Linef("FROZENVAR %s : boolean;", initFaultName)
	}
}

const initFaultName = "initial_fault"

func (w *writer) assignments() {
	var t code.Text
	for _, v := range w.states {
		if fixed(v.term) {
			continue
		} else if text := w.value(v.init, v); text != "" {
			t.Linef("  init(%s) := %s;", v.name, bare(text))
		}
		if v.next == v.term {
			continue
		} else if text := w.value(v.next, v); text != "" {
			t.Linef("  next(%s) := %s;", v.name, bare(text))
		}
	}
	for _, s := range w.stages {
		if s.declared && !fixed(s.term) {
			t.Linef("  %s := %s;", s.name, bare(w.text(s.formula, s.enum)))
		}
	}
	for _, c := range w.initChoices {
		// Once it has served, an initial choice rests at one value and adds no states.
		if w.places[c] == inState && c.Range.Finite() && !fixed(c) {
			t.Linef("  next(%s) := %s;", w.variableName(c), w.constant(c.Sort, smt.N(c.Range.Lo), false))
		}
	}
	if w.initFault != smt.False {
		t.Linef("  init(%s) := %s;", initFaultName, w.text(w.initFault, false))
	}
	if t.Len() > 0 {
		w.rest.Linef("\nASSIGN\n%s", strings.TrimSuffix(t.String(), "\n"))
	}
}

func (w *writer) definitions() {
	for _, l := range w.labels {
		if !l.declared && !l.optional && w.available(l.term) {
			w.define(l)
		}
	}
	if text := w.defines.String(); text != "" {
		w.defines.Reset()
		w.defines.WriteString("\nDEFINE\n" + text)
	}
}
