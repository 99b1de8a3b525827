package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"sbtbmc/internal/simulate"
)

// recordedRun is the part of simulate that reads and writes runs as they are recorded from the real
// BehaviorTree.CPP.
type recordedRun struct {
	path, format string
	outcomes     *simulate.Outcomes
}

func (r *recordedRun) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&r.path, "outcomes", "", "take the answers of an XML tree's leaves from the recorded run in this JSON `file`")
	cmd.Flags().StringVar(&r.format, "format", "text", "text, or for an XML tree json")
	completeFrom(cmd, "format", "text", "json")
}

func (r *recordedRun) wanted() bool { return r.path != "" || r.format == "json" }

// prepare reads the outcomes, and says how the tree must be loaded.
func (r *recordedRun) prepare(in *inputs, needsText bool) error {
	switch {
	case r.format != "text" && r.format != "json":
		return fmt.Errorf("--format %s: the formats of simulate are text and json", r.format)
	case r.format == "json" && needsText:
		return errors.New("--format json goes with neither --replay nor --steps")
	}
	if in.xml.Replay = r.path != ""; r.path == "" {
		return nil
	}
	data, err := readFile(r.path)
	if err != nil {
		return err
	}
	outcomes, err := simulate.ReadOutcomes(data)
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(r.path), err)
	}
	r.outcomes = &outcomes
	return nil
}

func (r *recordedRun) print(ctx context.Context, printer *simulate.Printer, ticks int, seed uint64) error {
	if printer.Model.Document == nil {
		return errors.New("--outcomes and --format json need a tree from XML")
	}
	var stopped error
	err := writeOutput("", func(out io.Writer) error {
		if printer.Out = out; r.format == "text" {
			return printer.Follow(ctx, *r.outcomes, seed)
		}
		var recording simulate.Recording
		recording, stopped = simulate.Record(ctx, printer.Model, r.outcomes, ticks, seed)
		return json.NewEncoder(out).Encode(recording)
	})
	return errors.Join(err, stopped)
}
