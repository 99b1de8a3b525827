package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/crash"
	"sbtbmc/internal/report"
	"sbtbmc/sbt"
)

const (
	standardInput = "-"
	// More warnings than this would bury the results; lint shows them all.
	shownWarnings = 10
)

// inputs reads the files named on the command line.
type inputs struct {
	defines, checks, assumptions []string
	xml                          dsl.XMLOptions
}

// files accepts from one file up to a limit, or any number for a limit of 0.
func files(limit int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		piped := 0
		for _, arg := range args {
			if arg == standardInput {
				piped++
			}
		}
		switch {
		case len(args) == 0:
			return fmt.Errorf("no file given\nUsage: %s\nRun '%s --help' for more", cmd.UseLine(), cmd.CommandPath())
		case limit > 0 && len(args) > limit:
			return fmt.Errorf("%s takes one file, not %d", cmd.Name(), len(args))
		case piped > 1:
			return errors.New("standard input can be read only once")
		}
		return nil
	}
}

func displayName(path string) string {
	if path == standardInput {
		return "<stdin>"
	}
	return path
}

// pipes keeps what was read from those files that can be read only once.
var pipes sync.Map

// readFile may be asked for one file several times.
func readFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); path != standardInput && (err != nil || info.Mode().IsRegular()) {
		return readOnce(path)
	}
	read, _ := pipes.LoadOrStore(path, sync.OnceValues(func() ([]byte, error) { return readOnce(path) }))
	return read.(func() ([]byte, error))()
}

// readOnce stops a byte past the limit, which is enough for the file to be refused.
func readOnce(path string) ([]byte, error) {
	file := os.Stdin
	if path != standardInput {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, cannotRead(path, err)
		}
		defer func() { _ = file.Close() }() // only read
	}
	data, err := io.ReadAll(io.LimitReader(file, dsl.MaxFileSize+1))
	return data, cannotRead(path, err)
}

func cannotRead(path string, err error) error {
	if cause := (*fs.PathError)(nil); errors.As(err, &cause) {
		return fmt.Errorf("%s: cannot read it: %w", displayName(path), cause.Err)
	}
	return err
}

func (in *inputs) options() (dsl.Options, error) {
	options := dsl.Options{XML: in.xml, Checks: in.checks, Assumptions: in.assumptions, Constants: map[string]string{}}
	for _, define := range in.defines {
		name, value, found := strings.Cut(define, "=")
		if !found {
			return options, fmt.Errorf("-D %s: write -D NAME=VALUE", define)
		}
		options.Constants[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	return options, in.checkLibrary()
}

// load returns a file with a model or an error, and in either case the text for standard error.
func load(path string, options dsl.Options) (file report.File, messages string) {
	data, err := readFile(path)
	if err != nil {
		return report.File{Name: displayName(path), Err: err}, err.Error() + "\n"
	}
	model, diagnostics := dsl.Load(displayName(path), data, options)
	var text strings.Builder
	warnings := 0
	for _, d := range diagnostics {
		if d.Severity == dsl.Warning {
			warnings++
		}
		if d.Severity == dsl.Error || model != nil && warnings <= shownWarnings {
			fmt.Fprintln(&text, d)
		}
	}
	if model != nil && warnings > shownWarnings {
		fmt.Fprintf(&text, "%s: %d more warnings; sbtbmc lint shows them\n", displayName(path), warnings-shownWarnings)
	}
	return report.File{Name: displayName(path), Model: model, Err: diagnostics.Err(), Diagnostics: diagnostics}, text.String()
}

// model loads the one file of a command.
func (in *inputs) model(path string) (*sbt.Model, error) {
	options, err := in.options()
	if err != nil {
		return nil, err
	}
	return modelWith(path, options)
}

func modelWith(path string, options dsl.Options) (*sbt.Model, error) {
	file, messages := load(path, options)
	if fmt.Fprint(os.Stderr, messages); file.Err != nil {
		return nil, exitBadInput
	}
	return file.Model, nil
}

var (
	errUnloaded = errors.New("before the file was loaded")
	errInternal = errors.New("internal error")
)

// loadingCode is the exit status for an error of loadUnlessInterrupted.
func loadingCode(err error) exitCode {
	switch {
	case errors.Is(err, errUnloaded):
		return exitUnknown
	case errors.Is(err, errInternal):
		return exitInternal
	}
	return exitBadInput
}

// loadUnlessInterrupted does not wait for a read that may never end, as from a terminal, nor for a
// model that takes more than its time or memory to load.
func loadUnlessInterrupted(ctx context.Context, path string, options dsl.Options) (report.File, string) {
	var file report.File
	var messages string
	done := make(chan struct{})
	if ctx.Err() == nil {
		go func() {
			defer func() {
				if r := recover(); r != nil {
					file = report.File{Name: displayName(path), Err: fmt.Errorf("%w: %w", errInternal, crash.Error(r))}
					messages = fmt.Sprintf("sbtbmc: %s: %v\n", file.Name, file.Err)
				}
				close(done)
			}()
			file, messages = load(path, options)
		}()
	}
	select {
	case <-done:
		return file, messages
	case <-ctx.Done():
	}
	err := fmt.Errorf("interrupted %w", errUnloaded)
	if errors.Is(context.Cause(ctx), bmc.ErrMemory) {
		err = fmt.Errorf("the memory budget ran out %w; raise --memory", errUnloaded)
	} else if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = fmt.Errorf("the time ran out %w; raise --timeout", errUnloaded)
	}
	return report.File{Name: displayName(path), Err: err}, fmt.Sprintf("%s: %v\n", displayName(path), err)
}
