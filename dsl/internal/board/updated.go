package board

import (
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// watcher remembers what a node last saw of an entry's writes: whether there was one since, or, as
// removing an entry restarts its count, the count itself.
type watcher struct {
	variable *sbt.Variable
	entry    *entry
}

// Updated gives whether the entry that a port names was written since the node last asked.
func (b *Board) Updated(n *btxml.Node, port string) Result {
	e := b.named(n, port)
	if k := b.link(n, port); k != nil {
		e = k.entry
	}
	if e == nil {
		return Result{Value: truth(false)}
	}
	w := b.watchers[n]
	if w == nil {
		w = &watcher{b.variable(e.name()+".updated_for."+n.Model.Name, sbt.Bool), e}
		b.watchers[n], e.watchers = w, append(e.watchers, w)
		if e.removable {
			w.variable.Type, w.variable.Name = sbt.Int, e.name()+".seen_by."+n.Model.Name
			if e.writes == nil {
				e.writes = b.variable(e.name()+".writes", sbt.Int)
			}
		}
	}
	return b.test(n, port, func(l *lowering) *sbt.Expr {
		updated, seen := read(w.variable), truth(false)
		if e.removable {
			updated, seen = apply(sbt.OpNeq, sbt.Bool, read(w.variable), read(e.writes)), read(e.writes)
		}
		if e.supplied || e.bound != nil || e.assigned {
			updated = or(updated, l.anyBool())
		}
		updated = l.hold(and(l.exists(e), updated))
		l.when(l.exists(e), func() { l.assign(w.variable, seen) })
		return updated
	})
}
