package explicit

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	// A batch aims at this many ticks for each worker: enough to pay for starting a goroutine, and
	// few enough to stay in the cache.
	ticksPerBatch = 1 << 14
	// A narrow frontier is followed for this many states before the search looks up.
	narrowStretch = 256
	// A tick that makes so many choices is one of very many.
	manyChoices = 10
	// The search then looks up after so many ticks, and stands back this much longer than usual.
	crowdedPoll, hopelessness = 1 << 8, 4
)

// worker expands states without changing the graph, so that several can work at once. Their
// results are merged in order, which keeps the numbering of states the same on every run.
type worker struct {
	*search
	machine *machine
	open    []int // indexes into targets
	asleep  []*sleepers
	faults  bool // whether to report a fault

	ticks   []edge   // absent where the state or the label is new
	fresh   []uint64 // the keys of those, in order
	ends    []int    // for each state, where its ticks end
	hits    []hit
	count   int
	blocked bool
	resumed time.Time
	setback *surrender
}

// hit is a tick that meets a goal.
type hit struct {
	goal   *task.Goal
	state  uint32
	inputs smt.Valuation
}

func (s *search) worker(i int) *worker {
	for len(s.workers) <= i {
		w := &worker{search: s, machine: newMachine(s.step), faults: s.faultGoal != nil}
		w.open, w.asleep = s.sortTargets()
		s.workers = append(s.workers, w)
	}
	w := s.workers[i]
	w.open = slices.DeleteFunc(w.open, func(target int) bool { return !s.targets[target].Open() })
	return w
}

func (s *search) expandBatch(cores int) {
	g, first := s.graph, s.worker(0)
	keepEdges := slices.ContainsFunc(s.temporal, (*task.Goal).Open)
	share := max(1, ticksPerBatch*len(first.ends)/max(first.count, 1))
	if cores > 1 && (g.nodes.count-g.expanded())*4 >= share*cores && g.nodes.count-g.expanded() >= cores {
		share = min(share, (g.nodes.count-g.expanded())/cores)
		var group sync.WaitGroup
		for i := range cores {
			w, from := s.worker(i), g.expanded()+i*share
			group.Go(func() { w.setback = attempt(func() { w.expand(from, from+share) }) })
		}
		group.Wait()
		for _, w := range s.workers[:cores] {
			s.merge(w, keepEdges)
		}
	} else {
		for stop := g.expanded() + min(share, narrowStretch); g.expanded() < min(stop, g.nodes.count); {
			first.setback = attempt(func() { first.expand(g.expanded(), min(g.expanded()+share, g.nodes.count)) })
			s.merge(first, keepEdges)
		}
	}
	s.spend(0)
	s.Doing(fmt.Sprintf("%d states", g.nodes.count))
}

func (w *worker) expand(from, to int) {
	w.ticks, w.fresh, w.ends, w.hits, w.count = w.ticks[:0], w.fresh[:0], w.ends[:0], w.hits[:0], 0
	m := w.machine
	w.resumed = time.Now()
	for state := uint32(from); state < uint32(to); state++ {
		w.layout.unpack(w.graph.nodes.key(state), m.r)
		for _, asleep := range w.asleep {
			w.open = asleep.wake(m.r[asleep.register], w.open)
		}
		m.begin()
		// The choices read must not depend on which goals are open, so that list stays as it is
		// until the state is done.
		for more := true; more; more = m.advance() {
			if w.count++; w.count%pollEvery == 0 {
				w.spend(int64(8*(cap(w.ticks)+cap(w.fresh))) * int64(len(w.workers)))
			}
			if len(m.choices) >= manyChoices && w.count%crowdedPoll == 0 {
				w.standBack()
			}
			w.tick(state)
		}
		w.ends = append(w.ends, len(w.ticks))
		if len(w.hits) > 0 {
			w.open = slices.DeleteFunc(w.open, func(target int) bool { return target < 0 })
		}
	}
}

// standBack leaves the cores to other engines while one state takes ticks upon ticks.
func (w *worker) standBack() {
	if w.poll(); len(w.ends) == 0 && w.StandBack != nil {
		w.StandBack(hopelessness * time.Since(w.resumed))
		w.resumed = time.Now()
	}
}

// outputs runs the tick as far as the next state and the atoms, unless it is blocked.
func (s *search) outputs(m *machine) (allowed bool) {
	if s.cone.Blocked != smt.False {
		if m.run(s.stepCode[blockedOut]); m.r[s.stepOut[blockedOut][0]] != 0 {
			return false
		}
	}
	m.run(s.stepCode[stateOut])
	m.run(s.stepCode[atomsOut])
	return true
}

func (w *worker) tick(state uint32) {
	m := w.machine
	if !w.outputs(m) {
		if w.blocked = true; w.faults {
			w.faults, w.hits = false, append(w.hits, hit{w.faultGoal, state, m.valuation()})
		}
		return
	}
	for i, target := range w.open {
		index := max(target, ^target)
		if m.run(w.stepCode[firstTargetOut+index]); target >= 0 && m.r[w.stepOut[firstTargetOut+index][0]] != 0 {
			w.open[i], w.hits = ^target, append(w.hits, hit{w.targets[target], state, m.valuation()})
		}
	}
	w.ticks = append(w.ticks, edge{w.lookUp(w.graph.nodes, w.layout, stateOut), w.lookUp(w.labels, w.atomLayout, atomsOut)})
}

func (w *worker) lookUp(t *table, l layout, out int) uint32 {
	mark := len(w.fresh)
	w.fresh = l.pack(w.fresh, w.machine.r, w.stepOut[out])
	number := t.find(w.fresh[mark:])
	if number != absent {
		w.fresh = w.fresh[:mark]
	}
	return number
}

func (s *search) merge(w *worker, keepEdges bool) {
	g, fresh, from := s.graph, w.fresh, 0
	s.sawFault = s.sawFault || w.blocked
	for _, h := range w.hits {
		length := s.depth + 1
		if int(h.state) >= s.firstOfNextDepth {
			length++
		}
		s.Found(h.goal, length, func() *task.Run {
			nodes := g.ancestry(h.state)
			ticks := make([]edge, len(nodes)-1)
			for i, node := range nodes[1:] {
				ticks[i] = edge{node, absent}
			}
			run := s.runOf(nodes[0], ticks, task.NoLoop)
			run.Steps = append(run.Steps, h.inputs)
			return run
		})
	}
	if w.setback != nil {
		panic(*w.setback)
	}
	for _, end := range w.ends {
		state := g.expanded()
		if state == s.firstOfNextDepth {
			s.depth, s.firstOfNextDepth = s.depth+1, g.nodes.count
		}
		for _, e := range w.ticks[from:end] {
			if e.to == absent {
				e.to, fresh = g.add(fresh[:s.layout.words], uint32(state)), fresh[s.layout.words:]
			}
			if e.label == absent {
				e.label, _ = s.labels.add(fresh[:s.atomLayout.words])
				fresh = fresh[s.atomLayout.words:]
			}
			if keepEdges {
				g.edges = append(g.edges, e)
			}
		}
		g.finishNode()
		from = end
	}
}

// runOf finds the inputs for a walk. An absent label stands for any.
func (s *search) runOf(state uint32, ticks []edge, loop int) *task.Run {
	run := &task.Run{Loop: loop}
	var key []uint64
	polled := 0
	find := func(m *machine, matches func() bool) smt.Valuation {
		for m.begin(); !matches(); {
			if polled++; polled%pollEvery == 0 {
				s.poll()
			}
			if !m.advance() {
				panic("explicit: no tick matches an edge of the graph")
			}
		}
		return m.valuation()
	}
	is := func(m *machine, l layout, registers []int32, t *table, number uint32) bool {
		key = l.pack(key[:0], m.r, registers)
		return number == absent || slices.Equal(key, t.key(number))
	}
	m := newMachine(s.start)
	run.Initial = find(m, func() bool {
		if m.run(s.startCode[blockedOut]); m.r[s.startOut[blockedOut][0]] != 0 {
			return false
		}
		m.run(s.startCode[stateOut])
		return is(m, s.layout, s.startOut[stateOut], s.graph.nodes, state)
	})
	m = newMachine(s.step)
	for _, e := range ticks {
		s.layout.unpack(s.graph.nodes.key(state), m.r)
		run.Steps = append(run.Steps, find(m, func() bool {
			return s.outputs(m) && is(m, s.layout, s.stepOut[stateOut], s.graph.nodes, e.to) &&
				is(m, s.atomLayout, s.stepOut[atomsOut], s.labels, e.label)
		}))
		state = e.to
	}
	return run
}

// holds reports whether an atom is true in the ticks with a label.
func (s *search) holds(atom int, label uint32) bool {
	f := s.atomLayout.fields[atom]
	return s.labels.key(label)[f.word]>>f.shift&1 != 0
}
