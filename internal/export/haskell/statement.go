package haskell

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

func (w *writer) leaf(n *sbt.Node) {
	if n.Kind == sbt.Check {
		w.Linef(" = check (\\s -> %s)", w.expr(n.Condition))
		return
	}
	w.Linef(" w = do")
	w.block(func() {
		for _, step := range n.Steps {
			w.step(step)
		}
		w.Linef("pure status")
	})
}

func (w *writer) step(step *sbt.Step) {
	statements := func() {
		for _, a := range step.Assignments {
			w.assignment(map[bool]string{true: "later w $ "}[step.Kind == sbt.WriteEnvironment && !a.Instant], a)
		}
	}
	switch step.Kind {
	case sbt.Return:
		text := ""
		for _, o := range step.Outcomes {
			if o.When != nil {
				text += fmt.Sprintf("if %s then %s else ", w.expr(o.When), status(o.Status))
			} else {
				w.Linef("status <- look w (\\s -> pure (%s%s))", text, status(o.Status))
			}
		}
	case sbt.ReadEnvironment:
		if step.MayFail {
			w.Linef("held <- look w (\\s -> if %s then among w [False, True] else pure False)", w.expr(step.Condition))
		} else {
			w.Linef("held <- look w (\\s -> pure %s)", w.operand(step.Condition))
		}
		if flag := step.Flag; flag != nil && flag.Array {
			w.store("", flag, w.update(flag, []string{w.entry(flag, step.FlagIndex, "pure held")}))
		} else if flag != nil {
			w.store("", flag, "pure held")
		}
		w.Linef("when held $ do")
		w.block(statements)
	default:
		statements()
	}
}

func (w *writer) store(prefix string, v *sbt.Variable, value string) {
	w.Linef("%sassign w (\\s v -> s {%s = v}) $ \\s -> %s", prefix, w.fields[v.Index], value)
}

func (w *writer) entry(v *sbt.Variable, index *sbt.Expr, value string) string {
	return fmt.Sprintf("entry (pure %s) (%s)", w.index(index, len(v.Cells), w.operand(index)), value)
}

func (w *writer) update(v *sbt.Variable, entries []string) string {
	return fmt.Sprintf("updated (%s s) %s", w.fields[v.Index], list(entries))
}

func (w *writer) assignment(prefix string, a *sbt.Assignment) {
	v := a.Variable
	if !v.Array {
		w.store(prefix, v, w.assign(v, a.Entries[0].Value))
		return
	}
	w.store(prefix, v, w.update(v, code.Map(a.Entries, func(e sbt.Entry) string { return w.entry(v, e.Index, w.assign(v, e.Value)) })))
}

func (w *writer) initialValue(v *sbt.Variable) {
	readsItself := func(a *sbt.Assign) bool {
		return slices.ContainsFunc(a.Cases, func(c sbt.Case) bool {
			return code.Has(&sbt.Expr{Args: append([]*sbt.Expr{c.When}, c.Options...)}, func(e *sbt.Expr) bool { return e.Op == sbt.OpIndex && e.Variable == v })
		})
	}
	switch runs := code.Runs(v); {
	case !v.Array:
		w.store("", v, w.assign(v, v.Cells[0]))
	case slices.ContainsFunc(runs, func(r code.Run) bool { return readsItself(r.Assign) }):
		w.store("", v, "pure (cells [])")
		for _, cell := range v.Cells {
			w.store("", v, fmt.Sprintf("(%s) >>= evaluate >>= \\v -> pure (cells (elems (%s s) ++ [v]))", w.assign(v, cell), w.fields[v.Index]))
		}
	default:
		w.store("", v, "filled "+list(code.Map(runs, func(r code.Run) string { return fmt.Sprintf("(%d, %s)", r.End-r.First, w.assign(v, r.Assign)) })))
	}
}

func (w *writer) cases(a *sbt.Assign, result func([]*sbt.Expr) string) string {
	var text strings.Builder
	for _, c := range a.Cases {
		if c.When != nil {
			fmt.Fprintf(&text, "if %s then %s else ", w.expr(c.When), result(c.Options))
		} else {
			text.WriteString(result(c.Options))
		}
	}
	return text.String()
}

// assign returns an action that gives the value.
func (w *writer) assign(v *sbt.Variable, a *sbt.Assign) string {
	w.target = v
	return w.cases(a, func(options []*sbt.Expr) string {
		actions := code.Map(options, func(e *sbt.Expr) string { return w.action(e, v.Type) })
		if len(actions) == 1 {
			return actions[0]
		}
		return "pick w " + list(actions)
	})
}

func (w *writer) definition(v *sbt.Variable) string {
	formula := func(a *sbt.Assign) string {
		return w.cases(a, func(options []*sbt.Expr) string { return convert(w.operand(options[0]), options[0].Type, v.Type) })
	}
	if n := v.Network(); n != nil {
		return w.network(n)
	} else if !v.Array {
		return formula(v.Cells[0])
	} else if runs := code.Runs(v); len(runs) < len(v.Cells)/2 {
		return "cells (concat " + list(code.Map(runs, func(r code.Run) string { return fmt.Sprintf("replicate %d (%s)", r.End-r.First, formula(r.Assign)) })) + ")"
	}
	return "cells " + list(code.Map(v.Cells, formula))
}
