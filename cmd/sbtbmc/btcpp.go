package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"sbtbmc/internal/export/btcpp"
	"sbtbmc/internal/report"
	"sbtbmc/internal/simulate"
)

// btcppTest is the one export that is of a run, and not of a model.
const btcppTest = "btcpp-test"

// writeTest exports a run from the report given by --replay. Without that flag the file is the report.
func (c *exportCommand) writeTest(ctx context.Context, path string) (err error) {
	reportPath := c.replay
	if reportPath == "" {
		reportPath = path
		if path, err = onlyFileIn(reportPath); err != nil {
			return err
		}
	}
	options, err := c.in.options()
	if err != nil {
		return err
	}
	saved, err := savedRun(reportPath, path, options.XML.Tree, c.spec)
	if err != nil {
		return err
	}
	model, err := modelWith(path, saved.Loading(options))
	if err != nil {
		return err
	} else if model.Document == nil {
		return btcpp.ErrNotXML
	} else if path == standardInput {
		return errors.New("--to btcpp-test needs the tree in a file, for the test to load")
	}
	run, err := simulate.Retrace(ctx, model, saved.Trace)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	folder, err := os.Getwd()
	if err != nil {
		return err
	}
	return writeOutput(c.output, func(out io.Writer) error { return btcpp.Write(out, model, run, folder) })
}

// onlyFileIn returns the file that a report is about.
func onlyFileIn(reportPath string) (string, error) {
	data, err := readFile(reportPath)
	if err != nil {
		return "", err
	}
	var document report.Document
	if json.Unmarshal(data, &document) != nil || len(document.Files) == 0 {
		return "", errors.New("--to btcpp-test needs a run: save a report with --format json, and give it with --replay")
	}
	for _, f := range document.Files {
		if f.File != document.Files[0].File {
			return "", fmt.Errorf("%s is about several files: give it with --replay, and name one of them", displayName(reportPath))
		}
	}
	return document.Files[0].File, nil
}
