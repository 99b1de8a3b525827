package bmc

import (
	"context"
	"slices"
	"time"

	"sbtbmc/bmc/internal/engine/bdd"
	"sbtbmc/bmc/internal/engine/bounded"
	"sbtbmc/bmc/internal/engine/explicit"
	"sbtbmc/bmc/internal/engine/hunt"
	"sbtbmc/bmc/internal/engine/ic3"
	"sbtbmc/bmc/internal/engine/kind"
	"sbtbmc/bmc/internal/engine/pdr"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// member is one row of the roster: an engine, and when it works. A nil shift means not at all.
type member struct {
	name Engine
	run  func(context.Context, *task.Problem)
	// takes picks the engine's goals from those of crew.byCone. It is started once for each group
	// that this returns, or with nil, once for all the goals.
	takes func(groups [][]*task.Goal) [][]*task.Goal

	// finite and unbounded are its shifts under Auto, and alone when its name is asked for.
	finite, unbounded, alone *shift
	// Where they are set, these come before finite and unbounded: choosy for a system with many
	// inputs, and programmed for an XML tree, whose logic is too tangled for diagrams.
	choosy, programmed *shift
	// paired comes before programmed for two XML trees in lockstep, whose steps have few choices.
	paired *shift
	// rough, if it is set, replaces finite where only the questions of the findings are left.
	rough *shift
	// serves names another engine that it works beside, in its shift alone, when that is asked for.
	serves Engine

	solver bool // it needs Z3
	// takesTurns marks an engine that works through Problem.Turn, on the cores that the others leave.
	takesTurns bool
	// searches marks one that gets a second try once the faults are proved absent; see crew.relaxed.
	searches bool
}

// shift says when an engine joins in, and with what.
type shift struct {
	// It joins after the delay, or as soon as the engines in after have all stepped aside.
	delay time.Duration
	after []Engine
	// Problem.StandBack makes it rest for as long as one of these is at work.
	behind []Engine
	// On a system of more terms than maxTerms, if that is set, it waits for them however long.
	maxTerms   int
	memory     float64 // its share of the budget
	background bool    // its solver runs at low priority
}

const (
	// In its head start the explicit engine finishes most models.
	headStart = 15 * time.Millisecond
	// The ic3 engine does the same for XML trees.
	programHeadStart = 300 * time.Millisecond
	// From so many inputs on, a tick may have too many combinations to list.
	manyInputs = 24
	// An easy model is decided within this time, and sooner if no walks compete for the cores.
	easyProofs = 400 * time.Millisecond
	// Most proofs come within this time. Until then, engines that rarely win leave the provers the cores.
	proversFirst = 4 * time.Second
)

var (
	afterExplicit = []Engine{Explicit}
	afterSearches = []Engine{Explicit, BDD}
	afterIC3      = []Engine{IC3}
	afterBits     = []Engine{BDD, IC3}
	afterProver   = []Engine{Induction}
	// On a finite model the solver only helps, with shallow violations and inductive invariants. On
	// a large one it is no help, and takes a lot of memory.
	solverHelps = &shift{delay: 1500 * time.Millisecond, after: []Engine{Explicit, BDD, IC3}, maxTerms: 20_000, background: true}
	bitsHelp    = &shift{delay: 100 * time.Millisecond, after: afterSearches, behind: afterSearches, maxTerms: 20_000, memory: 1. / 16, background: true}
	solverLeads = &shift{delay: headStart, after: afterSearches}
)

// roster is the one place where an engine is added. The order of the names is the order in which
// they are offered to users.
var roster = []member{
	{name: Explicit, run: explicit.Run, takes: eachGroup, takesTurns: true, searches: true,
		finite: &shift{memory: 1. / 3}, unbounded: &shift{memory: 1. / 4}, alone: &shift{memory: 1},
		choosy:     &shift{delay: 2 * headStart, after: afterBits, behind: afterBits, memory: 1. / 4},
		programmed: &shift{behind: afterIC3, memory: 1. / 4}, paired: &shift{memory: 1. / 2}},
	{name: BDD, run: bdd.Run, takes: finiteGroup, searches: true,
		finite:    &shift{delay: headStart, after: afterExplicit, memory: 2. / 3},
		unbounded: &shift{delay: headStart, after: afterExplicit, memory: 1. / 4}, alone: &shift{memory: 1},
		choosy: &shift{memory: 5. / 8}, programmed: &shift{delay: proversFirst, after: afterIC3, memory: 1. / 4},
		paired: &shift{delay: proversFirst, after: afterExplicit, behind: []Engine{Explicit, IC3}, memory: 1. / 8}},
	{name: IC3, run: ic3.Run, takes: finiteGroup, searches: true, alone: &shift{memory: 1},
		finite: bitsHelp, unbounded: bitsHelp, rough: &shift{delay: headStart, after: afterExplicit, memory: 1. / 16},
		choosy: &shift{memory: 1. / 8}, programmed: &shift{memory: 1. / 4},
		paired: &shift{delay: time.Second, after: afterExplicit, memory: 1. / 8}},
	{name: IC3, run: ic3.Run, takes: unboundedGroups, alone: &shift{memory: 1}, programmed: &shift{memory: 1. / 4}},
	{name: Unrolling, run: bounded.Run, solver: true, serves: Induction, finite: solverHelps, unbounded: solverLeads, alone: &shift{}},
	{name: Induction, run: kind.Run, solver: true, finite: solverHelps, unbounded: solverLeads, alone: &shift{}},
	{name: PDR, run: pdr.Run, solver: true, unbounded: &shift{delay: 200 * time.Millisecond, after: afterProver}, alone: &shift{}},
	{name: Hunt, run: hunt.Run, unbounded: &shift{delay: easyProofs, after: afterProver}, alone: &shift{}},
	{name: BDD, run: narrowed, takes: unboundedGroups, unbounded: &shift{delay: proversFirst / 2, after: afterProver, memory: 1. / 4}},
}

func eachGroup(groups [][]*task.Goal) [][]*task.Goal { return groups }

func finiteGroup(groups [][]*task.Goal) [][]*task.Goal { return groups[:1] }

func unboundedGroups(groups [][]*task.Goal) [][]*task.Goal {
	return [][]*task.Goal{slices.Concat(groups[1:]...)}
}

func isChoosy(s *smt.System) bool { return len(s.Inputs) >= manyInputs }

// shiftFor returns the member's shift in a check.
func (m member) shiftFor(w crew, finite bool) *shift {
	switch asked := w.options.Engine; {
	case asked == m.name || asked == m.serves:
		return m.alone
	case asked != Auto:
		return nil
	case m.paired != nil && w.comparing && w.model.Document != nil:
		return m.paired
	case m.programmed != nil && w.model.Document != nil:
		return m.programmed
	case m.choosy != nil && finite && isChoosy(w.system):
		return m.choosy
	case m.rough != nil && finite && !slices.ContainsFunc(w.goals, func(g *task.Goal) bool { return !g.Rough }):
		return m.rough
	case finite:
		return m.finite
	}
	return m.unbounded
}

// Engines lists the values of Options.Engine.
func Engines() []string {
	names := []string{string(Auto)}
	for _, m := range roster {
		if m.alone != nil && !slices.Contains(names, string(m.name)) {
			names = append(names, string(m.name))
		}
	}
	return names
}
