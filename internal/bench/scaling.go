package main

import (
	"fmt"
	"os"
	"regexp"
	"time"
)

type family struct {
	name, unit string
	sizes      []int
	peersUpTo  int
	plotted    bool
}

var families = []family{
	{"fish", "nodes", []int{200, 1000, 5000, 20_000, 200_000}, 5000, true},
	{"fish-shuffled", "nodes", []int{20_000}, 0, false},
	{"fish-near", "nodes", []int{20_000}, 0, false},
	{"fish-gap", "nodes", []int{1000, 20_000}, 1000, false},
	{"robot", "board side", []int{10, 30, 60, 100, 200}, 100, true},
	{"target", "period", []int{10, 5}, 10, false},
}

func (b *bench) scaling() error {
	table("Scaled models", comparisonHeader...)
	var panels []panel
	all := map[string]comparison{}
	for _, f := range families {
		p := panel{title: f.name, unit: f.unit}
		for _, size := range f.sizes {
			path, err := b.generate(f.name, size)
			if err != nil {
				return err
			}
			name := fmt.Sprint(f.name, " ", size)
			all[name] = b.compare(name, path, size <= f.peersUpTo)
			p.add(size, all[name])
		}
		if f.plotted {
			panels = append(panels, p)
		}
	}
	small, large := all["fish 20000"].own, all["fish 200000"].own
	fmt.Printf("\n- From fish 20000 to 200000: %s times the time, %s times the memory.\n", figure(large.seconds/small.seconds), figure(large.megabytes/small.megabytes))
	path, err := b.generate("fish", 20_000)
	if exported, _ := b.export(path); all["fish 5000"].translation.ok() {
		fmt.Printf("- Exporting fish 20000 takes %s s, 1/%.0f of BehaVerify's time for fish 5000.\n", exported, all["fish 5000"].translation.seconds/exported.seconds)
	}
	if err == nil && b.plot != "" {
		err = os.WriteFile(b.plot, []byte(plot(panels)), 0o644)
	}
	return err
}

// loading times the front end alone, on files as large as the largest real ones and ten times that.
func (b *bench) loading() error {
	table("Loading", "model", "file MB", "lint s", "MB")
	for _, rows := range []int{35_000, 350_000} {
		path, err := b.generate("table", rows)
		if err != nil {
			return err
		}
		file, err := os.Stat(path)
		if err != nil {
			return err
		}
		m := measure(ownTimeout, b.sbtbmc, "lint", path)
		row(fmt.Sprint("table ", rows), figure(float64(file.Size())/(1<<20)), m.String(), fmt.Sprintf("%.0f", m.megabytes))
	}
	return nil
}

// encodings times NuSMV on each form of our export. The stepwise form has only invariants, so
// each model gets one that holds and that needs all its reachable states.
func (b *bench) encodings() error {
	if b.nusmv == "" {
		return nil
	}
	forms := [][]string{{"--encoding=stepwise"}, {"--no-optimize"}, {"--no-optimize=first-stage,last-stage"}, {"--no-optimize=first-stage"}, {"--no-optimize=last-stage"}, {}}
	table("NuSMV on each encoding, in seconds", "model", "stepwise", "fastforwarded", "+ DEFINEs", "+ DEFINEs, last stage", "+ DEFINEs, first stage", "all three")
	b.timeout = min(b.timeout, 30*time.Second)
	for _, m := range []struct {
		name      string
		size      int
		invariant string
	}{
		{"fish", 100, "(lte, fish at 0, 95)"}, {"fish", 400, "(lte, fish at 0, 395)"},
		{"robot", 10, "(implies, (eq, goals at 0, 0), reached at 0)"}, {"robot", 30, "(implies, (eq, goals at 0, 0), reached at 0)"},
		{"target", 10, "(lte, x at 0, 8)"}, {"breeze", 40, "(lte, (sub, x, x at 0), 10)"},
	} {
		source := regexp.MustCompile(`(?s)specifications \{.*`).ReplaceAllString(generators[m.name](m.size), "specifications {INVARSPEC {"+m.invariant+"}}")
		path := b.scratch + "/model.tree"
		if err := os.WriteFile(path, []byte(source), 0o644); err != nil {
			return err
		}
		cells := []string{fmt.Sprint(m.name, " ", m.size)}
		for _, flags := range forms {
			exported, smv := b.export(path, flags...)
			if !exported.ok() {
				return fmt.Errorf("cannot export %s with %v", cells[0], flags)
			}
			cells = append(cells, b.runNuSMV(smv).String())
		}
		row(cells...)
	}
	return nil
}
