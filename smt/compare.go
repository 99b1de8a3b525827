package smt

// In returns "t is in the set", for an integer t.
func (b *Builder) In(t *Term, set Set) *Term {
	if t.IsConst() {
		end, _ := t.Value.end()
		if small, ok := t.Value.Int64(); ok {
			end = small
		}
		return Truth(set.Contains(end))
	}
	if b.literal {
		return b.literalIn(t, set)
	}
	switch set = set.clip(t.Range); {
	case len(set) == 0:
		return False
	case set[0] == t.Range:
		return True
	case t.Op == OpIte && t.Args[1].IsConst() && t.Args[2].IsConst():
		return b.Ite(t.Args[0], b.In(t.Args[1], set), b.In(t.Args[2], set))
	}
	return b.intern(&Term{Op: OpIn, Set: set, Range: Interval{0, 1}}, []*Term{t})
}

func (b *Builder) literalIn(t *Term, set Set) *Term {
	tests := make([]*Term, len(set))
	for n, i := range set {
		if tests[n] = True; i.Lo > -Infinity {
			tests[n] = b.Le(b.Int(i.Lo), t)
		}
		if i.Hi < Infinity {
			tests[n] = b.And(tests[n], b.Le(t, b.Int(i.Hi)))
		}
	}
	return b.Or(tests...)
}

// Eq returns x = y, for terms of any sort.
func (b *Builder) Eq(x, y *Term) *Term {
	if x == y && (!b.literal || x.IsConst()) {
		return True
	}
	if x.Sort != Bool {
		return b.compare(OpEq, x, y)
	}
	if x.ID > y.ID {
		x, y = y, x
	}
	if x.IsConst() {
		return b.Ite(x, y, b.Not(y))
	}
	return b.boolean(OpEq, x, y)
}

// Le returns x <= y.
func (b *Builder) Le(x, y *Term) *Term { return b.compare(OpLe, x, y) }

// Lt returns x < y.
func (b *Builder) Lt(x, y *Term) *Term { return b.Not(b.Le(y, x)) }

func (b *Builder) compare(op Op, x, y *Term) *Term {
	if x, y = b.unify(x, y); x.Sort == Real && !x.hasRealVar && !y.hasRealVar {
		p, q := b.fraction(x), b.fraction(y)
		x, y = b.Mul(p.numerator, q.denominator), b.Mul(q.numerator, p.denominator)
	}
	if b.literal && (!x.IsConst() || !y.IsConst()) {
		return b.boolean(op, x, y)
	}
	var buffer [4]Summand
	difference := Linear{Summands: buffer[:0]}.plus(x, N(1)).plus(y, N(-1)).merged()
	if len(difference.Summands) == 0 {
		sign := difference.Constant.Sign()
		return Truth(sign == 0 || sign < 0 && op == OpLe)
	}
	if x.Sort == Int && len(difference.Summands) == 1 {
		if set, ok := solve(op, difference.Summands[0].Factor, difference.Constant.Neg()); ok {
			return b.inPreimage(difference.Summands[0].Term, set)
		}
	}
	switch {
	case x.Range.Lo > y.Range.Hi, op == OpEq && x.Range.Hi < y.Range.Lo:
		return False
	case op == OpLe && x.Range.Hi <= y.Range.Lo:
		return True
	case op == OpEq && x.ID > y.ID:
		x, y = y, x
	}
	return b.boolean(op, x, y)
}

// inPreimage is In, on the argument of an absolute value, a shift or a division by a constant. So
// many tests such as |x - 7| < 2 all become tests of x, which merge into one table.
func (b *Builder) inPreimage(t *Term, set Set) *Term {
	const moderate = 1 << 30 // so that no end overflows
	small := func(t *Term) bool { return Interval{-moderate, moderate}.Covers(t.Range) }
	if !small(t) || len(t.Args) == 0 || !small(t.Args[0]) || !small(t.Args[len(t.Args)-1]) {
		return b.In(t, set)
	}
	last := t.Args[len(t.Args)-1]
	var image Set
	for _, i := range set.clip(t.Range) {
		switch k := last.Range.Lo; {
		case t.Op == OpAbs:
			image = append(image, i, Interval{-i.Hi, -i.Lo})
		case t.Op == OpAdd && len(t.Args) == 2 && last.IsConst():
			image = append(image, Interval{i.Lo - k, i.Hi - k})
		case t.Op == OpDiv && last.IsConst() && k > 0 && t.Args[0].Range.Lo >= 0:
			image = append(image, Interval{i.Lo * k, i.Hi*k + k - 1})
		default:
			return b.In(t, set)
		}
	}
	return b.inPreimage(t.Args[0], NewSet(image...))
}

// solve returns the integers t with factor*t = limit or factor*t <= limit, unless they are huge.
func solve(op Op, factor, limit Number) (Set, bool) {
	quotient, remainder := limit.QuoRem(factor)
	end, exact := quotient.end()
	switch {
	case op == OpEq && !remainder.IsZero():
		return nil, true
	case op == OpEq:
		return Set{{end, end}}, exact
	case remainder.Sign() < 0: // truncation rounded the wrong way
		end -= int64(factor.Sign())
	}
	if factor.Sign() > 0 {
		return Set{{-Infinity, end}}, exact
	}
	return Set{{end, Infinity}}, exact
}
