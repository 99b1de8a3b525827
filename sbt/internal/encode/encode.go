// Package encode turns a model into a transition system: the fastforwarded stage encoding.
//
// The interpreter checks it, so it must never import the interpreter or evaluate an expression by it.
package encode

import (
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// Encoding is a model as a transition system; see sbt.Encoding.
type Encoding struct {
	Model   *model.Model
	Builder *smt.Builder
	System  *smt.System

	runs     []*encoder
	codes    map[string]int64
	origins  map[*smt.Term]Origin
	networks networks
}

// Origin says what a state variable of the encoding stands for: a cell of a variable, or else
// the memory of a node.
type Origin struct {
	Variable *model.Variable
	Cell     int
	Node     *model.Node
	Second   bool
}

// Encode builds the fastforwarded stage encoding.
func Encode(b *smt.Builder, m *model.Model) *Encoding {
	if m.Document == nil {
		return attempt(b, m, nil)
	}
	for s := newSurvey(m); ; s.grew = false {
		if e := attempt(b, m, s); !s.grew {
			return e
		}
		b.Clear()
	}
}

func attempt(b *smt.Builder, m *model.Model, s *survey) *Encoding {
	e := &Encoding{Model: m, Builder: b, System: &smt.System{InitBlocked: smt.False, Blocked: smt.False},
		codes: map[string]int64{}, origins: map[*smt.Term]Origin{}}
	for code, name := range m.Enumerations {
		e.codes[name] = int64(code)
	}
	e.runs = []*encoder{encodeRun(e, false, s)}
	if m.Hypersafety {
		e.runs = append(e.runs, encodeRun(e, true, s))
	}
	for _, observation := range model.Observations(m) {
		e.Atom(observation) // for the state that it needs
	}
	return e
}

// Origin describes a state variable, and reports whether the encoding has it.
func (e *Encoding) Origin(state *smt.Term) (Origin, bool) {
	origin, ok := e.origins[state]
	return origin, ok
}

// Atom encodes a part of a specification that has no temporal operator. The second term is true
// where evaluating it would be a fault.
func (e *Encoding) Atom(formula *model.Expr) (value, undefined *smt.Term) {
	run := e.runs[0]
	run.faults = nil
	value = run.expr(formula, always)
	return value, e.Builder.Or(run.faults...)
}

// Stages calls each for every statement that may change a cell, in order, with the k of "x at k".
func (e *Encoding) Stages(v *model.Variable, cell int, second bool, each func(k int, value *smt.Term)) {
	for _, s := range e.runs[runIndex(second)].slots[v.Index][cell].stages {
		each(int(s.number), s.value)
	}
}

// slot is one cell of a variable that holds state.
type slot struct {
	state  int // index in System.States
	start  *smt.Term
	stages []stageTerm
	// view is the value given that control is where the encoder is. It is simpler than the last
	// stage, which must also be right on the paths that went elsewhere. Once plain is set, the
	// slot does without and uses its last stage.
	view  *smt.Term
	plain bool
	// tickStart is the state that keeps start through a tick of several steps, once it is asked for.
	tickStart *smt.Term
}

type stageTerm struct {
	number int32
	clock  int32 // that of the last instant before it
	value  *smt.Term
}

// at returns the value after k statements, or after all so far if k is negative.
func (s *slot) at(k int32) *smt.Term {
	for i := len(s.stages) - 1; i >= 0; i-- {
		if k < 0 || s.stages[i].number <= k {
			return s.stages[i].value
		}
	}
	return s.start
}

func (s *slot) current() *smt.Term {
	if s.plain {
		return s.at(model.EndOfTick)
	}
	return s.view
}

// guard is the condition under which something is evaluated. Most are never needed, so their
// terms are built on demand.
type guard struct {
	outer     *guard
	condition *smt.Term
	negated   bool
	term      *smt.Term
}

var always = &guard{term: smt.True}

func (g *guard) when(condition *smt.Term) *guard {
	if condition == smt.True {
		return g
	}
	return &guard{outer: g, condition: condition}
}

func (g *guard) unless(condition *smt.Term) *guard {
	if condition == smt.False {
		return g
	}
	return &guard{outer: g, condition: condition, negated: true}
}

func (g *guard) build(b *smt.Builder) *smt.Term {
	if g.term == nil {
		condition := g.condition
		if g.negated {
			condition = b.Not(condition)
		}
		g.term = b.And(g.outer.build(b), condition)
	}
	return g.term
}

// encoder encodes one run of a model.
type encoder struct {
	*Encoding
	b      *smt.Builder
	second bool
	slots  [][]slot // by Variable.Index and cell
	counts []int32  // of the statements so far, by Variable.Index
	nodes  []nodeTerms
	// afterTree holds what must wait for the whole tree: delayed writes, and updates of memory.
	afterTree []func()

	inputs               *[]*smt.Term
	choices, initChoices []choicePoint
	faults               []*smt.Term
	target               *model.Variable
	choosing             *model.Node // whose statement is being encoded; nil for the environment
	reader
	observer
	programmer
}

func encodeRun(e *Encoding, second bool, s *survey) *encoder {
	m := e.Model
	r := &encoder{Encoding: e, b: e.Builder, second: second, slots: make([][]slot, len(m.Variables)),
		counts: make([]int32, len(m.Variables)), nodes: make([]nodeTerms, len(m.Nodes))}
	r.definitions = map[definedCell]*definitionTerms{}
	r.remembered, r.whens = map[string]*smt.Term{}, map[*model.Expr]cellTerms{}
	r.initialValues()
	if r.survey = s; s != nil {
		r.drive()
	} else {
		r.tick()
	}
	r.specifying = true
	r.epoch++
	return r
}

func (r *encoder) newState(name string, sort smt.Sort, within smt.Interval, init *smt.Term, origin Origin) int {
	if origin.Second = r.second; r.second {
		name += " trace 2"
	}
	v := r.b.Var(name, sort, within)
	r.origins[v] = origin
	r.System.States = append(r.System.States, smt.State{Var: v, Init: init, Next: v, Domain: smt.True})
	return len(r.System.States) - 1
}

func (r *encoder) initialValues() {
	r.inputs = &r.System.InitInputs
	for _, v := range r.Model.Variables {
		if v.Kind == model.Defined {
			continue
		}
		r.slots[v.Index] = make([]slot, len(v.Cells))
		domain := r.domainOf(v)
		for cell, init := range v.Cells {
			s := &r.slots[v.Index][cell]
			r.setView(s, r.assign(v, init, always))
			r.fault(always, domain.leftBy(nil, s.view))
			s.state = r.newState(model.CellName(v, cell), sortOf(v.Type), domain.hull, s.view, Origin{Variable: v, Cell: cell})
			state := &r.System.States[s.state]
			s.start, state.Domain = state.Var, domain.contains(state.Var)
		}
	}
	r.System.InitBlocked = r.b.Or(append(r.faults, r.System.InitBlocked)...)
	r.initChoices, r.choices, r.faults = r.choices, nil, nil
	r.eachSlot(func(v *model.Variable, s *slot) {
		// A frozen constant is the constant itself, which keeps arithmetic on it linear.
		if v.Kind == model.Frozen && s.view.IsConst() {
			s.start = s.view
		}
		r.setView(s, s.start)
	})
}

func (r *encoder) eachSlot(visit func(*model.Variable, *slot)) {
	for i, slots := range r.slots {
		for cell := range slots {
			visit(r.Model.Variables[i], &slots[cell])
		}
	}
}

func (r *encoder) tick() {
	r.inputs = &r.System.Inputs
	runs := r.expr(r.Model.Prerequisite, always)
	g := always.when(runs)
	r.environment(true, g)
	for _, w := range r.node(r.Model.Nodes[0], g) {
		r.setView(w.slot, w.after)
	}
	for _, finish := range r.afterTree {
		finish()
	}
	r.environment(false, g)
	var domain domainTerms
	r.eachSlot(func(v *model.Variable, s *slot) {
		if len(s.stages) == 0 {
			return
		}
		last := &s.stages[len(s.stages)-1]
		if !s.plain {
			last.value = r.b.Ite(runs, s.view, s.start)
		}
		if domain.variable != v {
			domain = r.domainOf(v)
		}
		r.System.States[s.state].Next = last.value
		r.fault(always, domain.leftBy(s.start, last.value))
	})
	r.System.Blocked = r.b.Or(append(r.faults, r.System.Blocked)...)
}

func (r *encoder) environment(instant bool, g *guard) {
	r.choosing = nil
	for _, a := range r.Model.Environment {
		if a.Instant == instant {
			r.execute(a, g, smt.True, nil)
		}
	}
}

func (r *encoder) fault(g *guard, condition *smt.Term) {
	if condition != smt.False {
		r.faults = append(r.faults, r.b.And(g.build(r.b), condition))
	}
}
