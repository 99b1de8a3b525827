package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"sbtbmc/dsl"
)

func newFmtCommand() *cobra.Command {
	var inPlace bool
	cmd := &cobra.Command{
		Use:               "fmt [flags] FILE...",
		Short:             "Print files in the canonical layout, converting the compact grammar to the full one",
		Args:              files(0),
		ValidArgsFunction: completeTreeFiles,
		RunE: func(_ *cobra.Command, paths []string) error {
			code := exitHolds
			for _, path := range paths {
				if err := formatFile(path, inPlace); err != nil {
					fmt.Fprintln(os.Stderr, err)
					code = exitBadInput
				}
			}
			return code
		},
	}
	cmd.Flags().BoolVarP(&inPlace, "write", "w", false, "replace each file")
	return cmd
}

func formatFile(path string, inPlace bool) error {
	if inPlace && path == standardInput {
		return errors.New("-w cannot replace standard input")
	}
	data, err := readFile(path)
	if err != nil {
		return err
	}
	text, diagnostics := dsl.Format(displayName(path), data)
	if text == nil || inPlace && bytes.Equal(text, data) {
		return diagnostics.Err()
	}
	if !inPlace {
		path = ""
	}
	return writeOutput(path, writeBytes(text))
}

func writeBytes(data []byte) func(io.Writer) error {
	return func(out io.Writer) error {
		_, err := out.Write(data)
		return err
	}
}
