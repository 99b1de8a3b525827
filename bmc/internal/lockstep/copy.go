package lockstep

import (
	"cmp"
	"slices"

	"sbtbmc/sbt"
)

// copier copies part of an XML tree, with the variables that the part uses.
type copier struct {
	from, to  *sbt.Model
	kept      []*sbt.Node // the nodes whose programs are copied
	nodes     map[*sbt.Node]*sbt.Node
	variables map[*sbt.Variable]*sbt.Variable
	exprs     map[*sbt.Expr]*sbt.Expr
	stmts     map[*sbt.Stmt]*sbt.Stmt
}

func newCopier(m *sbt.Model) *copier {
	return &copier{from: m, to: &sbt.Model{Enumerations: m.Enumerations, Prerequisite: m.Prerequisite, Tables: m.Tables}, nodes: map[*sbt.Node]*sbt.Node{},
		variables: map[*sbt.Variable]*sbt.Variable{nil: nil}, exprs: map[*sbt.Expr]*sbt.Expr{nil: nil}, stmts: map[*sbt.Stmt]*sbt.Stmt{}}
}

// place adds a copy of a node, as yet with no children and with the programs of the original.
func (c *copier) place(n, parent *sbt.Node) *sbt.Node {
	c.nodes[n] = c.add(parent, sbt.Node{Name: n.Name, Leaf: n.Leaf, Program: new(*n.Program)})
	return c.nodes[n]
}

func (c *copier) add(parent *sbt.Node, n sbt.Node) *sbt.Node {
	n.Index, n.Kind, n.Parent = len(c.to.Nodes), sbt.Programmed, parent
	if c.to.Nodes = append(c.to.Nodes, &n); parent != nil {
		parent.Children = append(parent.Children, &n)
	}
	return &n
}

func (c *copier) finish() *sbt.Model {
	for _, n := range c.kept {
		c.nodes[n].Program.Tick, c.nodes[n].Program.Halt = c.statements(n.Program.Tick), c.statements(n.Program.Halt)
	}
	c.to.Document = &sbt.Document{Driver: c.statements(c.from.Document.Driver)}
	for _, a := range c.from.Environment {
		copied := &sbt.Assignment{Variable: c.variable(a.Variable), Instant: a.Instant}
		for _, entry := range a.Entries {
			copied.Entries = append(copied.Entries, sbt.Entry{Index: c.expr(entry.Index), Value: c.assign(entry.Value)})
		}
		c.to.Environment = append(c.to.Environment, copied)
	}
	slices.SortFunc(c.to.Variables, func(a, b *sbt.Variable) int { return cmp.Compare(a.Index, b.Index) })
	for i, v := range c.to.Variables {
		v.Index, v.Owner = i, c.nodes[v.Owner]
	}
	return c.to
}

func (c *copier) statements(list []*sbt.Stmt) (copies []*sbt.Stmt) {
	for _, s := range list {
		copied := new(*s)
		c.stmts[s], copies = copied, append(copies, copied)
		copied.Variable, copied.Index, copied.Value, copied.Expr = c.variable(s.Variable), c.expr(s.Index), c.assign(s.Value), c.expr(s.Expr)
		copied.Target, copied.Node, copied.Body, copied.Else = c.stmts[s.Target], c.nodes[s.Node], c.statements(s.Body), c.statements(s.Else)
	}
	return copies
}

func (c *copier) assign(a *sbt.Assign) *sbt.Assign {
	if a == nil {
		return nil
	}
	copied := &sbt.Assign{}
	for _, own := range a.Cases {
		copied.Cases = append(copied.Cases, sbt.Case{When: c.expr(own.When), Options: c.all(own.Options)})
	}
	return copied
}

func (c *copier) all(list []*sbt.Expr) (copies []*sbt.Expr) {
	for _, e := range list {
		copies = append(copies, c.expr(e))
	}
	return copies
}

func (c *copier) expr(e *sbt.Expr) *sbt.Expr {
	if _, known := c.exprs[e]; !known {
		copied := new(*e)
		c.exprs[e] = copied
		copied.Args, copied.Variable, copied.Node = c.all(e.Args), c.variable(e.Variable), c.nodes[e.Node]
	}
	return c.exprs[e]
}

func (c *copier) variable(v *sbt.Variable) *sbt.Variable {
	if _, known := c.variables[v]; !known {
		copied := new(*v)
		if c.variables[v], copied.Cells = copied, nil; v.Kind != sbt.Temporary {
			c.to.Variables = append(c.to.Variables, copied)
		}
		for _, cell := range v.Cells {
			copied.Cells = append(copied.Cells, c.assign(cell))
		}
	}
	return c.variables[v]
}
