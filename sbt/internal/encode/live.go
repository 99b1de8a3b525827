package encode

import (
	"maps"
	"slices"

	"sbtbmc/sbt/internal/model"
)

// temporaries is a set that is never changed once made.
type temporaries map[*model.Variable]bool

func (t temporaries) with(other temporaries) temporaries {
	all := temporaries{}
	maps.Copy(all, t)
	maps.Copy(all, other)
	return all
}

// liveness finds the temporaries whose value may still be read where a step resumes. Only those are
// carried, since any other would multiply the states for nothing.
type liveness struct {
	// at has them for the start of each round of a loop, and for the end of each call.
	at    map[*model.Stmt]temporaries
	after map[*model.Stmt]temporaries // each block and loop
}

func liveAt(program []*model.Stmt) map[*model.Stmt]temporaries {
	l := liveness{map[*model.Stmt]temporaries{}, map[*model.Stmt]temporaries{}}
	l.before(program, nil)
	return l.at
}

// before returns what is live before some statements, given what is after them.
func (l liveness) before(list []*model.Stmt, live temporaries) temporaries {
	for _, s := range slices.Backward(list) {
		switch s.Kind {
		case model.LetStmt, model.AssignStmt, model.TickStmt:
			if live[s.Variable] {
				live = live.with(nil)
				delete(live, s.Variable)
			}
			l.at[s] = live
		case model.IfStmt:
			live = l.before(s.Body, live).with(l.before(s.Else, live))
		case model.BlockStmt:
			l.after[s] = live
			live = l.before(s.Body, live)
		case model.LoopStmt:
			l.after[s] = live
			for live = l.before(s.Body, l.at[s]); len(live) > len(l.at[s]); live = l.before(s.Body, live) {
				l.at[s] = live
			}
		case model.BreakStmt:
			live = l.after[s.Target]
		case model.ReturnStmt:
			live = nil
		default:
			l.at[s] = live
		}
		eachExpr(func(e *model.Expr) {
			if v := e.Variable; v != nil && v.Kind == model.Temporary && !live[v] {
				live = live.with(temporaries{v: true})
			}
		}, s.Value, s.Index, s.Expr)
	}
	return live
}

// toCarry lists the temporaries that a resumption within the current statement needs.
func (f *frame) toCarry() (needed []*model.Variable) {
	if len(f.scope) == 0 {
		return nil
	}
	if f.call.live == nil {
		f.call.live = liveAt(f.program)
	}
	live := f.call.live[f.open[len(f.open)-1].stmt]
	for _, d := range f.scope {
		if live[d.variable] || d.variable.Name == wasRunning {
			needed = append(needed, d.variable)
		}
	}
	return needed
}
