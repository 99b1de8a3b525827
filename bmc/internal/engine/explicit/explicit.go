// Package explicit decides goals by visiting the reachable states one by one.
//
// The system is compiled to flat code over machine integers, and searched breadth first, once for
// all goals. A goal that is a single tick is met on the way. For the others the search keeps the
// graph, with each edge labelled by the atoms that hold in it; LTL is then a search of the graph's
// product with a monitor, and CTL a labelling of its edges. The LTL goals are also tried on the
// unfinished graph, which settles many of them on state spaces that never end.
package explicit

import (
	"context"
	"fmt"
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	pollEvery = 1 << 12
	// The unfinished graph is first tried at firstLook states, and again whenever it has grown
	// lookGrowth times.
	firstLook  = 1 << 12
	lookGrowth = 8
)

// search is one exploration.
type search struct {
	*task.Problem
	ctx    context.Context
	cone   *smt.System
	layout layout
	graph  *graph

	start, step             *program
	startCode, stepCode     []int32
	startOut, stepOut       [][]int32
	workers                 []*worker
	faultGoal               *task.Goal
	targets, temporal       []*task.Goal
	atoms                   map[*smt.Term]int
	atomLayout              layout
	labels                  *table
	depth, firstOfNextDepth int
	sawFault                bool
	labelling               *labelling
}

// The groups of outputs of the two programs. The step program then has one for each target.
const (
	blockedOut = iota
	stateOut
	atomsOut
	firstTargetOut
)

// Run works on the problem until its goals are closed or the memory budget is spent.
func Run(ctx context.Context, problem *task.Problem) {
	s := &search{Problem: problem, ctx: ctx, atoms: map[*smt.Term]int{}}
	setback := attempt(s.explore)
	if setback == nil {
		return
	}
	for _, g := range s.OpenGoals() {
		if g.Formula == nil || g.Target() != nil {
			s.Clean(g, s.depth)
		}
		if setback.reason != "" {
			s.GiveUp(g, setback.reason, setback.advice)
		}
	}
}

func attempt(work func()) (setback *surrender) {
	defer func() {
		if r := recover(); r != nil {
			s, ok := r.(surrender)
			if !ok {
				panic(r)
			}
			setback = &s
		}
	}()
	work()
	return nil
}

func (s *search) poll() {
	if s.ctx.Err() != nil {
		panic(surrender{})
	}
}

// spend checks the budget, leaving room for a slice to be copied as it grows.
func (s *search) spend(extra int64) {
	const maxEdges = 1 << 31
	if s.poll(); (s.graph.bytes()+extra)*3/2 > s.Memory || len(s.graph.edges) > maxEdges || s.graph.nodes.count > maxEdges/2 {
		panic(surrender{fmt.Sprintf("the memory budget ran out after %d states", s.graph.nodes.count), "raise --memory, or narrow the domains"})
	}
}

func (s *search) prepare() {
	goals := s.OpenGoals()
	s.cone = s.System.Cone(task.Roots(goals...)...)
	var variables, inits, nexts, atoms []*smt.Term
	for _, state := range s.cone.States {
		variables, inits, nexts = append(variables, state.Var), append(inits, state.Init), append(nexts, state.Next)
	}
	var targets [][]*smt.Term
	for _, g := range goals {
		switch {
		case g.Formula == nil:
			s.faultGoal = g
		case g.Target() != nil:
			s.targets, targets = append(s.targets, g), append(targets, []*smt.Term{g.Target()})
		default:
			s.temporal = append(s.temporal, g)
			for _, atom := range g.Formula.Atoms() {
				if _, known := s.atoms[atom]; !known {
					s.atoms[atom], atoms = len(atoms), append(atoms, atom)
				}
			}
		}
	}
	reals := &realTable{}
	s.start, s.startCode, s.startOut = compile(nil, reals, []*smt.Term{s.cone.InitBlocked}, inits)
	s.step, s.stepCode, s.stepOut = compile(variables, reals, slices.Concat([][]*smt.Term{{s.cone.Blocked}, nexts, atoms}, targets)...)
	s.layout, s.atomLayout = newLayout(variables), newLayout(atoms)
	s.graph, s.labels = newGraph(s.layout.words), newTable(s.atomLayout.words)
}

func (s *search) explore() {
	s.prepare()
	s.addInitialStates()
	for look := firstLook; s.graph.expanded() < s.graph.nodes.count; {
		if !slices.ContainsFunc(s.Goals, (*task.Goal).Open) {
			return
		}
		s.Turn(s.expandBatch)
		if s.graph.expanded() >= look {
			look *= lookGrowth
			s.checkTemporal()
		}
	}
	proof := s.proof(s.graph.nodes.count)
	for _, g := range s.Goals {
		if g.Formula == nil || g.Target() != nil {
			s.Prove(g, s.depth+1, proof)
		}
	}
	s.checkTemporal()
}

func (s *search) proof(states int) *task.Proof {
	if states == 1 {
		return &task.Proof{Method: "search of the one reachable state that bears on it"}
	}
	return &task.Proof{Method: fmt.Sprintf("search of all %d reachable states that bear on it", states)}
}

func (s *search) checkTemporal() {
	complete := s.graph.expanded() == s.graph.nodes.count
	for _, g := range s.temporal {
		setback := attempt(func() {
			switch {
			case !g.Open():
			case g.Linear():
				s.checkLinear(g)
			case complete:
				s.checkBranching(g)
			}
		})
		if s.poll(); setback != nil {
			s.GiveUp(g, setback.reason, setback.advice)
		}
	}
}

func (s *search) addInitialStates() {
	m := newMachine(s.start)
	var key []uint64
	count := 0
	for m.begin(); count == 0 || m.advance(); count++ {
		if count%pollEvery == 0 {
			s.spend(0)
		}
		if m.run(s.startCode[blockedOut]); m.r[s.startOut[blockedOut][0]] != 0 {
			if s.sawFault = true; s.faultGoal != nil && s.faultGoal.Open() {
				s.Found(s.faultGoal, 1, func() *task.Run { return &task.Run{Initial: m.valuation(), Loop: task.NoLoop} })
			}
			continue
		}
		m.run(s.startCode[stateOut])
		key = s.layout.pack(key[:0], m.r, s.startOut[stateOut])
		s.graph.add(key, absent)
	}
	s.graph.initial, s.firstOfNextDepth = s.graph.nodes.count, s.graph.nodes.count
}
