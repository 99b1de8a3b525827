package library_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/sbt"
)

func document(root string) string {
	return `<root><BehaviorTree ID="Main">` + root + `</BehaviorTree>
<TreeNodesModel><Action ID="A"/><Action ID="B"/><Action ID="D"/><Condition ID="C"/></TreeNodesModel></root>`
}

// importing loads a tree together with the text of a .tree file.
func importing(t *testing.T, root, text string, options dsl.Options) *sbt.Model {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "tree.xml"), []byte(document(root)), 0o666); err != nil {
		t.Fatal(err)
	}
	m, diagnostics := dsl.Load(filepath.Join(folder, "model.tree"), []byte("import \"tree.xml\"\n"+text), options)
	if m == nil {
		t.Fatalf("%s: %v", root, diagnostics.Err())
	}
	return m
}

// The recorded runs of the real libraries cover the nodes that need no clock and no robot. These are
// the others, and Jazzy. The verdicts are model-labelled, by reading the libraries' sources.
var behaviours = []struct {
	libraries, tree, definitions string
	holds, violated              []string
}{
	{libraries: "v3 v4", tree: `<Timeout msec="5"><A/></Timeout>`,
		holds: []string{"possible (failed(root) and halted(A))", "always (failed(root) implies failed(A) or halted(A))", "always (started(root) implies ticked(A))"}},
	{libraries: "v3 v4", tree: `<Timeout msec="0"><A/></Timeout>`, holds: []string{"always not halted(A)"}},
	{libraries: "v3", tree: `<ReactiveSequence><C/><Timeout msec="5"><A/></Timeout></ReactiveSequence>`,
		holds: []string{"possible (started(Timeout) and not ticked(A))"}},
	{libraries: "v4", tree: `<ReactiveSequence><C/><Timeout msec="5"><A/></Timeout></ReactiveSequence>`,
		violated: []string{"possible (started(Timeout) and not ticked(A))"}},
	{libraries: "v3 v4", tree: `<ReactiveSequence><C/><Delay delay_msec="5"><A/></Delay></ReactiveSequence>`,
		holds: []string{"always not (started(Delay) and ticked(A))", "possible succeeded(root)", "always (running(A) implies next (ticked(A) or halted(A)))"}},
	{libraries: "v4", tree: `<Delay delay_msec="0"><A/></Delay>`,
		holds: []string{"possible (started(Delay) and ticked(A))", "possible (started(Delay) and not ticked(A))"}},
	{libraries: "v4", tree: `<Sleep msec="5"/>`, holds: []string{"always (started(root) implies running(root))", "possible succeeded(root)", "always not failed(root)"}},
	{libraries: "v4", tree: `<Sleep msec="0"/>`, holds: []string{"always succeeded(root)"}},

	{libraries: "humble jazzy rolling", tree: `<PipelineSequence><RateController><A/></RateController><B/></PipelineSequence>`,
		holds: []string{"always (started(root) implies ticked(A))", "possible (ticked(B) and not ticked(A))", "possible (started(A) and not started(root))"}},
	{libraries: "humble rolling", tree: `<KeepRunningUntilFailure><RateController><A/></RateController></KeepRunningUntilFailure>`,
		holds: []string{"always ticked(A)"}},
	{libraries: "jazzy", tree: `<Fallback><DistanceController><A/></DistanceController><B/></Fallback>`,
		holds: []string{"possible (running(A) and running(B))", "possible (succeeded(A) and failed(DistanceController))"}},
	{libraries: "jazzy", tree: `<PathLongerOnApproach><A/></PathLongerOnApproach>`, holds: []string{"not ticked(A)", "possible (succeeded(root) and halted(A))"}},
	{libraries: "humble jazzy", tree: `<KeepRunningUntilFailure><RoundRobin><A/><B/></RoundRobin></KeepRunningUntilFailure>`,
		holds: []string{"always (succeeded(B) implies succeeded(RoundRobin))", "possible (failed(B) and succeeded(A))"}},
	{libraries: "rolling", tree: `<KeepRunningUntilFailure><RoundRobin><A/><B/></RoundRobin></KeepRunningUntilFailure>`,
		holds: []string{"always (succeeded(B) implies failed(RoundRobin))"}},
	{libraries: "humble", tree: `<RecoveryNode number_of_retries="-1"><A/><AlwaysSuccess/></RecoveryNode>`, holds: []string{"always not failed(root)"}},
	{libraries: "jazzy", tree: `<RecoveryNode number_of_retries="-1"><A/><AlwaysSuccess/></RecoveryNode>`, holds: []string{"possible failed(root)"}},
	{libraries: "rolling", tree: `<PauseResumeController><A/><B/><D/></PauseResumeController>`,
		holds: []string{"when ticked(B): result(D) == success", "possible (halted(A) and started(D))", "always (succeeded(root) implies succeeded(A))",
			"possible (ticked(A) and once halted(B))"}},

	{libraries: "humble rolling", tree: `<ReactiveFallback><GoalUpdated/><A/></ReactiveFallback>`, violated: []string{"possible succeeded(GoalUpdated)"}},
	{libraries: "humble rolling", tree: `<WhileDoElse><TimeExpired/><A/><B/></WhileDoElse>`, holds: []string{"possible succeeded(TimeExpired)"}},
	{libraries: "jazzy", tree: `<GlobalUpdatedGoal/>`, holds: []string{"succeeded(root)", "possible failed(root)"}},
	{libraries: "jazzy", tree: `<TransformAvailable child="a"/>`, holds: []string{"always (succeeded(root) implies next succeeded(root))", "possible failed(root)"}},
	{libraries: "jazzy", tree: `<PlannerSelector default_planner="x"/>`, holds: []string{"always succeeded(root)"}},
	{libraries: "jazzy", tree: `<PlannerSelector/>`, holds: []string{"possible failed(root)", "always (succeeded(root) implies next succeeded(root))"}},
	{libraries: "humble rolling", tree: `<PipelineSequence><Spin/><ClearEntireCostmap/><A/></PipelineSequence>`,
		holds: []string{"always (started(Spin) implies started(root))", "possible (started(ClearEntireCostmap) and previous running(A))"}},
	{libraries: "jazzy rolling", tree: `<Sequence><ForceSuccess><FollowPath error_code_id="{e}"/></ForceSuccess><WouldAControllerRecoveryHelp error_code="{e}"/></Sequence>`,
		holds: []string{"always (succeeded(root) implies failed(FollowPath) or once failed(FollowPath))", "always not (succeeded(root) and succeeded(FollowPath))",
			"possible succeeded(root)", "possible (failed(root) and failed(FollowPath))"}},
	{libraries: "jazzy", tree: `<Fallback><Spin error_code_id="{e}"/><AreErrorCodesPresent error_code="{e}" error_codes_to_check="702;9"/></Fallback>`,
		holds: []string{"possible succeeded(AreErrorCodesPresent)", "possible failed(root)", "when succeeded(AreErrorCodesPresent): e == 702"}},
	{libraries: "rolling", tree: `<Sequence><Inverter><AreErrorCodesPresent error_code="{spin_error_code}" error_codes_to_check="700"/></Inverter>
		<Spin error_code_id="{spin_error_code}"/></Sequence>`, holds: []string{"always not succeeded(AreErrorCodesPresent)", "possible spin_error_code == 700"}},

	// Under Nav2 the tree is halted when the root finishes, so nothing is left running or remembered.
	{libraries: "v3", tree: `<Inverter><SequenceStar><A/><B/></SequenceStar></Inverter>`, violated: []string{"always (started(root) implies ticked(A))"}},
	{libraries: "humble", tree: `<Inverter><SequenceStar><A/><B/></SequenceStar></Inverter>`, holds: []string{"always (started(root) implies ticked(A))"}},

	// A leaf with no model may be a condition, which answers afresh; a user's action repeats its result.
	{libraries: "v4", tree: `<WhileDoElse><Unknown/><A/><B/></WhileDoElse>`, holds: []string{"possible halted(A)"}},
	{libraries: "v4", tree: `<WhileDoElse><Known/><A/><B/></WhileDoElse>`, definitions: "action Known", holds: []string{"always not halted(A)"}},
	{libraries: "v4", tree: `<WhileDoElse><Known/><A/><B/></WhileDoElse>`, definitions: "action Known { return one_of(success, failure) }",
		holds: []string{"possible halted(A)"}},
	{libraries: "v4", tree: `<Mine><A/><B/></Mine>`,
		holds: []string{"possible (ticked(B) and not ticked(A))", "possible (failed(A) and succeeded(A))", "possible halted(A)", "possible (succeeded(root) and running(A))"}},

	// A count that was made under no limit still counts when a limit comes.
	{libraries: "v4", tree: `<Repeat num_cycles="{n}"><C/></Repeat>`, definitions: "input n: {-1, 2}",
		holds: []string{"possible (succeeded(root) and not ticked(C))", "always (succeeded(root) implies n == 2)"}},
}

func TestBehaviours(t *testing.T) {
	for _, c := range behaviours {
		for name := range strings.FieldsSeq(c.libraries) {
			m := importing(t, c.tree, c.definitions, dsl.Options{Checks: slices.Concat(c.holds, c.violated), XML: dsl.XMLOptions{Library: name}})
			report, err := bmc.Check(t.Context(), m, bmc.Options{Engine: bmc.Explicit})
			if err != nil || report.Safety.Verdict != bmc.Holds || !m.Finite() {
				t.Fatalf("%s %s: not finite and safe: %v", name, c.tree, err)
			}
			for i, result := range report.Specs {
				if want := map[bool]bmc.Verdict{true: bmc.Holds, false: bmc.Violated}[i < len(c.holds)]; result.Verdict != want {
					t.Errorf("%s %s: %s is %v, want %v", name, c.tree, result.Spec.Text, result.Verdict, want)
				}
			}
			if slices.ContainsFunc(report.Findings, func(f bmc.Finding) bool { return f.Rule == "endless-tick" }) != (name == "humble" && strings.Contains(c.tree, `"-1"`)) {
				t.Errorf("%s %s: wrong about an endless tick", name, c.tree)
			}
		}
	}
}

// element uses a node, with a value for each port that it cannot do without.
func element(kind *btxml.Kind) string {
	attributes, children := "", 0
	for _, port := range kind.Ports {
		if port.Required || port.Type == btxml.IntPort && port.Direction == btxml.In {
			attributes += fmt.Sprintf(` %s="1"`, port.Name)
		}
	}
	switch cases := strings.TrimPrefix(kind.ID, "Switch"); {
	case cases != kind.ID:
		children = int(cases[0]-'0') + 1
	case kind.Role == sbt.ControlRole:
		children = cmp.Or(map[string]int{"RecoveryNode": 2}[kind.ID], 3)
	case kind.Role == sbt.DecoratorRole:
		children = 1
	}
	return "<" + kind.ID + attributes + ">" + strings.Repeat("<A/>", children) + "</" + kind.ID + ">"
}

func story(t *testing.T, m *sbt.Model) (events []string) {
	t.Helper()
	run, err := sbt.Start(m, sbt.RandomChooser(1))
	if err != nil {
		t.Fatal(err)
	}
	run.KeepEvents = true
	for range 20 {
		tick, err := run.Tick()
		for _, e := range tick.Events {
			events = append(events, fmt.Sprint(e.Node.Index, e.Kind, e.Status))
		}
		if err != nil {
			return append(events, err.Error())
		}
	}
	return events
}

// What "sbtbmc nodes" prints must work as the user's own definition, which also checks every branch.
func TestEveryDefinitionCanBeCopied(t *testing.T) {
	for _, l := range []btxml.Library{btxml.Humble, btxml.Jazzy, btxml.Rolling} {
		for id, kind := range library.NewShelf(nil).Kinds(l) {
			if id == "SubTree" {
				continue
			}
			options := dsl.Options{XML: dsl.XMLOptions{Library: string(l)}}
			source, _ := library.Source(id, l)
			builtIn, copied := importing(t, element(kind), "", options), importing(t, element(kind), source, options)
			if builtIn.Nodes[0].Program.Origin != sbt.BuiltIn || copied.Nodes[0].Program.Origin != sbt.UserDefined {
				t.Errorf("%s %s: the wrong definition is used", l, id)
			}
			if !builtIn.Finite() || !copied.Finite() {
				t.Errorf("%s %s has memory with no bound", l, id)
			}
			if want, got := story(t, builtIn), story(t, copied); !reflect.DeepEqual(want, got) {
				t.Errorf("%s %s: the copy does %v, and the original %v", l, id, got, want)
			}
		}
	}
}

func TestTheFilesAreFormatted(t *testing.T) {
	names, err := filepath.Glob("*.tree")
	if err != nil || len(names) == 0 {
		t.Fatal(names, err)
	}
	for _, name := range names {
		source, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		text := "import \"tree.xml\"\n\n" + string(source)
		if formatted, diagnostics := dsl.Format(name, []byte(text)); string(formatted) != text {
			t.Errorf("fmt would change %s: %v", name, diagnostics.Err())
		}
	}
}
