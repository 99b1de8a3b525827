package compile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/sbt"
)

func load(t *testing.T, root, text string) (*sbt.Model, dsl.Diagnostics) {
	t.Helper()
	folder := t.TempDir()
	xml := `<root BTCPP_format="4"><BehaviorTree ID="Main">` + root + `</BehaviorTree>
		<TreeNodesModel><Action ID="A"/><Action ID="B"/><Condition ID="C"/></TreeNodesModel></root>`
	if err := os.WriteFile(filepath.Join(folder, "tree.xml"), []byte(xml), 0o666); err != nil {
		t.Fatal(err)
	}
	return dsl.Load(filepath.Join(folder, "model.tree"), []byte("import \"tree.xml\"\n"+text), dsl.Options{})
}

// The verdicts, of which safety is the first, are model-labelled.
func TestWhatDefinitionsMean(t *testing.T) {
	for _, c := range []struct{ name, root, text, want string }{
		{"let keeps the value that it was given", `<A/>`,
			"var n: 0..1 = 0\naction A { let old = n\n n := 1 - n\n return old != n }\nspec s: always succeeded(A)", "holds holds"},
		{"a choice is made once", `<A/>`,
			"action A { let x = any(0, 3)\n return x == x }\nspec s: always succeeded(A)", "holds holds"},
		{"two choices are independent", `<A/>`,
			"action A { return any(0, 1) == any(0, 1) }\nspec s: possible failed(A)", "holds holds"},
		{"a port throws only where it is read", `<A/>`, "action A(n: int) { return false and n == 1 }", "holds"},
		{"a missing port throws", `<A/>`, "input b: bool\naction A(n: int) { return b and n == 1 }", "violated"},
		{"the child is chosen before it runs", `<Pick><A/><B/></Pick>`,
			"var n: 0..1 = 0\naction A { n := 1 }\naction B { n := 0 }\ncontrol Pick { return tick children[n] }\nspec s: always not (ticked(A) and ticked(B))", "holds holds"},
		{"each node has its own memory", `<Sequence><A/><A/></Sequence>`,
			"action A { var on: bool = false\n on := not on\n return on }\nspec s: succeeded(root)", "holds holds"},
		{"only a running action is halted", `<ReactiveSequence><C/><A/></ReactiveSequence>`,
			"var hit: bool = false\naction A { hit := false\n return any\n on halt { hit := true } }\n" +
				"spec s: always (halted(A) implies hit)\nspec f: always (finished(A) implies not hit)", "holds holds holds"},
		{"an early return still runs _post", `<A _post="n = 1"/>`,
			"var n: 0..1 = 0\ninput b: bool\naction A { n := 0\n if b { return failure }\n return running }\nspec s: always (n == 1 iff b)", "holds holds"},
		{"_while halts", `<A _while="b"/>`, "input b: bool\nspec s: always ((not b and previous running(A)) iff halted(A))", "holds holds"},
	} {
		m, diagnostics := load(t, c.root, c.text)
		if m == nil {
			t.Errorf("%s: %v", c.name, diagnostics.Err())
			continue
		}
		report, err := bmc.Check(t.Context(), m, bmc.Options{Engine: bmc.Explicit})
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		got := fmt.Sprint(report.Safety.Verdict)
		for _, result := range report.Specs {
			got += fmt.Sprint(" ", result.Verdict)
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestAnUpdateCannotChooseItsCell(t *testing.T) {
	for statement, refused := range map[string]bool{"a[one_of(0, 1)] += 1": true, "a[one_of(0, 1)] := a[0]": false, "a[0] += one_of(0, 1)": false} {
		m, diagnostics := load(t, `<A/>`, "var a: int[2] = [0, 5]\naction A { "+statement+" }")
		if (m == nil) != refused || refused && !strings.Contains(diagnostics.Err().Error(), "chosen apart") {
			t.Errorf("%s: %v", statement, diagnostics.Err())
		}
	}
}
