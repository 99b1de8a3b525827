// Command bench times whole processes, sbtbmc's and its peers' side by side, and prints Markdown
// tables. docs/benchmarks.md has the method.
//
//	bench [flags] [FOLDER...]   generated models, or else the models in the folders
//	bench write MODEL SIZE [SEED]  print a scaled model
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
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

// part is a value of -only. It works on generated models, or on each folder that is given, or both.
type part struct {
	name      string
	generated func(*bench) error
	folder    func(*bench, string) error
}

var parts = []part{
	{"scaling", func(b *bench) error { return errors.Join(b.scaling(), b.loading()) }, (*bench).folder},
	{"encodings", (*bench).encodings, nil},
	{"free", (*bench).free, nil},
	{"abc", (*bench).abcOnFree, (*bench).abcOnFolder},
	{"neural", (*bench).neural, (*bench).neuralFolder},
	{"xml", (*bench).xml, (*bench).xmlFolder},
	{"diff", (*bench).diffs, (*bench).upgrades},
	{"spacer", nil, (*bench).spacer},
}

type bench struct {
	sbtbmc, behaverify, nusmv, abc string
	timeout                        time.Duration
	plot                           string
	scratch                        string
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
	flag.StringVar(&b.abc, "abc", "", "the ABC program")
	flag.DurationVar(&b.timeout, "timeout", time.Minute, "the time for one run of a peer")
	flag.StringVar(&b.plot, "plot", "", "draw the scaling in this SVG file")
	var names []string
	for _, p := range parts {
		names = append(names, p.name)
	}
	only := flag.String("only", "", "run one of these parts: "+strings.Join(names, ", "))
	if flag.Parse(); flag.Arg(0) == "write" {
		return write(flag.Arg(1), flag.Arg(2), cmp.Or(flag.Arg(3), "1"))
	} else if *only != "" && !slices.Contains(names, *only) {
		return fmt.Errorf("-only %s: the parts are %s", *only, strings.Join(names, ", "))
	}
	if b.scratch, err = os.MkdirTemp("", "sbtbmc-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	for _, p := range parts {
		switch {
		case *only != "" && *only != p.name:
		case flag.NArg() == 0 && p.generated != nil:
			err = errors.Join(err, p.generated(&b))
		case p.folder != nil:
			for _, folder := range flag.Args() {
				err = errors.Join(err, p.folder(&b, folder))
			}
		}
	}
	return err
}

func write(name, sizeText, seedText string) error {
	size, sizeErr := strconv.Atoi(sizeText)
	seed, seedErr := strconv.ParseUint(seedText, 10, 64)
	generators["free"] = func(size int) string { return scaled.Free(size, seed) }
	if sizeErr != nil || seedErr != nil || size < 2 || generators[name] == nil {
		return fmt.Errorf("usage: bench write MODEL SIZE [SEED], with a model from %v", slices.Sorted(maps.Keys(generators)))
	}
	_, err := fmt.Print(generators[name](size))
	return err
}

// generate writes a model from another process. Linux counts a parent's peak memory toward each
// child's, so this one must stay small.
func (b *bench) generate(name string, size int, seed ...int) (string, error) {
	path := filepath.Join(b.scratch, "model.tree")
	self, err := os.Executable()
	if err == nil && !once(time.Minute, "sh", "-c", `"$0" write "$1" "$2" "$3" >"$4"`, self, name, strconv.Itoa(size), strconv.Itoa(append(seed, 1)[0]), path).ok() {
		err = fmt.Errorf("cannot write %s %d", name, size)
	}
	return path, err
}
