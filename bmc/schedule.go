package bmc

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"sbtbmc/bmc/internal/engine/bdd"
	"sbtbmc/bmc/internal/engine/bounded"
	"sbtbmc/bmc/internal/engine/explicit"
	"sbtbmc/bmc/internal/engine/kind"
	"sbtbmc/bmc/internal/engine/pdr"
	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// Under Auto the explicit engine has a head start, in which it finishes most models. The others
// join in after these delays, or as soon as those before them have stepped aside.
const (
	headStart = 15 * time.Millisecond
	// On a finite model the solver only helps, with shallow violations and inductive invariants.
	helperDelay = 1500 * time.Millisecond
	pdrDelay    = 200 * time.Millisecond
	// Most proofs come within this time. Until then, engines that rarely win leave the provers the cores.
	proversFirst = 4 * time.Second
	// A solver is no help with a system of more terms than this, and takes a lot of memory.
	maxHelperTerms = 20_000
)

type runner func(context.Context, *task.Problem)

// crew starts engines on one system.
type crew struct {
	*checker
	ctx    context.Context
	system *smt.System
	rivals *atomic.Int32 // the engines other than the explicit one that are at work
}

func (c *checker) startEngines(ctx context.Context) {
	if required, optional := c.remaining(); !required && !optional {
		return
	}
	w := crew{c, ctx, c.encoding.System, new(atomic.Int32)}
	memory, goals := c.options.Memory, c.goals
	switch c.options.Engine {
	case Auto:
		w.portfolio()
		return
	case Explicit, BDD:
		searched := w.searches(goals, memory, memory)
		c.spawn(&c.engines, func() {
			<-searched
			w.relaxed()
		})
		return
	case PDR:
		w.launch(&c.engines, PDR, pdr.Run, goals, 0, false)
	case Induction:
		w.launch(&c.engines, Induction, kind.Run, goals, 0, false)
		fallthrough
	default:
		w.launch(&c.engines, Unrolling, bounded.Run, goals, 0, false)
	}
	c.solverNeeded = true
}

func (w crew) problem(engine Engine, goals []*task.Goal, memory int64, background bool) *task.Problem {
	return &task.Problem{Board: w.board, Engine: string(engine), Builder: w.encoding.Builder, System: w.system, Goals: goals,
		Depth: w.options.Depth, Memory: memory, Solver: smt.Command{Path: w.options.Solver, Background: background},
		Turn: w.takeTurn, Yield: w.yield}
}

// takeTurn lets one explicit search at a time use the cores that the other engines leave. If they
// leave none, it works a quarter of the time.
func (w crew) takeTurn(work func(cores int)) {
	w.turn.Lock()
	defer w.turn.Unlock()
	free, began := runtime.GOMAXPROCS(0)-int(w.rivals.Load()), time.Now()
	if work(max(free, 1)); free < 1 {
		w.pause(3*time.Since(began), nil)
	}
}

// yield rests for longer than some work took, while the provers come first and are short of cores.
func (w crew) yield(worked time.Duration) {
	if left := proversFirst - time.Since(w.began); int(w.rivals.Load()) > runtime.GOMAXPROCS(0) {
		w.pause(min(8*worked, left), nil)
	}
}

func (w crew) launch(group *sync.WaitGroup, engine Engine, run runner, goals []*task.Goal, memory int64, background bool) {
	if w.ctx.Err() != nil || !slices.ContainsFunc(goals, (*task.Goal).Open) {
		return
	}
	w.spawn(group, func() {
		if engine != Explicit && !background {
			w.rivals.Add(1)
			defer w.rivals.Add(-1)
		}
		run(w.ctx, w.problem(engine, goals, memory, background))
	})
}

// whenDone returns a channel that is closed when a group is done, and keeps the check waiting for it.
func (w crew) whenDone(group *sync.WaitGroup) <-chan struct{} {
	done := make(chan struct{})
	w.spawn(&w.engines, func() {
		group.Wait()
		close(done)
	})
	return done
}

func (w crew) pause(delay time.Duration, unless <-chan struct{}) {
	select {
	case <-time.After(delay):
	case <-unless:
	case <-w.ctx.Done():
	}
}

// byCone groups goals by the unbounded variables that they depend on, so that a search for one is
// not made endless by a counter that only another needs. The finite goals come first.
func (w crew) byCone(goals []*task.Goal) [][]*task.Goal {
	const maxGroups = 5
	groups, index := [][]*task.Goal{nil}, map[string]int{"": 0}
	if w.system.Finite() {
		return [][]*task.Goal{goals}
	}
	for _, g := range goals {
		key := unboundedIn(w.system, g)
		if _, known := index[key]; !known {
			if len(groups) < maxGroups {
				groups = append(groups, nil)
			}
			index[key] = len(groups) - 1
		}
		groups[index[key]] = append(groups[index[key]], g)
	}
	return groups
}

func unboundedIn(s *smt.System, g *task.Goal) (key string) {
	cone := s.Cone(task.Roots(g)...)
	variables := slices.Concat(cone.InitInputs, cone.Inputs)
	for _, state := range cone.States {
		variables = append(variables, state.Var)
	}
	for _, v := range variables {
		if !v.Range.Finite() {
			key += fmt.Sprint(v.ID, " ")
		}
	}
	return key
}

// searches starts the explicit and bdd engines, as far as the options allow.
func (w crew) searches(goals []*task.Goal, explicitMemory, bddMemory int64) (done <-chan struct{}) {
	var listing, all sync.WaitGroup
	groups := w.byCone(goals)
	for _, group := range groups {
		if w.options.Engine != BDD {
			share := int64(len(groups))
			if len(groups[0]) == 0 {
				share--
			}
			w.launch(&listing, Explicit, explicit.Run, group, explicitMemory/max(share, 1), false)
		}
	}
	listed := w.whenDone(&listing)
	w.spawn(&all, func() {
		if w.pause(headStart, listed); w.options.Engine != Explicit {
			w.launch(&all, BDD, bdd.Run, groups[0], bddMemory, false)
		}
		<-listed
	})
	if w.options.Engine == BDD {
		for _, g := range slices.Concat(groups[1:]...) {
			w.problem(BDD, nil, 0, false).GiveUp(g, "it depends on an unbounded variable", "use --engine auto")
		}
	}
	return w.whenDone(&all)
}

// relaxed searches again without the faults, once there are proved to be none, for the goals that
// only the faults made depend on an unbounded variable.
func (w crew) relaxed() {
	if w.system.Finite() || w.board.Status(w.safety).Outcome != task.Impossible {
		return
	}
	strict, loose := w.system, *w.system
	loose.InitBlocked, loose.Blocked, w.system = smt.False, smt.False, &loose
	goals := slices.DeleteFunc(slices.Clone(w.goals), func(g *task.Goal) bool {
		return !g.Open() || unboundedIn(&loose, g) == unboundedIn(strict, g)
	})
	<-w.searches(goals, w.options.Memory/4, w.options.Memory/4)
}

func (w crew) portfolio() {
	memory, groups := w.options.Memory, w.byCone(w.goals)
	if len(groups) == 1 {
		searched := w.searches(w.goals, memory/3, memory-memory/3)
		w.spawn(&w.engines, func() { w.help(searched) })
		return
	}
	searched := w.searches(w.goals, memory/4, memory/4)
	w.solverNeeded = true
	w.spawn(&w.engines, func() {
		var provers sync.WaitGroup
		w.pause(headStart, searched)
		w.launch(&w.engines, Unrolling, bounded.Run, w.goals, 0, false)
		w.launch(&provers, Induction, kind.Run, w.goals, 0, false)
		proved := w.whenDone(&provers)
		w.spawn(&w.engines, func() {
			select {
			case <-w.board.Context(w.safety).Done():
			case <-proved:
			}
			w.relaxed()
		})
		w.pause(pdrDelay, proved)
		w.launch(&w.engines, PDR, pdr.Run, w.goals, 0, false)
		w.pause(proversFirst/2, proved)
		w.launch(&w.engines, BDD, narrowed, slices.Concat(groups[1:]...), memory/4, false)
	})
}

// help brings the solver to a finite model that the searches are slow to decide.
func (w crew) help(searched <-chan struct{}) {
	w.pause(helperDelay, searched)
	if w.ctx.Err() != nil {
		return
	}
	terms := 0
	for _, state := range w.system.States {
		terms = max(terms, int(state.Next.ID))
	}
	if terms > maxHelperTerms {
		<-searched
	}
	w.launch(&w.engines, Unrolling, bounded.Run, w.goals, 0, true)
	w.launch(&w.engines, Induction, kind.Run, w.goals, 0, true)
}

// narrowed runs the bdd engine on variables that are declared unbounded but proved not to be.
func narrowed(ctx context.Context, problem *task.Problem) {
	problem.Goals = slices.DeleteFunc(problem.OpenGoals(), func(g *task.Goal) bool {
		cone := problem.System.Cone(task.Roots(g)...)
		return !(&smt.System{Inputs: cone.Inputs, InitInputs: cone.InitInputs}).Finite()
	})
	if len(problem.Goals) == 0 {
		return
	}
	solver, err := problem.Solver.Start(ctx)
	if err != nil {
		return
	}
	solver.Limit = time.Second
	bounds := invariant.Bounds(ctx, problem.Builder.Fork(), solver, problem.System.Cone(task.Roots(problem.Goals...)...))
	if solver.Close(); bounds != nil {
		bdd.RunWithin(ctx, problem, bounds)
	}
}

// settleTrivial proves the goals that the ranges of the variables already rule out, which is
// induction of depth 0 with no need of a solver.
func (c *checker) settleTrivial() {
	engine, system := c.options.Engine, c.encoding.System
	if engine == Auto {
		engine = Induction
	}
	problem := crew{checker: c, system: system}.problem(engine, nil, 0, false)
	argument := proof.Argument{Method: "the ranges of the variables alone",
		Product: &task.Product{Whole: system, Cone: system, InitBad: smt.False, Bad: smt.False}}
	for _, g := range c.goals {
		if g.Target() == smt.False || g == c.safety && system.Blocked == smt.False && system.InitBlocked == smt.False {
			problem.Prove(g, 0, argument.Proof(c.encoding.Builder))
		}
	}
}
