package simulate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"path/filepath"
	"slices"
	"strconv"

	"sbtbmc/internal/report"
	"sbtbmc/sbt"
)

// Find returns a counterexample from a JSON report. Of several files it takes the one with the name.
// The specification is a name, a number, "safety", or empty for the first that has a run.
func Find(data []byte, file, spec string) (*report.JSONTrace, error) {
	var document report.Document
	if err := json.Unmarshal(data, &document); err != nil {
		return nil, fmt.Errorf("this is not a JSON report: %w", err)
	} else if document.Schema != report.Schema || len(document.Files) == 0 {
		return nil, fmt.Errorf("this is not a report of schema %d", report.Schema)
	}
	files := document.Files
	index := slices.IndexFunc(files, func(f report.JSONFile) bool { return len(files) == 1 || filepath.Clean(f.File) == filepath.Clean(file) })
	if index < 0 {
		index = slices.IndexFunc(files, func(f report.JSONFile) bool { return filepath.Base(f.File) == filepath.Base(file) })
	}
	if index < 0 || files[index].Safety == nil {
		return nil, fmt.Errorf("the report has no results for %s", file)
	}
	for _, r := range append([]report.JSONResult{*files[index].Safety}, files[index].Specs...) {
		wanted := spec == strconv.Itoa(r.Index) || spec == "safety" && r.Index == 0 || spec == r.Name && spec != ""
		if hasRun := r.Trace != nil && len(r.Trace.Ticks) > 0; hasRun && (spec == "" || wanted) {
			return r.Trace, nil
		} else if wanted {
			return nil, fmt.Errorf("the report has no counterexample for that: its verdict is %s", r.Verdict)
		}
	}
	return nil, errors.New("the report has no such counterexample")
}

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
		var tick sbt.Tick
		if tick, err = p.tick(); err != nil {
			break
		}
		maps.Copy(want, saved.Status)
		if err = p.compareValues(saved.End, tick.End); err == nil {
			err = p.compareStatuses(want)
		}
		if err == nil && trace.Fault != nil && i == len(trace.Ticks)-1 {
			err = errors.New("the fault no longer happens")
		}
		if err != nil {
			return fmt.Errorf("%w in tick %d: %w", ErrDeparts, i+1, err)
		}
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
	now := report.JSONState(p.Model, state)
	for _, v := range p.Model.Variables {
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
