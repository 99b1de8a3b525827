package report

import (
	"fmt"
	"strings"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

func title(r bmc.Result) string {
	if r.Spec == nil {
		return "Safety"
	}
	text := fmt.Sprint("Specification ", r.Spec.Number)
	if r.Spec.Name != "" {
		text += ", " + r.Spec.Name
	}
	if r.Spec.Pos.Line == 0 {
		return text + " (from --check)"
	}
	return fmt.Sprintf("%s (line %d)", text, r.Spec.Pos.Line)
}

// statement leaves out the kind where the short form of the text says it.
func (f File) statement(r bmc.Result) string {
	switch s := r.Spec; {
	case s == nil && f.document() != nil:
		return "safety (nothing throws)"
	case s == nil:
		return "safety (no faults)"
	case s.Name != "":
		return s.Name + ": " + s.Text
	case s.Pos.Line == 0 || s.Kind == sbt.Possible || s.Formula.Op == sbt.OpWhen,
		s.Kind == sbt.Invariant && (strings.HasPrefix(s.Text, "always ") || strings.HasPrefix(s.Text, "never ")):
		return s.Text
	}
	return strings.TrimSuffix(string(r.Spec.Kind), "SPEC") + " " + r.Spec.Text
}

func isPossible(r bmc.Result) bool { return r.Spec != nil && r.Spec.Kind == sbt.Possible }

// shownBy says what a result's run shows, after its title.
func (f File) shownBy(r bmc.Result) string {
	if isPossible(r) {
		return fmt.Sprintf(" holds: this run reaches it in tick %d", r.Trace.Length())
	}
	return " is violated" + f.violation(r.Trace)
}

// assumptions has a line for each formula that a file's verdicts take for granted.
func assumptions(f File) (lines []string) {
	for _, a := range f.Model.Assumptions {
		lines = append(lines, "Assuming: "+story.Plain(a.Text))
	}
	return lines
}

// JSONAssumption is a formula that a file's verdicts take for granted.
type JSONAssumption struct {
	Line int32  `json:"line,omitempty"`
	Text string `json:"text"`
}
