package encode

import (
	"slices"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// Any ancestor may halt a node, so encoding halts where they happen costs the tree's size times its
// depth. Most halts, though, only clear memory that nobody else reads. Such a halt is put off until
// the node is next ticked or the step ends, and encoded once for all its causes.

func (f *frame) reset(s *model.Stmt) {
	f.branch(f.stored[s.Node.Index][runningBit].view, func() { f.stop(callKey{stmt: s, node: s.Node}, smt.True) }, func() {})
	f.storeStatus(s.Node, f.b.Int(int64(model.Invalid)))
}

func (f *frame) halt(key callKey) {
	f.stop(key, f.stored[key.node.Index][runningBit].view)
	f.storeStatus(key.node, f.b.Int(int64(model.Invalid)))
}

// stop runs a node's Halt, which is an event if the node is running.
func (f *frame) stop(key callKey, running *smt.Term) {
	n := key.node
	switch {
	case f.here == smt.False && !f.call.callee(key).point.live:
		return
	case f.survey.haltCanWait[n.Index] && n != f.node:
		f.halts[n.Index] = f.b.Or(f.halts[n.Index], f.reached())
	default:
		atFirst := &f.call.callee(key).wasRunning
		f.declare(atFirst, running)
		f.invoke(key, n.Program.Halt)
		running, f.scope = f.temporaries[atFirst], f.scope[:len(f.scope)-1]
	}
	f.note(n, model.OpHalted, f.now(), f.b.And(f.reached(), running))
}

// haltNow runs a Halt that was put off. Those of the children are put off in turn.
func (r *encoder) haltNow(n *model.Node) {
	if due := r.halts[n.Index]; due != smt.False {
		r.halts[n.Index] = smt.False
		f := &frame{encoder: r, node: n, call: &call{}, entered: always.when(due), here: smt.True}
		f.statements(n.Program.Halt)
		f.leave()
	}
}

func (r *encoder) finishHalts() {
	for _, n := range r.Model.Nodes {
		r.haltNow(n)
	}
}

// haltsThatCanWait finds the nodes whose Halt, and every Halt below, does the same whenever and
// however often it runs, unseen by anyone else.
func haltsThatCanWait(m *model.Model) []bool {
	can, exposed := make([]bool, len(m.Nodes)), exposedNodes(m)
	var clears func(n *model.Node, list []*model.Stmt) bool
	clears = func(n *model.Node, list []*model.Stmt) bool {
		return !slices.ContainsFunc(list, func(s *model.Stmt) bool {
			switch s.Kind {
			case model.BlockStmt:
				return !clears(n, s.Body)
			case model.AssignStmt:
				options := s.Value.Cases[0].Options
				return s.Variable.Kind == model.Temporary || s.Variable.Owner != n || s.Index != nil && s.Index.Op != model.OpConst ||
					len(s.Value.Cases) > 1 || len(options) > 1 || options[0].Op != model.OpConst
			}
			return s.Kind != model.ResetStmt
		})
	}
	for i, n := range slices.Backward(m.Nodes) {
		can[i] = !exposed[n] && clears(n, n.Program.Halt) && !slices.ContainsFunc(n.Children, func(child *model.Node) bool { return !can[child.Index] })
	}
	return can
}

// exposedNodes finds the nodes whose memory another program uses, or that a "when" may see halted.
func exposedNodes(m *model.Model) map[*model.Node]bool {
	exposed := map[*model.Node]bool{}
	var user *model.Node
	use := func(v *model.Variable) {
		if v != nil && v.Owner != user && v.Kind != model.Temporary {
			exposed[v.Owner] = true
		}
	}
	look := func(e *model.Expr) {
		if use(e.Variable); e.Op == model.OpHalted || e.Op == model.OpRunsOn {
			exposed[e.Node] = true
		}
	}
	program := func(list []*model.Stmt) {
		model.EachStmt(list, func(s *model.Stmt) {
			use(s.Variable)
			eachExpr(look, s.Value, s.Index, s.Expr)
		})
	}
	for _, user = range m.Nodes {
		program(user.Program.Tick)
		program(user.Program.Halt)
	}
	user = nil
	program(m.Document.Driver)
	for _, a := range m.Environment {
		use(a.Variable)
		for _, entry := range a.Entries {
			eachExpr(look, entry.Value, entry.Index)
		}
	}
	for _, v := range m.Variables {
		for _, cell := range v.Cells {
			if v.Kind == model.Defined {
				eachExpr(look, cell)
			}
		}
	}
	for _, e := range model.Observations(m) {
		if e.Op == model.OpWhen {
			eachExpr(look, nil, e)
		}
	}
	return exposed
}

// eachExpr visits every part of an assign and of some expressions, any of which may be nil.
func eachExpr(visit func(*model.Expr), assign *model.Assign, pending ...*model.Expr) {
	if assign != nil {
		for _, c := range assign.Cases {
			pending = append(append(pending, c.When), c.Options...)
		}
	}
	const largeEnoughToShare = 64
	var seen map[*model.Expr]bool
	for count := 0; len(pending) > 0; count++ {
		if count == largeEnoughToShare {
			seen = map[*model.Expr]bool{}
		}
		e := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; e != nil && !seen[e] {
			if visit(e); seen != nil {
				seen[e] = true
			}
			pending = append(pending, e.Args...)
		}
	}
}
