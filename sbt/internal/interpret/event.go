package interpret

import (
	"slices"

	"sbtbmc/sbt/internal/model"
)

// EventKind says what happens to a node.
type EventKind uint8

const (
	// Entered is the instant before a node is ticked.
	Entered EventKind = iota
	// Returned is the instant after it has answered.
	Returned
	// Halted is the instant after a running node is stopped or dropped.
	Halted
)

// Event is something that happens to a node, part-way through a tick.
type Event struct {
	Node    *model.Node
	Kind    EventKind
	Status  model.Status // Returned: the answer
	Starts  bool         // Entered: it was not running, and does not merely repeat a stored result
	WasIdle bool         // Entered: a node of an XML tree stored no status
	Repeats bool         // Returned: the answer merely repeats a stored result
	// Stages is how many of the tick's Stages come before, which gives the values at that instant.
	Stages int
}

// is reports whether this is the event that one of OpActive to OpHalted speaks of.
func (e Event) is(op model.Op) bool {
	switch op {
	case model.OpActive:
		return e.Kind == Entered
	case model.OpStarted:
		return e.Kind == Entered && e.Starts
	case model.OpHalted:
		return e.Kind == Halted
	}
	return e.Kind == Returned && e.Status == model.Success+model.Status(op-model.OpSuccess)
}

// note records an event that happens now.
func (r *Run) note(e Event) {
	if r.KeepEvents {
		e.Stages = len(r.tick.Stages)
		r.tick.Events = append(r.tick.Events, e)
	}
}

// history is what the events up to some instant of a run add up to.
type history struct {
	running  []bool
	finishes []finish
	seen     []uint8 // for the current tick, a bit for each of OpActive to OpHalted
	clock    int
	restart  int // when the root last started
}

type finish struct {
	status model.Status
	clock  int
}

func newHistory(m *model.Model) *history {
	n := len(m.Nodes)
	return &history{running: make([]bool, n), finishes: make([]finish, n), seen: make([]uint8, n)}
}

func (h *history) add(e Event) {
	i := e.Node.Index
	for op := model.OpActive; op <= model.OpHalted; op++ {
		if e.is(op) {
			h.seen[i] |= 1 << (op - model.OpActive)
		}
	}
	switch h.clock++; {
	case e.is(model.OpStarted) && i == 0:
		h.restart = h.clock
	case e.is(model.OpRunning):
		h.running[i] = true
	case e.is(model.OpHalted):
		h.running[i] = false
	case e.is(model.OpSuccess), e.is(model.OpFailure):
		h.running[i], h.finishes[i] = false, finish{e.Status, h.clock}
	}
}

// addTick begins a new tick, which has these events so far.
func (h *history) addTick(events []Event) {
	clear(h.seen)
	for _, e := range events {
		h.add(e)
	}
}

func (h *history) clone() *history {
	return &history{slices.Clone(h.running), slices.Clone(h.finishes), slices.Clone(h.seen), h.clock, h.restart}
}

func (h *history) result(nodes []*model.Node) model.Status {
	latest := finish{model.Invalid, h.restart}
	for _, n := range nodes {
		if f := h.finishes[n.Index]; f.clock > latest.clock {
			latest = f
		}
	}
	return latest.status
}

// value evaluates one of OpActive to OpResult.
func (h *history) value(e *model.Expr) model.Value {
	switch e.Op {
	case model.OpResult:
		return model.IntValue(int64(h.result(e.Nodes)))
	case model.OpRunsOn:
		return model.BoolValue(h.running[e.Node.Index])
	}
	return model.BoolValue(h.seen[e.Node.Index]&(1<<(e.Op-model.OpActive)) != 0)
}

// observer follows what the specifications remember from tick to tick. A run is back in an
// earlier state only if that is the same too.
type observer struct {
	watched  []*model.Expr
	history  *history
	snapshot string
}

func newObserver(m *model.Model) observer {
	o := observer{watched: model.Observations(m)}
	if len(o.watched) > 0 {
		o.history = newHistory(m)
		o.finishTick(nil)
	}
	return o
}

func (o *observer) finishTick(events []Event) {
	if o.history == nil {
		return
	}
	o.history.addTick(events)
	var snapshot []byte
	flag := func(n int) {
		if snapshot = append(snapshot, 0); o.history.running[n] {
			snapshot[len(snapshot)-1] = 1
		}
	}
	for _, e := range o.watched {
		if e.Op == model.OpResult {
			snapshot = append(snapshot, byte(o.history.result(e.Nodes)))
			flag(0)
		} else if e.Op != model.OpWhen {
			flag(e.Node.Index)
		}
	}
	o.snapshot = string(snapshot)
}
