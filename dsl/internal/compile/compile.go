// Package compile turns the definition of an XML node into the program of one node of a tree.
//
// Each node gets a copy of its own, made for its children and its attributes: loops over the children
// are unrolled, literal ports are constants, and a branch that they rule out is never compiled. Around
// the body goes the library's protocol (protocol.go). The blackboard is the board's business, and what
// an expression has in common with the rest of a .tree file is the Host's.
package compile

import (
	"sbtbmc/dsl/internal/board"
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/narrow"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// Resolve gives an expression its meaning.
type Resolve func(*syntax.Expr) *sbt.Expr

// Own is asked first about each part of an expression, and returns nil to leave it to the Host. It
// resolves the parts within by the function that it is given.
type Own func(*syntax.Expr, Resolve) *sbt.Expr

// Host is the file that the definitions stand in.
type Host interface {
	Resolve(e *syntax.Expr, own Own) *sbt.Expr
	// Knows reports whether the file gives a name a meaning.
	Knows(name string) bool
	// Target returns a variable of the file that may be assigned, or nil after an error.
	Target(name syntax.Name) *sbt.Variable
	// Declare returns a variable with the name, kind, type and domain of a declaration.
	Declare(v *syntax.Variable) *sbt.Variable
	// Errorf returns Bad, which stands for an expression whose mistake has been reported.
	Errorf(pos sbt.Pos, format string, args ...any) *sbt.Expr
	Bad() *sbt.Expr
	// Spend draws on the budget of expansion, and does not return if that is used up.
	Spend(pos sbt.Pos, amount int)
}

// Tree compiles the nodes of one tree.
type Tree struct {
	Host  Host
	Shelf *library.Shelf
	Tree  *btxml.Tree
	Board *board.Board
	Log   *btxml.Log
	// Replay is for following a recorded run, in which the tree is never halted from outside and an
	// action with no model is a stateful one.
	Replay bool
	// KeepEntries is for showing the entries, so that values count even if nothing tests them.
	KeepEntries bool

	memory   [][]*sbt.Variable // by Node.Index
	counters []func()          // they wait for the domains of the entries
}

// Compile gives every node its program.
func (t *Tree) Compile() {
	t.memory = make([][]*sbt.Variable, len(t.Tree.Nodes))
	for i, n := range t.Tree.Nodes {
		c := newCompiler(t, t.Shelf.Of(n.Kind, t.Tree.Library), n, t.Board)
		c.program()
		t.memory[i] = c.memory
	}
}

// Memory returns the variables that a node keeps. Finish may drop those that are Hidden.
func (t *Tree) Memory(n *sbt.Node) []*sbt.Variable { return t.memory[n.Index] }

// Finish follows the board's, and adds the nodes' memory to the model.
func (t *Tree) Finish(m *sbt.Model) {
	for _, bound := range t.counters {
		bound()
	}
	for _, v := range narrow.Programs(m.Nodes, t.memory) {
		v.Index, m.Variables = len(m.Variables), append(m.Variables, v)
	}
	if !t.KeepEntries {
		narrow.Choices(m)
	}
	t.checkCopies()
}

// compiler makes one copy of a definition.
type compiler struct {
	Host
	tree       *Tree
	definition *library.Definition
	node       *btxml.Node
	board      blackboard
	// checking is set while a definition is compiled for no node, with every branch, to find its mistakes.
	checking bool
	// inUser is set while the text being compiled is the user's, and not the library's.
	inUser bool

	memory   []*sbt.Variable
	names    *binding
	assigned map[string]bool
	statuses map[*sbt.Expr]bool // those that are not constants
	reads    map[*sbt.Variable]*sbt.Expr

	out     []*sbt.Stmt
	loops   []*loop
	halting bool
	// A return sets outcome and leaves rule, where more follows the body.
	rule    *sbt.Stmt
	outcome *sbt.Variable

	context
}

// binding is what a name in a body stands for: a value, which may be that of a variable, or a node.
type binding struct {
	outer    *binding
	name     string
	value    *sbt.Expr
	variable *sbt.Variable
	node     *sbt.Node
}

func newCompiler(t *Tree, d *library.Definition, n *btxml.Node, b blackboard) *compiler {
	c := &compiler{Host: t.Host, tree: t, definition: d, node: n, board: b, inUser: d.Own,
		assigned: map[string]bool{}, statuses: map[*sbt.Expr]bool{}, reads: map[*sbt.Variable]*sbt.Expr{}}
	d.EachStatement(func(s *syntax.Stmt) {
		if s.Kind == syntax.AssignStmt {
			c.assigned[s.Name.Text] = true
		}
	})
	return c
}

func (c *compiler) bind(b binding) {
	b.outer = c.names
	c.names = &b
}

func (c *compiler) lookup(name string) *binding {
	b := c.names
	for b != nil && b.name != name {
		b = b.outer
	}
	return b
}

// at gives a place in the user's file: for the library's text, that of the definition that is like it.
func (c *compiler) at(pos sbt.Pos) sbt.Pos {
	if c.inUser {
		return pos
	}
	return c.definition.Name.Pos
}

func (c *compiler) errorf(pos sbt.Pos, format string, args ...any) *sbt.Expr {
	return c.Errorf(c.at(pos), format, args...)
}
