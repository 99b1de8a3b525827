package btxml

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// reader expands one tree.
type reader struct {
	*files
	catalogue   Catalogue
	kinds       map[Library]map[string]*Kind
	library     Library
	subtreeKind *Kind
	// The IDs that some long form calls conditions, and actions.
	conditions, actions map[string]bool

	result  *Tree
	calling []string       // the trees being expanded
	paths   map[string]int // how often each name of a blackboard was asked for
	missing []string       // subtrees found nowhere
	text    int            // bytes of attributes so far
	stopped bool
	read    map[*element]*Node // the first node made of each element
	checked map[*definition]bool
	warned  map[string]bool
}

// MainTrees returns the IDs of the trees that Read can be asked for when the user names none. There
// is none in a file of node models alone, or after an error.
func MainTrees(name string, data []byte, options Options, log *Log) []string {
	var ids []string
	if f := openFiles(name, data, options.Folders, log); f != nil {
		for _, tree := range f.mainTrees(options.Tree) {
			ids = append(ids, tree.id)
		}
	}
	return ids
}

// Read returns the tree of a file, or nil after an error. Includes start from the folder of name.
func Read(name string, data []byte, options Options, log *Log) *Tree {
	if options.Library != "" && !slices.Contains(Libraries, options.Library) {
		log.Errorf(startOf(name), "there is no library %s; the libraries are v3, v4, humble, jazzy and rolling", Quote(string(options.Library)))
	}
	f := openFiles(name, data, options.Folders, log)
	if f == nil {
		return nil
	}
	named := slices.Clone(f.loaded)
	main := f.mainTree(options.Tree)
	if main == nil {
		return nil
	}
	r := &reader{
		files: f, catalogue: options.Catalogue, library: options.Library, kinds: map[Library]map[string]*Kind{},
		conditions: map[string]bool{}, actions: map[string]bool{}, paths: map[string]int{}, read: map[*element]*Node{},
		checked: map[*definition]bool{}, warned: map[string]bool{},
	}
	elements := f.reached(main)
	for _, e := range elements {
		r.conditions[e.id()] = r.conditions[e.id()] || e.tag == "Condition"
		r.actions[e.id()] = r.actions[e.id()] || e.tag == "Action"
	}
	if r.library == "" {
		r.library = r.chooseLibrary(elements)
	}
	r.subtreeKind = &Kind{ID: "SubTree", Role: sbt.SubtreeRole, Origin: sbt.BuiltIn, Library: r.library}
	for _, d := range named {
		for _, tree := range d.trees {
			r.checkTree(tree)
		}
	}
	r.result = &Tree{File: name, ID: main.id, Library: r.library, Scopes: []*Scope{{}}}
	if r.expandTree(main, nil, r.result.Scopes[0], 0); log.Failed() {
		return nil
	}
	if model := f.loadedModel(main.id); model != nil && model.Role == sbt.SubtreeRole {
		for _, port := range model.Ports {
			if port.Direction != Out {
				r.result.Inputs = append(r.result.Inputs, port.Name)
			}
		}
	}
	r.finish(f.loaded[len(named):])
	return r.result
}

func (f *files) mainTree(asked string) *definition {
	trees := f.mainTrees(asked)
	switch {
	case len(trees) == 1:
		return trees[0]
	case len(trees) > 1:
		var ids []string
		for _, tree := range trees {
			ids = append(ids, Quote(tree.id))
		}
		f.log.Errorf(f.top.root.Place, "the file does not say which tree is the main one; choose with --tree from %s", strings.Join(ids, ", "))
	case !f.log.Failed():
		f.log.Errorf(f.top.root.Place, "the file has no <BehaviorTree>")
	}
	return nil
}

func (r *reader) expandTree(tree *definition, parent *Node, scope *Scope, depth int) {
	r.checkTree(tree)
	r.calling = append(r.calling, tree.id)
	for _, e := range tree.element.children {
		r.expand(e, parent, scope, tree.element.silenced, depth)
	}
	r.calling = r.calling[:len(r.calling)-1]
}

func (r *reader) expand(e *element, parent *Node, scope *Scope, silenced []string, depth int) {
	if e.id() == "" || !r.withinLimits(e, depth) {
		return
	}
	n := r.newNode(e, parent, scope, slices.Concat(silenced, e.silenced))
	// Version 3 also calls a tree by its ID alone.
	short := r.library.Version3() && r.trees[e.tag] != nil && len(e.children) == 0 &&
		r.kindsOf(r.library)[e.tag] == nil && !slices.Contains(r.calling, e.tag)
	if e.callsSubtree() || short {
		r.expandCall(n, e, depth)
		return
	}
	if first := r.read[e]; first != nil {
		n.Kind, n.Attributes = first.Kind, first.Attributes
	} else {
		r.read[e], n.Kind = n, r.kindOf(e)
		n.Attributes = r.attributesOf(e, n.Kind)
		r.checkChildren(e, n.Kind)
	}
	for _, child := range e.children {
		r.expand(child, n, scope, nil, depth+1)
	}
}

func (r *reader) withinLimits(e *element, depth int) bool {
	for _, a := range e.attributes {
		r.text += len(a.Name) + len(a.Value)
	}
	var past string
	switch {
	case r.stopped:
	case len(r.result.Nodes) >= maxNodes:
		past = fmt.Sprintf("%d nodes", maxNodes)
	case depth >= maxNesting:
		past = fmt.Sprintf("%d levels", maxNesting)
	case r.text > maxAttributeText:
		past = fmt.Sprintf("%d MB of attributes", maxAttributeText>>20)
	}
	if past != "" {
		r.log.Errorf(e.Place, "with its subtrees expanded, the tree is past the limit of %s", past)
		r.stopped = true
	}
	return !r.stopped
}

func (r *reader) newNode(e *element, parent *Node, scope *Scope, silenced []string) *Node {
	program := &sbt.Program{File: e.File, Label: e.value("name")}
	for _, a := range e.attributes {
		program.Attributes = append(program.Attributes, sbt.Attribute{Name: a.Name, Value: a.Value, Meaning: a.Value})
	}
	n := &Node{Place: e.Place, Parent: parent, Scope: scope, Model: &sbt.Node{
		Index: len(r.result.Nodes), Pos: e.Pos, Kind: sbt.Programmed, Leaf: e.id(), Program: program,
	}}
	if parent != nil {
		parent.Children = append(parent.Children, n)
		n.Model.Parent, parent.Model.Children = parent.Model, append(parent.Model.Children, n.Model)
		silenced = append(silenced, parent.Model.Program.Silenced...)
	}
	slices.Sort(silenced)
	program.Silenced = slices.Compact(silenced)
	r.result.Nodes = append(r.result.Nodes, n)
	return n
}

// finish gives each node a name of its own, and says what was taken from where.
func (r *reader) finish(found []*document) {
	uses := map[string]int{}
	for _, n := range r.result.Nodes {
		n.Model.Program.Role, n.Model.Program.Origin, n.Model.Program.Guessed = n.Kind.Role, n.Kind.Origin, n.Kind.guessed
		n.Model.Name = cmp.Or(n.Model.Program.Label, n.Model.Leaf)
		uses[n.Model.Name]++
	}
	taken := map[string]int{}
	for _, n := range r.result.Nodes {
		if uses[n.Model.Name] == 1 {
			continue
		}
		first := fmt.Sprintf("%s@%d", n.Model.Name, n.Pos.Line)
		name := first
		for taken[name] > 0 || uses[name] > 0 {
			taken[first] = max(taken[first], 1) + 1
			name = fmt.Sprintf("%s#%d", first, taken[first])
		}
		taken[name]++
		n.Model.Name = name
	}
	var paths []string
	for _, d := range found {
		paths = append(paths, d.root.File)
	}
	if len(paths) > 0 {
		r.result.Assumed = append(r.result.Assumed, "Subtrees are taken from "+List(paths)+".")
	}
	if len(r.missing) > 0 {
		r.result.Assumed = append(r.result.Assumed, "Subtrees found nowhere may do anything: "+List(r.missing)+".")
	}
}

// List joins the first few names, and counts the rest.
func List(names []string) string {
	const shown = 4
	if len(names) > shown+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}
