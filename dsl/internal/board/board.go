// Package board turns the blackboards of an XML tree into variables, and its scripts and ports into
// statements over them.
//
// The library's entries are typed as the tree runs: one may be missing, empty, an integer, a double or
// a text. The model needs fixed types and small domains. So each operation is lowered against what
// the entries are so far known to hold, which adds to what they hold, until nothing grows. Whatever
// an entry cannot be folds away as a constant, and at the end whatever nothing depends on is pruned.
// A tree that only passes poses about gets no variable at all.
//
// That needs every operation first, so the statements that a Board hands out are placeholders, which
// Finish fills in place. Use each once, and do not copy it.
package board

import (
	"iter"
	"maps"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/script"
	"sbtbmc/sbt"
)

// Options steers a Board.
type Options struct {
	// KeepAll gives every entry that can have a value its variables, whether or not anything tests it.
	KeepAll bool
	// Replay says that there is no program around the tree, to supply entries, and that nodes with no
	// model write none.
	Replay bool
}

// Board is all the blackboards of one tree.
type Board struct {
	tree    *btxml.Tree
	log     *btxml.Log
	options Options

	entries []*entry
	byKey   map[entryKey]*entry
	byName  map[string]*entry
	links   map[*btxml.Node][]*link
	views   map[*btxml.Scope][]*link
	scripts map[portKey][]*script.Expr
	classes map[*script.Expr]*class

	operations []*operation
	written    map[*link]bool // by a definition
	watchers   map[*btxml.Node]*watcher
	positions  map[*btxml.Node]*sbt.Variable // in a Loop's queue
	results    []*sbt.Stmt
	own        map[*sbt.Variable]bool
	exposed    map[*sbt.Variable]*entry
	handedOut  map[*sbt.Variable]*class // what definitions and specifications read
	loose      *class                   // the texts that those compare with more than constants
	mentioned  []string
	openTexts  []*sbt.Variable // what definitions write to ports for text
	typed      bool

	queue                                  []*operation
	textsGrew, dividesByZero, guessesQueue bool
}

// Result is a value that some statements compute.
type Result struct {
	// Before goes first, in the list in which Value and OK are used.
	Before []*sbt.Stmt
	Value  *sbt.Expr
	// OK says whether a port could be read. Only Read sets it.
	OK *sbt.Expr
}

// New parses the scripts of a tree and resolves its keys. Mistakes go to the log.
func New(tree *btxml.Tree, log *btxml.Log, options Options) *Board {
	b := &Board{
		tree: tree, log: log, options: options, loose: &class{entries: 2}, // room for a value that is remembered, and one to differ from it
		byKey: map[entryKey]*entry{}, byName: map[string]*entry{}, links: map[*btxml.Node][]*link{}, views: map[*btxml.Scope][]*link{},
		scripts: map[portKey][]*script.Expr{}, classes: map[*script.Expr]*class{}, written: map[*link]bool{},
		watchers: map[*btxml.Node]*watcher{}, positions: map[*btxml.Node]*sbt.Variable{},
		own: map[*sbt.Variable]bool{}, exposed: map[*sbt.Variable]*entry{}, handedOut: map[*sbt.Variable]*class{},
	}
	b.survey()
	for _, e := range b.entries {
		if len(e.uses) > 0 || e.literal.reached() {
			b.byName[e.name()] = e
		}
	}
	b.explainAttributes()
	return b
}

// explainAttributes lets two trees' ports be compared, whatever their subtrees call the entries.
func (b *Board) explainAttributes() {
	for _, n := range b.tree.Nodes {
		for i, a := range n.Model.Program.Attributes {
			if k := b.link(n, a.Name); k != nil {
				meaning := "{" + k.entry.name() + "}"
				if k.entry.literal.reached() && !k.entry.has(creates) && !k.entry.has(changes) {
					meaning = k.entry.literalText
				}
				n.Model.Program.Attributes[i].Meaning = meaning
			}
		}
	}
}

func (b *Board) operation(n *btxml.Node, attribute string, lower func(*lowering)) []*sbt.Stmt {
	op := &operation{node: n, attribute: attribute, lower: lower, block: &sbt.Stmt{Kind: sbt.BlockStmt, Pos: n.Pos}}
	b.operations = append(b.operations, op)
	return []*sbt.Stmt{op.block}
}

// newResult declares a temporary that an operation leaves for a definition.
func (b *Board) newResult(name string, t sbt.Type, at sbt.Pos) *sbt.Stmt {
	v := b.variable(name, t)
	if v.Kind = sbt.Temporary; t == sbt.Enum {
		v.Domain = textDomain([]string{""})
	}
	let := &sbt.Stmt{Kind: sbt.LetStmt, Pos: at, Variable: v, Value: just(firstValue(v))}
	b.results = append(b.results, let)
	return let
}

// test is an operation that gives a Boolean.
func (b *Board) test(n *btxml.Node, attribute string, lower func(*lowering) *sbt.Expr) Result {
	let := b.newResult("answer", sbt.Bool, n.Pos)
	block := b.operation(n, attribute, func(l *lowering) { l.assign(let.Variable, lower(l)) })
	return Result{Before: append([]*sbt.Stmt{let}, block...), Value: read(let.Variable)}
}

// Run runs the script in an attribute.
func (b *Board) Run(n *btxml.Node, attribute string) []*sbt.Stmt {
	return b.operation(n, attribute, func(l *lowering) {
		if b.link(n, attribute) != nil {
			l.runIndirectly()
		} else {
			l.run(b.scripts[portKey{n, attribute}])
		}
	})
}

// Test runs the script in an attribute, and gives its truth.
func (b *Board) Test(n *btxml.Node, attribute string) Result {
	return b.test(n, attribute, func(l *lowering) *sbt.Expr {
		if b.link(n, attribute) != nil {
			l.runIndirectly()
			return l.anyBool()
		}
		return l.needTruth(l.run(b.scripts[portKey{n, attribute}]), "the test")
	})
}

// Keys yields the names that Entry knows.
func (b *Board) Keys() iter.Seq[string] { return maps.Keys(b.byName) }

// Mention notes a text that a definition or a specification has.
func (b *Board) Mention(text string) { b.mentioned = append(b.mentioned, text) }

// Bind makes a variable of the user's the root entry with this key, and reports whether there is one.
// It must come before every other call.
func (b *Board) Bind(key string, v *sbt.Variable) bool {
	e := b.byName[key]
	if e == nil || e.scope.Parent != nil || v.Array {
		return false
	}
	e.bound, e.exposed, e.supplied, e.literal = v, v, false, value{}
	e.declared = [...]declaration{sbt.Bool: declaredBool, sbt.Int: declaredInt, sbt.Real: declaredReal, sbt.Enum: declaredText}[v.Type]
	if v.Type == sbt.Enum {
		e.text = v
	} else {
		e.number = v
	}
	e.class.meetsDomain(v.Type, v.Domain)
	return true
}

// Entry returns the variable of the entry "key" or "subtree/key", or nil. Its type is final, and the
// rest of it comes with Finish. Until the entry has a value, it holds 0, false or the empty text.
func (b *Board) Entry(key string) *sbt.Variable {
	e := b.byName[key]
	if e == nil {
		return nil
	}
	if e.exposed == nil {
		b.settleTypes()
		if e.exposed = e.number; !e.hasNumber && e.texts != nil {
			e.exposed = e.text
		}
		if e.guessed {
			e.class.root().settled = new(e.class.likelyType())
		}
		b.exposed[e.exposed], b.handedOut[e.exposed] = e, e.class
	}
	return e.exposed
}

// settleTypes finds what the entries hold before the definitions have said what they do, by letting
// every output port write anything of its type.
func (b *Board) settleTypes() {
	if b.typed {
		return
	}
	b.typed = true
	asked, written := b.operations, b.written
	b.operations, b.written = nil, map[*link]bool{}
	for _, n := range b.tree.Nodes {
		for _, a := range n.Attributes {
			if b.scripts[portKey{n, a.Name}] != nil || portType(n, a.Name) == btxml.ScriptPort {
				b.Run(n, a.Name)
			}
		}
		if b.Ports(n); n.Kind.Does(btxml.SetEntry) {
			b.Set(n)
		}
	}
	b.solve(b.operations)
	b.operations, b.written = asked, written
}
