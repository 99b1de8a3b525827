package encode

import (
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

func sortOf(t model.Type) smt.Sort { return [...]smt.Sort{smt.Bool, smt.Int, smt.Real, smt.Int}[t] }

// Number encodes a value.
func (e *Encoding) Number(v model.Value) smt.Number {
	small, fits := v.Int64()
	switch {
	case v.Type() == model.Enum:
		return smt.N(e.codes[v.String()])
	case !fits:
		return smt.FromRat(v.Rat())
	}
	return smt.N(small)
}

// Value decodes a number of the encoding.
func (e *Encoding) Value(t model.Type, n smt.Number) model.Value {
	small, fits := n.Int64()
	switch {
	case t == model.Enum && fits && small >= 0 && small < int64(len(e.Model.Enumerations)):
		return model.EnumValue(e.Model.Enumerations[small])
	case t == model.Enum:
		t = model.Int
	}
	if fits {
		return model.As(model.IntValue(small), t)
	}
	return model.NumberValue(t, n.Rat())
}

func (r *encoder) constant(v model.Value) *smt.Term { return r.b.Const(sortOf(v.Type()), r.Number(v)) }

// domainTerms is a variable's domain in terms.
type domainTerms struct {
	b         *smt.Builder
	variable  *model.Variable
	low, high *smt.Term
	members   []*smt.Term
	set       smt.Set // the members, if they are small integers
	hull      smt.Interval
}

func (r *encoder) domainOf(v *model.Variable) domainTerms {
	d := domainTerms{b: r.b, variable: v, hull: smt.Everything}
	if v.Domain.Ranged {
		d.low, d.high = r.constant(v.Domain.Min), r.constant(v.Domain.Max)
		d.hull = d.low.Range.Hull(d.high.Range)
	}
	for i, member := range v.Domain.Members {
		t := r.constant(member)
		if i == 0 {
			d.hull = t.Range
		}
		d.members, d.hull, d.set = append(d.members, t), d.hull.Hull(t.Range), append(d.set, t.Range)
	}
	if d.set = smt.NewSet(d.set...); !d.hull.Finite() || v.Type == model.Bool {
		d.set = nil
	}
	return d
}

func (d domainTerms) contains(t *smt.Term) *smt.Term {
	switch {
	case d.low != nil:
		return d.b.And(d.b.Le(d.low, t), d.b.Le(t, d.high))
	case d.set != nil:
		return d.b.In(t, d.set)
	}
	tests := []*smt.Term{smt.Truth(len(d.members) == 0)}
	for _, member := range d.members {
		tests = append(tests, d.b.Eq(t, member))
	}
	return d.b.Or(tests...)
}

// leftBy is true where an initial value, or that at the end of a tick, is outside the domain. It is plainly false
// if every branch gives a member or the value that the tick started with.
func (d domainTerms) leftBy(start, end *smt.Term) *smt.Term {
	outside := d.b.Not(d.contains(end))
	if outside == smt.False || len(d.members) == 0 {
		return outside
	}
	seen := map[*smt.Term]bool{}
	for pending := []*smt.Term{end}; len(pending) > 0; {
		t := pending[len(pending)-1]
		switch pending = pending[:len(pending)-1]; {
		case seen[t]:
		case t.Op == smt.OpIte || t.Op == smt.OpSelect:
			pending = append(pending, t.Args[1:]...)
		case t != start && d.contains(t) != smt.True:
			return outside
		}
		seen[t] = true
	}
	return smt.False
}
