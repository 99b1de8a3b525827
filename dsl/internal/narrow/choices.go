package narrow

import (
	"slices"

	"sbtbmc/sbt"
)

// A choice among more values than this is left alone.
const maxOptions = 1000

// use is what is done with a value: it is copied to a variable, compared with constants, or neither.
type use struct {
	copy     *sbt.Variable
	compared *sbt.Expr
}

// uses has those of each Int variable.
type uses map[*sbt.Variable][]use

// Choices puts a constant in place of each choice among integers that nothing in the model can tell
// apart, such as the error codes that call for one recovery. Each would multiply the states.
func Choices(m *sbt.Model) {
	var choices []*sbt.Stmt
	all := uses{}
	visit := func(s *sbt.Stmt) {
		all.note(s.Expr, use{})
		all.note(s.Index, use{})
		if all.noteAssign(s.Variable, s.Value); s.Kind == sbt.LetStmt && s.Variable.Type == sbt.Int && IsChoice(s) {
			choices = append(choices, s)
		}
	}
	for _, n := range m.Nodes {
		walk(n.Program, visit)
	}
	sbt.EachStmt(m.Document.Driver, visit)
	for _, v := range m.Variables {
		for _, cell := range v.Cells {
			all.noteAssign(nil, cell)
		}
	}
	for _, a := range m.Environment {
		for _, entry := range a.Entries {
			all.note(entry.Index, use{})
			all.noteAssign(nil, entry.Value)
		}
	}
	for _, spec := range slices.Concat(m.Specs, m.Assumptions) {
		all.note(spec.Formula, use{})
	}
	for _, s := range choices {
		if values := Members(s.Variable.Domain); values != nil && all.alike(s.Variable, values, map[*sbt.Variable]bool{}) {
			s.Value = &sbt.Assign{Cases: []sbt.Case{{Options: []*sbt.Expr{{Type: sbt.Int, Value: values[0]}}}}}
		}
	}
}

// IsChoice reports whether a statement gives its variable any value of its domain.
func IsChoice(s *sbt.Stmt) bool {
	return s.Value != nil && len(s.Value.Cases) == 1 && len(s.Value.Cases[0].Options) == 1 && s.Value.Cases[0].Options[0].Op == sbt.OpAny
}

// Members lists the domain of an Int, or is nil if it is too large for that.
func Members(d sbt.Domain) (values []sbt.Value) {
	if !d.Ranged {
		return d.Members
	}
	low, high := exactly(d.Min), exactly(d.Max)
	for n := low.low; low.single() && high.single() && high.high-low.low < maxOptions && n <= high.high; n++ {
		values = append(values, sbt.IntValue(n))
	}
	return values
}

func (all uses) noteAssign(to *sbt.Variable, a *sbt.Assign) {
	if a == nil {
		return
	} else if to != nil && (to.Type != sbt.Int || to.Array) {
		to = nil
	}
	for _, c := range a.Cases {
		all.note(c.When, use{})
		for _, option := range c.Options {
			all.note(option, use{copy: to})
		}
	}
}

func (all uses) note(e *sbt.Expr, how use) {
	switch {
	case e == nil:
	case e.Op == sbt.OpRead && e.Variable.Type == sbt.Int:
		all[e.Variable] = append(all[e.Variable], how)
	case e.Op == sbt.OpIf:
		all.note(e.Args[0], use{})
		all.note(e.Args[1], how)
		all.note(e.Args[2], how)
	case tested(e) != nil:
		all[tested(e)] = append(all[tested(e)], use{compared: e})
	default:
		for _, arg := range e.Args {
			all.note(arg, use{})
		}
	}
}

// alike reports whether the values fare the same in a variable, and in all that it is copied to.
func (all uses) alike(v *sbt.Variable, values []sbt.Value, seen map[*sbt.Variable]bool) bool {
	if seen[v] {
		return true
	}
	seen[v] = true
	if slices.ContainsFunc(values, func(value sbt.Value) bool { return !v.Domain.Contains(value) }) {
		return false
	}
	return !slices.ContainsFunc(all[v], func(how use) bool {
		if how.compared != nil {
			return !decides(how.compared, values)
		}
		return how.copy == nil || !all.alike(how.copy, values, seen)
	})
}

// tested returns the Int variable that e compares with one constant or several, or nil.
func tested(e *sbt.Expr) (v *sbt.Variable) {
	comparisons := []*sbt.Expr{e}
	if e.Op == sbt.OpAnd || e.Op == sbt.OpOr {
		comparisons = e.Args
	}
	for _, c := range comparisons {
		if c.Op < sbt.OpEq || c.Op > sbt.OpGte {
			return nil
		}
		read, other := c.Args[0], c.Args[1]
		if isConstant(read) {
			read, other = other, read
		}
		if read.Op != sbt.OpRead || read.Type != sbt.Int || !isConstant(other) || v != nil && v != read.Variable {
			return nil
		}
		v = read.Variable
	}
	return v
}

// decides reports whether a test has one outcome for all the values.
func decides(test *sbt.Expr, values []sbt.Value) bool {
	outcomes := nothing
	for _, value := range values {
		outcomes = outcomes.join(knowledge(func(*sbt.Variable) span { return exactly(value) }).fold(test).span)
	}
	return outcomes.single()
}
