package bmc_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
)

func operation(op sbt.Op, args ...*sbt.Expr) *sbt.Expr {
	return &sbt.Expr{Op: op, High: sbt.Forever, Args: args}
}

// assumingModel is a random model with one or two assumptions, and no CTL.
func assumingModel(t *testing.T, seed uint64) *sbt.Model {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 5))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	source, library := randmodel.Source(seed, randmodel.Options{}), ""
	if seed%4 == 3 { // its ticks may take several steps
		source, library = randmodel.XML(seed, randmodel.XMLOptions{Library: "humble", Nodes: 7}), "humble"
	}
	fact := func() string {
		if library != "" {
			return pick("", "not ") + pick("ticked", "started", "failed", "succeeded", "running") + pick("(n1)", "(n2)", "(n3)")
		}
		return pick("wind != 1", "x < 3", "x != 0", "flag", "not flag", "not failed(root)", "not halted(n1)", "ticked(n2)", "mode != 'dock'", "limit == 2")
	}
	options := dsl.Options{Checks: []string{"possible " + fact(), "possible ((once " + fact() + ") and not " + fact() + ")", "when finished(n1): " + fact()}}
	if options.XML.Library = library; library != "" {
		options.Checks = append(options.Checks, "always eventually "+fact(), "always ("+fact()+" implies next "+fact()+")", "("+fact()+") until ("+fact()+")")
	}
	for range 1 + random.IntN(2) {
		options.Assumptions = append(options.Assumptions, pick("always "+fact(), "always eventually "+fact(), "eventually always "+fact(), fact(),
			"always ("+fact()+" implies next "+fact()+")", "always ("+fact()+" implies eventually[0, 2] "+fact()+")", "("+fact()+") until ("+fact()+")"))
	}
	m, diagnostics := dsl.Load("test.tree", []byte(source), options)
	if m == nil {
		t.Fatal(diagnostics.Err())
	}
	if seed%5 == 0 && library == "" {
		m.Assumptions[0] = m.Specs[1]
	}
	m.Specs = slices.DeleteFunc(m.Specs, func(s *sbt.Spec) bool { return s.Kind == sbt.CTL })
	return m
}

// spelledOut has the assumptions as the premise of each specification, and last says that no run
// satisfies them.
func spelledOut(m *sbt.Model) *sbt.Model {
	plain, premise := *m, operation(sbt.OpAnd)
	for _, a := range m.Assumptions {
		premise.Args = append(premise.Args, a.Formula)
	}
	plain.Specs, plain.Assumptions = nil, nil
	for _, spec := range append(slices.Clone(m.Specs), &sbt.Spec{Kind: sbt.LTL, Formula: &sbt.Expr{}}) {
		formula := spec.Formula
		if spec.Kind == sbt.Possible {
			formula = operation(sbt.OpNot, formula)
		}
		if spec.Kind != sbt.LTL {
			formula = operation(sbt.OpGlobally, formula)
		}
		plain.Specs = append(plain.Specs, &sbt.Spec{Number: len(plain.Specs) + 1, Kind: sbt.LTL, Formula: operation(sbt.OpImplies, premise, formula)})
	}
	return &plain
}

// compareWithPremises returns how often each verdict came up.
func compareWithPremises(t *testing.T, seeds uint64, timeout time.Duration, engines ...bmc.Engine) map[bmc.Verdict]int {
	seen := map[bmc.Verdict]int{}
	for seed := range seeds * *scale {
		m, engine := assumingModel(t, seed), engines[int(seed)%len(engines)]
		want, err := bmc.Check(t.Context(), spelledOut(m), bmc.Options{Engine: bmc.Explicit})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), timeout)
		got, err := bmc.Check(ctx, m, bmc.Options{Engine: engine, Depth: 6})
		cancel()
		empty, complete := want.Specs[len(m.Specs)].Verdict == bmc.Holds, engine == bmc.Explicit || engine == bmc.BDD || engine == bmc.Auto
		if empty && errors.Is(err, bmc.ErrAssumptions) {
			seen["no run"]++
			continue
		} else if err != nil || empty && complete {
			t.Fatalf("seed %d, %s: the error is %v, and that no run counts is %v", seed, engine, err, empty)
		}
		for i, r := range got.Specs {
			shown := r.Trace != nil
			if seen[r.Verdict]++; r.Verdict == bmc.Unknown && !complete {
				continue
			} else if r.Verdict == bmc.Unknown || empty || shown != (want.Specs[i].Verdict == bmc.Violated) || shown != (r.Verdict == bmc.Violated != (r.Spec.Kind == sbt.Possible)) {
				t.Fatalf("seed %d, %s: %s %s %s, but spelled out it is %s", seed, engine, r.Spec.Text, r.Verdict, r.Reason, want.Specs[i].Verdict)
			}
		}
	}
	return seen
}

func TestAssumptionsArePremises(t *testing.T) {
	t.Parallel()
	if seen := compareWithPremises(t, 90, time.Hour, bmc.Explicit, bmc.BDD, bmc.Auto); seen[bmc.Holds] < 100 || seen[bmc.Violated] < 100 || seen["no run"] < 5 {
		t.Errorf("the models are too one-sided: %v", seen)
	}
}

func TestSolverEnginesKeepToAssumptions(t *testing.T) {
	t.Parallel()
	need(t, "z3")
	compareWithPremises(t, 3, 2*time.Second, bmc.Induction, bmc.PDR, bmc.Unrolling)
}
