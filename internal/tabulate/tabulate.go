// Package tabulate works out the tables that stand for a model's networks in its encoding.
//
// A table needs only the inputs that some run gives the network. A search of the reachable states
// finds those, and has them evaluated in batches. Where it is cheaper to evaluate every input that
// the ranges of the variables allow, that is done instead. Both get an allowance that doubles from
// round to round, and in between a check can work with the tables so far, since many specifications
// need little of a network.
//
// No verdict rests on the search. A gap in a finished table is a fault, so the proof of safety
// covers it.
package tabulate

import (
	"context"
	"errors"
	"iter"
	"slices"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Work is counted in multiplications of the kernel.
const (
	tickWork       = 40_000 // of the search
	firstAllowance = 2_000_000_000
	// A whole table is sure to be enough, and is made on all cores. So from the second round on it may
	// cost this many times the allowance.
	wholeTableBias = 16
	// A larger network is no use to a solver.
	maxPiecewiseWork = 1_000_000
)

// Tables has what is known so far of a model's networks.
type Tables struct {
	model     *sbt.Model
	networks  []*network
	memory    int64
	allowance int64
	resume    func() (struct{}, bool)
	stop      func()
	search    *search
	learned   bool // some rows come from a Guide, and no run may reach them
}

// New starts on a model, with so many bytes to use. The caller must Close the result.
func New(ctx context.Context, m *sbt.Model, memory int64) (*Tables, error) {
	t := &Tables{model: m, memory: memory}
	for _, n := range m.Networks() {
		t.networks = append(t.networks, newNetwork(n))
	}
	b := smt.NewBuilder()
	if err := b.Watched(ctx.Err, func() {
		t.search = newSearch(t, sbt.EncodeWith(b, t.with(func(*network) *sbt.Table { return &sbt.Table{Gaps: sbt.ProbedGaps} })))
	}); err != nil {
		return nil, err
	}
	t.resume, t.stop = iter.Pull(t.search.slices(ctx))
	return t, nil
}

// Close ends the search.
func (t *Tables) Close() { t.stop() }

func (t *Tables) network(n *sbt.Network) *network {
	return t.networks[slices.IndexFunc(t.networks, func(own *network) bool { return own.Network == n })]
}

func (t *Tables) with(table func(*network) *sbt.Table) *sbt.Model {
	m := *t.model
	m.Tables = map[*sbt.Network]*sbt.Table{}
	for _, n := range t.networks {
		m.Tables[n.Network] = table(n)
	}
	return &m
}

// Complete reports whether the tables have every input that a run can give.
func (t *Tables) Complete() bool {
	return t.search.finished || !slices.ContainsFunc(t.networks, func(n *network) bool { return n.whole == nil })
}

// Stuck returns why no more rounds can complete the tables, if that is so.
func (t *Tables) Stuck() error {
	if !slices.ContainsFunc(t.networks, func(n *network) bool { return n.whole == nil && !n.fits(t.memory) }) {
		return nil
	}
	return t.search.setback
}

// Extend does a round of work, unless ctx ends.
func (t *Tables) Extend(ctx context.Context) {
	const maxAllowance = 1 << 55
	forWhole := int64(firstAllowance)
	if t.allowance = min(max(2*t.allowance, firstAllowance), maxAllowance); t.allowance > firstAllowance {
		forWhole = wholeTableBias * t.allowance
	}
	cost := int64(0)
	open := slices.DeleteFunc(slices.Clone(t.networks), func(n *network) bool { return n.whole != nil || !n.fits(t.memory) })
	for _, n := range open {
		cost += n.size() * n.work()
	}
	for _, n := range open {
		if cost <= forWhole {
			n.evaluateAll(ctx)
		}
	}
	if !t.Complete() {
		t.explore(t.allowance)
	}
}

func (t *Tables) explore(allowance int64) {
	t.search.allowance = allowance
	t.resume()
}

// Model returns a copy of the model with the tables so far, and whether it has the model's runs and
// no others. If piecewise is set, an exact network that has no complete table is left to the solver.
func (t *Tables) Model(piecewise bool) (m *sbt.Model, exact bool) {
	exact = true
	m = t.with(func(n *network) *sbt.Table {
		switch {
		case n.whole != nil:
			return n.whole
		case t.search.finished:
			return n.reached(sbt.ForbiddenGaps)
		case piecewise && n.Function.Exact && n.Function.Work() <= maxPiecewiseWork:
			return nil
		}
		exact = false
		return n.reached(sbt.FreeGaps)
	})
	return m, exact
}

// CloseCall is an answer that another order of summation might change.
type CloseCall struct {
	*sbt.Inference
	Others int
	// Reached is set if it is known that a run gives the network these inputs.
	Reached bool
}

// CloseCalls returns one for each network whose table has any that a run may reach.
func (t *Tables) CloseCalls() (calls []CloseCall) {
	if !t.search.finished && slices.ContainsFunc(t.networks, func(n *network) bool { return n.closeInWhole.count > 0 }) {
		t.explore(firstAllowance)
	}
	for _, n := range t.networks {
		if c := n.closeInReached; c.count > 0 {
			calls = append(calls, CloseCall{n.Infer(n.inputsFor(c.first)), c.count - 1, !t.learned})
		} else if c = n.closeInWhole; c.count > 0 && !t.search.finished {
			calls = append(calls, CloseCall{n.Infer(n.inputsFor(c.first)), c.count - 1, false})
		}
	}
	return calls
}

// Exactly returns a copy of a model whose encoding has its runs and no others, or the model itself
// if it has no networks. It gives up after some seconds of work.
func Exactly(ctx context.Context, m *sbt.Model) (*sbt.Model, error) {
	const memory, rounds, roundsBeforePiecewise = 2 << 30, 7, 3
	if m.Tables != nil || len(m.Networks()) == 0 {
		return m, nil
	}
	t, err := New(ctx, m, memory)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	for round := 1; ctx.Err() == nil; round++ {
		t.Extend(ctx)
		last := round == rounds || t.Stuck() != nil
		if !last && !t.Complete() && round != roundsBeforePiecewise {
			continue
		}
		if tabulated, exact := t.Model(true); exact {
			return tabulated, nil
		} else if last {
			return nil, errors.New("the networks are given too many different inputs for a table; narrow the domains that the inputs depend on")
		}
	}
	return nil, ctx.Err()
}
