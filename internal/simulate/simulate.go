// Package simulate prints runs of the interpreter: random ones, and those of a saved report. The
// exported Python and Haskell programs print the same lines, but with reals as exact fractions. A tree from
// XML gets the lines of its story.
package simulate

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// Printer prints one run.
type Printer struct {
	Out   io.Writer
	Model *sbt.Model
	// Steps adds a line for each visit of a node, and for each answer of a network.
	Steps bool
	// For a tree from XML: the name of the file, and the terminal's width and use of colour.
	Name  string
	Width int
	Color bool

	slots    []story.Slot
	teller   *story.Teller // nil unless the tree is from XML
	layout   story.Layout
	run      *sbt.Run
	statuses []sbt.Status
	history  []sbt.Tick
	ticks    int
	visits   int
	onChoice func(tick int, choice sbt.Value) // if set, is told what a replay chooses; tick 0 is the start
	err      error
}

// Random prints a run whose choices come from a seed. The error may be a *sbt.Fault.
func (p *Printer) Random(ctx context.Context, ticks int, seed uint64) error {
	err := p.start(sbt.RandomChooser(seed))
	for err == nil && p.ticks < ticks {
		if _, err = p.tick(); err == nil {
			err = ctx.Err()
		}
	}
	return err
}

func (p *Printer) printf(format string, args ...any) {
	if p.err == nil {
		_, p.err = fmt.Fprintf(p.Out, format, args...)
	}
}

func (p *Printer) values(state sbt.State) string {
	var text strings.Builder
	for _, s := range p.slots {
		text.WriteString(" " + s.Name + "=" + story.Cells(s.Variable, s.Cells(state)))
	}
	return text.String()
}

func (p *Printer) start(chooser sbt.Chooser) (err error) {
	p.statuses, p.ticks, p.visits = make([]sbt.Status, len(p.Model.Nodes)), 0, 0
	p.run, err = sbt.Start(p.Model, func(c sbt.Choice) (sbt.Value, error) {
		choice, err := chooser(c)
		if p.onChoice != nil {
			p.onChoice(p.ticks, choice)
		}
		return choice, err
	})
	if err != nil {
		return fmt.Errorf("at the start: %w", err)
	}
	if p.slots = story.Slots(p.Model); p.Model.Document != nil {
		p.beginStory()
		return p.err
	}
	p.printf("start:%s\n", p.values(p.run.State()))
	if p.Steps {
		width := len(slices.MaxFunc(p.Model.Nodes, func(a, b *sbt.Node) int { return len(a.Name) - len(b.Name) }).Name)
		p.run.OnVisit = func(n *sbt.Node, returns sbt.Status) {
			p.visits++
			p.printf("  step %-3d %-*s  %-7s %s\n", p.visits, width, n.Name, strings.Replace(returns.String(), "invalid", "-", 1), p.values(p.run.State()))
		}
	}
	return p.err
}

func (p *Printer) tick() (sbt.Tick, error) {
	p.ticks++
	tick, err := p.run.Tick()
	if err == nil {
		p.keep(tick)
	}
	if p.teller != nil {
		return tick, p.tell(tick, err, 0)
	}
	for _, inference := range tick.Inferences {
		if p.Steps {
			p.printf("  network  %s\n", inference)
		}
	}
	if err != nil {
		return tick, fmt.Errorf("in tick %d: %w", p.ticks, err)
	}
	p.noteStatuses(tick)
	p.printf("tick %d:%s |", p.ticks, p.values(tick.End))
	for i, status := range p.statuses {
		if status != sbt.Invalid {
			p.printf(" %s=%s", p.Model.Nodes[i].Name, status)
		}
	}
	p.printf("\n")
	return tick, p.err
}

func (p *Printer) noteStatuses(tick sbt.Tick) {
	for _, change := range tick.Changes {
		p.statuses[change.Node.Index] = change.Status
	}
}
