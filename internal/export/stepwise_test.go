package export_test

import (
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/internal/export/stepwise"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
)

func TestStepwiseKeepsTheVerdictsOfInvariants(t *testing.T) {
	models := []*sbt.Model{loadFile(t, "testdata/export/awkward.tree"), loadFile(t, "testdata/export/short.tree")}
	for seed := range 200 * *scale {
		models = append(models, load(t, randmodel.Source(seed, randmodel.Options{Faults: seed%4 == 0, Reals: seed%7 == 0})))
	}
	seen := map[bmc.Verdict]int{}
	for i, m := range models {
		want := results(t, m, bmc.Explicit)
		for _, got := range results(t, must(stepwise.Model(m)), bmc.Explicit) {
			number := 0
			if got.Spec != nil {
				number = got.Spec.Number
			}
			if seen[got.Verdict]++; got.Verdict != want[number].Verdict && (number == 0 || want[0].Verdict == bmc.Holds) {
				t.Fatalf("model %d, result %d: stepwise %s (%s), fastforwarded %s", i, number, got.Verdict, got.Reason, want[number].Verdict)
			}
		}
	}
	if seen[bmc.Holds] < 100 || seen[bmc.Violated] < 50 {
		t.Errorf("the models are too one-sided: %v", seen)
	}
}
