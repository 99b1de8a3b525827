package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
)

const freeSeeds = 10

// freeTargets has the seconds within which each size must be decided.
var freeTargets = []struct {
	size    int
	seconds float64
}{{100, 0.2}, {300, 1}, {1000, 5}, {5000, 60}}

// fileReport is what the benchmark reads of the report on one file.
type fileReport struct {
	Finite   bool
	Safety   *specReport
	Specs    []specReport
	Coverage []struct{ Runs, Success, Running, Failure struct{ Possible *bool } }
}

type specReport struct {
	Index         int
	Kind, Verdict string
}

func parseReport(output []byte) (file fileReport, ok bool) {
	var report struct{ Files []fileReport }
	if json.Unmarshal(output, &report) != nil || len(report.Files) != 1 {
		return file, false
	}
	return report.Files[0], report.Files[0].Safety != nil
}

// decided runs a check, and returns its report and the number of specifications and coverage entries left open.
func (b *bench) decided(path string, flags ...string) (m measurement, file fileReport, open int, err error) {
	m, _ = b.check(path, append(flags, "--format", "json")...)
	file, ok := parseReport(m.output)
	if !ok {
		return m, file, 0, fmt.Errorf("sbtbmc gives no report on %s", path)
	}
	for _, r := range append(file.Specs, *file.Safety) {
		if r.Verdict == "unknown" {
			open++
		}
	}
	for _, c := range file.Coverage {
		for _, possible := range []*bool{c.Runs.Possible, c.Success.Possible, c.Running.Possible, c.Failure.Possible} {
			if possible == nil {
				open++
			}
		}
	}
	return m, file, open, nil
}

// free times random trees whose leaves may return anything, with coverage.
func (b *bench) free() error {
	table("Free trees, with --coverage", "size", "nodes", "undecided", "median s", "slowest s", "target s", "most MB")
	for _, target := range freeTargets {
		var seconds []float64
		var nodes []int
		undecided, megabytes := 0, 0.0
		for seed := 1; seed <= freeSeeds; seed++ {
			path, err := b.generate("free", target.size, seed)
			if err != nil {
				return err
			}
			m, file, open, err := b.decided(path, "--coverage")
			if err != nil {
				return err
			}
			seconds, nodes = append(seconds, m.seconds), append(nodes, len(file.Coverage))
			undecided, megabytes = undecided+open, max(megabytes, m.megabytes)
		}
		slices.Sort(seconds)
		row(strconv.Itoa(target.size), fmt.Sprintf("%d to %d", slices.Min(nodes), slices.Max(nodes)), strconv.Itoa(undecided),
			figure(seconds[len(seconds)/2]), figure(slices.Max(seconds)), fmt.Sprint(target.seconds), fmt.Sprintf("%.0f", megabytes))
	}
	return nil
}
