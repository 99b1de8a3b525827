package simulate

import (
	"fmt"
	"sort"

	"sbtbmc/sbt"
)

// maxJudged bounds the ticks that are kept for Breaches.
const maxJudged = 100_000

// keep remembers a tick that has ended.
func (p *Printer) keep(tick sbt.Tick) {
	if len(p.Model.Specs) > 0 && len(p.history) < maxJudged {
		p.history = append(p.history, tick)
	}
}

// Breaches says, a sentence each, which specifications the run that was printed breaks, whatever
// follows it. A run that breaks an assumption counts only up to there.
func (p *Printer) Breaches() (sentences []string) {
	if p.Model.Hypersafety { // its specifications speak of two runs
		return nil
	}
	counted, ending := len(p.history), ""
	for _, a := range p.Model.Assumptions {
		if tick := p.firstBreach(a.Formula, counted); tick > 0 {
			counted, ending = tick-1, fmt.Sprintf("from tick %d on this run does not count, since it breaks the assumption %s", tick, a.Text)
		}
	}
	for _, spec := range p.Model.Specs {
		formula, name := spec.Formula, fmt.Sprintf("specification %d", spec.Number)
		if spec.Kind == sbt.Possible {
			continue
		} else if spec.Kind == sbt.Invariant {
			formula = &sbt.Expr{Op: sbt.OpGlobally, High: sbt.Forever, Args: []*sbt.Expr{formula}}
		}
		if spec.Name != "" {
			name += ", " + spec.Name + ","
		}
		if tick := p.firstBreach(formula, counted); tick > 0 {
			sentences = append(sentences, fmt.Sprintf("this run breaks %s in tick %d", name, tick))
		}
	}
	if ending != "" {
		sentences = append(sentences, ending)
	} else if p.ticks > maxJudged && counted == maxJudged {
		sentences = append(sentences, fmt.Sprintf("the specifications were judged on the first %d ticks only", maxJudged))
	}
	return sentences
}

// firstBreach returns the number of ticks, out of the first so many, that show a formula false; or 0.
func (p *Printer) firstBreach(formula *sbt.Expr, ticks int) int {
	breaks := func(last int) bool {
		return (&sbt.Trace{Ticks: p.history[:last+1], Loop: sbt.NoLoop}).Shows(p.Model, formula, false)
	}
	if ticks == 0 || !breaks(ticks-1) {
		return 0
	}
	return 1 + sort.Search(ticks-1, breaks)
}
