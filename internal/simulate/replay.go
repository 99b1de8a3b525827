package simulate

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"sbtbmc/internal/report"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// ErrDeparts is wrapped when a model no longer does what a report says.
var ErrDeparts = errors.New("the model departs from the report")

// Replay prints a saved run, and the second one too if it has two. The error is a *sbt.Fault where
// the run ends in the same tick's fault as it did before.
func (p *Printer) Replay(trace *report.JSONTrace) error {
	if trace.Second == nil {
		return p.replay(trace)
	}
	p.printf("trace 1\n")
	if err := p.replay(trace); err != nil {
		return err
	}
	p.printf("trace 2\n")
	return p.replay(trace.Second)
}

func (p *Printer) replay(trace *report.JSONTrace) error {
	answers := trace.InitialChoices
	err := p.start(func(c sbt.Choice) (sbt.Value, error) {
		if len(answers) == 0 {
			return sbt.Value{}, errors.New("it makes a choice that the report does not have")
		}
		answer := answers[0]
		answers = answers[1:]
		return decode(answer, c.Type)
	})
	want := map[string]string{}
	for i := 0; err == nil && i < len(trace.Ticks); i++ {
		saved := trace.Ticks[i]
		if r := saved.Repeat; r != nil {
			p.printf("the saved run takes the last %d tick(s) %d more times, which is too many to replay\n", r.Ticks, r.Times)
			return p.err
		}
		if err = p.compareValues(saved.Start, p.run.State()); err != nil {
			return fmt.Errorf("%w at the start of tick %d: %w", ErrDeparts, i+1, err)
		}
		answers = saved.Choices
		if trace.Unfinished && i == len(trace.Ticks)-1 && p.teller != nil {
			err = p.unfinishedTick(saved, trace.Spins)
			break
		}
		var tick sbt.Tick
		if tick, err = p.tick(); err != nil {
			break
		}
		maps.Copy(want, saved.Status)
		err = cmp.Or(compareEvents(saved.Events, tick.Events), p.compareValues(saved.End, tick.End), p.compareStatuses(want))
		if err == nil && trace.Fault != nil && i == len(trace.Ticks)-1 {
			err = errors.New("the fault no longer happens")
		}
		if err != nil {
			return fmt.Errorf("%w in tick %d: %w", ErrDeparts, i+1, err)
		}
	}
	if loop := cmp.Or(trace.Loop, trace.DivergesFrom); err == nil && loop != nil && p.teller != nil {
		p.printf("%s", p.layout.Text([]story.Line{{Kind: story.Loop, What: fmt.Sprintf("it goes on forever as from tick %d", *loop+1)}}))
	}
	var fault *sbt.Fault
	if err == nil || errors.Is(err, p.err) || errors.As(err, &fault) && trace.Fault != nil && max(p.ticks, 1) == len(trace.Ticks) {
		return err
	}
	return fmt.Errorf("%w %s", ErrDeparts, err.Error())
}

func decode(raw json.RawMessage, want sbt.Type) (sbt.Value, error) {
	var text string
	isString := json.Unmarshal(raw, &text) == nil
	if n, ok := new(big.Int).SetString(string(raw), 10); ok {
		return sbt.BigValue(n), nil
	} else if string(raw) == "true" || string(raw) == "false" {
		return sbt.BoolValue(string(raw) == "true"), nil
	} else if isString && want != sbt.Real {
		return sbt.EnumValue(text), nil
	} else if isString && bytes.Count(raw, []byte("/")) == 1 {
		if r, ok := new(big.Rat).SetString(text); ok {
			return sbt.RealValue(r), nil
		}
	}
	return sbt.Value{}, fmt.Errorf("the saved choice %.40s is not a value", raw)
}

// compareValues ignores variables that only one side has: adding one is no departure.
func (p *Printer) compareValues(saved map[string]json.RawMessage, state sbt.State) error {
	now := report.JSONState(p.slots, state)
	for _, v := range p.slots {
		if was, is := saved[v.Name], now[v.Name]; was != nil && is != nil && !sameJSON(was, is) {
			return fmt.Errorf("%s is %s, and the report has %s", v.Name, is, was)
		}
	}
	return nil
}

// sameJSON allows for a report that another tool has laid out or escaped anew.
func sameJSON(a, b json.RawMessage) bool {
	tokens := func(raw json.RawMessage) (list []json.Token) {
		decoder := json.NewDecoder(bytes.NewReader(raw))
		decoder.UseNumber()
		for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
			list = append(list, token)
		}
		return list
	}
	return bytes.Equal(a, b) || slices.Equal(tokens(a), tokens(b))
}

func (p *Printer) compareStatuses(saved map[string]string) error {
	for i, n := range p.Model.Nodes {
		if was, known := saved[n.Name]; known && was != p.statuses[i].String() {
			return fmt.Errorf("%s is %s, and the report has %s", n.Name, p.statuses[i], was)
		} else if !known && p.statuses[i] != sbt.Invalid {
			return fmt.Errorf("%s runs, and in the report it does not", n.Name)
		}
	}
	return nil
}
