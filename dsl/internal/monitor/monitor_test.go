package monitor_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/dsl/internal/monitor"
	"sbtbmc/sbt"
)

// The domain of x has a value on each side of every constant, so that it allows all that its type does.
const world = "input p: bool\ninput x: -1..2\n"

func load(t *testing.T, source string) *sbt.Model {
	t.Helper()
	m, diagnostics := dsl.Load("model.tree", []byte(source), dsl.Options{})
	if m == nil {
		t.Fatalf("%v\n%s", diagnostics.Err(), source)
	}
	return m
}

func randomFormula(random *rand.Rand, depth int, future bool) string {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	if depth == 0 {
		return pick("p", "(not, p)", "(eq, x, 0)", "(neq, x, 1)", "(gt, x, 0)", "(or, p, (lt, x, 0))")
	}
	operator := pick("not", "and", "or", "implies", "xor", "previous", "not_previous_not", "once", "historically", "since", "triggered")
	if future && random.IntN(5) < 3 {
		operator = pick("next", "globally", "finally", "until", "release", "strong_release")
	}
	among := func(names string) bool { return strings.Contains(" "+names+" ", " "+operator+" ") }
	future = future && !among("previous not_previous_not once historically since triggered")
	operands := randomFormula(random, depth-1, future)
	if among("and or implies xor since triggered until release strong_release") {
		operands += ", " + randomFormula(random, random.IntN(depth), future)
	}
	if !among("not and or implies xor next previous not_previous_not") && random.IntN(3) == 0 {
		operator += "_bounded, " + pick("[0, 0]", "[0, 2]", "[1, 2]", "[1, +oo]")
	}
	return "(" + operator + ", " + operands + ")"
}

// TestVerdictsAgreeWithTheChecker has the model checker say whether all runs that begin with some
// steps satisfy a formula, or none does.
func TestVerdictsAgreeWithTheChecker(t *testing.T) {
	const steps = 4
	seen := map[string]int{}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		formula := randomFormula(random, 1+int(seed%3), true)
		source := world + "monitor m: " + formula + "\nvar verdict: {safe, unsafe, unknown} = unknown\naction watch { verdict := commit(m) }\ntree watch\n"
		run, err := sbt.Start(load(t, source), sbt.RandomChooser(seed))
		var verdicts []string
		specs, prefix := "", "true"
		for step := 0; step < steps && err == nil; step++ {
			var tick sbt.Tick
			tick, err = run.Tick()
			prefix += fmt.Sprintf(" and (eventually[%d, %[1]d] (p == %s and x == %s))", step, tick.End[0][0], tick.End[1][0])
			specs += fmt.Sprintf("spec (%s) implies %s\nspec (%[1]s) implies not %[2]s\n", prefix, formula)
			verdicts = append(verdicts, tick.End[2][0].String())
		}
		if err != nil {
			t.Fatal(err)
		}
		report, err := bmc.Check(t.Context(), load(t, world+"action idle {}\ntree idle\n"+specs), bmc.Options{Engine: bmc.Explicit})
		if err != nil {
			t.Fatal(err)
		}
		for step, got := range verdicts {
			want := map[[2]bmc.Verdict]string{{bmc.Holds, bmc.Violated}: "safe", {bmc.Violated, bmc.Holds}: "unsafe", {bmc.Violated, bmc.Violated}: "unknown"}
			if seen[got]++; got != want[[2]bmc.Verdict{report.Specs[2*step].Verdict, report.Specs[2*step+1].Verdict}] {
				t.Fatalf("seed %d: %s is %s after %d steps of %s", seed, formula, got, step+1, prefix)
			}
		}
	}
	if min(seen["safe"], seen["unsafe"], seen["unknown"]) < 100 {
		t.Errorf("the verdicts are lopsided: %v", seen)
	}
}

func TestSizes(t *testing.T) {
	for formula, want := range map[string]string{
		"always (p implies eventually x > 0)":         "1 states",
		"eventually (x > 1 and x < 2)":                "1 states",
		"always (x == 0 implies next x != 1)":         "3 states",
		"always (p implies eventually[0, 100] x > 0)": "102 states",
		"always (p implies once[0, 100] x > 0)":       "102 states",
		"always (p implies eventually[60, 60] x > 0)": "too large",
		"always (p implies once next p)":              "future inside one about the past",
	} {
		m, err := monitor.Build(load(t, world+"action idle {}\ntree idle\nspec "+formula).Specs[0].Formula, 0)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(len(m.Next), " states")
		}
		if got != want && (err == nil || !strings.Contains(got, want)) {
			t.Errorf("%s: got %s, want %s", formula, got, want)
		}
	}
}
