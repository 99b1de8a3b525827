package export_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/export"
	"sbtbmc/internal/randmodel"
	"sbtbmc/internal/report"
	"sbtbmc/internal/scaled"
	"sbtbmc/internal/simulate"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

var (
	nusmv       = flag.String("nusmv", "", "the NuSMV or nuXmv program")
	python      = flag.String("python", "", "a Python that can import py_trees")
	ghc         = flag.String("ghc", "", "the GHC program")
	folders     = flag.String("models", "", "folders of models to use in place of the project's own, separated as in PATH")
	peerTimeout = flag.Duration("peer-timeout", 20*time.Second, "after this long a run of NuSMV is skipped")
)

// eachModel runs a test on the given folders, or else on the project's own and some random models.
func eachModel(t *testing.T, random uint64, test func(t *testing.T, m *sbt.Model)) {
	runAt := func(name, path string, source []byte) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if m, diagnostics := dsl.Load(path, source, dsl.Options{}); m == nil {
				t.Skipf("it does not load: %.200v", diagnostics.Err())
			} else {
				test(t, m)
			}
		})
	}
	run := func(name string, source []byte) { runAt(name, name, source) }
	roots := filepath.SplitList(*folders)
	if len(roots) == 0 {
		roots = []string{"../../examples", "../../testdata/export"}
		run("deep", []byte(scaled.Deep(1000)))
		for _, path := range networkModels(t) {
			runAt(filepath.Base(path), path, must(os.ReadFile(path)))
		}
		seeds := []uint64{125, 240} // their LTL formulas divide by a variable
		for seed := range random * *scale {
			seeds = append(seeds, seed)
		}
		for _, seed := range seeds {
			run(fmt.Sprint("seed", seed), []byte(randmodel.Source(seed, randmodel.Options{Faults: seed%5 == 0, Reals: seed%7 == 0})))
		}
	}
	for _, root := range roots {
		must(0, filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if filepath.Ext(path) == ".tree" {
				runAt(strings.TrimPrefix(path, root+"/"), path, must(os.ReadFile(path)))
			}
			return err
		}))
	}
}

func written(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	must(0, os.WriteFile(path, []byte(text), 0o644))
	return path
}

var nusmvVerdict = regexp.MustCompile(`\[\w+\s+(True|False)\s+\S+\s+(\w+)\]`)
var nusmvBanner = regexp.MustCompile(`(?m)^\*\*\*.*\n+`)

func TestPeerNuSMV(t *testing.T) {
	if *nusmv == "" {
		t.Skip("NuSMV is not given: make test-peers NUSMV=...")
	}
	script := written(t, "script", "set on_failure_script_quits\ngo\ncheck_property\nshow_property\nquit\n")
	eachModel(t, 60, func(t *testing.T, m *sbt.Model) {
		if strings.Contains(exported(t, m, "smv", export.Options{}), "SMT engines") {
			t.Skip("NuSMV has no unbounded integers or reals")
		}
		want := results(t, m, bmc.Auto)
		for name, options := range map[string]export.Options{"optimised": {}, "unoptimised": unoptimised, "stepwise": {Stepwise: true},
			"no-defines": {StageVariables: true}, "no-first-stage": {KeepFirstStage: true}, "no-last-stage": {KeepLastStage: true}} {
			t.Run(name, func(t *testing.T) {
				if options.Stepwise && (m.Hypersafety || len(m.Networks()) > 0) {
					t.Skip("the stepwise encoding refuses hypersafety and networks")
				}
				ctx, cancel := context.WithTimeout(t.Context(), *peerTimeout)
				defer cancel()
				output, _ := exec.CommandContext(ctx, *nusmv, "-dcx", "-source", script, written(t, "model.smv", exported(t, m, "smv", options))).CombinedOutput()
				if ctx.Err() != nil {
					t.Skip("NuSMV did not finish")
				}
				got := map[string]bmc.Verdict{}
				for _, match := range nusmvVerdict.FindAllStringSubmatch(string(output), -1) {
					got[match[2]] = map[string]bmc.Verdict{"True": bmc.Holds, "False": bmc.Violated}[match[1]]
				}
				for i, r := range want {
					name := map[bool]string{true: "safety", false: fmt.Sprint("spec_", i)}[i == 0]
					counts := i == 0 || want[0].Verdict == bmc.Holds && r.Verdict != bmc.Unknown && (!options.Stepwise || r.Spec.Kind == sbt.Invariant)
					if counts && got[name] != r.Verdict {
						t.Fatalf("%s: NuSMV says %q, sbtbmc %q\n%.1000s", name, got[name], r.Verdict, nusmvBanner.ReplaceAll(output, nil))
					}
				}
			})
		}
	})
}

func TestPeerPython(t *testing.T) {
	if *python == "" {
		t.Skip("py_trees is not given: make test-peers PYTHON=...")
	}
	eachModel(t, 40, func(t *testing.T, m *sbt.Model) {
		skipWithoutOnnxruntime(t, m)
		matchInterpreter(t, m, *python, written(t, "model.py", exported(t, m, "python", export.Options{})))
	})
}

func TestPeerHaskell(t *testing.T) {
	if *ghc == "" {
		t.Skip("GHC is not given: make test-peers GHC=...")
	}
	eachModel(t, 15, func(t *testing.T, m *sbt.Model) {
		source := written(t, "Model.hs", exported(t, m, "haskell", export.Options{}))
		program := strings.TrimSuffix(source, ".hs")
		if output, err := exec.CommandContext(t.Context(), *ghc, "-v0", "-hide-all-packages", "-package", "base", "-o", program, source).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%.3000s", err, output)
		}
		matchInterpreter(t, m, program)
	})
}

var fraction = regexp.MustCompile(`[=\[,]-?\d+/\d+`)

// asDecimals writes a program's exact fractions as simulate does.
func asDecimals(output string) string {
	return fraction.ReplaceAllStringFunc(output, func(found string) string {
		value, _ := new(big.Rat).SetString(found[1:])
		return found[:1] + story.Value(sbt.RealValue(value))
	})
}

// matchInterpreter compares a program with sbtbmc simulate, on random runs and on counterexamples.
func matchInterpreter(t *testing.T, m *sbt.Model, command ...string) {
	const ticks, seeds, replays = 40, 3, 4
	compare := func(interpret func(*simulate.Printer) error, flags ...string) {
		var want, got, complaint bytes.Buffer
		wantErr := interpret(&simulate.Printer{Out: &want, Model: m})
		program := exec.CommandContext(t.Context(), command[0], append(command[1:], flags...)...)
		program.Stdout, program.Stderr = &got, &complaint
		if err := program.Run(); asDecimals(got.String()) != want.String() || (err == nil) != (wantErr == nil) || err != nil && !strings.HasPrefix(complaint.String(), "a fault") {
			t.Fatalf("%v: the program ends with %v %s\n%.2000s\nand the interpreter with %v\n%.2000s", flags, err, &complaint, &got, wantErr, &want)
		}
	}
	for seed := range uint64(seeds) {
		compare(func(p *simulate.Printer) error { return p.Random(t.Context(), ticks, seed) }, "--seed", fmt.Sprint(seed), "--ticks", strconv.Itoa(ticks))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
	defer cancel()
	file := report.File{Name: "model.tree", Model: m, Report: must(bmc.Check(ctx, m, bmc.Options{}))}
	var saved bytes.Buffer
	must(0, report.JSON(&saved, []report.File{file}, report.Options{}))
	path, left := written(t, "report.json", saved.String()), replays
	for i, r := range file.Results() {
		if r.Trace != nil && left > 0 {
			left--
			compare(func(p *simulate.Printer) error {
				return p.Replay(must(simulate.Find(saved.Bytes(), file.Name, "", fmt.Sprint(i))).Trace)
			},
				"--replay", path, "--spec", map[bool]string{true: "safety", false: strconv.Itoa(i)}[i == 0])
		}
	}
}
