package explicit

import (
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/smt"
)

const (
	maxFair       = 64
	maxLassoTries = 200
	lassoEffort   = 200_000 // edges
)

// automaton is a monitor whose moves are worked out on demand, once for each of its states and
// each label of the graph.
type automaton struct {
	*search
	monitor *temporal.Monitor
	machine *machine
	code    []int32
	out     [][]int32
	packing layout
	reads   []int // the atoms that the monitor reads, which follow its state in the registers
	states  *table
	asked   *table   // pairs of a state and a label
	answers [][]move // by the number of the pair
	marks   []mark
}

type move struct {
	to, mark uint32
	done     bool
}

// mark is the label of an edge of the product.
type mark struct {
	label uint32
	fair  uint64
}

func (s *search) newAutomaton(f *temporal.Formula) *automaton {
	a := &automaton{search: s, asked: newTable(1)}
	b := smt.NewBuilder()
	var standIns, variables, nexts []*smt.Term
	monitor, err := temporal.NewMonitor(b, f, func(atom *smt.Term) *smt.Term {
		standIns, a.reads = append(standIns, b.Flag("atom")), append(a.reads, s.atoms[atom])
		return standIns[len(standIns)-1]
	})
	if err != nil {
		panic(surrender{reason: err.Error()})
	} else if len(monitor.Fair) > maxFair {
		panic(surrender{"the formula has more than 64 eventualities", "split it into several specifications"})
	}
	var inits []int64
	var registers []int32
	for i, state := range monitor.States {
		variables, nexts = append(variables, state.Var), append(nexts, state.Next)
		inits, registers = append(inits, state.Init.Range.Lo), append(registers, int32(i))
	}
	var code *program
	code, a.code, a.out = compile(slices.Concat(variables, standIns), nil, []*smt.Term{monitor.Blocked}, nexts, append([]*smt.Term{monitor.Done}, monitor.Fair...))
	a.monitor, a.machine, a.packing = monitor, newMachine(code), newLayout(variables)
	a.states = newTable(a.packing.words)
	a.states.add(a.packing.pack(nil, inits, registers))
	return a
}

func (a *automaton) moves(state, label uint32) []move {
	pair, isNew := a.asked.add([]uint64{uint64(state)<<32 | uint64(label)})
	if !isNew {
		return a.answers[pair]
	}
	m := a.machine
	a.packing.unpack(a.states.key(state), m.r)
	for i, atom := range a.reads {
		m.r[len(a.monitor.States)+i] = smt.Truth(a.holds(atom, label)).Range.Lo
	}
	var moves []move
	m.begin()
	for count, more := 1, true; more; count, more = count+1, m.advance() {
		if count%pollEvery == 0 {
			a.spend(a.bytes())
		}
		if m.run(a.code[blockedOut]); m.r[a.out[blockedOut][0]] != 0 {
			continue
		}
		m.run(a.code[stateOut])
		m.run(a.code[atomsOut])
		to, _ := a.states.add(a.packing.pack(nil, m.r, a.out[stateOut]))
		k := mark{label: label}
		for i, register := range a.out[atomsOut][1:] {
			k.fair |= uint64(m.r[register]) << i
		}
		moves, a.marks = append(moves, move{to, uint32(len(a.marks)), m.r[a.out[atomsOut][0]] != 0}), append(a.marks, k)
	}
	a.answers = append(a.answers, moves)
	return moves
}

func (a *automaton) bytes() int64 {
	return a.states.bytes() + a.asked.bytes() + int64(24*cap(a.answers)+32*cap(a.marks))
}

// checkLinear searches the product of the graph, as far as it is known, with a goal's monitor.
func (s *search) checkLinear(goal *task.Goal) {
	a, product := s.newAutomaton(goal.Formula), newGraph(1)
	key := make([]uint64, 1)
	for state := range s.graph.initial {
		key[0] = uint64(state)
		product.add(key, absent)
	}
	product.initial = s.graph.initial
	complete := true
	for node := uint32(0); int(node) < product.nodes.count; node++ {
		if node%pollEvery == 0 {
			if s.spend(product.bytes() + a.bytes() + 24*int64(product.nodes.count)); !goal.Open() {
				return
			}
		}
		pair := product.nodes.key(node)[0]
		complete = complete && int(uint32(pair)) < s.graph.expanded()
		first, end := s.graph.out(uint32(pair))
		for _, e := range s.graph.edges[first:end] {
			for _, m := range a.moves(uint32(pair>>32), e.label) {
				key[0] = uint64(m.to)<<32 | uint64(e.to)
				product.edges = append(product.edges, edge{product.add(key, node), m.mark})
				if m.done {
					p := product.pathTo(node)
					p.edges = append(p.edges, uint32(len(product.edges)-1))
					a.report(goal, product, p, task.NoLoop)
					return
				}
			}
		}
		product.offsets = append(product.offsets, uint32(len(product.edges)))
	}
	if a.monitor.Liveness && a.findLasso(goal, product) {
		return
	}
	if complete {
		s.Prove(goal, s.depth+1, s.proof(s.graph.expanded()))
	} else {
		s.Clean(goal, s.depth)
	}
}

func (a *automaton) findLasso(goal *task.Goal, product *graph) bool {
	component, count := product.components(a.poll)
	fair, cyclic := make([]uint64, count), make([]bool, count)
	for node, c := range component {
		first, end := product.out(uint32(node))
		for _, e := range product.edges[first:end] {
			if component[e.to] == c {
				cyclic[c], fair[c] = true, fair[c]|a.marks[e.label].fair
			}
		}
	}
	// The nearest entry need not have the shortest lasso, so a small graph gets a few more tries.
	tries := min(maxLassoTries, 1+lassoEffort/(1+len(product.edges)))
	var best path
	bestLoop := task.NoLoop
	for entry, c := range component {
		if !cyclic[c] || fair[c] != a.allFair() {
			continue
		}
		p := product.pathTo(uint32(entry))
		loop := len(p.edges)
		if a.closeLoop(product, component, &p); bestLoop == task.NoLoop || len(p.edges) < len(best.edges) {
			best, bestLoop = p, loop
		}
		if tries--; tries == 0 || len(best.edges) <= loop+1 {
			break
		}
	}
	if bestLoop != task.NoLoop {
		a.report(goal, product, best, bestLoop)
	}
	return bestLoop != task.NoLoop
}

func (a *automaton) allFair() uint64 { return uint64(1)<<len(a.monitor.Fair) - 1 }

// closeLoop extends a path that ends in a fair component by a fair cycle back to that end.
func (a *automaton) closeLoop(product *graph, component []uint32, p *path) {
	entry, stem := product.end(*p), len(p.edges)
	inside := func(e uint32) bool { return component[product.edges[e].to] == component[entry] }
	for missing := a.allFair(); missing != 0; {
		product.extend(p, inside, func(e uint32) bool { return inside(e) && a.marks[product.edges[e].label].fair&missing != 0 })
		missing &^= a.marks[product.edges[p.edges[len(p.edges)-1]].label].fair
	}
	if len(p.edges) == stem || product.end(*p) != entry {
		product.extend(p, inside, func(e uint32) bool { return product.edges[e].to == entry })
	}
}

func (a *automaton) report(goal *task.Goal, product *graph, p path, loop int) {
	a.Found(goal, len(p.edges), func() *task.Run {
		state := func(node uint32) uint32 { return uint32(product.nodes.key(node)[0]) }
		ticks := make([]edge, len(p.edges))
		for i, e := range p.edges {
			ticks[i] = edge{state(product.edges[e].to), a.marks[product.edges[e].label].label}
		}
		return a.runOf(state(p.start), ticks, loop)
	})
}
