package main

import (
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "man [FOLDER]",
		Short: "Print the manual page, or write one for each command into a folder",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			root, header := cmd.Root(), &doc.GenManHeader{Section: "1", Source: "sbtbmc " + versionText(), Manual: "User Commands"}
			if root.DisableAutoGenTag = true; len(args) == 0 {
				return doc.GenMan(root, header, os.Stdout)
			}
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return err
			}
			return doc.GenManTree(root, header, args[0])
		},
	}
}
