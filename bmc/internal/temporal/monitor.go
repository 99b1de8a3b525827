package temporal

import (
	"fmt"

	"sbtbmc/smt"
)

// Monitor accepts the runs that satisfy a formula: those that reach a Done tick and, if it is
// Liveness, those that go on forever and meet each Fair condition again and again. No tick of an
// accepted run is Blocked.
//
// Its state is the set of obligations that earlier ticks have passed on. A bounded operator keeps
// one counter, since the tightest deadline implies the others. It guesses, through an input, only
// where the present cannot decide.
type Monitor struct {
	States        []smt.State
	Inputs        []*smt.Term
	Blocked, Done *smt.Term
	Fair          []*smt.Term
	Liveness      bool
	// Follows has the part of the formula that each state variable is kept for, if there is one.
	Follows map[*smt.Term]*Formula
}

// maxShift bounds a shift that must remember a truth value for each tick.
const maxShift = 2000

// ErrShift is returned for a formula that would need too large a monitor.
var ErrShift = fmt.Errorf("a lower bound above %d ticks is supported only in the future and outside repeated obligations", maxShift)

type monitorBuilder struct {
	Monitor
	b       *smt.Builder
	current *Formula // the part that is being built
	atom    func(*smt.Term) *smt.Term
	needs   map[*Formula][]*smt.Term
	repeats map[*Formula]bool // it may be needed in more than one tick of a run
	values  map[*Formula]*smt.Term
	blocked []*smt.Term
	pending []*smt.Term
	err     error
}

// NewMonitor builds the monitor of a linear formula. It reads each atom through the given function.
func NewMonitor(b *smt.Builder, f *Formula, atom func(*smt.Term) *smt.Term) (*Monitor, error) {
	m := &monitorBuilder{b: b, atom: atom, needs: map[*Formula][]*smt.Term{}, repeats: map[*Formula]bool{}, values: map[*Formula]*smt.Term{}}
	if f.Op == Until && f.Ticks == Unbounded && f.Left.Term == smt.True && f.Right.present && !f.Right.guesses() {
		if m.Blocked, m.Done = smt.False, m.value(f.Right); f.Target() == nil {
			m.follow(f.Clock)
		}
		return &m.Monitor, m.err
	}
	// An unbounded operator at the root starts with its own obligation set, and needs no other flag.
	selfStarting := (f.Op == Until || f.Op == Release) && f.Ticks == Unbounded
	if !selfStarting {
		first := m.flag("first", smt.True)
		m.setNext(first, smt.False)
		m.needs[f] = []*smt.Term{m.States[first].Var}
	}
	for _, g := range f.parentsFirst() {
		if starts := g == f && selfStarting; starts || len(m.needs[g]) > 0 {
			m.repeats[g] = m.repeats[g] || len(m.needs[g]) > 1
			m.discharge(g, b.Or(m.needs[g]...), smt.Truth(starts))
		}
	}
	m.Blocked, m.Done = b.Or(m.blocked...), b.Not(b.Or(m.pending...))
	m.follow(f.Clock)
	return &m.Monitor, m.err
}

// guesses reports whether a past operator in f looks back on a statement about the future.
func (f *Formula) guesses() bool {
	for _, g := range f.parentsFirst() {
		if !g.present {
			return true
		}
	}
	return false
}

func (m *monitorBuilder) state(purpose string, init *smt.Term, within smt.Interval) int {
	v := m.b.Var(fmt.Sprintf("spec#%s%d", purpose, len(m.States)+1), init.Sort, within)
	if m.Follows == nil {
		m.Follows = map[*smt.Term]*Formula{}
	}
	m.Follows[v] = m.current
	m.States = append(m.States, smt.State{Var: v, Init: init, Domain: smt.True})
	return len(m.States) - 1
}

func (m *monitorBuilder) flag(purpose string, init *smt.Term) int {
	return m.state(purpose, init, smt.Interval{})
}

func (m *monitorBuilder) counter(top int) (index int, left *smt.Term) {
	index = m.state("ticks", m.b.Int(0), smt.Interval{Hi: int64(top)})
	return index, m.States[index].Var
}

func (m *monitorBuilder) setNext(state int, next *smt.Term) { m.States[state].Next = next }

func (m *monitorBuilder) countDown(t *smt.Term) *smt.Term {
	return m.b.Max(m.b.Int(0), m.b.Add(t, m.b.Int(-1)))
}

func (m *monitorBuilder) positive(t *smt.Term) *smt.Term { return m.b.Le(m.b.Int(1), t) }

func (m *monitorBuilder) guess() *smt.Term {
	m.Inputs = append(m.Inputs, m.b.Flag("spec#guess"))
	return m.Inputs[len(m.Inputs)-1]
}

func (m *monitorBuilder) need(f *Formula, when *smt.Term, repeats bool) {
	if when != smt.False {
		m.needs[f], m.repeats[f] = append(m.needs[f], when), m.repeats[f] || repeats
	}
}

// attempt returns where f is made to hold, out of the ticks in which that would help: wherever it
// does hold if the present decides that, and otherwise where a guess says so.
func (m *monitorBuilder) attempt(f *Formula, helps *smt.Term, repeats bool) *smt.Term {
	if f.present {
		return m.b.And(helps, m.value(f))
	}
	taken := m.b.And(helps, m.guess())
	m.need(f, taken, repeats)
	return taken
}

// discharge makes f hold in the ticks in which it is needed.
func (m *monitorBuilder) discharge(f *Formula, needed, starts *smt.Term) {
	b, repeats := m.b, m.repeats[f]
	m.current = f
	switch {
	case f.present:
		m.blocked = append(m.blocked, b.And(needed, b.Not(m.value(f))))
	case f.Op == And:
		m.need(f.Left, needed, repeats)
		m.need(f.Right, needed, repeats)
	case f.Op == Or:
		first, second := f.Left, f.Right
		if second.present {
			first, second = second, first
		}
		m.need(second, b.And(needed, b.Not(m.attempt(first, needed, repeats))), repeats)
	case f.Op == Next && !repeats && f.Ticks > 1:
		state, left := m.counter(f.Ticks)
		next := b.Ite(needed, b.Int(int64(f.Ticks)), m.countDown(left))
		m.setNext(state, next)
		m.pending = append(m.pending, m.positive(next))
		m.need(f.Right, b.Eq(left, b.Int(1)), false)
	case f.Op == Next:
		m.need(f.Right, m.delay(needed, f.Ticks, smt.False, true), repeats)
	case f.Ticks == Unbounded:
		state := m.flag("waiting", starts)
		open := m.step(f, b.Or(needed, m.States[state].Var))
		m.setNext(state, open)
		if m.pending = append(m.pending, open); f.Op == Until {
			m.Fair = append(m.Fair, b.Not(open))
		} else {
			m.Liveness = true
		}
	default:
		m.bounded(f, needed)
	}
}

// step does one tick of an Until or a Release that is due, and returns where it stays open.
func (m *monitorBuilder) step(f *Formula, due *smt.Term) *smt.Term {
	ending, lasting := f.Right, f.Left
	if f.Op == Release {
		ending, lasting = lasting, ending
	}
	open := m.b.And(due, m.b.Not(m.attempt(ending, due, m.repeats[f])))
	if f.Op == Until {
		due = open
	}
	m.need(lasting, due, true)
	return open
}

func (m *monitorBuilder) bounded(f *Formula, needed *smt.Term) {
	b := m.b
	state, left := m.counter(f.Ticks)
	// A new Release outlasts the one under way; a new Until is met by meeting the old one.
	restart := needed
	if f.Op == Until {
		restart = b.And(needed, b.Not(m.positive(left)))
	}
	ticks := b.Ite(restart, b.Int(int64(f.Ticks)+1), left)
	open := m.step(f, b.Or(needed, m.positive(left)))
	last := b.Le(ticks, b.Int(1))
	if f.Op == Until {
		m.blocked = append(m.blocked, b.And(open, last))
	}
	m.setNext(state, b.Ite(open, m.countDown(ticks), b.Int(0)))
	m.pending = append(m.pending, b.And(open, b.Not(last)))
}

// delay returns what t was some ticks ago.
func (m *monitorBuilder) delay(t *smt.Term, ticks int, before *smt.Term, obligation bool) *smt.Term {
	if ticks > maxShift {
		m.err = ErrShift
		return t
	}
	for range ticks {
		if obligation {
			m.pending = append(m.pending, t)
		}
		state := m.flag("earlier", before)
		m.setNext(state, t)
		t = m.States[state].Var
	}
	return t
}

// value is the truth of a formula in this tick. Where a past operator looks back on the future,
// it is a guess that the monitor must then make good.
func (m *monitorBuilder) value(f *Formula) *smt.Term {
	if m.values[f] == nil {
		outer := m.current
		m.current = f
		m.values[f], m.current = m.newValue(f), outer
	}
	return m.values[f]
}

func (m *monitorBuilder) newValue(f *Formula) *smt.Term {
	b := m.b
	switch {
	case !f.present:
		return m.attempt(f, smt.True, true)
	case f.Op == Atom && f.Term.IsConst():
		return f.Term
	case f.Op == Atom:
		return m.atom(f.Term)
	case f.Op == And:
		return b.And(m.value(f.Left), m.value(f.Right))
	case f.Op == Or:
		return b.Or(m.value(f.Left), m.value(f.Right))
	case f.Op == Since:
		return m.since(m.value(f.Left), m.value(f.Right), f.Ticks)
	case f.Op == Triggered:
		return b.Not(m.since(b.Not(m.value(f.Left)), b.Not(m.value(f.Right)), f.Ticks))
	}
	return m.delay(m.value(f.Right), f.Ticks, smt.Truth(f.Op == WeakPrevious), false)
}

func (m *monitorBuilder) since(lasting, event *smt.Term, bound int) *smt.Term {
	b := m.b
	if bound == Unbounded {
		state := m.flag("since", smt.False)
		m.setNext(state, b.Or(event, b.And(lasting, m.States[state].Var)))
		return m.States[state].Next
	}
	state, left := m.counter(bound)
	m.setNext(state, b.Ite(event, b.Int(int64(bound)), b.Ite(lasting, m.countDown(left), b.Int(0))))
	return b.Or(event, b.And(lasting, m.positive(left)))
}
