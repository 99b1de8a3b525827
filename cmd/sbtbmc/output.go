package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"sbtbmc/internal/atomicfile"
	"sbtbmc/internal/report"
)

// writeOutput writes to a file, whole or not at all, or to standard output if there is no path.
func writeOutput(path string, write func(io.Writer) error) error {
	if path != "" && path != standardInput {
		return atomicfile.Write(path, write)
	}
	out := bufio.NewWriter(os.Stdout)
	err := write(out)
	if flushErr := out.Flush(); err == nil {
		err = flushErr
	}
	return err
}

func writeCertificates(folder string, files []report.File) error {
	if folder == "" {
		return nil
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var errs []error
	taken := map[string]bool{}
	for _, f := range files {
		base := strings.Trim(strings.TrimSuffix(filepath.Base(f.Name), filepath.Ext(f.Name)), "<>")
		stem := base
		for n := 2; taken[stem]; n++ {
			stem = fmt.Sprintf("%s_%d", base, n)
		}
		taken[stem] = true
		errs = append(errs, removeCertificates(folder, stem))
		for _, r := range f.Results() {
			name := stem + ".safety.smt2"
			if r.Spec != nil {
				name = strings.TrimSuffix(fmt.Sprintf("%s.spec_%d.%s", stem, r.Spec.Number, r.Spec.Name), ".") + ".smt2"
			}
			if proof := cmp.Or(r.Proof, r.Recurrence); proof != nil && proof.Certificate != nil {
				errs = append(errs, atomicfile.Write(filepath.Join(folder, name), proof.Certificate))
			} else if r.Proof != nil {
				fmt.Fprintf(os.Stderr, "sbtbmc: no %s: the %s engine's proof is a search; try --engine kind\n", name, r.Engine)
			}
		}
	}
	return errors.Join(errs...)
}

// removeCertificates removes those of an earlier run, which may be about another model by now.
func removeCertificates(folder, stem string) error {
	ours := regexp.MustCompile(`^\.(safety|spec_\d+(\.[^.]+)?)\.smt2$`)
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if rest, found := strings.CutPrefix(entry.Name(), stem); found && ours.MatchString(rest) {
			err = errors.Join(err, os.Remove(filepath.Join(folder, entry.Name())))
		}
	}
	return err
}
