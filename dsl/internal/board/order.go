package board

import (
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/script"
	"sbtbmc/sbt"
)

// This file finds where the shape of the tree alone shows that a writer has run. There an entry
// needs no flag to say that it has a value, and reading it cannot throw.

// nodeRange is the nodes from one index up to another.
type nodeRange struct{ from, to int }

func (r nodeRange) has(n *sbt.Node) bool { return r.from <= n.Index && n.Index < r.to }

var preconditions = btxml.Conditions[:4]

func guarded(n *btxml.Node) bool {
	return slices.ContainsFunc(preconditions, func(name string) bool { return n.Attribute(name) != nil })
}

func end(n *btxml.Node) int {
	for len(n.Children) > 0 {
		n = n.Children[len(n.Children)-1]
	}
	return n.Model.Index + 1
}

func isSequence(n *btxml.Node) bool {
	return is(n, "Sequence", "ReactiveSequence", "SequenceWithMemory", "SequenceStar", "AsyncSequence")
}

// passesAtOnce reports whether a sequence never stops at n.
func passesAtOnce(n *btxml.Node) bool {
	switch {
	case guarded(n):
		return false
	case is(n, "SubTree", "RunOnce", "Sequence"):
		return !slices.ContainsFunc(n.Children, func(child *btxml.Node) bool { return !passesAtOnce(child) })
	case is(n, "SetBlackboard"):
		a := n.Attribute("value")
		return a != nil && !slices.Contains([]byte(a.Value), '{')
	}
	return is(n, "Script", "AlwaysSuccess")
}

// firstStop is the index of the first child that a sequence may stop at. Those found are kept in stops.
func firstStop(sequence *btxml.Node, stops map[*btxml.Node]int) int {
	if stops[sequence] == 0 {
		stops[sequence] = end(sequence)
		if i := slices.IndexFunc(sequence.Children, func(child *btxml.Node) bool { return !passesAtOnce(child) }); i >= 0 {
			stops[sequence] = sequence.Children[i].Model.Index
		}
	}
	return stops[sequence]
}

// after lists the nodes that are ticked only once the own rule of n has run.
func after(n *btxml.Node, stops map[*btxml.Node]int) (ranges []nodeRange) {
	// While ticked is set, any tick of n has run the writer. After that, only one that lets a sequence go on.
	for ticked := true; n.Parent != nil && !guarded(n); n = n.Parent {
		parent := n.Parent
		later := nodeRange{end(n), end(parent)}
		switch {
		case isSequence(parent):
			ranges = append(ranges, later)
			ticked = ticked && is(parent, "Sequence", "ReactiveSequence") && n.Model.Index <= firstStop(parent, stops)
		case is(parent, "SubTree"):
		case is(parent, "IfThenElse", "WhileDoElse") && n != parent.Children[0]: // one branch does not lead to the other
			return ranges
		case ticked && is(parent, "Fallback", "ReactiveFallback", "PipelineSequence", "Parallel", "ParallelAll", "IfThenElse", "WhileDoElse", "RecoveryNode"):
			if ranges = append(ranges, later); n != parent.Children[0] {
				return ranges
			}
		case !ticked || !is(parent, "RunOnce", "Inverter", "ForceSuccess", "ForceFailure", "KeepRunningUntilFailure"):
			return ranges
		}
	}
	return ranges
}

// certainWrites lists the entries that have a value once the own rule of n has run.
func (b *Board) certainWrites(n *btxml.Node) (written []*entry) {
	switch {
	case is(n, "Script"):
		for _, x := range b.scripts[portKey{n, "code"}] {
			if x.Kind == script.Assignment {
				written = append(written, b.resolve(n.Scope, x.Args[0].Text))
			}
		}
	case is(n, "SetBlackboard"):
		// In version 4 it erases an untyped entry.
		e := b.named(n, "output_key")
		if e != nil && b.link(n, "value") == nil && (b.tree.Library.Version3() || !e.fickle) {
			written = append(written, e)
		}
	default:
		for _, k := range b.links[n] {
			if b.writesAnything(n, k) {
				written = append(written, k.entry)
			}
		}
	}
	return written
}

func (b *Board) mayBeUntyped(e *entry) bool {
	if e.declared != undeclared {
		return e.declared == declaredUntyped || e.declared == declaredAny
	}
	return slices.ContainsFunc(e.uses, func(u use) bool {
		return u.how.writes() && (!is(u.node, "SetBlackboard") || u.attribute != "output_key" || b.link(u.node, "value") != nil)
	})
}

// mayLoseValue reports whether an entry that has a value can come to have none.
func (b *Board) mayLoseValue(e *entry) bool {
	old := b.tree.Library.Version3()
	return e.removable || (old || b.mayBeUntyped(e)) && slices.ContainsFunc(e.uses, func(u use) bool {
		return is(u.node, "SetBlackboard") && u.attribute == "output_key" && u.how.writes() && (!old || b.link(u.node, "value") != nil)
	})
}

func (b *Board) findOrder() {
	for _, e := range b.entries {
		e.surely, e.fickle, e.writer = nil, b.mayLoseValue(e), e.firstWriter()
	}
	stops := map[*btxml.Node]int{}
	for _, n := range b.tree.Nodes {
		if written := b.certainWrites(n); len(written) > 0 {
			ranges := after(n, stops)
			for _, e := range written {
				e.surely = append(e.surely, ranges...)
			}
		}
	}
	for _, e := range b.entries {
		e.surely = merged(e.surely)
	}
}

// merged puts ranges in order, and joins those that touch.
func merged(ranges []nodeRange) (joined []nodeRange) {
	slices.SortFunc(ranges, func(a, b nodeRange) int { return a.from - b.from })
	for _, r := range ranges {
		if last := len(joined) - 1; last >= 0 && r.from <= joined[last].to {
			joined[last].to = max(joined[last].to, r.to)
		} else if r.from < r.to {
			joined = append(joined, r)
		}
	}
	return joined
}

// writtenBefore reports whether a node is ticked only once the entry has been given a value.
func (e *entry) writtenBefore(n *sbt.Node) bool {
	i, _ := slices.BinarySearchFunc(e.surely, n.Index+1, func(r nodeRange, to int) int { return r.to - to })
	return i < len(e.surely) && e.surely[i].has(n)
}
