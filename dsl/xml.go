package dsl

import (
	"cmp"
	"slices"

	"sbtbmc/dsl/internal/board"
	"sbtbmc/dsl/internal/btxml"
)

// XMLOptions says how to read BehaviorTree.CPP XML.
type XMLOptions struct {
	// Library is v3, v4, humble, jazzy or rolling, or empty to let the file choose.
	Library string
	// Tree is the ID of the tree to read, or empty for the main one.
	Tree string
	// Folders are searched, with all below them, for subtrees and node models.
	Folders []string
	// KeepEntries gives every blackboard entry its variables, even if nothing tests it.
	KeepEntries bool
	// Replay leaves out the program around the tree, as in a recorded run: nothing supplies entries
	// or halts the tree, and an action with no model is a stateful one. It implies KeepEntries.
	Replay bool

	adopts, makes *board.Distinctions // of the other tree and of this one, in LoadPair
}

func (o XMLOptions) forReader(catalogue btxml.Catalogue) btxml.Options {
	return btxml.Options{Library: btxml.Library(o.Library), Tree: o.Tree, Folders: o.Folders, Catalogue: catalogue}
}

// IsXML reports whether Load takes a file for XML.
func IsXML(data []byte) bool { return btxml.IsXML(data) }

// MainTrees returns the IDs of the trees in an XML file that are worth loading: the main one, or if
// there is none each that no other calls. A file of node models alone has none. It reports whether
// it could tell; where it could not, Load says why.
func MainTrees(name string, data []byte, options XMLOptions) (ids []string, ok bool) {
	var log btxml.Log
	ids = btxml.MainTrees(name, data, options.forReader(nil), &log)
	return ids, !log.Failed()
}

// readXML returns a tree and its blackboards, or nil after an error.
func readXML(name string, data []byte, options XMLOptions, catalogue btxml.Catalogue, log *btxml.Log) (*btxml.Tree, *board.Board) {
	tree := btxml.Read(name, data, options.forReader(catalogue), log)
	if tree == nil {
		return nil, nil
	}
	entries := board.New(tree, log, board.Options{KeepAll: options.KeepEntries || options.Replay, Replay: options.Replay})
	if log.Failed() {
		return nil, nil
	} else if options.adopts != nil {
		entries.Adopt(options.adopts)
	}
	return tree, entries
}

// xmlDiagnostics gives the problems file by file, each with its line.
func xmlDiagnostics(log *btxml.Log) Diagnostics {
	var logs []*diagnosticLog
	for _, p := range log.Problems {
		i := slices.IndexFunc(logs, func(l *diagnosticLog) bool { return l.file == p.File })
		if i < 0 {
			i, logs = len(logs), append(logs, &diagnosticLog{file: p.File, source: log.Sources[p.File]})
		}
		severity := Error
		if p.Warning {
			severity = Warning
		}
		logs[i].list = append(logs[i].list, Diagnostic{Severity: severity, File: p.File, Pos: p.Pos, Message: printable(p.Message)})
	}
	slices.SortFunc(logs, func(a, b *diagnosticLog) int { return cmp.Compare(a.file, b.file) })
	var all Diagnostics
	for _, l := range logs {
		all = append(all, l.finish()...)
	}
	return all
}
