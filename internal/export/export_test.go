package export_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/export"
	"sbtbmc/internal/randmodel"
	"sbtbmc/internal/scaled"
	"sbtbmc/sbt"
)

var (
	update = flag.Bool("update", false, "rewrite the golden files")
	scale  = flag.Uint64("scale", 1, "multiplies the number of random models")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(t *testing.T, source string) *sbt.Model {
	t.Helper()
	model, diagnostics := dsl.Load("model.tree", []byte(source), dsl.Options{})
	if model == nil {
		t.Fatal(diagnostics.Err())
	}
	return model
}

func loadFile(t *testing.T, path string) *sbt.Model {
	t.Helper()
	return load(t, string(must(os.ReadFile(filepath.Join("../..", path)))))
}

func exported(t *testing.T, m *sbt.Model, format string, options export.Options) string {
	t.Helper()
	var text bytes.Buffer
	options.Source = "model.tree"
	if err := export.Formats[format](&text, m, options); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func results(t *testing.T, m *sbt.Model, engine bmc.Engine) []bmc.Result {
	t.Helper()
	report := must(bmc.Check(t.Context(), m, bmc.Options{Engine: engine}))
	return append([]bmc.Result{report.Safety}, report.Specs...)
}

var unoptimised = export.Options{StageVariables: true, KeepFirstStage: true, KeepLastStage: true}

func TestGoldenFiles(t *testing.T) {
	for _, c := range []struct {
		model, format, golden string
		options               export.Options
	}{
		{"testdata/export/awkward.tree", "smv", "awkward.smv", export.Options{}},
		{"testdata/export/drift.tree", "smv", "drift.smv", export.Options{}},
		{"testdata/export/drift.tree", "smv", "drift.unoptimised.smv", unoptimised},
		{"testdata/export/drift.tree", "smv", "drift.stepwise.smv", export.Options{Stepwise: true}},
		{"testdata/export/reals.tree", "smv", "reals.smv", export.Options{}},
		{"testdata/export/drift.tree", "smt2", "drift.smt2", export.Options{}},
		{"testdata/export/awkward.tree", "python", "awkward.py", export.Options{}},
		{"testdata/export/awkward.tree", "haskell", "awkward.hs", export.Options{}},
		{"testdata/export/awkward.tree", "dot", "awkward.dot", export.Options{}},
		{"testdata/export/awkward.tree", "svg", "awkward.svg", export.Options{}},
	} {
		// The programs' fixed part is a source file of its own, and needs no second copy.
		got, _, _ := strings.Cut(exported(t, loadFile(t, c.model), c.format, c.options), "What follows is the same for every model.")
		path := filepath.Join("testdata", c.golden+".golden")
		if *update {
			must(0, os.WriteFile(path, []byte(got), 0o644))
		}
		if got != string(must(os.ReadFile(path))) {
			t.Errorf("%s differs; run with -update and read the diff", path)
		}
	}
}

func TestExportsAreLinear(t *testing.T) {
	for format := range export.Formats {
		for name, source := range map[string]func(int) string{"wide": scaled.Fish, "deep": scaled.Deep} {
			small, large := exported(t, load(t, source(300)), format, export.Options{}), exported(t, load(t, source(3000)), format, export.Options{})
			if len(large) > 12*len(small) {
				t.Errorf("%s, %s: ten times the nodes take %d bytes, from %d", format, name, len(large), len(small))
			}
		}
	}
}

func TestSVGKeepsTextAsText(t *testing.T) {
	const member = `</text><script>&"`
	m := load(t, fmt.Sprintf(`enumerations {'%s'} checks {check {c arguments {e := ENUM} condition {True}}} tree {c {'%[1]s'}}`, member))
	decoder, found := xml.NewDecoder(strings.NewReader(exported(t, m, "svg", export.Options{}))), false
	for token, err := decoder.Token(); !errors.Is(err, io.EOF); token, err = decoder.Token() {
		text, _ := must(token, err).(xml.CharData)
		found = found || string(text) == "c("+member+")"
	}
	if !found {
		t.Error("the argument is not there as text")
	}
}

// TestSMTLIBAllowsTheRightRuns unrolls the exported definitions by their text alone, as another tool
// would, and compares the first tick at which each invariant can fail.
func TestSMTLIBAllowsTheRightRuns(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("z3 is not installed")
	}
	const ticks = 2
	for seed := range 8 * *scale {
		m := load(t, randmodel.Source(seed, randmodel.Options{Reals: seed%3 == 0}))
		text := exported(t, m, "smt2", export.Options{})
		sorts := func(function string) []string {
			signature := regexp.MustCompile(`(?m)^\(define-fun ` + function + ` \((.*)\) Bool$`).FindStringSubmatch(text)[1]
			return regexp.MustCompile(`Int|Bool|Real`).FindAllString(regexp.MustCompile(`\S+!\d+`).ReplaceAllString(signature, ""), -1)
		}
		query := text
		declare := func(prefix string, sorts []string) (names string) {
			for i, sort := range sorts {
				query, names = query+fmt.Sprintf("(declare-const %s_%d %s)", prefix, i, sort), names+fmt.Sprintf(" %s_%d", prefix, i)
			}
			return names
		}
		stateSorts := sorts("init")[:len(sorts("init"))-len(sorts("initial_fault"))]
		state, want := declare("s0", stateSorts), ""
		choices := declare("i", sorts("initial_fault"))
		query += "(assert (init" + state + choices + "))"
		invariants := results(t, m, bmc.Explicit)[1:]
		for tick := 1; tick <= ticks; tick++ {
			choices, next := declare(fmt.Sprint("c", tick), sorts("fault")[len(stateSorts):]), declare(fmt.Sprint("s", tick), stateSorts)
			query += "(assert (trans" + state + choices + next + "))"
			for _, r := range invariants {
				if r.Spec.Kind == sbt.Invariant && (r.Verdict == bmc.Holds || r.Depth >= tick) {
					query += fmt.Sprintf("(push)(assert (not (spec_%d%s%s)))(check-sat)(pop)", r.Spec.Number, state, choices)
					want += map[bool]string{true: "sat\n", false: "unsat\n"}[r.Verdict == bmc.Violated && r.Depth == tick]
				}
			}
			state = next
		}
		solver := exec.CommandContext(t.Context(), "z3", "-in")
		solver.Stdin = strings.NewReader(query)
		if got, _ := solver.CombinedOutput(); string(got) != want {
			t.Fatalf("seed %d: z3 says %q, want %q", seed, got, want)
		}
	}
}
