// Package dsl reads .tree files into checked models.
//
// Reading takes two passes. The first (internal/syntax) builds a syntax tree and needs to know no
// names, since sections come in any order and keywords are not reserved. The second resolves
// names, checks types and expands loops, sub-trees and leaf arguments. These three go together
// because a loop's bounds, and so an expression's very shape, may depend on an argument. Every
// expansion draws on one budget, so a small file cannot ask for a huge model.
package dsl

import (
	"errors"
	"fmt"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// Options steers Load.
type Options struct {
	// Constants overrides the file's constants. Values are written as in a file; the quotes of a
	// string may be left out.
	Constants map[string]string
	// WarnUnused adds a warning for each variable, leaf and sub-tree that is never used.
	WarnUnused bool
	// Checks and Assumptions follow the file's own. Each is written like what follows "spec" or
	// "assume". A diagnostic about one has "--check" or "--assume" as its File.
	Checks, Assumptions []string
	// XML applies to a tree that comes from BehaviorTree.CPP XML.
	XML XMLOptions
}

// Load reads a model in the short forms, the full grammar or the compact one, or from
// BehaviorTree.CPP XML. The name is for diagnostics, and says where imports and includes start from.
// The model is nil exactly if one of the diagnostics is an error.
func Load(name string, data []byte, options Options) (*sbt.Model, Diagnostics) {
	if IsXML(data) {
		return loadXML(name, data, options)
	}
	log, ok := open(name, data)
	if !ok {
		return nil, log.finish()
	}
	file, syntaxErrors := syntax.Parse(log.source)
	if log.addErrors(syntaxErrors); file == nil {
		return nil, log.finish()
	}
	for _, warning := range file.Warnings {
		log.add(Warning, warning.Pos, warning.Message)
	}
	if file.Import != nil {
		return loadImporting(file, log, options)
	}
	model := resolve(file, nil, log, options)
	if log.errors > 0 {
		model = nil
	}
	return model, log.finish()
}

// Format returns a file in the canonical layout, with its comments and in the form that it has,
// though the compact grammar becomes the full one. It looks at syntax only.
// The text is nil if there are diagnostics.
func Format(name string, data []byte) ([]byte, Diagnostics) {
	if IsXML(data) {
		return nil, notFormatted(name)
	}
	log, ok := open(name, data)
	if !ok {
		return nil, log.finish()
	}
	text, syntaxErrors := syntax.Format(log.source)
	if log.addErrors(syntaxErrors); log.errors > 0 {
		return nil, log.finish()
	}
	return []byte(text), nil
}

func open(name string, data []byte) (*diagnosticLog, bool) {
	log := &diagnosticLog{file: name, seen: map[syntax.Error]bool{}}
	err := fmt.Errorf("the file is larger than the limit of %d MB", MaxFileSize>>20)
	if len(data) <= MaxFileSize {
		log.source, err = syntax.Decode(data)
	}
	if err == nil && log.source == "" {
		err = errors.New("the file is empty")
	}
	if err != nil {
		log.add(Error, sbt.Pos{Line: 1, Col: 1}, err.Error())
	}
	return log, err == nil
}
