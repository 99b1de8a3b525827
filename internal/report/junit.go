package report

import (
	"encoding/xml"
	"fmt"
	"io"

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
// that could not be checked is an error.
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
	switch r.Verdict {
	case bmc.Violated:
		c.Failure = &junitMessage{heading, details.String()}
	case bmc.Unknown:
		c.Skipped = &junitMessage{heading, details.String()}
	default:
		c.Output = details.String()
	}
	return c
}
