package encode

import (
	"slices"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// A slot gives up its view, and reads its last stage instead, when keeping the view would make
// the encoding more than linear: when it is one of many slots and few of many children write it, or when one write has been
// wrapped by many composites.
const (
	childrenPerWriter = 8
	maxLayers         = 8
)

// merger gathers the writes of a node's children into the node's own.
type merger struct {
	*encoder
	goOn    model.Status // the status after which the next child runs; Invalid if it always does
	order   []*slot
	writers map[*slot][]childWrite
}

type childWrite struct {
	write
	child int
	next  *smt.Term // the view for the children after this one
}

func (m *merger) add(child int, writes []write, enabled *smt.Term) {
	for _, w := range writes {
		if w.slot.plain {
			continue
		}
		if m.writers == nil {
			m.writers = map[*slot][]childWrite{}
		}
		if m.writers[w.slot] == nil {
			m.order = append(m.order, w.slot)
		}
		if m.goOn == model.Invalid || !w.untouched.has(m.goOn) {
			m.setView(w.slot, m.b.Ite(enabled, w.after, w.before))
		}
		m.writers[w.slot] = append(m.writers[w.slot], childWrite{w, child, w.slot.view})
	}
}

// finish takes, for each child, the condition under which it is the last to run.
func (m *merger) finish(n *model.Node, stops []*smt.Term) (writes []write) {
	if len(m.order) == 0 {
		return nil
	}
	var lastToReturn [model.Failure + 1]int
	for i, child := range n.Children {
		for status := model.Success; status <= model.Failure; status++ {
			if !m.nodes[child.Index].impossible().has(status) {
				lastToReturn[status] = i
			}
		}
	}
	for _, s := range m.order {
		writers := m.writers[s]
		w := write{slot: s, before: writers[0].before, after: s.view}
		if len(writers) == 1 {
			w.layers = writers[0].layers + 1
		}
		m.setView(s, w.before)
		if s.plain = s.plain || w.layers > maxLayers || stops != nil && len(m.order) > maxLayers && writers[len(writers)-1].child > childrenPerWriter*len(writers); s.plain {
			continue
		}
		if stops != nil {
			w.after, w.untouched = m.valueAtExit(writers, stops), m.untouched(writers, lastToReturn)
		}
		w.untouched |= m.nodes[n.Index].impossible()
		writes = append(writes, w)
	}
	return writes
}

func (m *merger) valueAtExit(writers []childWrite, stops []*smt.Term) *smt.Term {
	value := writers[len(writers)-1].next
	for i, w := range slices.Backward(writers) {
		stopped := w.after
		if w.untouched.has(model.Running) && w.untouched.has(model.Success+model.Failure-m.goOn) {
			stopped = w.before
		}
		value = m.b.Ite(stops[w.child], stopped, value)
		from := 0
		if i > 0 {
			from = writers[i-1].child + 1
		}
		value = m.b.Ite(m.b.Or(stops[from:w.child]...), w.before, value)
	}
	return value
}

func (m *merger) untouched(writers []childWrite, lastToReturn [model.Failure + 1]int) statusSet {
	set := ^statusSet(0)
	for _, w := range writers {
		set &= w.untouched
		for status := model.Success; status <= model.Failure; status++ {
			if w.next != w.before && lastToReturn[status] > w.child {
				set &^= 1 << status
			}
		}
	}
	return set
}
