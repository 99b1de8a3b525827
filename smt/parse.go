package smt

import (
	"fmt"
	"maps"
	"slices"
)

// parse turns a solver's formula back into a term. The names map gives its free symbols.
func (b *Builder) parse(s sexpr, names map[string]*Term) (*Term, error) {
	switch head := s.head(); {
	case names[s.atom] != nil:
		return names[s.atom], nil
	case s.atom != "":
		n, err := s.number()
		if s.atom == "true" || s.atom == "false" {
			return b.Const(Bool, n), nil
		} else if n.Denominator().Cmp(N(1)) != 0 {
			return b.Const(Real, n), nil
		}
		return b.Const(Int, n), err
	case len(s.list) < 2:
		return nil, fmt.Errorf("cannot read %s", s)
	case head == "!":
		return b.parse(s.list[1], names)
	case head == "let" && len(s.list) == 3:
		inner := maps.Clone(names)
		for _, binding := range s.list[1].list {
			if len(binding.list) != 2 || binding.head() == "" {
				return nil, fmt.Errorf("cannot read %s", binding)
			}
			value, err := b.parse(binding.list[1], names)
			if inner[binding.head()] = value; err != nil {
				return nil, err
			}
		}
		return b.parse(s.list[2], inner)
	}
	args := make([]*Term, len(s.list)-1)
	for i, item := range s.list[1:] {
		var err error
		if args[i], err = b.parse(item, names); err != nil {
			return nil, err
		}
	}
	if t := b.applyNamed(s.head(), args); t != nil {
		return t, nil
	}
	return nil, fmt.Errorf("cannot read %s", s)
}

// applyNamed is nil for an unknown function or arguments that do not suit it.
func (b *Builder) applyNamed(name string, args []*Term) *Term {
	isBool := func(t *Term) bool { return t.Sort == Bool }
	x, y := args[0], args[len(args)-1]
	switch {
	case name == "ite" && len(args) == 3 && isBool(x) && isBool(args[1]) == isBool(y):
		return b.Ite(x, args[1], y)
	case name == "=" && len(args) == 2 && isBool(x) == isBool(y):
		return b.Eq(x, y)
	case !slices.ContainsFunc(args, isBool):
		return b.applyArithmetic(name, args)
	case slices.ContainsFunc(args, func(t *Term) bool { return !isBool(t) }):
	case name == "and":
		return b.And(args...)
	case name == "or":
		return b.Or(args...)
	case name == "not" && len(args) == 1:
		return b.Not(x)
	case name == "=>" && len(args) == 2:
		return b.Implies(x, y)
	}
	return nil
}

func (b *Builder) applyArithmetic(name string, args []*Term) *Term {
	x, y := args[0], args[len(args)-1]
	unary := map[string]func(*Term) *Term{"-": b.Neg, "to_real": b.ToReal, "to_int": b.Floor, "abs": b.Abs}
	binary := map[string]func(x, y *Term) *Term{"-": b.Sub, "*": b.Mul, "/": b.RealDiv, "<=": b.Le, "<": b.Lt}
	switch {
	case name == "+":
		return b.Add(args...)
	case len(args) == 1 && unary[name] != nil:
		return unary[name](x)
	case len(args) != 2:
	case binary[name] != nil:
		return binary[name](x, y)
	case name == ">=":
		return b.Le(y, x)
	case name == ">":
		return b.Lt(y, x)
	case x.Sort == Int && y.Sort == Int && (name == "mod" || name == "div"):
		remainder := b.Mod(b.Add(b.Mod(x, y), b.Abs(y)), y)
		if name == "mod" {
			return remainder
		}
		return b.Div(b.Sub(x, remainder), y)
	}
	return nil
}
