package board_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"sbtbmc/dsl"
	"sbtbmc/sbt"
)

const models = `<TreeNodesModel>
	<Action ID="Find"><output_port name="pose" type="geometry_msgs::msg::Pose"/></Action>
	<Action ID="Reach"><input_port name="pose"/><input_port name="other"/></Action>
	<Condition ID="Near"><input_port name="pose"/></Condition>
	<Condition ID="Count"><output_port name="n" type="int"/></Condition>
</TreeNodesModel>`

// load makes a Sequence of some nodes.
func load(t *testing.T, body string) *sbt.Model {
	t.Helper()
	text := `<root BTCPP_format="4"><BehaviorTree ID="Main"><Sequence>` + body + `</Sequence></BehaviorTree>` + models + `</root>`
	m, diagnostics := dsl.Load("tree.xml", []byte(text), dsl.Options{})
	if m == nil {
		t.Fatalf("%s: %v", body, diagnostics)
	}
	return m
}

func script(code string) string { return `<Script code="` + code + `"/>` }
func test(code string) string   { return `<ScriptCondition code="` + code + `"/>` }
func once(code string) string   { return `<RunOnce>` + script(code) + `</RunOnce>` }

// happenings lists what many short runs show: the root's answers, "throws" and "alarm".
func happenings(t *testing.T, m *sbt.Model) string {
	t.Helper()
	seen := map[string]bool{}
	for seed := range uint64(400) {
		run, err := sbt.Start(m, sbt.RandomChooser(seed))
		for i := 0; i < 5 && err == nil; i++ {
			var tick sbt.Tick
			if tick, err = run.Tick(); len(tick.Alarms) > 0 {
				seen["alarm"] = true
			}
			for _, e := range tick.Events {
				if e.Kind == sbt.Returned && e.Node.Parent == nil {
					seen[e.Status.String()] = true
				}
			}
		}
		if fault := (*sbt.Fault)(nil); errors.As(err, &fault) && !strings.Contains(fault.Message, "domain") {
			seen["throws"] = true
		} else if err != nil {
			t.Fatal(err)
		}
	}
	return strings.Join(slices.Sorted(maps.Keys(seen)), " ")
}

func TestTheEnginesSeeLittle(t *testing.T) {
	for body, want := range map[string]string{
		`<Find pose="{p}"/><Reach pose="{p}"/>`:                                  "",
		once("n := 0") + script("n += 1"):                                        "",
		once("n := 0") + script("n += 1") + test("n > 2"):                        "n INT",
		once("n := 0") + script("n = n < 90 ? n + 1 : 0") + test("n > 2"):        "n INT [0, 90]",
		once("n := 0") + script("n = (n + 1) & 3") + test("n == 2"):              "n INT [0, 3]",
		once("b := true") + script("b = !b") + test("b"):                         "b BOOLEAN",
		once("s := 'a'") + script("s = s == 'a' ? 'b' : 'a'") + test("s == 'a'"): "s ENUM {, a, b}",
		`<Fallback><A/>` + script("n := 3") + `</Fallback>` + test("n > 1"):      "n INT [3, 3] n.is_set BOOLEAN",
		test("ready"):                  "ready BOOLEAN",
		test("mode == 1 || mode == 2"): "mode INT [1, 3]",
		test("mode == 'dock'"):         "mode ENUM {(other text), dock}",
		test("battery < 0.5"):          "battery REAL {0, 1/2, 1}",
	} {
		var got []string
		for _, v := range load(t, body).Variables {
			if v.Scope == sbt.Local {
				continue
			}
			if got = append(got, v.Name, v.Type.String()); !v.Domain.Unbounded() {
				got = append(got, v.Domain.String())
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", body, got, want)
		}
	}
}

func TestValuesFromOutside(t *testing.T) {
	const either = "failure success"
	for body, want := range map[string]string{
		// The few values that stand for all must leave every case possible.
		test("x > 1 && x < 2"):                      either,
		test("0 < a < b < 1"):                       either,
		test("a > 5 && b > a"):                      either,
		test("a != b && b != c && a != c"):          either,
		test("s != 'a' && t != 'a' && s != t"):      either,
		test("s == 'a' .. 'b'"):                     either,
		test("x + 1 > 50"):                          either,
		test("x > 2 && x < 1"):                      "failure",
		`<Count n="{n}"/>` + test("n > 1 && n < 2"): "failure",
		// The type is taken from the uses, so none of them throws.
		test("x") + test("x == 7"):                                                      either,
		test("x == 'a' || x == 2"):                                                      either,
		script("n := 0; n = x * 0.5"):                                                   "success",
		script("count += 1; state = 'idle'"):                                            "success",
		`<Log text="{s}"/>` + script("s := 'a'; s := 1"):                                "failure running success",
		script("n := @n") + script("n := 1"):                                            "success",
		`<Parallel success_count="{n}" failure_count="{m}"><AlwaysSuccess/></Parallel>`: "success",
		// A port with a type is held to it, and an entry that the tree makes must have been made.
		`<Count n="{n}"/>` + test("n"):     "failure success throws",
		test("n > 0") + `<Count n="{n}"/>`: "throws",
	} {
		if got := happenings(t, load(t, body)); got != want {
			t.Errorf("%s: got %s, want %s", body, got, want)
		}
	}
}

func TestReadBeforeWritten(t *testing.T) {
	for body, want := range map[string]bool{
		`<Reach pose="{p}"/><Find pose="{p}"/>`:                          true,
		`<Fallback><A/><Find pose="{p}"/></Fallback><Reach pose="{p}"/>`: true,
		`<Find pose="{p}" _skipIf="lazy"/><Reach pose="{p}"/>`:           true,
		`<Find pose="{p}"/><Reach pose="{p}"/>`:                          false,
		`<Reach pose="{p}"/>`:                                            false,
		`<Fallback><Reach pose="{p}"/><Sequence><Find pose="{p}"/><Find pose="{q}"/></Sequence></Fallback><Reach pose="{q}"/>`: false,
		`<Near pose="{p}"/><Find pose="{p}"/>`:                                                false,
		`<Guess pose="{p}"/><Reach pose="{p}"/><Find pose="{p}"/>`:                            false,
		"<!-- sbtbmc: ignore unwritten-entry -->\n" + `<Reach pose="{p}"/><Find pose="{p}"/>`: false,
	} {
		if got := strings.Contains(happenings(t, load(t, "\n"+body)), "alarm"); got != want {
			t.Errorf("%s: got %v", body, got)
		}
	}
}

func TestWhatACallDoesNotPassOn(t *testing.T) {
	for attributes, want := range map[string]string{
		``:                  `throws [give Sub (line 1) the attribute p="{p}"]`,
		`p="{p}" n="0"`:     "success []",
		`_autoremap="true"`: "success []",
	} {
		m, diagnostics := dsl.Load("tree.xml", []byte(`<root BTCPP_format="4"><BehaviorTree ID="Main"><Sequence>`+script("p := 1")+`<SubTree ID="Sub" `+
			attributes+`/></Sequence></BehaviorTree><BehaviorTree ID="Sub">`+script("n += p")+`</BehaviorTree></root>`), dsl.Options{XML: dsl.XMLOptions{Tree: "Main"}})
		if m == nil {
			t.Fatal(diagnostics)
		}
		var advice []string
		for _, f := range m.Document.Findings {
			advice = append(advice, f.Message[strings.Index(f.Message, "give"):])
		}
		if got := fmt.Sprint(happenings(t, m), " ", advice); got != want {
			t.Errorf("%s: got %s, want %s", attributes, got, want)
		}
	}
}

func TestNearNames(t *testing.T) {
	for keys, want := range map[[2]string]bool{
		{"target_pose", "pose_target"}: true,
		{"target_pose", "targetPose"}:  true,
		{"target_pose", "traget_pose"}: true,
		{"goal", "gaol"}:               true,
		{"pose_1", "pose_2"}:           false,
		{"goal_x", "goal_y"}:           false,
		{"goal", "goals"}:              true,
		{"map_to_odom", "odom_to_map"}: false,
		{"min_speed", "max_speed"}:     false,
	} {
		findings := load(t, fmt.Sprintf(`<Find pose="{%s}"/><Reach pose="{%s}"/>`, keys[0], keys[1])).Document.Findings
		if got := len(findings) == 1 && findings[0].Node.Leaf == "Reach"; got != want {
			t.Errorf("%v: got %v", keys, findings)
		}
	}
}
