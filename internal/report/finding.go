package report

import (
	"fmt"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// Findings lists the warnings, of which a file that was not checked has none.
func (f File) Findings() []bmc.Finding {
	if f.Report == nil {
		return nil
	}
	return f.Report.Findings
}

// account is all that is said of one result or finding, in no particular format.
type account struct {
	heading string
	lines   []string
	// label is "error" or "warning" if the heading has a place, as a compiler's would. The message is
	// then what follows the label.
	label, message, rule string
	at                   place
	// result has the run, if there is one, and point says what it is shown for.
	result bmc.Result
	point  story.Point
}

// diagnostic words a problem as compilers do, so that editors can jump to it.
func (a account) diagnostic(label, message, rule string, at place) account {
	a.label, a.message, a.rule, a.at = label, story.Plain(message), rule, at
	a.heading = story.Plain(fmt.Sprintf("%s: %s: %s [%s]", at, label, message, rule))
	return a
}

func (f File) ofFinding(finding bmc.Finding) account {
	a := account{result: bmc.Result{Trace: finding.Trace, Relevant: finding.Relevant}, point: story.Point{Finding: &finding.Finding, Relevant: finding.Relevant}}
	return a.diagnostic("warning", finding.Message, finding.Rule, f.placeOf(finding.Node))
}

// ofResult has no heading if there is nothing to add to the verdict.
func (f File) ofResult(r bmc.Result, explain bool) account {
	a := account{result: r, point: story.Point{Spec: r.Spec, Relevant: r.Relevant}}
	if a.heading, a.lines = f.remarks(r, explain); f.document() == nil || r.Trace == nil || r.Trace.Fault == nil {
		return a
	}
	return a.diagnostic("error", faultMessage(r.Trace), safetyRule, f.placeOfFault(r.Trace.Fault))
}

func faultMessage(t *sbt.Trace) string {
	if t.Fault.Node == nil {
		return fmt.Sprintf("in tick %d, %s", t.Length(), t.Fault.Message)
	}
	return fmt.Sprintf("%s can throw in tick %d: %s", story.Name(t.Fault.Node), t.Length(), t.Fault.Message)
}

// accounts lists the results that need more than their verdict, and then the findings.
func (f File) accounts(explain bool) (list []account) {
	for _, r := range f.Results() {
		if a := f.ofResult(r, explain); a.heading != "" {
			list = append(list, a)
		}
	}
	for _, finding := range f.Findings() {
		list = append(list, f.ofFinding(finding))
	}
	return list
}

// shownLines is how much of a run of an XML tree a terminal or a pull request gets to see.
const shownLines = 60

// tell gives the run of an account in an XML tree, in up to so many lines, and the notes that go under it.
func (f File) tell(a account, limit int) (lines []story.Line, notes []string) {
	told := story.Tell(f.Model, a.result.Trace, a.point)
	if len(told.Lines) > limit {
		notes = append(notes, "--format json has the whole run.")
	}
	if len(told.Unmodelled) > 0 {
		notes = append(notes, unmodelledNote(f.Model, told.Unmodelled))
	}
	if notes = append(notes, inferenceNotes(f.Model, a.result)...); a.result.Note != "" {
		notes = append(notes, a.result.Note)
	}
	return story.Shorten(told.Lines, limit), notes
}
