package report_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/report"
)

const patrol = `<root BTCPP_format="4"><BehaviorTree ID="Patrol">
  <Sequence>
    <Fallback><AlwaysSuccess/><Rest/></Fallback>
    <Fallback><AlwaysSuccess/><Rest/></Fallback>
    <Script code="laps := 1"/>
    <ReactiveFallback>
      <Condition ID="Low"/>
      <Drive/>
    </ReactiveFallback>
  </Sequence>
</BehaviorTree></root>`

func checkedWith(t *testing.T, name, source string, checks ...string) report.File {
	t.Helper()
	model, diagnostics := dsl.Load(name, []byte(source), dsl.Options{Checks: checks})
	file := report.File{Name: name, Model: model, Err: diagnostics.Err(), Diagnostics: diagnostics}
	if model != nil {
		var err error
		if file.Report, err = bmc.Check(t.Context(), model, bmc.Options{Engine: bmc.Explicit, Thorough: true}); err != nil {
			t.Fatal(err)
		}
	}
	return file
}

type location struct {
	PhysicalLocation struct {
		ArtifactLocation struct{ URI string }
		Region           struct{ StartLine int }
	}
	Message struct{ Text string }
}

func (l location) String() string {
	return fmt.Sprintf("%s:%d", l.PhysicalLocation.ArtifactLocation.URI, l.PhysicalLocation.Region.StartLine)
}

type annotation struct {
	RuleID, Level       string
	RuleIndex           int
	Locations           []location
	PartialFingerprints map[string]string
	CodeFlows           []struct {
		ThreadFlows []struct{ Locations []struct{ Location location } }
	}
}

func annotations(t *testing.T, files ...report.File) []annotation {
	t.Helper()
	var text bytes.Buffer
	if err := report.SARIF(&text, files, report.Options{}); err != nil {
		t.Fatal(err)
	}
	var log struct {
		Runs []struct {
			Results []annotation
			Tool    struct {
				Driver struct {
					Rules []struct {
						ID   string
						Help struct{ Text string }
					}
				}
			}
		}
	}
	if err := json.Unmarshal(text.Bytes(), &log); err != nil {
		t.Fatal(err)
	}
	for _, a := range log.Runs[0].Results {
		if rule := log.Runs[0].Tool.Driver.Rules[a.RuleIndex]; rule.ID != a.RuleID || rule.Help.Text == "" {
			t.Errorf("%s has the rule %+v", a.RuleID, rule)
		}
	}
	return log.Runs[0].Results
}

func TestSARIFPutsEachProblemOnItsLine(t *testing.T) {
	name, err := filepath.Abs("my trees/patrol.xml")
	if err != nil {
		t.Fatal(err)
	}
	list := annotations(t, checkedWith(t, name, patrol, "when halted(Drive): laps == 0", "when failed(root): result(Low) == success", "always laps == 0"),
		checkedWith(t, name, patrol), checkedWith(t, "broken.xml", "<root>\n<BehaviorTree>\n</root>"))
	var got []string
	for _, a := range list {
		got = append(got, fmt.Sprint(a.Level, " ", a.RuleID, " ", a.Locations[0]))
	}
	want := []string{"error violated my%20trees/patrol.xml:8", "error violated my%20trees/patrol.xml:7", "error violated my%20trees/patrol.xml:5",
		"warning dead-node my%20trees/patrol.xml:3", "warning dead-node my%20trees/patrol.xml:4", "error load-error broken.xml:2"}
	if !slices.Equal(got, want) {
		t.Fatalf("got %q\nwant %q", got, want)
	}
	flow := list[0].CodeFlows[0].ThreadFlows[0].Locations
	if last := flow[len(flow)-1].Location; last.String() != "my%20trees/patrol.xml:8" || !strings.HasPrefix(last.Message.Text, "tick 2: Drive ■ halted") {
		t.Errorf("the run ends at %s with %q", last, last.Message.Text)
	}
}

func TestFingerprintsSurviveEditsElsewhere(t *testing.T) {
	fingerprints := func(source string) (list []string) {
		for _, a := range annotations(t, checkedWith(t, "patrol.xml", source, "always laps == 0")) {
			list = append(list, a.PartialFingerprints["sbtbmc/v1"])
		}
		return list
	}
	before, after := fingerprints(patrol), fingerprints(strings.Replace(patrol, "<Sequence>", "<Sequence>\n\n<Beep/>\n", 1))
	if !slices.Equal(before, after) || len(slices.Compact(slices.Sorted(slices.Values(before)))) != 3 {
		t.Errorf("three different fingerprints should stay as they are: %q, then %q", before, after)
	}
}
