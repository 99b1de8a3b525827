package explain

import (
	"fmt"
	"strings"

	"sbtbmc/bmc/internal/temporal"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Atom is a part of a specification that has no temporal operator, or its negation.
type Atom struct {
	Formula *sbt.Expr
	Truth   bool
}

// monitorName names a variable that is not the encoding's.
func (s *Speller) monitorName(v *smt.Term) phrase {
	if s.watched == nil {
		budget := s.budget
		s.watch()
		s.budget = budget
	}
	if name, known := s.watched[v.Name]; known {
		return name
	}
	return aside("%s", v.Name)
}

// watch names the variables of the goal's monitor after the parts of the formula that they follow.
func (s *Speller) watch() {
	if s.watched = map[string]phrase{}; s.goal == nil || !s.goal.Linear() {
		return
	}
	monitor, err := temporal.NewMonitor(s.encoding.Builder.Fork(), s.goal, func(atom *smt.Term) *smt.Term { return atom })
	if err != nil {
		return
	}
	const maxNamed, maxSize = 100, 60
	for _, state := range monitor.States[:min(len(monitor.States), maxNamed)] {
		f, name := monitor.Follows[state.Var], state.Var.Name
		if s.budget = maxSize; f == nil {
			s.watched[name] = aside("it is the first tick")
			continue
		}
		switch text := s.text(s.formula(f)); {
		case strings.Contains(name, "waiting"):
			s.watched[name] = aside("from here on, %s", text)
		case state.Var.Sort == smt.Int:
			s.watched[name] = aside("ticks left for %s", text)
		case f.Op == temporal.Since:
			s.watched[name] = aside("so far, %s", text)
		case f.Op == temporal.Triggered:
			s.watched[name] = call("not", aside("so far, %s", text))
		default:
			s.watched[name] = aside("%s of %s", strings.TrimPrefix(name, "spec#"), text)
		}
	}
}

// The names of an operator with two operands, and with one.
var temporalNames = map[temporal.Op][2]string{
	temporal.And: {"and"}, temporal.Or: {"or"}, temporal.Next: {1: "next"}, temporal.Previous: {1: "previous"}, temporal.WeakPrevious: {1: "not_previous_not"},
	temporal.Until: {"until", "finally"}, temporal.Release: {"release", "globally"},
	temporal.Since: {"since", "once"}, temporal.Triggered: {"triggered", "historically"},
}

func (s *Speller) formula(f *temporal.Formula) phrase {
	switch atom, known := s.atoms[f.Term]; {
	case f.Op == temporal.Atom && f.Term.IsConst():
		return s.number(smt.Bool, f.Term.Value)
	case s.budget < 0 || f.Op == temporal.Atom && !known:
		return word("⋯")
	case known && atom.Truth:
		return s.expr(atom.Formula)
	case known:
		return not(s.expr(atom.Formula))
	}
	s.budget--
	p := call(temporalNames[f.Op][1], s.formula(f.Right))
	if f.Left != nil && (f.Op <= temporal.Or || f.Left.Term != smt.Truth(f.Op == temporal.Until || f.Op == temporal.Since)) {
		p = phrase{word: temporalNames[f.Op][0], args: []phrase{s.formula(f.Left), s.formula(f.Right)}}
	}
	if f.Op > temporal.Or && f.Left != nil && f.Ticks != temporal.Unbounded {
		p.bound = fmt.Sprintf("[0, %d]", f.Ticks)
	} else if f.Left == nil && f.Ticks > 1 {
		p.bound = fmt.Sprintf("[%d, %[1]d]", f.Ticks)
	}
	return p
}

func (s *Speller) expr(e *sbt.Expr) phrase {
	if s.budget--; s.budget < 0 {
		return word("⋯")
	}
	var args []phrase
	for _, arg := range e.Args {
		args = append(args, s.expr(arg))
	}
	switch {
	case e.Op == sbt.OpConst && e.Name != "":
		return word(e.Name)
	case e.Op == sbt.OpConst:
		return s.value(e.Value)
	case e.Op == sbt.OpRead:
		return s.read(e.Variable, phrase{}, e.Stage, e.Second)
	case e.Op == sbt.OpIndex:
		return s.read(e.Variable, args[0], e.Stage, e.Second)
	case e.Node != nil:
		args = []phrase{word(e.Node.Name)}
	case len(e.Nodes) > 0:
		args = []phrase{word(e.Nodes[0].Name)}
	}
	return call(e.Op.String(), args...)
}
