package smv

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

const keywords = `MODULE DEFINE MDEFINE CONSTANTS VAR IVAR FROZENVAR FUN INIT TRANS INVAR SPEC CTLSPEC LTLSPEC PSLSPEC
	COMPUTE NAME INVARSPEC FAIRNESS JUSTICE COMPASSION ISA ASSIGN CONSTRAINT SIMPWFF CTLWFF LTLWFF PSLWFF COMPWFF
	NEXTWFF COMPID IN MIN MAX MIRROR PRED PREDICATES PARSYNTH MONOPOS MONONEG SYNTH VALID SAT URGENT TIME_DOMAIN
	READ WRITE CONSTARRAY ITYPE EX AX EF AF EG AG E F O G H X Y Z A U S V T BU EBF ABF EBG ABG TRUE FALSE Word
	Integer Real process array of boolean integer real word word1 bool signed unsigned extend resize sizeof uwconst
	swconst case esac mod next init union in xor xnor self count abs max min toint floor typeof sin cos tan asin
	acos atan exp ln pow sqrt pi clock time time_since time_until noncontinuous continuous none at main safety ` + initFaultName

// draft is the model on its way to text.
type draft struct {
	Options
	model *sbt.Model
	b     *smt.Builder
	namer *code.Namer
	// severalSteps is set if a tick may take more than one step.
	severalSteps bool

	members              []string // the enumerations' names, by number
	states               []*state
	initChoices, choices []*smt.Term
	initFault, fault     *smt.Term
	labels               []*label // every term that has a name of the user's
	stages               []*label // those of them that are stages or are declared
	atoms                map[*sbt.Expr]*label
	specs                []*specTerms
	dividing             map[*smt.Term]bool

	early  map[*smt.Term]bool // choices that are made one tick ahead, and so cannot be state
	places map[*smt.Term]placement
}

// state is a state variable.
type state struct {
	name             string
	term, init, next *smt.Term
	values           smt.Set // the domain, if it has gaps
	enum, memory     bool
	stages           []*label
}

// label names a term.
type label struct {
	name     string
	term     *smt.Term
	enum     bool
	formula  *smt.Term // of a declared stage, whose term is then a variable
	last     bool      // the last stage of its variable
	declared bool      // as a state variable, not a DEFINE
	optional bool      // written only if something uses it
}

type specTerms struct {
	property
	atoms     []*label
	undefined *label // true where evaluating an atom would be a fault
}

func newDraft(e *sbt.Encoding, specs []property, options Options) *draft {
	m := e.Model
	reserved := keywords + " " + satisfiableName + " " + tickEndsName
	for _, spec := range specs {
		reserved += fmt.Sprintf(" spec_%d defined_%[1]d", spec.Number)
	}
	d := &draft{Options: options, model: m, b: e.Builder, namer: code.NewNamer(reserved), atoms: map[*sbt.Expr]*label{}, dividing: map[*smt.Term]bool{},
		initChoices: e.System.InitInputs, choices: e.System.Inputs, initFault: e.System.InitBlocked, fault: e.System.Blocked}
	d.members = code.Map(m.Enumerations, d.namer.Name)
	if d.severalSteps = e.System.TickEnds != nil; d.severalSteps {
		d.atoms[tickEnds] = &label{name: tickEndsName, term: e.System.TickEnds}
		d.labels = append(d.labels, d.atoms[tickEnds])
		for _, spec := range specs {
			encodeAtoms(e, spec.Formula)
		}
	}
	for _, s := range e.System.States {
		d.addState(e, s)
	}
	for _, second := range []bool{false, true} {
		if (!second || m.Hypersafety) && !options.Stepwise {
			d.labelNodes(e, second)
			d.labelDefinitions(e, second)
		}
	}
	for _, spec := range specs {
		terms := &specTerms{property: spec, undefined: &label{term: smt.False}}
		d.collectAtoms(e, terms, spec.Formula)
		d.specs = append(d.specs, terms)
	}
	return d
}

func (d *draft) addState(e *sbt.Encoding, s smt.State) {
	origin, _ := e.Origin(s.Var)
	v := &state{name: s.Var.Name, term: s.Var, memory: origin.Variable == nil}
	if !v.memory {
		v.enum = origin.Variable.Type == sbt.Enum
		e.Stages(origin.Variable, origin.Cell, origin.Second, func(k int, value *smt.Term) {
			v.stages = append(v.stages, &label{name: d.namer.Name(fmt.Sprintf("%s_stage_%d", v.name, k)), term: value, enum: v.enum})
		})
	}
	if len(v.stages) > 0 {
		v.name += "_stage_0"
		v.stages[len(v.stages)-1].last = true
	}
	if s.Domain.Op == smt.OpIn && s.Domain.Args[0] == s.Var && s.Var.Range.Finite() {
		v.values = s.Domain.Set
	}
	for _, stage := range v.stages {
		stage.declared = d.StageVariables && (!stage.last || d.KeepLastStage)
	}
	v.name, v.init, v.next = d.namer.Name(v.name), d.confined(v, s.Init), d.confined(v, s.Next)
	d.states, d.stages, d.labels = append(d.states, v), append(d.stages, v.stages...), append(d.labels, v.stages...)
}

// confined keeps a value in its domain, as NuSMV demands even of unreachable states. Where that
// makes a difference, safety is false.
func (d *draft) confined(v *state, value *smt.Term) *smt.Term {
	if value.Sort != smt.Int || v.term.Range == smt.Everything {
		return value
	}
	domain := v.values
	if domain == nil {
		domain = smt.Set{v.term.Range}
	}
	seen := map[*smt.Term]bool{v.term: true}
	var inside func(t *smt.Term) bool
	inside = func(t *smt.Term) bool {
		if seen[t] || d.b.In(t, domain) == smt.True {
			return true
		}
		seen[t] = t.Op == smt.OpIte || t.Op == smt.OpSelect
		for i := 1; i < len(t.Args) && seen[t]; i++ {
			seen[t] = inside(t.Args[i])
		}
		return seen[t]
	}
	if inside(value) {
		return value
	}
	return d.b.Ite(d.b.In(value, domain), value, d.b.Int(min(max(0, domain[0].Lo), domain[0].Hi)))
}

func runSuffix(second bool) string {
	if second {
		return " trace 2"
	}
	return ""
}

func (d *draft) labelNodes(e *sbt.Encoding, second bool) {
	for _, n := range d.model.Nodes {
		for op := sbt.OpActive; op <= sbt.OpFailure; op++ {
			var t *smt.Term
			if d.severalSteps {
				t = e.InStep(n, op)
			} else {
				t, _ = e.Atom(&sbt.Expr{Op: op, Node: n, Second: second})
			}
			if t != smt.False {
				d.labels = append(d.labels, &label{name: d.namer.Name(n.Name + runSuffix(second) + "_" + op.String()), term: t})
			}
		}
	}
}

func (d *draft) labelDefinitions(e *sbt.Encoding, second bool) {
	for _, v := range d.model.Variables {
		for i, stage := range []int32{0, sbt.EndOfTick} {
			if v.Kind == sbt.Defined && !v.Array && (stage != 0 || !d.severalSteps) {
				t, _ := e.Atom(&sbt.Expr{Op: sbt.OpRead, Type: v.Type, Variable: v, Stage: stage, Second: second})
				name := v.Name + runSuffix(second) + strings.Repeat("_at_end", i)
				d.labels = append(d.labels, &label{name: d.namer.Name(name), term: t, enum: v.Type == sbt.Enum, optional: true})
			}
		}
	}
}

// encodeAtoms adds to the system the state that a formula's atoms keep from step to step.
func encodeAtoms(e *sbt.Encoding, formula *sbt.Expr) {
	if !formula.Temporal() {
		e.Atom(formula)
		return
	}
	for _, arg := range formula.Args {
		encodeAtoms(e, arg)
	}
}

func (d *draft) collectAtoms(e *sbt.Encoding, spec *specTerms, formula *sbt.Expr) {
	if formula == tickEnds {
		spec.atoms = append(spec.atoms, d.atoms[formula])
		return
	} else if formula.Temporal() {
		for _, arg := range formula.Args {
			d.collectAtoms(e, spec, arg)
		}
		return
	}
	value, undefined := e.Atom(formula)
	if d.severalSteps {
		undefined = d.b.And(e.System.TickEnds, undefined)
	}
	if d.atoms[formula] == nil {
		d.atoms[formula] = &label{term: value}
	}
	// In an LTL formula NuSMV takes a division out from under its guard, so such an atom is a variable.
	if atom := d.atoms[formula]; spec.Kind == sbt.LTL && !atom.declared && d.mayDivideByZero(value) {
		atom.name, atom.declared = d.namer.Name(fmt.Sprintf("spec_%d_atom", spec.Number)), true
		d.stages, d.labels = append(d.stages, atom), append(d.labels, atom)
	}
	spec.atoms, spec.undefined.term = append(spec.atoms, d.atoms[formula]), d.b.Or(spec.undefined.term, undefined)
}

func (d *draft) mayDivideByZero(t *smt.Term) bool {
	divides, known := d.dividing[t]
	if !known {
		divides = (t.Op == smt.OpDiv || t.Op == smt.OpMod) && !t.Args[1].IsConst() || slices.ContainsFunc(t.Args, d.mayDivideByZero)
		d.dividing[t] = divides
	}
	return divides
}

// observed lists the terms that must be functions of the state alone.
func (d *draft) observed() []*smt.Term {
	terms := []*smt.Term{d.fault}
	for _, spec := range d.specs {
		terms = append(terms, spec.undefined.term)
		for _, atom := range spec.atoms {
			terms = append(terms, atom.term)
		}
	}
	for _, s := range d.stages {
		if s.declared {
			terms = append(terms, cmp.Or(s.formula, s.term))
		}
	}
	return terms
}

// declareStages gives each declared stage a variable, which all later terms then read.
func (d *draft) declareStages() {
	s := d.b.Substitution(func(variable *smt.Term) *smt.Term { return variable })
	declared := slices.DeleteFunc(slices.Clone(d.stages), func(l *label) bool { return !l.declared })
	slices.SortStableFunc(declared, func(a, b *label) int { return int(a.term.ID - b.term.ID) })
	for _, l := range declared {
		old := l.term
		l.formula = s.Apply(old)
		if l.term = d.b.Var(l.name, old.Sort, l.formula.Range); len(l.formula.Args) > 0 {
			s.Fix(old, l.term)
		}
	}
	if len(declared) > 0 {
		d.rewrite(s.Apply)
	}
	// A new variable ranges over more than the term that it stands for.
	for _, v := range d.states {
		if len(declared) > 0 || len(d.early) > 0 {
			v.init, v.next = d.confined(v, v.init), d.confined(v, v.next)
		}
	}
}
