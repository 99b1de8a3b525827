package compile

import (
	"slices"

	"sbtbmc/sbt"
)

// maxCopies bounds how many programs the encoding of a tick may go through. A definition that ticks a
// child in two places doubles all that is below it.
const maxCopies = 500_000

// copies counts the ticks and the halts that a program leads to.
type copies struct{ ticks, halts int }

func (t *Tree) checkCopies() {
	count := len(t.Tree.Nodes)
	limit := max(maxCopies, count)
	inTick, inHalt := make([]copies, count), make([]copies, count)
	var add func(sum *copies, list []*sbt.Stmt)
	add = func(sum *copies, list []*sbt.Stmt) {
		for _, s := range list {
			switch add(sum, s.Body); s.Kind {
			case sbt.IfStmt:
				add(sum, s.Else)
			case sbt.TickStmt:
				sum.ticks += inTick[s.Node.Index].ticks
			case sbt.ResetStmt, sbt.HaltStmt:
				sum.ticks, sum.halts = sum.ticks+inHalt[s.Node.Index].ticks, sum.halts+inHalt[s.Node.Index].halts
			}
		}
	}
	for i, n := range slices.Backward(t.Tree.Nodes) {
		inTick[i].ticks, inHalt[i].halts = 1, 1
		add(&inHalt[i], n.Model.Program.Halt)
		add(&inTick[i], n.Model.Program.Tick)
		if max(inTick[i].ticks, inHalt[i].ticks, inHalt[i].halts) > limit {
			t.Log.Errorf(n.Place, "nodes that tick or halt a child in several places nest so deep here that they need more than the limit of %d copies", limit)
			return
		}
	}
}
