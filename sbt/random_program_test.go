package sbt_test

import (
	"fmt"
	"math/rand/v2"

	"sbtbmc/sbt"
)

// programMaker makes trees of arbitrary programs, far wilder than any library's nodes.
type programMaker struct {
	*rand.Rand
	model  *sbt.Model
	shared []*sbt.Variable

	node    *sbt.Node
	memory  *sbt.Variable
	scope   []*sbt.Variable
	open    []*sbt.Stmt
	halting bool
	ticks   int // how many more TickStmts the node may have
}

func number(n int) *sbt.Expr { return &sbt.Expr{Type: sbt.Int, Value: sbt.IntValue(int64(n))} }

func apply(op sbt.Op, t sbt.Type, args ...*sbt.Expr) *sbt.Expr {
	return &sbt.Expr{Op: op, Type: t, Args: args}
}

func read(v *sbt.Variable) *sbt.Expr {
	return &sbt.Expr{Op: sbt.OpRead, Type: v.Type, Variable: v, Stage: sbt.EndOfTick}
}

func oneOf(options ...*sbt.Expr) *sbt.Assign {
	return &sbt.Assign{Cases: []sbt.Case{{Options: options}}}
}

func upTo(top int64) sbt.Domain {
	return sbt.Domain{Ranged: true, Min: sbt.IntValue(0), Max: sbt.IntValue(top)}
}

func pick[T any](r *rand.Rand, list []T) T { return list[r.IntN(len(list))] }

func randomPrograms(seed uint64) *sbt.Model {
	m := &programMaker{Rand: rand.New(rand.NewPCG(seed, 14))}
	m.model = &sbt.Model{Prerequisite: &sbt.Expr{Value: sbt.BoolValue(true)}, Document: &sbt.Document{}}
	m.shared = []*sbt.Variable{m.variable("x", nil), m.variable("y", nil)}
	m.model.Environment = []*sbt.Assignment{{Variable: m.shared[0], Instant: m.IntN(2) == 0, Entries: []sbt.Entry{{Value: oneOf(number(0), number(2))}}}}
	root, answer := m.subtree(nil, 3), &sbt.Variable{Name: "answer", Kind: sbt.Temporary, Type: sbt.Int}
	restart := &sbt.Stmt{Kind: pick(m.Rand, []sbt.StmtKind{sbt.HaltTreeStmt, sbt.StoreStmt}), Node: root, Expr: number(0)}
	m.model.Document.Driver = []*sbt.Stmt{{Kind: sbt.TickStmt, Node: root, Variable: answer},
		{Kind: sbt.IfStmt, Expr: apply(sbt.OpNeq, sbt.Bool, read(answer), number(int(sbt.Running))), Body: []*sbt.Stmt{restart}}}
	return m.model
}

func (m *programMaker) variable(name string, owner *sbt.Node) *sbt.Variable {
	v := &sbt.Variable{Index: len(m.model.Variables), Name: name, Owner: owner, Type: sbt.Int, Domain: upTo(6), Cells: []*sbt.Assign{oneOf(number(0))}}
	if m.model.Variables = append(m.model.Variables, v); owner != nil {
		v.Scope = sbt.Local
	}
	return v
}

func (m *programMaker) subtree(parent *sbt.Node, depth int) *sbt.Node {
	index := len(m.model.Nodes)
	n := &sbt.Node{Index: index, Name: fmt.Sprint("n", index), Kind: sbt.Programmed, Parent: parent, Program: &sbt.Program{}}
	m.model.Nodes = append(m.model.Nodes, n)
	for range min(depth, m.IntN(4)) {
		n.Children = append(n.Children, m.subtree(n, depth-1))
	}
	m.node, m.memory, m.halting, m.ticks = n, m.variable(n.Name+".memory", n), false, len(n.Children)+1
	n.Program.Tick = m.block(5, 3, true)
	if m.halting, m.ticks = true, m.IntN(6)/5; m.IntN(4) == 0 {
		n.Program.Halt = m.block(3, 2, false)
		return n
	}
	n.Program.Halt = []*sbt.Stmt{{Kind: sbt.AssignStmt, Variable: m.memory, Value: oneOf(number(m.IntN(2)))}}
	for _, child := range n.Children {
		n.Program.Halt = append(n.Program.Halt, &sbt.Stmt{Kind: sbt.ResetStmt, Node: child})
	}
	return n
}

func (m *programMaker) block(most, depth int, returns bool) (list []*sbt.Stmt) {
	outer := len(m.scope)
	for range 1 + m.IntN(most) {
		list = append(list, m.statement(depth))
	}
	if returns {
		list = append(list, m.returning())
	}
	m.scope = m.scope[:outer]
	return list
}

func (m *programMaker) returning() *sbt.Stmt {
	status := number(1 + m.IntN(4))
	if m.IntN(3) > 0 {
		status = apply(sbt.OpMax, sbt.Int, number(1), apply(sbt.OpMin, sbt.Int, number(3+m.IntN(2)), m.value()))
	}
	return &sbt.Stmt{Kind: sbt.ReturnStmt, Expr: status}
}

func (m *programMaker) value() *sbt.Expr {
	switch kind := m.IntN(9); {
	case kind < 4 && len(m.scope) > 0:
		return read(pick(m.Rand, m.scope))
	case kind < 5:
		return read(m.memory)
	case kind == 5:
		return read(pick(m.Rand, m.shared))
	case kind == 6:
		return &sbt.Expr{Op: sbt.OpStored, Type: sbt.Int, Node: pick(m.Rand, append([]*sbt.Node{m.node}, m.node.Children...))}
	case kind == 7: // which now and then leaves its domain
		return apply(sbt.OpMin, sbt.Int, number(6+m.IntN(8)/7), apply(sbt.OpAdd, sbt.Int, m.value(), number(1)))
	}
	return number(m.IntN(4))
}

func (m *programMaker) condition() *sbt.Expr {
	return apply(pick(m.Rand, []sbt.Op{sbt.OpEq, sbt.OpNeq, sbt.OpLt}), sbt.Bool, m.value(), number(m.IntN(4)))
}

func (m *programMaker) declare(kind sbt.StmtKind, domain sbt.Domain) *sbt.Stmt {
	v := &sbt.Variable{Name: fmt.Sprint("t", len(m.scope)), Kind: sbt.Temporary, Type: sbt.Int, Domain: domain}
	m.scope = append(m.scope, v)
	return &sbt.Stmt{Kind: kind, Variable: v}
}

func (m *programMaker) statement(depth int) *sbt.Stmt {
	switch kind, children := m.IntN(24), m.node.Children; {
	case kind < 8 && len(children) > 0 && m.ticks > 0:
		s := m.declare(sbt.TickStmt, sbt.Domain{})
		s.Node, m.ticks = children[m.ticks%len(children)], m.ticks-1
		return s
	case kind < 10 && len(children) > 0:
		return &sbt.Stmt{Kind: pick(m.Rand, []sbt.StmtKind{sbt.ResetStmt, sbt.ResetStmt, sbt.HaltStmt}), Node: pick(m.Rand, children)}
	case kind < 5 || kind == 10:
		value := oneOf(m.value(), number(1), number(2), number(3))
		s := m.declare(sbt.LetStmt, upTo(6))
		s.Value = value
		return s
	case kind == 11:
		return &sbt.Stmt{Kind: sbt.StoreStmt, Node: pick(m.Rand, append([]*sbt.Node{m.node}, children...)), Expr: number(m.IntN(4))}
	case kind == 12 && !m.halting:
		return m.conditional(pick(m.Rand, []*sbt.Stmt{m.returning(), {Kind: sbt.HaltStmt, Node: m.node}, {Kind: sbt.RepeatsStmt}}))
	case kind == 13 && len(m.open) > 0:
		return m.conditional(&sbt.Stmt{Kind: sbt.BreakStmt, Target: pick(m.Rand, m.open)})
	case kind == 14 && m.IntN(8) == 0:
		return m.conditional(&sbt.Stmt{Kind: sbt.ThrowStmt})
	case kind > 14 && kind < 18 && depth > 0:
		return &sbt.Stmt{Kind: sbt.IfStmt, Expr: m.condition(), Body: m.block(3, depth-1, false), Else: m.block(2, depth-1, false)}
	case kind > 17 && kind < 21 && depth > 0:
		return m.construct(depth)
	}
	targets := []*sbt.Variable{m.memory, m.memory, pick(m.Rand, m.shared)}
	for _, v := range m.scope {
		if v.Domain.Ranged {
			targets = append(targets, v)
		}
	}
	return &sbt.Stmt{Kind: sbt.AssignStmt, Variable: pick(m.Rand, targets), Value: oneOf(m.value())}
}

func (m *programMaker) conditional(s *sbt.Stmt) *sbt.Stmt {
	return &sbt.Stmt{Kind: sbt.IfStmt, Expr: m.condition(), Body: []*sbt.Stmt{s}}
}

// construct makes a block, or a loop that is left by a free choice.
func (m *programMaker) construct(depth int) *sbt.Stmt {
	s := &sbt.Stmt{Kind: pick(m.Rand, []sbt.StmtKind{sbt.BlockStmt, sbt.LoopStmt})}
	m.open = append(m.open, s)
	s.Body = m.block(4, depth-1, false)
	m.open = m.open[:len(m.open)-1]
	coin := &sbt.Variable{Name: "coin", Kind: sbt.Temporary, Type: sbt.Bool}
	s.Body = append(s.Body, &sbt.Stmt{Kind: sbt.LetStmt, Variable: coin, Value: oneOf(&sbt.Expr{Op: sbt.OpAny})},
		&sbt.Stmt{Kind: sbt.IfStmt, Expr: read(coin), Body: []*sbt.Stmt{{Kind: sbt.BreakStmt, Target: s}}})
	return s
}
