package syntax

import (
	"maps"

	"sbtbmc/sbt"
)

// StmtKind is a statement's first word, or AssignStmt.
type StmtKind string

// The kinds of statement, with the fields that they use.
const (
	AssignStmt  StmtKind = ":="      // Name, Index, and Expr or Array; "x += e" is read as "x := x + e"
	IfStmt      StmtKind = "if"      // Expr, Body, Else
	ForStmt     StmtKind = "for"     // Loop, Body
	ReturnStmt  StmtKind = "return"  // Expr
	DeclareStmt StmtKind = "var"     // Variable; also frozen and def
	LaterStmt   StmtKind = "later"   // Body
	InstantStmt StmtKind = "instant" // Body
	FinallyStmt StmtKind = "finally" // Body
)

// Stmt is a statement of a short body.
type Stmt struct {
	Kind       StmtKind
	Pos        sbt.Pos
	Name       Name
	Index      *Expr
	Expr       *Expr
	Array      *Values
	Body, Else []*Stmt
	Loop       *Loop
	Variable   *Variable
}

// statements has the statements by their first word. Each reads what follows that word into a
// Stmt whose Kind is the word. A file adds its own in an init function.
var statements = map[string]func(*parser, *Stmt){}

// maxStatementDepth is low because each statement gets the conditions of all those around it.
const (
	maxStatementDepth = 1000
	tooManyBranches   = `statements nest deeper than the limit of %d, where each "else if" is a level`
)

var updates = map[string]string{"+=": "add", "-=": "sub", "*=": "mult", "/=": "rdiv"}

func init() {
	declare := func(p *parser, s *Stmt) { s.Kind, s.Variable = DeclareStmt, p.shortVariable() }
	timed := func(p *parser, s *Stmt) {
		if p.peek(0) == '{' {
			s.Body = p.body()
		} else {
			s.Body = []*Stmt{p.stmt()}
		}
	}
	maps.Copy(statements, map[string]func(*parser, *Stmt){
		"if": (*parser).ifStmt, "return": (*parser).returnStmt,
		"for": (*parser).forStmt,
		"var": declare, "frozen": declare, "def": declare,
		"later": timed, "instant": timed,
		"finally": func(p *parser, s *Stmt) { s.Body = p.body() },
	})
}

// braces reads "{ item … }" in a short form.
func (p *parser) braces(item func()) {
	opener := p.at
	if p.peek(0) == ':' {
		p.fail(`a block stands in braces: write "{ … }" for ":" and indentation`)
	}
	p.mark(padded)
	p.expect('{')
	for p.peek(0) != '}' {
		if !p.balanced && (p.peek(0) == endOfFile || p.atDeclaration(p.at)) {
			p.unclosed(opener)
		}
		p.mark(startsItem)
		item()
		p.semicolon()
	}
	p.mark(padded)
	p.at++
}

// body reads statements in braces. The list is never nil.
func (p *parser) body() []*Stmt {
	list := []*Stmt{}
	p.braces(func() { list = append(list, p.stmt()) })
	return list
}

func (p *parser) stmt() *Stmt {
	if p.statementDepth++; p.statementDepth > maxStatementDepth {
		p.fail(tooManyBranches, maxStatementDepth)
	}
	defer func() { p.statementDepth-- }()
	s := &Stmt{Pos: p.pos()}
	if read := statements[p.word(0)]; read != nil && !p.atTarget(0) && p.peek(1) != '[' {
		s.Kind = StmtKind(p.name("a statement").Text)
		read(p, s)
	} else {
		p.assignStmt(s)
	}
	return s
}

func (p *parser) assignStmt(s *Stmt) {
	first := p.at
	s.Kind, s.Name = AssignStmt, p.name("a statement")
	old := reference(s.Name)
	if p.peek(0) == '[' {
		index := p.subscript()
		s.Index, old = &index, operation("index", s.Pos, old, index)
	}
	function := updates[p.sign(0)]
	if function == "" && p.peek(0) != becomes {
		p.notAStatement(first)
	}
	p.at++
	if function == "" && s.Index == nil && p.peek(0) == '[' {
		values := p.shortValues()
		s.Array = &values
		return
	}
	value := p.value()
	p.foreignDivision()
	if function != "" {
		value = updated(function, old, value)
	}
	s.Expr = &value
}

// updated applies an update to each option of a choice, which keeps the choice at the top.
func updated(function string, old, by Expr) Expr {
	if !by.isCall("one_of") && !by.isCall("loop") {
		return operation(function, old.Pos, old, by)
	}
	options := make([]Expr, len(by.Args))
	for i, option := range by.Args {
		options[i] = updated(function, old, option)
	}
	by.Args = options
	return by
}

func (p *parser) ifStmt(s *Stmt) {
	condition := p.expr()
	if p.word(0) == "then" || p.peek(0) == identifier && p.balanced {
		p.fail(`expected "{": the statements of an if stand in braces`)
	}
	s.Expr, s.Body = &condition, p.body()
	p.foreignElse()
	if p.word(0) != "else" || p.atTarget(0) {
		return
	}
	if p.at++; p.word(0) == "if" {
		s.Else = []*Stmt{p.stmt()}
	} else {
		s.Else = p.body()
	}
}

func (p *parser) returnStmt(s *Stmt) {
	if p.peek(0) == '}' || p.peek(0) == ';' {
		p.expected("success, failure or running")
	}
	status := p.value()
	if p.peek(0) == ':' && p.peek(1) == ':' {
		p.fail("write success, failure or running, with nothing before it")
	}
	s.Expr = &status
}
