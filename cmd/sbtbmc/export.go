package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sbtbmc/internal/export"
	"sbtbmc/internal/export/aiger"
	"sbtbmc/sbt"
)

const exportFormats = "smv, smt2, aiger, python, haskell, dot, svg or " + btcppTest

type exportCommand struct {
	in                       *inputs
	format, output, encoding string
	replay, spec             string
	switchedOff              []string
}

func newExportCommand(in *inputs) *cobra.Command {
	c := &exportCommand{in: in}
	cmd := &cobra.Command{
		Use:               "export --to FORMAT [flags] FILE",
		Short:             "Write the model for nuXmv, ABC, an SMT solver, py_trees or GHC, draw its tree, or write a C++ test of a run",
		Example:           "  sbtbmc export --to smv -o spec.smv spec.tree\n  sbtbmc export --to svg -o tree.svg spec.tree\n  sbtbmc export --to btcpp-test --replay report.json -o test.cpp tree.xml",
		Args:              files(1),
		ValidArgsFunction: completeTreeFiles,
		RunE:              func(cmd *cobra.Command, paths []string) error { return c.run(cmd.Context(), paths[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&c.format, "to", "", "the `format`: "+exportFormats)
	flags.StringVarP(&c.output, "output", "o", "", "write to this `file`, not standard output")
	flags.StringVar(&c.encoding, "encoding", "fastforward", "smv: fastforward (a step is a tick) or stepwise (a step is a node; invariants only)")
	flags.StringSliceVar(&c.switchedOff, "no-optimize", nil, "smv: switch off all optimisations, or those in a `list` of defines, first-stage and last-stage")
	flags.Lookup("no-optimize").NoOptDefVal = "all"
	flags.StringVar(&c.replay, "replay", "", "btcpp-test: the JSON `report` that has the run")
	flags.StringVar(&c.spec, "spec", "", "btcpp-test: which run: a specification's `name` or number, safety, or a warning's RULE or RULE:LINE (default: the first)")
	in.addFormulaFlags(cmd)
	completeFrom(cmd, "to", append(slices.Sorted(maps.Keys(export.Formats)), btcppTest)...)
	completeFrom(cmd, "encoding", "fastforward", "stepwise")
	return budgeted(cmd)
}

func (c *exportCommand) options(path string) (export.Options, error) {
	off := func(name string) bool {
		return slices.Contains(c.switchedOff, name) || slices.Contains(c.switchedOff, "all")
	}
	options := export.Options{Source: displayName(path), Stepwise: c.encoding == "stepwise",
		StageVariables: off("defines"), KeepFirstStage: off("first-stage"), KeepLastStage: off("last-stage")}
	switch {
	case export.Formats[c.format] == nil && c.format != btcppTest:
		return options, errors.New("--to must be " + exportFormats)
	case c.format != btcppTest && c.replay+c.spec != "":
		return options, errors.New("--replay and --spec apply only to --to btcpp-test")
	case c.format == "aiger" && (c.output == "" || c.output == standardInput) && isTerminal(os.Stdout):
		return options, errors.New("--to aiger writes a binary file: name one with -o")
	case c.encoding != "fastforward" && !options.Stepwise:
		return options, fmt.Errorf("--encoding %s: the encodings are fastforward and stepwise", c.encoding)
	case slices.ContainsFunc(c.switchedOff, func(name string) bool {
		return !slices.Contains([]string{"all", "defines", "first-stage", "last-stage"}, name)
	}):
		return options, errors.New("--no-optimize: the optimisations are defines, first-stage and last-stage")
	case c.format != "smv" && (options.Stepwise || len(c.switchedOff) > 0):
		return options, errors.New("--encoding and --no-optimize apply only to --to smv")
	}
	return options, nil
}

func (c *exportCommand) run(ctx context.Context, path string) error {
	options, err := c.options(path)
	if err != nil {
		return err
	} else if c.format == btcppTest {
		return c.writeTest(ctx, path)
	}
	model, err := c.in.model(path)
	if err != nil {
		return err
	}
	if options.Stepwise && slices.ContainsFunc(model.Specs, func(s *sbt.Spec) bool { return s.Kind == sbt.LTL || s.Kind == sbt.CTL }) {
		fmt.Fprintf(os.Stderr, "%s: warning: the stepwise encoding leaves out the LTL and CTL specifications\n", options.Source)
	}
	if left := aiger.LeftOut(model); c.format == "aiger" && len(left) > 0 {
		fmt.Fprintf(os.Stderr, "%s: warning: the aiger export has no temporal formulas, and leaves out these specifications: %s\n", options.Source, strings.Trim(fmt.Sprint(left), "[]"))
	}
	var text bytes.Buffer // so that nothing is left behind if the memory runs out
	if err := export.Formats[c.format](&text, model, options); err != nil {
		return err
	}
	return writeOutput(c.output, func(out io.Writer) error {
		_, err := text.WriteTo(out)
		return err
	})
}
