package encode

import (
	"cmp"
	"slices"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// instant is a place in the order in which a step does things. Events at one clock, such as the
// halts that a node's return causes, go by their rank.
type instant struct{ clock, rank int32 }

func (i instant) compare(other instant) int {
	return cmp.Or(cmp.Compare(i.clock, other.clock), cmp.Compare(i.rank, other.rank))
}

// now returns an instant after every stage and instant so far.
func (r *encoder) now() instant {
	r.clock++
	return instant{r.clock, r.clock}
}

// occurrence is a place in the step at which an event happens, if the term is true.
type occurrence struct {
	op      model.Op // from OpActive to OpHalted
	at      instant
	happens *smt.Term
}

// note records an event of a Programmed node. Its OpActive and OpStarted share their instant.
func (r *encoder) note(n *model.Node, op model.Op, at instant, happens *smt.Term) {
	if happens != smt.False {
		r.nodes[n.Index].noted = append(r.nodes[n.Index].noted, occurrence{op, at, happens})
	}
}

// occurrences lists, in order, where a node may have an event of one of the given kinds.
func (r *encoder) occurrences(n *model.Node, ops ...model.Op) (found []occurrence) {
	for _, o := range r.nodes[n.Index].noted {
		if slices.Contains(ops, o.op) {
			found = append(found, o)
		}
	}
	if n.Kind != model.Programmed {
		for _, op := range ops {
			found = append(found, r.derived(n, op)...)
		}
	}
	return inOrder(found)
}

func inOrder(occurrences []occurrence) []occurrence {
	slices.SortStableFunc(occurrences, func(a, b occurrence) int { return a.at.compare(b.at) })
	return occurrences
}

// derived works out an event of an ordinary node, which is ticked at most once in a tick.
func (r *encoder) derived(n *model.Node, op model.Op) []occurrence {
	terms := &r.nodes[n.Index]
	active := terms.active.build(r.b)
	switch op {
	case model.OpActive:
		return []occurrence{{op, terms.entered, active}}
	case model.OpStarted:
		if n.Kind == model.OneShot {
			active = r.nodes[n.Children[0].Index].active.build(r.b)
		}
		return []occurrence{{op, terms.entered, r.b.And(active, r.b.Not(r.wasRunning(n)))}}
	case model.OpHalted:
		return r.drops(n)
	}
	return []occurrence{{op, terms.left, r.b.And(active, terms.returns[model.Success+model.Status(op-model.OpSuccess)])}}
}

// drops lists where a running node is dropped: as the nearest ancestor returns that has passed it
// over or finishes, or else when the prerequisite stops the whole tree.
func (r *encoder) drops(n *model.Node) (drops []occurrence) {
	b, terms := r.b, &r.nodes[n.Index]
	passedOver := b.And(r.wasRunning(n), b.Not(terms.active.build(b)))
	runs := b.And(terms.active.build(b), terms.returns[model.Running])
	for a := n.Parent; a != nil; a = a.Parent {
		ancestor := &r.nodes[a.Index]
		active, goesOn := ancestor.active.build(b), ancestor.returns[model.Running]
		dropped := b.Or(b.And(passedOver, active), b.And(runs, b.Not(goesOn)))
		drops = append(drops, occurrence{model.OpHalted, instant{ancestor.left.clock, terms.left.rank}, dropped})
		passedOver, runs = b.And(passedOver, b.Not(active)), b.And(runs, goesOn)
	}
	return append(drops, occurrence{model.OpHalted, instant{r.nodes[0].left.clock + 1, terms.left.rank}, passedOver})
}

// InStep is true in the steps in which a node has an event, from OpActive to OpHalted.
func (e *Encoding) InStep(n *model.Node, op model.Op) *smt.Term {
	var places []*smt.Term
	for _, o := range e.runs[0].occurrences(n, op) {
		places = append(places, o.happens)
	}
	return e.Builder.Or(places...)
}
