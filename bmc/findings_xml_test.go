package bmc_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

// findingCase is a main tree, which starts on line 1, and a pattern for each finding as "LINE RULE: MESSAGE".
type findingCase struct {
	name, library, tree string
	// rest follows the main tree in its file, and beside is the subtree Part in a file of its own.
	rest, beside string
	want         []string
	waived       bool
}

func checkFindings(t *testing.T, cases []findingCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			source := `<root BTCPP_format="4" main_tree_to_execute="Main"><BehaviorTree ID="Main">` + c.tree + `</BehaviorTree>` + c.rest + `</root>`
			part := `<root BTCPP_format="4"><BehaviorTree ID="Part">` + c.beside + `</BehaviorTree></root>`
			for name, text := range map[string]string{"main.xml": source, "part.xml": part} {
				if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			model, diagnostics := dsl.Load(filepath.Join(folder, "main.xml"), []byte(source), dsl.Options{XML: dsl.XMLOptions{Library: c.library}})
			if model == nil {
				t.Fatal(diagnostics.Err())
			}
			report, err := bmc.Check(t.Context(), model, bmc.Options{Thorough: true})
			if err != nil || len(report.Unsettled) > 0 {
				t.Fatal(err, report.Unsettled)
			}
			var got []string
			for _, f := range report.Findings {
				got = append(got, fmt.Sprintf("%d %s: %s", f.Node.Pos.Line, f.Rule, f.Message))
			}
			if !slices.EqualFunc(got, c.want, func(text, pattern string) bool { return regexp.MustCompile("^" + pattern + "$").MatchString(text) }) {
				t.Errorf("got:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(c.want, "\n"))
			}
			if waived := len(report.Waived) > 0; waived != c.waived {
				t.Errorf("waived: %v", report.Waived)
			}
		})
	}
}

func TestDeadBranchNamesItsCause(t *testing.T) {
	t.Parallel()
	checkFindings(t, []findingCase{
		{name: "the innermost reason", tree: "<Sequence><Sequence><A/>\n<Inverter>\n<ForceSuccess><B/></ForceSuccess></Inverter></Sequence>\n<C/></Sequence>",
			want: []string{"4 dead-node: C can never run: Sequence at line 1 never succeeds, because ForceSuccess at line 3 never fails"}},
		{name: "one cause at two levels", tree: "<Sequence><Sequence><AlwaysFailure/>\n<A/></Sequence>\n<B/></Sequence>",
			want: []string{"2 dead-node: A can never run, nor can the branch after it: AlwaysFailure at line 1 never succeeds"}},
		{name: "a retry with no limit", tree: `<Fallback><RetryUntilSuccessful num_attempts="-1"><A/></RetryUntilSuccessful><B/></Fallback>`,
			want: []string{`1 dead-node: B can never run: RetryUntilSuccessful at line 1 never fails with num_attempts="-1"`}},
		{name: "the test of an IfThenElse, not the sibling", tree: "<IfThenElse><ForceSuccess><A/></ForceSuccess>\n<ForceFailure><B/></ForceFailure><C/></IfThenElse>",
			want: []string{"2 dead-node: C can never run: ForceSuccess at line 1 never fails"}},
		{name: "a case of a Switch", tree: `<Sequence><Script code="m := 'a'"/><Switch2 variable="{m}" case_1="a" case_2="b"><AlwaysFailure/><B/><C/></Switch2></Sequence>`,
			want: []string{`1 dead-node: B can never run, nor can the branch after it: Switch2 at line 1 never picks case_2="b" for variable="\{m\}"`}},
		{name: "no retries", library: "jazzy", tree: `<RecoveryNode number_of_retries="0"><A/><B/></RecoveryNode>`,
			want: []string{`1 dead-node: B can never run: RecoveryNode at line 1 has number_of_retries="0"`}},
		{name: "a Precondition", tree: `<Precondition if="n &gt; 2 &amp;&amp; n &lt; 1"><A/></Precondition>`,
			want: []string{`1 dead-node: A can never run: whenever Precondition at line 1 is reached, if="n > 2 && n < 1" is false`}},
		{name: "the attribute of a control", tree: "<ReactiveSequence _while=\"!held\">\n<Sequence _while=\"held\">\n<A/><B/></Sequence></ReactiveSequence>",
			want: []string{`2 dead-node: Sequence can never run: whenever it is reached, _while="held" is false`}},
		{name: "the attribute of a leaf", tree: `<Sequence><Script code="m := 'kick'"/><A _skipIf="m != 'kik'"/><B _skipIf="m != 'kick'"/></Sequence>`,
			want: []string{`1 dead-node: A can never run: whenever it is reached, _skipIf="m != 'kik'" is true`}},
		{name: "a sibling that succeeds, but too late", tree: `<Sequence><RunOnce><Script code="over := false"/></RunOnce>` +
			`<SequenceWithMemory _while="!over"><Script code="over = true"/><B/></SequenceWithMemory></Sequence>`,
			want: []string{"1 dead-node: B can never run"}},
		{name: "a stuck condition that is not the reason", library: "jazzy", tree: "<Fallback><ForceSuccess><GoalUpdated/></ForceSuccess>\n<A/></Fallback>",
			want: []string{"1 dead-outcome: GoalUpdated never succeeds where it stands, so it decides nothing: .*", "2 dead-node: A can never run: ForceSuccess at line 1 never fails"}},
		{name: "a stuck condition that is", library: "jazzy", tree: "<Sequence><Sequence><A/><GoalUpdated/></Sequence>\n<B/></Sequence>",
			want: []string{"1 dead-outcome: GoalUpdated never succeeds where it stands, so B can never run: .*"}},
		{name: "a guard that never interrupts", library: "jazzy", tree: "<ReactiveSequence><Inverter><GoalUpdated/></Inverter>\n<A/></ReactiveSequence>",
			want: []string{"1 dead-outcome: GoalUpdated never succeeds where it stands, so it never interrupts A at line 2: .*GlobalUpdatedGoal.*"}},
		{name: "what a dead branch would have written", tree: "<Sequence><Script code=\"lost := false\"/>\n" +
			"<Fallback><ForceSuccess><A/></ForceSuccess><Script code=\"lost = true\"/></Fallback>\n<B _while=\"lost\"/></Sequence>",
			want: []string{"2 dead-node: Script can never run: ForceSuccess at line 2 never fails"}},
		{name: "two that wait for each other", tree: "<Sequence><Script code=\"a := false; b := false\"/>\n" +
			"<Script _while=\"a\" code=\"b = true\"/>\n<Script _while=\"b\" code=\"a = true\"/></Sequence>",
			want: []string{"2 dead-node: .*", "3 dead-node: .*"}},
		{name: "placeholders", tree: "<Sequence><Fallback><SubTree ID=\"Later\"/><A/></Fallback>\n<Fallback><SubTree ID=\"Later\"/><B/></Fallback></Sequence>",
			rest: `<BehaviorTree ID="Later"><Sequence><AlwaysSuccess/></Sequence></BehaviorTree>`,
			want: []string{"1 dead-node: A can never run: Later at line 1 is a placeholder that never fails. The like happens at line 2"}},
	})
}

func TestDeadBranchThatIsMeant(t *testing.T) {
	t.Parallel()
	const part = `<Sequence><A/><B _skipIf="speed == 'fast'"/></Sequence>`
	checkFindings(t, []findingCase{
		{name: "switched off", tree: `<Sequence><Sequence _skipIf="true"><A/></Sequence><B/></Sequence>`, waived: true},
		{name: "the default that a Switch must have", waived: true,
			tree: `<Sequence><Script code="m := up ? 'a' : 'b'"/><Switch2 variable="{m}" case_1="a" case_2="b"><A/><B/><AlwaysFailure/></Switch2></Sequence>`},
		{name: "an option of a shared subtree", tree: `<SubTree ID="Part" speed="fast"/>`, beside: part, waived: true},
		{name: "a shared subtree that the caller never steers there", beside: part,
			tree: `<Sequence><Script code="s := 'fast'"/><SubTree ID="Part" speed="{s}"/></Sequence>`, want: []string{"1 dead-node: B can never run: .*"}},
		{name: "an option of the file's own subtree", tree: `<SubTree ID="Part" speed="fast"/>`, rest: `<BehaviorTree ID="Part">` + part + `</BehaviorTree>`,
			want: []string{"1 dead-node: B can never run: .*"}},
	})
}

func TestStarvedGoesByTheEvidence(t *testing.T) {
	t.Parallel()
	reactive := func(children string) string { return "<ReactiveSequence>" + children + "</ReactiveSequence>" }
	starved := []string{"1 starved: .*"}
	checkFindings(t, []findingCase{
		{name: "a declared action", tree: reactive("<Action ID=\"Ask\"/>\n<Work/>"), want: []string{"1 starved: ReactiveSequence at line 1 starts Ask again in every tick, " +
			"and whenever that answers RUNNING it halts Work at line 2, which may never finish. A Sequence would run it once. There is no harm if Ask always answers at once"}},
		{name: "declared bookkeeping", tree: reactive(`<Action ID="LogPose"/><Work/>`)},
		{name: "bookkeeping on a server", tree: reactive(`<Action ID="SetLamp" service_name="lamp"/><Work/>`), want: starved},
		{name: "a name that says nothing", tree: reactive("<Battery/><Work/>")},
		{name: "a slow name", tree: reactive("<WaitUntilDocked/><Work/>"), want: starved},
		{name: "a question with a slow first word", tree: reactive("<DockFound/><Work/>")},
		{name: "a port of a server", tree: reactive(`<Plan action_name="plan"/><Work/>`), want: starved},
		{name: "a question with such a port", tree: reactive(`<IsClear service_name="clear"/><Work/>`)},
		{name: "a motion", tree: reactive("<go_to_shelf/><Work/>"), want: starved},
		{name: "motions throughout", tree: "<Sequence>" + reactive("<MoveHead/><Work/>") + "\n" + reactive("<GoHome/><Work/>") + "</Sequence>"},
		{name: "nothing to starve but a question", tree: reactive(`<Action ID="Ask"/><Inverter><IsThere/></Inverter>`)},
		{name: "skipped once it is done", tree: reactive(`<Action ID="Ask" _skipIf="known"/><Work/>`)},
		{name: "a later node that is skipped", tree: reactive(`<Action ID="Ask"/><Work _skipIf="idle"/>`), want: starved},
		{name: "two that may be synchronous, and a slow one", want: []string{"1 starved: .* The like happens at line 2", "3 starved: .*at once"},
			tree: "<Sequence>" + reactive(`<Action ID="Ask"/><A/>`) + "\n" + reactive(`<Action ID="Look"/><B/>`) + "\n" + reactive("<Navigate/><C/>") + "</Sequence>"},
	})
}

func TestEndlessTickSaysWhatItTakes(t *testing.T) {
	t.Parallel()
	retry := func(child string) string {
		return `<RetryUntilSuccessful num_attempts="-1">` + child + "</RetryUntilSuccessful>\n"
	}
	const near = `<Condition ID="Near"/>`
	checkFindings(t, []findingCase{
		{name: "actions and conditions", library: "v3",
			tree: "<Sequence>" + retry("<A/>") + retry(near) + retry("<B/>") + retry("<C/>") + retry(near) + "</Sequence>",
			want: []string{"1 endless-tick: .* while A keeps failing without first answering RUNNING. .* The like happens at line 3 and line 4",
				"2 endless-tick: .* while Near keeps failing. .* The like happens at line 5"}},
		{name: "a condition after an action", library: "v3", tree: retry("<Sequence><ForceSuccess><A/></ForceSuccess>" + near + "</Sequence>"),
			want: []string{"1 endless-tick: .* while Near keeps failing and A finishes at once. .*"}},
	})
}
