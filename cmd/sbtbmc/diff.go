package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/report"
	"sbtbmc/sbt"
)

type diffCommand struct {
	in      *inputs
	options bmc.Options
	timeout time.Duration

	libraries, trees       []string
	format, memory, output string
}

func newDiffCommand(in *inputs) *cobra.Command {
	c := &diffCommand{in: in}
	cmd := &cobra.Command{
		Use:   "diff [flags] OLD [NEW]",
		Short: "Prove that two trees behave alike, or show the shortest run on which they part",
		Long: `Given the same answers from the leaves, do the two trees start and halt the same actions and return the
same status? With two values of --library or --tree, one file is compared with itself.

The exit status is 0 if they are proved to, 1 if they part, 3 if that is unknown, 2 for bad input or
usage, and 4 for an internal error or a missing solver.`,
		Example: "  sbtbmc diff old.xml new.xml\n  git show HEAD:tree.xml | sbtbmc diff - tree.xml\n  sbtbmc diff --library jazzy --library rolling tree.xml",
		Args: func(cmd *cobra.Command, paths []string) error {
			if len(paths) > 2 {
				return fmt.Errorf("diff takes two files, not %d", len(paths))
			}
			return files(0)(cmd, paths)
		},
		ValidArgsFunction: completeTreeFiles,
		RunE:              func(cmd *cobra.Command, paths []string) error { return c.run(cmd.Context(), paths) },
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&c.libraries, "library", nil, "the `release` that runs the XML, or given twice the old and the new: "+english.WordSeries(libraries, "or"))
	flags.StringArrayVar(&c.trees, "tree", nil, "the `ID` of the XML tree, or given twice the old and the new")
	flags.StringVar(&c.format, "format", "table", "table, json, markdown or html")
	flags.StringVarP(&c.output, "output", "o", "", "write the report to this `file`, not standard output")
	flags.IntVarP(&c.options.Depth, "bound", "k", bmc.DefaultDepth, "how many `steps` the solver's engines unroll")
	flags.StringVar((*string)(&c.options.Engine), "engine", string(bmc.Auto), english.WordSeries(bmc.Engines(), "or"))
	flags.DurationVar(&c.timeout, "timeout", time.Minute, "time for the comparison, loading included; 0 for no limit")
	flags.StringVar(&c.options.Solver, "solver", bmc.DefaultSolver, "the Z3 `program`")
	flags.StringVar(&c.memory, "memory", "3GiB", "`budget` for the comparison apart from the solver, such as 500MB")
	completeFrom(cmd, "library", libraries...)
	completeFrom(cmd, "engine", bmc.Engines()...)
	completeFrom(cmd, "format", slices.Sorted(maps.Keys(report.DiffFormats))...)
	return cmd
}

func (c *diffCommand) validate(paths []string) (err error) {
	switch c.options.Memory, err = memoryBudget(c.memory); {
	case err != nil:
		return err
	case report.DiffFormats[c.format] == nil:
		return fmt.Errorf("--format %s: the formats of diff are table, json, markdown and html", c.format)
	case c.options.Depth < 1 || c.timeout < 0:
		return errors.New("-k must be at least 1, and --timeout cannot be negative")
	case len(c.libraries) > 2 || len(c.trees) > 2:
		return errors.New("--library and --tree take one value for both trees, or one for each")
	case len(paths) < 2 && len(c.libraries) < 2 && len(c.trees) < 2:
		return errors.New("diff needs two files, or one file and two values of --library or --tree")
	}
	return nil
}

func (c *diffCommand) run(ctx context.Context, paths []string) error {
	if err := c.validate(paths); err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	ctx, cancel := withinMemory(ctx, limitMemory(c.options.Memory))
	defer cancel()
	if c.timeout > 0 {
		ctx, cancel = context.WithTimeout(ctx, c.timeout)
		defer cancel()
	}
	diff, err := c.loadBoth(ctx, paths)
	if err != nil {
		return err
	}
	status := newStatusLine()
	c.options.Progress = status.progress(diff.Trees[1].Name)
	diff.Comparison, err = bmc.Compare(ctx, diff.Trees[0].Model, diff.Trees[1].Model, c.options)
	if status.print(""); diff.Comparison == nil {
		return err
	}
	code := verdictCodes[diff.Verdict]
	if err != nil {
		fmt.Fprintln(os.Stderr, "sbtbmc:", err)
		code = exitInternal
	}
	if err := writeOutput(c.output, func(out io.Writer) error {
		return report.DiffFormats[c.format](out, diff, report.Options{Width: screenWidth(c.output), Color: c.output == "" && wantsColor(os.Stdout)})
	}); err != nil {
		fmt.Fprintln(os.Stderr, "sbtbmc:", err)
		code = code.worse(exitBadInput)
	}
	return code
}

// valueFor picks a tree's value from none, one for both, or one for each.
func valueFor(tree int, values []string) string {
	if len(values) == 0 {
		return ""
	}
	return values[min(tree, len(values)-1)]
}

// withNav2 gives the release that adds Nav2's nodes to a plain one.
var withNav2 = map[string]string{"v3": "humble", "v4": "rolling"}

func (c *diffCommand) loadBoth(ctx context.Context, paths []string) (diff report.Diff, err error) {
	var options [2]dsl.Options
	said := map[string]bool{}
	load := func(tree int, options dsl.Options) (*sbt.Model, error) {
		file, messages := loadUnlessInterrupted(ctx, valueFor(tree, paths), options)
		diff.Trees[tree] = file
		if fmt.Fprint(os.Stderr, unsaid(messages, said)); file.Err != nil {
			return nil, loadingCode(file.Err)
		}
		return file.Model, nil
	}
	for tree := range options {
		c.in.xml.Library, c.in.xml.Tree = valueFor(tree, c.libraries), valueFor(tree, c.trees)
		if options[tree], err = c.in.options(); err != nil {
			return diff, err
		}
	}
	models, err := dsl.LoadPair(options, load)
	if err != nil {
		return diff, err
	}
	for tree := range options {
		own, other := models[tree].Document, models[1-tree].Document
		if own == nil && (len(c.libraries) > 1 || len(c.trees) > 1) {
			return diff, fmt.Errorf("%s has no tree from XML, so two values of --library or --tree mean nothing to it", diff.Trees[tree].Name)
		}
		// Adding or removing the last Nav2 node does not move a tree to another robot.
		if own != nil && other != nil && len(c.libraries) == 0 && withNav2[own.Library] == other.Library {
			options[tree].XML.Library = other.Library
			_, err = dsl.LoadPair(options, load)
			return diff, err
		}
	}
	return diff, nil
}
