package simulate

import (
	"context"
	"errors"
	"io"

	"sbtbmc/internal/report"
	"sbtbmc/sbt"
)

// Retrace returns a saved run as a trace, provided that the model still makes it.
func Retrace(ctx context.Context, m *sbt.Model, saved *report.JSONTrace) (*sbt.Trace, error) {
	var script sbt.Script
	p := Printer{Out: io.Discard, Model: m, onChoice: func(tick int, choice sbt.Value) {
		if tick == 0 {
			script.Initial = append(script.Initial, choice)
		} else {
			script.Ticks[tick-1] = append(script.Ticks[tick-1], choice)
		}
	}}
	script.Ticks = make([][]sbt.Value, len(saved.Ticks))
	if err := p.replay(saved); err != nil && !errors.As(err, new(*sbt.Fault)) {
		return nil, err
	} else if p.ticks < len(saved.Ticks) && err == nil {
		return nil, errors.New("the saved run is too long to replay")
	}
	if saved.Unfinished {
		script.LastRound = len(saved.Ticks[len(saved.Ticks)-1].Rounds)
	}
	return sbt.Replay(ctx, m, script)
}
