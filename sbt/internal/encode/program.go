package encode

import (
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// The programs of an XML tree are executed symbolically, each once for every statement that calls
// it. Within a frame all terms are built as if it were entered, so what a subtree answers depends on
// that subtree alone. Loops are not unrolled (resume.go), simple halts are not repeated for each
// ancestor (halt.go), and what can never change is a constant (survey.go).

// programmer is the part of an encoder that encodes programs.
type programmer struct {
	survey      *survey
	stored      []storedStatus // by Node.Index
	temporaries map[*model.Variable]*smt.Term
	tests       map[valueTest]*smt.Term
	ticked      []bool             // by Node.Index: its Tick has been encoded
	halts       []*smt.Term        // by Node.Index: where its Halt is due and has been put off
	midTick     *smt.Term          // the step goes on with a tick that an earlier one began
	carried     map[*smt.Term]bool // the states that carry temporaries from step to step

	alarms []Alarm
	loops  []Loop
}

// Alarm says in which steps an AlarmStmt is met.
type Alarm struct {
	Node *model.Node
	Stmt *model.Stmt
	Met  *smt.Term
}

// frame is one copy of a node's Tick or Halt, or the driver.
type frame struct {
	*encoder
	node    *model.Node
	program []*model.Stmt
	call    *call
	entered *guard
	// here is true where control is at this point of the program, given that the frame is entered.
	here *smt.Term

	answer, repeats *smt.Term
	stops           []*smt.Term // where the step ends within the frame
	scope           []declared
	written         []*slot

	open []*construct // the statements around this point, outermost first
	// exit is the least number of constructs that stay open on a jump out of, or into, the
	// statements so far. A construct that no jump crosses ends under the guard that it began with.
	exit int
}

type declared struct {
	variable *model.Variable
	under    *smt.Term
}

type construct struct {
	stmt   *model.Stmt
	breaks []*smt.Term
}

// drive encodes a step of an XML tree.
func (r *encoder) drive() {
	r.inputs = &r.System.Inputs
	r.declareStored()
	f := &frame{encoder: r, program: r.Model.Document.Driver, call: r.survey.driver, entered: always, here: smt.True}
	resumed := f.resumption(&f.call.point, "tick#unfinished")
	r.midTick, f.here = resumed.flag, r.b.Not(resumed.flag)
	f.environment(true)
	f.statements(r.Model.Document.Driver)
	unfinished := r.b.Or(f.stops...)
	f.stopAt(resumed, unfinished)
	f.here = r.b.Not(unfinished)
	f.environment(false)
	f.leave()
	r.finishHalts()
	if unfinished != smt.False {
		r.System.TickEnds = f.here
	}
	r.finishStep()
}

func (f *frame) environment(instant bool) {
	f.choosing = nil
	for _, a := range f.Model.Environment {
		if a.Instant == instant {
			f.assignAll(a.Variable, a.Entries)
		}
	}
}

// reached is true in the steps in which control gets to this point.
func (f *frame) reached() *smt.Term { return f.b.And(f.entered.build(f.b), f.here) }

func (f *frame) guard() *guard { return f.entered.when(f.here) }

func (f *frame) statements(list []*model.Stmt) {
	outer := len(f.scope)
	for _, s := range list {
		switch {
		case f.here != smt.False || f.call.resumable[s]:
			f.statement(s)
		case s.Kind == model.LetStmt || s.Kind == model.TickStmt:
			f.declare(s.Variable, f.b.Const(sortOf(s.Variable.Type), smt.N(0)))
		}
	}
	f.scope = f.scope[:outer]
}

func (f *frame) statement(s *model.Stmt) {
	b := f.b
	switch f.choosing = f.node; s.Kind {
	case model.LetStmt:
		f.declare(s.Variable, f.temporaryValue(s))
	case model.AssignStmt:
		if s.Variable.Kind == model.Temporary {
			f.reassign(s.Variable, f.temporaryValue(s))
		} else {
			f.assignAll(s.Variable, []model.Entry{{Index: s.Index, Value: s.Value}})
		}
	case model.BreakStmt:
		depth := len(f.open) - 1
		for f.open[depth].stmt != s.Target {
			depth--
		}
		f.open[depth].breaks = append(f.open[depth].breaks, f.here)
		f.here, f.exit = smt.False, min(f.exit, depth+1)
	case model.ReturnStmt:
		if value := f.expr(s.Expr, f.guard()); f.answer == nil {
			f.answer = value
		} else {
			f.answer = b.Ite(f.here, value, f.answer)
		}
		f.here, f.exit = smt.False, 0
	case model.ThrowStmt:
		f.fault(f.guard(), smt.True) // the step is blocked, so it does not matter what follows
	case model.StoreStmt:
		f.storeStatus(s.Node, f.expr(s.Expr, f.guard()))
	case model.RepeatsStmt:
		f.repeats = b.Or(f.repeats, f.here)
	case model.AlarmStmt:
		f.alarms = append(f.alarms, Alarm{f.node, s, f.reached()})
	default:
		f.within(s)
	}
}

// within encodes a statement that runs others, of this program or of another.
func (f *frame) within(s *model.Stmt) {
	before, outerExit, c := f.here, f.exit, &construct{stmt: s}
	f.open = append(f.open, c)
	f.exit = len(f.open)
	switch s.Kind {
	case model.IfStmt:
		f.branch(f.expr(s.Expr, f.guard()), func() { f.statements(s.Body) }, func() { f.statements(s.Else) })
	case model.BlockStmt:
		f.statements(s.Body)
	case model.LoopStmt:
		f.loop(s)
	case model.TickStmt:
		f.tickChild(s)
	case model.HaltStmt:
		f.halt(callKey{stmt: s, node: s.Node})
	case model.ResetStmt:
		f.reset(s)
	case model.HaltTreeStmt:
		f.halt(callKey{stmt: s, node: f.Model.Nodes[0]})
		for _, n := range f.Model.Nodes {
			f.halt(callKey{s, n, true})
		}
	}
	if f.exit >= len(f.open) {
		f.here = before
	} else {
		f.here = f.b.Or(append(c.breaks, f.here)...)
	}
	f.open, f.exit = f.open[:len(f.open)-1], min(f.exit, outerExit)
}

func (f *frame) branch(condition *smt.Term, yes, no func()) {
	before := f.here
	f.here = f.b.And(before, condition)
	yes()
	afterYes := f.here
	f.here = f.b.And(before, f.b.Not(condition))
	no()
	f.here = f.b.Or(afterYes, f.here)
}

func (f *frame) tickChild(s *model.Stmt) {
	b, n := f.b, s.Node
	f.ticked[n.Index] = true
	f.haltNow(n)
	at, active := f.now(), f.reached()
	idle := b.Not(f.stored[n.Index][runningBit].view)
	child := f.invoke(callKey{stmt: s, node: n}, n.Program.Tick)
	f.note(n, model.OpActive, at, active)
	f.note(n, model.OpStarted, at, b.And(active, idle, b.Not(child.repeats)))
	answer := child.answer
	if answer == nil { // it always throws or goes round
		answer = b.Int(int64(model.Failure))
	}
	f.storeStatus(n, answer)
	at = f.now()
	for status := model.Success; status <= model.Failure; status++ {
		f.note(n, model.OpActive+model.Op(status), at, b.And(f.reached(), f.is(answer, int64(status))))
	}
	f.declare(s.Variable, answer)
}

// invoke encodes a program that is called from this point, and goes on where it has come to its end.
func (f *frame) invoke(key callKey, body []*model.Stmt) *frame {
	b, callee := f.b, f.call.callee(key)
	resumed := f.resumption(&callee.point, key.node.Name+"#unfinished")
	inner := &frame{encoder: f.encoder, node: key.node, program: body, call: callee, entered: f.guard(), here: b.Not(resumed.flag), repeats: smt.False}
	inner.statements(body)
	inner.leave()
	if unfinished := b.Or(inner.stops...); unfinished != smt.False || callee.point.live {
		f.stopAt(resumed, b.And(f.here, unfinished))
		f.here = b.And(f.here, b.Not(unfinished))
	}
	return inner
}

// Alarms lists the copies of the AlarmStmts that control may reach.
func (e *Encoding) Alarms() []Alarm { return e.runs[0].alarms }
