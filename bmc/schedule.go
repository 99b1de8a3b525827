package bmc

import (
	"context"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"sbtbmc/bmc/internal/prover/proof"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// crew starts the roster's engines on one system.
type crew struct {
	*checker
	ctx    context.Context
	system *smt.System
	rivals *atomic.Int32 // the engines at work that do not take turns
}

func (c *checker) startEngines(ctx context.Context) {
	if required, optional := c.remaining(); !required && !optional {
		return
	}
	w := crew{c, ctx, c.encoding.System, new(atomic.Int32)}
	groups := w.byCone(c.goals)
	c.solverNeeded = slices.ContainsFunc(roster, func(m member) bool {
		s := m.shiftFor(w, len(groups) == 1)
		return m.solver && s != nil && !s.background
	})
	done := w.start(roster, c.goals, groups)
	c.spawn(&c.engines, func() {
		select {
		case <-c.board.Context(c.safety).Done():
		case <-done:
		}
		w.relaxed()
	})
}

// start sets members to work, each in its shift, and returns a channel that is closed when all are done.
func (w crew) start(members []member, goals []*task.Goal, groups [][]*task.Goal) <-chan struct{} {
	done := make([]chan struct{}, len(members))
	for i := range done {
		done[i] = make(chan struct{})
	}
	ended := func(names []Engine) <-chan struct{} {
		var named []chan struct{}
		for i, m := range members {
			// A second row of an engine is for other goals.
			if slices.Contains(names, m.name) && m.alone != nil {
				named = append(named, done[i])
			}
		}
		return whenAll(named)
	}
	for i, m := range members {
		s := m.shiftFor(w, len(groups) == 1)
		if s == nil {
			close(done[i])
			continue
		}
		shares := [][]*task.Goal{goals}
		if m.takes != nil {
			shares = m.takes(groups)
		}
		if m.name == w.options.Engine && len(shares) < len(groups) && m.takes != nil {
			for _, g := range slices.Concat(groups[len(shares):]...) {
				w.problem(m.name, nil, 0, false).GiveUp(g, "it depends on an unbounded variable", "use --engine auto")
			}
		}
		w.spawn(&w.engines, func() {
			defer close(done[i])
			if w.model.Document != nil && m.name != IC3 && s != m.paired {
				w.pause(programHeadStart, ended(afterIC3))
			}
			w.await(s, ended(s.after))
			w.work(m, s, shares, ended(s.behind))
		})
	}
	return whenAll(done)
}

func whenAll(channels []chan struct{}) <-chan struct{} {
	all := make(chan struct{})
	go func() {
		for _, done := range channels {
			<-done
		}
		close(all)
	}()
	return all
}

func (w crew) await(s *shift, earlier <-chan struct{}) {
	w.pause(s.delay, earlier)
	if s.maxTerms > 0 && slices.ContainsFunc(w.system.States, func(state smt.State) bool { return int(state.Next.ID) > s.maxTerms }) {
		<-earlier
	}
}

// work runs an engine on each of its shares of the goals, side by side.
func (w crew) work(m member, s *shift, shares [][]*task.Goal, foremost <-chan struct{}) {
	shares = slices.DeleteFunc(slices.Clone(shares), func(goals []*task.Goal) bool {
		return w.ctx.Err() != nil || !slices.ContainsFunc(goals, (*task.Goal).Open)
	})
	var runs sync.WaitGroup
	for _, goals := range shares {
		w.spawn(&runs, func() {
			if !m.takesTurns && !s.background {
				w.rivals.Add(1)
				defer w.rivals.Add(-1)
			}
			memory := int64(float64(w.options.Memory) * s.memory / float64(len(shares)))
			problem := w.problem(m.name, goals, memory, s.background)
			if m.name == IC3 && !w.aside && w.board.Status(w.safety).Outcome == task.Impossible {
				problem.System = faultless(w.system) // or each query would have to show that nothing is blocked
			}
			if w.model.Document != nil && !w.aside {
				problem.Lineage = w.lineage
			}
			problem.StandBack = func(worked time.Duration) { w.pause(4*worked, foremost) }
			m.run(w.ctx, problem)
		})
	}
	runs.Wait()
}

func (w crew) problem(engine Engine, goals []*task.Goal, memory int64, background bool) *task.Problem {
	return &task.Problem{Board: w.board, Engine: string(engine), Builder: w.encoding.Builder, System: w.system, Goals: goals,
		Depth: w.options.Depth, Memory: memory, Solver: smt.Command{Path: w.options.Solver, Background: background},
		Turn: w.takeTurn, Yield: w.yield}
}

// lineage takes each node for a part, within one for all that is no node's.
func (w crew) lineage(state *smt.Term) (parts []int, minor bool) {
	origin, _ := w.encoding.Origin(state)
	if origin.Variable != nil {
		origin.Node = origin.Variable.Owner
	}
	for n := origin.Node; n != nil; n = n.Parent {
		parts = append(parts, n.Index)
	}
	// The minor ones are results, and the temporaries that wait for the next step.
	_, purpose, _ := strings.Cut(state.Name, "#unfinished")
	return append(parts, -1), purpose != "" || strings.HasSuffix(state.Name, "#finished") || strings.HasSuffix(state.Name, "#failed")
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

// yield rests after some work that has led nowhere, while the engines are short of cores. The rest
// is longest while the provers come first.
func (w crew) yield(worked time.Duration) {
	const early, late, longest = 8, 2, 8 * time.Second
	defer w.rivals.Add(1)
	if int(w.rivals.Add(-1)) >= runtime.GOMAXPROCS(0) {
		w.pause(max(min(early*worked, proversFirst-time.Since(w.began)), min(late*worked, longest)), nil)
	}
}

func (w crew) pause(delay time.Duration, unless <-chan struct{}) {
	select {
	case <-time.After(delay):
	case <-unless:
	case <-w.ctx.Done():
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
