package bdd_test

import (
	"fmt"
	"slices"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/bmc/internal/engine/bdd"
	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/internal/scaled"
	"sbtbmc/sbt"
)

// answers lists what all engines must agree on. Check has replayed every counterexample.
func answers(t *testing.T, source string, engine bmc.Engine) (lines []string) {
	t.Helper()
	model, diagnostics := dsl.Load("test.tree", []byte(source), dsl.Options{})
	if model == nil {
		t.Fatalf("%v\n%s", diagnostics.Err(), source)
	}
	report, err := bmc.Check(t.Context(), model, bmc.Options{Engine: engine, Coverage: true})
	if err != nil {
		t.Fatalf("%s: %v\n%s", engine, err, source)
	}
	for _, r := range append([]bmc.Result{report.Safety}, report.Specs...) {
		line := string(r.Verdict)
		if r.Verdict == bmc.Violated && (r.Spec == nil || r.Spec.Kind == sbt.Invariant) {
			line += fmt.Sprint(" in tick ", r.Depth)
		}
		lines = append(lines, line)
	}
	for _, c := range report.Coverage {
		lines = append(lines, fmt.Sprint(c.Node.Name, c.Runs, c.Success, c.Running, c.Failure))
	}
	return lines
}

func compare(t *testing.T, source string, got, want []string) {
	t.Helper()
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("answer %d is %q, want %q\n%s", i, got[i], want[i], source)
		}
	}
}

func TestNetworkAgreesWithExplicit(t *testing.T) {
	bdd.AllowNetwork(t, 22) // these models are so tightly knit that wider networks are slow
	for seed := range uint64(80) {
		source := randmodel.Source(seed, randmodel.Options{Faults: seed%3 == 0})
		compare(t, source, answers(t, source, bmc.BDD), answers(t, source, bmc.Explicit))
	}
}

func TestEncodingsAgreeOnFreeTrees(t *testing.T) {
	var all []string
	for seed := range uint64(25) {
		source := scaled.Free(15+int(seed), seed)
		want := answers(t, source, bmc.Explicit)
		for _, bits := range []int{100, 0} {
			bdd.AllowNetwork(t, bits)
			compare(t, source, answers(t, source, bmc.BDD), want)
		}
		all = append(all, want...)
	}
	if !slices.Contains(all, "violated") || !slices.Contains(all, "holds") || slices.Contains(all, "unknown") {
		t.Errorf("the verdicts are too one-sided, or some are unknown")
	}
}
