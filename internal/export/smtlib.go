package export

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// writeSMTLIB writes the transition system as plain definitions, which every solver reads.
func writeSMTLIB(out io.Writer, m *sbt.Model, options Options) error {
	if len(m.Assumptions) > 0 {
		return errors.New("the smt2 export cannot carry assume, since it has no temporal formulas; the smv export can")
	}
	return code.Encoded(m, func(e *sbt.Encoding) error { return writeSystem(out, e, options) })
}

func writeSystem(out io.Writer, e *sbt.Encoding, options Options) error {
	m, script := e.Model, smt.NewScript(out)
	b, system := e.Builder, e.System
	script.Comment("Exported by sbtbmc from " + strings.ReplaceAll(options.Source, "\n", " ") + `.
One step is one tick. A state is the variables as a tick starts; the choices are a tick's inputs.
  (init STATE INITIAL_CHOICES)   a start without a fault     (initial_fault INITIAL_CHOICES)
  (trans STATE CHOICES NEXT)     a tick without a fault      (fault STATE CHOICES)
  (spec_N STATE CHOICES)         invariant N holds in this tick; temporal formulas are left out
An empty list of arguments is left out, and a function with none is written without brackets.`)
	ends := cmp.Or(system.TickEnds, smt.True)
	if ends != smt.True {
		script.Comment(`But this tree loops within a tick, and there a step ends too. (tick_ends STATE CHOICES) marks the
steps that end a tick; in the others spec_N is true and possible_N is false.`)
		for _, spec := range m.Specs {
			if spec.Kind != sbt.LTL && spec.Kind != sbt.CTL && !spec.Formula.Temporal() {
				e.Atom(spec.Formula) // for the state that it keeps from step to step
			}
		}
	}
	for number, name := range m.Enumerations {
		script.Comment(fmt.Sprintf("The member '%s' is %d.", strings.ReplaceAll(name, "\n", " "), number))
	}
	script.Line("(set-logic ALL)")
	var state, next, starts, steps []*smt.Term
	for _, s := range system.States {
		after := b.Var(s.Var.Name+"_next", s.Var.Sort, smt.Everything)
		// With its range, the variable would let the simplifier drop the test that keeps it there.
		before := b.Var(s.Var.Name, s.Var.Sort, smt.Everything)
		state, next = append(state, before), append(next, after)
		starts, steps = append(starts, b.Eq(before, s.Init)), append(steps, b.Eq(after, s.Next))
	}
	define := func(name string, body *smt.Term, choices []*smt.Term, parameters ...[]*smt.Term) {
		var binders []string
		for _, group := range parameters {
			for _, v := range group {
				binders = append(binders, "("+smt.Symbol(v)+" "+v.Sort.String()+")")
			}
		}
		text := smt.Formula(body)
		if len(choices) > 0 {
			text = "(and " + strings.Join(code.Map(choices, smt.Bounds), " ") + "\n  " + text + ")"
		}
		script.Line("(define-fun ", name, " (", strings.Join(binders, " "), ") Bool\n  ", text, ")")
	}
	current := code.Map(system.States, func(s smt.State) *smt.Term { return s.Var })
	define("initial_fault", system.InitBlocked, system.InitInputs, system.InitInputs)
	define("init", b.And(append(starts, b.Not(system.InitBlocked))...), system.InitInputs, state, system.InitInputs)
	define("fault", system.Blocked, system.Inputs, current, system.Inputs)
	define("trans", b.And(append(steps, b.Not(system.Blocked))...), system.Inputs, current, system.Inputs, next)
	if ends != smt.True {
		define("tick_ends", ends, nil, current, system.Inputs)
	}
	for _, spec := range m.Specs {
		if spec.Kind != sbt.Invariant && spec.Kind != sbt.Possible {
			continue
		}
		if spec.Formula.Temporal() {
			script.Comment(fmt.Sprintf("Specification %d is left out: it is a possible that looks into the past.", spec.Number))
			continue
		}
		value, undefined := e.Atom(spec.Formula)
		holds := b.And(value, b.Not(undefined))
		name, body := fmt.Sprint("spec_", spec.Number), b.Implies(ends, holds)
		script.Comment(strings.TrimPrefix(spec.Name+": "+spec.Text, ": "))
		if spec.Kind == sbt.Possible {
			name, body = fmt.Sprint("possible_", spec.Number), b.And(ends, holds)
			script.Comment("It holds if this is true in some tick of some run.")
		}
		define(name, body, nil, current, system.Inputs)
	}
	return script.Err()
}
