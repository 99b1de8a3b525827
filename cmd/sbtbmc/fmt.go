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
	var to string
	cmd := &cobra.Command{
		Use:               "fmt [flags] FILE...",
		Short:             "Print files in the canonical layout, or convert them to the short or the full form",
		Args:              files(0),
		ValidArgsFunction: completeTreeFiles,
		RunE: func(_ *cobra.Command, paths []string) error {
			if to != "" && to != string(dsl.ShortForm) && to != string(dsl.FullForm) {
				return fmt.Errorf("--to is short or full, not %q", to)
			}
			code := exitHolds
			for _, path := range paths {
				if err := formatFile(path, dsl.Form(to), inPlace); err != nil {
					fmt.Fprintln(os.Stderr, err)
					code = exitBadInput
				}
			}
			return code
		},
	}
	cmd.Flags().BoolVarP(&inPlace, "write", "w", false, "replace each file")
	cmd.Flags().StringVar(&to, "to", "", "convert to the `FORM` short or full; by default each file keeps the form that it has")
	return cmd
}

func formatFile(path string, to dsl.Form, inPlace bool) error {
	if inPlace && path == standardInput {
		return errors.New("-w cannot replace standard input")
	}
	data, err := readFile(path)
	if err != nil {
		return err
	}
	format := dsl.Format
	if to != "" {
		format = func(name string, data []byte) ([]byte, dsl.Diagnostics) { return dsl.Convert(name, data, to) }
	}
	text, diagnostics := format(displayName(path), data)
	for _, d := range diagnostics {
		if text != nil {
			fmt.Fprintln(os.Stderr, d)
		}
	}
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
