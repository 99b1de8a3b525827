package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// sbtbmc keeps its default timeout of a minute; this only guards against a hang.
const ownTimeout = 2 * time.Minute

// comparison is one model in the hands of both tools.
type comparison struct {
	own                      measurement
	verdicts                 string
	translation, nusmv, ours measurement // ours is NuSMV on sbtbmc's export
}

var comparisonHeader = []string{"model", "verdicts", "sbtbmc s", "MB", "BehaVerify s", "NuSMV s", "MB", "NuSMV ÷ sbtbmc", "NuSMV on our export s"}

func (b *bench) check(path string, flags ...string) (measurement, string) {
	m := measure(ownTimeout, append(append([]string{b.sbtbmc}, flags...), path)...)
	verdicts := map[int]string{0: "hold", 1: "violated", 2: "refused", 3: "unknown"}[m.exit]
	if m.exit == 1 && strings.Contains(string(m.output), "│ unknown") {
		verdicts += ", unknown"
	}
	if verdicts != "" && m.exit != 2 {
		m.exit = 0
	}
	return m, verdicts
}

// runNuSMV computes no counterexamples, which spares the peer work that sbtbmc does. If it runs out
// of time it gets a second try, with dynamic reordering, and only that one counts.
func (b *bench) runNuSMV(path string) measurement {
	m := measure(b.timeout, b.nusmv, "-dcx", path)
	if m.timedOut {
		m = measure(b.timeout, b.nusmv, "-dcx", "-dynamic", path)
		m.secondTry = true
	}
	return m
}

func (b *bench) export(path string, flags ...string) (measurement, string) {
	smv := filepath.Join(b.scratch, "ours.smv")
	return measure(ownTimeout, append([]string{b.sbtbmc, "export", "--to", "smv", "-o", smv, path}, flags...)...), smv
}

func (b *bench) compare(name, path string, withPeers bool) (c comparison) {
	c.own, c.verdicts = b.check(path)
	smv := filepath.Join(b.scratch, "theirs.smv")
	if _ = os.Remove(smv); withPeers && b.behaverify != "" && c.own.ok() {
		c.translation = measure(b.timeout, "sh", "-c", "exec "+b.behaverify+` "$0" "$1"`, path, smv)
	}
	if b.nusmv != "" && c.translation.ok() {
		c.nusmv = b.runNuSMV(smv)
	}
	if c.nusmv.ok() {
		if exported, smv := b.export(path); exported.ok() {
			c.ours = b.runNuSMV(smv)
		}
	}
	memory, ratio := "–", "–"
	if c.nusmv.ok() {
		memory, ratio = fmt.Sprintf("%.0f", c.nusmv.megabytes), figure(c.nusmv.seconds/c.own.seconds)
	}
	row(name, c.verdicts, c.own.String(), fmt.Sprintf("%.0f", c.own.megabytes), c.translation.String(), c.nusmv.String(), memory, ratio, c.ours.String())
	return c
}

// outline says what a model has, and nothing if it does not load. The timeout covers loading too.
func (b *bench) outline(path string) fileReport {
	file, _ := parseReport(once(ownTimeout, b.sbtbmc, "--format", "json", "--engine", "ic3", "--timeout", "3s", path).output)
	return file
}

func (b *bench) folder(root string) error {
	var hard, whole, exports []float64
	var unbounded [][]string
	table("Models in "+filepath.Base(root), comparisonHeader...)
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) != ".tree" {
			return err
		}
		name := strings.TrimSuffix(strings.TrimPrefix(path, filepath.Clean(root)+string(filepath.Separator)), ".tree")
		if report := b.outline(path); len(report.Specs) > 0 && !report.Finite {
			for _, spec := range report.Specs {
				m, verdict := b.check(path, "--spec", strconv.Itoa(spec.Index), "--timeout", "10s")
				unbounded = append(unbounded, []string{fmt.Sprint(name, " ", spec.Index), verdict, m.String()})
			}
		} else if c := b.compare(name, path, true); c.nusmv.ok() {
			if whole = append(whole, (c.translation.seconds+c.nusmv.seconds)/c.own.seconds); c.nusmv.seconds > 1 {
				hard = append(hard, c.nusmv.seconds/c.own.seconds)
			}
			// A timeout counts as the time allowed.
			exports = append(exports, c.ours.seconds/c.nusmv.seconds)
		}
		return err
	})
	fmt.Println()
	summarise("NuSMV ÷ sbtbmc, where NuSMV takes over a second", hard)
	summarise("(BehaVerify + NuSMV) ÷ sbtbmc", whole)
	summarise("NuSMV on our export ÷ on BehaVerify's", exports)
	if len(unbounded) > 0 {
		table("Unbounded models, one specification at a time", "specification", "verdict", "sbtbmc s")
	}
	for _, cells := range unbounded {
		row(cells...)
	}
	return err
}
