package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/internal/report"
	"sbtbmc/sbt"
)

var slow = flag.Bool("slow", false, "also run the suites that take minutes")

var slowSuites = []string{"classic", "further"}

// expectation is an entry of an expected.json; see testdata/suites/README.md.
type expectation struct {
	File, Refused   string
	Flags, Findings []string
	NoFindings      []string `json:"no_findings"`
	Safety          *answer
	Specs           []answer
}

type answer struct {
	Verdict bmc.Verdict
	Ticks   int
	Needs   string
}

func TestSuites(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("z3 is not installed")
	}
	keys, _ := filepath.Glob("../../testdata/suites/*/expected.json")
	if len(keys) == 0 {
		t.Fatal("there are no suites")
	}
	for _, key := range keys {
		folder := filepath.Dir(key)
		t.Run(filepath.Base(folder), func(t *testing.T) {
			if slices.Contains(slowSuites, filepath.Base(folder)) && !*slow {
				t.Skip("it runs with -slow")
			}
			var entries map[string]expectation
			if data, err := os.ReadFile(key); err != nil {
				t.Fatal(err)
			} else if err := json.Unmarshal(data, &entries); err != nil {
				t.Fatal(err)
			}
			for name, want := range entries {
				t.Run(name, func(t *testing.T) {
					t.Parallel()
					want.check(t, folder, cmp.Or(want.File, name))
				})
			}
		})
	}
}

// arguments asks only for what can be decided, so that no run ends by its time limit however slow the
// machine is. The limit is there to turn a hang into a failure.
func (want expectation) arguments() []string {
	args := append([]string{"--format", "json", "--timeout", "5m"}, want.Flags...)
	if len(want.Findings) > 0 {
		args = append(args, "--strict")
	}
	open := func(a answer) bool { return a.Needs == "open" }
	for i, a := range want.Specs {
		if !open(a) && slices.ContainsFunc(want.Specs, open) {
			args = append(args, "--spec", strconv.Itoa(i+1))
		}
	}
	return args
}

func (want expectation) check(t *testing.T, folder, file string) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "sbtbmc", append(want.arguments(), file)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = folder, &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	code := exitCode(cmd.ProcessState.ExitCode())
	if want.Refused != "" {
		if code != exitBadInput || !strings.Contains(strings.ToLower(stderr.String()), strings.ToLower(want.Refused)) {
			t.Errorf("%v, want a refusal with %q\n%s", code, want.Refused, &stderr)
		}
		return
	}
	var document report.Document
	if err := json.Unmarshal(stdout.Bytes(), &document); err != nil || document.Files[0].Error != "" {
		t.Fatalf("%v, and no results\n%s", code, &stderr)
	}
	got := document.Files[0]
	if fitting := fittingCode(got, slices.Contains(cmd.Args, "--strict")); code != fitting {
		t.Errorf("%v, but the results call for %v", code, fitting)
	}
	for _, rule := range slices.Concat(want.Findings, want.NoFindings) {
		found := slices.ContainsFunc(got.Findings, func(f report.JSONFinding) bool { return f.Rule == rule })
		if found != slices.Contains(want.Findings, rule) {
			t.Errorf("whether there is a finding %s: %v", rule, found)
		}
	}
	want.checkVerdicts(t, got, code)
}

func fittingCode(got report.JSONFile, strict bool) (code exitCode) {
	if strict && len(got.Findings) > 0 {
		code = exitViolated
	}
	for _, r := range append(got.Specs, *got.Safety) {
		code = code.worse(map[bmc.Verdict]exitCode{bmc.Violated: exitViolated, bmc.Unknown: exitUnknown}[r.Verdict])
	}
	return code
}

func (want expectation) checkVerdicts(t *testing.T, got report.JSONFile, code exitCode) {
	if want.Specs == nil {
		if got.Safety.Verdict != bmc.Violated && slices.ContainsFunc(append(got.Specs, *got.Safety), func(r report.JSONResult) bool { return r.Verdict == bmc.Unknown }) {
			t.Errorf("something is undecided (%v)", code)
		}
		return
	}
	cmp.Or(want.Safety, &answer{Verdict: bmc.Holds}).check(t, *got.Safety)
	results := got.Specs
	for i, a := range want.Specs {
		if len(results) > 0 && results[0].Index == i+1 {
			a.check(t, results[0])
			results = results[1:]
		} else if a.Needs != "open" {
			t.Errorf("specification %d is missing", i+1)
		}
	}
	if len(results) > 0 {
		t.Errorf("there is a specification %d, which is not expected", results[0].Index)
	}
}

func (want *answer) check(t *testing.T, got report.JSONResult) {
	shownByARun := got.Kind != sbt.CTL && got.Verdict != bmc.Unknown && got.Verdict == bmc.Holds == (got.Kind == sbt.Possible)
	switch {
	case got.Verdict != want.Verdict:
		t.Errorf("result %d is %s, want %s. %s", got.Index, got.Verdict, want.Verdict, got.Reason)
	case !shownByARun:
	case got.Trace == nil || len(got.Trace.Ticks) == 0:
		t.Errorf("result %d shows no run", got.Index)
	// Whether a run is known to be a shortest one can depend on which engine was first.
	case want.Ticks > 0 && got.Depth != want.Ticks && (got.Shortest == nil || got.Depth < want.Ticks):
		t.Errorf("result %d has a run of %d ticks, and the shortest has %d", got.Index, got.Depth, want.Ticks)
	case got.Depth == len(got.Trace.Ticks):
		for i, tick := range got.Trace.Ticks[1:] {
			if !reflect.DeepEqual(tick.Start, got.Trace.Ticks[i].End) {
				t.Errorf("result %d: tick %d does not start where the one before it ended", got.Index, i+2)
			}
		}
	}
}
