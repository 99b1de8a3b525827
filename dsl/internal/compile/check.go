package compile

import (
	"sbtbmc/dsl/internal/board"
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/sbt"
)

// blackboard is what a definition asks of the board.
type blackboard interface {
	Read(n *btxml.Node, port string) board.Result
	Write(n *btxml.Node, port string, value *sbt.Assign, domain sbt.Domain) []*sbt.Stmt
	Ports(n *btxml.Node) []*sbt.Stmt
	Run(n *btxml.Node, attribute string) []*sbt.Stmt
	Test(n *btxml.Node, attribute string) board.Result
	Same(n *btxml.Node, portA, portB string, as btxml.PortType) board.Result
	Set(n *btxml.Node) board.Result
	Unset(n *btxml.Node) []*sbt.Stmt
	Updated(n *btxml.Node, port string) board.Result
	Refill(n *btxml.Node) []*sbt.Stmt
	Pop(n *btxml.Node) board.Result
}

// Check reports the mistakes in a definition, also in branches that no node of the tree takes.
func (t *Tree) Check(d *library.Definition) {
	n := &btxml.Node{Kind: &btxml.Kind{ID: d.Name.Text, Role: d.Role, Ports: d.Attributes()}, Model: &sbt.Node{Program: &sbt.Program{}}}
	if !library.IsLeaf(d.Role) {
		n.Model.Children = []*sbt.Node{{}}
	}
	c := newCompiler(&Tree{Host: t.Host, Tree: t.Tree}, d, n, blank{})
	c.checking = true
	c.program()
	for i := range d.Ports {
		if port := c.actual(&d.Ports[i]); port.Fixed != nil {
			c.fixedValue(port)
		}
	}
}

// blank is a board of which nothing is known.
type blank struct{}

func unknownOf(t sbt.Type) *sbt.Expr {
	return &sbt.Expr{Op: sbt.OpRead, Type: t, Variable: temporary("", t, sbt.Domain{})}
}

func unknown() board.Result { return board.Result{Value: unknownOf(sbt.Bool)} }

func (blank) Read(n *btxml.Node, port string) board.Result {
	return board.Result{Value: unknownOf(examples[n.Kind.Port(port).Type].Type), OK: unknownOf(sbt.Bool)}
}

func (blank) Write(*btxml.Node, string, *sbt.Assign, sbt.Domain) []*sbt.Stmt { return nil }
func (blank) Ports(*btxml.Node) []*sbt.Stmt                                  { return nil }
func (blank) Run(*btxml.Node, string) []*sbt.Stmt                            { return nil }
func (blank) Test(*btxml.Node, string) board.Result                          { return unknown() }
func (blank) Same(*btxml.Node, string, string, btxml.PortType) board.Result  { return unknown() }
func (blank) Set(*btxml.Node) board.Result                                   { return unknown() }
func (blank) Unset(*btxml.Node) []*sbt.Stmt                                  { return nil }
func (blank) Updated(*btxml.Node, string) board.Result                       { return unknown() }
func (blank) Refill(*btxml.Node) []*sbt.Stmt                                 { return nil }
func (blank) Pop(*btxml.Node) board.Result                                   { return unknown() }
