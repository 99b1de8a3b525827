package board

import (
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// items returns a Loop's queue, if it is fixed before the first tick.
func (b *Board) items(n *btxml.Node) (items []sbt.Value, fixed bool) {
	queue, _ := text(n, "queue")
	if k := b.link(n, "queue"); k != nil {
		if e := k.entry; e.literal.text == nil || e.has(creates) || e.has(changes) || e.has(mayWrite) {
			return nil, false
		}
		queue = k.entry.literal.texts[0]
	}
	if queue == "" {
		return nil, true
	}
	t := portType(n, "value")
	for item := range strings.SplitSeq(strings.TrimSuffix(queue, ";"), ";") {
		v, ok := t.Parse(item)
		if items = append(items, v); !ok {
			b.log.Errorf(placeOf(n, "queue"), "each item of this queue must be %s, and %s is not", t, btxml.Quote(item))
		}
	}
	return items, true
}

// position counts the items that a Loop has taken.
func (b *Board) position(n *btxml.Node, items int) *sbt.Variable {
	if b.positions[n] == nil {
		v := b.variable(n.Model.Name+".taken", sbt.Int)
		v.Scope, v.Owner, v.Pos = sbt.Local, n.Model, n.Pos
		v.Domain = sbt.Domain{Ranged: true, Min: sbt.IntValue(0), Max: sbt.IntValue(int64(items))}
		b.positions[n] = v
	}
	return b.positions[n]
}

// Refill starts a Loop's queue again.
func (b *Board) Refill(n *btxml.Node) []*sbt.Stmt {
	items, _ := b.items(n)
	position := b.position(n, len(items))
	return b.operation(n, "queue", func(l *lowering) { l.assign(position, integer(0)) })
}

// Pop moves the next item of a Loop's queue to its port "value", and gives whether there was one.
func (b *Board) Pop(n *btxml.Node) Result {
	items, fixed := b.items(n)
	position, k := b.position(n, len(items)), b.link(n, "value")
	if b.guessesQueue = b.guessesQueue || !fixed; k != nil {
		b.written[k] = true
		for _, item := range items {
			k.entry.class.meets(item)
		}
	}
	return b.test(n, "queue", func(l *lowering) *sbt.Expr {
		if !fixed {
			more := l.anyBool()
			if k != nil {
				l.when(more, func() { l.write(k.entry, l.anyFor(k)) })
			}
			return more
		}
		more := l.hold(apply(sbt.OpLt, sbt.Bool, read(position), integer(int64(len(items)))))
		l.when(more, func() {
			if k != nil && len(items) > 0 {
				l.output(k, itemAt(read(position), items, 0))
			}
			l.assign(position, apply(sbt.OpAdd, sbt.Int, read(position), integer(1)))
		})
		return more
	})
}

// itemAt halves the list, so that a long one makes no deep expression.
func itemAt(position *sbt.Expr, items []sbt.Value, first int) value {
	half := len(items) / 2
	if half == 0 {
		return literalOf(items[0])
	}
	return either(apply(sbt.OpLt, sbt.Bool, position, integer(int64(first+half))), itemAt(position, items[:half], first), itemAt(position, items[half:], first+half))
}
