package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"sbtbmc/dsl"
	"sbtbmc/internal/report"
	"sbtbmc/sbt"
)

type lintReport struct {
	Schema int        `json:"schema"`
	Files  []lintFile `json:"files"`
}

type lintFile struct {
	File        string        `json:"file"`
	Diagnostics []lintFinding `json:"diagnostics"`
}

type lintFinding struct {
	Severity dsl.Severity `json:"severity"`
	File     string       `json:"file"`
	Line     int32        `json:"line"`
	Column   int32        `json:"column"`
	Message  string       `json:"message"`
}

func newLintCommand(in *inputs) *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:               "lint [flags] FILE...",
		Short:             "Report errors, warnings and unused definitions, without a solver",
		Args:              files(0),
		ValidArgsFunction: completeTreeFiles,
		RunE: func(cmd *cobra.Command, paths []string) error {
			paths, err := in.expand(paths, false)
			if err != nil {
				return err
			}
			options, err := in.options()
			if options.WarnUnused = true; err != nil {
				return err
			} else if format != "text" && format != "json" {
				return fmt.Errorf("--format %s: the formats of lint are text and json", format)
			}
			code, all := exitHolds, lintReport{Schema: report.Schema}
			for _, path := range paths {
				file := lintFile{File: displayName(path), Diagnostics: []lintFinding{}}
				for _, d := range lint(cmd.Context(), path, options) {
					if d.Severity == dsl.Error {
						code = exitBadInput
					}
					if file.Diagnostics = append(file.Diagnostics, lintFinding{d.Severity, d.File, d.Pos.Line, d.Pos.Col, d.Message}); format == "text" {
						fmt.Fprintln(os.Stderr, d)
					}
				}
				all.Files = append(all.Files, file)
			}
			if format == "json" {
				if err := json.NewEncoder(os.Stdout).Encode(all); err != nil {
					return err
				}
			}
			return code
		},
	}
	cmd.Flags().StringVar(&format, "format", "text", "text or json")
	completeFrom(cmd, "format", "text", "json")
	return cmd
}

func lint(ctx context.Context, path string, options dsl.Options) dsl.Diagnostics {
	data, err := readFile(path)
	if err != nil {
		return dsl.Diagnostics{{Severity: dsl.Error, File: displayName(path), Pos: sbt.Pos{Line: 1, Col: 1}, Message: err.Error()}}
	}
	var all dsl.Diagnostics
	said := map[dsl.Diagnostic]bool{}
	for _, tree := range eachTree(ctx, path, options) {
		model, diagnostics := dsl.Load(displayName(path), data, tree)
		for _, d := range append(diagnostics, findingsByReading(model)...) {
			if !said[d] {
				said[d], all = true, append(all, d)
			}
		}
	}
	return all
}
