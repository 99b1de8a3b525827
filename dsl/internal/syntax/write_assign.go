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
	for _, c := range a.Cases {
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
