// Package library holds the nodes of BehaviorTree.CPP and Nav2, as definitions in the .tree language.
//
// Each node is written once, and says which releases have it and each of its ports. A definition may
// be like another, with some ports fixed; a Shelf follows such chains, and so gives each ID one body
// and one list of ports. A user's definitions stand in front of the built-in ones. The files are
// parsed when they are first needed, so a .tree file with no import pays nothing.
package library

import (
	"embed"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/syntax"
)

//go:embed *.tree
var files embed.FS

// written is a definition in one of the files.
type written struct {
	*syntax.Leaf
	file *syntax.File
	nav2 bool
}

var builtIn = sync.OnceValue(func() map[string][]written {
	all := map[string][]written{}
	entries, _ := files.ReadDir(".") // embedded, so it cannot fail
	for _, entry := range entries {
		source, _ := files.ReadFile(entry.Name())
		file, errors := syntax.ParseDefinitions(string(source))
		if file == nil {
			panic(fmt.Sprintf("%s:%s: %s", entry.Name(), errors[0].Pos, errors[0].Message))
		}
		for _, leaf := range file.Leaves {
			all[leaf.Name.Text] = append(all[leaf.Name.Text], written{leaf, file, strings.HasPrefix(entry.Name(), "nav2")})
		}
	}
	return all
})

// ages orders the libraries for "from" and "before".
var ages = map[btxml.Library]int{btxml.V3: 1, btxml.Humble: 1, btxml.V4: 2, btxml.Jazzy: 2, btxml.Rolling: 3}

// From reports whether a library is at least as new as the one named, and whether that is one.
func From(l btxml.Library, name string) (newEnough, known bool) {
	age, known := ages[btxml.Library(name)]
	return ages[l] >= age, known
}

func covers(r syntax.Releases, l btxml.Library) bool {
	started, _ := From(l, r.From.Text)
	ended, ends := From(l, r.Before.Text)
	return started && (!ends || !ended)
}

func find(id string, l btxml.Library) *written {
	for i, w := range builtIn()[id] {
		if covers(w.Releases, l) && (l.Nav2() || !w.nav2) {
			return &builtIn()[id][i]
		}
	}
	return nil
}

// nearest finds a definition in a library, or else in the one most like it that has the ID.
func nearest(id string, l btxml.Library) (*written, btxml.Library) {
	order := []btxml.Library{l, btxml.V4, btxml.Rolling, btxml.Jazzy, btxml.Humble}
	if l.Version3() {
		order = slices.Insert(order, 1, btxml.Humble)
	}
	for _, other := range order {
		if w := find(id, other); w != nil {
			return w, other
		}
	}
	return nil, l
}

// isID tells the names of nodes from those that are only there for others to be like.
func isID(name string) bool { return unicode.IsUpper(rune(name[0])) }

// IDs lists the built-in nodes of a library, in order.
func IDs(l btxml.Library) (ids []string) {
	for id := range builtIn() {
		if isID(id) && find(id, l) != nil {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// Source returns the text of a built-in definition and of those that it is like, and the library that
// they are taken from: another, if l lacks the ID. The text is empty if none has it.
func Source(id string, l btxml.Library) (string, btxml.Library) {
	w, l := nearest(id, l)
	var texts []string
	for w != nil {
		if texts = append(texts, w.file.Source(w.Leaf)); w.Like == nil {
			break
		}
		w = find(w.Like.Name.Text, l)
	}
	return strings.Join(texts, "\n"), l
}
