package interpret

import (
	"errors"
	"slices"

	"sbtbmc/sbt/internal/model"
)

// tickView is one tick of one run as a specification sees it: at its end, or at an event.
type tickView struct {
	tick     *Tick
	statuses []model.Status
	// before is the history as the tick starts. Both are nil if the run kept no events.
	before, now *history
	event       *Event // nil at the end of the tick
	// breaches lists the events of this tick at which the condition of a "when" was false.
	breaches []int
}

func newTickView(m *model.Model, run *Trace) *tickView {
	v := &tickView{statuses: make([]model.Status, len(m.Nodes))}
	if len(run.Ticks) > 0 && run.Ticks[0].hasEvents {
		v.now = newHistory(m)
	}
	return v
}

// advance moves to the end of the next tick.
func (v *tickView) advance(tick *Tick) {
	v.tick, v.breaches = tick, nil
	for _, change := range tick.Changes {
		v.statuses[change.Node.Index] = change.Status
	}
	if v.now != nil {
		v.before = v.now.clone()
		v.now.addTick(tick.Events)
	}
}

func (v *tickView) cells(variable *model.Variable, number int32) []model.Value {
	if variable.Input && number == 0 {
		number = 1
	}
	stages := v.tick.Stages
	if v.event != nil {
		stages = stages[:v.event.Stages]
	} else if number < 0 {
		return v.tick.End[variable.Index]
	}
	cells := v.tick.Start[variable.Index]
	for _, stage := range stages {
		if stage.Variable == variable && (number < 0 || stage.Number <= int(number)) {
			cells = stage.Cells
		}
	}
	return cells
}

// Breach returns the first of the last tick's Events at which a formula that is a "when" is broken,
// and reports whether there is one.
func (t *Trace) Breach(m *model.Model, formula *model.Expr) (event int, found bool) {
	if formula.Op != model.OpWhen || t.Fault != nil || t.Unfinished {
		return 0, false
	}
	j := judge{trace: t, atoms: map[*model.Expr][]verdict{}}
	j.evaluateAtoms(m, formula)
	if len(j.views[0].breaches) == 0 {
		return 0, false
	}
	return slices.Min(j.views[0].breaches), true
}

var errNoEvents = errors.New("the run has no record of its events")

// observe evaluates one of OpActive to OpWhen.
func (ev *evaluator) observe(e *model.Expr) model.Value {
	j, judging := ev.world.(*judge)
	if !judging {
		panic(halt{ErrNotConstant})
	}
	switch v := j.views[runIndex(e.Second)]; {
	case v.now != nil && e.Op == model.OpWhen:
		holds := true
		for _, event := range model.EventsOf(e.Args[0]) {
			holds = j.views[runIndex(event.Second)].atEach(event, ev, e.Args[1]) && holds
		}
		return model.BoolValue(holds)
	case v.now != nil:
		return v.now.value(e)
	case e.Op == model.OpActive:
		return model.BoolValue(v.statuses[e.Node.Index] != model.Invalid)
	case e.Op <= model.OpFailure:
		return model.BoolValue(v.statuses[e.Node.Index] == model.Success+model.Status(e.Op-model.OpSuccess))
	}
	panic(halt{errNoEvents})
}

// atEach reports whether a condition holds at every such event of the tick. It is evaluated at all
// of them, since a fault at any makes the whole undefined.
func (v *tickView) atEach(event *model.Expr, ev *evaluator, condition *model.Expr) bool {
	end := v.now
	defer func() {
		v.now, v.event = end, nil
		ev.forget()
	}()
	v.now = v.before.clone()
	v.now.addTick(nil)
	holds := true
	for i, e := range v.tick.Events {
		if v.now.add(e); e.Node == event.Node && e.is(event.Op) {
			v.event = &v.tick.Events[i]
			ev.forget()
			if !ev.test(condition) {
				holds, v.breaches = false, append(v.breaches, i)
			}
		}
	}
	return holds
}
