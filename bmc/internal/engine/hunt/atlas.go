package hunt

import (
	"math"
	"math/rand/v2"
)

const maxCells = 1 << 11

// spot is a state that a walk has reached, and the way there. The steps are not kept: the policy and
// the seed make them again.
type spot struct {
	state []float64
	// from is nil at the start of a run, which has initial inputs instead.
	from    *spot
	initial []float64
	policy  *policy
	seed    uint64
	steps   int
	// After the steps, their last period are taken this many rounds more.
	period int
	rounds int64

	walked int   // the steps from the start of the run, without those rounds
	length int64 // and with them
}

// atlas keeps the spots that are worth walking on from. It has a cell for each setting of the
// switches that has been seen, and in it the record of each gauge.
type atlas struct {
	cells   []*cell
	byHash  map[uint64]*cell
	leaders []*record // by gauge, over all cells
	// broken lists the records that the walk under way has set.
	broken []*record
}

type cell struct {
	records []record
	picked  int
}

type record struct {
	value  float64
	length int64
	spot   *spot
	step   int // of the walk under way, if that has set it; otherwise -1
}

func newAtlas(g *rig) *atlas {
	return &atlas{byHash: map[uint64]*cell{}, leaders: make([]*record, len(g.gauges))}
}

func (r *record) loses(value float64, length int64) bool {
	return value < r.value || value == r.value && length < r.length
}

// note reads the instruments in a step that has just been taken.
func (a *atlas) note(g *rig, step int, length int64) {
	g.run(g.measure, 0)
	var hash uint64
	for _, s := range g.switches {
		hash = mix(hash+1, g.r[s.at])
	}
	c := a.byHash[hash]
	switch {
	case c != nil:
	case len(a.cells) == maxCells:
		c = a.cells[hash%maxCells]
	default:
		c = &cell{records: make([]record, len(g.gauges))}
		for i := range c.records {
			c.records[i] = record{value: math.Inf(1), step: -1}
		}
		a.cells, a.byHash[hash] = append(a.cells, c), c
	}
	for i, at := range g.gauges {
		r, value := &c.records[i], g.r[at]
		if !r.loses(value, length) {
			continue
		}
		if a.leaders[i] == nil || a.leaders[i].loses(value, length) {
			a.leaders[i] = r
		}
		if r.step < 0 {
			a.broken = append(a.broken, r)
		}
		r.value, r.length, r.step = value, length, step
	}
}

// settle gives the records that a walk has set their spots.
func (a *atlas) settle(at func(step int) *spot) {
	made := map[int]*spot{}
	for _, r := range a.broken {
		if made[r.step] == nil {
			made[r.step] = at(r.step)
		}
		r.spot, r.step = made[r.step], -1
	}
	a.broken = a.broken[:0]
}

// pick favours the gauges that aim at the goal, the best of each, and the cells picked least. It
// may return nil.
func (a *atlas) pick(random *rand.Rand, aims int) *spot {
	if len(a.cells) == 0 {
		return nil
	}
	gauge := random.IntN(len(a.leaders))
	if aims > 0 && random.IntN(2) == 0 {
		gauge = random.IntN(aims)
	}
	if leader := a.leaders[gauge]; leader != nil && random.IntN(2) == 0 {
		return leader.spot
	}
	c := a.cells[random.IntN(len(a.cells))]
	if other := a.cells[random.IntN(len(a.cells))]; other.picked < c.picked {
		c = other
	}
	c.picked++
	return c.records[gauge].spot
}
