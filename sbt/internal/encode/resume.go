package encode

import (
	"slices"

	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// Where a loop would go round, the step ends. The loop and every call around it set a flag and keep
// their temporaries, and the next step follows the flags straight back down. So each program is
// encoded once, however often it runs in a tick.

// Loop says what a LoopStmt does in a step.
type Loop struct {
	Node *model.Node
	Stmt *model.Stmt
	// GoesRound is true if the step ends at the end of the loop's body, and Lasts if it ends
	// anywhere in it.
	GoesRound, Lasts *smt.Term
}

// resumption is a resumePoint in one encoding.
type resumption struct {
	point  *resumePoint
	flag   *smt.Term // the last step ended here
	state  int
	states map[*model.Variable]int
}

// resumption lets control come in at this point, with the temporaries that it had.
func (f *frame) resumption(point *resumePoint, name string) resumption {
	b, r := f.b, resumption{point: point, flag: smt.False}
	if !point.live {
		return r
	}
	r.state, r.states = f.newState(name, smt.Bool, smt.Interval{}, smt.False, Origin{Node: f.node}), map[*model.Variable]int{}
	r.flag = f.System.States[r.state].Var
	for _, v := range f.toCarry() {
		sort := sortOf(v.Type)
		within, known := point.ranges[v]
		if !known {
			continue
		}
		value := b.Const(sort, smt.N(max(within.Lo, min(within.Hi, 0))))
		if within.Lo < within.Hi {
			r.states[v] = f.newState(name+"#"+v.Name, sort, within, value, Origin{Node: f.node})
			value = f.System.States[r.states[v]].Var
			f.carried[value] = true
		}
		f.temporaries[v] = b.Ite(r.flag, value, f.temporaries[v])
	}
	f.here, f.exit = b.Or(f.here, r.flag), 0
	return r
}

// stopAt ends the step at a resume point, where a condition holds in the frame.
func (f *frame) stopAt(r resumption, stops *smt.Term) {
	f.stops, f.exit = append(f.stops, stops), 0
	stopped := f.b.And(f.entered.build(f.b), stops)
	if r.flag != smt.False {
		f.System.States[r.state].Next = stopped
	}
	for v, i := range r.states {
		state := &f.System.States[i]
		value, within := f.temporaries[v], state.Var.Range
		if v.Confined && !within.Covers(value.Range) { // as it may be in a state that no run reaches
			value = f.b.Ite(f.b.In(value, smt.Set{within}), value, state.Init)
		}
		state.Next = f.b.Ite(stopped, value, state.Init)
	}
	if stopped == smt.False {
		return
	}
	f.survey.mark(&r.point.live)
	for _, c := range f.open {
		f.call.allowResuming(c.stmt)
	}
	for _, v := range f.toCarry() {
		f.survey.cover(r.point, v, f.temporaries[v].Range, f.domainOf(v).hull)
	}
}

func (f *frame) loop(s *model.Stmt) {
	name := "tick"
	if f.node != nil {
		name = f.node.Name
	}
	resumed, earlier := f.resumption(f.call.loop(s), name+"#again"), len(f.stops)
	f.statements(s.Body)
	if round := f.here; round != smt.False || resumed.flag != smt.False {
		f.stopAt(resumed, round)
		f.loops = append(f.loops, Loop{f.node, s, f.reached(), f.b.And(f.entered.build(f.b), f.b.Or(f.stops[earlier:]...))})
	}
	f.here = smt.False
}

// dropUnread removes the kept temporaries that nothing reads after a resumption.
func (r *encoder) dropUnread() {
	if len(r.carried) == 0 {
		return
	}
	roots := []*smt.Term{r.System.Blocked}
	for _, state := range r.System.States {
		if !r.carried[state.Var] {
			roots = append(roots, state.Next)
		}
	}
	for i := range r.nodes {
		for _, o := range r.nodes[i].noted {
			roots = append(roots, o.happens)
		}
	}
	r.eachSlot(func(_ *model.Variable, s *slot) {
		for _, stage := range s.stages {
			roots = append(roots, stage.value)
		}
	})
	for _, c := range r.choices {
		roots = append(roots, c.Made, c.answer)
	}
	for _, alarm := range r.alarms {
		roots = append(roots, alarm.Met)
	}
	read := r.System.Influences(roots...)
	r.System.States = slices.DeleteFunc(r.System.States, func(state smt.State) bool { return r.carried[state.Var] && !read[state.Var] })
}

// atTickStart returns the value that a slot had as the tick began, perhaps some steps ago.
func (r *encoder) atTickStart(s *slot) *smt.Term {
	if r.System.TickEnds == nil || len(s.stages) == 0 || s.start.IsConst() {
		return s.start
	}
	if s.tickStart == nil {
		now := r.System.States[s.state]
		i := r.newState(now.Var.Name+"#at_0", now.Var.Sort, now.Var.Range, now.Init, Origin{Node: r.Model.Nodes[0]})
		s.tickStart = r.System.States[i].Var
		r.System.States[i].Next = r.b.Ite(r.System.TickEnds, now.Next, s.tickStart)
	}
	return r.b.Ite(r.midTick, s.tickStart, s.start)
}

// Loops lists the copies of the LoopStmts that may go round.
func (e *Encoding) Loops() []Loop { return e.runs[0].loops }
