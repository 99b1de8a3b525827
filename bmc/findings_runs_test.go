package bmc_test

import (
	"os"
	"path/filepath"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

func TestLoopThatCountsItsRoundsMayStillBeEndless(t *testing.T) {
	t.Parallel()
	const tree = `<root BTCPP_format="4"><BehaviorTree ID="Main"><Insist><Condition ID="Near"/></Insist></BehaviorTree></root>`
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "main.xml"), []byte(tree), 0o600); err != nil {
		t.Fatal(err)
	}
	for limit, want := range map[string]int{"tries == 3": 0, "false": 1} {
		source := `import "main.xml"
decorator Insist {
  var tries: 0..3 = 0
  loop {
    let answer = tick child
    if answer != failure or ` + limit + ` { return answer }
    tries := min(tries + 1, 3)
  }
}
`
		model, diagnostics := dsl.Load(filepath.Join(folder, "main.tree"), []byte(source), dsl.Options{})
		if model == nil {
			t.Fatal(diagnostics.Err())
		}
		report, err := bmc.Check(t.Context(), model, bmc.Options{Thorough: true})
		if err != nil {
			t.Fatal(err)
		}
		if len(report.Findings) != want || want > 0 && report.Findings[0].Rule != "endless-tick" || len(report.Unsettled) > 0 {
			t.Errorf("with the limit %s, the findings are %v, with %v unsettled", limit, report.Findings, report.Unsettled)
		}
	}
}
