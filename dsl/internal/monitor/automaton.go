package monitor

import "slices"

// automaton accepts the endless runs that meet a state's obligations: those that put off no
// "until" for ever.
type automaton struct {
	states  []*state
	numbers map[string]int
}

type state struct {
	owed   obligations
	before []int
	edges  [][]edge // by position of the letter
	live   bool     // some run is accepted from here

	order, lowest, component int // for Tarjan's algorithm; they count from 1
}

type edge struct {
	to     int
	putOff []int
}

func (b *builder) state(owed obligations, before []int) int {
	key := keyOf(owed, before)
	if _, known := b.automaton.numbers[key]; !known {
		b.automaton.numbers[key], b.states = len(b.states), append(b.states, &state{owed: owed, before: before})
	}
	return b.automaton.numbers[key]
}

// explore adds the edges of every state that can be reached.
func (b *builder) explore() {
	const stepCost = 20
	s := step{builder: b, truths: map[int]bool{}, ways: map[int][]obligations{}}
	for i := 0; i < len(b.states); i++ {
		from := b.states[i]
		for _, letter := range b.letters {
			b.spend(stepCost)
			clear(s.truths)
			clear(s.ways)
			s.letter, s.before = letter, from.before
			ways := []obligations{nil}
			for _, f := range from.owed {
				ways = s.both(ways, s.expand(f))
			}
			edges := make([]edge, len(ways))
			for j, way := range ways {
				marks, _ := slices.BinarySearch(way, 0)
				edges[j] = edge{b.state(way[marks:], s.past()), way[:marks]}
			}
			from.edges = append(from.edges, edges)
		}
	}
}

// markLive finds the strongly connected components, each after those that it leads to.
func (b *builder) markLive() {
	var stack []*state
	order := 0
	var visit func(*state)
	visit = func(s *state) {
		order++
		s.order, s.lowest = order, order
		mark := len(stack)
		stack = append(stack, s)
		for _, e := range slices.Concat(s.edges...) {
			to := b.states[e.to]
			if to.order == 0 {
				visit(to)
			}
			if to.component == 0 {
				s.lowest = min(s.lowest, to.lowest)
			}
		}
		if s.lowest == s.order {
			b.settle(stack[mark:])
			stack = stack[:mark]
		}
	}
	for _, s := range b.states {
		if s.order == 0 {
			visit(s)
		}
	}
}

// settle marks a component as live if it leads to a live one, or if no "until" is put off on all
// the edges within it.
func (b *builder) settle(component []*state) {
	for _, s := range component {
		s.component = component[0].order
	}
	live, cyclic := false, false
	var alwaysPutOff []int
	for _, s := range component {
		for _, e := range slices.Concat(s.edges...) {
			switch to := b.states[e.to]; {
			case to.component != s.component:
				live = live || to.live
			case cyclic:
				alwaysPutOff = slices.DeleteFunc(alwaysPutOff, func(f int) bool { return !slices.Contains(e.putOff, f) })
			default:
				cyclic, alwaysPutOff = true, slices.Clone(e.putOff)
			}
		}
	}
	for _, s := range component {
		s.live = live || cyclic && len(alwaysPutOff) == 0
	}
}

func (b *builder) successors(states []int, letter int) (next []int) {
	for _, s := range states {
		for _, e := range b.states[s].edges[letter] {
			next = append(next, e.to)
		}
	}
	b.spend(1 + len(next))
	return next
}

// weakest keeps the live states that accept something that the others do not. All have one past.
func (b *builder) weakest(states []int) []int {
	states = slices.DeleteFunc(states, func(s int) bool { return !b.states[s].live })
	slices.Sort(states)
	return withoutStronger(states, func(x, y int) bool { return b.entails(b.states[x].owed, b.states[y].owed) })
}
