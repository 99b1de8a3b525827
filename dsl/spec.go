package dsl

import (
	"strings"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// specifications resolves those of the file and then those of the options, and likewise the assumptions.
func (r *resolver) specifications(options Options) {
	r.model.Specs = r.specList(r.file.Specs, options.Checks, false)
	r.model.Assumptions = r.specList(r.file.Assumptions, options.Assumptions, true)
}

func (r *resolver) specList(written []*syntax.Spec, added []string, assumed bool) (list []*sbt.Spec) {
	names := map[string]bool{}
	add := func(s *syntax.Spec) *sbt.Spec {
		if s.Name.Text != "" {
			define(r, names, s.Name, "the name", true)
		}
		spec := r.spec(s)
		list = append(list, spec)
		spec.Number = len(list)
		return spec
	}
	for _, s := range written {
		add(s)
	}
	for _, text := range added {
		flag := "--check"
		if assumed {
			flag = "--assume"
		}
		s, errors := syntax.ParseFormula(text, assumed, r.log.addText(flag, text))
		if r.log.addErrors(errors); s != nil {
			spec := add(s)
			spec.Pos, r.model.ShortForm = sbt.Pos{}, r.model.ShortForm || s.Kind == "" && len(written) == 0
			forgetPlaces(spec.Formula)
		}
	}
	return list
}

// forgetPlaces clears the positions that are not in the file.
func forgetPlaces(e *sbt.Expr) {
	if e.Pos.Line >= firstAddedLine {
		e.Pos = sbt.Pos{}
	}
	for _, arg := range e.Args {
		forgetPlaces(arg)
	}
}

func (r *resolver) spec(s *syntax.Spec) *sbt.Spec {
	kind, formula := s.Logic()
	if s.Kind == "" && kind == sbt.LTL && formula.Timeless() {
		r.warnf(formula.Pos, `this speaks of the first tick only; write "always (…)" for every tick, or "possible …" for some`)
	}
	spec := &sbt.Spec{Kind: kind, Pos: s.Pos, Text: s.Text, Name: s.Name.Text}
	in := scope{spec: kind, temporal: true, instant: s.Event != nil}
	if spec.Formula = r.typed(formula, sbt.Bool, "a specification", in); s.Event != nil {
		spec.Formula = &sbt.Expr{Op: sbt.OpWhen, Pos: s.Pos, Args: []*sbt.Expr{r.trigger(s.Event, in), spec.Formula}}
	}
	return spec
}

func operatorOf(e *syntax.Expr) sbt.Op {
	if e.Kind != syntax.Call {
		return sbt.OpConst
	}
	return functions[e.Text]
}

func (r *resolver) temporalAllowed(op sbt.Op, e *syntax.Expr, s scope) bool {
	needs, name := sbt.LTL, e.Spelling()
	if op >= sbt.OpExistsNext {
		needs = sbt.CTL
	}
	past := op >= sbt.OpPrevious && op <= sbt.OpTriggered
	switch {
	case s.instant:
		r.errorf(e.Pos, `%s cannot be used with "when", which speaks of one instant`, name)
	case s.spec == sbt.Possible && !past:
		r.errorf(e.Pos, `%s cannot be used with "possible", which asks for some tick and may only look into its past`, name)
	case s.spec == sbt.Possible && s.temporal, s.spec == needs && s.temporal:
		return true
	case s.spec == needs || s.spec == sbt.Possible:
		r.errorf(e.Pos, "%s can only stand under temporal operators and not, and, or, xor, xnor, implies, equivalent", name)
	case s.spec == "" && e.Form != syntax.Prefix:
		r.errorf(e.Pos, "%s can only be used in a specification or an assumption", name)
	case s.spec == sbt.CTL && e.Form != syntax.Prefix && !past && !strings.HasSuffix(e.Text, "_bounded"):
		r.errorf(e.Pos, "%s is LTL, and this formula is CTL, whose operators are always_ or exists_ with next, finally, globally or until", name)
	default:
		r.errorf(e.Pos, "%s can only be used in %s", name, map[sbt.SpecKind]string{sbt.LTL: "an LTLSPEC", sbt.CTL: "a CTLSPEC"}[needs])
	}
	return false
}
