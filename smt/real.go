package smt

// unify makes both terms real if one is.
func (b *Builder) unify(x, y *Term) (*Term, *Term) {
	if x.Sort != y.Sort {
		return b.ToReal(x), b.ToReal(y)
	}
	return x, y
}

// ToReal returns a number as a real.
func (b *Builder) ToReal(t *Term) *Term {
	switch {
	case t.Sort == Real:
		return t
	case t.IsConst():
		return b.Const(Real, t.Value)
	}
	return b.intern(&Term{Op: OpToReal, Sort: Real, Range: Everything}, []*Term{t})
}

// RealDiv returns x / y exactly; 0 if y is 0.
func (b *Builder) RealDiv(x, y *Term) *Term {
	x, y = b.ToReal(x), b.ToReal(y)
	if y.IsConst() {
		return b.Mul(b.Const(Real, N(1).Over(y.Value)), x)
	}
	return b.numeric(OpRealDiv, Everything, x, y)
}

// Floor returns the greatest integer that is not above t.
func (b *Builder) Floor(t *Term) *Term {
	switch {
	case t.Sort == Int:
		return t
	case t.IsConst():
		return b.Const(Int, t.Value.Floor())
	case t.hasRealVar:
		return b.intern(&Term{Op: OpFloor, Sort: Int, Range: Everything}, []*Term{t})
	}
	f := b.fraction(t)
	roundedUp := b.Lt(b.Mod(f.numerator, f.denominator), b.Int(0))
	return b.Sub(b.Div(f.numerator, f.denominator), b.Ite(roundedUp, b.Int(1), b.Int(0)))
}

// fraction is a real term as two integer terms, the denominator positive. Comparisons and floors
// of reals that come from integers are built on fractions, so a finite model stays integral.
type fraction struct{ numerator, denominator *Term }

func (b *Builder) fraction(t *Term) fraction {
	f, known := b.fractions[t]
	if !known {
		f = b.newFraction(t)
		if b.fractions == nil {
			b.fractions = map[*Term]fraction{}
		}
		b.fractions[t] = f
	}
	return f
}

func (b *Builder) newFraction(t *Term) fraction {
	switch t.Op {
	case OpConst:
		d := t.Value.Denominator()
		return fraction{b.Const(Int, t.Value.Mul(d)), b.Const(Int, d)}
	case OpToReal:
		return fraction{t.Args[0], b.Int(1)}
	case OpMul, OpRealDiv:
		p, q := b.fraction(t.Args[0]), b.fraction(t.Args[1])
		if t.Op == OpRealDiv {
			sign := b.Max(b.Int(-1), b.Min(b.Int(1), q.numerator))
			q = fraction{b.Mul(sign, q.denominator), b.Max(b.Int(1), b.Abs(q.numerator))}
		}
		return fraction{b.Mul(p.numerator, q.numerator), b.Mul(p.denominator, q.denominator)}
	}
	// Every other operator commutes with scaling its real arguments to one denominator.
	common := b.Int(1)
	scales := map[*Term]*Term{} // by denominator: what takes it to the common one
	var denominators []*Term
	for _, arg := range t.Args {
		if arg.Sort != Real || scales[b.fraction(arg).denominator] != nil {
			continue
		}
		d := b.fraction(arg).denominator
		own, others := common, d
		if d.IsConst() && common.IsConst() {
			shared := b.Const(Int, d.Value.GCD(common.Value))
			own, others = b.Div(common, shared), b.Div(d, shared)
		}
		for _, earlier := range denominators {
			scales[earlier] = b.Mul(scales[earlier], others)
		}
		scales[d], common, denominators = own, b.Mul(common, others), append(denominators, d)
	}
	args := make([]*Term, len(t.Args))
	for i, arg := range t.Args {
		if args[i] = arg; arg.Sort == Real {
			f := b.fraction(arg)
			args[i] = b.Mul(f.numerator, scales[f.denominator])
		}
	}
	return fraction{b.like(t, args), common}
}
