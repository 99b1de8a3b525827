package board

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// checkInput raises the alarm if an input port is read before its writer has run.
func (l *lowering) checkInput(k *link) {
	n, e := l.node, k.entry
	if k.Direction == btxml.Out || e.writer == nil || e.writtenBefore(n.Model) {
		return
	}
	// A node that tries an entry before a Fallback computes it cannot succeed until that has been done once.
	if branches, probes := probed(n, e); probes {
		for _, other := range l.tree.Nodes[branches.from:branches.to] {
			for _, output := range l.links[other] {
				if output.Direction == btxml.Out {
					l.setFlag(output.entry, &output.entry.ran, truth(true))
				}
			}
		}
		return
	}
	if writer := l.awaitedWriter(n, k); writer != nil && !silenced(n) {
		l.emit(not(l.flag(e, &e.ran)), &sbt.Stmt{Kind: sbt.AlarmStmt, Rule: unwrittenEntry, Message: fmt.Sprintf(
			"%s reads %s=%s before %s has written it, so it gets no value", n.Model.Leaf, k.Name, btxml.Quote("{"+k.key+"}"), describe(writer, n))})
		// One cause gives one finding.
		l.setFlag(e, &e.ran, truth(true))
	}
}

// probed returns the later branches of a Fallback above n, if they write an entry that n only tries.
func probed(n *btxml.Node, e *entry) (nodeRange, bool) {
	for ; n.Parent != nil; n = n.Parent {
		later := nodeRange{end(n), end(n.Parent)}
		creators := func(within nodeRange) bool {
			i, _ := slices.BinarySearchFunc(e.creators, within.from, func(n *sbt.Node, from int) int { return n.Index - from })
			return i < len(e.creators) && within.has(e.creators[i])
		}
		// With a writer in its own branch, n is meant to come after that one.
		if creators(nodeRange{n.Model.Index, later.from}) {
			break
		}
		if is(n.Parent, "Fallback", "ReactiveFallback", "IfThenElse") && creators(later) {
			return later, true
		}
	}
	return nodeRange{}, false
}

// awaitedWriter returns a node that must run before a port is read, or nil if the read is not suspect.
func (b *Board) awaitedWriter(n *btxml.Node, k *link) *btxml.Node {
	e := k.entry
	_, fromNav2 := nav2Entries[e.key]
	switch {
	case k.Direction != btxml.In || e.supplied || e.literal.reached() || e.bound != nil || e.assigned || b.options.Replay:
		return nil
	case b.tree.Library.Nav2() && e.scope.Parent == nil && (fromNav2 || strings.Contains(e.key, "error_code") || strings.Contains(e.key, "error_msg")):
		return nil
	// To ask whether an entry has a value yet is what these are for, and SetBlackboard fails if it has none.
	case n.Kind.Role == sbt.ConditionRole || n.Kind.Does(btxml.Updated) || n.Kind.Does(btxml.SetEntry) || n.Attribute(k.Name) == nil:
		return nil
	}
	return e.writer
}

// firstWriter passes over a node that updates the entry, since that expects a first value from
// elsewhere, which may be the program.
func (e *entry) firstWriter() *btxml.Node {
	reads := map[*btxml.Node]bool{}
	for _, u := range e.uses {
		reads[u.node] = reads[u.node] || u.how == readsPort
	}
	if i := slices.IndexFunc(e.uses, func(u use) bool { return u.how == creates && !reads[u.node] }); i >= 0 {
		return e.uses[i].node
	}
	return nil
}
