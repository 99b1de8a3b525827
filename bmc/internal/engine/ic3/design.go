package ic3

import (
	"cmp"
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/internal/circuit"
	"sbtbmc/smt"
)

const (
	// Runs of up to so many ticks can be shown to be shortest.
	countedTicks = 64
	// An endless run is given up on when its fairness conditions can be met this often.
	countedRounds = 24
)

// design is one circuit for the system and all its goals.
type design struct {
	*circuit.Machine
	*view
	quests []*quest
	// The latches and inputs of the system come first, and then those of the monitors and counters.
	ownLatches, ownInputs int
	tickEnds              circuit.Bit
	// ticks[i] is true once more than i ticks have ended.
	ticks []circuit.Bit
}

// quest is a goal, as a step to be reached.
type quest struct {
	*task.Goal
	target circuit.Bit
	live   *liveness // nil if no endless run meets the goal

	// best is the last step of the shortest run so far. No run of clear ticks meets the target.
	best  *step
	clear int
	// Its target is ruled out of the first frames, or for good. A new best starts that again.
	frames    int
	excluded  bool
	spent     int64
	abandoned bool
}

// liveness counts the rounds of a run, in each of which it meets every fairness condition.
type liveness struct {
	round circuit.Bit
	mask  row // the latches that round depends on
	// rounds[i] is true once more than i have ended. The one at bound is to be ruled out.
	rounds        []circuit.Bit
	bound, frames int
	excluded      bool
}

// designs returns an exact design, or else those that can be had of one that finds and one that proves.
func designs(p *task.Problem, goals []*task.Goal) (all []*design) {
	clock := cmp.Or(p.System.TickEnds, smt.True)
	roots := append(task.Roots(goals...), clock)
	b, cone := p.Builder.Fork(), p.System.Cone(roots...)
	for _, look := range []func() *view{
		func() *view { return exactView(b, cone) },
		func() *view { return narrowedView(b, cone, roots) },
		func() *view { return freedView(b, cone, roots) },
	} {
		if v := look(); v != nil {
			if d, err := newDesign(p, goals, v, clock); err == nil {
				all = append(all, d)
			}
		}
		if len(all) > 0 && all[len(all)-1].proves {
			break
		}
	}
	return all
}

func newDesign(p *task.Problem, goals []*task.Goal, v *view, clock *smt.Term) (d *design, err error) {
	d = &design{view: v}
	_, err = circuit.NewMachine(v.system, func(m *circuit.Machine) {
		d.Machine, d.ownLatches, d.ownInputs, d.tickEnds = m, len(m.Latches), len(m.Inputs), m.Terms.Truth(v.rewrite(clock))
		m.Fault, m.Going = m.And(m.Fault, m.Terms.Truth(v.within)), m.And(m.Going, m.Terms.Truth(v.within))
		for _, g := range goals {
			q := &quest{Goal: g, target: m.Fault}
			if g.Target() != nil {
				q.target = m.Meets(v.rewrite(g.Target()))
			} else if g.Formula != nil {
				monitor, err := temporal.NewMonitor(v.builder, g.Formula, v.rewrite)
				if err != nil {
					p.GiveUp(g, err.Error(), "")
					continue
				}
				d.watch(q, monitor)
			}
			d.quests = append(d.quests, q)
		}
		if v.finds && v.proves && slices.ContainsFunc(goals, func(g *task.Goal) bool { return !g.Rough || !g.Quiet }) {
			d.ticks = d.counter(d.tickEnds, countedTicks)
		}
	})
	return d, err
}

// counter counts events in unary, which makes for short clauses.
func (d *design) counter(event circuit.Bit, most int) (exceeds []circuit.Bit) {
	for reached := circuit.True; len(exceeds) < most; reached = exceeds[len(exceeds)-1] {
		exceeds = append(exceeds, d.Earlier("count", d.And(event, reached)))
	}
	return exceeds
}

func (d *design) watch(q *quest, m *temporal.Monitor) {
	d.Add(m.States, m.Inputs)
	blocked := d.Terms.Truth(m.Blocked)
	going := d.And(d.Going, d.And(blocked.Not(), d.Earlier("refused", blocked).Not()))
	if q.target = d.And(going, d.Terms.Truth(m.Done)); !m.Liveness {
		return
	}
	round, first := going, len(d.Latches)
	for _, condition := range m.Fair {
		met := d.Terms.Truth(condition)
		if len(m.Fair) > 1 {
			d.AddLatch("met", func(now circuit.Bit) circuit.Bit {
				met = d.Terms.Or(met, now)
				return met
			})
		}
		round = d.And(round, met)
	}
	for i := first; i < len(d.Latches); i++ {
		d.Latches[i].Next = d.And(d.Latches[i].Next, round.Not())
	}
	q.live = &liveness{round: round, rounds: d.counter(round, countedRounds), bound: 1, excluded: round == circuit.False}
}
