package bmc_test

import (
	"context"
	"flag"
	"fmt"
	"os/exec"
	"testing"
	"time"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
)

var scale = flag.Uint64("scale", 1, "multiplies the number of random models")

func load(t *testing.T, source string) *sbt.Model {
	t.Helper()
	model, diagnostics := dsl.Load("test.tree", []byte(source), dsl.Options{})
	if model == nil {
		t.Fatalf("%v\n%s", diagnostics.Err(), source)
	}
	return model
}

func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
}

// check returns safety and then the specifications.
func check(t *testing.T, source string, options bmc.Options, timeout time.Duration) []bmc.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), timeout)
	defer cancel()
	report, err := bmc.Check(ctx, load(t, source), options)
	if err != nil {
		t.Fatalf("%s: %v\n%s", options.Engine, err, source)
	}
	return append([]bmc.Result{report.Safety}, report.Specs...)
}

// answer is what all engines must agree on.
func answer(r bmc.Result) string {
	if r.Verdict == bmc.Violated && (r.Spec == nil || r.Spec.Kind == sbt.Invariant) {
		return fmt.Sprintf("violated in tick %d", r.Depth)
	}
	return string(r.Verdict)
}

func TestSearchEnginesAgree(t *testing.T) {
	t.Parallel()
	seen := map[bmc.Verdict]int{}
	for seed := range 300 * *scale {
		source := randmodel.Source(seed, randmodel.Options{Faults: seed%4 == 0})
		want := check(t, source, bmc.Options{Engine: bmc.Explicit}, time.Minute)
		for _, engine := range []bmc.Engine{bmc.BDD, bmc.Auto} {
			for i, got := range check(t, source, bmc.Options{Engine: engine, Depth: 4}, time.Minute) {
				if seen[got.Verdict]++; answer(got) != answer(want[i]) {
					t.Fatalf("seed %d, result %d: %s says %s (%s), explicit says %s\n%s", seed, i, engine, answer(got), got.Reason, answer(want[i]), source)
				}
				if got.Verdict == bmc.Unknown && want[0].Verdict == bmc.Holds {
					t.Fatalf("seed %d, result %d is undecided: %s\n%s", seed, i, got.Reason, source)
				}
			}
		}
	}
	if seen[bmc.Holds] < 500 || seen[bmc.Violated] < 500 || seen[bmc.Unknown] < 10 {
		t.Errorf("the models are too one-sided: %v", seen)
	}
}

func TestSolverEnginesAgreeWithSearch(t *testing.T) {
	t.Parallel()
	need(t, "z3")
	const depth = 6
	decided := map[bmc.Verdict]int{}
	for seed := range 18 * *scale {
		engine := []bmc.Engine{bmc.Unrolling, bmc.Induction, bmc.PDR}[seed%3]
		source := randmodel.Source(seed+1000, randmodel.Options{Faults: seed%4 == 0, Reals: seed%5 == 0})
		want := check(t, source, bmc.Options{Engine: bmc.Explicit}, time.Minute)
		for i, got := range check(t, source, bmc.Options{Engine: engine, Depth: depth}, 2*time.Second) {
			decided[got.Verdict]++
			missed := want[i].Verdict == bmc.Violated && answer(want[i]) != "violated" && got.Depth >= want[i].Depth
			if answer(got) != answer(want[i]) && (got.Verdict != bmc.Unknown || missed) {
				t.Fatalf("seed %d, result %d: %s says %s at depth %d, explicit says %s\n%s", seed, i, engine, answer(got), got.Depth, answer(want[i]), source)
			}
		}
	}
	if decided[bmc.Holds] < 10 || decided[bmc.Violated] < 20 {
		t.Errorf("too little was decided: %v", decided)
	}
}
