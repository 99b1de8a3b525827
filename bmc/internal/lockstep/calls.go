package lockstep

import (
	"fmt"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// What an XML tree has got to. The end of a tick takes four numbers, for no status and each of the
// three, and each kind of action two, for ticking and starting it.
const (
	underWay = iota
	throws
	endsTick
	firstCall = endsTick + 4
)

// addPauses makes each action end a step just before it acts, by a loop that goes round once.
func (p *Product) addPauses(s *side) {
	for _, n := range s.model.Nodes {
		if !isAction(n) {
			continue
		}
		for _, place := range s.whereItActs(n.Program) {
			before := *place
			*place, p.undo = append(s.pause(), before...), append(p.undo, func() { *place = before })
		}
	}
}

// whereItActs finds the lists of statements that a leaf's own behaviour begins with, and notes the
// temporaries that it has outside its calls.
func (s *side) whereItActs(program *sbt.Program) (places []*[]*sbt.Stmt) {
	var walk func([]*sbt.Stmt)
	walk = func(list []*sbt.Stmt) {
		for _, stmt := range list {
			if stmt.Kind == sbt.BlockStmt && stmt.Rule == sbt.Acts {
				places = append(places, &stmt.Body)
			} else if stmt.Kind == sbt.LetStmt && places == nil {
				s.betweenCalls[stmt.Variable] = true
			}
			walk(stmt.Body)
			walk(stmt.Else)
		}
	}
	walk(program.Halt)
	if walk(program.Tick); places == nil {
		places = append(places, &program.Tick)
	}
	return places
}

func (s *side) pause() []*sbt.Stmt {
	paused := &sbt.Variable{Name: "paused", Kind: sbt.Temporary, Type: sbt.Bool}
	set := func(kind sbt.StmtKind, value bool) *sbt.Stmt {
		return assign(kind, paused, &sbt.Expr{Value: sbt.BoolValue(value)})
	}
	loop := &sbt.Stmt{Kind: sbt.LoopStmt}
	leave := &sbt.Stmt{Kind: sbt.IfStmt, Expr: read(paused), Body: []*sbt.Stmt{{Kind: sbt.BreakStmt, Target: loop}}}
	loop.Body, s.pauses[loop] = []*sbt.Stmt{leave, set(sbt.AssignStmt, true)}, true
	return []*sbt.Stmt{set(sbt.LetStmt, false), loop}
}

// compareCalls joins two XML trees.
func (p *Product) compareCalls() {
	b, groups := p.Builder, p.actions()
	returns := [2][3]*smt.Term{p.sides[Old].returns(), p.sides[New].returns()}
	p.declare()
	var waitsAt, at [2]*smt.Term
	var wait [2]func(*smt.Term)
	for tree, s := range p.sides {
		waitsAt[tree], wait[tree] = p.carry(fmt.Sprint("waits", tree), smt.Int, smt.Interval{Hi: int64(firstCall + 2*len(groups) - 1)})
		s.moves = b.Eq(waitsAt[tree], b.Int(underWay))
	}
	pools := p.share()
	for tree, s := range p.sides {
		at[tree] = b.Ite(s.moves, p.arrival(tree, groups, returns[tree]), waitsAt[tree])
	}
	if p.drifts {
		p.meet = b.And(p.differ(at[Old], b.Int(underWay)), p.differ(at[New], b.Int(underWay)))
	}
	wait[Old](at[Old])
	wait[New](at[New])
	for _, pool := range pools {
		pool.keep(p)
		p.Apart = b.Or(p.Apart, b.And(pool.lost, p.sides[Old].moves, p.sides[New].moves))
	}
	var halts []*smt.Term
	for i, group := range groups {
		halts = append(halts, p.differ(p.haltBalance(i, group), b.Int(0)))
	}
	// What the encoding does after a throw means nothing, and that goes for its halts.
	thrown := b.Eq(at[Old], b.Int(throws))
	p.Waits, p.Disagrees = p.differ(p.sides[Old].moves, p.sides[New].moves), p.disagreement()
	p.TickEnds = b.And(p.meet, b.Le(b.Int(endsTick), at[Old]), b.Lt(at[Old], b.Int(firstCall)))
	p.finish(b.And(p.meet, b.Or(p.differ(at[Old], at[New]), b.And(b.Not(thrown), b.Or(halts...)))), b.And(p.meet, thrown))
}

// arrival is what a tree gets to in a step.
func (p *Product) arrival(tree int, groups [][2][]*sbt.Node, returns [3]*smt.Term) *smt.Term {
	b, s, pauses := p.Builder, p.sides[tree], map[*sbt.Node][]*smt.Term{}
	for _, loop := range s.encoding.Loops() {
		if s.pauses[loop.Stmt] {
			pauses[loop.Node] = append(pauses[loop.Node], s.Apply(loop.GoesRound))
		}
	}
	at := b.Int(endsTick)
	for i, returned := range returns {
		at = b.Ite(s.Apply(returned), b.Int(int64(endsTick+1+i)), at)
	}
	if ends := s.encoding.System.TickEnds; ends != nil {
		at = b.Ite(s.Apply(ends), at, b.Int(underWay))
	}
	for i, group := range groups {
		for _, n := range group[tree] {
			number := b.Ite(s.Apply(s.encoding.InStep(n, sbt.OpStarted)), b.Int(int64(firstCall+2*i+1)), b.Int(int64(firstCall+2*i)))
			at = b.Ite(b.Or(pauses[n]...), number, at)
		}
	}
	return b.Ite(s.Apply(s.encoding.System.Blocked), b.Int(throws), at)
}

// haltBalance is how many more actions of a kind the old tree has halted since the trees last met.
// Each must be started again before it can be halted again, which bounds that.
func (p *Product) haltBalance(i int, group [2][]*sbt.Node) *smt.Term {
	b := p.Builder
	var counts [2]*smt.Term
	for tree, s := range p.sides {
		counts[tree] = b.Int(0)
		for _, n := range group[tree] {
			counts[tree] = b.Add(counts[tree], p.oneIf(b.And(s.moves, s.Apply(s.encoding.InStep(n, sbt.OpHalted)))))
		}
	}
	change := b.Sub(counts[Old], counts[New])
	if change.IsConst() {
		return change
	}
	low, high := int64(-len(group[New])), int64(len(group[Old]))
	before, becomes := p.carry(fmt.Sprint("halts", i), smt.Int, smt.Interval{Lo: low, Hi: high})
	balance := b.Add(before, change)
	becomes(b.Clamp(balance, b.Int(low), b.Int(high)))
	return balance
}
