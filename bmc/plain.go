package bmc

import (
	"errors"
	"slices"

	"sbtbmc/sbt"
)

const (
	// Looking for a plainer run stops after interpreting this many events, which takes a blink.
	plainEffort = 150_000
	// Of a choice with more values than this, no other is tried.
	maxAlternatives = 4
)

var errWanders = errors.New("the run is longer than the one that it should replace")

// plainer returns a run of an XML tree that breaks a formula in the same tick, with as little else
// going on as a greedy search can manage. Engines find a run of few ticks, but any leaf that does not
// matter may fail in it and set off recoveries, and a reader takes those for part of the cause.
func (c *checker) plainer(trace *sbt.Trace, formula *sbt.Expr) *sbt.Trace {
	if c.model.Document == nil || len(c.model.Assumptions) > 0 || trace.Ending != sbt.Stops || trace.Fault != nil || trace.Unfinished ||
		slices.ContainsFunc(trace.Ticks, func(t sbt.Tick) bool { return t.Leap != nil }) || 10*bustle(trace) > plainEffort {
		return trace
	}
	s := &plainSearch{model: c.model, formula: formula, original: trace, effort: plainEffort}
	var given []sbt.Value
	for _, tick := range trace.Ticks {
		given = append(given, tick.Choices...)
	}
	best := s.run(func(_ occasion, _ sbt.Choice, position int) (sbt.Value, bool) {
		return given[min(position, len(given)-1)], position < len(given)
	})
	if best == nil || !s.breaks(best.trace) {
		return trace
	}
	for improved := true; improved; {
		improved = false
		for i := 0; i < len(best.order); i++ {
			if better := s.improve(best, best.order[i]); better != nil {
				best, improved = better, true
			}
		}
	}
	return best.trace
}

// occasion names a choice so that it is recognised in a run that has gone another way before it.
type occasion struct {
	tick   int
	node   *sbt.Node
	among  string
	number int
}

// attempt is a run with its choices.
type attempt struct {
	trace   *sbt.Trace
	order   []occasion
	answers map[occasion]sbt.Value
	choices map[occasion]sbt.Choice
}

type plainSearch struct {
	model    *sbt.Model
	formula  *sbt.Expr
	original *sbt.Trace
	effort   int
}

// improve tries the other answers to one choice. Choices that only the new run makes all get their
// first answer, or all their second, which for leaves are success and running.
func (s *plainSearch) improve(old *attempt, changed occasion) *attempt {
	for _, other := range alternatives(old.choices[changed]) {
		for habit, needed := 0, !other.Equal(old.answers[changed]); needed && habit < 2 && s.effort > 0; habit++ {
			needed = false
			next := s.run(func(at occasion, choice sbt.Choice, _ int) (sbt.Value, bool) {
				if at == changed {
					return other, true
				} else if answer, known := old.answers[at]; known {
					return answer, true
				}
				needed = true
				if values := alternatives(choice); values != nil {
					return values[min(habit, len(values)-1)], true
				}
				answer, err := sbt.RandomChooser(0)(choice)
				return answer, err == nil
			})
			if next != nil && bustle(next.trace) < bustle(old.trace) && s.breaks(next.trace) {
				return next
			}
		}
	}
	return nil
}

func alternatives(c sbt.Choice) (values []sbt.Value) {
	low, lowFits := c.Domain.Min.Int64()
	high, highFits := c.Domain.Max.Int64()
	switch {
	case len(c.Domain.Members) > 0:
		return c.Domain.Members[:min(len(c.Domain.Members), maxAlternatives)]
	case c.Type == sbt.Bool:
		return []sbt.Value{sbt.BoolValue(false), sbt.BoolValue(true)}
	case c.Type == sbt.Int && c.Domain.Ranged && lowFits && highFits:
		for i := int64(0); i < maxAlternatives && uint64(i) <= uint64(high-low); i++ {
			values = append(values, sbt.IntValue(low+i))
		}
	}
	return values
}

// run interprets as many ticks as the original has. It is nil if one faults or goes round too often.
func (s *plainSearch) run(answer func(at occasion, choice sbt.Choice, position int) (sbt.Value, bool)) *attempt {
	a := &attempt{trace: &sbt.Trace{Initial: s.original.Initial, Loop: s.original.Loop}, answers: map[occasion]sbt.Value{}, choices: map[occasion]sbt.Choice{}}
	initial, counts := s.original.Initial, map[occasion]int{}
	var run *sbt.Run
	run, err := sbt.Start(s.model, func(choice sbt.Choice) (value sbt.Value, _ error) {
		if len(initial) > 0 {
			value, initial = initial[0], initial[1:]
			return value, nil
		}
		kind := occasion{tick: len(a.trace.Ticks), node: run.Current(), among: choice.Type.String() + choice.Domain.String()}
		at := kind
		at.number, counts[kind] = counts[kind], counts[kind]+1
		value, ok := answer(at, choice, len(a.order))
		if !ok {
			return value, errWanders
		}
		a.order, a.answers[at], a.choices[at] = append(a.order, at), value, choice
		return value, nil
	})
	for i := 0; err == nil && i < len(s.original.Ticks); i++ {
		const spareRounds = 4
		var tick sbt.Tick
		limit := len(s.original.Ticks[i].Rounds) + spareRounds
		if tick, err = run.Part(limit); len(tick.Rounds) >= limit {
			err = errWanders
		}
		a.trace.Ticks, s.effort = append(a.trace.Ticks, tick), s.effort-len(tick.Events)-len(tick.Choices)-len(s.model.Variables)
	}
	if err != nil {
		return nil
	}
	return a
}

// breaks reports whether the formula fails in a run's last tick, and no sooner.
func (s *plainSearch) breaks(trace *sbt.Trace) bool {
	sooner := *trace
	sooner.Ticks = trace.Ticks[:len(trace.Ticks)-1]
	return trace.Shows(s.model, s.formula, false) && (len(sooner.Ticks) == 0 || !sooner.Shows(s.model, s.formula, false))
}

// bustle measures how much a reader has to follow: what the leaves do, and above all their failures.
func bustle(trace *sbt.Trace) (total int) {
	for _, tick := range trace.Ticks {
		for _, e := range tick.Events {
			if len(e.Node.Children) == 0 {
				total++
			}
			if len(e.Node.Children) == 0 && e.Status == sbt.Failure {
				total++
			}
		}
	}
	return total
}
