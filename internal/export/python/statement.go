package python

import (
	"fmt"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

// Python's compiler recurses along a chain of elif, so a longer one becomes a function.
const longestElif = 40

func (w *writer) place(v *sbt.Variable) string {
	owner := [...]string{sbt.Blackboard: "w.bl.", sbt.Environment: "w.env.", sbt.Local: "self."}[v.Scope]
	if v.Kind == sbt.Defined && v.Owner == nil {
		owner = "w."
	}
	return owner + w.attributes[v.Index]
}

// function writes a function inside the current one, and returns its name.
func (w *writer) function(purpose, result string, body func()) string {
	w.helpers++
	name := fmt.Sprintf("_%s_%d", purpose, w.helpers)
	w.block("def "+name+"() -> "+result, body)
	return name
}

// returning writes the cases of an assign as the rest of a function.
func (w *writer) returning(v *sbt.Variable, a *sbt.Assign) {
	for _, c := range a.Cases {
		give := func() { w.Linef("return %s", w.options(v, c.Options)) }
		if c.When == nil {
			give()
		} else {
			w.block("if "+w.expr(c.When), give)
		}
	}
}

// value returns an assign as an expression.
func (w *writer) value(v *sbt.Variable, a *sbt.Assign) string {
	if len(a.Cases) == 1 {
		return w.options(v, a.Cases[0].Options)
	}
	return w.function("value", typeNames[v.Type], func() { w.returning(v, a) }) + "()"
}

// branches gives a place the first value whose condition holds. The last has no condition.
func (w *writer) branches(place string, conditions, values []string) {
	for i, value := range values {
		give := func() { w.Linef("%s = %s", place, value) }
		switch {
		case len(values) == 1:
			give()
		case i == 0:
			w.block("if "+conditions[i], give)
		case i < len(conditions):
			w.block("elif "+conditions[i], give)
		default:
			w.block("else", give)
		}
	}
}

func (w *writer) assign(v *sbt.Variable, a *sbt.Assign) {
	if len(a.Cases) > longestElif {
		w.Linef("%s = %s", w.place(v), w.value(v, a))
		return
	}
	var conditions, values []string
	for _, c := range a.Cases {
		if values = append(values, w.options(v, c.Options)); c.When != nil {
			conditions = append(conditions, w.expr(c.When))
		}
	}
	w.branches(w.place(v), conditions, values)
}

func (w *writer) assignment(a *sbt.Assignment) {
	if !a.Variable.Array {
		w.assign(a.Variable, a.Entries[0].Value)
		return
	}
	entries := code.Map(a.Entries, func(e sbt.Entry) string {
		return fmt.Sprintf("(%s, %s)", w.index(e.Index, len(a.Variable.Cells)), w.value(a.Variable, e.Value))
	})
	w.Linef("%s = updated(%[1]s, [%s])", w.place(a.Variable), strings.Join(entries, ", "))
}

func (w *writer) initialValue(v *sbt.Variable) {
	runs := code.Runs(v)
	switch constants := code.Constants(v); {
	case !v.Array:
		w.assign(v, v.Cells[0])
	case constants != nil && len(runs) > 1 && v.Owner == nil:
		w.Linef("%s = %s", w.place(v), list(constants, v.Type))
	default:
		w.Linef("%s = []", w.place(v))
		for _, run := range runs {
			if value := w.value(v, run.Assign); run.End-run.First > 1 {
				w.block(fmt.Sprintf("for _ in range(%d)", run.End-run.First), func() { w.Linef("%s.append(%s)", w.place(v), value) })
			} else {
				w.Linef("%s.append(%s)", w.place(v), value)
			}
		}
	}
}

func (w *writer) definition(v *sbt.Variable, world string) {
	name, kind := w.attributes[v.Index], typeNames[v.Type]
	signature := name + "(self) -> " + kind
	if v.Array {
		signature = name + "(self, index: int) -> " + kind
	}
	if constants := code.Constants(v); v.Array && constants != nil && v.Owner == nil {
		table := w.classes.Name(strings.ToUpper(name))
		w.tables.Linef("\n\n%s: list[%s] = %s", table, kind, list(constants, v.Type))
		w.method(signature, "", func() { w.Linef("return %s[index]", table) })
		return
	}
	w.Linef("")
	w.Linef("@definition")
	w.block("def "+signature, func() {
		if w.Linef("w = %s", world); v.Network() != nil {
			w.network(v.Network())
		} else {
			w.cells(v, code.Runs(v))
		}
	})
}

// cells finds the formula of a cell by halving.
func (w *writer) cells(v *sbt.Variable, runs []code.Run) {
	for len(runs) > 1 {
		half := len(runs) / 2
		w.block(fmt.Sprintf("if index < %d", runs[half].First), func() { w.cells(v, runs[:half]) })
		runs = runs[half:]
	}
	w.returning(v, runs[0].Assign)
}

func (w *writer) step(step *sbt.Step) {
	switch step.Kind {
	case sbt.Return:
		w.outcomes(step.Outcomes)
	case sbt.ReadEnvironment:
		w.sense(step)
	default:
		for _, a := range step.Assignments {
			if step.Kind == sbt.WriteEnvironment && !a.Instant {
				w.Linef("w.delayed.append(%s)", w.function("write", "None", func() { w.assignment(a) }))
			} else {
				w.assignment(a)
			}
		}
	}
}

func (w *writer) outcomes(outcomes []sbt.Outcome) {
	values := code.Map(outcomes, func(o sbt.Outcome) string { return "Status." + strings.ToUpper(o.Status.String()) })
	conditions := code.Map(outcomes[:len(outcomes)-1], func(o sbt.Outcome) string { return w.expr(o.When) })
	if len(outcomes) <= longestElif {
		w.branches("status", conditions, values)
		return
	}
	w.Linef("status = %s()", w.function("status", "Status", func() {
		for i, condition := range conditions {
			w.block("if "+condition, func() { w.Linef("return %s", values[i]) })
		}
		w.Linef("return %s", values[len(conditions)])
	}))
}

func (w *writer) sense(step *sbt.Step) {
	held := w.expr(step.Condition)
	if step.MayFail {
		held = w.operand(step.Condition, 0) + " and w.choose.among([False, True])"
	}
	if step.Flag != nil {
		w.Linef("held = %s", held)
		if held = "held"; step.Flag.Array {
			w.Linef("%s = updated(%[1]s, [(%s, held)])", w.place(step.Flag), w.index(step.FlagIndex, len(step.Flag.Cells)))
		} else {
			w.Linef("%s = held", w.place(step.Flag))
		}
	}
	w.block("if "+held, func() {
		for _, a := range step.Assignments {
			w.assignment(a)
		}
	})
}
