package board

import (
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// use is one place where the tree names an entry.
type use struct {
	node      *btxml.Node
	attribute string
	how       access
}

type access uint8

const (
	readsPort access = iota
	readsScript
	changes  // a script's = or +=, which needs the entry to be there
	creates  // an output port, := or SetBlackboard
	mayWrite // a port that is in and out, or that nothing declares
)

func (a access) writes() bool { return a >= changes }

// link is a port that points to an entry.
type link struct {
	btxml.Port
	entry *entry
	key   string
}

type portKey struct {
	node *btxml.Node
	name string
}

// nav2Entries are those that Nav2 sets before the first tick, and whether it goes on to change them.
var nav2Entries = map[string]bool{
	"goal": true, "goals": true, "number_recoveries": true, "initial_pose_received": true, "waypoint_statuses": true, "path": false,
}

func is(n *btxml.Node, ids ...string) bool {
	return n.Kind.Origin == sbt.BuiltIn && slices.Contains(ids, n.Kind.ID)
}

// text returns a port's attribute, or else its default.
func text(n *btxml.Node, port string) (string, bool) {
	if a := n.Attribute(port); a != nil {
		return a.Value, true
	}
	if p := n.Kind.Port(port); p != nil && p.HasDefault {
		return p.Default, true
	}
	return "", false
}

func placeOf(n *btxml.Node, attribute string) btxml.Place {
	if a := n.Attribute(attribute); a != nil {
		return a.Place
	}
	return n.Place
}

func (e *entry) has(how access) bool {
	return slices.ContainsFunc(e.uses, func(u use) bool { return u.how == how })
}

// isUnheeded reports whether only the ports of nodes with no model name an entry. That spares a tree
// with many missing subtrees from lowering each one's write to each entry, only to prune it.
func (b *Board) isUnheeded(e *entry) bool {
	return !b.options.KeepAll && e.exposed == nil && !slices.ContainsFunc(e.uses, func(u use) bool {
		return u.node.Kind.Origin != sbt.Unmodelled || b.scripts[portKey{u.node, u.attribute}] != nil
	})
}

// isSupplied reports whether the program must have made an entry, since the tree cannot have.
func (b *Board) isSupplied(e *entry) bool {
	if e.scope.Parent == nil && (b.tree.Library.Nav2() && nav2Entries[e.key] || slices.Contains(b.tree.Inputs, e.key)) {
		return true
	}
	// What a subtree assigns is no enumeration, and programs do not reach into subtrees to make it.
	if e.scope.Parent != nil && e.has(changes) && !e.has(mayWrite) {
		return false
	}
	return !e.literal.reached() && !e.has(creates) && len(e.uses) > 0
}
