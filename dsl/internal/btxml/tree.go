// Package btxml reads BehaviorTree.CPP XML into one tree, with its subtrees expanded.
//
// It loads whatever some release of the library loads, so it has a parser of its own: real files
// have a raw && in an attribute or -- in a comment, which the library lets pass and encoding/xml does
// not. Nothing is ever fetched, and no entity is defined. The reader knows what a node is called and
// which ports it has, from a Catalogue, but not what it does.
package btxml

import "sbtbmc/sbt"

// Options steers Read.
type Options struct {
	// Library is empty to let the file choose.
	Library Library
	// Tree is the ID of the tree to read, or empty for the main one.
	Tree string
	// Folders are searched, with all below them, for subtrees and node models.
	Folders   []string
	Catalogue Catalogue
}

// Tree is a behavior tree with a copy of each subtree wherever it is called.
type Tree struct {
	File, ID string
	Library  Library
	// Nodes is in depth-first order, so the root is first.
	Nodes []*Node
	// Scopes has the root's blackboard first.
	Scopes []*Scope
	// Inputs are the keys that the tree's own node model says its caller sets.
	Inputs []string
	// Assumed says what reading took for granted.
	Assumed []string
}

// Node is one node of a tree.
type Node struct {
	// Kind has the ID in its present spelling. Every call of a subtree has the kind "SubTree", with
	// SubtreeRole and one child, unless the subtree is found nowhere: then it is an unmodelled action.
	Kind *Kind
	Place
	// Attributes is in the order written, without "name" and a long form's "ID".
	Attributes []Attribute
	Parent     *Node
	Children   []*Node
	// Scope is the blackboard that its ports and condition attributes see.
	Scope *Scope
	// Shares marks a subtree that was found nowhere, and that may write any entry of Scope.
	Shares bool
	// Model is complete but for Tick, Halt and Reactive in its Program.
	Model *sbt.Node
}

// Place is a position in one of the files that were read.
type Place struct {
	File string
	Pos  sbt.Pos
}

// Attribute is an attribute of an element. Its place is that of its value.
type Attribute struct {
	Name, Value string
	Place

	namePos sbt.Pos
	raw     string // the value before entities were replaced
}

// Attribute returns the attribute with this name, or nil.
func (n *Node) Attribute(name string) *Attribute { return find(n.Attributes, name) }

func find(attributes []Attribute, name string) *Attribute {
	for i := range attributes {
		if attributes[i].Name == name {
			return &attributes[i]
		}
	}
	return nil
}

// Scope is the blackboard of the main tree, or of one call of a subtree.
type Scope struct {
	Parent *Scope
	// Path is empty for the root, and otherwise like "outer/inner/".
	Path string
	// Call is the SubTree node, or nil for the root.
	Call *Node
	// Remapped gives the parent's key for a key of this blackboard.
	Remapped map[string]string
	// Literals are the entries that the call makes as the tree is loaded.
	Literals []Literal
	// Autoremap sends every other key to the parent.
	Autoremap bool
}

// Literal is an entry that a call of a subtree sets to a fixed text.
type Literal struct {
	Attribute
	// Outer marks one that goes to the parent's blackboard, as after __autoremap in version 3.
	Outer bool
}
