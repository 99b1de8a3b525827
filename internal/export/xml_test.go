package export_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/export"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
)

// eventModel is a random XML tree, or for every third seed an ordinary one, with specifications about
// its events and for some seeds an assumption.
func eventModel(t *testing.T, seed uint64) *sbt.Model {
	t.Helper()
	random, library := rand.New(rand.NewPCG(seed, 17)), []string{"v3", "rolling", "humble", "v4"}[seed%4]
	source := randmodel.XML(seed, randmodel.XMLOptions{Library: library, Nodes: 6, Scripts: seed%5 == 0})
	if seed%3 == 2 {
		source, _, _ = strings.Cut(randmodel.Source(seed, randmodel.Options{}), "specifications {")
	}
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	event := func() string {
		return pick("ticked", "started", "succeeded", "failed", "halted") + "(" + pick("root", "n1", "n2", "n2") + ")"
	}
	fact := func() string {
		return "(" + pick("", "not ") + pick(event(), event(), "running(n2)", "result(n2) == success") + ")"
	}
	options := dsl.Options{XML: dsl.XMLOptions{Library: library}, Checks: []string{"always " + fact(), "possible " + fact(), "when " + event() + ": " + fact(),
		"possible (" + fact() + " and previous " + fact() + ")", "always eventually " + fact(), fact() + pick(" until ", " release ") + fact()}}
	for range 3 {
		options.Checks = append(options.Checks, "always ("+fact()+" implies "+pick("next ", "eventually[1, 2] ", "once ", "once[0, 1] ", "always[0, 1] ", "historically ")+fact()+")")
	}
	if seed%4 == 1 {
		options.Assumptions = []string{"always eventually not failed(n2)"}
	}
	m, diagnostics := dsl.Load("test", []byte(source), options)
	if m == nil {
		t.Fatal(diagnostics.Err())
	}
	return m
}

func TestPeerNuSMVOnEvents(t *testing.T) {
	if *nusmv == "" {
		t.Skip("NuSMV is not given: make test-peers NUSMV=...")
	}
	script := written(t, "script", "set on_failure_script_quits\ngo\ncheck_property\nshow_property\nquit\n")
	for seed := range 30 * *scale {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			m := eventModel(t, seed)
			want, err := bmc.Check(t.Context(), m, bmc.Options{})
			if err != nil {
				t.Skip(err) // as for an assumption that no run satisfies
			}
			ctx, cancel := context.WithTimeout(t.Context(), *peerTimeout)
			defer cancel()
			options := map[bool]export.Options{true: unoptimised}[seed%7 == 0]
			output, _ := exec.CommandContext(ctx, *nusmv, "-dcx", "-source", script, written(t, "model.smv", exported(t, m, "smv", options))).CombinedOutput()
			if ctx.Err() != nil {
				t.Skip("NuSMV did not finish")
			}
			got := map[string]string{}
			for _, match := range nusmvVerdict.FindAllStringSubmatch(string(output), -1) {
				got[match[2]] = match[1]
			}
			for i, r := range append([]bmc.Result{want.Safety}, want.Specs...) {
				name := map[bool]string{true: "safety", false: fmt.Sprint("spec_", i)}[i == 0]
				if expected := map[bool]string{true: "False", false: "True"}[r.Trace != nil]; got[name] != expected && (i == 0 || want.Safety.Verdict == bmc.Holds) {
					t.Errorf("%s: NuSMV says %q, sbtbmc %s\n%.1000s", name, got[name], r.Verdict, nusmvBanner.ReplaceAll(output, nil))
				}
			}
		})
	}
}
