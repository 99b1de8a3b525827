package main

import (
	_ "embed"
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

//go:embed starter.tree
var starter []byte

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a small, commented model to start from (default: model.tree)",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			path := append(args, "model.tree")[0]
			if _, err := os.Lstat(path); err == nil {
				return fmt.Errorf("%s already exists; name another file", path)
			}
			err := writeOutput(path, writeBytes(starter))
			if err == nil && path != standardInput {
				fmt.Fprintf(os.Stderr, "Wrote %s. Check it with: sbtbmc %[1]s\n", path)
			}
			return err
		},
	}
}
