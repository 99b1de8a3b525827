// Package interpret runs a model node by node, with exact numbers, and judges formulas on its runs.
//
// It checks the engines, so it must never import the encoding or the solver's terms.
package interpret

import (
	"errors"
	"fmt"
	"slices"

	"sbtbmc/sbt/internal/model"
)

// Run is the interpreter: one run of a model, a tick at a time.
type Run struct {
	// OnVisit, if set, is called each time control reaches a node. The status is Invalid until
	// the node returns. State gives the values at that moment; a leaf is reported as it returns.
	OnVisit func(node *model.Node, returns model.Status)
	// KeepEvents makes each Tick list its Events. Start sets it for a tree from XML, and where a
	// specification needs them.
	KeepEvents bool

	model    *model.Model
	chooser  Chooser
	eval     evaluator
	state    State
	initial  []model.Value
	tree     treeState
	watch    observer
	programs programState
	stages   stageNumbers
	tick     Tick
	delayed  []delayedWrite
	places   []model.Pos // where each of tick.Stages was assigned
}

type delayedWrite struct {
	node       *model.Node
	assignment *model.Assignment
}

// Start computes the initial values. If that fails with a *Fault, the run is returned too, for
// the values that it has.
func Start(m *model.Model, chooser Chooser) (run *Run, err error) {
	run = &Run{model: m, chooser: chooser, state: make(State, len(m.Variables)), tree: newTreeState(m), stages: numberStages(m)}
	run.watch = newObserver(m)
	if m.Document != nil {
		run.programs = programState{stored: make([]model.Status, len(m.Nodes)), temporaries: map[*model.Variable][]model.Value{}}
	}
	run.KeepEvents = m.Document != nil || len(run.watch.watched) > 0
	run.eval = evaluator{world: run, choose: run.choose, inferences: &run.tick.Inferences}
	for _, v := range m.Variables {
		if v.Kind != model.Defined {
			run.state[v.Index] = slices.Repeat([]model.Value{placeholder(v)}, len(v.Cells))
		}
	}
	defer catchHalt(&err)
	defer func() { run.initial = run.tick.Choices }()
	for _, v := range m.Variables {
		for cell := range run.state[v.Index] {
			run.state[v.Index][cell] = run.eval.assign(v, v.Cells[cell])
			run.eval.forget()
		}
		checkDomain(v, run.state[v.Index], v.Pos, "starts as")
	}
	return run, nil
}

// placeholder stands for the value of a variable that a fault kept from being initialised.
func placeholder(v *model.Variable) model.Value {
	switch {
	case v.Domain.Ranged:
		return v.Domain.Min
	case len(v.Domain.Members) > 0:
		return v.Domain.Members[0]
	}
	return model.As(model.Value{}, v.Type)
}

func checkDomain(v *model.Variable, cells []model.Value, pos model.Pos, verb string) {
	for cell, value := range cells {
		if !v.Domain.Contains(value) {
			raiseFault(pos, "%s %s %s, outside its domain %s", model.CellName(v, cell), verb, value, v.Domain)
		}
	}
}

// State returns the current values.
func (r *Run) State() State { return slices.Clone(r.state) }

// InitialChoices returns the choices made for the initial values.
func (r *Run) InitialChoices() []model.Value { return r.initial }

// Tick runs one tick. After an error, which may be a *Fault, the tick is returned as far as it
// got and the run is over.
func (r *Run) Tick() (tick Tick, err error) {
	start, memory := r.tick.End, r.tick.memoryAfter
	if start == nil {
		start, memory = r.State(), r.memory()
	}
	if len(r.tick.Inferences) > 0 {
		r.eval.forget() // so that this tick lists its own
	}
	r.tick = Tick{Start: start, hasEvents: r.KeepEvents, memoryBefore: memory}
	r.delayed, r.places = r.delayed[:0], r.places[:0]
	defer func() {
		r.tick.End = r.State()
		r.tick.Changes = r.tree.finishTick(r.model)
		r.watch.finishTick(r.tick.Events)
		r.tick.memoryAfter = r.memory()
		if fault := (*Fault)(nil); errors.As(err, &fault) {
			fault.Node = r.Current()
		}
		tick = r.tick
	}()
	defer catchHalt(&err)
	if !r.eval.test(r.model.Prerequisite) {
		r.drop(r.model.Nodes[0])
		return
	}
	r.updateEnvironment(true)
	if r.model.Document != nil {
		r.drive()
	} else {
		r.visit(r.model.Nodes[0])
	}
	for _, write := range r.delayed {
		r.execute(write.assignment, write.node)
	}
	r.updateEnvironment(false)
	r.checkDomains(0, "ends the tick as")
	return
}

// memory stands for all the state of the run but its variables.
func (r *Run) memory() string { return r.watch.snapshot + r.tree.snapshot + r.programs.snapshot() }

func (r *Run) updateEnvironment(instant bool) {
	for _, a := range r.model.Environment {
		if a.Instant == instant {
			r.execute(a, nil)
		}
	}
}

// checkDomains looks at the last stage of each variable that changed from some stage of the tick on.
func (r *Run) checkDomains(from int, verb string) {
	for i, stage := range r.tick.Stages[from:] {
		if cells := r.state[stage.Variable.Index]; &cells[0] == &stage.Cells[0] {
			checkDomain(stage.Variable, cells, r.places[from+i], verb)
		}
	}
}

func (r *Run) choose(c Choice) model.Value {
	v, err := r.chooser(c)
	if err != nil {
		panic(halt{err})
	}
	if v.Type() == model.Int && c.Type == model.Real {
		v = model.As(v, model.Real)
	}
	if v.Type() != c.Type || !c.Domain.Contains(v) {
		panic(halt{fmt.Errorf("the choice %s is not one that the model offers here", v)})
	}
	r.tick.Choices = append(r.tick.Choices, v)
	return v
}

func (r *Run) cells(v *model.Variable, _ view) []model.Value {
	if v.Kind == model.Temporary {
		return r.programs.temporaries[v]
	}
	return r.state[v.Index]
}

func (r *Run) execute(a *model.Assignment, node *model.Node) {
	cells := slices.Clone(r.state[a.Variable.Index])
	var written []bool
	if len(a.Entries) > 1 {
		written = make([]bool, len(cells))
	}
	for _, entry := range a.Entries {
		cell := r.cellOf(a.Variable, entry.Index, a.Pos)
		value := r.eval.assign(a.Variable, entry.Value)
		if written != nil {
			if written[cell] {
				continue
			}
			written[cell] = true
		}
		cells[cell] = value
	}
	r.store(Stage{a.Variable, r.stages.assignments[a], node, cells}, a.Pos)
}

func (r *Run) cellOf(v *model.Variable, index *model.Expr, pos model.Pos) int {
	if index == nil {
		return 0
	}
	return r.eval.index(index, v, len(v.Cells), pos)
}

func (r *Run) store(stage Stage, pos model.Pos) {
	r.state[stage.Variable.Index] = stage.Cells
	r.eval.forget()
	r.tick.Stages, r.places = append(r.tick.Stages, stage), append(r.places, pos)
}

func (r *Run) act(n *model.Node) (status model.Status) {
	for _, step := range n.Steps {
		if step.Kind == model.ReadEnvironment && !r.sense(step, n) {
			continue
		}
		for _, a := range step.Assignments {
			if step.Kind == model.WriteEnvironment && !a.Instant {
				r.delayed = append(r.delayed, delayedWrite{n, a})
			} else {
				r.execute(a, n)
			}
		}
		for _, outcome := range step.Outcomes {
			if outcome.When == nil || r.eval.test(outcome.When) {
				status = outcome.Status
				break
			}
		}
	}
	return status
}

// sense evaluates and records the condition of a read_environment.
func (r *Run) sense(step *model.Step, n *model.Node) bool {
	held := r.eval.test(step.Condition) && (!step.MayFail || r.choose(Choice{Type: model.Bool}).Bool())
	if step.Flag != nil {
		cells := slices.Clone(r.state[step.Flag.Index])
		cells[r.cellOf(step.Flag, step.FlagIndex, n.Pos)] = model.BoolValue(held)
		r.store(Stage{step.Flag, r.stages.flags[step], n, cells}, n.Pos)
	}
	return held
}
