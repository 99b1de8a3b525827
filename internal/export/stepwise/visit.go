package stepwise

import (
	"slices"

	"sbtbmc/sbt"
)

// visit returns the statements that run when a node is active. A node that has a status hands
// control to its parent; one that has none yet, to the child whose turn it is.
func (b *builder) visit(n *sbt.Node) []*sbt.Step {
	var steps []*sbt.Step
	var turns []sbt.Case
	switch n.Kind {
	case sbt.Check:
		steps = []*sbt.Step{set(b.statuses[n.Index], firstOf([]sbt.Case{when(n.Condition, b.status(sbt.Success))}, b.status(sbt.Failure)))}
	case sbt.Action:
		steps = b.action(n)
	case sbt.Sequence:
		steps, turns = b.inTurn(n, sbt.Success)
	case sbt.Selector:
		steps, turns = b.inTurn(n, sbt.Failure)
	case sbt.ParallelAll, sbt.ParallelOne:
		steps, turns = b.inParallel(n)
	default:
		steps, turns = b.decorate(n), []sbt.Case{when(constant(sbt.BoolValue(true)), b.places[n.Children[0].Index])}
	}
	parent := b.afterTree
	if n.Parent != nil {
		parent = b.places[n.Parent.Index]
	}
	turns = slices.Insert(turns, 0, when(call(sbt.OpNot, b.returned(n, sbt.Invalid)), parent))
	return append(steps, set(b.active, firstOf(turns, parent)))
}

func (b *builder) action(n *sbt.Node) (steps []*sbt.Step) {
	for _, step := range n.Steps {
		switch step.Kind {
		case sbt.Return:
			outcome := &sbt.Assign{}
			for _, o := range step.Outcomes {
				outcome.Cases = append(outcome.Cases, when(o.When, b.status(o.Status)))
			}
			steps = append(steps, set(b.statuses[n.Index], outcome))
		case sbt.WriteEnvironment:
			for _, a := range step.Assignments {
				if only := []*sbt.Assignment{a}; a.Instant {
					steps = append(steps, b.counted(&sbt.Step{Assignments: only}))
				} else {
					b.delayed = append(b.delayed, &sbt.Step{Kind: sbt.ReadEnvironment, Condition: call(sbt.OpNot, b.returned(n, sbt.Invalid)), Assignments: only})
				}
			}
		default:
			if step.Flag != nil {
				steps = append(steps, b.sensing(step)...)
			} else {
				steps = append(steps, b.counted(step))
			}
		}
	}
	return steps
}

// memory adds a variable from 0 to top, which takes the given value between two ticks.
func (b *builder) memory(name string, top int, between func(*sbt.Expr) *sbt.Assign) *sbt.Variable {
	v := b.add(&sbt.Variable{Name: name, Type: sbt.Int, Cells: []*sbt.Assign{always(integer(0))},
		Domain: sbt.Domain{Ranged: true, Min: sbt.IntValue(0), Max: sbt.IntValue(int64(top))}})
	b.newTick = append(b.newTick, set(v, between(read(v))))
	return v
}

func (b *builder) inTurn(n *sbt.Node, goOn sbt.Status) (steps []*sbt.Step, turns []sbt.Case) {
	var ends, resumes []sbt.Case
	for i, child := range slices.Backward(n.Children) {
		done := call(sbt.OpNot, b.returned(child, sbt.Invalid))
		if i+1 < len(n.Children) {
			turns = append(turns, when(done, b.places[n.Children[i+1].Index]))
			done = call(sbt.OpAnd, done, call(sbt.OpNot, b.returned(child, goOn)))
		}
		ends, resumes = append(ends, when(done, read(b.statuses[child.Index]))), append(resumes, when(b.kept[child.Index], integer(i)))
	}
	resume := integer(0)
	if n.Memory {
		resume = read(b.memory(n.Name+"_resume", len(n.Children)-1, func(*sbt.Expr) *sbt.Assign { return firstOf(resumes, integer(0)) }))
	}
	for i, child := range n.Children {
		turns = append(turns, when(call(sbt.OpEq, resume, integer(i)), b.places[child.Index]))
	}
	return []*sbt.Step{set(b.statuses[n.Index], firstOf(ends, b.status(sbt.Invalid)))}, turns
}

func (b *builder) inParallel(n *sbt.Node) (steps []*sbt.Step, turns []sbt.Case) {
	var waiting, successes, failures []*sbt.Expr
	for _, child := range n.Children {
		skipped := constant(sbt.BoolValue(false))
		if n.Memory {
			skipped = call(sbt.OpEq, integer(1), read(b.memory(child.Name+"_done", 1, func(done *sbt.Expr) *sbt.Assign {
				return always(call(sbt.OpCount, call(sbt.OpAnd, b.kept[n.Index], call(sbt.OpOr, call(sbt.OpEq, done, integer(1)), b.returned(child, sbt.Success)))))
			})))
		}
		waits := call(sbt.OpAnd, b.returned(child, sbt.Invalid), call(sbt.OpNot, skipped))
		waiting, turns = append(waiting, waits), append(turns, when(waits, b.places[child.Index]))
		successes, failures = append(successes, call(sbt.OpOr, skipped, b.returned(child, sbt.Success))), append(failures, b.returned(child, sbt.Failure))
	}
	enough := map[sbt.NodeKind]sbt.Op{sbt.ParallelAll: sbt.OpAnd, sbt.ParallelOne: sbt.OpOr}[n.Kind]
	return []*sbt.Step{set(b.statuses[n.Index], firstOf([]sbt.Case{when(call(sbt.OpOr, waiting...), b.status(sbt.Invalid)),
		when(call(sbt.OpOr, failures...), b.status(sbt.Failure)), when(call(enough, successes...), b.status(sbt.Success))}, b.status(sbt.Running)))}, turns
}

func (b *builder) decorate(n *sbt.Node) []*sbt.Step {
	child := n.Children[0]
	var cases []sbt.Case
	var after []*sbt.Step
	becomes := func(from, to sbt.Status) { cases = append(cases, when(b.returned(child, from), b.status(to))) }
	switch n.Kind {
	case sbt.Inverter:
		becomes(sbt.Success, sbt.Failure)
		becomes(sbt.Failure, sbt.Success)
	case sbt.Remap:
		becomes(n.From, n.To)
	case sbt.Repeat, sbt.Retry, sbt.Timeout:
		counted, last := n.Kind.Counts()
		count := b.memory(n.Name+"_count", n.Times-1, func(count *sbt.Expr) *sbt.Assign {
			return firstOf([]sbt.Case{when(b.kept[n.Index], count)}, integer(0))
		})
		again := call(sbt.OpAnd, b.returned(child, counted), call(sbt.OpLt, read(count), integer(n.Times-1)))
		cases = append(cases, when(again, b.status(sbt.Running)))
		if last != counted {
			becomes(counted, last)
		}
		after = append(after, set(count, firstOf([]sbt.Case{when(again, call(sbt.OpAdd, read(count), integer(1)))}, read(count))))
	default:
		latch := b.variable(n.Name+"_latch", []*sbt.Expr{b.status(sbt.Invalid), b.status(sbt.Success), b.status(sbt.Failure)})
		cases = append(cases, when(call(sbt.OpNeq, read(latch), b.status(sbt.Invalid)), read(latch)))
		latches := func(s sbt.Status, listed bool) sbt.Case {
			return when(call(sbt.OpAnd, constant(sbt.BoolValue(listed)), b.returned(n, s)), b.status(s))
		}
		after = append(after, set(latch, firstOf([]sbt.Case{latches(sbt.Success, n.OnSuccess), latches(sbt.Failure, n.OnFailure)}, read(latch))))
	}
	return append([]*sbt.Step{set(b.statuses[n.Index], firstOf(cases, read(b.statuses[child.Index])))}, after...)
}
