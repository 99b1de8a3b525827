package lockstep

import (
	"fmt"

	"sbtbmc/smt"
)

// maxBacklog bounds the answers that are kept for the tree that is behind.
const maxBacklog = 16

// backlog keeps the answers that one tree has had and the other, being steps behind, has yet to ask
// for. If there are too many, the trees choose apart until they meet, which loses no run.
type backlog struct {
	lead, lost *smt.Term // how many more the old tree has had; and whether that was too many
	queue      []*smt.Term
	apart      []*smt.Term // the new tree's answers, once the others are lost

	setLead, setLost func(*smt.Term)
	setQueue         []func(*smt.Term)
}

func (pool *pool) declare(p *Product, name string) {
	room, sort := min(pool.size, maxBacklog), pool.fresh[0].Sort
	pool.lead, pool.setLead = p.carry(name+"#lead", smt.Int, smt.Interval{Lo: int64(-room), Hi: int64(room)})
	pool.lost, pool.setLost = p.carry(name+"#lost", smt.Bool, smt.Interval{})
	for i := range room {
		kept, set := p.carry(fmt.Sprint(name, "#kept", i), sort, pool.within)
		pool.queue, pool.setQueue = append(pool.queue, kept), append(pool.setQueue, set)
	}
	pool.apart = p.inputs(&p.Inputs, name+"#apart", sort, pool.within, pool.size)
}

// behind is how many of the kept answers are a tree's to take.
func (l *backlog) behind(b *smt.Builder, tree int) *smt.Term {
	if tree == Old {
		return b.Max(b.Int(0), b.Neg(l.lead))
	}
	return b.Max(b.Int(0), l.lead)
}

// at indexes so many kept answers followed by the step's fresh ones.
func (l *backlog) at(b *smt.Builder, index, kept *smt.Term, fresh []*smt.Term) *smt.Term {
	return b.Ite(b.Lt(index, kept), b.Select(index, l.queue), b.Select(b.Sub(index, kept), fresh))
}

func (l *backlog) answer(b *smt.Builder, tree int, rank *smt.Term, fresh []*smt.Term) *smt.Term {
	shared := l.at(b, rank, l.behind(b, tree), fresh)
	if tree == Old {
		return shared
	}
	return b.Ite(l.lost, b.Select(rank, l.apart), shared)
}

// keep gives the backlog its next state, once both trees have asked.
func (pool *pool) keep(p *Product) {
	b := p.Builder
	lead := b.Add(pool.lead, b.Sub(pool.asked[Old], pool.asked[New]))
	lost := b.Or(pool.lost, b.Lt(b.Int(int64(len(pool.queue))), b.Abs(lead)))
	pool.setLost(lost)
	pool.setLead(b.Ite(lost, b.Int(0), b.Clamp(lead, b.Int(pool.lead.Range.Lo), b.Int(pool.lead.Range.Hi))))
	taken := b.Min(b.Add(pool.behind(b, New), pool.asked[Old]), b.Add(pool.behind(b, Old), pool.asked[New]))
	for i, set := range pool.setQueue {
		place := b.Int(int64(i))
		set(b.Ite(b.And(b.Not(lost), b.Lt(place, b.Abs(lead))), pool.at(b, b.Add(taken, place), b.Abs(pool.lead), pool.fresh), p.rest(pool.queue[i])))
	}
}
