// Command bench times whole processes, sbtbmc's and its peers' side by side, and prints Markdown
// tables. docs/benchmarks.md has the method.
//
//	bench [flags] [FOLDER...]   the scaled models and the encodings, or else the models in the folders
//	bench write MODEL SIZE      print a scaled model
package main

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"sbtbmc/internal/scaled"
)

var generators = map[string]func(int) string{
	"fish":          scaled.Fish,
	"fish-shuffled": scaled.FishVariant{Shuffled: true}.Source,
	"fish-near":     scaled.FishVariant{Shuffled: true, Condition: "(lt, (abs, (sub, fish, size)), 1)"}.Source,
	"fish-gap":      scaled.FishVariant{Gap: true}.Source,
	"robot":         scaled.Robot,
	"breeze":        scaled.Breeze,
	"table":         scaled.Table,
	"target":        scaled.MovingTarget,
}

type bench struct {
	sbtbmc, behaverify, nusmv string
	timeout                   time.Duration
	plot                      string
	scratch                   string
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	var b bench
	flag.StringVar(&b.sbtbmc, "sbtbmc", "bin/sbtbmc", "the program to measure")
	flag.StringVar(&b.behaverify, "behaverify", "", "a shell command that translates its first argument, a .tree file, into its second")
	flag.StringVar(&b.nusmv, "nusmv", "", "the NuSMV or nuXmv program")
	flag.DurationVar(&b.timeout, "timeout", time.Minute, "the time for one run of a peer")
	flag.StringVar(&b.plot, "plot", "", "draw the scaling in this SVG file")
	only := flag.String("only", "", "scaling or encodings")
	if flag.Parse(); flag.Arg(0) == "write" {
		size, err := strconv.Atoi(flag.Arg(2))
		if err != nil || size < 2 || generators[flag.Arg(1)] == nil {
			return fmt.Errorf("usage: bench write MODEL SIZE, with a model from %v", slices.Sorted(maps.Keys(generators)))
		}
		_, err = fmt.Print(generators[flag.Arg(1)](size))
		return err
	}
	if b.scratch, err = os.MkdirTemp("", "sbtbmc-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	for _, folder := range flag.Args() {
		err = errors.Join(err, b.folder(folder))
	}
	if flag.NArg() == 0 && *only != "encodings" {
		err = errors.Join(b.scaling(), b.loading())
	}
	if flag.NArg() == 0 && *only != "scaling" && b.nusmv != "" {
		err = errors.Join(err, b.encodings())
	}
	return err
}

// generate writes a model from another process. Linux counts a parent's peak memory toward each
// child's, so this one must stay small.
func (b *bench) generate(name string, size int) (string, error) {
	path := filepath.Join(b.scratch, "model.tree")
	self, err := os.Executable()
	if err == nil && !once(time.Minute, "sh", "-c", `"$0" write "$1" "$2" >"$3"`, self, name, strconv.Itoa(size), path).ok() {
		err = fmt.Errorf("cannot write %s %d", name, size)
	}
	return path, err
}
