package lockstep

import (
	"fmt"
	"slices"

	"sbtbmc/sbt"
)

// stub makes the copy of a node stand for its whole subtree. It has an action for each thing that can
// be done to the subtree, which gives any value to the variables that the subtree writes.
func (c *copier) stub(n *sbt.Node, number int, writes []*sbt.Variable) {
	stub, answers := c.nodes[n], answersOf(n.Program)
	stub.Leaf, stub.Program = fmt.Sprint("#stub ", number), &sbt.Program{Role: sbt.ControlRole}
	answer := temporary("result", answers...)
	call := func(parent *sbt.Node, what string, answers []sbt.Status) []*sbt.Stmt {
		return c.call(parent, stub.Leaf+" "+what, answers, writes)
	}
	// What a node does may depend on the status that it stores, and whether an action starts does.
	variants := func(what string, body []*sbt.Stmt, each func(what string) []*sbt.Stmt) []*sbt.Stmt {
		if !isLeaf(n) && !readsStored(body, n) {
			return each(what)
		}
		return byStored(stub, what, each)
	}
	done := []sbt.Status{sbt.Success}
	stub.Program.Tick = slices.Concat([]*sbt.Stmt{assign(sbt.LetStmt, answer, status(answers[0]))},
		variants("tick", slices.Concat(n.Program.Tick, haltIfOwn(n)), func(what string) []*sbt.Stmt {
			list := call(stub, what, answers)
			return append(list, assign(sbt.AssignStmt, answer, read(list[0].Variable)))
		}), afterSkipping(n, stub, answer), []*sbt.Stmt{{Kind: sbt.ReturnStmt, Expr: read(answer)}})
	stub.Program.Halt = variants("halt", n.Program.Halt, func(what string) []*sbt.Stmt { return call(stub, what, done) })
	if isLeaf(n) {
		return
	}
	// Only a halt of the whole tree reaches this child, just when it would the subtree's own nodes.
	rest := c.add(stub, sbt.Node{Name: n.Name + "#rest", Leaf: stub.Leaf + " rest", Program: &sbt.Program{Role: sbt.DecoratorRole}})
	rest.Program.Tick, rest.Program.Halt = []*sbt.Stmt{{Kind: sbt.ReturnStmt, Expr: status(sbt.Success)}}, call(rest, "sweep", done)
}

// call adds an action below a node, and returns the statements that tick it.
func (c *copier) call(parent *sbt.Node, id string, answers []sbt.Status, writes []*sbt.Variable) []*sbt.Stmt {
	program := &sbt.Program{Role: sbt.ActionRole, Tick: []*sbt.Stmt{{Kind: sbt.BlockStmt, Rule: sbt.Acts}}}
	for _, v := range writes {
		program.Tick = append(program.Tick, anyValue(c.variable(v))...)
	}
	chosen, given := temporary("answer", answers...), temporary("given", answers...)
	program.Tick = append(program.Tick, assign(sbt.LetStmt, chosen, anyOf(chosen)), &sbt.Stmt{Kind: sbt.ReturnStmt, Expr: read(chosen)})
	action := c.add(parent, sbt.Node{Name: id, Leaf: id, Program: program})
	return []*sbt.Stmt{{Kind: sbt.TickStmt, Node: action, Variable: given}, {Kind: sbt.StoreStmt, Node: action, Expr: status(sbt.Invalid)}}
}

// byStored has a branch for each status that a node may store.
func byStored(n *sbt.Node, what string, each func(what string) []*sbt.Stmt) (list []*sbt.Stmt) {
	for stored := sbt.Invalid; stored <= sbt.Failure; stored++ {
		test := equals(&sbt.Expr{Op: sbt.OpStored, Type: sbt.Int, Node: n}, stored)
		list = []*sbt.Stmt{{Kind: sbt.IfStmt, Expr: test, Body: each(fmt.Sprint(what, " ", stored)), Else: list}}
	}
	return list
}

// showStored makes the root begin each tick with a call that tells which status it stores.
func (c *copier) showStored(root *sbt.Node) {
	root.Program.Tick = append(byStored(root, "#root", func(id string) []*sbt.Stmt {
		return c.call(root, id, []sbt.Status{sbt.Success}, nil)
	}), root.Program.Tick...)
}

// changesOwn reports whether a node's Tick has a statement of some kinds on the node itself.
func changesOwn(n *sbt.Node, kinds ...sbt.StmtKind) (changes bool) {
	sbt.EachStmt(n.Program.Tick, func(s *sbt.Stmt) { changes = changes || s.Node == n && slices.Contains(kinds, s.Kind) })
	return changes
}

// haltIfOwn is a node's Halt, if its Tick may run it.
func haltIfOwn(n *sbt.Node) []*sbt.Stmt {
	if changesOwn(n, sbt.HaltStmt) {
		return n.Program.Halt
	}
	return nil
}

// afterSkipping lets a stub store anything where its answer does not overwrite what the node may have.
func afterSkipping(n, stub *sbt.Node, answer *sbt.Variable) []*sbt.Stmt {
	if !changesOwn(n, sbt.StoreStmt, sbt.HaltStmt) || !answer.Domain.Contains(status(sbt.Skipped).Value) {
		return nil
	}
	stored := temporary("stored", sbt.Invalid, sbt.Success, sbt.Running, sbt.Failure, sbt.Skipped)
	return []*sbt.Stmt{{Kind: sbt.IfStmt, Expr: equals(read(answer), sbt.Skipped),
		Body: []*sbt.Stmt{assign(sbt.LetStmt, stored, anyOf(stored)), {Kind: sbt.StoreStmt, Node: stub, Expr: read(stored)}}}}
}

// answersOf lists the statuses that a program may return. It is never empty.
func answersOf(p *sbt.Program) (answers []sbt.Status) {
	var may func(e *sbt.Expr, s sbt.Status) bool
	may = func(e *sbt.Expr, s sbt.Status) bool {
		switch value := status(s).Value; {
		case e.Op == sbt.OpConst:
			return e.Value.Equal(value)
		case e.Op == sbt.OpIf:
			return may(e.Args[1], s) || may(e.Args[2], s)
		case e.Op == sbt.OpRead && e.Variable.Kind == sbt.Temporary:
			return e.Variable.Domain.Contains(value)
		}
		return true
	}
	for s := sbt.Success; s <= sbt.Skipped; s++ {
		returned := s == sbt.Skipped && len(answers) == 0
		sbt.EachStmt(p.Tick, func(stmt *sbt.Stmt) { returned = returned || stmt.Kind == sbt.ReturnStmt && may(stmt.Expr, s) })
		if returned {
			answers = append(answers, s)
		}
	}
	return answers
}

func anyValue(v *sbt.Variable) (list []*sbt.Stmt) {
	for cell := range v.Cells {
		if list = append(list, assign(sbt.AssignStmt, v, anyOf(v))); v.Array {
			list[cell].Index = &sbt.Expr{Type: sbt.Int, Value: sbt.IntValue(int64(cell))}
		}
	}
	return list
}

func temporary(name string, statuses ...sbt.Status) *sbt.Variable {
	v := &sbt.Variable{Name: name, Kind: sbt.Temporary, Type: sbt.Int}
	for _, s := range statuses {
		v.Domain.Members = append(v.Domain.Members, status(s).Value)
	}
	return v
}

func assign(kind sbt.StmtKind, v *sbt.Variable, value *sbt.Expr) *sbt.Stmt {
	return &sbt.Stmt{Kind: kind, Variable: v, Value: &sbt.Assign{Cases: []sbt.Case{{Options: []*sbt.Expr{value}}}}}
}

func status(s sbt.Status) *sbt.Expr { return &sbt.Expr{Type: sbt.Int, Value: sbt.IntValue(int64(s))} }

func read(v *sbt.Variable) *sbt.Expr { return &sbt.Expr{Op: sbt.OpRead, Type: v.Type, Variable: v} }

func anyOf(v *sbt.Variable) *sbt.Expr { return &sbt.Expr{Op: sbt.OpAny, Type: v.Type} }

func equals(e *sbt.Expr, s sbt.Status) *sbt.Expr {
	return &sbt.Expr{Op: sbt.OpEq, Args: []*sbt.Expr{e, status(s)}}
}
