package bmc_test

import (
	"slices"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

// Assumptions speak of whole ticks, and these findings of what happens within one.
func TestAssumptionsHideOnlyTheFindingsThatTheyRuleOut(t *testing.T) {
	t.Parallel()
	const (
		spinning = `<Fallback><Ok/><RetryUntilSuccessful num_attempts="-1"><Probe/></RetryUntilSuccessful></Fallback>`
		reading  = `<Sequence><ForceSuccess><Ok/></ForceSuccess><Follow path="{path}"/>
			<Repeat num_cycles="2"><ForceSuccess><Probe/></ForceSuccess></Repeat><Plan path="{path}"/></Sequence>`
		leaves = `<TreeNodesModel><Condition ID="Probe"/><Condition ID="Ok"/><Action ID="Follow"><input_port name="path"/></Action>
			<Action ID="Plan"><output_port name="path"/></Action></TreeNodesModel>`
	)
	for _, c := range []struct{ tree, assumption, rule, want string }{
		{spinning, "always eventually succeeded(Ok)", "endless-tick", "found"},
		{spinning, "always not succeeded(Ok)", "endless-tick", "found"},
		{spinning, "always not failed(Ok)", "endless-tick", "absent"},
		{spinning, "always not failed(Probe)", "endless-tick", "absent"},
		{spinning, "always eventually succeeded(Probe)", "endless-tick", "unsettled"},
		{reading, "always (succeeded(Follow) and failed(Ok) or not ticked(Follow))", "unwritten-entry", "found"},
		{reading, "always (succeeded(Follow) and succeeded(Ok) or not ticked(Follow))", "unwritten-entry", "found"},
		{reading, "always succeeded(Plan)", "unwritten-entry", "found"},
	} {
		source := `<root><BehaviorTree ID="Main">` + c.tree + `</BehaviorTree>` + leaves + `</root>`
		model, diagnostics := dsl.Load("test.xml", []byte(source), dsl.Options{Assumptions: []string{c.assumption}, XML: dsl.XMLOptions{Library: "v3"}})
		if model == nil {
			t.Fatal(diagnostics.Err())
		}
		report, err := bmc.Check(t.Context(), model, bmc.Options{Thorough: true})
		if err != nil {
			t.Fatal(c.assumption, err)
		}
		got := "absent"
		if slices.ContainsFunc(report.Findings, func(f bmc.Finding) bool { return f.Rule == c.rule }) {
			got = "found"
		} else if slices.Contains(report.Unsettled, c.rule) {
			got = "unsettled"
		}
		if got != c.want {
			t.Errorf("assuming %s, %s is %s, want %s (unsettled: %s)", c.assumption, c.rule, got, c.want, strings.Join(report.Unsettled, " "))
		}
	}
}
