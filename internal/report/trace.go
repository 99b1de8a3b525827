package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// A long run shows its first ticks, its last ticks, and the first ticks of its loop.
const (
	wholeUpTo                       = 30
	headTicks, tailTicks, loopHead  = 8, 12, 4
	maxValueWidth, leastLeavesWidth = 32, 20
	cellPadding                     = 3
)

var marks = [...]string{sbt.Success: "✓", sbt.Running: "…", sbt.Failure: "✗"}

func shown(t *sbt.Trace, tick int) bool {
	besideLeap := t.Ticks[tick].Leap != nil || tick+1 < len(t.Ticks) && t.Ticks[tick+1].Leap != nil
	return besideLeap || len(t.Ticks) <= wholeUpTo || tick < headTicks || tick >= len(t.Ticks)-tailTicks ||
		t.Ending != sbt.Stops && tick >= t.Loop && tick < t.Loop+loopHead
}

// traceGrids has a table for the counterexample, or one for each of its two runs.
func traceGrids(m *sbt.Model, r bmc.Result, width int) []grid {
	grids := []grid{traceGrid(m, r.Trace, r.Relevant, width, "tick")}
	if r.Trace.Second != nil {
		grids = []grid{traceGrid(m, r.Trace, r.Relevant, width, "trace 1"), traceGrid(m, r.Trace.Second, r.Relevant, width, "trace 2")}
	}
	last := &grids[len(grids)-1]
	if last.notes = append(last.notes, inferenceNotes(m, r)...); r.Note != "" {
		last.notes = append(last.notes, r.Note)
	}
	return grids
}

func traceGrid(m *sbt.Model, t *sbt.Trace, variables []*sbt.Variable, width int, corner string) grid {
	g := grid{header: []string{corner}, rows: [][]string{{"start"}}, numeric: []bool{true}}
	ticks, leaves := []int{-1}, [][]string{nil} // by row; -1 for the start and for gaps
	statuses := make([]sbt.Status, len(m.Nodes))
	for i, tick := range t.Ticks {
		for _, change := range tick.Changes {
			statuses[change.Node.Index] = change.Status
		}
		if tick.Leap != nil {
			g.rows, ticks, leaves = append(g.rows, []string{"⋮"}), append(ticks, -1), append(leaves, nil)
		}
		if shown(t, i) {
			label := strconv.Itoa(t.Number(i))
			if t.Ending != sbt.Stops && i >= t.Loop {
				label = "↻ " + label
			}
			g.rows, ticks, leaves = append(g.rows, []string{label}), append(ticks, i), append(leaves, leavesThatRan(m, statuses))
		} else if shown(t, i-1) {
			g.rows, ticks, leaves = append(g.rows, []string{"⋮"}), append(ticks, -1), append(leaves, nil)
		}
	}
	room, hidden := width-1-g.columnWidth(0)-2*cellPadding, 0
	for _, v := range variables {
		column := valueColumn(t, v, ticks)
		if needed := widest(column) + cellPadding; room-needed >= leastLeavesWidth || len(g.header) == 1 {
			g.addColumn(column, !v.Array && (v.Type == sbt.Int || v.Type == sbt.Real))
			room -= needed
		} else {
			hidden++
		}
	}
	column := []string{"leaves that ran"}
	for _, names := range leaves {
		column = append(column, lastThatFit(names, room))
	}
	g.addColumn(column, false)
	if slices.ContainsFunc(g.rows, func(row []string) bool { return strings.Contains(strings.Join(row, ""), story.RoundedMark) }) {
		g.notes = append(g.notes, story.RoundedMark+" marks a rounded number; --format json has it exactly.")
	}
	if hidden > 0 {
		g.notes = append(g.notes, fmt.Sprintf("%s more did not fit; --format html or json has them all.", plural(hidden, "variable")))
	}
	return g
}

// valueColumn shows each value that a variable takes within a tick, ending with its last.
func valueColumn(t *sbt.Trace, v *sbt.Variable, ticks []int) []string {
	column := []string{v.Name, story.Cells(v, t.Ticks[0].Start[v.Index])}
	for _, i := range ticks[1:] {
		var values []string
		if i >= 0 {
			for _, stage := range t.Ticks[i].Stages {
				if stage.Variable == v && !v.Array && !v.Input {
					values = append(values, story.Cells(v, stage.Cells))
				}
			}
			values = slices.Compact(append(values, story.Cells(v, t.Ticks[i].End[v.Index])))
		}
		for len(values) > 1 && runewidth.StringWidth(strings.Join(values, "→")) > maxValueWidth {
			values = values[1:]
		}
		column = append(column, strings.Join(values, "→"))
	}
	if v.Input {
		column[1] = "" // what it holds before it is first chosen is never read
	}
	return cutApart(column, maxValueWidth)
}

func leavesThatRan(m *sbt.Model, statuses []sbt.Status) (names []string) {
	for i, status := range statuses {
		if n := m.Nodes[i]; status != sbt.Invalid && len(n.Children) == 0 {
			names = append(names, n.Name+marks[status])
		}
	}
	return names
}

// lastThatFit keeps the end of a list, where the leaf that acted usually is.
func lastThatFit(names []string, room int) string {
	text := ""
	for i, name := range slices.Backward(names) {
		more := ""
		if i > 0 {
			more = fmt.Sprintf("(+%d) ", i)
		}
		if text != "" && runewidth.StringWidth(more+name+" "+text) > room {
			return fmt.Sprintf("(+%d) %s", i+1, text)
		}
		text = strings.TrimSpace(name + " " + text)
	}
	return text
}

func widest(texts []string) (width int) {
	for _, text := range texts {
		width = max(width, runewidth.StringWidth(text))
	}
	return width
}

func (g *grid) columnWidth(column int) int {
	width := runewidth.StringWidth(g.header[column])
	for _, row := range g.rows {
		width = max(width, runewidth.StringWidth(row[column]))
	}
	return width
}

// addColumn takes the heading and then the cells.
func (g *grid) addColumn(column []string, numeric bool) {
	g.header, g.numeric = append(g.header, column[0]), append(g.numeric, numeric)
	for i := range g.rows {
		g.rows[i] = append(g.rows[i], column[i+1])
	}
}
