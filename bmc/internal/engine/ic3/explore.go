package ic3

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"sbtbmc/internal/circuit"
)

const (
	// A pass over this many gates takes as long as a unit of the solver's work.
	gatesPerWork = 12
	leastPasses  = 4
	mostVisited  = 1 << 20
)

// explorer looks for runs by simulation. A lane goes on for as long as it meets new states, and
// then starts again from a step that showed something new, with some of its choices changed.
type explorer struct {
	*simulator
	*mutator
	ctx context.Context

	corpus []*step
	// samples has all of the corpus, and known what is sure to be reachable.
	samples, known knownStates
	// landmarks are the targets, in the order of the last inputs that they depend on.
	landmarks []landmark
	sought    []int // those that no run has met, or that are wanted sooner
	latchSeen row
	visited   map[uint64]struct{}
	lanes     [lanes]lane
	room      int64 // the bytes that runs may still take
	leaping   bool
	roaming   bool // it looks for states of every kind, and not for the targets
	tallies   []tally
}

// lane is a run under way. A steady one keeps its inputs until it is seen to go round, which takes it
// through long counts.
type lane struct {
	last   *step // nil if it is to start again
	length int
	mark   uint64 // of its state when its length was last a power of two
}

func isSteady(lane int) bool { return lane%4 == 0 }

type landmark struct {
	*quest
	focus int
}

func newExplorer(ctx context.Context, d *design, memory int64) *explorer {
	x := &explorer{simulator: newSimulator(d), ctx: ctx, latchSeen: newRow(d.ownLatches), visited: map[uint64]struct{}{}, room: memory, tallies: talliesOf(d)}
	x.mutator = newMutator(x.simulator, rand.New(rand.NewPCG(1, 2)))
	x.known.latches, x.samples.latches = make([]row, len(d.Latches)), make([]row, len(d.Latches))
	x.keep(&step{state: newRow(len(d.Latches))})
	last := make([]int, len(d.Nodes))
	for i, input := range d.Inputs[:d.ownInputs] {
		for _, bit := range input.Bits {
			last[bit.Node()] = i
		}
	}
	for node, gate := range d.Nodes {
		// What may block a step has inputs from all over, which say nothing of where a target is.
		if d.IsGate(node) && node != d.Going.Node() {
			last[node] = max(last[gate.X.Node()], last[gate.Y.Node()])
		}
	}
	for _, q := range d.quests {
		if q.target != circuit.False {
			x.sought, x.landmarks = append(x.sought, len(x.landmarks)), append(x.landmarks, landmark{q, last[q.target.Node()]})
		}
	}
	slices.SortStableFunc(x.landmarks, func(a, b landmark) int { return a.focus - b.focus })
	return x
}

// explore goes on until it has spent about so much work since it last met a target.
func (x *explorer) explore(budget int64) {
	cost := int64(len(x.Nodes)/gatesPerWork + lanes*8)
	steps := make([]*step, lanes)
	for spent := int64(0); spent < max(budget, leastPasses*cost) && len(x.sought) > 0 && x.room > 0 && x.ctx.Err() == nil; {
		if spent += cost; x.pass(steps) {
			spent = 0
		}
	}
}

// pass fills in a step for each lane, and reports whether one met a target.
func (x *explorer) pass(steps []*step) (met bool) {
	for lane := range steps {
		steps[lane] = x.nextStep(lane)
	}
	x.advance(steps)
	met = x.observe(steps)
	for lane, t := range steps {
		x.goOn(lane, t)
	}
	return met
}

// goOn decides whether a lane goes on from the step that it has just taken.
func (x *explorer) goOn(lane int, t *step) {
	const steadyLength, restlessLength, staleLength = 4096, 16, 2
	l, hash := &x.lanes[lane], x.hash(t.state)
	var stops bool
	switch fresh := x.visit(hash); {
	case isSteady(lane) && !x.roaming:
		stops = hash == l.mark || x.IntN(steadyLength) == 0
	case fresh || isSteady(lane):
		stops = x.IntN(restlessLength) == 0
	default:
		stops = x.IntN(staleLength) == 0
	}
	if l.last, l.length = t, l.length+1; l.length&(l.length-1) == 0 {
		l.mark = hash
	}
	if stops || x.value(x.Going)>>lane&1 == 0 {
		l.last, l.length, l.mark = nil, 0, 0
	} else if x.leaping && lane >= lanes/2 {
		l.last = x.leap(t)
	}
}

func (x *explorer) nextStep(lane int) *step {
	if x.roaming {
		return x.roam(lane)
	}
	if t := x.lanes[lane].last; t != nil && isSteady(lane) {
		return &step{before: t, inputs: t.inputs, focus: t.focus}
	} else if t != nil {
		return &step{before: t, inputs: x.mutate(t.inputs, t.focus), focus: t.focus}
	}
	t, focus := x.pick()
	before := t
	if t.before != nil && !t.invented && x.IntN(3) > 0 {
		before = t.before
	}
	return &step{before: before, inputs: x.mutate(t.inputs, focus), focus: focus}
}

// pick returns a step to start from: mostly one that met a target next to one that is sought.
func (x *explorer) pick() (t *step, focus int) {
	if x.IntN(4) > 0 {
		const reach = 64
		// The earlier targets come first, since the way to the later ones often lies through them.
		at := x.sought[x.skewed(len(x.sought))]
		direction := []int{-1, -1, 1}[x.IntN(3)]
		for i := at + direction*(1+x.skewed(8)); i >= 0 && i < len(x.landmarks) && max(i-at, at-i) < reach; i += direction {
			if t := x.landmarks[i].best; t != nil {
				return t, x.landmarks[[]int{i, at}[x.IntN(2)]].focus
			}
		}
	}
	t = x.corpus[len(x.corpus)-1-x.skewed(len(x.corpus))]
	return t, t.focus
}

// observe keeps the steps of the last pass that met a target sooner than before, or set a latch
// for the first time.
func (x *explorer) observe(steps []*step) (met bool) {
	all, kept := uint64(1)<<len(steps)-1, uint64(0)
	x.sought = slices.DeleteFunc(x.sought, func(i int) bool {
		q := x.landmarks[i]
		for meeting := x.value(q.target) & all; meeting != 0; meeting &= meeting - 1 {
			if lane := bits.TrailingZeros64(meeting); (q.best == nil || steps[lane].ticks < q.best.ticks) && (!steps[lane].leapt || q.Rough && q.Quiet && !steps[lane].invented) {
				q.best, q.frames, q.excluded, steps[lane].focus = steps[lane], 0, false, q.focus
				kept |= 1 << lane
			}
		}
		return !q.Open() || q.abandoned || q.best != nil && (q.Rough && q.Quiet || !x.finds || q.best.ticks <= q.clear+1)
	})
	met = kept != 0
	for lane, t := range steps {
		if x.value(x.Going)>>lane&1 == 0 {
			continue
		}
		for word := range x.latchSeen {
			if fresh := t.state[word] & x.own(word) &^ x.latchSeen[word]; fresh != 0 && !t.leapt {
				x.latchSeen[word], kept = x.latchSeen[word]|fresh, kept|1<<lane
			}
		}
		if kept>>lane&1 != 0 {
			x.keep(t)
		}
	}
	return met
}

// own masks the system's latches in a word of a state.
func (x *explorer) own(word int) uint64 { return uint64(1)<<min(x.ownLatches-64*word, 64) - 1 }

// keep adds a step to the corpus, which holds on to the run before it.
func (x *explorer) keep(t *step) {
	const overhead, typicalRun = 96, 8
	x.corpus, x.room = append(x.corpus, t), x.room-int64(typicalRun*(overhead+8*len(t.state)+8*len(t.inputs)))
	if x.samples.add(t); !t.leapt {
		x.known.add(t)
	}
}

// hash covers the system's part of a state.
func (x *explorer) hash(state row) (hash uint64) {
	for word := range x.latchSeen {
		hash = (hash ^ state[word]&x.own(word)) * 0x9E3779B97F4A7C15
		hash ^= hash >> 29
	}
	return hash
}

// visit reports whether a state is new.
func (x *explorer) visit(hash uint64) bool {
	if len(x.visited) == mostVisited {
		clear(x.visited)
	}
	before := len(x.visited)
	x.visited[hash] = struct{}{}
	return len(x.visited) > before
}

// follow takes a run on through some inputs, and returns its last step.
func (x *explorer) follow(t *step, inputs []row) *step {
	for _, given := range inputs {
		t = &step{before: t, inputs: given, focus: t.focus}
		x.advance([]*step{t})
		x.observe([]*step{t})
	}
	return t
}
