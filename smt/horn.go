package smt

import (
	"context"
	"fmt"
	"strings"
)

// Horn asks for a predicate on Vars that holds initially, is kept by every step, and rules out
// the bad states. All other variables are universally quantified.
type Horn struct {
	Vars, NextVars []*Term
	Init           *Term // over Vars
	Step           *Term // over Vars and NextVars
	Bad            *Term // over Vars
}

// Solve gives the clauses to Z3's Spacer. It returns the predicate, or nil if there is none
// because a bad state is reachable. The caller should check the predicate for itself.
func (c Command) Solve(ctx context.Context, b *Builder, h Horn) (*Term, error) {
	s, err := c.Start(ctx)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	h.write(s.script)
	if safe, err := s.decide("(check-sat)"); !safe {
		return nil, err
	}
	reply, err := s.process.ask("(get-model)", 0)
	if err != nil {
		return nil, err
	}
	return b.readPredicate(reply, h.Vars)
}

const predicateName = "reachable"

func (h Horn) write(script *Script) {
	// A first argument that means nothing lets the predicate have no other.
	predicate := func(variables []*Term, describe func(*Term) string) string {
		parts := []string{describe(True)}
		for _, v := range variables {
			parts = append(parts, describe(v))
		}
		return strings.Join(parts, " ")
	}
	holds := func(variables []*Term) string { return application(predicateName, predicate(variables, operand)) }
	clause := func(premise string, body *Term, conclusion string) {
		binders, bounds := []string{"(unused Bool)"}, []string{premise, Formula(body)}
		for _, v := range Variables(append(append([]*Term{body}, h.Vars...), h.NextVars...)...) {
			binders, bounds = append(binders, application(Symbol(v), v.Sort.String())), append(bounds, Bounds(v))
		}
		script.Line("(assert (forall (", strings.Join(binders, " "), ")\n  (=> ", application("and", bounds...), " ", conclusion, ")))")
	}
	script.Line("(set-option :produce-unsat-cores false)\n(set-logic HORN)\n(set-option :fp.engine spacer)")
	// Inlining and slicing would give the answer with quantifiers.
	script.Line("(set-option :fp.xform.inline_eager false)\n(set-option :fp.xform.inline_linear false)\n(set-option :fp.xform.slice false)")
	script.Line("(declare-fun ", predicateName, " (", predicate(h.Vars, func(v *Term) string { return v.Sort.String() }), ") Bool)")
	clause("true", h.Init, holds(h.Vars))
	clause(holds(h.Vars), h.Step, holds(h.NextVars))
	clause(holds(h.Vars), h.Bad, "false")
}

func (b *Builder) readPredicate(model sexpr, variables []*Term) (*Term, error) {
	arguments := append([]*Term{True}, variables...)
	for _, item := range model.list {
		if item.head() != "define-fun" || len(item.list) != 5 || item.list[1].atom != predicateName || len(item.list[2].list) != len(arguments) {
			continue
		}
		names := map[string]*Term{}
		for i, parameter := range item.list[2].list {
			names[parameter.head()] = arguments[i]
		}
		delete(names, "")
		if t, err := b.parse(item.list[4], names); err == nil && t.Sort == Bool {
			return t, nil
		}
	}
	return nil, fmt.Errorf("%w: its invariant is in a form that cannot be checked", ErrGaveUp)
}
