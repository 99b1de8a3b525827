package ic3_test

import (
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

// The script ends the loop at its 30th round, so setting the count forward to 40 shows nothing.
func TestCountThatIsNeverUsedUpIsNotSkipped(t *testing.T) {
	t.Parallel()
	const source = `<root BTCPP_format="4"><BehaviorTree ID="Main"><Fallback><Sequence><Script code="n := 0"/>
<RetryUntilSuccessful num_attempts="40"><Sequence><Script code="n += 1"/><ScriptCondition code="n >= 30"/></Sequence></RetryUntilSuccessful>
</Sequence><Action ID="Never"/></Fallback></BehaviorTree></root>`
	for _, engine := range []bmc.Engine{bmc.Auto, bmc.IC3} {
		report := check(t, source, dsl.Options{}, bmc.Options{Engine: engine})
		if found := len(report.Findings) == 1 && report.Findings[0].Node.Leaf == "Never"; !found && (engine == bmc.Auto || len(report.Unsettled) == 0) {
			t.Errorf("%s: the findings are %v, with %v unsettled", engine, report.Findings, report.Unsettled)
		}
	}
}
