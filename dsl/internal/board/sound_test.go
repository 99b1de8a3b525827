package board_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

const outputs = `<TreeNodesModel><Action ID="A"/><Condition ID="C"/>
	<Condition ID="Count"><output_port name="n" type="int"/></Condition>
	<Condition ID="Gauge"><output_port name="r" type="double"/></Condition>
	<Condition ID="Bump"><inout_port name="n" type="int"/></Condition>
</TreeNodesModel>`

// verdicts checks a Sequence of some nodes, with the text of a .tree file. Safety comes first.
func verdicts(t *testing.T, library, body, text string) string {
	t.Helper()
	folder := t.TempDir()
	xml := `<root><BehaviorTree ID="Main"><Sequence>` + body + `</Sequence></BehaviorTree>` + outputs + `</root>`
	if err := os.WriteFile(filepath.Join(folder, "tree.xml"), []byte(xml), 0o666); err != nil {
		t.Fatal(err)
	}
	m, diagnostics := dsl.Load(filepath.Join(folder, "model.tree"), []byte(`import "tree.xml" library `+library+"\n"+text), dsl.Options{})
	if m == nil {
		t.Fatalf("%s: %v", body, diagnostics.Err())
	}
	report, err := bmc.Check(t.Context(), m, bmc.Options{Engine: bmc.Explicit})
	if err != nil {
		t.Fatalf("%s: %v", body, err)
	}
	all := fmt.Sprint(report.Safety.Verdict)
	for _, result := range report.Specs {
		all += fmt.Sprint(" ", result.Verdict)
	}
	return all
}

func set(key, value string) string {
	return `<SetBlackboard output_key="` + key + `" value="` + value + `"/>`
}

// The verdicts are model-labelled, by reading the library's source.
func TestNoBehaviourIsLostOrAdded(t *testing.T) {
	const either = "spec yes: possible succeeded(root)\nspec no: possible failed(root)"
	same := func(kind string) string {
		return `<BlackboardCheck` + kind + ` value_A="{x}" value_B="{k}" return_on_mismatch="FAILURE"><AlwaysSuccess/></BlackboardCheck` + kind + `>`
	}
	for _, c := range []struct{ library, body, text, want string }{
		// What one branch writes, the other does not have.
		{"v4", `<IfThenElse><C/>` + script("x := 1") + test("x == 1") + `</IfThenElse>`, "", "violated"},
		{"v4", `<WhileDoElse><C/>` + script("x := 1") + test("x == 1") + `</WhileDoElse>`, "", "violated"},

		// A text stands for the number that it spells.
		{"v4", set("k", "5") + `<Count n="{n}"/>` + test("n == k"), either, "holds holds holds"},
		{"v3", set("k", "5") + `<Count n="{x}"/>` + same("Int"), either, "holds holds holds"},
		{"v3", set("k", "0") + same("Int"), either, "holds holds holds"},
		{"v3", set("k", "0.0") + same("Double"), either, "holds holds holds"},
		{"v3", set("k", "false") + same("Bool"), either, "holds holds holds"},

		// A real may be negative, or a fraction.
		{"v4", `<Gauge r="{r}"/>` + test("r"), "", "violated"},
		{"v4", `<Gauge r="{r}"/>` + script("n := 0; n = r"), "", "violated"},

		// Variables of the file, and entries that its definitions assign.
		{"v4", script("n += 1") + `<Script _skipIf="n &lt;= 3" code="n = 0"/>`, "var n: 0..3 = 0\nspec s: possible n == 3", "holds holds"},
		{"v4", script("n += 1"), "var n: 0..3 = 0", "violated"},
		{"v4", `<Bump n="{n}"/>`, "var n: 0..3 = 0\nspec s: possible n == 1", "holds holds"},
		{"v4", `<Bump n="{n}"/>`, "input n: 0..3\nspec s: always n at 0 == n", "holds holds"},
		{"v4", script("y := 'far'") + `<A/>` + test("x == 'near'"), "action A { x := y }\n" + either, "holds violated holds"},

		// A key or a script that is read from an entry.
		{"v4", set("x", "a") + script("k := 'x'") + set("{k}", "b") + test("x == 'b'"), either, "holds holds violated"},
		{"v4", set("x", "a") + script("k := 'y'") + set("{k}", "b") + test("x == 'b'"), either, "holds violated holds"},
		{"v4", script("x := 'a'; k := 'x'") + set("{k}", "b") + test("x == 'b'"), "", "violated"},
		{"v4", set("x", "a") + set("{k}", "b") + test("x == 'b'"), either, "holds holds holds"},
		{"v4", script("x := 1; k := 'x'") + `<UnsetBlackboard key="{k}"/>` + test("x == 1"), "", "violated"},
		{"v4", script("x := 1; k := 'y'") + `<UnsetBlackboard key="{k}"/>` + test("x == 1"), "", "holds"},
		{"v4", script("x := 1; k := 'x = 2'") + script("{k}") + test("x == 2"), "spec s: possible succeeded(root)", "holds holds"},
		{"v4", script("x := 1; k := 'y := 2'") + script("{k}") + test("x == 2"), "spec s: possible succeeded(root)", "holds violated"},
		{"v4", script("x := 1") + test("{k}") + test("x == 2"), either, "holds holds holds"},
	} {
		if got := verdicts(t, c.library, c.body, c.text); got != c.want {
			t.Errorf("%s\n%s\ngot %s, want %s", c.body, c.text, got, c.want)
		}
	}
}

// randomTree has one writer and one reader of x among leaves of any kind.
func randomTree(r *rand.Rand, leaves []string) string {
	decorators := []string{"Inverter", "ForceSuccess", "ForceFailure", "RunOnce", "KeepRunningUntilFailure", `Repeat num_cycles="0"`, `Delay delay_msec="1"`}
	controls := []string{"Sequence", "Sequence", "ReactiveSequence", "SequenceWithMemory", "AsyncSequence", "Fallback", "ReactiveFallback",
		"PipelineSequence", "Parallel", `Parallel success_count="1"`, "ParallelAll", "IfThenElse", "WhileDoElse", "RoundRobin", "TryCatch"}
	wrap := func(tag, inside string) string { return "<" + tag + ">" + inside + "</" + strings.Fields(tag)[0] + ">" }
	switch {
	case r.IntN(5) == 0:
		return wrap(decorators[r.IntN(len(decorators))], randomTree(r, leaves))
	case len(leaves) == 1:
		return leaves[0]
	}
	children, inside := min(2+r.IntN(2), len(leaves)), ""
	if children == 2 {
		controls = append(controls, "RecoveryNode")
	}
	for ; children > 1; children-- {
		taken := 1 + r.IntN(len(leaves)-children+1)
		inside, leaves = inside+randomTree(r, leaves[:taken]), leaves[taken:]
	}
	return wrap(controls[r.IntN(len(controls))], inside+randomTree(r, leaves))
}

// A condition attribute that never fires hides from the board that a writer is sure to have run.
func TestTheOrderOfNodesIsOnlyAShortcut(t *testing.T) {
	seen := map[string]bool{}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		others := []string{"<A/>", "<C/>", "<AlwaysSuccess/>", ""}
		body := randomTree(r, strings.Fields(others[r.IntN(4)]+" WRITER "+others[r.IntN(4)]+" READER "+others[r.IntN(4)]))
		body = strings.Replace(body, "READER", test("x == 1"), 1)
		plain := verdicts(t, "rolling", strings.Replace(body, "WRITER", script("x := 1"), 1), "")
		hidden := verdicts(t, "rolling", strings.Replace(body, "WRITER", `<Script code="x := 1" _skipIf="false"/>`, 1), "")
		if seen[plain] = true; plain != hidden {
			t.Errorf("%s: safety is %s, and %s without the shortcut", body, plain, hidden)
		}
	}
	if !seen["holds"] || !seen["violated"] {
		t.Errorf("the trees give only %v", seen)
	}
}
