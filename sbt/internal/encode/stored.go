package encode

import (
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// storedStatus is a node's status as three flags, all false when it is idle. Most nodes are only
// ever asked whether they are running, so the other two drop out of a specification's cone.
type storedStatus [statusBits]slot

const (
	runningBit = iota
	finishedBit
	failedBit
	statusBits
)

func (r *encoder) declareStored() {
	count := len(r.Model.Nodes)
	r.stored, r.ticked, r.halts = make([]storedStatus, count), make([]bool, count), make([]*smt.Term, count)
	r.temporaries, r.tests, r.carried = map[*model.Variable]*smt.Term{}, map[valueTest]*smt.Term{}, map[*smt.Term]bool{}
	for i, n := range r.Model.Nodes {
		r.halts[i] = smt.False
		for bit, name := range [statusBits]string{"#running", "#finished", "#failed"} {
			s := &r.stored[i][bit]
			if s.start = smt.False; r.survey.statuses[i][bit] {
				s.state = r.newState(n.Name+name, smt.Bool, smt.Interval{}, smt.False, Origin{Node: n})
				s.start = r.System.States[s.state].Var
			}
			s.view = s.start
		}
	}
	r.eachSlot(func(v *model.Variable, s *slot) {
		if init := r.System.States[s.state].Init; init.IsConst() && !r.survey.variables[v.Index] {
			s.start = init
			r.setView(s, init)
		}
	})
}

// storedValue encodes an OpStored.
func (r *encoder) storedValue(n *model.Node) *smt.Term {
	b, flags := r.b, &r.stored[n.Index]
	code := func(status model.Status) *smt.Term { return b.Int(int64(status)) }
	result := b.Ite(flags[failedBit].view, code(model.Failure), code(model.Success))
	return b.Ite(flags[runningBit].view, code(model.Running), b.Ite(flags[finishedBit].view, result, code(model.Invalid)))
}

// storeStatus stores a status in a node, unless it is Skipped.
func (f *frame) storeStatus(n *model.Node, status *smt.Term) {
	is := func(s model.Status) *smt.Term { return f.is(status, int64(s)) }
	for bit, value := range [statusBits]*smt.Term{is(model.Running), f.b.Or(is(model.Success), is(model.Failure)), is(model.Failure)} {
		f.write(&f.stored[n.Index][bit], &f.survey.statuses[n.Index][bit], f.b.Not(is(model.Skipped)), value)
	}
}

type valueTest struct {
	term  *smt.Term
	value int64
}

// isSmall reports whether an integer has no more values than a status.
func isSmall(t *smt.Term) bool {
	return t.Sort == smt.Int && smt.Interval{Hi: int64(model.Skipped)}.Covers(t.Range)
}

// is compares a small integer with a constant by comparing each value that it may have been given.
// So control flow stays Boolean, and a status that no path gives is plainly impossible.
func (r *encoder) is(t *smt.Term, value int64) *smt.Term {
	if value < t.Range.Lo || value > t.Range.Hi || t.IsConst() {
		return smt.Truth(t.IsConst() && t.Range.Lo == value)
	}
	b, key := r.b, valueTest{t, value}
	test := r.tests[key]
	switch {
	case test != nil:
		return test
	case t.Op == smt.OpIte:
		test = b.Ite(t.Args[0], r.is(t.Args[1], value), r.is(t.Args[2], value))
	case t.Op == smt.OpSelect && smt.Interval{Hi: int64(len(t.Args) - 2)}.Covers(t.Args[0].Range):
		test = smt.False
		for i, entry := range t.Args[1:] {
			test = b.Or(test, b.And(b.Eq(t.Args[0], b.Int(int64(i))), r.is(entry, value)))
		}
	default:
		test = b.Eq(t, b.Int(value))
	}
	r.tests[key] = test
	return test
}

// equal is Builder.Eq, by way of is where that applies.
func (r *encoder) equal(x, y *smt.Term) *smt.Term {
	if x.IsConst() {
		x, y = y, x
	}
	if r.tests != nil && y.IsConst() && isSmall(x) && isSmall(y) {
		return r.is(x, y.Range.Lo)
	}
	return r.b.Eq(x, y)
}
