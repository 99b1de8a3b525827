package simulate

import (
	"errors"
	"fmt"
	"slices"

	"sbtbmc/internal/report"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

func (p *Printer) beginStory() {
	p.teller, p.layout = story.NewTeller(p.Model), story.Layout{Model: p.Model, Width: p.Width, Color: p.Color}
	p.teller.Steps = p.Steps
	p.layout.FitAll(p.teller)
	p.printf("%s: %s\n\n", story.Plain(p.Name), report.Subject(p.Name, p.Model))
	p.printf("%s%s", p.layout.Heading(), p.layout.Text(p.teller.Start(p.run.State())))
}

// tell prints a tick of an XML tree as far as it got, and passes on the error that ended it.
func (p *Printer) tell(tick sbt.Tick, err error, spins int) error {
	const linesOfEndlessTick = 60
	end := story.Ending{Spins: spins}
	errors.As(err, &end.Fault)
	lines := p.teller.Tick(&tick, end)
	if errors.Is(err, sbt.ErrEndless) {
		lines = story.Shorten(lines, linesOfEndlessTick)
	}
	p.noteStatuses(tick)
	if p.printf("%s", p.layout.Text(lines)); err != nil {
		return fmt.Errorf("in tick %d: %w", p.ticks, err)
	}
	return p.err
}

// unfinishedTick replays a tick that the report has only up to a round of its loops.
func (p *Printer) unfinishedTick(saved report.JSONTick, spins int) error {
	p.ticks++
	tick, err := p.run.Part(len(saved.Rounds))
	if err != nil {
		return p.tell(tick, err, 0)
	}
	departure := compareEvents(saved.Events, tick.Events)
	if departure == nil && len(tick.Rounds) < len(saved.Rounds) {
		departure = errors.New("the tick returns, and in the report it goes on")
	}
	if departure != nil {
		return errors.Join(p.tell(tick, nil, 0), fmt.Errorf("in tick %d: %w", p.ticks, departure))
	}
	return p.tell(tick, nil, spins)
}

// compareEvents finds the first difference. A report of a tree that is not from XML has no events.
func compareEvents(saved []report.JSONEvent, events []sbt.Event) error {
	now := report.JSONEvents(events)
	if saved == nil || slices.Equal(saved, now) {
		return nil
	}
	i := 0
	for i < min(len(saved), len(now)) && saved[i] == now[i] {
		i++
	}
	words := func(list []report.JSONEvent) string {
		switch {
		case i == len(list):
			return "the tick ends"
		case list[i].Status != "":
			return list[i].Node + " answers " + list[i].Status
		}
		return list[i].Node + " is " + list[i].Event
	}
	return errors.New(story.Plain(words(now) + ", and in the report " + words(saved)))
}
