package smt

// MaxBits is the size beyond which constants are not multiplied out, so that repeated squaring
// cannot exhaust memory.
const MaxBits = 1 << 16

// Mul returns x * y.
func (b *Builder) Mul(x, y *Term) *Term {
	x, y = b.unify(x, y)
	if y.IsConst() || !x.IsConst() && x.ID > y.ID {
		x, y = y, x
	}
	if x.IsConst() && max(x.Value.Bits(), y.Value.Bits()) <= MaxBits {
		return b.sum(x.Sort, Linear{}.plus(y, x.Value))
	}
	return b.numeric(OpMul, x.Range.times(y.Range), x, y)
}

// Div returns x / y for integers, truncated toward zero; 0 if y is 0.
func (b *Builder) Div(x, y *Term) *Term {
	if x.IsConst() && y.IsConst() {
		quotient, _ := x.Value.QuoRem(y.Value)
		return b.Const(Int, quotient)
	}
	if y.IsConst() && y.Range.magnitude() <= 1 {
		return b.Mul(x, y)
	}
	return b.numeric(OpDiv, x.Range.quotient(y.Range), x, y)
}

// Mod returns the remainder of Div; 0 if y is 0.
func (b *Builder) Mod(x, y *Term) *Term {
	if x.IsConst() && y.IsConst() {
		_, remainder := x.Value.QuoRem(y.Value)
		return b.Const(Int, remainder)
	}
	if x.Range.magnitude() < y.Range.Lo {
		return x
	}
	return b.numeric(OpMod, x.Range.remainder(y.Range), x, y)
}

// Min returns the lesser of x and y.
func (b *Builder) Min(x, y *Term) *Term {
	return b.extreme(OpMin, x, y, Interval{min(x.Range.Lo, y.Range.Lo), min(x.Range.Hi, y.Range.Hi)})
}

// Max returns the greater of x and y.
func (b *Builder) Max(x, y *Term) *Term {
	return b.extreme(OpMax, x, y, Interval{max(x.Range.Lo, y.Range.Lo), max(x.Range.Hi, y.Range.Hi)})
}

func (b *Builder) extreme(op Op, x, y *Term, within Interval) *Term {
	x, y = b.unify(x, y)
	constants := x.IsConst() && y.IsConst()
	if y.Range.Hi <= x.Range.Lo || constants && y.Value.Cmp(x.Value) < 0 {
		x, y = y, x
	}
	switch {
	case x != y && x.Range.Hi > y.Range.Lo && !constants:
		return b.numeric(op, within, x, y)
	case op == OpMin:
		return x
	}
	return y
}

// Abs returns the magnitude of t.
func (b *Builder) Abs(t *Term) *Term {
	switch {
	case t.IsConst():
		return b.Const(t.Sort, t.Value.Abs())
	case t.Range.Lo >= 0:
		return t
	case t.Range.Hi <= 0:
		return b.Neg(t)
	}
	return b.numeric(OpAbs, Interval{0, t.Range.magnitude()}, t)
}

// Clamp returns the integer max(low, min(high, t)). With an input for t, it is a choice from a
// range that is known only at run time.
func (b *Builder) Clamp(t, low, high *Term) *Term {
	plain := b.Max(low, b.Min(high, t))
	if plain == t || plain == low || t.Op != OpVar {
		return plain
	}
	return b.numeric(OpClamp, plain.Range, t, low, high)
}
