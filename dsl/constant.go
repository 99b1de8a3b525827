package dsl

import (
	"maps"
	"slices"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

func (r *resolver) declareConstants(overrides map[string]string) {
	for _, name := range r.file.Enumerations {
		if !r.enumerations[name.Text] {
			r.enumerations[name.Text] = true
			r.model.Enumerations = append(r.model.Enumerations, name.Text)
		}
	}
	for i := range r.file.Constants {
		c := &r.file.Constants[i]
		text, overridden := overrides[c.Name.Text]
		value := badExpr
		switch {
		case c.Value.Kind < syntax.Infinity:
			value = r.literal(&c.Value)
		case r.file.Short || !overridden: // in the full grammar, -D may fill in for a value that makes no sense
			value = r.computed(&c.Value)
		}
		if overridden {
			value = r.override(c.Name, value, text)
		}
		define(r, r.constants, c.Name, "the constant", value)
	}
	for _, name := range slices.Sorted(maps.Keys(overrides)) {
		if r.constants[name] == nil {
			r.errorf(sbt.Pos{}, "-D: the file has no constant %s%s", quote(name), spell.Hint(name, maps.Keys(r.constants)))
		}
	}
}

// computed evaluates the value of a constant, which may use the constants above it.
func (r *resolver) computed(e *syntax.Expr) *sbt.Expr {
	var early *syntax.Expr
	if e.Contains(func(part *syntax.Expr) bool {
		early = part
		return part.Kind == syntax.Reference && r.constants[part.Text] == nil &&
			(slices.ContainsFunc(r.file.Constants, func(c syntax.Constant) bool { return c.Name.Text == part.Text }) ||
				slices.ContainsFunc(r.file.Variables, func(v *syntax.Variable) bool { return v.Name.Text == part.Text }))
	}) {
		return r.errorf(early.Pos, "a constant can only use the constants above it, and %s is not one", quote(early.Text))
	}
	return r.constant(e, scope{})
}

func (r *resolver) override(name syntax.Name, original *sbt.Expr, text string) *sbt.Expr {
	literal, ok := syntax.ParseLiteral(text)
	if !ok || literal.Kind >= syntax.Infinity {
		literal = syntax.Expr{Kind: syntax.String, Text: text}
	}
	literal.Pos = name.Pos
	value := r.literal(&literal)
	if original != badExpr && value != badExpr && !fits(value.Type, original.Type) {
		return r.errorf(name.Pos, "-D: %s is %s, and %s is %s", quote(name.Text), original.Type, quote(text), value.Type)
	}
	return value
}
