package temporal

import (
	"slices"

	"sbtbmc/smt"
)

// follow makes the monitor stand still in the steps that end no tick, and accept an endless run only
// if its ticks all end.
func (m *monitorBuilder) follow(clock *smt.Term) {
	if clock == nil {
		return
	}
	b, ends := m.b, m.atom(clock)
	for i, state := range m.States {
		m.setNext(i, b.Ite(ends, state.Next, state.Var))
	}
	m.Blocked, m.Done = b.And(ends, m.Blocked), b.And(ends, m.Done)
	for i, condition := range m.Fair {
		m.Fair[i] = b.And(ends, condition)
	}
	if m.Liveness && len(m.Fair) == 0 {
		m.Fair = []*smt.Term{ends}
	}
}

// Unclocked restates a CTL formula that has a Clock as one about steps, since Branching knows no
// other. It returns nil if the formula asks for an endless path, which would also have to be one
// whose ticks all end.
func Unclocked(b *smt.Builder, f *Formula) *Formula {
	x := Factory{CTL: true}
	ends, goesOn := x.Atom(f.Clock), x.Atom(b.Not(f.Clock))
	atEnd := func(g *Formula) *Formula { return x.Junction(And, ends, g) }
	ifEnd := func(g *Formula) *Formula { return x.Junction(Or, goesOn, g) }
	// thisTick says that g is true as some, or every, way of finishing this tick ends.
	thisTick := func(universal bool, g *Formula) *Formula {
		if universal {
			return x.Binary(Release, true, ends, ifEnd(g), 0, Unbounded)
		}
		return x.Binary(Until, false, goesOn, atEnd(g), 0, Unbounded)
	}
	done := map[*Formula]*Formula{}
	for _, g := range slices.Backward(f.parentsFirst()) {
		switch left, right := done[g.Left], done[g.Right]; {
		case g.Op == Atom:
			done[g] = x.Atom(g.Term)
		case g.Op == And || g.Op == Or:
			done[g] = x.Junction(g.Op, left, right)
		case g.Op == Next:
			done[g] = x.Shift(Next, g.Universal, 1, thisTick(g.Universal, right))
		case g.Op == Until && !g.Universal:
			done[g] = x.Binary(Until, false, ifEnd(left), atEnd(right), 0, Unbounded)
		case g.Op == Release && g.Universal:
			done[g] = x.Binary(Release, true, atEnd(left), ifEnd(right), 0, Unbounded)
		default:
			return nil
		}
	}
	return thisTick(false, done[f])
}
