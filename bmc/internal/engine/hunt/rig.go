package hunt

import (
	"slices"

	"sbtbmc/bmc/internal/prover/invariant"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

const (
	maxConditions, maxAtoms = 10, 6
	maxNumbers, maxForms    = 24, 12
	distanceDepth           = 12
)

// rig is a product compiled for walking, with the instruments that steer a search.
type rig struct {
	machine
	b       *smt.Builder
	product *task.Product
	// look computes what depends on the state alone, step the rest of a step, and measure the gauges.
	start, look, step, measure code

	states, inputs, initInputs []int32
	inits, nexts, fair         []int32
	initBlocked, initBad       int32
	blocked, bad               int32

	// Choices may depend on switches, which have few values, and on dials, which are numbers.
	switches, dials []sensor
	// gauges are numbers worth making small. The first aims of them measure the way to the goal.
	gauges    []int32
	aims      int
	constants []float64
}

type sensor struct {
	term *smt.Term
	at   int32
}

func newRig(b *smt.Builder, p *task.Product) *rig {
	g := &rig{machine: machine{of: map[*smt.Term]int32{}, r: []float64{0}}, b: b, product: p}
	var variables, inits, nexts []*smt.Term
	for _, state := range p.Cone.States {
		variables, inits, nexts = append(variables, state.Var), append(inits, state.Init), append(nexts, state.Next)
	}
	g.states, g.inputs, g.initInputs = g.registers(variables), g.registers(p.Cone.Inputs), g.registers(p.Cone.InitInputs)
	g.inits, g.initBlocked, g.initBad = g.registers(inits), g.register(p.Cone.InitBlocked), g.register(p.InitBad)
	g.start = g.finish()

	hints := invariant.Gather(b, p.Cone, append(slices.Clone(p.Atoms), p.Bad)...)
	g.addSensors(hints)
	g.look = g.finish()

	g.nexts, g.fair, g.blocked, g.bad = g.registers(nexts), g.registers(p.Fair), g.register(p.Cone.Blocked), g.register(p.Bad)
	g.step = g.finish()

	g.addGauges(hints)
	g.measure = g.finish()
	for _, c := range hints.Constants {
		g.constants = append(g.constants, toFloat(c))
	}
	return g
}

func first[T any](list []T, n int) []T { return list[:min(len(list), n)] }

func (g *rig) addSensors(hints *invariant.Hints) {
	var modes []*smt.Term
	for _, mode := range hints.Modes {
		modes = append(modes, mode.Var)
	}
	conditions := slices.DeleteFunc(slices.Clone(hints.Conditions), func(t *smt.Term) bool { return hints.IsMode(t.Args[0]) })
	for _, t := range slices.Concat(modes, first(conditions, maxConditions)) {
		g.switches = append(g.switches, sensor{t, g.register(t)})
	}
	for _, t := range hints.Numbers {
		if !hints.IsMode(t) && t.Range.Hi-t.Range.Lo > fewValues/2 {
			g.dials = append(g.dials, sensor{t, g.register(t)})
		}
	}
}

func (g *rig) addGauges(hints *invariant.Hints) {
	b, p := g.b, g.product
	ruler := ruler{b, map[claim]*smt.Term{}}
	var gauges []*smt.Term
	if len(p.Monitor.States) == 0 {
		gauges = append(gauges, ruler.distance(p.Bad, true, 0))
	} else {
		for _, atom := range first(p.Atoms, maxAtoms) {
			gauges = append(gauges, ruler.distance(atom, true, 0), ruler.distance(atom, false, 0))
		}
	}
	g.aims = len(gauges)
	for _, dial := range first(g.dials, maxNumbers) {
		gauges = append(gauges, dial.term, b.Neg(dial.term))
	}
	for _, form := range first(hints.Forms, maxForms) {
		gauges = append(gauges, b.Abs(form))
	}
	// With this one, which never changes, the shortest way into each cell is kept.
	g.gauges = g.registers(append(gauges, b.Int(0)))
}

// ruler says how far a condition is from having some truth: 0 where it has it.
type ruler struct {
	b    *smt.Builder
	done map[claim]*smt.Term
}

type claim struct {
	term  *smt.Term
	truth bool
}

func (r ruler) distance(t *smt.Term, truth bool, depth int) *smt.Term {
	key := claim{t, truth}
	if r.done[key] == nil {
		r.done[key] = r.measure(t, truth, depth+1)
	}
	return r.done[key]
}

func (r ruler) measure(t *smt.Term, truth bool, depth int) *smt.Term {
	b := r.b
	gap := b.Int(0)
	switch {
	case depth > distanceDepth:
	case t.Op == smt.OpNot:
		return r.distance(t.Args[0], !truth, depth)
	case t.Op == smt.OpAnd || t.Op == smt.OpOr:
		total := r.distance(t.Args[0], truth, depth)
		for _, arg := range t.Args[1:] {
			part := r.distance(arg, truth, depth)
			if t.Op == smt.OpAnd == truth {
				total = b.Add(total, part)
			} else {
				// The harmonic mean falls with every way out, where the least would hide all but one.
				total = b.RealDiv(b.Mul(total, part), b.Add(total, part))
			}
		}
		return total
	case t.Op == smt.OpIte:
		return b.Ite(t.Args[0], r.distance(t.Args[1], truth, depth), r.distance(t.Args[2], truth, depth))
	case t.Op == smt.OpLe || t.Op == smt.OpEq && truth && t.Args[0].Sort != smt.Bool:
		gap = b.Abs(b.Sub(t.Args[0], t.Args[1]))
	case t.Op == smt.OpIn:
		gap = r.gapTo(t, truth)
	}
	return b.Ite(b.Eq(t, smt.Truth(truth)), b.Int(0), b.Add(gap, b.Int(1)))
}

func (r ruler) gapTo(in *smt.Term, inside bool) (gap *smt.Term) {
	const maxIntervals = 4
	b, subject, set := r.b, in.Args[0], in.Set
	if !inside {
		set = set.Complement(subject.Range)
	}
	for _, i := range first(set, maxIntervals) {
		own := b.Max(b.Sub(b.Int(i.Lo), subject), b.Sub(subject, b.Int(i.Hi)))
		if gap != nil {
			own = b.Min(gap, own)
		}
		gap = own
	}
	return gap
}

func (g *rig) load(registers []int32, values []float64) {
	for i, at := range registers {
		g.r[at] = values[i]
	}
}

func (g *rig) appendValues(values []float64, registers []int32) []float64 {
	for _, at := range registers {
		values = append(values, g.r[at])
	}
	return values
}

// begin computes the initial state for some inputs. It is nil if they are blocked.
func (g *rig) begin(initial []float64) (state []float64, bad bool) {
	g.load(g.initInputs, initial)
	if g.run(g.start, 0); g.r[g.initBlocked] == 0 {
		state = g.appendValues([]float64{}, g.inits)
	}
	return state, g.r[g.initBad] != 0
}

// cost is the work of one step, in instructions.
func (g *rig) cost() int64 {
	const bookkeeping, perInput = 30, 5
	return int64(len(g.look) + len(g.step) + len(g.measure) + len(g.gauges) + len(g.states) + perInput*len(g.inputs) + bookkeeping)
}
