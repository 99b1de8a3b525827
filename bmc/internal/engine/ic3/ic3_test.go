package ic3_test

import (
	"fmt"
	"slices"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/bmc/internal/engine/ic3"
	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/internal/scaled"
	"sbtbmc/sbt"
)

// check has no timeout, and Check has replayed every counterexample.
func check(t *testing.T, source string, load dsl.Options, options bmc.Options) *bmc.Report {
	t.Helper()
	model, diagnostics := dsl.Load("test", []byte(source), load)
	if model == nil {
		t.Fatalf("%v\n%s", diagnostics.Err(), source)
	}
	options.Thorough = true
	report, err := bmc.Check(t.Context(), model, options)
	if err != nil {
		t.Fatalf("%s: %v\n%s", options.Engine, err, source)
	}
	return report
}

// agree sets the engine against another, and counts its verdicts. It may leave open only CTL and
// what needs an endless run. With exact, the lengths of runs must agree too.
func agree(t *testing.T, source string, load dsl.Options, other bmc.Engine, exact bool, seen map[bmc.Verdict]int) *bmc.Report {
	t.Helper()
	got, want := check(t, source, load, bmc.Options{Engine: bmc.IC3, Coverage: true}), check(t, source, load, bmc.Options{Engine: other, Coverage: true})
	wanted := append(want.Specs, want.Safety)
	for i, r := range append(got.Specs, got.Safety) {
		single := r.Spec == nil || r.Spec.Kind == sbt.Invariant
		if seen[r.Verdict]++; r.Verdict == bmc.Unknown && !single {
			continue
		}
		if r.Verdict != wanted[i].Verdict || exact && single && r.Verdict == bmc.Violated && (r.Depth != wanted[i].Depth || r.MaybeLonger) {
			t.Fatalf("result %d is %s at depth %d (%s), but %s says %s at depth %d\n%s", i, r.Verdict, r.Depth, r.Reason, other, wanted[i].Verdict, wanted[i].Depth, source)
		}
	}
	entries := func(c bmc.NodeCoverage) (all []bmc.Reachability) {
		for _, r := range []bmc.Reachability{c.Runs, c.Success, c.Running, c.Failure} {
			if !exact {
				r.FirstTick, r.MaybeEarlier = min(r.FirstTick, 1), false
			}
			all = append(all, r)
		}
		return all
	}
	for i, c := range got.Coverage {
		if !slices.Equal(entries(c), entries(want.Coverage[i])) {
			t.Fatalf("the coverage of %s is %v, but %s says %v\n%s", c.Node.Name, entries(c), other, entries(want.Coverage[i]), source)
		}
	}
	return got
}

func TestAgreesOnRandomModels(t *testing.T) {
	t.Parallel()
	seen := map[bmc.Verdict]int{}
	for seed := range uint64(60) {
		agree(t, randmodel.Source(seed, randmodel.Options{Faults: seed%4 == 0}), dsl.Options{}, bmc.Explicit, true, seen)
	}
	if seen[bmc.Holds] < 90 || seen[bmc.Violated] < 180 {
		t.Errorf("too little was decided: %v", seen)
	}
}

func TestAgreesOnFreeTrees(t *testing.T) {
	t.Parallel()
	seen := map[bmc.Verdict]int{}
	for seed := range uint64(8) {
		agree(t, scaled.Free(60+10*int(seed), seed), dsl.Options{}, bmc.BDD, true, seen)
	}
	if seen[bmc.Holds] < 12 || seen[bmc.Violated] < 5 {
		t.Errorf("too little was decided: %v", seen)
	}
}

func TestAgreesOnXMLTrees(t *testing.T) {
	t.Parallel()
	agreeOnXML(t, 0)
}

// Some guesses are false, and no verdict may rest on them.
func TestGuessesChangeNoAnswer(t *testing.T) {
	ic3.GuessAtOnce(t)
	agreeOnXML(t, 1000)
}

func agreeOnXML(t *testing.T, first uint64) {
	seen, findings := map[bmc.Verdict]int{}, 0
	for seed := first; seed < first+35; seed++ {
		library := []string{"v3", "v4", "humble", "rolling"}[seed%4]
		source := randmodel.XML(seed, randmodel.XMLOptions{Library: library, Nodes: 10, Scripts: seed%3 == 0, Timers: seed%5 == 0})
		load := dsl.Options{XML: dsl.XMLOptions{Library: library},
			Checks: []string{"always not halted(n2)", "always eventually started(n2)", "always (started(n3) implies once started(n2))"}}
		got, want := agree(t, source, load, bmc.Explicit, false, seen), check(t, source, load, bmc.Options{Engine: bmc.Explicit})
		if findings += len(got.Findings); !slices.EqualFunc(got.Findings, want.Findings, func(a, b bmc.Finding) bool { return a.Rule == b.Rule && a.Node.Index == b.Node.Index }) {
			t.Fatalf("the findings are %v, but explicit has %v\n%s", got.Findings, want.Findings, source)
		}
	}
	if seen[bmc.Holds] < 40 || seen[bmc.Violated] < 20 || findings < 5 {
		t.Errorf("too little was decided: %v, and %d findings", seen, findings)
	}
}

// Where a tick takes several steps, the first tick is still counted in ticks.
func TestFirstTickIsInTicks(t *testing.T) {
	t.Parallel()
	late := 0
	for seed := range uint64(20) {
		source := randmodel.XML(seed, randmodel.XMLOptions{Library: "v4", Nodes: 12, Plain: true})
		var load dsl.Options
		for _, c := range check(t, source, load, bmc.Options{Engine: bmc.IC3, Coverage: true}).Coverage {
			if first := c.Runs.FirstTick; c.Runs.MaybeEarlier {
				t.Fatalf("the first tick of %s is not known\n%s", c.Node.Name, source)
			} else if first > 1 {
				load.Checks = append(load.Checks, fmt.Sprintf("always[0, %d] not active(%s)", first-2, c.Node.Program.Label),
					fmt.Sprintf("always[0, %d] not active(%s)", first-1, c.Node.Program.Label))
			}
		}
		for i, r := range check(t, source, load, bmc.Options{Engine: bmc.Explicit}).Specs {
			if late++; r.Verdict != []bmc.Verdict{bmc.Holds, bmc.Violated}[i%2] {
				t.Fatalf("%s is %s\n%s", load.Checks[i], r.Verdict, source)
			}
		}
	}
	if late < 4 {
		t.Errorf("only %d checks", late)
	}
}

// Unbounded variables leave the engine with one circuit for finding runs and one for proofs.
func TestUnboundedVariables(t *testing.T) {
	t.Parallel()
	const source = `
input level: real
var count: int = 0
var half: real = 0.5
var armed: bool = false
var fired: bool = false
action Go {
  fired := armed and count > 2 and level > 0.25 and level < 0.75
  armed := true
  count := count + 1
  half := if fired then 1.5 else 0.5
}
tree Go
spec always not fired
spec always (fired implies armed)
spec always half < 1
spec always count >= 0
spec always count * count < 100000
`
	want := []bmc.Verdict{bmc.Violated, bmc.Holds, bmc.Violated, bmc.Unknown, bmc.Violated}
	for i, r := range check(t, source, dsl.Options{}, bmc.Options{Engine: bmc.IC3}).Specs {
		if r.Verdict != want[i] {
			t.Errorf("%s is %s, want %s", r.Spec.Text, r.Verdict, want[i])
		}
	}
}

// A run that leaves the small values is no sign that a specification holds.
func TestSmallValuesProveNothing(t *testing.T) {
	t.Parallel()
	const source = `
var x: int = 1
var steps: 0..7 = 0
action Double {
  x := x + x + x
  steps := min(steps + 1, 7)
}
tree Double
spec always (steps < 7 or x < 0)
`
	if r := check(t, source, dsl.Options{}, bmc.Options{Engine: bmc.IC3}).Specs[0]; r.Verdict != bmc.Unknown {
		t.Errorf("it is %s, want unknown", r.Verdict)
	}
}

func TestNodeBehindLongCountsIsNotDead(t *testing.T) {
	t.Parallel()
	const source = `<root main_tree_to_execute="Main"><BehaviorTree ID="Main"><Fallback>
<RetryUntilSuccessful num_attempts="960"><RetryUntilSuccessful num_attempts="900"><RetryUntilSuccessful num_attempts="800">
<Condition ID="Probe"/></RetryUntilSuccessful></RetryUntilSuccessful></RetryUntilSuccessful>
<AlwaysSuccess/><Action ID="Never"/></Fallback></BehaviorTree></root>`
	report := check(t, source, dsl.Options{}, bmc.Options{Engine: bmc.IC3})
	if len(report.Findings) != 1 || report.Findings[0].Node.Leaf != "Never" || len(report.Unsettled) > 0 {
		t.Errorf("the findings are %v, with %v unsettled", report.Findings, report.Unsettled)
	}
}
