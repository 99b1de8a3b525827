package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

var libraryNames = map[string]string{
	"v3": "BehaviorTree.CPP 3", "v4": "BehaviorTree.CPP 4", "humble": "Nav2 Humble", "jazzy": "Nav2 Jazzy", "rolling": "Nav2 Rolling",
}

// document is nil unless the file was loaded and its tree comes from XML.
func (f File) document() *sbt.Document {
	if f.Model == nil {
		return nil
	}
	return f.Model.Document
}

// subject says which tree of an XML file was checked, and as which library runs it.
func (f File) subject() string {
	if f.document() == nil {
		return ""
	}
	return Subject(f.Name, f.Model)
}

// Subject names the tree and the library of a model from XML that was loaded from a file.
func Subject(file string, m *sbt.Model) string {
	d := m.Document
	tree := strings.TrimSpace("tree " + d.Tree)
	if d.File != file {
		tree += " of " + d.File
	}
	return story.Plain(fmt.Sprintf("%s, %s, library %s (%s)", tree, plural(len(m.Nodes), "node"), d.Library, libraryNames[d.Library]))
}

// showsVerdicts is false where the table would only say that safety holds, or that it does not.
func (f File) showsVerdicts() bool { return f.document() == nil || len(f.Report.Specs) > 0 }

// section is a heading and a list, which is said of a whole tree.
type section struct {
	Heading, Mark string
	Items         []string
}

const (
	notFound = "Looked for in every possible run, and not found:"
	assumed  = "Assumed:"
	doubted  = "Warnings from loading:"
)

// sections says of an XML tree what it was searched for in vain, what was left open, and what was assumed.
func (f File) sections() (list []section) {
	d := f.document()
	if d == nil {
		return nil
	}
	clean := section{Heading: notFound, Mark: "✓"}
	for _, r := range searches() {
		switch {
		case f.unsettled(r.id), f.found(r.id):
		case r.id != safetyRule && slices.ContainsFunc(f.Model.Nodes, func(n *sbt.Node) bool { return silences(n, r.id) }):
			clean.Items = append(clean.Items, r.sought+" (except where a comment silences it)")
		case slices.Contains(f.Report.Waived, r.id):
			clean.Items = append(clean.Items, r.sought+" (except where that is plainly meant)")
		default:
			clean.Items = append(clean.Items, r.sought)
		}
	}
	given := section{Heading: assumed, Mark: "-"}
	for _, line := range d.Assumed {
		given.Items = append(given.Items, story.Plain(line))
	}
	if !f.showsVerdicts() {
		given.Items = append(given.Items, assumptions(f)...)
	}
	return slices.DeleteFunc([]section{f.loadingSection(), clean, f.unsettledSection(), given}, func(s section) bool { return len(s.Items) == 0 })
}

// loadingSection has what went to standard error, for those who see only the report.
func (f File) loadingSection() section {
	const most = 10
	s := section{Heading: doubted, Mark: "-"}
	for _, d := range f.Diagnostics[:min(len(f.Diagnostics), most)] {
		s.Items = append(s.Items, story.Plain(fmt.Sprintf("%s: %s", place{file: d.File, pos: d.Pos}, d.Message)))
	}
	if more := len(f.Diagnostics) - most; more > 0 {
		s.Items = append(s.Items, fmt.Sprintf("%d more, which sbtbmc lint shows", more))
	}
	return s
}

// allClear is what is said of a clean tree. It may still be one that the library refuses to load.
func (f File) allClear() string {
	switch {
	case !f.clean():
		return ""
	case len(f.Diagnostics) > 0:
		return "No problem found in its runs, but loading it gave " + plural(len(f.Diagnostics), "warning") + "."
	}
	return "No problem found."
}

func silences(n *sbt.Node, rule string) bool {
	return slices.Contains(n.Program.Silenced, rule) || slices.Contains(n.Program.Silenced, "all")
}

func (f File) unsettled(rule string) bool {
	return slices.Contains(f.Report.Unsettled, rule) || rule == safetyRule && f.Report.Safety.Verdict == bmc.Unknown
}

// found takes the two rules for dead parts as one, since a cause of both gives one finding.
func (f File) found(rule string) bool {
	isDead := func(rule string) bool { return strings.HasPrefix(rule, "dead-") }
	return rule == safetyRule && f.Report.Safety.Verdict == bmc.Violated ||
		slices.ContainsFunc(f.Findings(), func(found bmc.Finding) bool { return found.Rule == rule || isDead(found.Rule) && isDead(rule) })
}

func (f File) unsettledSection() section {
	s := section{Mark: "?", Heading: map[bmc.Verdict]string{
		bmc.Violated: "Not ruled out until the error is fixed:",
		bmc.Unknown:  "Not ruled out, since safety is not proved:",
		bmc.Holds:    "Not ruled out in the time given (for more, use --strict and a longer --timeout):",
	}[f.Report.Safety.Verdict]}
	for _, r := range searches() {
		if f.unsettled(r.id) {
			s.Items = append(s.Items, r.sought)
		}
	}
	return s
}

// incomplete reports whether an XML tree in which no fault was found may have problems that are not listed.
func (f File) incomplete() bool {
	verdict := f.Report.Safety.Verdict
	return f.document() != nil && (verdict == bmc.Unknown || verdict == bmc.Holds && len(f.Report.Unsettled) > 0)
}

// clean reports whether an XML tree was searched to the end, and nothing is wrong.
func (f File) clean() bool {
	return f.document() != nil && !f.incomplete() && len(f.Findings()) == 0 &&
		!slices.ContainsFunc(f.Results(), func(r bmc.Result) bool { return r.Verdict != bmc.Holds })
}

// sentence is a section in running text.
func (s section) sentence() string { return s.Heading + " " + strings.Join(s.Items, "; ") + "." }

// unmodelledNote owns up to the nodes that a run may have used in ways that the real ones rule out.
func unmodelledNote(m *sbt.Model, nodes []*sbt.Node) string {
	const most = 3
	var names []string
	seen := map[string]bool{}
	for _, n := range nodes {
		if !seen[n.Leaf] {
			seen[n.Leaf], names = true, append(names, fmt.Sprintf("%s (line %s)", n.Leaf, story.Place(m, n)))
		}
	}
	if len(names) > most+1 {
		names = append(names[:most], fmt.Sprintf("%d more", len(names)-most))
	}
	return story.Plain(fmt.Sprintf("This run goes through %s, which %s no model, and so may tick, skip or halt any child and answer anything. "+
		"If the real tree cannot do this, define %s in a .tree file that imports the XML.",
		english.WordSeries(names, "and"), english.PluralWord(len(names), "has", "have"), english.PluralWord(len(names), "it", "them")))
}

// sought lists what every XML tree is searched for.
func sought() section {
	s := section{Heading: "Each XML tree was searched for:", Mark: "-"}
	for _, r := range searches() {
		s.Items = append(s.Items, r.sought)
	}
	return s
}
