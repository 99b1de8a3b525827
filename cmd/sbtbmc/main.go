// Command sbtbmc checks stateful behavior trees. This package holds only flags and wiring; see
// docs/commands.md for what they mean.
package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"sbtbmc/bmc"
	"sbtbmc/internal/crash"
)

// version is set when a release is built.
var version string

// exitCode is also the error that ends a command which has already said what is wrong.
type exitCode int

const (
	exitHolds    exitCode = 0
	exitViolated exitCode = 1
	exitBadInput exitCode = 2
	exitUnknown  exitCode = 3
	exitInternal exitCode = 4
)

var verdictCodes = map[bmc.Verdict]exitCode{bmc.Violated: exitViolated, bmc.Unknown: exitUnknown}

func (c exitCode) Error() string { return fmt.Sprintf("exit status %d", int(c)) }

// worse returns the code that applies when both do.
func (c exitCode) worse(other exitCode) exitCode {
	order := []exitCode{exitHolds, exitUnknown, exitViolated, exitBadInput, exitInternal}
	return order[max(slices.Index(order, c), slices.Index(order, other))]
}

func main() { os.Exit(int(run())) }

func run() (code exitCode) {
	defer func() {
		if r := recover(); r != nil {
			fmt.Fprintln(os.Stderr, "sbtbmc: internal error:", crash.Error(r))
			code = exitInternal
		}
	}()
	debug.SetMaxStack(math.MaxInt32) // a term can be as deep as its model is large
	err := newRootCommand().ExecuteContext(context.Background())
	if err != nil && !errors.As(err, &code) {
		fmt.Fprintln(os.Stderr, "sbtbmc:", err)
		return exitBadInput
	}
	return code
}

func newRootCommand() *cobra.Command {
	in := &inputs{}
	root := newCheckCommand(in)
	root.Version, root.SilenceUsage, root.SilenceErrors = versionText(), true, true
	root.SetVersionTemplate("sbtbmc {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
	})
	root.PersistentFlags().StringArrayVarP(&in.defines, "define", "D", nil, "override a constant, as `NAME=VALUE`")
	in.addXMLFlags(root)
	root.AddCommand(newSimulateCommand(in), newDiffCommand(in), newExportCommand(in), newLintCommand(in), newFmtCommand(), newInitCommand(in), newNodesCommand(in), newManCommand())
	return root
}

func versionText() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

// completeFrom offers fixed values for a flag.
func completeFrom(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

func completeTreeFiles(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"tree", "xml", "btproj"}, cobra.ShellCompDirectiveFilterFileExt
}
