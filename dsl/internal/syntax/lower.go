package syntax

import (
	"fmt"
	"slices"
	"strconv"

	"sbtbmc/sbt"
)

// lowering rewrites short bodies as the full grammar's plain lists of statements. An "if" becomes a
// guard on each statement in it. Where one of those could change the condition, a hidden variable
// remembers it, and is cleared again so that it adds no states. So the interpreter, the encoding and
// the exports know one kind of action, and "fmt --to full" prints what the checker runs.
type lowering struct {
	file    *File
	errors  []Error
	words   map[string]bool // all that the file uses, which a made-up name must avoid
	helpers map[string]bool // the hidden variables of the environment

	leaf    *Leaf // the action, whose locals the hidden variables are; nil for the environment's
	out     []*Statement
	flags   int // how many are in use
	returns returns
}

// Lower rewrites the inputs and the environment, and if asked the leaves, in the full grammar's terms.
func (f *File) Lower(leaves bool) []Error {
	l := &lowering{file: f, helpers: map[string]bool{}}
	var environment []*Statement
	for _, v := range f.Variables {
		if v.Input {
			environment = append(environment, &Statement{Instant: true, Target: v.Name, Values: v.Values, Choosing: true})
			v.Values = valuesOf(v.someValue())
		}
	}
	for _, s := range f.Environment {
		if s.block == nil {
			environment = append(environment, s)
		}
		for _, stmt := range s.block {
			if stmt.Kind == InstantStmt {
				environment = append(environment, l.inEnvironment(stmt.Body, true)...)
			} else {
				environment = append(environment, l.inEnvironment([]*Stmt{stmt}, false)...)
			}
		}
	}
	f.Environment = environment
	for _, leaf := range f.Leaves {
		if leaves && leaf.Short {
			l.lowerLeaf(leaf)
		}
	}
	return l.errors
}

// someValue is what an input holds before the first tick, where nothing can read it.
func (v *Variable) someValue() Expr {
	switch {
	case v.Domain != nil:
		return v.Domain.Items[0]
	case v.Type == sbt.Bool:
		return truth(false, v.Name.Pos)
	}
	return number(0, v.Name.Pos)
}

func (l *lowering) errorf(pos sbt.Pos, format string, args ...any) {
	l.errors = append(l.errors, Error{pos, fmt.Sprintf(format, args...)})
}

// fresh returns a name that the file does not use.
func (l *lowering) fresh(text string, pos sbt.Pos) Name {
	if s := l.file.tokens; l.words == nil {
		l.words = map[string]bool{}
		for i, t := range s.tokens {
			if t.kind == identifier || t.kind == quoted {
				l.words[s.text(i)] = true
			}
		}
	}
	for l.words[text] {
		text += "_"
	}
	return Name{text, pos}
}

// hidden declares a variable, unless that has been done.
func (l *lowering) hidden(text string, pos sbt.Pos, v Variable) Name {
	v.Hidden, v.Scope = true, sbt.Local
	if l.leaf == nil {
		text, v.Scope = "world_"+text, sbt.Environment
	}
	v.Name = l.fresh(text, pos)
	v.Values = valuesOf(v.someValue())
	switch {
	case l.leaf == nil && !l.helpers[text]:
		l.helpers[text], l.file.Variables = true, append(l.file.Variables, &v)
	case l.leaf != nil && !slices.ContainsFunc(l.leaf.Variables, func(known *Variable) bool { return known.Name.Text == v.Name.Text }):
		l.leaf.Variables = append(l.leaf.Variables, &v)
	}
	return v.Name
}

// collect returns the statements that write emits.
func (l *lowering) collect(write func()) []*Statement {
	outer := l.out
	l.out = nil
	write()
	list := l.out
	l.out = outer
	return list
}

// inEnvironment lowers statements that run before or after the tree, where there are no guards.
func (l *lowering) inEnvironment(body []*Stmt, instant bool) []*Statement {
	leaf, returns := l.leaf, l.returns
	l.leaf, l.returns.possible = nil, false
	list := l.collect(func() { l.block(body, nil) })
	l.leaf, l.returns = leaf, returns
	eachStatement(list, func(s *Statement) {
		if s.Instant = instant; !l.foldGuard(s) {
			l.errorf(s.Values.Pos, `here, under an "if", an array cannot have both listed cells and "else"; assign it in two statements`)
		}
	})
	return list
}

// eachStatement visits the assignments, within loops too.
func eachStatement(list []*Statement, visit func(*Statement)) {
	for _, s := range list {
		if eachStatement(s.Body, visit); s.Loop == nil {
			visit(s)
		}
	}
}

// both joins two conditions, of which nil is true.
func both(a, b *Expr) *Expr {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	e := operation("and", b.Pos, *a, *b)
	return &e
}

func negated(e *Expr) *Expr {
	not := operation("not", e.Pos, *e)
	return &not
}

func (l *lowering) assign(guard *Expr, target Name, value Expr) {
	l.out = append(l.out, &Statement{Guard: guard, Target: target, Values: valuesOf(value)})
}

// block lowers statements that run when path holds, which none of them can change.
func (l *lowering) block(body []*Stmt, path *Expr) {
	for _, s := range body {
		switch s.Kind {
		case AssignStmt:
			l.out = append(l.out, &Statement{Guard: l.live(path), Target: s.Name, Values: s.values()})
		case IfStmt:
			l.branch(s, path)
		case ForStmt:
			if l.leaf != nil && hasReturn(s.Body) {
				l.mayHaveReturned(s.Pos) // in an earlier round
			}
			body := l.collect(func() { l.block(s.Body, path) })
			l.out = append(l.out, &Statement{Target: s.Loop.Variable, Loop: s.Loop, Body: body})
		case ReturnStmt:
			l.earlyReturn(s, path)
		default:
			l.errorf(s.Pos, "%s", misplaced(s.Kind))
		}
	}
}

func misplaced(kind StmtKind) string {
	switch kind {
	case DeclareStmt:
		return "a variable is declared at the top of the file, or at the start of an action"
	case LaterStmt:
		return `"later" stands directly in an action, before any return; an "if" or a "for" can go inside it`
	case InstantStmt:
		return `"instant" stands directly in the environment; an action's statements take effect at once unless they are "later"`
	case FinallyStmt:
		return `"finally" stands at the end of an action`
	}
	return strconv.Quote(string(kind)) + " belongs in the definition of a node for an imported tree"
}

func (s *Stmt) values() Values {
	switch {
	case s.Array != nil:
		return *s.Array
	case s.Index != nil:
		return Values{Pos: s.Pos, Cells: []*Cell{{Indexes: []Expr{*s.Index}, Assign: AssignOf(*s.Expr)}}}
	}
	return valuesOf(*s.Expr)
}

func (l *lowering) branch(s *Stmt, path *Expr) {
	if len(s.Else) == 0 && !s.Expr.MayChoose() && len(s.Body) == 1 && s.Body[0].Array == nil && s.Body[0].Kind != ForStmt && s.Body[0].Kind != IfStmt {
		l.block(s.Body, both(path, s.Expr)) // one statement cannot change its own guard
		return
	}
	l.flags++
	flag := l.hidden("branch_"+strconv.Itoa(l.flags), s.Pos, Variable{Type: sbt.Bool})
	l.out = append(l.out, &Statement{Target: flag, Values: Values{Pos: s.Pos,
		Default: &Assign{Cases: []Case{{Pos: s.Pos, Options: []Expr{*both(l.live(path), s.Expr)}}}}}})
	taken := reference(flag)
	l.block(s.Body, &taken)
	l.block(s.Else, both(path, negated(&taken)))
	l.assign(nil, flag, truth(false, s.Pos))
	l.flags--
}
