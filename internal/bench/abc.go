package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	// A model is hard if either tool takes this long on it.
	hardSeconds = 0.1
	// ABC gets no longer than this, so that the part ends in minutes.
	abcTimeout = 10 * time.Second
)

var (
	abcHeader   = []string{"model", "invariants", "verdicts", "sbtbmc s", "pdr s", "dprove s", "ABC ÷ sbtbmc"}
	abcProves   = regexp.MustCompile(`Disproved = 0\. Undecided = 0|Networks are equivalent|UNSATISFIABLE`)
	abcRefutes  = regexp.MustCompile(`Disproved = [1-9]\d*\. Undecided = 0|NOT EQUIVALENT|not equivalent|\bSATISFIABLE`)
	errDisagree = errors.New("ABC and sbtbmc disagree")
)

// rivalry is the invariants of one model in the hands of both tools.
type rivalry struct {
	own, pdr, dprove measurement
	cells            []string
}

// best is the time of ABC's quicker method. If neither decides, it is the time allowed.
func (r rivalry) best(allowed time.Duration) float64 {
	best := allowed.Seconds()
	for _, m := range []measurement{r.pdr, r.dprove} {
		if m.ok() {
			best = min(best, m.seconds)
		}
	}
	return best
}

func (b *bench) abcAllowance() time.Duration { return min(b.timeout, abcTimeout) }

// runABC works in the scratch folder, where dprove leaves files. An answer that is neither counts as failure.
func (b *bench) runABC(method string, holds bool, timeout time.Duration) (measurement, error) {
	m := measure(timeout, "sh", "-c", `cd "$0" && exec "$1" -c "read model.aig; $2"`, b.scratch, b.abc, method)
	switch proves := abcProves.Match(m.output); {
	case !proves && !abcRefutes.Match(m.output):
		m.exit = -1
	case proves != holds:
		return m, errDisagree
	}
	return m, nil
}

// rival returns nil for a model that has no invariants, or that the export refuses. ABC's time leaves out the export.
func (b *bench) rival(path string) (*rivalry, error) {
	var flags []string
	for _, spec := range b.outline(path).Specs {
		if spec.Kind == "INVARSPEC" {
			flags = append(flags, "--spec", strconv.Itoa(spec.Index))
		}
	}
	if len(flags) == 0 || !once(ownTimeout, b.sbtbmc, "export", "--to", "aiger", "-o", filepath.Join(b.scratch, "model.aig"), path).ok() {
		return nil, nil
	}
	own, file, open, err := b.decided(path, flags...)
	if err != nil || open > 0 {
		return nil, errors.Join(err, fmt.Errorf("sbtbmc leaves invariants of %s open", path))
	}
	r, verdicts := &rivalry{own: own}, "hold"
	for _, result := range append(file.Specs, *file.Safety) {
		if result.Verdict == "violated" {
			verdicts = "violated"
		}
	}
	if r.pdr, err = b.runABC("pdr -a", verdicts == "hold", b.abcAllowance()); err == nil && (verdicts == "hold" || len(file.Specs) == 1) {
		// It stops at the first violation, and so would leave the other invariants open.
		r.dprove, err = b.runABC("dprove", verdicts == "hold", b.abcAllowance())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	r.cells = []string{strconv.Itoa(len(file.Specs)), verdicts, own.String(), r.pdr.String(), r.dprove.String(), figure(r.best(b.abcAllowance()) / own.seconds)}
	return r, nil
}

// abcOnFree sets sbtbmc against ABC on the invariant of the free trees.
func (b *bench) abcOnFree() error {
	if b.abc == "" {
		return nil
	}
	table("The invariant of the free trees, in geometric means", "size", "sbtbmc s", "ABC s", "ABC ÷ sbtbmc")
	var all []float64
	for _, target := range freeTargets {
		var own, theirs, ratios []float64
		for seed := 1; seed <= freeSeeds; seed++ {
			path, err := b.generate("free", target.size, seed)
			if err != nil {
				return err
			}
			r, err := b.rival(path)
			if r == nil {
				return errors.Join(err, fmt.Errorf("no comparison on free %d %d", target.size, seed))
			}
			best := r.best(b.abcAllowance())
			own, theirs, ratios = append(own, r.own.seconds), append(theirs, best), append(ratios, best/r.own.seconds)
		}
		row(strconv.Itoa(target.size), figure(geometricMean(own)), figure(geometricMean(theirs)), figure(geometricMean(ratios)))
		all = append(all, ratios...)
	}
	fmt.Println()
	summarise("ABC ÷ sbtbmc", all)
	return nil
}

// abcOnFolder sets sbtbmc against ABC on the invariants of the models in a folder, and lists the hard ones.
func (b *bench) abcOnFolder(root string) error {
	if b.abc == "" {
		return nil
	}
	table("Invariants of the hard models in "+filepath.Base(root), abcHeader...)
	var all, hard []float64
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) != ".tree" {
			return err
		}
		r, err := b.rival(path)
		if r == nil {
			return err
		}
		best := r.best(b.abcAllowance())
		if all = append(all, best/r.own.seconds); max(best, r.own.seconds) >= hardSeconds {
			hard = append(hard, best/r.own.seconds)
			row(append([]string{strings.TrimSuffix(filepath.Base(path), ".tree")}, r.cells...)...)
		}
		return nil
	})
	fmt.Println()
	summarise("ABC ÷ sbtbmc, on the hard models", hard)
	summarise("ABC ÷ sbtbmc, on all with invariants", all)
	return err
}
