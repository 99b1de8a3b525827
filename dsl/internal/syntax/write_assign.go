package syntax

import (
	"slices"

	"sbtbmc/sbt"
)

// values writes what follows a variable's type or name. An array's initial value needs "default".
func (w *expansion) values(v *Values, target *Variable, initial bool) {
	w.real = target.mayBeReal()
	switch {
	case v.Iterator != nil:
		w.say("iterative_assign, ", v.Iterator.Text)
		w.within(func() {
			for i := range v.Conditions {
				w.say(" condition {")
				w.expr(&v.Conditions[i].When)
				w.say("} ")
				w.assign(v.Conditions[i].Assign, target)
			}
			w.say(" ")
			w.assign(v.Default, target)
		}, v.Iterator.Text)
	case v.Default == nil:
	case (target == nil || target.Size == nil) && len(v.Cells) == 0:
		w.assign(v.Default, target)
	case !initial && len(v.Cells) == 0:
		w.say("iterative_assign, ", w.fresh("cell"), " ")
		w.assign(v.Default, target)
	default:
		w.say("default {")
		w.assign(v.Default, target)
		w.say("}")
	}
	for _, c := range v.Cells {
		w.say(" ")
		w.cell(c, target)
	}
}

func (w *expansion) cell(c *Cell, target *Variable) {
	if c.Loop == nil {
		w.say("index_of {")
		w.list(c.Indexes)
		w.say("} ")
		w.assign(c.Assign, target)
		return
	}
	w.say("(loop, ")
	w.loop(c.Loop)
	w.within(func() { w.say(", "); w.cell(c.Body, target) }, c.Loop.Variable.Text)
	w.say(")")
}

func (w *expansion) assign(a *Assign, target *Variable) {
	w.say("assign {")
	var cases []Case
	for _, c := range a.Cases {
		cases = append(cases, w.lifted(c)...)
	}
	for _, c := range cases {
		if c.When != nil {
			w.say("case {")
			w.expr(c.When)
			w.say("} ")
		}
		var options []Expr
		for _, option := range c.Options {
			options = append(options, w.listed(option, target)...)
		}
		w.say("result {")
		w.list(options)
		w.say("} ")
	}
	w.say("}")
}

// strictFunctions evaluate all their arguments, and may be applied to each option of a choice.
var strictFunctions = []string{"add", "sub", "mult", "neg", "abs", "min", "max", "idiv", "mod", "rdiv", "not", "eq", "neq", "lt", "lte", "gt", "gte"}

func (w *expansion) isChoice(e *Expr) bool {
	return w.isAny(e) || e.isCall("one_of") || e.isCall("any") && len(e.Args) > 0
}

// lifted moves a choice within a value up to the result, which is where BehaVerify has them, if it can.
func (w *expansion) lifted(c Case) []Case {
	e := c.Options[0]
	if len(c.Options) == 1 && e.isCall("one_of") && len(e.Args) > 0 {
		return []Case{{c.Pos, c.When, e.Args}}
	}
	at := slices.IndexFunc(e.Args, func(arg Expr) bool { return arg.Contains(w.isChoice) })
	if len(c.Options) > 1 || at < 0 {
		return []Case{c}
	}
	branch := func(condition *Expr, value Expr) []Case {
		return w.lifted(Case{c.Pos, both(c.When, condition), []Expr{value}})
	}
	isLoop := func(e Expr) bool { return e.isCall("loop") }
	switch choice := e.Args[at]; {
	case slices.ContainsFunc(e.Args, isLoop):
	case e.isCall("if") && at > 0 && len(e.Args) == 3:
		return append(branch(&e.Args[0], e.Args[1]), branch(nil, e.Args[2])...)
	case e.isCall("and") && at > 0 && at == len(e.Args)-1:
		before := &e.Args[0]
		if at > 1 {
			before = new(operation("and", e.Pos, e.Args[:at]...))
		}
		return append(branch(before, choice), branch(nil, truth(false, e.Pos))...)
	case slices.Contains(strictFunctions, e.Text) && choice.isCall("one_of") && len(choice.Args) > 0 && !slices.ContainsFunc(choice.Args, isLoop):
		c.Options = nil
		for _, option := range choice.Args {
			applied := e
			applied.Args = slices.Concat(e.Args[:at], []Expr{option}, e.Args[at+1:])
			c.Options = append(c.Options, applied)
		}
	}
	return []Case{c}
}

// listed spells out a choice as the options that BehaVerify needs, where they are finitely many.
func (w *expansion) listed(e Expr, target *Variable) []Expr {
	ends := e.Args
	varies := func(name string) bool { return w.variables[name] != nil || slices.Contains(w.bound, name) }
	switch {
	case w.isAny(&e) && target != nil && target.Domain == nil && target.Type == sbt.Bool:
		return []Expr{truth(false, e.Pos), truth(true, e.Pos)}
	case w.isAny(&e) && target != nil && target.Domain != nil && !target.Domain.Interval:
		return target.Domain.Items
	case w.real:
		return []Expr{e}
	case w.isAny(&e) && target.Domain != nil:
		ends = target.Domain.Items
	case !e.isCall("any") || len(ends) != 2 || mentions(e.walk, varies) || ends[0].MayChoose() || ends[1].MayChoose():
		return []Expr{e}
	}
	index := Name{w.fresh("each"), e.Pos}
	loop := operation("loop", e.Pos, reference(index))
	loop.Extra = &Extra{Loop: &Loop{index, Range{Interval: true, Items: ends}, truth(true, e.Pos)}}
	return []Expr{loop}
}
