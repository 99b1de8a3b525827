package hunt

import (
	"context"
	"math"
	"math/big"
	"slices"
	"strconv"

	"sbtbmc/bmc/internal/prover/leap"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// route is a run in the machine's numbers.
type route struct {
	initial []float64
	steps   [][]float64
	repeats []leap.Repeat
	loop    int
}

// routeTo walks to a spot again. If loop is not NoLoop, that step of the last leg starts a loop.
func (s *search) routeTo(end *spot, loop int) *route {
	var legs []*spot
	for ; end.from != nil; end = end.from {
		legs = append(legs, end)
	}
	r := &route{initial: end.initial, loop: task.NoLoop}
	for _, leg := range slices.Backward(legs) {
		if s.walk(leg, nil); loop != task.NoLoop {
			r.loop = len(r.steps) + loop
		}
		for step := range s.steps() {
			r.steps = append(r.steps, slices.Clone(s.choice(step)))
		}
		if leg.rounds == 0 {
			continue
		}
		if legs[0].length > leap.WrittenOut {
			r.repeatLast(leg.period, leg.rounds+1)
		} else {
			r.steps = append(r.steps, slices.Repeat(r.steps[len(r.steps)-leg.period:], int(leg.rounds))...)
		}
	}
	return r
}

// repeatLast makes a pattern of the last steps, which takes in the rounds just before it.
func (r *route) repeatLast(period int, times int64) {
	plain := 0 // where the steps after the last pattern begin
	if len(r.repeats) > 0 {
		plain = r.repeats[len(r.repeats)-1].To
	}
	for from := len(r.steps) - period; from-period >= plain && slices.EqualFunc(r.steps[from-period:from], r.steps[from:], slices.Equal); from -= period {
		r.steps, times = r.steps[:from], times+1
	}
	r.repeats = append(r.repeats, leap.Repeat{From: len(r.steps) - period, To: len(r.steps), Times: times})
}

// follow tries a run, and returns it as far as the goal if it meets that.
func (t *track) follow(initial []float64, parts ...[][]float64) *route {
	state, _ := t.begin(initial)
	if state == nil {
		return nil
	}
	t.reset(state)
	for _, part := range parts {
		for _, choice := range part {
			t.face()
			t.load(t.inputs, choice)
			switch t.take() {
			case blocked:
				return nil
			case met:
				return &route{initial: initial, steps: slices.Concat(parts...)[:t.steps()], loop: t.loop}
			}
		}
	}
	return nil
}

// shorten leaves out ever smaller pieces of a route, and then makes the initial values smaller, for
// as long as it still meets the goal and the budget lasts.
func (t *track) shorten(ctx context.Context, r *route, budget int64) *route {
	if len(r.repeats) > 0 || len(r.steps)*(len(t.states)+len(t.inputs)) > 4*maxTrackValues {
		return r
	}
	budget += t.spent
	try := func(initial []float64, parts ...[][]float64) bool {
		if ctx.Err() != nil {
			return false
		}
		better := t.follow(initial, parts...)
		if better != nil {
			r = better
		}
		return better != nil
	}
	r = t.withoutDetours(r)
	for size := len(r.steps) / 2; size > 0 && len(t.inputs) > 0; size = min(size*2/3, len(r.steps)/2) {
		for from := 0; from+size <= len(r.steps) && t.spent < budget; {
			if !try(r.initial, r.steps[:from], r.steps[from+size:]) {
				from += size
			}
		}
	}
	for i := range first(r.initial, maxNumbers) {
		for by := math.Trunc(r.initial[i]); math.Abs(by) >= 1; by = math.Trunc(by / 2) {
			smaller := slices.Clone(r.initial)
			if smaller[i] = clamp(t.product.Cone.InitInputs[i], smaller[i]-by); math.Abs(smaller[i]) < math.Abs(r.initial[i]) {
				try(smaller, r.steps)
			}
		}
	}
	return r
}

// withoutDetours drops in one go the steps that change nothing but what the next step overwrites.
func (t *track) withoutDetours(r *route) *route {
	if r.loop != task.NoLoop || t.follow(r.initial, r.steps) == nil {
		return r
	}
	var kept [][]float64
	state := slices.Clone(t.point(0))
	for step := 0; step < t.steps(); step++ {
		if step+1 < t.steps() {
			t.load(t.states, state)
			t.load(t.inputs, r.steps[step+1])
			if t.run(t.step, t.run(t.look, 0)); slices.Equal(t.appendValues(nil, t.nexts), t.point(step+2)) {
				continue
			}
		}
		kept, state = append(kept, r.steps[step]), t.point(step+1)
	}
	if better := t.follow(r.initial, kept); better != nil {
		return better
	}
	return r
}

// exact takes a float for the short decimal that it stands for.
func exact(value float64) smt.Number {
	if value == math.Trunc(value) && math.Abs(value) < exactUpTo {
		return smt.N(int64(value))
	}
	const digits = 13
	if r, ok := new(big.Rat).SetString(strconv.FormatFloat(value, 'e', digits, 64)); ok {
		return smt.FromRat(r)
	}
	return smt.Number{}
}

func valuation(variables []*smt.Term, values []float64) smt.Valuation {
	v := make(smt.Valuation, len(values))
	for i, value := range values {
		v[variables[i]] = exact(value)
	}
	return v
}

func (r *route) run(s *smt.System) *task.Run {
	run := &task.Run{Initial: valuation(s.InitInputs, r.initial), Loop: r.loop}
	for _, choice := range r.steps {
		run.Steps = append(run.Steps, valuation(s.Inputs, choice))
	}
	return run
}
