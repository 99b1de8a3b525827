package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// Each tool gets this long for a file. Spacer takes one invariant at a time, so they share it evenly.
	fileTarget = 15 * time.Second
	// A bug is deep if it lies beyond the default -k, and is to be found within deepTarget seconds.
	deepTicks, deepTarget = 50, 2.0
)

// timedSpec is what this part reads of the report on one specification.
type timedSpec struct {
	specReport
	Depth   int
	Seconds float64
}

// standing counts the results over a folder.
type standing struct {
	specs, decided, invariants, ownInvariants, spacerInvariants int
	deep                                                        []float64
	slowest                                                     float64
}

// spacer sets sbtbmc against Z3's Spacer alone, on the unbounded models of a folder. Each is run once.
func (b *bench) spacer(folder string) error {
	paths, err := filepath.Glob(filepath.Join(folder, "*.tree"))
	var total standing
	for _, path := range paths {
		if !isUnbounded(once(ownTimeout, b.sbtbmc, "--format", "json", "--engine", "explicit", "--timeout", "100ms", path).output) {
			continue
		} else if total.specs == 0 {
			table("Unbounded models in "+filepath.Base(folder)+", against Spacer alone", "model", "specifications", "decided", "s", "slowest deep bug s",
				"invariants", "sbtbmc decides", "Spacer decides", "Spacer s")
		}
		if err = b.againstSpacer(path, &total); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	if total.specs > 0 {
		fmt.Printf("\n- %d of %d specifications are decided; the slowest file takes %s s, against a target of %.0f.\n", total.decided, total.specs, figure(total.slowest), fileTarget.Seconds())
		fmt.Printf("- Of the %d invariants, sbtbmc decides %d and Spacer alone %d.\n", total.invariants, total.ownInvariants, total.spacerInvariants)
	}
	if len(total.deep) > 0 {
		fmt.Printf("- The slowest of %d bugs beyond %d ticks takes %s s, against a target of %.0f.\n", len(total.deep), deepTicks, figure(slices.Max(total.deep)), deepTarget)
	}
	return err
}

func isUnbounded(report []byte) bool { return bytes.Contains(report, []byte(`"finite":false`)) }

func (b *bench) againstSpacer(path string, total *standing) error {
	own := once(fileTarget+ownTimeout, b.sbtbmc, "--format", "json", "--timeout", fileTarget.String(), path)
	var report struct{ Files []struct{ Specs []timedSpec } }
	if err := json.Unmarshal(own.output, &report); err != nil || len(report.Files) != 1 {
		return fmt.Errorf("sbtbmc gives no report: %w", err)
	}
	specs, before := report.Files[0].Specs, *total
	invariants := slices.DeleteFunc(slices.Clone(specs), func(s timedSpec) bool { return s.Kind != "INVARSPEC" })
	for _, s := range specs {
		if s.Verdict != "unknown" {
			total.decided++
		}
		if s.Verdict == "violated" && s.Depth > deepTicks {
			total.deep = append(total.deep, s.Seconds)
		}
	}
	system, seconds := once(ownTimeout, b.sbtbmc, "export", "--to", "smt2", path), 0.0
	for _, s := range invariants {
		if s.Verdict != "unknown" {
			total.ownInvariants++
		}
		verdict, took, err := b.runSpacer(string(system.output), s.Index, fileTarget/time.Duration(len(invariants)))
		if seconds += took; err != nil {
			return err
		} else if verdict != "unknown" && s.Verdict != "unknown" && verdict != s.Verdict {
			return fmt.Errorf("to Spacer, specification %d is %s", s.Index, verdict)
		} else if verdict != "unknown" {
			total.spacerInvariants++
		}
	}
	total.specs, total.invariants, total.slowest = total.specs+len(specs), total.invariants+len(invariants), max(total.slowest, own.seconds)
	deepest := slices.Max(append([]float64{0}, total.deep[len(before.deep):]...))
	row(strings.TrimSuffix(filepath.Base(path), ".tree"), strconv.Itoa(len(specs)), strconv.Itoa(total.decided-before.decided), figure(own.seconds),
		measurement{seconds: deepest}.String(), strconv.Itoa(len(invariants)), strconv.Itoa(total.ownInvariants-before.ownInvariants),
		strconv.Itoa(total.spacerInvariants-before.spacerInvariants), measurement{seconds: seconds}.String())
	return nil
}

// runSpacer counts a claim of a violation as a verdict, although Spacer is not asked for the run.
func (b *bench) runSpacer(system string, spec int, timeout time.Duration) (verdict string, seconds float64, err error) {
	clauses, err := hornClauses(system, spec)
	path := filepath.Join(b.scratch, "horn.smt2")
	if err == nil {
		err = os.WriteFile(path, []byte(clauses), 0o600)
	}
	if err != nil {
		return "", 0, err
	}
	m := once(timeout, "z3", path)
	switch answer := strings.TrimSpace(string(m.output)); {
	case answer == "sat":
		return "holds", m.seconds, nil
	case answer == "unsat":
		return "violated", m.seconds, nil
	case !m.timedOut && answer != "unknown":
		return "", 0, fmt.Errorf("z3 fails on specification %d: %s", spec, answer)
	}
	return "unknown", m.seconds, nil
}

var binder = regexp.MustCompile(`\(([^\s()]+) (Bool|Int|Real)\)`)

// hornClauses puts the three clauses that the pdr engine has, without the invariants that it
// discovers, around the definitions of the smt2 export.
func hornClauses(system string, spec int) (string, error) {
	parameters := func(function string) [][]string {
		_, rest, _ := strings.Cut(system, "(define-fun "+function+" ")
		line, _, _ := strings.Cut(rest, "\n")
		return binder.FindAllStringSubmatch(line, -1)
	}
	init, tick, trans := parameters("init"), parameters("fault"), parameters("trans")
	states, claim := len(trans)-len(tick), fmt.Sprint("spec_", spec)
	if states <= 0 || !strings.Contains(system, "(define-fun "+claim+" ") {
		return "", fmt.Errorf("the smt2 export has no specification %d", spec)
	}
	// each joins one part of every binder: all of it, its name or its sort.
	each := func(binders [][]string, part int) (text string) {
		for _, b := range binders {
			text += " " + b[part]
		}
		return text
	}
	step := fmt.Sprintf("(reachable%s) (trans%s)", each(trans[:states], 1), each(trans, 1))
	return strings.Replace(system, "(set-logic ALL)", "(set-logic HORN)\n(set-option :fp.engine spacer)", 1) +
		fmt.Sprintf("(declare-fun reachable (%s) Bool)\n", each(trans[:states], 2)) +
		fmt.Sprintf("(assert (forall (%s) (=> (init%s) (reachable%s))))\n", each(init, 0), each(init, 1), each(init[:states], 1)) +
		fmt.Sprintf("(assert (forall (%s) (=> (and %s) (reachable%s))))\n", each(trans, 0), step, each(trans[len(tick):], 1)) +
		fmt.Sprintf("(assert (forall (%s) (=> (and %s (not (%s%s))) false)))\n(check-sat)\n", each(trans, 0), step, claim, each(tick, 1)), nil
}
