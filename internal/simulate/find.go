package simulate

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"sbtbmc/dsl"
	"sbtbmc/internal/report"
)

// Saved is a run from a JSON report, with the entry of its file.
type Saved struct {
	File  report.JSONFile
	Trace *report.JSONTrace
}

// Find returns a run from a JSON report. Of several files it takes the one with the name, and of its
// trees the one with that ID, or any if it is empty. The run is chosen by the name or the number of a
// specification, "safety", or a finding's RULE or RULE:LINE; if that is empty it is the first.
func Find(data []byte, file, tree, which string) (Saved, error) {
	var document report.Document
	if err := json.Unmarshal(data, &document); err != nil {
		return Saved{}, fmt.Errorf("this is not a JSON report: %w", err)
	} else if document.Schema != report.Schema || len(document.Files) == 0 {
		return Saved{}, fmt.Errorf("this is not a report of schema %d", report.Schema)
	}
	var reason error
	for _, f := range entriesOf(document.Files, file) {
		if f.Safety == nil || tree != "" && f.Tree != tree {
			continue
		}
		trace, err := runIn(f, which)
		if err == nil {
			return Saved{f, trace}, nil
		}
		reason = cmp.Or(reason, err)
	}
	return Saved{}, cmp.Or(reason, fmt.Errorf("the report has no results for %s", file))
}

// entriesOf returns those with a file's path, or else with its last part, or else those of the only file.
func entriesOf(files []report.JSONFile, file string) []report.JSONFile {
	for _, key := range []func(string) string{filepath.Clean, filepath.Base} {
		if i := slices.IndexFunc(files, func(f report.JSONFile) bool { return key(f.File) == key(file) }); i >= 0 {
			return slices.DeleteFunc(slices.Clone(files), func(f report.JSONFile) bool { return f.File != files[i].File })
		}
	}
	if slices.ContainsFunc(files, func(f report.JSONFile) bool { return f.File != files[0].File }) {
		return nil
	}
	return files
}

func runIn(f report.JSONFile, which string) (*report.JSONTrace, error) {
	hasRun := func(t *report.JSONTrace) bool { return t != nil && len(t.Ticks) > 0 }
	for _, r := range append([]report.JSONResult{*f.Safety}, f.Specs...) {
		wanted := which == strconv.Itoa(r.Index) || which == "safety" && r.Index == 0 || which == r.Name && which != ""
		if hasRun(r.Trace) && (which == "" || wanted) {
			return r.Trace, nil
		} else if wanted {
			return nil, fmt.Errorf("the report has no counterexample for that: its verdict is %s", r.Verdict)
		}
	}
	for _, finding := range f.Findings {
		if hasRun(finding.Trace) && slices.Contains([]string{"", finding.Rule, fmt.Sprintf("%s:%d", finding.Rule, finding.Line)}, which) {
			return finding.Trace, nil
		}
	}
	return nil, errors.New("the report has no such counterexample")
}

// Loading completes the options with which to load an XML tree as it was checked. What they already
// say stands, so that a run can be tried on another library.
func (s Saved) Loading(options dsl.Options) dsl.Options {
	if s.File.Library == "" {
		return options
	}
	options.XML.Library, options.XML.Tree = cmp.Or(options.XML.Library, s.File.Library), cmp.Or(options.XML.Tree, s.File.Tree)
	options.Checks = slices.Concat(s.File.Checks, options.Checks)
	for _, a := range s.File.Assumptions {
		if a.Line == 0 {
			options.Assumptions = append(options.Assumptions, a.Text)
		}
	}
	return options
}
