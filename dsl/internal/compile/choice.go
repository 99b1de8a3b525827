package compile

import (
	"slices"

	"sbtbmc/dsl/internal/narrow"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

func isAny(e *syntax.Expr) bool {
	return e.Text == "any" && e.Kind != syntax.String && len(e.Args) == 0 && e.Extra == nil
}

// anyValue chooses among the values of whatever is wanted here.
func (c *compiler) anyValue(e *syntax.Expr) *sbt.Expr {
	switch like := c.like; {
	case like == nil:
		return c.errorf(e.Pos, `nothing says which values this chooses from; write a type, as in "let x: bool = any", or any(low, high)`)
	case like == c.Bad():
		return like
	case c.isStatus(like):
		return c.freeAnswer(c.answers())
	case like.Op == sbt.OpRead && (like.Type != sbt.Enum || !like.Variable.Domain.Unbounded()):
		return c.let(temporary(c.choiceName(), like.Type, like.Variable.Domain), anyOf(like.Type))
	case like.Type == sbt.Enum:
		return c.errorf(e.Pos, "list the texts to choose from, with one_of")
	default:
		return c.let(temporary(c.choiceName(), like.Type, sbt.Domain{}), anyOf(like.Type))
	}
}

// choiceName keeps "answer" for a choice of status.
func (c *compiler) choiceName() string {
	if c.name == "answer" || c.name == "" {
		return "choice"
	}
	return c.name
}

func (c *compiler) anyBetween(e *syntax.Expr) *sbt.Expr {
	number := &sbt.Expr{Type: sbt.Real}
	low, high := c.part(&e.Args[0], number, "a bound of any"), c.part(&e.Args[1], number, "a bound of any")
	choice := &sbt.Expr{Op: sbt.OpAnyRange, Type: max(low.Type, high.Type), Pos: c.node.Pos, Args: []*sbt.Expr{narrow.Fold(low), narrow.Fold(high)}}
	if low == c.Bad() || high == c.Bad() {
		return c.Bad()
	} else if c.like != nil && c.like.Type == sbt.Real && e.Form != syntax.Prefix {
		choice.Type = sbt.Real
	}
	v := temporary(c.choiceName(), choice.Type, sbt.Domain{})
	low, high = choice.Args[0], choice.Args[1]
	if !isConstant(low) || !isConstant(high) || low.Value.Compare(high.Value) > 0 { // it may fault, but only if it is evaluated
		return c.let(v, &sbt.Assign{Cases: []sbt.Case{
			{When: logic(sbt.OpAnd, slices.Clone(c.guards)...), Options: []*sbt.Expr{choice}}, {Options: []*sbt.Expr{integer(0)}}}})
	} else if choice.Type == sbt.Real {
		return c.let(v, just(choice))
	}
	v.Domain = sbt.Domain{Ranged: true, Min: low.Value, Max: high.Value}
	return c.let(v, anyOf(sbt.Int))
}

func (c *compiler) oneOf(e *syntax.Expr) *sbt.Expr {
	if among, all := c.statusList(e.Args); all {
		return c.freeAnswer(among)
	} else if among := c.integerList(e.Args); among != nil {
		return c.let(temporary(c.choiceName(), sbt.Int, sbt.Domain{Members: among}), anyOf(sbt.Int))
	}
	last := len(e.Args) - 1
	which := c.let(temporary(c.choiceName(), sbt.Int, sbt.Domain{Ranged: true, Min: sbt.IntValue(0), Max: sbt.IntValue(int64(last))}), anyOf(sbt.Int))
	var options func(from, to int) *sbt.Expr
	options = func(from, to int) *sbt.Expr {
		if from == to {
			return c.under(logic(sbt.OpEq, which, integer(from)), func() *sbt.Expr { return c.resolve(&e.Args[from]) })
		}
		middle := (from + to) / 2
		a, b := options(from, middle), options(middle+1, to)
		if !c.agree(e, a, b) {
			return c.Bad()
		}
		return c.choose(logic(sbt.OpLte, which, integer(middle)), a, b)
	}
	return options(0, last)
}

// statusList reads a list of plain statuses, where a status is wanted.
func (c *compiler) statusList(words []syntax.Expr) (among sbt.Domain, all bool) {
	var statuses []sbt.Status
	for _, word := range words {
		status := slices.Index(statusWords, word.Text)
		if status < 0 || word.Kind != syntax.Reference || c.lookup(word.Text) != nil || c.like == nil || !c.isStatus(c.like) {
			return among, false
		}
		statuses = append(statuses, sbt.Status(status))
	}
	slices.Sort(statuses)
	return oneOf(slices.Compact(statuses)...), true
}

// integerList reads options that are plain integers or choices among such, so that they are one choice.
func (c *compiler) integerList(options []syntax.Expr) (among []sbt.Value) {
	for i := range options {
		if options[i].Contains(func(e *syntax.Expr) bool { return e.Kind == syntax.Call && e.Text != "one_of" && e.Text != "any" }) {
			return nil
		}
		var value *sbt.Expr
		before := c.collect(func() { value = c.resolve(&options[i]) })
		values := []sbt.Value{value.Value}
		switch {
		case value.Type != sbt.Int || c.isStatus(value) || value == c.Bad():
			return nil
		case len(before) == 1 && before[0].Variable == value.Variable && narrow.IsChoice(before[0]):
			values = narrow.Members(value.Variable.Domain)
		case len(before) > 0 || !isConstant(value):
			return nil
		}
		if values == nil {
			return nil
		}
		among = append(among, values...)
	}
	slices.SortFunc(among, sbt.Value.Compare)
	return slices.CompactFunc(among, sbt.Value.Equal)
}
