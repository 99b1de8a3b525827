package report

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"sbtbmc/bmc"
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
	Cases []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Line    int32         `xml:"line,attr,omitempty"`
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
		suite := junitSuite{Name: f.Name}
		if f.Err != nil {
			suite.Cases = append(suite.Cases, junitCase{Name: "check", Class: f.Name, Time: "0", Error: &junitMessage{"the file could not be checked", f.Err.Error()}})
		}
		for _, r := range f.Results() {
			suite.Cases = append(suite.Cases, junitCaseOf(f, r, options))
		}
		for _, finding := range f.Findings() {
			suite.Cases = append(suite.Cases, junitWarning(f, finding, options))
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
	c := junitCase{Name: "safety", Class: f.Name, Time: fmt.Sprintf("%.3f", r.Time.Seconds())}
	if r.Spec != nil {
		c.Name, c.Line = fmt.Sprintf("spec %d: %s", r.Spec.Number, statement(r)), r.Spec.Pos.Line
	}
	heading, _ := remarks(r, options.Explain)
	details := terminal{Options: Options{Width: markdownWidth, Explain: options.Explain}}
	if heading != "" {
		details.details(f.Model, r)
	}
	for _, line := range assumptions(f) {
		details.paragraph("", line)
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

func junitWarning(f File, finding bmc.Finding, options Options) junitCase {
	file, line, node := f.locate(finding)
	c := junitCase{Name: strings.TrimSpace(finding.Rule + " " + node), Class: file, Line: line, Time: "0"}
	details := terminal{Options: Options{Width: markdownWidth}}
	details.paragraph("", f.warning(finding))
	details.run(f.Model, asResult(finding))
	if options.Strict {
		c.Failure = &junitMessage{finding.Message, details.String()}
	} else {
		c.Output = details.String()
	}
	return c
}
