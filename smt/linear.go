package smt

import "slices"

// Summand is Factor * Term.
type Summand struct {
	Factor Number
	Term   *Term
}

// Linear is a sum of multiples of terms, and a constant.
type Linear struct {
	Summands []Summand
	Constant Number
}

// AsLinear takes a numeric term apart as far as it is a sum.
func AsLinear(t *Term) Linear {
	var l Linear
	if t.Op != OpAdd {
		return l.plus(t, N(1)).merged()
	}
	for _, arg := range t.Args {
		l = l.plus(arg, N(1))
	}
	return l.merged()
}

// plus adds factor*t, looking into short sums and constant multiples.
func (l Linear) plus(t *Term, factor Number) Linear {
	switch {
	case t.IsConst():
		l.Constant = l.Constant.Add(factor.Mul(t.Value))
	case t.Op == OpAdd && len(t.Args) <= 2*flattenUpTo:
		for _, arg := range t.Args {
			l = l.plus(arg, factor)
		}
	case t.Op == OpMul && t.Args[0].IsConst() && t.Args[0].Value.Bits() <= MaxBits:
		l.Summands = append(l.Summands, Summand{factor.Mul(t.Args[0].Value), t.Args[1]})
	default:
		l.Summands = append(l.Summands, Summand{factor, t})
	}
	return l
}

// merged sorts the summands and adds up those of one term, in place.
func (l Linear) merged() Linear {
	slices.SortFunc(l.Summands, func(a, b Summand) int { return int(a.Term.ID - b.Term.ID) })
	kept := l.Summands[:0]
	for _, s := range l.Summands {
		if n := len(kept); n > 0 && kept[n-1].Term == s.Term {
			kept[n-1].Factor = kept[n-1].Factor.Add(s.Factor)
		} else {
			kept = append(kept, s)
		}
	}
	l.Summands = slices.DeleteFunc(kept, func(s Summand) bool { return s.Factor.IsZero() })
	return l
}

func (b *Builder) sum(sort Sort, l Linear) *Term {
	l = l.merged()
	args := make([]*Term, 0, len(l.Summands)+1)
	for _, s := range l.Summands {
		t := s.Term
		if s.Factor.Cmp(N(1)) != 0 {
			factor := b.Const(sort, s.Factor)
			t = b.numeric(OpMul, factor.Range.times(t.Range), factor, t)
		}
		args = append(args, t)
	}
	if len(args) == 0 || !l.Constant.IsZero() {
		args = append(args, b.Const(sort, l.Constant))
	}
	if len(args) == 1 {
		return args[0]
	}
	var within Interval
	for _, arg := range args {
		within = within.plus(arg.Range)
	}
	return b.numeric(OpAdd, within, args...)
}

// Add returns the sum of any number of terms.
func (b *Builder) Add(args ...*Term) *Term {
	sort := Int
	for _, arg := range args {
		sort = max(sort, arg.Sort)
	}
	var buffer [4]Summand
	l := Linear{Summands: buffer[:0]}
	for _, arg := range args {
		if sort == Real {
			arg = b.ToReal(arg)
		}
		l = l.plus(arg, N(1))
	}
	return b.sum(sort, l)
}

// Sub returns x - y.
func (b *Builder) Sub(x, y *Term) *Term { return b.Add(x, b.Neg(y)) }

// Neg returns -t.
func (b *Builder) Neg(t *Term) *Term { return b.Mul(b.Int(-1), t) }
