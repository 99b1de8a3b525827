package btxml

import (
	"bytes"
	"cmp"
	"io/fs"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// surroundings is a folder in which subtrees and node models are looked for. It is read only once
// something is missing.
type surroundings struct {
	folder string
	deep   bool
	read   bool
	trees  map[string]*definition
	models map[string]*Kind
}

// nearby yields the file's own folder, and then each that the user gave.
func (f *files) nearby() iter.Seq[*surroundings] {
	return func(yield func(*surroundings) bool) {
		for _, s := range f.around {
			if !s.read {
				f.index(s)
			}
			if !yield(s) {
				return
			}
		}
	}
}

func (f *files) index(s *surroundings) {
	s.read, s.trees, s.models = true, map[string]*definition{}, map[string]*Kind{}
	paths := s.list(f)
	// Of two files with one ID, the one nearer to the tree is the likelier.
	home := identity(f.top.root.File)
	slices.SortStableFunc(paths, func(a, b [2]string) int { return cmp.Compare(sharedFolders(home, b[1]), sharedFolders(home, a[1])) })
	for _, path := range paths {
		d := f.found(path[0], path[1])
		if d == nil {
			continue
		}
		for _, tree := range slices.Backward(d.trees) {
			s.trees[tree.id] = cmp.Or(s.trees[tree.id], tree)
		}
		for id, kind := range d.models {
			s.models[id] = cmp.Or(s.models[id], kind)
		}
	}
}

// list gives the path and the identity of each file that may hold trees.
func (s *surroundings) list(f *files) (paths [][2]string) {
	seen := 0
	// The separator makes the walk follow a link to the folder. What cannot be read is passed over.
	top := s.folder + string(filepath.Separator)
	_ = filepath.WalkDir(top, func(path string, entry fs.DirEntry, _ error) error {
		switch seen++; {
		case seen > maxSearched:
			f.log.Warnf(startOf(f.top.root.File), "only the first %d names in %s were searched for subtrees and node models", maxSearched, s.folder)
			return fs.SkipAll
		case entry == nil || path == top:
		case entry.IsDir() && (!s.deep || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case hasTreeExtension(path):
			paths = append(paths, [2]string{path, identity(path)})
		}
		return nil
	})
	return paths
}

func sharedFolders(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return strings.Count(a[:n], string(filepath.Separator))
}

// found reads a file that nobody named, so whatever is wrong with it goes unsaid.
func (f *files) found(path, identity string) *document {
	if d, known := f.byPath[identity]; known {
		return d
	}
	var d *document
	if data, err := ReadRegular(path); err == nil && (bytes.Contains(data, []byte("<root")) || bytes.IndexByte(data, 0) >= 0) {
		var quiet Log
		if d = readDocument(path, data, &quiet); d != nil {
			f.log.keep(path, quiet.Sources[path])
		}
	}
	f.byPath[identity] = d
	return d
}

// tree finds a tree by its ID, and loads the file that has it.
func (f *files) tree(id string) *definition {
	if f.trees[id] == nil {
		for s := range f.nearby() {
			if tree := s.trees[id]; tree != nil {
				f.load(tree.document, nil, false)
				break
			}
		}
	}
	return f.trees[id]
}

// loadedModel finds a node model in the files that the library would have read.
func (f *files) loadedModel(id string) *Kind {
	kind := f.top.models[id]
	for _, d := range f.loaded {
		kind = cmp.Or(kind, d.models[id])
	}
	return kind
}

// model finds the model of a node that is no subtree.
func (f *files) model(id string) *Kind {
	if kind := f.loadedModel(id); kind != nil && kind.Role != sbt.SubtreeRole {
		return kind
	}
	for s := range f.nearby() {
		if kind := s.models[id]; kind != nil && kind.Role != sbt.SubtreeRole {
			return kind
		}
	}
	return nil
}
