package sbt

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
)

// Script lists the answers to a run's choices: those of the initial values, and those of each tick.
type Script struct {
	Initial []Value
	Ticks   [][]Value
}

// Replay interprets a script. A fault ends the trace and is no error. With an error, the trace
// has the ticks that were completed.
func Replay(ctx context.Context, m *Model, script Script) (*Trace, error) {
	answers := script.Initial
	next := func(Choice) (Value, error) {
		if len(answers) == 0 {
			return Value{}, errors.New("the model makes more choices than were recorded")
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
		tick, tickErr := run.Tick()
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

// RandomChooser answers each choice at random; a seed always gives the same answers. Numbers with
// no bounds are drawn from -100 to 100.
func RandomChooser(seed uint64) Chooser {
	source := rand.New(rand.NewPCG(seed, 0))
	return func(c Choice) (Value, error) {
		switch {
		case len(c.Domain.Members) > 0:
			return c.Domain.Members[source.IntN(len(c.Domain.Members))], nil
		case c.Domain.Ranged:
			low := c.Domain.Min.Rat().Num()
			count := new(big.Int).Sub(c.Domain.Max.Rat().Num(), low)
			count.Add(count, big.NewInt(1))
			draw := new(big.Int)
			for range len(count.Bits()) + 1 {
				draw.Lsh(draw, 64).Or(draw, new(big.Int).SetUint64(source.Uint64()))
			}
			return BigValue(draw.Mod(draw, count).Add(draw, low)), nil
		case c.Type == Bool:
			return BoolValue(source.IntN(2) == 1), nil
		case c.Type == Real:
			return RealValue(big.NewRat(source.Int64N(801)-400, 4)), nil
		}
		return IntValue(source.Int64N(201) - 100), nil
	}
}

// Equal reports whether two states of one model hold the same values.
func (s State) Equal(other State) bool {
	return slices.EqualFunc(s, other, func(a, b []Value) bool { return slices.EqualFunc(a, b, Value.Equal) })
}

// Closes reports whether tick t.Loop starts where the last tick ends, the tree's memory included.
func (t *Trace) Closes() bool {
	last, first := t.Ticks[len(t.Ticks)-1], t.Ticks[t.Loop]
	return last.End.Equal(first.Start) && last.memoryAfter == first.memoryBefore && (t.Second == nil || t.Second.Closes())
}
