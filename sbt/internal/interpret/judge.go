package interpret

import "sbtbmc/sbt/internal/model"

// Shows reports whether the trace proves that a formula has the given truth in its first tick.
//
// A trace that Stops proves only what every continuation shares, and an expression that faults
// proves nothing. An LTL formula is judged on this run. A CTL formula is judged on the model, so
// one run can prove "exists" and refute "always", never the reverse. A trace that Diverges is
// judged as if it looped, and the caller answers for that.
func (t *Trace) Shows(m *model.Model, formula *model.Expr, truth bool) bool {
	j := judge{trace: t, atoms: map[*model.Expr][]verdict{}, done: map[claim]timeline{}, period: 1}
	if t.Ending != Stops {
		j.period = len(t.Ticks) - t.Loop
	}
	j.evaluateAtoms(m, formula)
	return j.proves(formula, truth).at(0)
}

// verdict is the value of an atom in one tick.
type verdict uint8

const (
	undefined verdict = iota
	isTrue
	isFalse
)

type claim struct {
	formula *model.Expr
	truth   bool
}

type judge struct {
	trace  *Trace
	period int
	atoms  map[*model.Expr][]verdict
	done   map[claim]timeline
	views  []*tickView // by run
	// inferences, if set, collects the evaluations of networks by tick.
	inferences [][]*model.Inference
}

func (j *judge) cells(v *model.Variable, at view) []model.Value {
	return j.views[runIndex(at.second)].cells(v, at.stage)
}

func runIndex(second bool) int {
	if second {
		return 1
	}
	return 0
}

// collectAtoms finds the largest parts of e that have no temporal operator.
func (j *judge) collectAtoms(e *model.Expr, temporal map[*model.Expr]bool) {
	if !temporal[e] {
		j.atoms[e] = nil
		return
	}
	for _, arg := range e.Args {
		j.collectAtoms(arg, temporal)
	}
}

func (j *judge) evaluateAtoms(m *model.Model, formula *model.Expr) {
	j.collectAtoms(formula, formula.TemporalParts())
	runs, length := []*Trace{j.trace}, len(j.trace.Ticks)
	if j.trace.Second != nil {
		runs = append(runs, j.trace.Second)
	}
	for _, run := range runs {
		j.views = append(j.views, newTickView(m, run))
		if run.Fault != nil || run.Unfinished {
			length = min(length, len(run.Ticks)-1)
		}
	}
	ev := &evaluator{world: j}
	for tick := range length {
		for i, run := range runs {
			j.views[i].advance(&run.Ticks[tick])
		}
		if ev.forget(); j.inferences != nil {
			ev.inferences = &j.inferences[tick]
		}
		for atom, values := range j.atoms {
			j.atoms[atom] = append(values, verdictOf(ev, atom))
		}
	}
}

func verdictOf(ev *evaluator, atom *model.Expr) verdict {
	var fault error
	defer catchHalt(&fault) // leaves the result undefined
	if ev.test(atom) {
		return isTrue
	}
	return isFalse
}

// proves returns the ticks in which the trace proves that e has the given truth.
func (j *judge) proves(e *model.Expr, truth bool) timeline {
	line, known := j.done[claim{e, truth}]
	if !known {
		line = j.compute(e, truth)
		j.done[claim{e, truth}] = line
	}
	return line
}

func (j *judge) compute(e *model.Expr, truth bool) timeline {
	if values, isAtom := j.atoms[e]; isAtom {
		line := timeline{period: j.period}
		for _, v := range values {
			line.values = append(line.values, v != undefined && v == isTrue == truth)
		}
		if j.trace.Ending == Stops {
			line.values = append(line.values, false)
		}
		return line
	}
	a, last := e.Args[0], e.Args[len(e.Args)-1]
	switch e.Op {
	case model.OpNot:
		return j.proves(a, !truth)
	case model.OpAnd, model.OpOr:
		line := j.proves(a, truth)
		for _, arg := range e.Args[1:] {
			line = line.join(j.proves(arg, truth), (e.Op == model.OpAnd) == truth)
		}
		return line
	case model.OpImplies:
		return j.proves(a, !truth).join(j.proves(last, truth), !truth)
	case model.OpXor, model.OpEquivalent:
		same := (e.Op == model.OpEquivalent) == truth
		return j.proves(a, true).join(j.proves(last, same), true).join(j.proves(a, false).join(j.proves(last, !same), true), false)
	}
	if e.Op >= model.OpExistsNext && (e.Op < model.OpAlwaysNext) != truth {
		return constantLine(false, j.period)
	}
	// Temporal operators are monotone, so e is proved true where it holds of what is proved true,
	// and proved false where it fails even for all that is not proved false.
	if truth {
		return temporalLine(e, j.proves(a, true), j.proves(last, true))
	}
	return temporalLine(e, j.proves(a, false).not(), j.proves(last, false).not()).not()
}

// temporalLine applies a temporal operator; for a unary one a and b are the same.
func temporalLine(e *model.Expr, a, b timeline) timeline {
	always, low, high := constantLine(true, a.period), int(e.Low), int(e.High)
	switch e.Op {
	case model.OpNext, model.OpExistsNext, model.OpAlwaysNext:
		return always.until(b, 1, 1)
	case model.OpFinally, model.OpExistsFinally, model.OpAlwaysFinally:
		return always.until(b, low, high)
	case model.OpGlobally, model.OpExistsGlobally, model.OpAlwaysGlobally:
		return always.until(b.not(), low, high).not()
	case model.OpUntil, model.OpExistsUntil, model.OpAlwaysUntil:
		return a.until(b, low, high)
	case model.OpRelease:
		return a.not().until(b.not(), low, high).not()
	case model.OpStrongRelease:
		return a.until(a.join(b, true), low, high)
	case model.OpPrevious:
		return always.since(b, 1, 1)
	case model.OpNotPreviousNot:
		return always.since(b.not(), 1, 1).not()
	case model.OpOnce:
		return always.since(b, low, high)
	case model.OpHistorically:
		return always.since(b.not(), low, high).not()
	case model.OpSince:
		return a.since(b, low, high)
	}
	return a.not().since(b.not(), low, high).not() // triggered
}
