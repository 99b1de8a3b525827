package export_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/export/btcpp"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
)

var btcppPrefix = flag.String("btcpp", "", "the prefix under which BehaviorTree.CPP, of version 3 or 4 or both, is installed")

// compiledRun is a C++ test that has been built, and the XML file that it loads.
type compiledRun struct{ program, xml string }

func compileRun(t *testing.T, source string, options dsl.Options, run func(*sbt.Model) *sbt.Trace) compiledRun {
	t.Helper()
	library := "behaviortree_cpp"
	if options.XML.Library == "v3" || options.XML.Library == "humble" {
		library += "_v3"
	}
	if _, err := os.Stat(filepath.Join(*btcppPrefix, "include", library)); err != nil || *btcppPrefix == "" {
		t.Skipf("it needs %s: make test-peers BTCPP=PREFIX", library)
	}
	folder := t.TempDir()
	c := compiledRun{filepath.Join(folder, "test"), filepath.Join(folder, "tree.xml")}
	must(0, os.WriteFile(c.xml, []byte(source), 0o644))
	m, diagnostics := dsl.Load(filepath.Base(c.xml), []byte(source), options)
	if m == nil {
		t.Fatal(diagnostics.Err())
	}
	var text strings.Builder
	must(0, btcpp.Write(&text, m, run(m), folder))
	lib := filepath.Join(*btcppPrefix, "lib")
	compiler := exec.CommandContext(t.Context(), "c++", "-std=c++17", "-Wall", "-Werror", "-x", "c++", "-", "-o", c.program,
		"-isystem", filepath.Join(*btcppPrefix, "include"), "-L"+lib, "-Wl,-rpath,"+lib, "-l"+library)
	compiler.Stdin = strings.NewReader(text.String())
	if output, err := compiler.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return c
}

func (c compiledRun) expect(t *testing.T, code int, words string) {
	t.Helper()
	test := exec.CommandContext(t.Context(), c.program)
	if code == 0 { // the file is found by its bare name from its own folder, and from elsewhere too
		test.Dir = filepath.Dir(c.xml)
	}
	output, _ := test.CombinedOutput()
	if test.ProcessState.ExitCode() != code || !strings.Contains(string(output), words) {
		t.Errorf("exit %d, not %d with %q:\n%s\n%s", test.ProcessState.ExitCode(), code, words, output, must(os.ReadFile(c.xml)))
	}
}

func TestPeerBehaviorTreeCPPRepeatsRandomRuns(t *testing.T) {
	for seed := range 12 * *scale {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			options := randmodel.XMLOptions{Library: []string{"v4", "v3", "v4", "rolling"}[seed%4], Nodes: 60, Scripts: seed%3 > 0, Timers: seed%3 == 0}
			loading := dsl.Options{XML: dsl.XMLOptions{Library: options.Library}}
			compileRun(t, randmodel.XML(seed, options), loading, func(m *sbt.Model) *sbt.Trace {
				run, trace := must(sbt.Start(m, sbt.RandomChooser(seed))), &sbt.Trace{}
				for len(trace.Ticks) < 40 && trace.Fault == nil {
					tick, err := run.Tick()
					if trace.Ticks = append(trace.Ticks, tick); err != nil && !errors.As(err, &trace.Fault) {
						t.Fatal(err)
					}
				}
				return trace
			}).expect(t, 0, "PASSED")
		})
	}
}

func TestPeerBehaviorTreeCPPTellsABugFromItsFix(t *testing.T) {
	const source = `<root BTCPP_format="4" main_tree_to_execute="Main">
<BehaviorTree ID="Main"><Sequence><Measure level="{level}"/><SubTree ID="Work" left="{level}"/></Sequence></BehaviorTree>
<BehaviorTree ID="Work"><Sequence name="guard"><ScriptCondition code="left &gt; 3 &amp;&amp; @mode == 'go'"/><Mow name="ünï"/></Sequence></BehaviorTree>
<BehaviorTree ID="Spare"><Unheard><Of/></Unheard></BehaviorTree>
<TreeNodesModel><Action ID="Measure"><output_port name="level" type="int"/></Action></TreeNodesModel></root>`
	options := dsl.Options{XML: dsl.XMLOptions{Library: "v4"}, Checks: []string{"always (running(Mow) implies mode == 'go')"}}
	c := compileRun(t, source, options, func(m *sbt.Model) *sbt.Trace {
		return must(bmc.Check(t.Context(), m, bmc.Options{})).Specs[0].Trace
	})
	c.expect(t, 0, "PASSED: the library does the same for 2 tick(s)")
	fixed := strings.NewReplacer(`<Sequence name="guard">`, "<ReactiveSequence>", `"ünï"/></Sequence>`, `"ünï"/></ReactiveSequence>`).Replace(source)
	must(0, os.WriteFile(c.xml, []byte(fixed), 0o644))
	c.expect(t, 1, "FAILED in tick 2")
}

func TestPeerBehaviorTreeCPPThrowsAndSpinsAsReported(t *testing.T) {
	options := dsl.Options{XML: dsl.XMLOptions{Library: "v4"}}
	t.Run("throws", func(t *testing.T) {
		const source = `<root BTCPP_format="4"><BehaviorTree><Sequence><Fallback><Look/><Script code="n := 1"/></Fallback>
			<ScriptCondition code="n == 1"/></Sequence></BehaviorTree></root>`
		compileRun(t, source, options, func(m *sbt.Model) *sbt.Trace {
			return must(bmc.Check(t.Context(), m, bmc.Options{})).Safety.Trace
		}).expect(t, 0, "and then throws")
	})
	t.Run("spins", func(t *testing.T) {
		const source = `<root><BehaviorTree ID="Main"><RetryUntilSuccessful num_attempts="-1"><Condition ID="Ready"/></RetryUntilSuccessful></BehaviorTree></root>`
		options.XML.Library = "v3"
		compileRun(t, source, options, func(m *sbt.Model) *sbt.Trace {
			return must(bmc.Check(t.Context(), m, bmc.Options{Thorough: true})).Findings[0].Trace
		}).expect(t, 0, "as far as the run goes")
	})
}
