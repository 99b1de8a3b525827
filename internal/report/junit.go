package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"sbtbmc/bmc"
	"sbtbmc/sbt"
)

type junitCounts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skipped  int `xml:"skipped,attr"`
}

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name string `xml:"name,attr"`
	junitCounts
	Properties *junitProperties `xml:"properties"`
	Cases      []junitCase      `xml:"testcase"`
}

type junitProperties struct {
	List []junitProperty `xml:"property"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Line    int32         `xml:"line,attr,omitempty"`
	File    string        `xml:"file,attr,omitempty"`
	Time    string        `xml:"time,attr"`
	Failure *junitMessage `xml:"failure"`
	Error   *junitMessage `xml:"error"`
	Skipped *junitMessage `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (counts *junitCounts) add(c junitCase) {
	switch counts.Tests++; {
	case c.Failure != nil:
		counts.Failures++
	case c.Error != nil:
		counts.Errors++
	case c.Skipped != nil:
		counts.Skipped++
	}
}

// JUnit writes a test suite for each file: violated is a failure, unknown is skipped, and a file
// that could not be checked is an error. A finding is a case that passes, with its warning as output.
// Under Options.Strict both unknown and a finding are failures.
func JUnit(out io.Writer, files []File, options Options) error {
	var all junitReport
	for _, f := range files {
		suite := junitSuite{Name: junitClass(f)}
		if d := f.document(); d != nil {
			suite.Properties = junitPropertiesOf(d)
		}
		if f.Err != nil {
			suite.Cases = append(suite.Cases, junitCase{Name: "check", Class: f.Name, Time: "0", Error: &junitMessage{"the file could not be checked", f.Err.Error()}})
		}
		for _, r := range f.Results() {
			suite.Cases = append(suite.Cases, junitCaseOf(f, r, options))
		}
		for _, finding := range f.Findings() {
			suite.Cases = append(suite.Cases, junitWarning(f, finding, options))
		}
		if f.Report != nil && f.incomplete() {
			suite.Cases = append(suite.Cases, junitUnsettled(f))
		}
		for _, c := range suite.Cases {
			suite.add(c)
			all.add(c)
		}
		all.Suites = append(all.Suites, suite)
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(out, "%s%s\n", xml.Header, text)
	}
	return err
}

func junitCaseOf(f File, r bmc.Result, options Options) junitCase {
	c := junitCase{Name: "safety", Class: junitClass(f), Time: fmt.Sprintf("%.3f", r.Time.Seconds())}
	if r.Spec != nil {
		c.Name, c.Line = fmt.Sprintf("spec %d: %s", r.Spec.Number, f.statement(r)), r.Spec.Pos.Line
	}
	if f.document() != nil {
		at := f.placeOfResult(r)
		c.File, c.Line = at.file, at.pos.Line
	}
	a := f.ofResult(r, options.Explain)
	heading := a.heading
	details := terminal{Options: Options{Width: markdownWidth, Explain: options.Explain}}
	if heading != "" {
		details.account(f, a)
	}
	for _, line := range assumptions(f) {
		details.paragraph("", line)
	}
	if f.document() != nil && r.Spec == nil {
		details.WriteByte('\n')
		details.paragraph("", capital(f.subject()))
		for _, s := range f.sections() {
			details.section(s)
		}
	}
	switch {
	case r.Verdict == bmc.Violated, r.Verdict == bmc.Unknown && options.Strict:
		c.Failure = &junitMessage{heading, details.String()}
	case r.Verdict == bmc.Unknown:
		c.Skipped = &junitMessage{heading, details.String() + "It is not proved, yet a skipped case fails no job: --strict makes it a failure.\n"}
	default:
		c.Output = details.String()
	}
	return c
}

func junitPropertiesOf(d *sbt.Document) *junitProperties {
	list := []junitProperty{{"tree", d.Tree}, {"library", d.Library}}
	for _, line := range d.Assumed {
		list = append(list, junitProperty{"assumed", line})
	}
	return &junitProperties{list}
}

// junitClass tells apart the trees of one file.
func junitClass(f File) string {
	if d := f.document(); d != nil {
		return strings.TrimSpace(f.Name + " " + d.Tree)
	}
	return f.Name
}

// junitUnsettled keeps a search that was cut short from passing for one that found nothing.
func junitUnsettled(f File) junitCase {
	return junitCase{Name: "warnings", Class: junitClass(f), Time: "0", Skipped: &junitMessage{Message: f.unsettledSection().sentence()}}
}

func junitWarning(f File, finding bmc.Finding, options Options) junitCase {
	a := f.ofFinding(finding)
	c := junitCase{Name: strings.TrimSpace(finding.Rule + " " + a.at.nodeName()), Class: junitClass(f), Line: a.at.pos.Line, File: a.at.file, Time: "0"}
	details := terminal{Options: Options{Width: markdownWidth}}
	details.account(f, a)
	if options.Strict {
		c.Failure = &junitMessage{finding.Message, details.String()}
	} else {
		c.Output = details.String()
	}
	return c
}
