package bmc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"sbtbmc/sbt"
)

// Engine names a method of checking.
type Engine string

// The engines.
const (
	Auto      Engine = "auto"
	Unrolling Engine = "bmc"
	Induction Engine = "kind"
	PDR       Engine = "pdr"
	Explicit  Engine = "explicit"
	BDD       Engine = "bdd"
	Hunt      Engine = "hunt"
	IC3       Engine = "ic3"
)

// The values that zero Options fields stand for.
const (
	DefaultDepth  = 50
	DefaultMemory = 3 << 30
	DefaultSolver = "z3"
)

// Options steers Check. The zero value checks everything with the defaults.
type Options struct {
	Engine Engine
	Depth  int   // the bound on unrolling, in ticks
	Specs  []int // the numbers of the specifications to check; all if empty
	Solver string
	Memory int64 // bytes that the explicit and bdd engines may use together
	// Coverage also asks, for each node, whether it can run and return each status.
	Coverage bool
	// Thorough lets the search for findings go on until ctx ends. Without it that search gets a small
	// share of the time, and on a tree of over 10,000 nodes none.
	Thorough bool
	// Progress, if set, is called now and then, never concurrently.
	Progress func(Progress)
}

// Progress describes a check that is under way.
type Progress struct {
	Decided, Total int
	Activity       string // such as "explicit: 1,200,000 states"
}

// ErrOptions is wrapped by the error that Check returns for options that make no sense. Any
// other error means that a needed solver is missing or broken, or is an internal error.
var ErrOptions = errors.New("bad option")

// complete fills in the defaults.
func (o Options) complete(model *sbt.Model) (Options, error) {
	o.Engine, o.Depth = cmp.Or(o.Engine, Auto), cmp.Or(o.Depth, DefaultDepth)
	o.Solver, o.Memory = cmp.Or(o.Solver, DefaultSolver), cmp.Or(o.Memory, DefaultMemory)
	if names := Engines(); !slices.Contains(names, string(o.Engine)) {
		return o, fmt.Errorf("%w: unknown engine %q; the engines are %s", ErrOptions, o.Engine, english.WordSeries(names, "and"))
	}
	if o.Depth < 0 || o.Memory < 0 {
		return o, fmt.Errorf("%w: the depth and the memory budget cannot be negative", ErrOptions)
	}
	for _, number := range o.Specs {
		if number < 1 || number > len(model.Specs) {
			return o, fmt.Errorf("%w: there is no specification %d; the model has %d", ErrOptions, number, len(model.Specs))
		}
	}
	return o, nil
}
