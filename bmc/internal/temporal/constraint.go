package temporal

import (
	"errors"
	"slices"

	"sbtbmc/smt"
)

func (f *Formula) always() bool {
	return f.Op == Release && f.Ticks == Unbounded && f.Left.Term == smt.False
}

func (f *Formula) settled() bool { return f.present && !f.guesses() }

// NewConstraint builds a monitor for an LTL formula that is assumed. The endless runs that satisfy
// the formula are those that it never finds Blocked, and that meet each Fair condition again and
// again. The usual assumptions, "always p" and "always eventually p", need no state of their own.
func NewConstraint(b *smt.Builder, f *Formula) (*Monitor, error) {
	same := func(atom *smt.Term) *smt.Term { return atom }
	m := &monitorBuilder{b: b, atom: same, values: map[*Formula]*smt.Term{}}
	var parts []*Monitor
	for pending := []*Formula{f}; len(pending) > 0; pending = pending[1:] {
		switch g := pending[0]; {
		case g.Op == And:
			pending = append(pending, g.Left, g.Right)
		case g.always() && g.Right.settled():
			m.blocked = append(m.blocked, b.Not(m.value(g.Right)))
		case g.always() && g.Right.Eventually() && g.Right.Right.settled():
			m.Fair = append(m.Fair, m.value(g.Right.Right))
		default:
			if g.Eventually() { // which on its own would get a monitor with no Fair condition
				x := Factory{Clock: f.Clock}
				g = x.Junction(And, x.Atom(smt.True), g)
			}
			part, err := NewMonitor(b, g, same)
			parts, m.err = append(parts, part), errors.Join(m.err, err)
		}
	}
	m.Blocked, m.Done = b.Or(m.blocked...), smt.False
	m.follow(f.Clock)
	for _, part := range parts {
		m.States, m.Inputs, m.Fair = append(m.States, part.States...), append(m.Inputs, part.Inputs...), append(m.Fair, part.Fair...)
		m.Blocked = b.Or(m.Blocked, part.Blocked)
	}
	return &m.Monitor, m.err
}

// Endless reports whether there may be a run that satisfies f although no beginning of it shows that.
func (f *Formula) Endless() bool {
	return slices.ContainsFunc(f.parentsFirst(), func(g *Formula) bool {
		return g.Op == Release && g.Ticks == Unbounded || g.present && g.guesses()
	})
}

// Prefix returns the formula of the runs with a beginning that shows f, and in which ok is true at
// every tick that it takes to. It is nil if there plainly are none.
func (x *Factory) Prefix(b *smt.Builder, f *Formula, ok *smt.Term) *Formula {
	done := map[*Formula]*Formula{nil: nil}
	for _, g := range slices.Backward(f.parentsFirst()) {
		left, right := done[g.Left], done[g.Right]
		switch {
		case g.Op == Atom:
			done[g] = x.Atom(b.And(g.Term, ok))
		case g.settled():
			done[g] = x.Junction(And, g, x.Atom(ok))
		case g.present, g.always():
		case g.Op == Or && (left == nil || right == nil):
			if done[g] = left; left == nil {
				done[g] = right
			}
		case right == nil:
		case g.Op == Next:
			done[g] = x.Shift(Next, false, g.Ticks, right)
		case g.Op == Until && left == nil:
			done[g] = right
		case left == nil:
		case g.Op == And || g.Op == Or:
			done[g] = x.Junction(g.Op, left, right)
		case g.Op == Release && g.Ticks == Unbounded:
			done[g] = x.Binary(Until, false, right, x.Junction(And, left, right), 0, Unbounded)
		case g.Left.Op == Atom && g.Left.Term.IsConst():
			done[g] = x.Binary(g.Op, false, g.Left, right, 0, g.Ticks)
		default:
			done[g] = x.Binary(g.Op, false, left, right, 0, g.Ticks)
		}
	}
	return done[f]
}
