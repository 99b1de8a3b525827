package btxml_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"sbtbmc/dsl"
	"sbtbmc/sbt"
)

func v4(body string) string {
	return `<root BTCPP_format="4"><BehaviorTree ID="Main">` + "\n" + body + `</BehaviorTree></root>`
}

func unmarked(body string) string { return strings.Replace(v4(body), ` BTCPP_format="4"`, "", 1) }

func shape(n *sbt.Node) string {
	var children []string
	for _, child := range n.Children {
		children = append(children, shape(child))
	}
	if children == nil {
		return fmt.Sprintf("%s:%s", n.Name, n.Program.Role)
	}
	return n.Name + "(" + strings.Join(children, " ") + ")"
}

func load(t *testing.T, name, text string, options dsl.XMLOptions) (*sbt.Model, string) {
	t.Helper()
	m, diagnostics := dsl.Load(name, []byte(text), dsl.Options{XML: options})
	if m == nil {
		t.Fatalf("%s\n%v", text, diagnostics)
	}
	return m, fmt.Sprint(diagnostics)
}

func TestWhatSomeReleaseLoads(t *testing.T) {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(v4(`<Öffnen/>`))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ text, shape, warning string }{
		{"text before it\n" + strings.Replace(v4(`<LoopInt queue=""><A/></LoopInt>`), "</root>", "\n</root>\n", 1), "LoopInt(A:action)", ""},
		{v4(`<RateController hz="inf"><A/></RateController>`), "RateController(A:action)", ""},
		{v4(`<A _skipIf='s == "a"'/>`), "A:action", "must be in single quotes"},
		{wide, "Öffnen:action", ""},
		{"<!-- a -- b --->\r\n<?xml version='1.0'?>" + v4(`<A x="1"y = '2' _skipIf="a < 1 && b"/>`), "A:action", ""},
		{`<!DOCTYPE root [<!ENTITY e SYSTEM "other.xml">]>` + v4(`<A name="&e;&lt;&#65;&#x42;"/>`), "&e;<AB:action", ""},
		{v4(`<Control ID="Sequence"><Condition ID="C"/><C name="again"/><Action ID="Inverter"><A/></Action></Control>`),
			"Sequence(C:condition again:condition Inverter(A:action))", ""},
		{v4("<Sequence><A/><A/>\n<A/></Sequence>"), "Sequence(A@2:action A@2#2:action A@3:action)", ""},
		{v4(`<SequenceStar><A/></SequenceStar>`), "SequenceStar(A:action)", "it is read as SequenceWithMemory"},
		{v4(`<Parallel success_threshold="1"><A/></Parallel>`), "Parallel(A:action)", "it is read as success_count"},
		{unmarked(`<Root><ParallelNode threshold="1"><A/></ParallelNode></Root>`), "ParallelNode(A:action)", "an early Groot"},
		{v4(`<Sequnce><A/></Sequnce>`), "Sequnce(A:action)", `did you mean "Sequence"?`},
		{v4(`<A _skipif="x"/>`), "A:action", `did you mean "_skipIf"?`},
		{v4(`<ReactiveSequence><Action ID="A"/></ReactiveSequence>`), "ReactiveSequence(A:action)", "refuse the long form"},
		{v4(`<Repeat num_cycles="three"><A/></Repeat>`), "Repeat(A:action)", "takes an integer"},
		{v4(`<SubTree ID="Gone"/>`), "Gone:action", "found nowhere"},
		{v4(`<A/><!-- sbtbmc: ignore dead-nod -->`), "A:action", `did you mean "dead-node"?`},
	} {
		m, warnings := load(t, "tree.xml", c.text, dsl.XMLOptions{})
		if got := shape(m.Nodes[0]); got != c.shape || !strings.Contains(warnings, c.warning) || c.warning == "" && strings.Contains(warnings, "refuse") {
			t.Errorf("%s\ngot %s with %s\nwant %s with %q", c.text, got, warnings, c.shape, c.warning)
		}
	}
}

func TestWhatNoReleaseLoads(t *testing.T) {
	doubling := `<root main_tree_to_execute="T0"><BehaviorTree ID="T40"><A/></BehaviorTree>`
	for i := range 40 {
		doubling += fmt.Sprintf(`<BehaviorTree ID="T%d"><Sequence><SubTree ID="T%d"/><SubTree ID="T%[2]d"/></Sequence></BehaviorTree>`, i, i+1)
	}
	for text, want := range map[string]string{
		`<package/>`:                              "1:1: this is not a behavior tree",
		`<root><!-- open`:                         "1:7: this comment is never closed",
		`<root/>`:                                 "has no <BehaviorTree>",
		v4(`<Sequence><A></Sequence>`):            "2:11: <A> is not closed before </Sequence>",
		v4(`<Sequence><A/></Sequnce>`):            "2:15: </Sequnce> does not match <Sequence>",
		v4(`<A x=1/>`):                            "2:6: the value of \"x\" must be in quotes",
		v4(`<A x="1" x="2"/>`):                    "2:10: <A> has the attribute \"x\" twice",
		v4(`<A/><B/>`):                            "exactly one child, not 2",
		v4(`<Inverter/>`):                         "2:1: the decorator \"Inverter\" must have exactly one child",
		v4(`<Fallback/>`):                         "at least one child",
		v4(`<AlwaysSuccess><A/></AlwaysSuccess>`): "cannot have children",
		v4(`<Action/>`):                           "needs an ID",
		v4(`<Script/>`):                           `needs the attribute "code"`,
		v4(`<Repeat num_cycle="2"><A/></Repeat>`): `2:9: Repeat has no port "num_cycle"; did you mean "num_cycles"?`,
		v4("<A _while='a &amp;&amp;&#10;\n b &lt; %'/>"):                             "3:9: in the script of _while",
		v4(`<LoopInt queue="1;x"><A/></LoopInt>`):                                    `must be an integer, and "x" is not`,
		v4(`<SubTree ID="Main"/>`):                                                   "calls itself: Main > Main",
		v4(strings.Repeat("<Inverter>", 600)):                                        "nest deeper than the limit",
		doubling + `</root>`:                                                         "past the limit of 100000 nodes",
		`<root><include path="nowhere.xml"/></root>`:                                 "there is no such file",
		`<root><include path="."/></root>`:                                           "not a regular file",
		strings.Replace(v4(`<A/>`), "<root", `<root main_tree_to_execute="Mian"`, 1): `did you mean "Main"?`,
	} {
		m, diagnostics := dsl.Load("tree.xml", []byte(text), dsl.Options{})
		if m != nil || !strings.Contains(fmt.Sprint(diagnostics), want) {
			t.Errorf("%.200s\ngot %v\nwant %s", text, diagnostics, want)
		}
	}
}

func TestChoiceOfLibrary(t *testing.T) {
	for text, want := range map[string]string{
		v4(`<Wait/>`):                                 "v4",
		v4(`<Wait seconds="1"/>`):                     "v4",
		v4(`<Wait wait_duration="1"/>`):               "rolling",
		v4(`<RecoveryNode><A/><B/></RecoveryNode>`):   "rolling",
		unmarked(`<RoundRobin><A/></RoundRobin>`):     "humble",
		unmarked(`<DockRobot dock_id="home"/>`):       "rolling",
		unmarked(`<Sleep/>`):                          "v3",
		unmarked(`<Script code="a := 1"/>`):           "v4",
		unmarked(`<A _skipIf="true"/>`):               "v4",
		unmarked(`<SequenceStar><A/></SequenceStar>`): "v3",
	} {
		if m, _ := load(t, "tree.xml", text, dsl.XMLOptions{}); m.Document.Library != want {
			t.Errorf("%s: got %s, want %s", text, m.Document.Library, want)
		}
	}
}

func TestSilencingCoversWhatIsBelow(t *testing.T) {
	m, _ := load(t, "tree.xml", v4(`<Sequence>
		<!-- sbtbmc: ignore dead-node, starved: on purpose -->
		<Inverter><A/></Inverter>
		<B/> <!-- sbtbmc: ignore -->
		<C/></Sequence>`), dsl.XMLOptions{})
	var got []string
	for _, n := range m.Nodes {
		got = append(got, strings.Join(n.Program.Silenced, "+"))
	}
	if want := []string{"", "dead-node+starved", "dead-node+starved", "all", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWhereSubtreesAreFound(t *testing.T) {
	folder := t.TempDir()
	tree := func(id, leaf string) string { return `<BehaviorTree ID="` + id + `"><` + leaf + `/></BehaviorTree>` }
	main := `<root BTCPP_format="4"><include path="parts/first.xml"/><include ros_pkg="pkg" path="packaged.xml"/><BehaviorTree ID="Main"><Sequence>
		<SubTree ID="A"/><SubTree ID="B"/><SubTree ID="C"/><SubTree ID="D"/><Near/></Sequence></BehaviorTree></root>`
	for path, text := range map[string]string{
		"app/main.xml":               main,
		"app/parts/first.xml":        `<root><include path="second.xml"/></root>`,
		"app/parts/second.xml":       "<root>" + tree("A", "Included") + "</root>",
		"app/beside.xml":             "<root>" + tree("A", "Wrong") + tree("B", "Beside") + "</root>",
		"app/broken.xml":             "<root><",
		"lib/deep/more.xml":          "<root>" + tree("B", "Wrong") + tree("C", "Searched") + "</root>",
		"lib/palette.btproj":         `<root><TreeNodesModel><Condition ID="Near"/></TreeNodesModel></root>`,
		"ros/share/pkg/packaged.xml": "<root>" + tree("D", "Packaged") + "</root>",
		"circle/one.xml":             `<root><include path="two.xml"/></root>`,
		"circle/two.xml":             `<root><include path="../circle/one.xml"/></root>`,
	} {
		path = filepath.Join(folder, path)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("AMENT_PREFIX_PATH", filepath.Join(folder, "ros"))
	m, warnings := load(t, filepath.Join(folder, "app/main.xml"), main, dsl.XMLOptions{Folders: []string{filepath.Join(folder, "lib")}})
	want := "Sequence(A(Included:action) B(Beside:action) C(Searched:action) D(Packaged:action) Near:condition)"
	if got := shape(m.Nodes[0]); got != want || warnings != "[]" {
		t.Errorf("got %s with %s, want %s", got, warnings, want)
	}
	_, diagnostics := dsl.Load(filepath.Join(folder, "circle/one.xml"), []byte(`<root><include path="two.xml"/></root>`), dsl.Options{})
	if !strings.Contains(fmt.Sprint(diagnostics), "two.xml:1:7: the includes go round in a circle") {
		t.Errorf("got %v", diagnostics)
	}
}

// FuzzXML also runs what loads: only a throw may stop it, never a value outside a domain that the
// loader worked out.
func FuzzXML(f *testing.F) {
	f.Add(v4(`<Sequence><Script code="i := 0; s := 'a' .. i"/><A out="{i}" _skipIf="i > 2 &amp;&amp; !b" _post="i = (i + 1) &amp; 3"/></Sequence>`))
	f.Add(v4(`<Switch2 variable="{v}" case_1="1" case_2="{w}"><SetBlackboard output_key="v" value="{w}"/><UnsetBlackboard key="v"/><WasEntryUpdated entry="v"/></Switch2>`))
	f.Add(v4(`<LoopDouble queue="1;2.5" value="{d}"><Repeat num_cycles="{d}"><ScriptCondition code="(d /= 2) ? ~d | n : 'x' &lt; t"/></Repeat></LoopDouble>`))
	f.Add(`<root main_tree_to_execute="M"><BehaviorTree ID="M"><SubTreePlus ID="S" __autoremap="1" k="2"/></BehaviorTree><BehaviorTree ID="S">
		<BlackboardCheckInt value_A="${k}" value_B="{j}"><C/></BlackboardCheckInt></BehaviorTree>
		<TreeNodesModel><Condition ID="C"><output_port name="o" type="int" default="{j}"/></Condition></TreeNodesModel></root>`)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "include") {
			t.Skip("it would read the files of this machine")
		}
		m, diagnostics := dsl.Load("<fuzz>", []byte(text), dsl.Options{})
		if (m == nil) != (diagnostics.Err() != nil) {
			t.Fatalf("the model is %v, with %v", m, diagnostics)
		}
		if m == nil || m.Document == nil {
			return
		}
		run, err := sbt.Start(m, sbt.RandomChooser(1))
		for i := 0; i < 4 && err == nil; i++ {
			_, err = run.Tick()
		}
		if err != nil && strings.Contains(err.Error(), "outside its domain") {
			t.Fatal(err)
		}
	})
}
