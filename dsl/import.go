package dsl

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"

	"sbtbmc/dsl/internal/board"
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/compile"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// A node's copy of a built-in definition takes about this much of the budget of expansion.
const budgetPerNode = 1000

// imported is a tree that comes from XML, while its model is being made.
type imported struct {
	tree    *btxml.Tree
	board   *board.Board
	shelf   *library.Shelf
	log     *btxml.Log
	entries map[string]*variable // those that have been asked for, by key
	texts   map[string]bool      // those that the file uses and no enumeration declares
}

// loadXML loads an XML file as a .tree file that does nothing but import it.
func loadXML(name string, data []byte, options Options) (*sbt.Model, Diagnostics) {
	log := &diagnosticLog{file: name, seen: map[syntax.Error]bool{}}
	return loadWith(&syntax.File{Short: true}, log, name, data, options)
}

// loadImporting loads a .tree file with an import. The command line's choices go before the file's.
func loadImporting(file *syntax.File, log *diagnosticLog, options Options) (*sbt.Model, Diagnostics) {
	line := file.Import
	if name := line.Library; name.Text != "" && !slices.Contains(btxml.Libraries, btxml.Library(name.Text)) {
		log.addErrors([]syntax.Error{library.Unknown(name)})
	}
	options.XML.Library, options.XML.Tree = cmp.Or(options.XML.Library, line.Library.Text), cmp.Or(options.XML.Tree, line.Tree.Text)
	path := filepath.FromSlash(line.File.Text)
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(log.file), path)
	}
	data, err := btxml.ReadRegular(path)
	if cause := (*fs.PathError)(nil); errors.As(err, &cause) {
		log.add(Error, line.File.Pos, "cannot read "+path+": "+cause.Err.Error())
	} else if err != nil {
		log.add(Error, line.File.Pos, err.Error())
	} else if !IsXML(data) {
		log.add(Error, line.File.Pos, path+" is not XML; import takes the tree of a BehaviorTree.CPP file")
	}
	if log.errors > 0 {
		return nil, log.finish()
	}
	return loadWith(file, log, path, data, options)
}

func loadWith(file *syntax.File, log *diagnosticLog, name string, data []byte, options Options) (model *sbt.Model, _ Diagnostics) {
	x := &imported{shelf: library.NewShelf(file.Leaves), log: &btxml.Log{}, entries: map[string]*variable{}, texts: map[string]bool{}}
	x.tree, x.board = readXML(name, data, options.XML, x.shelf.Kinds, x.log)
	if log.addErrors(x.shelf.Errors); x.tree != nil && log.errors == 0 {
		model = resolve(file, x, log, options)
	}
	if log.errors > 0 || x.log.Failed() {
		model = nil
	}
	return model, append(xmlDiagnostics(x.log), log.finish()...)
}

// importTree is what resolve does with such a tree, once the variables are declared.
func (r *resolver) importTree(options Options) {
	x, m := r.imported, r.model
	if m.Hypersafety {
		r.errorf(r.file.Import.File.Pos, "hypersafety does not apply to a tree that is imported from XML")
	}
	r.suggestTypes(options)
	r.budget += budgetPerNode * len(x.tree.Nodes)
	r.nodes = map[string]*sbt.Node{}
	for _, n := range x.tree.Nodes {
		m.Nodes, r.nodes[n.Model.Name] = append(m.Nodes, n.Model), n.Model
	}
	m.Prerequisite, m.Environment = trueExpr, r.assignments(r.file.Environment, scope{})
	programs := &compile.Tree{Host: host{r}, Shelf: x.shelf, Tree: x.tree, Board: x.board, Log: x.log,
		Replay: options.XML.Replay, KeepEntries: options.XML.KeepEntries || options.XML.Replay}
	for _, leaf := range r.file.Leaves {
		if d := x.shelf.Own(leaf.Name.Text, x.tree.Library); d != nil && d.Name == leaf.Name {
			programs.Check(d)
		}
	}
	if r.log.errors > 0 {
		return
	}
	programs.Compile()
	m.Document = &sbt.Document{File: x.tree.File, Tree: x.tree.ID, Library: string(x.tree.Library), Sources: x.log.Sources,
		Driver: programs.Driver(), Assumed: programs.Assumed()}
	r.exposeMemory(programs)
	r.specifications(options)
	if r.checkChains(); r.log.errors > 0 {
		return
	}
	if x.board.Finish(m); options.XML.makes != nil {
		*options.XML.makes = x.board.Distinctions()
	}
	programs.Finish(m)
	r.checkUnusedWithImport(options.WarnUnused)
}

// checkUnusedWithImport always warns of a definition that no node has, since a slip in its name would
// leave the node that was meant without a model.
func (r *resolver) checkUnusedWithImport(warn bool) {
	ids, wanted := map[string]bool{}, map[string]bool{}
	for _, n := range r.imported.tree.Nodes {
		ids[n.Kind.ID] = true
	}
	for _, leaf := range r.file.Leaves {
		if leaf.Like != nil && leaf.Like.Name.Text != leaf.Name.Text {
			wanted[leaf.Like.Name.Text] = true
		}
	}
	for _, leaf := range r.file.Leaves {
		name := leaf.Name.Text
		if ids[name] || wanted[name] {
			continue
		}
		hint := spell.Hint(name, maps.Keys(ids))
		if named := r.labelled(name); named != nil {
			hint = "; a definition goes by the ID, which for the node with that name is " + quote(named[0].Leaf)
		}
		if slices.ContainsFunc(r.model.Nodes, func(n *sbt.Node) bool { return n.Leaf == name && n.Program.Role == sbt.SubtreeRole }) {
			hint = "; that is a subtree, whose own nodes say what it does"
		}
		r.warnf(leaf.Name.Pos, "the tree has no node with the ID %s%s", quote(name), hint)
	}
	for _, v := range r.file.Variables {
		if warn && !r.declarations[v.Name.Text].used {
			r.warnf(v.Name.Pos, "the variable %s is never used", quote(v.Name.Text))
		}
	}
}
