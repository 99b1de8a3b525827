package report

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize/english"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

// tally is what a summary counts.
type tally struct {
	doubts                             map[dsl.Diagnostic]bool // the warnings from loading XML, which the trees of a file share
	verdicts                           map[bmc.Verdict]int
	trees, clean, throwing, incomplete int // from XML
	ordinary, warnings, failed, files  int
}

func count(files []File) tally {
	t := tally{doubts: map[dsl.Diagnostic]bool{}, verdicts: map[bmc.Verdict]int{}}
	for i, f := range files {
		if i == 0 || f.Name != files[i-1].Name || f.document() == nil && files[i-1].document() == nil {
			t.files++
		}
		switch t.warnings += len(f.Findings()); {
		case f.Report == nil:
			t.failed++
		case f.document() == nil:
			t.ordinary++
		case f.clean():
			t.trees, t.clean = t.trees+1, t.clean+1
		case f.incomplete():
			t.trees, t.incomplete = t.trees+1, t.incomplete+1
		case f.Report.Safety.Verdict == bmc.Violated:
			t.trees, t.throwing = t.trees+1, t.throwing+1
		default:
			t.trees++
		}
		for i := 0; f.document() != nil && i < len(f.Diagnostics); i++ {
			t.doubts[f.Diagnostics[i]] = true
		}
		for _, r := range f.Results() {
			if r.Spec != nil || r.Verdict != bmc.Holds && f.document() == nil {
				t.verdicts[r.Verdict]++
			}
		}
	}
	return t
}

// summary counts the specifications' verdicts, among which safety counts only where it does not hold.
// Trees from XML, which need no specification, are counted by what was found.
func summary(files []File) string {
	t := count(files)
	var parts []string
	say := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	say(t.ordinary > 0 || len(t.verdicts) > 0, "%d proved, %d violated, %d unknown", t.verdicts[bmc.Holds], t.verdicts[bmc.Violated], t.verdicts[bmc.Unknown])
	say(t.clean > 0, "no problem found in %s", plural(t.clean, "tree"))
	say(t.throwing > 0, "%s can throw", plural(t.throwing, "tree"))
	say(t.warnings > 0, "%s", plural(t.warnings, "warning"))
	say(len(t.doubts) > 0, "%s from loading", plural(len(t.doubts), "warning"))
	say(t.incomplete > 0, "%s not searched to the end", plural(t.incomplete, "tree"))
	say(t.failed > 0, "%s not checked", plural(t.failed, "file"))
	say(parts == nil, "nothing to check")
	whole := english.Plural(t.files, "file", "")
	if len(files) > t.files {
		whole += " with " + plural(len(files), "tree")
	}
	return whole + ": " + strings.Join(parts, ", ")
}
