package hunt

import (
	"math"

	"sbtbmc/bmc/internal/task"
)

// track records one walk, and notices when it meets the goal.
type track struct {
	*rig
	// points has the state before each step and after the last, and choices the inputs of each.
	points, choices []float64
	paths           []uint64
	// loop is where the lasso starts, once the walk has closed one.
	loop    int
	lastMet []int // by fairness condition, the last step that met it, or -1
	lassos  bool  // whether to look for them

	path   uint64 // of the coming step, so far
	visits []visit
	walks  uint32
	spent  int64
}

// visit is the first step of a walk that began in a state.
type visit struct {
	hash       uint64
	step, walk uint32
}

type outcome uint8

const (
	moved outcome = iota
	blocked
	met
)

func newTrack(g *rig) *track {
	const visitSlots = 1 << 15
	t := &track{rig: g, lastMet: make([]int, len(g.fair)), lassos: g.product.Liveness}
	if t.lassos {
		t.visits = make([]visit, visitSlots)
	}
	return t
}

func (t *track) steps() int { return len(t.paths) }

func (t *track) point(step int) []float64 { return t.points[step*len(t.states):][:len(t.states)] }

func (t *track) choice(step int) []float64 { return t.choices[step*len(t.inputs):][:len(t.inputs)] }

func (t *track) reset(state []float64) {
	t.points, t.choices, t.paths = append(t.points[:0], state...), t.choices[:0], t.paths[:0]
	t.loop, t.walks = task.NoLoop, t.walks+1
	for i := range t.lastMet {
		t.lastMet[i] = -1
	}
	t.closes()
}

// face readies the next step, so that the sensors can be read.
func (t *track) face() {
	t.load(t.states, t.point(t.steps()))
	t.path = t.run(t.look, 0)
}

// take takes the step with the inputs that the machine holds, unless it is blocked.
func (t *track) take() outcome {
	t.spent += t.cost()
	path := t.run(t.step, t.path)
	bad := t.r[t.bad] != 0
	if t.r[t.blocked] != 0 && !bad {
		return blocked
	}
	for i, at := range t.fair {
		if t.r[at] != 0 {
			t.lastMet[i] = t.steps()
		}
	}
	t.points, t.choices, t.paths = t.appendValues(t.points, t.nexts), t.appendValues(t.choices, t.inputs), append(t.paths, path)
	if bad || t.closes() {
		return met
	}
	return moved
}

// fairSince reports whether every fairness condition has been met in some step from the given one on.
func (t *track) fairSince(step int) bool {
	for _, last := range t.lastMet {
		if last < step {
			return false
		}
	}
	return true
}

func mix(hash uint64, value float64) uint64 {
	hash = (hash ^ math.Float64bits(value+0)) * 0x9E3779B97F4A7C15 // adding 0 unsigns a zero
	return hash ^ hash>>29
}

// closes reports whether the latest state ends a fair loop.
func (t *track) closes() bool {
	if !t.lassos {
		return false
	}
	hash := uint64(1)
	for _, value := range t.point(t.steps()) {
		if !(math.Abs(value) < exactUpTo) {
			return false
		}
		hash = mix(hash, math.RoundToEven(value*1e7))
	}
	v := &t.visits[hash>>32%uint64(len(t.visits))]
	if v.walk != t.walks || v.hash != hash {
		*v = visit{hash, uint32(t.steps()), t.walks}
	} else if t.fairSince(int(v.step)) {
		t.loop = int(v.step)
	}
	return t.loop != task.NoLoop
}
