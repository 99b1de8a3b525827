package bmc_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"sbtbmc/bmc"
	"sbtbmc/internal/randmodel"
)

// A node first returns a status in the tick that ends the shortest run against "it never does".
func TestCoverageMatchesInvariants(t *testing.T) {
	t.Parallel()
	for seed := range 40 * *scale {
		source, _, _ := strings.Cut(randmodel.Source(seed, randmodel.Options{}), "specifications {")
		model := load(t, source)
		report, err := bmc.Check(t.Context(), model, bmc.Options{Coverage: true})
		if err != nil {
			t.Fatal(err)
		}
		var got []bmc.Reachability
		source += "specifications {"
		for _, c := range report.Coverage {
			got = append(got, c.Runs, c.Success, c.Running, c.Failure)
			source += fmt.Sprintf("INVARSPEC {(not, (active, %s))} INVARSPEC {(not, (success, %[1]s))} INVARSPEC {(not, (running, %[1]s))} INVARSPEC {(not, (failure, %[1]s))}", c.Node.Name)
		}
		for i, r := range check(t, source+"}", bmc.Options{Engine: bmc.BDD}, time.Minute)[1:] {
			want := bmc.Reachability{Decided: true}
			if r.Verdict == bmc.Violated {
				want.FirstTick = r.Depth
			}
			if len(got) != 4*len(model.Nodes) || got[i] != want {
				t.Fatalf("seed %d, %s: coverage says %v, want %v", seed, r.Spec.Text, got[i], want)
			}
		}
	}
}
