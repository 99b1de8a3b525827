package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"sbtbmc/internal/report"
	"sbtbmc/internal/simulate"
	"sbtbmc/sbt"
)

func newSimulateCommand(in *inputs) *cobra.Command {
	var printer simulate.Printer
	var ticks int
	var seed uint64
	var replay, spec string
	var recorded recordedRun
	cmd := &cobra.Command{
		Use:               "simulate [flags] FILE",
		Short:             "Print a random run, or replay a counterexample",
		Example:           "  sbtbmc simulate --ticks 5 --steps spec.tree\n  sbtbmc simulate --replay report.json --spec 2 spec.tree",
		Args:              files(1),
		ValidArgsFunction: completeTreeFiles,
		RunE: func(cmd *cobra.Command, paths []string) (err error) {
			if ticks < 0 || spec != "" && replay == "" {
				return errors.New("--ticks cannot be negative, and --spec needs --replay")
			}
			if err = recorded.prepare(in, replay != "" || printer.Steps); err != nil {
				return err
			}
			if printer.Model, err = in.model(paths[0]); err != nil {
				return err
			}
			if recorded.wanted() {
				return endOfRun(displayName(paths[0]), recorded.print(cmd.Context(), &printer, ticks, seed))
			}
			var saved *report.JSONTrace
			if replay != "" {
				if saved, err = savedRun(replay, paths[0], spec); err != nil {
					return err
				}
			}
			return endOfRun(displayName(paths[0]), writeOutput("", func(out io.Writer) error {
				if printer.Out = out; saved != nil {
					return printer.Replay(saved)
				}
				return printer.Random(cmd.Context(), ticks, seed)
			}))
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&ticks, "ticks", 20, "how many ticks to run")
	flags.Uint64Var(&seed, "seed", 1, "the seed of the random choices")
	flags.BoolVar(&printer.Steps, "steps", false, "also print each visit of a node")
	flags.StringVar(&replay, "replay", "", "take the choices from a counterexample in this JSON `report`")
	flags.StringVar(&spec, "spec", "", "which counterexample to replay: a specification's `name` or number, or safety (default: the first)")
	recorded.addFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("replay", "ticks", "outcomes")
	cmd.MarkFlagsMutuallyExclusive("replay", "seed")
	return cmd
}

func savedRun(reportPath, modelPath, spec string) (*report.JSONTrace, error) {
	var err error
	var data []byte
	if reportPath == standardInput {
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(reportPath)
	}
	if err != nil {
		return nil, cannotRead(reportPath, err)
	}
	trace, err := simulate.Find(data, modelPath, spec)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", displayName(reportPath), err)
	}
	return trace, nil
}

func endOfRun(name string, err error) error {
	var fault *sbt.Fault
	switch {
	case errors.Is(err, simulate.ErrDeparts):
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		return exitViolated
	case errors.As(err, &fault):
		fmt.Fprintf(os.Stderr, "%s:%s: a fault %v\n", name, fault.Pos, err)
		return exitViolated
	case errors.Is(err, sbt.ErrTooLarge), errors.Is(err, sbt.ErrEndless):
		fmt.Fprintf(os.Stderr, "%s: stopped %v\n", name, err)
		return exitUnknown
	}
	return err
}
