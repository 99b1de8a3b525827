package dsl

import (
	"fmt"
	"maps"
	"slices"

	"sbtbmc/dsl/internal/monitor"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

const feedUse = `a monitor is fed by a statement of its own, as in "verdict := commit(m)"; in the environment or "later", not under an "if"`

// watcher is a monitor as ordinary variables: its state, and a DEFINE for the state that the present
// values would lead to. So the interpreter, the engines and the exports need not know of monitors.
type watcher struct {
	*monitor.Machine // nil after an error
	values           map[monitor.Verdict]*sbt.Expr
	state, next      *sbt.Expr
	used             bool
}

func (r *resolver) declareMonitors() {
	r.monitors = map[string]*watcher{}
	for _, m := range r.file.Monitors {
		w := &watcher{values: map[monitor.Verdict]*sbt.Expr{}}
		define(r, r.monitors, m.Name, "the monitor", w)
		for i, verdict := range []monitor.Verdict{monitor.Safe, monitor.Unsafe, monitor.Unknown} {
			w.values[verdict] = r.evaluate(r.expr(&m.Values[i], scope{}), m.Values[i].Pos)
		}
		formula := r.monitorFormula(m.Spec)
		if formula == badExpr {
			continue
		}
		var err error
		if w.Machine, err = monitor.Build(formula, len(r.model.Enumerations)); err != nil {
			r.errorf(m.Name.Pos, "the monitor %s cannot be built: %v", quote(m.Name.Text), err)
			continue
		}
		r.expand(w, m.Name)
	}
}

func (r *resolver) monitorFormula(spec *syntax.Spec) *sbt.Expr {
	if spec.Formula.Contains(func(e *syntax.Expr) bool {
		op := operatorOf(e)
		return e.Kind == syntax.Reference && e.Extra != nil || isNodeTest(e) || isResult(*e) || sbt.OpActive <= op && op <= sbt.OpFailure
	}) {
		return r.errorf(spec.Formula.Pos, `a monitor sees only the values that variables have when it is fed, and no nodes, "at" or "trace"`)
	}
	formula := r.typed(&spec.Formula, sbt.Bool, "a monitor", scope{spec: spec.Kind, temporal: true})
	if spec.Kind == sbt.Invariant && formula != badExpr {
		return &sbt.Expr{Op: sbt.OpGlobally, High: sbt.Forever, Args: []*sbt.Expr{formula}}
	}
	return formula
}

func always(value *sbt.Expr) []sbt.Case { return []sbt.Case{{Options: []*sbt.Expr{value}}} }

func (r *resolver) expand(w *watcher, name syntax.Name) {
	add := func(suffix string, kind sbt.VariableKind, t sbt.Type, cases []sbt.Case) *sbt.Expr {
		v := &sbt.Variable{Index: len(r.model.Variables), Name: name.Text + "." + suffix, Pos: name.Pos, Kind: kind, Type: t,
			Hidden: kind == sbt.Defined, Cells: []*sbt.Assign{{Cases: cases}}}
		r.model.Variables = append(r.model.Variables, v)
		return &sbt.Expr{Op: sbt.OpRead, Type: t, Variable: v, Stage: sbt.EndOfTick}
	}
	w.state = add("state", sbt.Mutable, sbt.Int, always(r.integer(0)))
	w.state.Variable.Domain = sbt.Domain{Ranged: true, Min: sbt.IntValue(0), Max: sbt.IntValue(int64(len(w.Next) - 1))}
	conditions := make([]*sbt.Expr, len(w.Conditions))
	for i, condition := range w.Conditions {
		conditions[i] = add(fmt.Sprint("condition_", i+1), sbt.Defined, sbt.Bool, always(condition))
	}
	var transition func(*monitor.Decision) *sbt.Expr
	transition = func(d *monitor.Decision) *sbt.Expr {
		if r.spend(name.Pos, 1); d.Yes == nil {
			return r.integer(d.State)
		}
		return &sbt.Expr{Op: sbt.OpIf, Type: sbt.Int, Args: []*sbt.Expr{conditions[d.Condition], transition(d.Yes), transition(d.No)}}
	}
	cases := make([]sbt.Case, len(w.Next))
	for state := range cases {
		cases[state] = sbt.Case{When: r.isState(w.state, state), Options: []*sbt.Expr{transition(w.Decision(state))}}
	}
	cases[len(cases)-1].When = nil
	w.next = add("next", sbt.Defined, sbt.Int, cases)
}

func (r *resolver) isState(e *sbt.Expr, state int) *sbt.Expr {
	return &sbt.Expr{Op: sbt.OpEq, Args: []*sbt.Expr{e, r.integer(state)}}
}

// feed returns the assignments for a statement that feeds a monitor. Exactly one is to the
// statement's variable, which the formula may read, so the state takes its step before that.
func (r *resolver) feed(statement *syntax.Statement, call *syntax.Expr, s scope) (list []*sbt.Assignment) {
	w, reset := r.fed(call)
	if w == nil || w.Machine == nil {
		return nil
	}
	assign := func(v *sbt.Variable, cases ...sbt.Case) {
		list = append(list, &sbt.Assignment{Pos: statement.Target.Pos, Variable: v, Instant: statement.Instant,
			Entries: []sbt.Entry{{Value: &sbt.Assign{Cases: cases}}}})
	}
	after, failed := w.next, slices.Index(w.Verdicts, monitor.Unsafe)
	onFailure := func(tested, value *sbt.Expr) {
		if reset == "reset_on_failure" && failed >= 0 {
			assign(w.state.Variable, sbt.Case{When: r.isState(tested, failed), Options: []*sbt.Expr{value}}, always(w.state)[0])
		}
	}
	if call.Text == syntax.Commit {
		assign(w.state.Variable, always(w.next)...)
		after = w.state
	} else {
		onFailure(w.next, r.integer(max(failed, 0)))
	}
	if statement.Target.Text != "" {
		if v := r.target(statement.Target, s); v != nil {
			assign(v.Variable, r.verdictCases(w, after, v, statement.Target.Pos)...)
		}
	}
	if onFailure(w.state, r.integer(0)); reset == "reset" {
		assign(w.state.Variable, always(r.integer(0))...)
	}
	return list
}

// fed returns the monitor and the kind of reset that a call names.
func (r *resolver) fed(call *syntax.Expr) (w *watcher, reset string) {
	args := call.Args
	if len(args) == 2 && slices.Contains(syntax.ResetWords, args[1].Text) {
		args, reset = args[:1], args[1].Text
	}
	if len(args) != 1 || args[0].Kind != syntax.Reference {
		r.errorf(call.Pos, "%s takes the name of a monitor, and then reset or reset_on_failure if it is to start afresh", call.Text)
	} else if w = r.monitors[args[0].Text]; w == nil {
		r.errorf(args[0].Pos, "no monitor is called %s%s", quote(args[0].Text), spell.Hint(args[0].Text, maps.Keys(r.monitors)))
	} else {
		w.used = true
	}
	return w, reset
}

func (r *resolver) verdictCases(w *watcher, state *sbt.Expr, v *variable, pos sbt.Pos) (cases []sbt.Case) {
	if v.Array {
		r.errorf(pos, "%s is an array, and a monitor's verdict is stored in a plain variable", quote(v.declaration.Name.Text))
	}
	for _, verdict := range []monitor.Verdict{monitor.Safe, monitor.Unsafe, monitor.Unknown} {
		value := r.require(w.values[verdict], pos, v.Type, "each verdict that is stored in "+quote(v.declaration.Name.Text))
		if first := slices.Index(w.Verdicts, verdict); first >= 0 { // and the only one, for a final verdict
			cases = append(cases, sbt.Case{When: r.isState(state, first), Options: []*sbt.Expr{value}})
		}
	}
	cases[len(cases)-1].When = nil
	return cases
}
