package interpret

import (
	"context"
	"errors"
	"slices"

	"sbtbmc/sbt/internal/model"
)

// Script lists the answers to a run's choices: those of the initial values, and those of each tick.
type Script struct {
	Initial []model.Value
	Ticks   [][]model.Value
	// LastRound, if it is not 0, leaves the last tick unfinished after so many rounds of its loops.
	LastRound int
	// Leaps has those that come before some ticks, by the index of the tick.
	Leaps map[int]*Leap
}

// Replay interprets a script. A fault ends the trace and is no error. With an error, the trace
// has the ticks that were completed.
func Replay(ctx context.Context, m *model.Model, script Script) (*Trace, error) {
	answers := script.Initial
	next := func(Choice) (model.Value, error) {
		if len(answers) == 0 {
			return model.Value{}, errors.New("the model makes more choices than were recorded")
		}
		answer := answers[0]
		answers = answers[1:]
		return answer, nil
	}
	finished := func(err error) error {
		if err == nil && len(answers) > 0 {
			return errors.New("the model makes fewer choices than were recorded")
		}
		return err
	}
	run, err := Start(m, next)
	trace := &Trace{Initial: run.InitialChoices(), Loop: NoLoop}
	if err = finished(err); errors.As(err, &trace.Fault) {
		trace.Ticks = []Tick{{Start: run.State(), End: run.State()}}
		return trace, nil
	}
	for i := 0; err == nil && i < len(script.Ticks); i++ {
		answers = script.Ticks[i]
		if i == len(script.Ticks)-1 {
			run.programs.lastRound = script.LastRound
		}
		run.land(script.Leaps[i])
		tick, tickErr := run.Tick()
		tick.Leap = script.Leaps[i]
		if trace.Unfinished = errors.Is(tickErr, errCutShort); trace.Unfinished {
			tickErr = nil
		}
		if err = finished(tickErr); errors.As(err, &trace.Fault) {
			trace.Ticks = append(trace.Ticks, tick)
			return trace, nil
		}
		if err == nil {
			trace.Ticks, err = append(trace.Ticks, tick), ctx.Err()
		}
	}
	return trace, err
}

// Part runs a tick of an XML tree up to so many rounds of its loops. If it gets that far, the run is over.
func (r *Run) Part(rounds int) (Tick, error) {
	r.programs.lastRound = rounds
	defer func() { r.programs.lastRound = 0 }()
	tick, err := r.Tick()
	if errors.Is(err, errCutShort) {
		return tick, nil
	}
	return tick, err
}

// Equal reports whether two states of one model hold the same values.
func (s State) Equal(other State) bool {
	return slices.EqualFunc(s, other, func(a, b []model.Value) bool { return slices.EqualFunc(a, b, model.Value.Equal) })
}

// Close makes the trace a lasso, if the given tick starts where the last one ends, the tree's
// memory included. It then drops the ticks that only repeat the loop.
func (t *Trace) Close(loop int) bool {
	runs := []*Trace{t}
	if t.Second != nil {
		runs = append(runs, t.Second)
	}
	inAll := func(holds func(ticks []Tick) bool) bool {
		return !slices.ContainsFunc(runs, func(run *Trace) bool { return !holds(run.Ticks) })
	}
	end := len(t.Ticks)
	if !inAll(func(ticks []Tick) bool {
		return ticks[end-1].End.Equal(ticks[loop].Start) && ticks[end-1].memoryAfter == ticks[loop].memoryBefore
	}) {
		return false
	}
	same := func(i, j int) bool { return inAll(func(ticks []Tick) bool { return ticks[i].repeats(&ticks[j]) }) }
	for period := 1; loop+period < end; period++ {
		i := loop + period
		for (end-loop)%period == 0 && i < end && same(i, i-period) {
			i++
		}
		if i == end {
			end = loop + period
		}
	}
	for loop > 0 && same(loop-1, end-1) {
		loop, end = loop-1, end-1
	}
	for _, run := range runs {
		run.Ticks, run.Ending, run.Loop = run.Ticks[:end], Loops, loop
	}
	return true
}

// repeats reports whether two ticks start alike and choose alike, and so are the same tick.
func (t *Tick) repeats(other *Tick) bool {
	return t.Start.Equal(other.Start) && t.memoryBefore == other.memoryBefore && slices.EqualFunc(t.Choices, other.Choices, model.Value.Equal)
}
