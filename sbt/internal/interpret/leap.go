package interpret

import "slices"

// Leap stands for ticks that a trace leaves out: the Period ticks before it are taken Rounds more
// times, with the same choices. The interpreter takes its word for that, and goes on from Landing.
type Leap struct {
	Period  int
	Rounds  int64
	Landing State
}

// Ticks is the number of ticks that are left out.
func (l *Leap) Ticks() int { return l.Period * int(l.Rounds) }

// land gives the variables the values that they have after a leap, if there is one.
func (r *Run) land(leap *Leap) {
	if leap != nil {
		r.state, r.tick.End = slices.Clone(leap.Landing), leap.Landing
		r.eval.forget()
	}
}

// Number returns the number in the run of one of the Ticks, counting from 1, and counting the ticks
// that leaps leave out.
func (t *Trace) Number(index int) int {
	number := index + 1
	for i := range t.Ticks[:index+1] {
		if leap := t.Ticks[i].Leap; leap != nil {
			number += leap.Ticks()
		}
	}
	return number
}

// Length is the Number of the last tick.
func (t *Trace) Length() int { return t.Number(len(t.Ticks) - 1) }
