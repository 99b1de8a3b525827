package report

import (
	"maps"
	"slices"

	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// pageRun has only what changes, so that its size does not grow with ticks times variables.
type pageRun struct {
	Loop  int        `json:"loop"`
	Start [][]string `json:"start"`
	Ticks []pageTick `json:"ticks"`
	Story []pageLine `json:"story,omitempty"`
}

type pageTick struct {
	Skipped  int         `json:"skipped,omitempty"`  // the ticks left out before it
	Statuses [][2]int    `json:"statuses,omitempty"` // node and status
	Stages   []pageStage `json:"stages,omitempty"`
	Networks []string    `json:"networks,omitempty"`
	// Of an XML tree: how often each node is ticked if that is more than once, which are halted, and which throws.
	Repeated map[int]int `json:"repeated,omitempty"`
	Halted   []int       `json:"halted,omitempty"`
	Throws   *int        `json:"throws,omitempty"`
}

type pageStage struct {
	Variable int            `json:"variable"`
	Number   int            `json:"number"`
	Node     int            `json:"node"`
	Cells    map[int]string `json:"cells"`
}

type pageLine struct {
	Tick  int        `json:"tick"`
	Node  int        `json:"node"`
	Kind  story.Kind `json:"kind"`
	Point bool       `json:"point,omitempty"`
	Cells []string   `json:"cells"`
}

func (p pageResult) withRuns(f File, a account, slots []story.Slot) pageResult {
	const mostLines = 2000
	p.Relevant = story.SlotsOf(slots, a.result.Relevant)
	for t := a.result.Trace; t != nil; t = t.Second {
		p.Runs = append(p.Runs, pageRunOf(f, t, slots))
	}
	if p.Runs == nil || f.document() == nil {
		return p
	}
	a.point.Whole = true // as the tree shows it
	lines, notes := f.tell(a, mostLines)
	for i, row := range story.Rows(f.Model, lines) {
		p.Runs[0].Story = append(p.Runs[0].Story, pageLine{lines[i].Tick, nodeIndex(lines[i].Node), lines[i].Kind, lines[i].Note != "", row})
	}
	p.Lines = append(slices.Clone(a.lines), notes...)
	return p
}

func pageRunOf(f File, t *sbt.Trace, slots []story.Slot) pageRun {
	run, state, owners := pageRun{Loop: t.Loop, Start: [][]string{}}, slices.Clone(t.Ticks[0].Start), story.Owners(slots)
	texts := func(s story.Slot) []string {
		if f.document() != nil && !s.Variable.Array {
			return []string{s.Text(state)}
		}
		return story.CellTexts(s.Cells(state))
	}
	for _, s := range slots {
		run.Start = append(run.Start, texts(s))
	}
	for _, tick := range t.Ticks {
		var entry pageTick
		if tick.Leap != nil {
			entry.Skipped = tick.Leap.Ticks()
		}
		for _, change := range tick.Changes {
			entry.Statuses = append(entry.Statuses, [2]int{change.Node.Index, int(change.Status)})
		}
		for _, stage := range tick.Stages {
			before := state[stage.Variable.Index]
			state[stage.Variable.Index] = stage.Cells
			slot, shown := owners[stage.Variable]
			if !shown {
				continue
			}
			next := pageStage{slot, stage.Number, nodeIndex(stage.Node), map[int]string{}}
			for i, cell := range stage.Cells {
				if !stage.Variable.Array {
					next.Cells[i] = texts(slots[slot])[0]
				} else if !cell.Equal(before[i]) {
					next.Cells[i] = story.Value(cell)
				}
			}
			// One write to an entry takes several variables.
			if n := len(entry.Stages) - 1; f.document() != nil && n >= 0 && entry.Stages[n].Variable == slot && entry.Stages[n].Node == next.Node {
				maps.Copy(entry.Stages[n].Cells, next.Cells)
			} else {
				entry.Stages = append(entry.Stages, next)
			}
		}
		if f.document() != nil {
			entry.addEvents(tick.Events)
		}
		run.Ticks = append(run.Ticks, entry)
	}
	if t.Fault != nil && t.Fault.Node != nil {
		run.Ticks[len(run.Ticks)-1].Throws = &t.Fault.Node.Index
	}
	return run
}

func (t *pageTick) addEvents(events []sbt.Event) {
	t.Repeated = map[int]int{}
	halted := map[int]bool{} // and not ticked since
	for _, e := range events {
		if halted[e.Node.Index] = e.Kind == sbt.Halted; e.Kind == sbt.Entered {
			t.Repeated[e.Node.Index]++
		}
	}
	maps.DeleteFunc(t.Repeated, func(_, count int) bool { return count == 1 })
	maps.DeleteFunc(halted, func(_ int, is bool) bool { return !is })
	t.Halted = slices.Sorted(maps.Keys(halted))
}
