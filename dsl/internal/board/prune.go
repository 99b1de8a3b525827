package board

import (
	"slices"

	"sbtbmc/sbt"
)

// liveness finds the variables that something outside the operations depends on.
type liveness struct {
	live map[*sbt.Variable]bool
	// sources has the statements, each with its guard, that assign a variable that is not yet live.
	sources map[*sbt.Variable][]*sbt.Stmt
	pending []*sbt.Stmt
	walker  walker
}

// effect is the statement under an operation's guard.
func effect(s *sbt.Stmt) *sbt.Stmt {
	if s.Kind == sbt.IfStmt {
		return s.Body[0]
	}
	return s
}

// prune drops from the operations whatever nothing depends on, and returns the variables that are left.
func (b *Board) prune(m *sbt.Model) map[*sbt.Variable]bool {
	p := &liveness{live: map[*sbt.Variable]bool{}, sources: map[*sbt.Variable][]*sbt.Stmt{}}
	p.walker = walker{
		seen: map[*sbt.Expr]bool{}, skips: map[*sbt.Stmt]bool{}, assigns: func(*sbt.Variable) {},
		expr: func(e, _ *sbt.Expr) { p.mark(e.Variable) },
	}
	removable := func(s *sbt.Stmt) bool {
		s = effect(s)
		return s.Kind == sbt.LetStmt || s.Kind == sbt.AssignStmt && b.own[s.Variable]
	}
	for _, op := range b.operations {
		p.walker.skips[op.block] = true
		for _, s := range op.block.Body {
			if v := effect(s).Variable; removable(s) {
				p.sources[v] = append(p.sources[v], s)
			} else {
				p.pending = append(p.pending, s)
			}
		}
	}
	p.walker.model(m)
	for _, e := range b.entries {
		if p.mark(e.exposed); b.options.KeepAll && e.set.canBe {
			p.markShown(e)
		}
	}
	p.spread()
	// An entry with one possible value has folded away, but a trace should show when it gets it.
	for _, e := range b.entries {
		if p.live[e.set.variable] && (e.hasNumber && e.span.single() && e.texts == nil || !e.hasNumber && len(e.texts) == 1) {
			p.markShown(e)
		}
	}
	p.spread()
	for _, op := range b.operations {
		op.block.Body = slices.DeleteFunc(op.block.Body, func(s *sbt.Stmt) bool { return removable(s) && !p.live[effect(s).Variable] })
	}
	return p.live
}

func (p *liveness) spread() {
	for len(p.pending) > 0 {
		list := p.pending
		p.pending = nil
		p.walker.statements(list)
	}
}

func (p *liveness) mark(v *sbt.Variable) {
	if v != nil && !p.live[v] {
		p.live[v], p.pending = true, append(p.pending, p.sources[v]...)
	}
}

// markShown keeps all that it takes to print an entry.
func (p *liveness) markShown(e *entry) {
	if e.hasNumber {
		p.mark(e.number)
	}
	if e.texts != nil {
		p.mark(e.text)
	}
	p.mark(e.set.value().Variable)
	p.mark(e.isText.value().Variable)
}
