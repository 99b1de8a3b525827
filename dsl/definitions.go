package dsl

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/starter"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// libraryNamed takes no name for the newest library.
func libraryNamed(name string) (btxml.Library, error) {
	l := cmp.Or(btxml.Library(name), btxml.Rolling)
	if !slices.Contains(btxml.Libraries, l) {
		return "", errors.New(library.Unknown(syntax.Name{Text: name}).Message)
	}
	return l, nil
}

// BuiltInNodes lists the IDs that have a definition in a library, in order, by role. The library is
// named as in XMLOptions, and is rolling if the name is empty.
func BuiltInNodes(libraryName string) (map[sbt.Role][]string, error) {
	l, err := libraryNamed(libraryName)
	if err != nil {
		return nil, err
	}
	shelf, ids := library.NewShelf(nil), map[sbt.Role][]string{}
	for _, id := range library.IDs(l) {
		role := shelf.BuiltIn(id, l).Role
		ids[role] = append(ids[role], id)
	}
	return ids, nil
}

// BuiltInDefinition returns the text that gives a node its meaning in a library: its definition, and
// those that it is like. With no library named, it is that of the newest that has the ID.
func BuiltInDefinition(id, libraryName string) (string, error) {
	l, err := libraryNamed(libraryName)
	if err != nil {
		return "", err
	}
	switch text, from := library.Source(id, l); {
	case text == "":
		return "", fmt.Errorf("there is no built-in node %s%s", quote(id), spell.Hint(id, slices.Values(library.IDs(l))))
	case from != l && libraryName != "":
		return "", fmt.Errorf("library %s has no %s; library %s has one", l, id, from)
	default:
		return text, nil
	}
}

// Starter returns a .tree file to start from for an XML tree, with its leaves and some specifications
// as comments. It imports the XML as importPath. The text is nil if one of the diagnostics is an error.
func Starter(name string, data []byte, importPath string, options XMLOptions) ([]byte, Diagnostics) {
	var log btxml.Log
	tree, _ := readXML(name, data, options, library.NewShelf(nil).Kinds, &log)
	if !starter.CanQuote(importPath) || options.Tree != "" && !starter.CanQuote(options.Tree) {
		log.Errorf(btxml.Place{File: name}, "an import cannot name a file or a tree that has a quotation mark or a control character")
	}
	if log.Failed() {
		return nil, xmlDiagnostics(&log)
	}
	return []byte(starter.Write(tree, importPath, options.Tree != "")), xmlDiagnostics(&log)
}
