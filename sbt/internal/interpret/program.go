package interpret

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"sbtbmc/sbt/internal/model"
)

// MaxRounds bounds how often the loops of one tick may go round, so that an endless tick ends.
const MaxRounds = 200_000

// ErrEndless ends a run in which a tick passes MaxRounds.
var ErrEndless = errors.New("a tick has not returned after 200,000 rounds of its loops")

// errCutShort ends the tick that a Script leaves unfinished.
var errCutShort = errors.New("the tick is cut short")

// programState is what the programs of an XML tree keep beside the variables.
type programState struct {
	stored      []model.Status
	temporaries map[*model.Variable][]model.Value
	active      *activation // the innermost
	checked     int         // how many of the tick's stages are known to be in their domains
	lastRound   int         // the round after which the tick is cut short; 0 for none
}

// activation is one run of a node's tick or halt, or of the driver.
type activation struct {
	node    *model.Node
	entered int // its Entered event
	round   int // how many rounds the tick had made by then
	answer  model.Status
	repeats bool
}

// Alarm is an AlarmStmt that a tick has met.
type Alarm struct {
	Node *model.Node
	Stmt *model.Stmt
	// Events is how many of the tick's Events come before.
	Events int
}

// Current returns the node of an XML tree whose program is running, or nil. A Chooser may call it.
func (r *Run) Current() *model.Node {
	if r.programs.active == nil {
		return nil
	}
	return r.programs.active.node
}

// drive runs one tick of an XML tree.
func (r *Run) drive() {
	r.programs.checked, r.programs.active = 0, &activation{}
	r.statements(r.model.Document.Driver)
	r.programs.active = nil
}

// activate runs one of a node's programs. After a fault the activation stays, to say where it was.
func (r *Run) activate(a *activation, body []*model.Stmt) {
	outer := r.programs.active
	r.programs.active = a
	r.statements(body)
	r.programs.active = outer
}

func (r *Run) tickProgram(n *model.Node) model.Status {
	if r.tree.current[n.Index] == model.Invalid {
		r.tree.visited = append(r.tree.visited, int32(n.Index))
		r.tree.current[n.Index] = model.Running // what a fault or a cut leaves
	}
	a := &activation{node: n, entered: len(r.tick.Events), round: len(r.tick.Rounds)}
	stored := r.programs.stored[n.Index]
	r.note(Event{Node: n, Kind: Entered, Starts: stored != model.Running, WasIdle: stored == model.Invalid})
	if r.OnVisit != nil && len(n.Children) > 0 {
		r.OnVisit(n, model.Invalid)
	}
	r.activate(a, n.Program.Tick)
	if a.answer < model.Success || a.answer > model.Skipped {
		panic(halt{fmt.Errorf("the program of %s ends with no answer", n.Name)})
	} else if a.answer != model.Skipped {
		r.programs.stored[n.Index] = a.answer
	}
	r.tree.current[n.Index] = a.answer
	r.note(Event{Node: n, Kind: Returned, Status: a.answer, Repeats: a.repeats})
	if r.OnVisit != nil {
		r.OnVisit(n, a.answer)
	}
	return a.answer
}

func (r *Run) haltProgram(n *model.Node) {
	running := r.programs.stored[n.Index] == model.Running
	r.activate(&activation{node: n}, n.Program.Halt)
	if r.programs.stored[n.Index] = model.Invalid; running {
		r.note(Event{Node: n, Kind: Halted})
	}
}

// statements runs a list, and returns the BreakStmt or ReturnStmt that left it early, if one did.
func (r *Run) statements(list []*model.Stmt) (exit *model.Stmt) {
	for _, s := range list {
		if exit = r.statement(s); exit != nil {
			break
		}
	}
	return exit
}

func (r *Run) statement(s *model.Stmt) (exit *model.Stmt) {
	p := &r.programs
	switch s.Kind {
	case model.LetStmt, model.AssignStmt:
		r.assignment(s)
	case model.IfStmt:
		if r.eval.test(s.Expr) {
			return r.statements(s.Body)
		}
		return r.statements(s.Else)
	case model.BlockStmt, model.LoopStmt:
		for exit = r.statements(s.Body); exit == nil && s.Kind == model.LoopStmt; exit = r.statements(s.Body) {
			r.goRound()
		}
		if exit != nil && exit.Target != s {
			return exit
		}
	case model.BreakStmt:
		return s
	case model.ReturnStmt:
		p.active.answer = r.statusOf(s.Expr)
		return s
	case model.ThrowStmt:
		raiseFault(s.Pos, "%s", s.Message)
	case model.RepeatsStmt:
		if p.active.repeats = !s.Barred; r.KeepEvents && p.active.round == len(r.tick.Rounds) {
			r.tick.Events[p.active.entered].Starts = false
		}
	case model.AlarmStmt:
		r.tick.Alarms = append(r.tick.Alarms, Alarm{p.active.node, s, len(r.tick.Events)})
	default:
		r.command(s)
	}
	return nil
}

// command runs a statement that acts on a node.
func (r *Run) command(s *model.Stmt) {
	p := &r.programs
	switch s.Kind {
	case model.TickStmt:
		answer := r.tickProgram(s.Node)
		p.temporaries[s.Variable] = []model.Value{model.IntValue(int64(answer))}
	case model.HaltStmt:
		r.haltProgram(s.Node)
	case model.ResetStmt:
		if p.stored[s.Node.Index] == model.Running {
			r.haltProgram(s.Node)
		}
		p.stored[s.Node.Index] = model.Invalid
	case model.StoreStmt:
		if status := r.statusOf(s.Expr); status != model.Skipped {
			p.stored[s.Node.Index] = status
		}
	case model.HaltTreeStmt:
		r.haltProgram(r.model.Nodes[0])
		for _, n := range r.model.Nodes {
			r.haltProgram(n)
		}
	}
}

func (r *Run) statusOf(e *model.Expr) model.Status {
	code, _ := r.eval.value(e).Int64()
	return model.Status(code)
}

func (r *Run) assignment(s *model.Stmt) {
	v := s.Variable
	if v.Kind == model.Temporary {
		cells := []model.Value{r.eval.assign(v, s.Value)}
		checkDomain(v, cells, s.Pos, "becomes")
		r.programs.temporaries[v] = cells
		return
	}
	cells, cell := slices.Clone(r.state[v.Index]), r.cellOf(v, s.Index, s.Pos)
	cells[cell] = r.eval.assign(v, s.Value)
	r.store(Stage{v, 1, r.programs.active.node, cells}, s.Pos)
}

// goRound is what happens between two rounds of a loop, where the encoding ends a step.
func (r *Run) goRound() {
	r.checkDomains(r.programs.checked, "is left as")
	r.programs.checked = len(r.tick.Stages)
	r.tick.Rounds = append(r.tick.Rounds, len(r.tick.Events))
	switch len(r.tick.Rounds) {
	case r.programs.lastRound:
		panic(halt{errCutShort})
	case MaxRounds:
		panic(halt{ErrEndless})
	}
}

// snapshot lists the stored statuses, for comparing states.
func (p *programState) snapshot() string {
	var list []byte
	for i, status := range p.stored {
		if status != model.Invalid {
			list = append(binary.AppendUvarint(list, uint64(i)), byte(status))
		}
	}
	return string(list)
}

func (ev *evaluator) stored(n *model.Node) model.Value {
	run, running := ev.world.(*Run)
	if !running {
		panic(halt{ErrNotConstant})
	}
	return model.IntValue(int64(run.programs.stored[n.Index]))
}
