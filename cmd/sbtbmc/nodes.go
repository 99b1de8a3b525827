package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sbtbmc/dsl"
	"sbtbmc/sbt"
)

func newNodesCommand(in *inputs) *cobra.Command {
	return &cobra.Command{
		Use:   "nodes [ID]",
		Short: "List the built-in BehaviorTree.CPP and Nav2 nodes, or print the definition of one",
		Example: `  sbtbmc nodes --library humble
  sbtbmc nodes RecoveryNode`,
		Args: cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			ids, _ := dsl.BuiltInNodes(in.xml.Library) // a wrong library has nothing to offer
			return slices.Concat(slices.Collect(maps.Values(ids))...), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return writeOutput("", func(out io.Writer) error { return listNodes(out, in.xml.Library) })
			}
			text, err := dsl.BuiltInDefinition(args[0], in.xml.Library)
			if err != nil {
				return err
			}
			return writeOutput("", writeBytes([]byte(text)))
		},
	}
}

func listNodes(out io.Writer, library string) error {
	ids, err := dsl.BuiltInNodes(library)
	if err != nil {
		return err
	}
	var text strings.Builder
	for _, role := range []sbt.Role{sbt.ControlRole, sbt.DecoratorRole, sbt.ActionRole, sbt.ConditionRole} {
		for _, id := range ids[role] {
			fmt.Fprintf(&text, "%-10s %s\n", role, id)
		}
	}
	_, err = io.WriteString(out, text.String())
	return err
}
