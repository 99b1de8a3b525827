package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/report"
)

type checkCommand struct {
	in                 *inputs
	options            bmc.Options
	timeout            time.Duration
	ceiling            uint64 // on the memory of the whole process
	jobs               int
	explain, treesOnly bool
	specs              []string

	format, memory, output, certificates string
}

func newCheckCommand(in *inputs) *cobra.Command {
	c := &checkCommand{in: in}
	cmd := &cobra.Command{
		Use:   "sbtbmc [flags] FILE...",
		Short: "Model checker for stateful behavior trees",
		Long: `sbtbmc proves each specification in a .tree file, or breaks it with a run that you can read.
In BehaviorTree.CPP or Nav2 XML it needs none: it looks for what can throw, and for likely mistakes.
A FILE may be a folder, which stands for the trees in it, or - for standard input.

The exit status is the first that applies: 4 for an internal error or a missing solver, 2 for bad
input or usage, 1 if something is violated, 3 if something is unknown, and 0 if everything holds.`,
		Example:           "  sbtbmc -k 50 spec.tree\n  sbtbmc --format html -o report.html spec.tree",
		Args:              files(0),
		ValidArgsFunction: completeTreeFiles,
		RunE:              func(cmd *cobra.Command, paths []string) error { return c.run(cmd.Context(), paths) },
	}
	flags := cmd.Flags()
	flags.IntVarP(&c.options.Depth, "bound", "k", bmc.DefaultDepth, "how many `ticks` to unroll")
	flags.StringVar((*string)(&c.options.Engine), "engine", string(bmc.Auto), english.WordSeries(bmc.Engines(), "or"))
	flags.DurationVar(&c.timeout, "timeout", time.Minute, "time for one file, loading included; 0 for no limit")
	flags.StringSliceVar(&c.specs, "spec", nil, "check only the specification with this `name`, or number from 1; may be repeated")
	in.addFormulaFlags(cmd)
	flags.StringVar(&c.format, "format", "table", "table, json, junit, sarif, markdown or html")
	flags.StringVarP(&c.output, "output", "o", "", "write the report to this `file`, not standard output")
	flags.StringVar(&c.options.Solver, "solver", bmc.DefaultSolver, "the Z3 `program`")
	flags.StringVar(&c.memory, "memory", "3GiB", "`budget` for the whole check apart from the solver, such as 500MB")
	flags.BoolVar(&c.explain, "explain", false, "show why each specification holds, or where induction fails")
	flags.StringVar(&c.certificates, "certificate", "", "write each solver-based proof to this `folder` as SMT-LIB")
	flags.BoolVar(&c.options.Coverage, "coverage", false, "say whether and when each node can run and return each status")
	flags.BoolVar(&c.options.Thorough, "strict", false, "search for warnings until --timeout and exit 1 on any; in JUnit, fail what is unknown")
	flags.BoolVar(&c.treesOnly, "trees-only", false, "pass over the named files that hold no tree, as is done in a folder")
	flags.IntVarP(&c.jobs, "jobs", "j", runtime.GOMAXPROCS(0), "how many `files` to check at once")
	completeFrom(cmd, "engine", bmc.Engines()...)
	completeFrom(cmd, "format", slices.Sorted(maps.Keys(report.Formats))...)
	return cmd
}

// memoryBudget reads the value of --memory.
func memoryBudget(size string) (int64, error) {
	const leastMemory, mostMemory = 1 << 20, 1 << 50
	budget, err := humanize.ParseBytes(size)
	if err != nil || budget < leastMemory/2 || budget > mostMemory {
		return 0, fmt.Errorf("--memory %s: give a size of at least 1MB, such as 500MB or 8GB", size)
	}
	return int64(budget), nil
}

func (c *checkCommand) validate() (err error) {
	switch c.options.Memory, err = memoryBudget(c.memory); {
	case err != nil:
		return err
	case report.Formats[c.format] == nil:
		return fmt.Errorf("--format %s: the formats are table, json, junit, sarif, markdown and html", c.format)
	case c.options.Depth < 1 || c.jobs < 1:
		return errors.New("-k and --jobs must be at least 1")
	case c.timeout < 0:
		return errors.New("--timeout cannot be negative")
	}
	return nil
}

func (c *checkCommand) run(ctx context.Context, paths []string) error {
	paths, unexpanded := c.in.expand(paths, c.treesOnly)
	loading, err := c.in.options()
	if err = errors.Join(unexpanded, err, c.validate()); err != nil {
		return err
	}
	c.ceiling = limitMemory(c.options.Memory)
	c.jobs = max(min(c.jobs, len(paths)), 1)
	c.options.Memory /= int64(c.jobs)

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	status := newStatusLine()
	perFile, codes := make([][]report.File, len(paths)), make([]exitCode, len(paths))
	var group errgroup.Group
	group.SetLimit(c.jobs)
	for i, path := range paths {
		group.Go(func() error {
			perFile[i], codes[i] = c.checkFile(ctx, path, loading, status)
			return nil
		})
	}
	_ = group.Wait() // each file's error is in its result
	status.print("")
	results := slices.Concat(perFile...)

	code := exitHolds
	for _, own := range codes {
		code = code.worse(own)
	}
	err = writeOutput(c.output, func(out io.Writer) error {
		options := report.Options{Width: screenWidth(c.output), Terminal: c.output == "" && isTerminal(os.Stdout),
			Color: c.output == "" && wantsColor(os.Stdout), Explain: c.explain, Strict: c.options.Thorough, Version: versionText()}
		return report.Formats[c.format](out, results, options)
	})
	if err = errors.Join(err, writeCertificates(c.certificates, results)); err != nil {
		fmt.Fprintln(os.Stderr, "sbtbmc:", err)
		code = code.worse(exitBadInput)
	}
	return code
}

// checkFile gives a result for each tree of a file.
func (c *checkCommand) checkFile(ctx context.Context, path string, loading dsl.Options, status *statusLine) (results []report.File, code exitCode) {
	ctx, cancel := withinMemory(ctx, c.ceiling)
	defer cancel()
	if c.timeout > 0 {
		ctx, cancel = context.WithTimeout(ctx, c.timeout)
		defer cancel()
	}
	trees, said := eachTree(ctx, path, loading), map[string]bool{}
	if len(trees) == 0 {
		status.print(noTreeNote(path))
	}
	for _, tree := range trees {
		file, own := c.checkTree(ctx, path, tree, status, said)
		results, code = append(results, file), code.worse(own)
	}
	return results, code
}

func (c *checkCommand) checkTree(ctx context.Context, path string, loading dsl.Options, status *statusLine, said map[string]bool) (report.File, exitCode) {
	file, messages := loadUnlessInterrupted(ctx, path, loading)
	if status.print(unsaid(messages, said)); file.Err != nil {
		return file, loadingCode(file.Err)
	}
	options := c.options
	options.Progress = status.progress(file.Name)
	if options.Specs, file.Err = specNumbers(file.Model, c.specs); file.Err == nil {
		file.Report, file.Err = bmc.Check(ctx, file.Model, options)
	}
	if file.Err != nil {
		if status.print(fmt.Sprintf("sbtbmc: %s: %v\n", file.Name, file.Err)); errors.Is(file.Err, bmc.ErrOptions) || errors.Is(file.Err, bmc.ErrAssumptions) {
			return file, exitBadInput
		}
		return file, exitInternal
	}
	code := exitHolds
	if c.options.Thorough && len(file.Findings()) > 0 {
		code = exitViolated
	}
	for _, r := range file.Results() {
		code = code.worse(verdictCodes[r.Verdict])
	}
	return file, code
}
