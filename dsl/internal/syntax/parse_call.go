package syntax

import (
	"slices"
	"strings"
)

// nodeFunctions take a node where others take a value.
var nodeFunctions = []string{"ticked", "started", "succeeded", "failed", "finished", "halted", "running", "result",
	"returned_running", "active", "success", "failure"}

// applications has the functions whose arguments are not plain expressions. Each reads what
// stands between the parentheses. A file adds its own in an init function.
var applications = map[string]func(p *parser, call *Expr){}

// synonyms are Python's names for functions of the full grammar.
var synonyms = map[string]string{"all": "and", "sum": "add", "product": "mult", "iff": "equivalent", "div": "idiv"}

// application reads "function(arguments)".
func (p *parser) application() Expr {
	function := p.name("a function")
	call := Expr{Kind: Call, Form: Applied, Pos: function.Pos, Text: function.Text}
	opener := p.at
	p.mark(tight)
	p.at++
	switch {
	case applications[call.Text] != nil:
		applications[call.Text](p, &call)
	case slices.Contains(nodeFunctions, call.Text):
		call.Args = []Expr{p.nodeReference()}
	case call.Text == "loop" || call.Text == "case_loop":
		p.errorAt(call.Pos, `a loop is written "VALUE for i in 0..9"`)
		panic(bailout{})
	case strings.HasSuffix(call.Text, "_bounded"):
		if p.peek(0) != '[' {
			p.expected("a bound such as [0, 5]")
		}
		bound := p.valueRange()
		call.Extra = &Extra{Bound: &bound}
		p.expect(',')
		fallthrough
	default:
		call.Args = p.exprs()
	}
	p.close(opener)
	switch {
	case call.Text == "any" && len(call.Args) == 1 && call.Args[0].isCall("loop"):
		call.Text = "or"
	case call.Text == "index" && len(call.Args) != 2:
		p.errorAt(call.Pos, "index takes an array and an index, as a[i] does")
	case synonyms[call.Text] != "":
		call.Text = synonyms[call.Text]
	}
	return call
}

// element reads an item of a list, which "for" clauses turn into a loop.
func (p *parser) element() Expr {
	e := p.expr()
	if p.word(0) != "for" {
		return e
	}
	for _, loop := range slices.Backward(p.forClauses()) {
		e = operation("loop", e.Pos, e)
		e.Extra = &Extra{Loop: loop}
	}
	return e
}

// forClauses returns the outermost first.
func (p *parser) forClauses() (loops []*Loop) {
	depth := p.depth
	for p.acceptWord("for") {
		p.deeper()
		loops = append(loops, p.shortLoop())
	}
	p.depth = depth
	return loops
}

// shortLoop reads "i in [reverse] RANGE [if FILTER]".
func (p *parser) shortLoop() *Loop {
	if p.peek(0) == '(' {
		p.fail(`a loop is written "for i in 0..9", with both ends included`)
	}
	loop := &Loop{Variable: p.name("the name of the loop's variable")}
	p.keyword("in")
	reverse := p.word(0) == "reverse" && (p.operandFollows() || p.peek(1) == '{') && p.accept(identifier)
	loop.Range = p.shortRange()
	loop.Range.Reverse = reverse
	loop.Filter = truth(true, loop.Variable.Pos)
	if p.acceptWord("if") {
		loop.Filter = p.binary(implication)
	}
	return loop
}

// shortRange reads "low..high" or "{members}".
func (p *parser) shortRange() Range {
	switch {
	case p.peek(0) == '{':
		return p.valueRange()
	case p.peek(0) == '[':
		p.fail("write low..high for a range, and {a, b} for a set")
	case p.word(0) == "range" && p.peek(1) == '(':
		p.fail("write 0..n - 1 for range(n): a range includes both ends")
	}
	r := Range{Pos: p.pos(), Interval: true, Items: []Expr{p.binary(sum)}}
	if p.sign(0) != ".." {
		p.expected(`".." and the upper end of the range`)
	}
	p.join()
	r.Items = append(r.Items, p.binary(sum))
	return r
}

// join consumes a token that has no space on either side.
func (p *parser) join() {
	p.mark(tight)
	p.at++
	p.mark(tight)
}

// first reads "first i in RANGE [if FILTER] where CONDITION then VALUE else DEFAULT".
func (p *parser) first() Expr {
	p.deeper()
	e := operation("case_loop", p.pos())
	p.at++
	e.Extra = &Extra{Loop: p.shortLoop()}
	p.keyword("where")
	condition := p.expr()
	p.keyword("then")
	value := p.expr()
	p.otherwise()
	e.Args = []Expr{condition, value, p.expr()}
	return e
}
