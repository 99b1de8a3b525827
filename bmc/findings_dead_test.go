package bmc_test

import (
	"slices"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
)

// A finding stands where coverage says never, unless the parent or the sibling before is dead too.
func TestDeadNodesMatchCoverage(t *testing.T) {
	t.Parallel()
	found := 0
	for seed := range 60 * *scale {
		source := randmodel.Source(seed, randmodel.Options{})
		if seed%2 == 0 {
			source, _, _ = strings.Cut(source, "specifications {")
		}
		model := load(t, source)
		report, err := bmc.Check(t.Context(), model, bmc.Options{Thorough: true})
		covered, otherErr := bmc.Check(t.Context(), model, bmc.Options{Coverage: true, Engine: bmc.BDD})
		if err != nil || otherErr != nil {
			t.Fatal(err, otherErr)
		}
		dead := func(n *sbt.Node) bool {
			return n != nil && covered.Coverage[n.Index].Runs == bmc.Reachability{Decided: true}
		}
		var got, want []*sbt.Node
		for _, n := range model.Nodes {
			var before *sbt.Node
			if n.Parent != nil && n.Parent.Children[0] != n {
				before = n.Parent.Children[slices.Index(n.Parent.Children, n)-1]
			}
			if dead(n) && !dead(n.Parent) && !dead(before) {
				want = append(want, n)
			}
		}
		for _, f := range report.Findings {
			got = append(got, f.Node)
		}
		if found += len(got); !slices.Equal(got, want) {
			t.Fatalf("seed %d: %d findings, want %d\n%s", seed, len(got), len(want), source)
		}
	}
	if found == 0 {
		t.Error("no model has a dead node")
	}
}
