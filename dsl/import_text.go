package dsl

import (
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// SetBlackboard writes text, so a tree keeps its flags and modes as "true" and "3". The library parses
// those as it reads them, and so does a specification.

// textAsTruth turns an entry of such texts into a condition, and returns anything else as it is.
func (r *resolver) textAsTruth(e *sbt.Expr) *sbt.Expr {
	if test := r.spells(e, sbt.BoolValue(true)); test != nil {
		return test
	}
	return e
}

// textAsValue resolves == or != between such an entry and a number or a Boolean, and is nil otherwise.
func (r *resolver) textAsValue(op sbt.Op, sides []*sbt.Expr) *sbt.Expr {
	if op != sbt.OpEq && op != sbt.OpNeq || len(sides) != 2 {
		return nil
	}
	for i, side := range sides {
		if side == badExpr || side.Op != sbt.OpConst || side.Type == sbt.Enum {
			continue
		}
		test := r.spells(sides[1-i], side.Value)
		if test != nil && op == sbt.OpNeq {
			return &sbt.Expr{Op: sbt.OpNot, Pos: test.Pos, Args: []*sbt.Expr{test}}
		}
		return test
	}
	return nil
}

// spells tests whether an entry's text reads as a value. It is nil unless some text of the entry reads
// as one of that type, since the test would then hide a mistake.
func (r *resolver) spells(entry *sbt.Expr, value sbt.Value) *sbt.Expr {
	if r.imported == nil || entry.Op != sbt.OpRead || entry.Type != sbt.Enum {
		return nil
	}
	known := r.imported.board.Texts(entry.Variable)
	if !slices.ContainsFunc(known, func(text string) bool { _, ok := readAs(text, value.Type()); return ok }) {
		return nil
	}
	// The value's own spelling stands for those that a node with no model may write.
	own := map[bool]string{true: "true", false: "false"}[value.Bool()]
	if value.Type() != sbt.Bool {
		places, _ := value.Rat().FloatPrec()
		own = value.Rat().FloatString(places)
	}
	test := &sbt.Expr{Op: sbt.OpOr, Pos: entry.Pos}
	for _, text := range slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(known), own, "")))) {
		if read, _ := readAs(text, value.Type()); read != nil && read.Compare(value) == 0 {
			r.mention(text)
			test.Args = append(test.Args, &sbt.Expr{Op: sbt.OpEq, Pos: entry.Pos, Args: []*sbt.Expr{entry, r.constantExpr(sbt.EnumValue(text))}})
		}
	}
	if test.Args == nil {
		return r.constantExpr(sbt.BoolValue(false))
	}
	return test
}

// readAs parses a text. The empty one, of an entry with no value yet, spells nothing but reads as 0 or false.
func readAs(text string, t sbt.Type) (value *sbt.Value, spelt bool) {
	spelling := text
	if text == "" {
		spelling = "0"
	}
	if t == sbt.Bool {
		if truth, ok := btxml.BoolPort.Parse(spelling); ok {
			return &truth, text != ""
		}
	} else if number, whole := btxml.Number(spelling); number != nil && whole {
		return new(sbt.RealValue(number)), text != ""
	}
	return nil, false
}
