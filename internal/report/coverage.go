package report

import (
	"fmt"
	"strconv"
	"strings"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
)

func never(r bmc.Reachability) bool { return r.Decided && r.FirstTick == 0 }

func reach(r bmc.Reachability) string {
	switch {
	case !r.Decided:
		return "?"
	case never(r):
		return "never"
	case r.MaybeEarlier:
		return "by " + strconv.Itoa(r.FirstTick)
	}
	return strconv.Itoa(r.FirstTick)
}

func coverageGrid(f File) grid {
	g := grid{header: []string{"node", "runs", "success", "running", "failure"}, numeric: []bool{false, true, true, true, true}}
	dead := 0
	for _, c := range f.Report.Coverage {
		if never(c.Runs) {
			dead++
		}
		g.rows = append(g.rows, []string{strings.Repeat("· ", story.Depth(c.Node)) + story.Plain(story.Name(c.Node)), reach(c.Runs), reach(c.Success), reach(c.Running), reach(c.Failure)})
	}
	if f.document() != nil {
		column := []string{"line"}
		for _, c := range f.Report.Coverage {
			column = append(column, story.Plain(story.Place(f.Model, c.Node)))
		}
		g.addColumn(column, true)
	}
	g.notes = []string{fmt.Sprintf("Each number is the first tick in which it can happen; ? is undecided. %d of %s can never run.", dead, plural(len(g.rows), "node"))}
	if f.Report.Safety.Verdict != bmc.Holds {
		g.notes = []string{"Each number is the first tick in which it can happen without a fault. Nothing is ruled out until safety holds."}
	}
	return g
}
