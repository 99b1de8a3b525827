package dsl

import (
	"slices"
	"strings"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// declaration is a variable as written. A local one has an instance in each action that lists it.
type declaration struct {
	*syntax.Variable
	order    int
	template sbt.Variable
	size     int
	broken   bool
	global   *variable
	used     bool
}

// variable is an instance of a declaration.
type variable struct {
	*sbt.Variable
	declaration *declaration
	read        *sbt.Expr
	broken      bool
	bindings    *binding // the parameters that a short action's own variable can read

	// For a DEFINE: how far its resolution has come, how deep it nests, and the last variable in
	// the order of initialisation that it reads.
	progress progress
	depth    int
	latest   *variable
	input    *variable // one that it reads
	typed    bool      // an inferred type has been found
}

type progress uint8

const (
	untouched progress = iota
	underWay
	finished
)

func (r *resolver) declareVariables() {
	var all []*declaration
	for i, v := range r.file.Variables {
		d := r.declare(v, i)
		define(r, r.declarations, v.Name, "the variable", d)
		all = append(all, d)
		if v.Scope != sbt.Local {
			d.global = r.instantiate(d, nil)
			if r.imported != nil {
				r.bindEntry(d)
			}
		}
	}
	if r.imported != nil {
		r.bindConstants()
	}
	for _, d := range all {
		if d.global != nil {
			r.initialise(d.global)
		}
	}
}

func (r *resolver) declare(v *syntax.Variable, order int) *declaration {
	if r.constants[v.Name.Text] != nil {
		r.errorf(v.Name.Pos, "%s is already the name of a constant", quote(v.Name.Text))
	}
	d := &declaration{Variable: v, order: order, size: 1, used: v.Hidden}
	d.template = sbt.Variable{Name: v.Name.Text, Pos: v.Name.Pos, Scope: v.Scope, Kind: v.Kind, Type: v.Type, Array: v.Size != nil,
		Input: v.Input, Hidden: v.Hidden}
	sized := true
	if v.Size != nil {
		d.size, sized = r.count(v.Size, "the size of an array", 1, maxArraySize, scope{})
	}
	if d.broken = v.Domain != nil && !r.domain(&d.template, v.Domain) || !sized; v.Kind == sbt.Defined {
		if v.Domain != nil && d.template.Type != sbt.Enum && v.Network() == nil {
			r.errorf(v.Domain.Pos, "a def has a type and no range: write int or real here, or leave the type out")
		}
		d.template.Domain = sbt.Domain{}
	}
	return d
}

// infer widens the type of a def, which has none written, to suit one of its values.
func (v *variable) infer(value *sbt.Expr) {
	switch {
	case value == badExpr:
		v.broken = true
	case !v.typed || fits(v.Type, value.Type):
		v.Type, v.read.Type, v.typed = value.Type, value.Type, true
		v.declaration.template.Type = max(v.declaration.template.Type, value.Type)
	}
}

func (r *resolver) domain(v *sbt.Variable, domain *syntax.Range) bool {
	if domain.Interval {
		low, lowOK := r.constantOf(&domain.Items[0], sbt.Real, "the end of a range", scope{})
		high, highOK := r.constantOf(&domain.Items[1], sbt.Real, "the end of a range", scope{})
		ok := lowOK && highOK
		if v.Type = sbt.Int; ok && max(low.Type(), high.Type()) == sbt.Real {
			v.Type, low, high = sbt.Real, sbt.RealValue(low.Rat()), sbt.RealValue(high.Rat())
		}
		if ok && low.Compare(high) > 0 {
			r.errorf(domain.Pos, "the domain [%s, %s] is empty", syntax.Clip(low.String()), syntax.Clip(high.String()))
		}
		v.Domain = sbt.Domain{Ranged: true, Min: low, Max: high}
		return ok
	}
	list := r.list(domain.Items, scope{})
	if len(list.exprs) == 0 {
		r.errorf(domain.Pos, "this domain is empty")
		return false
	}
	seen := map[string]bool{}
	for i, item := range list.exprs {
		member := r.evaluate(item, list.places[i])
		if i == 0 || fits(v.Type, member.Type) {
			v.Type = member.Type
		}
		if r.require(member, list.places[i], v.Type, "like the first member, each member of this domain") == badExpr {
			return false
		}
		if text := member.Value.String(); !seen[text] {
			seen[text] = true
			v.Domain.Members = append(v.Domain.Members, member.Value)
		}
	}
	for i, member := range v.Domain.Members {
		if v.Type == sbt.Real {
			v.Domain.Members[i] = sbt.RealValue(member.Rat())
		}
	}
	return true
}

func (r *resolver) instantiate(d *declaration, owner *sbt.Node) *variable {
	r.spend(d.Name.Pos, d.size)
	instance := d.template
	instance.Index, instance.Owner, instance.Cells = len(r.model.Variables), owner, make([]*sbt.Assign, d.size)
	if owner != nil {
		instance.Name = owner.Name + "." + d.Name.Text
	}
	r.model.Variables = append(r.model.Variables, &instance)
	return newVariable(&instance, d)
}

func newVariable(v *sbt.Variable, d *declaration) *variable {
	return &variable{Variable: v, declaration: d, broken: d.broken, read: &sbt.Expr{Op: sbt.OpRead, Type: v.Type, Variable: v, Stage: sbt.EndOfTick}}
}

// initialise resolves a variable's declared initial value or definition, once.
func (r *resolver) initialise(v *variable) {
	if v.progress != untouched || v.broken {
		return
	}
	v.progress = underWay
	r.defining = append(r.defining, v)
	outerPeak := r.peak
	r.descend(v.Pos, 1)
	r.peak = r.depth
	r.fillCells(v, &v.declaration.Values, scope{node: v.Owner, bindings: v.bindings})
	r.depth--
	v.depth, r.peak = r.peak-r.depth, max(outerPeak, r.peak)
	r.defining = r.defining[:len(r.defining)-1]
	v.progress = finished
}

// noteRead checks that a variable may be read here.
func (r *resolver) noteRead(v *variable, pos sbt.Pos, s scope) {
	v.declaration.used = v.declaration.used || v != s.owner
	latest, input := v, v
	if !v.Input {
		input = nil
	}
	if v.Kind == sbt.Defined {
		if v.progress == underWay {
			r.reportCycle(v, pos)
			return
		}
		r.initialise(v)
		r.descend(pos, v.depth)
		r.depth -= v.depth
		latest, input = v.latest, v.input
	}
	if input != nil {
		r.noteInput(input, pos, s)
	}
	if owner := s.owner; owner != nil && owner.declaration.Short && owner.Owner != nil && owner.Kind == sbt.Mutable && v.Kind == sbt.Mutable && v.Owner == nil {
		r.warnf(pos, `%s gets this value once, before the first tick, and then keeps what it is assigned; "def" names a formula`, quote(owner.declaration.Name.Text))
	}
	switch owner := s.owner; {
	case owner == nil:
		r.checkAccess(v, pos, s, false)
	case latest == nil:
	case owner.Kind == sbt.Defined:
		if owner.latest == nil || latest.Index > owner.latest.Index {
			owner.latest = latest
		}
	case latest == owner:
		r.errorf(pos, "the initial value of %s reads itself", quote(owner.declaration.Name.Text))
	case latest.Index > owner.Index:
		r.errorf(pos, "the initial value of %s reads %s, which is declared after it", quote(owner.declaration.Name.Text), quote(latest.declaration.Name.Text))
	}
}

func (r *resolver) noteInput(input *variable, pos sbt.Pos, s scope) {
	switch {
	case s.owner != nil && s.owner.Kind == sbt.Defined:
		s.owner.input = input
	case s.owner != nil || s.beforeInputs:
		r.errorf(pos, "the input %s has a value only during a tick, so neither an initial value nor the prerequisite can read it", quote(input.Name))
	}
}

func (r *resolver) reportCycle(v *variable, pos sbt.Pos) {
	var names []string
	for _, step := range r.defining[slices.Index(r.defining, v):] {
		names = append(names, step.declaration.Name.Text)
	}
	r.errorf(pos, "a cycle of %ss: %s", r.inForm("DEFINE", "def"), spellCycle(names))
}

func spellCycle(names []string) string {
	const shown = 20
	if len(names) > shown {
		names = append(names[:shown:shown], "…")
	}
	return strings.Join(append(names, names[0]), " -> ")
}
