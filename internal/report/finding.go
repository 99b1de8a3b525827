package report

import (
	"fmt"

	"sbtbmc/bmc"
)

// JSONFinding is a warning about a file.
type JSONFinding struct {
	Rule    string     `json:"rule"`
	File    string     `json:"file"`
	Line    int32      `json:"line"`
	Node    string     `json:"node"`
	Message string     `json:"message"`
	Trace   *JSONTrace `json:"trace,omitempty"`
}

// Findings lists the warnings, of which a file that was not checked has none.
func (f File) Findings() []bmc.Finding {
	if f.Report == nil {
		return nil
	}
	return f.Report.Findings
}

// locate gives where a finding is. One about the whole file has line 0 and no node.
func (f File) locate(finding bmc.Finding) (file string, line int32, node string) {
	if finding.Node == nil {
		return f.Name, 0, ""
	}
	return f.Name, finding.Node.Pos.Line, finding.Node.Name
}

// warning words a finding as compilers do, so that editors can jump to it.
func (f File) warning(finding bmc.Finding) string {
	place, line, _ := f.locate(finding)
	if line > 0 {
		place = fmt.Sprintf("%s:%d", place, line)
	}
	return plain(fmt.Sprintf("%s: warning: %s [%s]", place, finding.Message, finding.Rule))
}

// asResult lets the run of a finding be shown as a counterexample is.
func asResult(finding bmc.Finding) bmc.Result {
	return bmc.Result{Trace: finding.Trace, Relevant: finding.Relevant}
}

func jsonFindings(f File) []JSONFinding {
	list := []JSONFinding{}
	for _, finding := range f.Findings() {
		file, line, node := f.locate(finding)
		list = append(list, JSONFinding{finding.Rule, file, line, node, finding.Message, jsonTrace(f.Model, finding.Trace)})
	}
	return list
}
