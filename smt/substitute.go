package smt

import "slices"

// Substitution replaces variables by terms, and remembers its work.
type Substitution struct {
	builder *Builder
	replace func(variable *Term) *Term
	done    map[*Term]*Term
	foreign bool // the terms come from another builder, so each must be built anew
}

// Substitution calls replace once for each variable that it meets.
func (b *Builder) Substitution(replace func(variable *Term) *Term) *Substitution {
	return &Substitution{builder: b, replace: replace, done: map[*Term]*Term{}}
}

// Fix makes the substitution replace a whole term. Call it before Apply.
func (s *Substitution) Fix(t, by *Term) { s.done[t] = by }

// Import rebuilds a term from another fork, whose variables come from a common ancestor.
func (b *Builder) Import(t *Term) *Term {
	s := b.Substitution(func(variable *Term) *Term { return variable })
	s.foreign = true
	return s.Apply(t)
}

// Apply returns t with the replacements made, simplified.
func (s *Substitution) Apply(t *Term) *Term {
	if t.Op == OpConst {
		if s.foreign {
			return s.builder.Const(t.Sort, t.Value)
		}
		return t
	}
	result := s.done[t]
	if result == nil {
		result = s.rebuild(t)
		s.done[t] = result
	}
	return result
}

func (s *Substitution) rebuild(t *Term) *Term {
	if t.Op == OpVar {
		return s.replace(t)
	}
	args := make([]*Term, len(t.Args))
	for i, arg := range t.Args {
		switch args[i] = s.Apply(arg); {
		case t.Op == OpAnd && args[i] == False, t.Op == OpOr && args[i] == True:
			return args[i]
		case i == 0 && args[0].IsConst() && (t.Op == OpIte || t.Op == OpSelect):
			return s.Apply(t.Args[branch(t, args[0].Value)])
		}
	}
	if !s.foreign && slices.Equal(args, t.Args) {
		return t
	}
	return s.builder.like(t, args)
}

// like builds t's operator on other arguments.
func (b *Builder) like(t *Term, args []*Term) *Term {
	x, y := args[0], args[len(args)-1]
	switch t.Op {
	case OpNot:
		return b.Not(x)
	case OpAnd, OpOr:
		return b.junction(t.Op, args)
	case OpIte:
		return b.Ite(x, args[1], y)
	case OpEq:
		return b.Eq(x, y)
	case OpLe:
		return b.Le(x, y)
	case OpIn:
		return b.In(x, t.Set)
	case OpAdd:
		return b.Add(args...)
	case OpMul:
		return b.Mul(x, y)
	case OpDiv:
		return b.Div(x, y)
	case OpMod:
		return b.Mod(x, y)
	case OpMin:
		return b.Min(x, y)
	case OpMax:
		return b.Max(x, y)
	case OpAbs:
		return b.Abs(x)
	case OpClamp:
		return b.Clamp(x, args[1], y)
	case OpSelect:
		return b.Select(x, args[1:])
	case OpToReal:
		return b.ToReal(x)
	case OpRealDiv:
		return b.RealDiv(x, y)
	}
	return b.Floor(x)
}
