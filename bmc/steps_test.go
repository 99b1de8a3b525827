package bmc_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

// The same tree twice: with loops, whose ticks take several steps, and with those written out.
const (
	looping = `<Sequence><RetryUntilSuccessful num_attempts="3"><Probe/></RetryUntilSuccessful><Move/>
		<Repeat num_cycles="2"><Clear/></Repeat></Sequence>`
	writtenOut = `<Sequence><Fallback><Probe/><Probe/><Probe/></Fallback><Move/><Sequence><Clear/><Clear/></Sequence></Sequence>`
)

func tickFormula(r *rand.Rand, depth int) string {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	if depth == 0 {
		return pick("failed(Probe)", "succeeded(Probe)", "running(Move)", "started(Move)", "ticked(Clear)", "failed(Clear)",
			"succeeded(root)", "failed(root)", "(result(Probe) == success)")
	} else if r.IntN(2) == 0 {
		return fmt.Sprintf("(%s %s %s)", tickFormula(r, depth-1), pick("and", "or", "implies", "implies", "until", "since", "release"), tickFormula(r, r.IntN(depth)))
	}
	return fmt.Sprintf("(%s %s)", pick("not", "next", "previous", "always", "eventually", "once", "eventually[1, 2]", "always[0, 2]", "once[0, 1]"), tickFormula(r, depth-1))
}

func TestRoundsWithinATickChangeNoVerdict(t *testing.T) {
	check := func(tree string, options dsl.Options, engine bmc.Engine) []bmc.Result {
		source := `<root><BehaviorTree ID="Main">` + tree + `</BehaviorTree>
			<TreeNodesModel><Condition ID="Probe"/><Condition ID="Clear"/><Action ID="Move"/></TreeNodesModel></root>`
		model, diagnostics := dsl.Load("test.xml", []byte(source), options)
		if model == nil {
			t.Fatal(diagnostics.Err())
		}
		report, err := bmc.Check(t.Context(), model, bmc.Options{Engine: engine})
		if err != nil {
			t.Fatal(options.Checks, err)
		}
		return report.Specs
	}
	verdicts := map[bmc.Verdict]int{}
	for seed := range uint64(15) {
		r, options := rand.New(rand.NewPCG(seed, 3)), dsl.Options{}
		for range 8 {
			options.Checks = append(options.Checks, fmt.Sprintf("always (%s implies %s or %s)", tickFormula(r, 0), tickFormula(r, r.IntN(3)), tickFormula(r, 1)), tickFormula(r, 3))
		}
		if seed%3 == 2 {
			options.Assumptions = []string{"always eventually succeeded(Probe)", "always (failed(Clear) implies next not running(Move))"}
		}
		want := check(writtenOut, options, bmc.Explicit)
		for _, engine := range []bmc.Engine{bmc.Auto, bmc.Explicit, bmc.IC3} {
			for i, got := range check(looping, options, engine) {
				verdicts[got.Verdict]++
				shortest := got.Verdict == bmc.Violated && got.Spec.Kind == "INVARSPEC" && !got.MaybeLonger && !want[i].MaybeLonger
				if got.Verdict != want[i].Verdict || shortest && got.Depth != want[i].Depth {
					t.Errorf("seed %d, %s: %s is %s at %d, and without loops %s at %d", seed, engine, options.Checks[i], got.Verdict, got.Depth, want[i].Verdict, want[i].Depth)
				}
			}
		}
	}
	if verdicts[bmc.Holds] < 20 || verdicts[bmc.Violated] < 30 {
		t.Errorf("too one-sided: %v", verdicts)
	}
}
