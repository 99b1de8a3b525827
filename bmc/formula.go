package bmc

import (
	"maps"

	"sbtbmc/bmc/internal/explain"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// translator puts specifications into negation normal form over the encoding's terms.
type translator struct {
	encoding *sbt.Encoding
	temporal.Factory
	done map[claim]*temporal.Formula
	// temporal has the parts with a temporal operator of each formula that has been entered.
	temporal map[*sbt.Expr]bool
	// atoms, if it is not nil, records what each atom was made from.
	atoms map[*smt.Term]explain.Atom
	// undefined collects the ticks in which some atom cannot be evaluated. There the atom counts as
	// neither true nor false, so no run that the engines find depends on it.
	undefined []*smt.Term
	// lenient makes it count as both instead, so that no run is lost to an assumption that faults.
	lenient bool
}

type claim struct {
	formula *sbt.Expr
	truth   bool
}

func (t *translator) begin(spec *sbt.Spec) {
	t.CTL, t.done, t.undefined = spec.Kind == sbt.CTL, map[claim]*temporal.Formula{}, nil
	t.Clock = t.encoding.System.TickEnds
}

// asTickEnds is true where a term is, in a step that ends a tick.
func (t *translator) asTickEnds(term *smt.Term) *smt.Term {
	if t.Clock == nil {
		return term
	}
	return t.encoding.Builder.And(t.Clock, term)
}

// violation returns the formula of the runs that break a specification, or that show a possible one.
func (t *translator) violation(spec *sbt.Spec) *temporal.Formula {
	t.begin(spec)
	if spec.Kind == sbt.Invariant || spec.Kind == sbt.Possible {
		return t.Finally(t.formula(spec.Formula, spec.Kind == sbt.Possible))
	}
	return t.formula(spec.Formula, false)
}

func (t *translator) formula(e *sbt.Expr, truth bool) *temporal.Formula {
	key := claim{e, truth}
	if t.done[key] == nil {
		t.done[key] = t.translate(e, truth)
		if term := t.done[key].Term; term != nil && t.atoms != nil && t.atoms[term].Formula == nil {
			t.atoms[term] = explain.Atom{Formula: e, Truth: truth}
		}
	}
	return t.done[key]
}

func (t *translator) isTemporal(e *sbt.Expr) bool {
	if t.temporal == nil {
		t.temporal = map[*sbt.Expr]bool{}
	}
	if !t.temporal[e] {
		maps.Copy(t.temporal, e.TemporalParts())
	}
	return t.temporal[e]
}

func (t *translator) translate(e *sbt.Expr, truth bool) *temporal.Formula {
	if b := t.encoding.Builder; !t.isTemporal(e) {
		value, undefined := t.encoding.Atom(e)
		if t.undefined = append(t.undefined, t.asTickEnds(undefined)); t.lenient {
			return t.Atom(t.asTickEnds(b.Or(b.Eq(value, smt.Truth(truth)), undefined)))
		}
		return t.Atom(t.asTickEnds(b.And(b.Eq(value, smt.Truth(truth)), b.Not(undefined))))
	}
	signed := func(op temporal.Op) temporal.Op {
		if truth {
			return op
		}
		return op.Dual()
	}
	first, last := e.Args[0], e.Args[len(e.Args)-1]
	switch e.Op {
	case sbt.OpNot:
		return t.formula(first, !truth)
	case sbt.OpAnd, sbt.OpOr:
		op := map[sbt.Op]temporal.Op{sbt.OpAnd: temporal.And, sbt.OpOr: temporal.Or}[e.Op]
		f := t.formula(first, truth)
		for _, arg := range e.Args[1:] {
			f = t.Junction(signed(op), f, t.formula(arg, truth))
		}
		return f
	case sbt.OpImplies:
		return t.Junction(signed(temporal.Or), t.formula(first, !truth), t.formula(last, truth))
	case sbt.OpXor, sbt.OpEquivalent:
		same := (e.Op == sbt.OpEquivalent) == truth
		return t.Junction(temporal.Or, t.Junction(temporal.And, t.formula(first, true), t.formula(last, same)),
			t.Junction(temporal.And, t.formula(first, false), t.formula(last, !same)))
	}
	op, right := signed(temporalOps[e.Op]), t.formula(last, truth)
	universal := e.Op >= sbt.OpExistsNext && (e.Op >= sbt.OpAlwaysNext) == truth
	if op == temporal.Next || op == temporal.Previous || op == temporal.WeakPrevious {
		return t.Shift(op, universal, 1, right)
	}
	left := t.Atom(smt.Truth(op == temporal.Until || op == temporal.Since))
	if len(e.Args) == 2 {
		left = t.formula(first, truth)
	}
	if e.Op == sbt.OpStrongRelease {
		right = t.Junction(signed(temporal.And), left, right)
	}
	return t.Binary(op, universal, left, right, int(e.Low), int(e.High))
}

var temporalOps = map[sbt.Op]temporal.Op{
	sbt.OpNext: temporal.Next, sbt.OpExistsNext: temporal.Next, sbt.OpAlwaysNext: temporal.Next,
	sbt.OpFinally: temporal.Until, sbt.OpExistsFinally: temporal.Until, sbt.OpAlwaysFinally: temporal.Until,
	sbt.OpUntil: temporal.Until, sbt.OpExistsUntil: temporal.Until, sbt.OpAlwaysUntil: temporal.Until,
	sbt.OpGlobally: temporal.Release, sbt.OpExistsGlobally: temporal.Release, sbt.OpAlwaysGlobally: temporal.Release,
	sbt.OpStrongRelease: temporal.Until, sbt.OpRelease: temporal.Release,
	sbt.OpPrevious: temporal.Previous, sbt.OpNotPreviousNot: temporal.WeakPrevious,
	sbt.OpOnce: temporal.Since, sbt.OpSince: temporal.Since,
	sbt.OpHistorically: temporal.Triggered, sbt.OpTriggered: temporal.Triggered,
}

// trigger returns the formula of the runs in which the premises of a specification are met, or nil
// if it has none.
func (t *translator) trigger(spec *sbt.Spec) *temporal.Formula {
	t.begin(spec)
	if spec.Kind == sbt.Possible {
		return nil
	}
	f := t.premise(spec.Formula)
	if f != nil && spec.Kind == sbt.Invariant {
		return t.Finally(f)
	}
	return f
}

func (t *translator) premise(e *sbt.Expr) (f *temporal.Formula) {
	// Atoms are joined as terms, so that a plain premise stays a single tick to look for.
	join := func(op temporal.Op, x, y *temporal.Formula) *temporal.Formula {
		switch {
		case x == nil:
			return y
		case x.Op != temporal.Atom || y.Op != temporal.Atom:
			return t.Junction(op, x, y)
		case op == temporal.And:
			return t.Atom(t.encoding.Builder.And(x.Term, y.Term))
		}
		return t.Atom(t.encoding.Builder.Or(x.Term, y.Term))
	}
	switch e.Op {
	case sbt.OpWhen:
		// The event is a premise, and so is any that the condition has at that instant.
		never := *e
		never.Args = []*sbt.Expr{e.Args[0], {Op: sbt.OpConst}}
		if condition := e.Args[1]; condition.Op == sbt.OpImplies {
			never.Args[1] = negation(condition.Args[0])
		}
		return t.formula(&never, false)
	case sbt.OpImplies:
		return join(temporal.And, t.premise(e.Args[1]), t.formula(e.Args[0], true))
	case sbt.OpGlobally, sbt.OpAlwaysGlobally:
		if inner := t.premise(e.Args[0]); inner != nil {
			return t.Binary(temporal.Until, false, t.Atom(smt.True), inner, int(e.Low), int(e.High))
		}
	case sbt.OpAnd:
		for _, arg := range e.Args {
			inner := t.premise(arg)
			if inner == nil {
				return nil
			}
			f = join(temporal.Or, f, inner)
		}
	}
	return f
}
