package encode

import (
	"fmt"
	"slices"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// statusTerms says, by Status, what a node returns if it is ticked.
type statusTerms [model.Failure + 1]*smt.Term

type nodeTerms struct {
	active  *guard
	returns statusTerms
	kept    *smt.Term // the node and all its ancestors returned running; built on demand

	entered, left instant
	noted         []occurrence // the events of a Programmed node
}

func (n *nodeTerms) impossible() (set statusSet) {
	for status := model.Success; status <= model.Failure; status++ {
		if n.returns[status] == smt.False {
			set |= 1 << status
		}
	}
	return set
}

// node encodes a node that is ticked under g. It leaves every view as it found it, and returns
// the changes for the parent to apply.
func (r *encoder) node(n *model.Node, g *guard) []write {
	terms := &r.nodes[n.Index]
	terms.active, terms.entered = g, r.now()
	defer func() { terms.left = r.now() }()
	switch n.Kind {
	case model.Check:
		holds := r.expr(n.Condition, g)
		terms.returns = statusTerms{model.Success: holds, model.Running: smt.False, model.Failure: r.b.Not(holds)}
		return nil
	case model.Action:
		return r.action(n, g)
	case model.Sequence:
		return r.inTurn(n, g, model.Success, model.Failure)
	case model.Selector:
		return r.inTurn(n, g, model.Failure, model.Success)
	case model.ParallelAll, model.ParallelOne:
		return r.inParallel(n, g)
	case model.OneShot:
		return r.oneShot(n, g)
	}
	return r.decorate(n, g)
}

func (r *encoder) kept(n *model.Node) *smt.Term {
	if n == nil {
		return smt.True
	}
	terms := &r.nodes[n.Index]
	if terms.kept == nil {
		terms.kept = r.b.And(r.kept(n.Parent), terms.active.build(r.b), terms.returns[model.Running])
	}
	return terms.kept
}

// memory adds a state variable from 0 to top for a node. Its next value is asked for once the
// whole tree is encoded, since it depends on what the ancestors return.
func (r *encoder) memory(n *model.Node, purpose string, top int, next func() *smt.Term) *smt.Term {
	state := r.newState(fmt.Sprintf("%s#%s", n.Name, purpose), smt.Int, smt.Interval{Hi: int64(top)}, r.b.Int(0), Origin{Node: n})
	r.afterTree = append(r.afterTree, func() { r.System.States[state].Next = next() })
	return r.System.States[state].Var
}

// inTurn encodes a sequence or a selector, which ticks children for as long as they return goOn.
func (r *encoder) inTurn(n *model.Node, g *guard, goOn, giveUp model.Status) []write {
	b := r.b
	stops, passes := make([]*smt.Term, len(n.Children)), make([]*smt.Term, len(n.Children))
	resume := b.Int(0)
	if n.Memory {
		resume = r.memory(n, "resume", len(n.Children)-1, func() *smt.Term {
			next := b.Int(0)
			for i, child := range slices.Backward(n.Children[1:]) {
				next = b.Ite(r.kept(child), b.Int(int64(i+1)), next)
			}
			return next
		})
	}
	m := merger{encoder: r, goOn: goOn}
	for i, child := range n.Children {
		enabled := smt.True
		if n.Memory {
			enabled = b.Le(resume, b.Int(int64(i)))
		}
		m.add(i, r.node(child, g.when(enabled)), enabled)
		returns := r.nodes[child.Index].returns
		passes[i] = b.Implies(enabled, returns[goOn])
		if stops[i] = returns[giveUp]; n.Memory || returns[model.Running] != smt.False {
			stops[i] = b.Not(passes[i])
		}
		g = g.when(passes[i])
	}
	terms := &r.nodes[n.Index]
	running := smt.False
	for i, child := range slices.Backward(n.Children) {
		running = b.Ite(stops[i], r.nodes[child.Index].returns[model.Running], running)
	}
	terms.returns[goOn], terms.returns[model.Running] = b.And(passes...), running
	terms.returns[giveUp] = b.And(b.Not(terms.returns[goOn]), b.Not(running))
	return m.finish(n, stops)
}

func (r *encoder) inParallel(n *model.Node, g *guard) []write {
	b := r.b
	successes, failures := make([]*smt.Term, len(n.Children)), make([]*smt.Term, len(n.Children))
	m := merger{encoder: r, goOn: model.Invalid}
	for i, child := range n.Children {
		enabled := smt.True
		if n.Memory {
			enabled = b.Eq(b.Int(0), r.memory(child, "done", 1, func() *smt.Term {
				return b.Ite(b.And(r.kept(n), successes[i]), b.Int(1), b.Int(0))
			}))
		}
		m.add(i, r.node(child, g.when(enabled)), enabled)
		returns := r.nodes[child.Index].returns
		successes[i], failures[i] = b.Implies(enabled, returns[model.Success]), b.And(enabled, returns[model.Failure])
	}
	failure, success := b.Or(failures...), b.And(successes...)
	if n.Kind == model.ParallelOne {
		success = b.And(b.Not(failure), b.Or(successes...))
	}
	running := b.And(b.Not(failure), b.Not(success))
	if !slices.ContainsFunc(n.Children, func(child *model.Node) bool { return r.nodes[child.Index].returns[model.Running] != smt.False }) {
		running = smt.False
	}
	r.nodes[n.Index].returns = statusTerms{model.Success: success, model.Running: running, model.Failure: failure}
	return m.finish(n, nil)
}

// decorate encodes an inverter, an X_is_Y, or a decorator that counts.
func (r *encoder) decorate(n *model.Node, g *guard) []write {
	b := r.b
	writes := r.node(n.Children[0], g)
	child := r.nodes[n.Children[0].Index].returns
	becomes := [...]model.Status{model.Invalid, model.Success, model.Running, model.Failure}
	switch n.Kind {
	case model.Inverter:
		becomes[model.Success], becomes[model.Failure] = model.Failure, model.Success
	case model.Remap:
		becomes[n.From] = n.To
	}
	returns := statusTerms{model.Success: smt.False, model.Running: smt.False, model.Failure: smt.False}
	for status := model.Success; status <= model.Failure; status++ {
		returns[becomes[status]] = b.Or(returns[becomes[status]], child[status])
	}
	counts, atLast := n.Kind.Counts()
	if counts != model.Invalid {
		var count *smt.Term
		count = r.memory(n, "count", n.Times-1, func() *smt.Term {
			counted := b.Min(b.Add(count, b.Int(1)), b.Int(int64(n.Times-1)))
			return b.Ite(r.kept(n), b.Ite(child[counts], counted, count), b.Int(0))
		})
		last := b.Eq(count, b.Int(int64(n.Times-1)))
		returns[counts] = smt.False
		returns[atLast] = b.Or(returns[atLast], b.And(child[counts], last))
		returns[model.Running] = b.Or(returns[model.Running], b.And(child[counts], b.Not(last)))
	}
	r.nodes[n.Index].returns = returns
	for i, w := range writes {
		touched := statusSet(0)
		for status := model.Success; status <= model.Failure; status++ {
			if !w.untouched.has(status) {
				touched |= 1 << becomes[status]
			}
		}
		if touched.has(counts) {
			touched |= 1<<model.Running | 1<<atLast
		}
		writes[i].untouched = ^touched
	}
	return writes
}

func (r *encoder) oneShot(n *model.Node, g *guard) []write {
	const succeeded, failed = 1, 2
	b := r.b
	terms := &r.nodes[n.Index]
	var latch *smt.Term
	latch = r.memory(n, "latch", failed, func() *smt.Term {
		latches := func(status model.Status, listed bool) *smt.Term {
			return b.And(smt.Truth(listed), g.build(b), terms.returns[status])
		}
		return b.Ite(latches(model.Success, n.OnSuccess), b.Int(succeeded), b.Ite(latches(model.Failure, n.OnFailure), b.Int(failed), latch))
	})
	open := b.Eq(latch, b.Int(0))
	m := merger{encoder: r, goOn: model.Invalid}
	m.add(0, r.node(n.Children[0], g.when(open)), open)
	child := r.nodes[n.Children[0].Index].returns
	terms.returns = statusTerms{
		model.Success: b.Ite(open, child[model.Success], b.Eq(latch, b.Int(succeeded))),
		model.Running: b.And(open, child[model.Running]),
		model.Failure: b.Ite(open, child[model.Failure], b.Eq(latch, b.Int(failed))),
	}
	return m.finish(n, nil)
}
