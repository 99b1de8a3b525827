package syntax

import (
	"slices"
	"strings"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

var statusWords = []string{sbt.Success: "success", sbt.Running: "running", sbt.Failure: "failure"}

// returns is what is known of an action's early returns, which store a status in a hidden variable.
type returns struct {
	possible bool // one may have run by now
	variable Name
	statuses []sbt.Status
}

func (l *lowering) lowerLeaf(leaf *Leaf) {
	for _, p := range leaf.Parameters {
		switch {
		case p.TypeName.Text != "":
			l.errorf(p.TypeName.Pos, "unknown type %q; a parameter is bool, int, real, enum or a named enumeration", Clip(p.TypeName.Text))
		case p.Direction != "" || p.Default != nil:
			l.errorf(p.Name.Pos, "only a port of an imported tree's node has a direction or a default; a variable passed as an argument can be assigned")
		}
	}
	body, pos := leaf.Body, leaf.Name.Pos
	answer := func(e Expr) []*Stmt { return []*Stmt{{Kind: ReturnStmt, Pos: pos, Expr: &e}} }
	switch {
	case leaf.Condition != nil && !leaf.Condition.MayChoose():
		return
	case leaf.Condition != nil:
		body = answer(operation("if", pos, *leaf.Condition, statusWord(sbt.Success, pos), statusWord(sbt.Failure, pos)))
	case leaf.Keyword == "check" && body != nil:
		l.errorf(pos, `a check is a condition: write "check %s = …", or make it an action`, Clip(leaf.Name.Text))
	case leaf.Keyword == "check":
		body = answer(operation("one_of", pos, statusWord(sbt.Success, pos), statusWord(sbt.Failure, pos)))
	case body == nil:
		body = answer(reference(Name{"any", pos}))
	}
	// Only an action can make a choice.
	leaf.Keyword, leaf.Condition = "action", nil
	l.leaf, l.returns = leaf, returns{}
	l.action(body)
	l.leaf = nil
}

func statusWord(status sbt.Status, pos sbt.Pos) Expr {
	return reference(Name{statusWords[status], pos})
}

func statusOf(e *Expr) sbt.Status {
	if e.Kind != Reference {
		return sbt.Invalid
	}
	return sbt.Status(max(slices.Index(statusWords, e.Text), 0))
}

func (l *lowering) action(body []*Stmt) {
	leaf := l.leaf
	for ; len(body) > 0 && body[0].Kind == DeclareStmt; body = body[1:] {
		body[0].Variable.Scope = sbt.Local
		leaf.Variables = append(leaf.Variables, body[0].Variable)
	}
	var after []*Stmt
	if last := len(body) - 1; last >= 0 && body[last].Kind == FinallyStmt {
		if body, after = body[:last], body[last].Body; hasReturn(after) {
			l.errorf(after[0].Pos, `"finally" runs once the status is fixed, so it cannot return`)
		}
	}
	body = l.plainReturns(body)
	if !hasReturn(body) {
		success := statusWord(sbt.Success, leaf.Name.Pos)
		body = append(body, &Stmt{Kind: ReturnStmt, Pos: success.Pos, Expr: &success})
	} else if !alwaysReturns(body) {
		l.errorf(leaf.Name.Pos, "the action %q can reach its end without a return", Clip(leaf.Name.Text))
		return
	}
	tail := len(body)
	for tail > 0 && onlyDecides(body[tail-1]) {
		tail--
	}
	l.steps(body[:tail])
	leaf.Steps = append(leaf.Steps, &Step{Kind: sbt.Return, Name: Name{Pos: body[min(tail, len(body)-1)].Pos}, Outcomes: l.outcomes(body[tail:])})
	if stored := l.returns.variable; stored.Text != "" {
		leaf.Steps = append(leaf.Steps, &Step{Statements: l.collect(func() { l.assign(nil, stored, number(0, stored.Pos)) })})
	}
	l.returns.possible = false
	l.steps(after)
}

func (l *lowering) steps(body []*Stmt) {
	for _, s := range body {
		if s.Kind == LaterStmt && !l.returns.possible {
			l.leaf.Steps = append(l.leaf.Steps, &Step{Kind: sbt.WriteEnvironment, Name: Name{"later", s.Pos}, Statements: l.inEnvironment(s.Body, false)})
			continue
		}
		for _, statement := range l.collect(func() { l.block([]*Stmt{s}, nil) }) {
			l.leaf.Steps = append(l.leaf.Steps, &Step{Statements: []*Statement{statement}})
		}
	}
}

// plainReturns copies statements so that each return has one status, or one_of several.
func (l *lowering) plainReturns(body []*Stmt) (list []*Stmt) {
	for i, s := range body {
		if i > 0 && alwaysReturns(list[i-1:]) && slices.Contains([]StmtKind{AssignStmt, IfStmt, ForStmt, ReturnStmt, LaterStmt}, s.Kind) {
			l.errorf(s.Pos, `this statement follows a return, and never runs; "finally { … }" runs after one`)
			break
		}
		plain := *s
		if s.Kind == ReturnStmt {
			plain = *l.plainReturn(*s.Expr, s.Pos, 0)
		} else {
			plain.Body, plain.Else = l.plainReturns(s.Body), l.plainReturns(s.Else)
		}
		list = append(list, &plain)
	}
	return list
}

func (l *lowering) plainReturn(e Expr, pos sbt.Pos, depth int) *Stmt {
	switch {
	case depth > maxStatementDepth:
		l.errorf(pos, tooManyBranches, maxStatementDepth)
		e = statusWord(sbt.Failure, pos)
	case e.isCall("if") && len(e.Args) == 3:
		yes, no := l.plainReturn(e.Args[1], pos, depth+1), l.plainReturn(e.Args[2], pos, depth+1)
		return &Stmt{Kind: IfStmt, Pos: pos, Expr: &e.Args[0], Body: []*Stmt{yes}, Else: []*Stmt{no}}
	case e.Text == "any" && len(e.Args) == 0:
		e = operation("one_of", pos, statusWord(sbt.Success, pos), statusWord(sbt.Running, pos), statusWord(sbt.Failure, pos))
	}
	options := []Expr{e}
	if e.isCall("one_of") && len(e.Args) > 0 {
		options = e.Args
	}
	for i := range options {
		if option := &options[i]; statusOf(option) == sbt.Invalid {
			hint := spell.Hint(option.Text, slices.Values(statusWords[sbt.Success:]))
			if option.Kind != Reference || hint == "" {
				hint = `; for a condition, write "return if c then success else failure"`
			}
			l.errorf(option.Pos, "an action returns %s%s", strings.Join(statusWords[sbt.Success:], ", ")+" or one_of them", hint)
		}
	}
	return &Stmt{Kind: ReturnStmt, Pos: pos, Expr: &e}
}

func hasReturn(body []*Stmt) bool {
	return slices.ContainsFunc(body, func(s *Stmt) bool { return s.Kind == ReturnStmt || hasReturn(s.Body) || hasReturn(s.Else) })
}

func alwaysReturns(body []*Stmt) bool {
	return slices.ContainsFunc(body, func(s *Stmt) bool {
		return s.Kind == ReturnStmt || s.Kind == IfStmt && alwaysReturns(s.Body) && alwaysReturns(s.Else)
	})
}

// onlyDecides reports whether a statement does nothing but return, and makes no choice.
func onlyDecides(s *Stmt) bool {
	acts := func(inner *Stmt) bool { return !onlyDecides(inner) }
	return (s.Kind == ReturnStmt || s.Kind == IfStmt && hasReturn(s.Body)) && !s.Expr.MayChoose() &&
		!slices.ContainsFunc(s.Body, acts) && !slices.ContainsFunc(s.Else, acts)
}

// outcomes makes the return_statement: first the stored status, then the statements that only decide.
func (l *lowering) outcomes(tail []*Stmt) (list []Outcome) {
	for _, status := range l.returns.statuses {
		list = append(list, Outcome{l.stored(status), status})
	}
	var decide func(body []*Stmt, path *Expr)
	decide = func(body []*Stmt, path *Expr) {
		for _, s := range body {
			if s.Kind == ReturnStmt {
				list = append(list, Outcome{path, statusOf(s.Expr)})
				return
			}
			if decide(s.Body, both(path, s.Expr)); alwaysReturns(s.Body) {
				decide(s.Else, path)
			} else {
				decide(s.Else, both(path, negated(s.Expr)))
			}
		}
	}
	if decide(tail, nil); len(list) > 0 {
		list[len(list)-1].When = nil
	}
	return list
}

func (l *lowering) stored(status sbt.Status) *Expr {
	v := l.returns.variable
	test := operation("eq", v.Pos, reference(v), number(int(status), v.Pos))
	return &test
}

// live adds to a condition that the action has not returned.
func (l *lowering) live(path *Expr) *Expr {
	if !l.returns.possible {
		return path
	}
	return both(l.stored(sbt.Invalid), path)
}

func (l *lowering) mayHaveReturned(pos sbt.Pos) {
	domain := &Range{Pos: pos, Interval: true, Items: []Expr{number(0, pos), number(int(sbt.Failure), pos)}}
	l.returns.possible, l.returns.variable = true, l.hidden("outcome", pos, Variable{Domain: domain})
}

func (l *lowering) earlyReturn(s *Stmt, path *Expr) {
	if l.leaf == nil {
		l.errorf(s.Pos, "only an action returns; the environment and later statements run to their end")
		return
	}
	guard := l.live(path)
	l.mayHaveReturned(s.Pos)
	var codes []Expr
	for _, option := range AssignOf(*s.Expr).Cases[0].Options {
		status := statusOf(&option)
		if codes = append(codes, number(int(status), s.Pos)); !slices.Contains(l.returns.statuses, status) {
			l.returns.statuses = append(l.returns.statuses, status)
		}
	}
	l.assign(guard, l.returns.variable, operation("one_of", s.Pos, codes...))
}
