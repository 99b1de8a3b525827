package syntax

import "sbtbmc/sbt"

// Monitor is a formula that statements feed step by step.
type Monitor struct {
	Name   Name
	Values [3]Expr // in the order of VerdictWords
	Spec   *Spec
}

// The words of monitors. A statement that feeds one is an assignment, perhaps with no target, of a
// call of Commit or Test. The arguments are the monitor, and one of ResetWords unless it is the first.
var (
	VerdictWords = []string{"safe", "unsafe", "unknown"}
	ResetWords   = []string{"no_reset", "reset_on_failure", "reset"}
)

// The ways to feed a monitor: keeping the step, or not.
const (
	Commit = "commit"
	Test   = "test"
)

func init() {
	declarations["monitor"] = (*parser).shortMonitor
	statements[Commit], statements[Test] = (*parser).feedStmt, (*parser).feedStmt
}

// Feed returns the call by which a statement feeds a monitor, or nil.
func (s *Statement) Feed() *Expr { return s.Values.whole(Commit, Test) }

func (p *parser) monitor(string) {
	p.breakBlock()
	m := &Monitor{Name: p.name("the name of the monitor")}
	for i, word := range VerdictWords {
		opener := p.at
		p.mark(startsItem)
		p.expect('(')
		p.keyword(word)
		p.colon()
		m.Values[i] = p.atom()
		p.close(opener)
	}
	kind := p.word(0)
	if kind != string(sbt.Invariant) {
		kind = string(sbt.LTL)
	}
	p.block(kind, func() { m.Spec = p.fullSpec(kind) })
	p.file.Monitors = append(p.file.Monitors, m)
}

// shortMonitor reads "NAME [(safe: A, unsafe: B, unknown: C)]: FORMULA".
func (p *parser) shortMonitor() {
	m := &Monitor{Name: p.name("the name of the monitor"), Spec: &Spec{Kind: sbt.LTL, Pos: p.pos()}}
	var given [3]bool
	if opener := p.at; p.peek(0) == '(' {
		p.mark(tight)
		p.at++
		p.list(func() {
			verdict := p.keyword(VerdictWords...)
			if given[verdict] {
				p.errorAt(p.tokens[p.at-1].pos, "%s is given twice", VerdictWords[verdict])
			}
			p.colon()
			m.Values[verdict], given[verdict] = p.expr(), true
		})
		p.close(opener)
	}
	for i, word := range VerdictWords {
		if !given[i] {
			m.Values[i] = Expr{Kind: String, Text: word, Pos: m.Name.Pos}
			p.file.Enumerations = append(p.file.Enumerations, Name{word, m.Name.Pos})
		}
	}
	p.colon()
	p.formula(m.Spec, p.at)
	p.file.Monitors = append(p.file.Monitors, m)
}

// monitorStatement reads the inside of a monitor_statement.
func (p *parser) monitorStatement() *Statement {
	name := p.name("the name of a monitor")
	s := &Statement{Target: Name{Pos: name.Pos}}
	p.optionalBlock("monitor_variable", func() { s.Target = p.name("the name of a variable") })
	p.mark(startsItem)
	call := Expr{Kind: Call, Form: Applied, Pos: name.Pos, Text: []string{Commit, Test}[p.keyword(Commit, Test)], Args: []Expr{reference(name)}}
	if reset := (Name{p.word(0), p.pos()}); p.keyword(ResetWords...) > 0 {
		call.Args = append(call.Args, reference(reset))
	}
	s.Values = valuesOf(call)
	return s
}

// feedStmt reads a call of Commit or Test whose verdict is not stored.
func (p *parser) feedStmt(s *Stmt) {
	if p.peek(0) != '(' {
		p.expected(`"(" and the name of a monitor`)
	}
	p.at--
	call := p.value()
	if !call.isCall(string(s.Kind)) {
		p.errorAt(s.Pos, "%s(…) stands alone, or as the whole value of an assignment", s.Kind)
	}
	s.Kind, s.Name, s.Expr = AssignStmt, Name{Pos: s.Pos}, &call
}
