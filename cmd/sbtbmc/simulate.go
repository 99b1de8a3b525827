package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"sbtbmc/internal/report"
	"sbtbmc/internal/simulate"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

func newSimulateCommand(in *inputs) *cobra.Command {
	var printer simulate.Printer
	var ticks int
	var entries bool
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
			options, err := in.options()
			if err != nil {
				return err
			}
			var saved simulate.Saved
			if options.XML.KeepEntries = entries || recorded.wanted(); replay != "" {
				if saved, err = savedRun(replay, paths[0], options.XML.Tree, spec); err != nil {
					return err
				}
			}
			if printer.Model, err = modelWith(paths[0], saved.Loading(options)); err != nil {
				return err
			}
			name := displayName(paths[0])
			printer.Name, printer.Width, printer.Color = name, screenWidth(""), wantsColor(os.Stdout)
			if recorded.wanted() {
				return endOfRun(name, printer.Model, recorded.print(cmd.Context(), &printer, ticks, seed))
			}
			err = writeOutput("", func(out io.Writer) error {
				if printer.Out = out; saved.Trace != nil {
					return printer.Replay(saved.Trace)
				}
				return printer.Random(cmd.Context(), ticks, seed)
			})
			if saved.Trace == nil {
				for _, breach := range printer.Breaches() {
					fmt.Fprintln(os.Stderr, story.Plain(name+": "+breach))
				}
			}
			return endOfRun(name, printer.Model, err)
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&ticks, "ticks", 20, "how many ticks to run")
	flags.Uint64Var(&seed, "seed", 1, "the seed of the random choices")
	flags.BoolVar(&printer.Steps, "steps", false, "also print each visit of a node")
	flags.BoolVar(&entries, "entries", false, "show every blackboard entry of an XML tree, also those that nothing tests")
	flags.StringVar(&replay, "replay", "", "take the choices from a counterexample in this JSON `report`")
	flags.StringVar(&spec, "spec", "", "which counterexample to replay: a specification's `name` or number, safety, or a warning's RULE or RULE:LINE (default: the first)")
	recorded.addFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("replay", "ticks", "outcomes")
	cmd.MarkFlagsMutuallyExclusive("replay", "seed")
	cmd.MarkFlagsMutuallyExclusive("replay", "entries")
	return budgeted(cmd)
}

func savedRun(reportPath, modelPath, tree, spec string) (simulate.Saved, error) {
	var err error
	var data []byte
	if reportPath == standardInput {
		data, err = io.ReadAll(os.Stdin)
	} else {
		data, err = os.ReadFile(reportPath)
	}
	if err != nil {
		return simulate.Saved{}, cannotRead(reportPath, err)
	}
	saved, err := simulate.Find(data, modelPath, tree, spec)
	if err != nil {
		return saved, fmt.Errorf("%s: %w", displayName(reportPath), err)
	}
	return saved, nil
}

func endOfRun(name string, model *sbt.Model, err error) error {
	var fault *sbt.Fault
	switch {
	case errors.Is(err, simulate.ErrDeparts):
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		return exitViolated
	case errors.As(err, &fault):
		file, pos := report.FaultPlace(name, model, fault)
		fmt.Fprintln(os.Stderr, story.Plain(fmt.Sprintf("%s:%s: a fault %v", file, pos, err)))
		return exitViolated
	case errors.Is(err, sbt.ErrTooLarge), errors.Is(err, sbt.ErrEndless):
		fmt.Fprintf(os.Stderr, "%s: stopped %v\n", name, err)
		return exitUnknown
	}
	return err
}
