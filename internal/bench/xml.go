package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"sbtbmc/internal/randmodel"
)

const (
	xmlSeeds     = 3
	slowestShown = 5
)

// xmlRun is the check of one XML file, which may have several trees.
type xmlRun struct {
	measurement
	name     string
	trees    int
	findings int
	// open counts the trees with a verdict, or a question behind the findings, left undecided.
	open int
}

// checkXML uses --strict, under which the search for findings goes on until the timeout.
func (b *bench) checkXML(name, path string, flags ...string) xmlRun {
	m, _ := b.check(path, slices.Concat(flags, []string{"--strict", "--format", "json"})...)
	run := xmlRun{measurement: m, name: name}
	var report struct {
		Files []struct {
			fileReport
			Findings  []struct{}
			Unsettled []string
		}
	}
	if json.Unmarshal(m.output, &report) != nil || !m.ok() {
		run.open++
	}
	for _, file := range report.Files {
		if file.Safety == nil {
			continue
		}
		run.trees, run.findings = run.trees+1, run.findings+len(file.Findings)
		// Where something throws, no search could rule a finding out.
		if len(file.Unsettled) > 0 && file.Safety.Verdict != "violated" ||
			slices.ContainsFunc(append(file.Specs, *file.Safety), func(r specReport) bool { return r.Verdict == "unknown" }) {
			run.open++
		}
	}
	run.output = nil // this process must stay small
	return run
}

// xmlSummary is a row about several runs, which it sorts from the slowest.
func xmlSummary(name string, runs []xmlRun) {
	slices.SortFunc(runs, func(a, b xmlRun) int { return cmp.Compare(b.seconds, a.seconds) })
	var total xmlRun
	for _, r := range runs {
		total.findings, total.open, total.megabytes = total.findings+r.findings, total.open+r.open, max(total.megabytes, r.megabytes)
	}
	row(name, strconv.Itoa(len(runs)), strconv.Itoa(total.findings), strconv.Itoa(total.open),
		figure(runs[len(runs)/2].seconds), figure(runs[len(runs)/10].seconds), figure(runs[0].seconds), fmt.Sprintf("%.0f", total.megabytes))
}

func xmlTable(title string) {
	table(title, "trees", "files", "findings", "undecided", "median s", "nine in ten s", "slowest s", "most MB")
}

// xml times generated trees of the commonest nodes, and shows what a retry count costs.
func (b *bench) xml() error {
	path := filepath.Join(b.scratch, "tree.xml")
	xmlTable("Generated XML trees, with every finding decided; the target is 60 s")
	for _, nodes := range []int{1000, 5000} {
		for _, library := range []string{"v3", "v4"} {
			var runs []xmlRun
			for seed := range uint64(xmlSeeds) {
				source := randmodel.XML(seed+1, randmodel.XMLOptions{Library: library, Nodes: nodes, Plain: true})
				if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
					return err
				}
				// One miss shows that the target is not met, and each costs a minute.
				if runs = append(runs, b.checkXML("", path, "--library", library)); runs[seed].open > 0 {
					break
				}
			}
			xmlSummary(fmt.Sprintf("%s, %d nodes", library, nodes), runs)
		}
	}
	return b.retries(path)
}

const retryTree = `<root><BehaviorTree ID="Main">
<RetryUntilSuccessful num_attempts="%[1]d"><Sequence>
  <Approach/>
  <RetryUntilSuccessful num_attempts="%[1]d"><Grasp/></RetryUntilSuccessful>
</Sequence></RetryUntilSuccessful>
</BehaviorTree></root>`

func (b *bench) retries(path string) error {
	table("Two nested retries", "library", "attempts", "SMT-LIB lines", "bytes", "undecided", "sbtbmc s")
	for _, library := range []string{"v3", "v4"} {
		for _, attempts := range []int{3, 960} {
			if err := os.WriteFile(path, fmt.Appendf(nil, retryTree, attempts), 0o600); err != nil {
				return err
			}
			export := once(ownTimeout, b.sbtbmc, "export", "--to", "smt2", "--library", library, path)
			if !export.ok() {
				return fmt.Errorf("sbtbmc cannot export %d attempts for %s", attempts, library)
			}
			run := b.checkXML("", path, "--library", library)
			row(library, strconv.Itoa(attempts), strconv.Itoa(bytes.Count(export.output, []byte("\n"))), strconv.Itoa(len(export.output)),
				strconv.Itoa(run.open), run.String())
		}
	}
	return nil
}

// xmlCase is an entry of a suite's expected.json, whose key is the file unless it names another.
type xmlCase struct {
	File  string
	Flags []string
}

// xmlCases lists the entries of a folder's expected.json, or without one, all the XML files under it.
func xmlCases(root string) (map[string]xmlCase, error) {
	cases := map[string]xmlCase{}
	data, err := os.ReadFile(filepath.Join(root, "expected.json"))
	if err == nil {
		err = json.Unmarshal(data, &cases)
	} else if errors.Is(err, fs.ErrNotExist) {
		err = fs.WalkDir(os.DirFS(root), ".", func(path string, _ fs.DirEntry, err error) error {
			cases[path] = xmlCase{}
			return err
		})
	}
	maps.DeleteFunc(cases, func(name string, c xmlCase) bool { return filepath.Ext(cmp.Or(c.File, name)) != ".xml" })
	return cases, err
}

// xmlFolder times each XML file of a folder. Files of node models alone do not count.
func (b *bench) xmlFolder(root string) error {
	cases, err := xmlCases(root)
	if err != nil {
		return fmt.Errorf("%s: %w", root, err)
	}
	var runs, nav2 []xmlRun
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		c := cases[name]
		for i := 1; i < len(c.Flags); i++ {
			if c.Flags[i-1] == "-I" && !filepath.IsAbs(c.Flags[i]) {
				c.Flags[i] = filepath.Join(root, c.Flags[i])
			}
		}
		path := filepath.Join(root, cmp.Or(c.File, name))
		if run := b.checkXML(name, path, c.Flags...); run.trees+run.open > 0 {
			if runs = append(runs, run); filepath.Base(filepath.Dir(filepath.Dir(path))) == "nav2_bt_navigator" {
				nav2 = append(nav2, run)
			}
		}
	}
	if len(runs) == 0 {
		return nil
	}
	xmlTable("XML trees in " + filepath.Base(root) + ", with every finding decided")
	if xmlSummary("all; the target is nine in ten in 1 s", runs); len(nav2) > 0 {
		xmlSummary("Nav2's own; the target is each in 0.2 s", nav2)
	}
	table("The slowest of them, and any undecided", "file", "trees", "undecided", "sbtbmc s", "MB")
	for i, r := range runs {
		if i < slowestShown || r.open > 0 {
			row(r.name, strconv.Itoa(r.trees), strconv.Itoa(r.open), r.String(), fmt.Sprintf("%.0f", r.megabytes))
		}
	}
	return nil
}
