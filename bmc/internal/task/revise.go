package task

import "time"

// Revise replaces the answer of a closed goal, whose run has turned out not to count.
func (b *Board) Revise(g *Goal, answer Status) {
	answer.When = time.Now()
	b.locked(func() { g.status = answer })
}
