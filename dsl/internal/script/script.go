// Package script parses the scripts of BehaviorTree.CPP 4, as release 4.10 does.
package script

import (
	"fmt"
	"math/big"
	"slices"
)

// Kind says what an expression is.
type Kind uint8

// The kinds of expression.
const (
	Integer Kind = iota
	Real         // also true and false
	Text
	Name
	Unary      // Op is one of - ~ !
	Binary     // both sides are always evaluated
	Comparison // Ops[i] stands between Args[i] and Args[i+1]
	Choice     // Args[0] ? Args[1] : Args[2]
	Assignment // Args[0] is a Name
)

// Expr is an expression. A script is a list of them, and the last gives its value.
type Expr struct {
	Kind Kind
	// Offset is the byte in the script at which the operator, or else the expression, starts.
	Offset int
	Op     string
	Ops    []string
	Args   []*Expr
	Number *big.Rat
	Text   string // also a Name, and the word true or false
	// Dated marks a Text in double quotes or a Name beyond ASCII, which only releases before 4.9 read.
	Dated bool
}

// Error is a mistake at a byte of a script.
type Error struct {
	Offset  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// maxDepth bounds the nesting of an expression, and so a chain of operators too.
const maxDepth = 500

// How tightly operators bind.
const (
	assigns = iota + 1
	chooses
	either
	both
	compares
	bitsOr
	bitsAnd
	adds
	multiplies
	prefixes
)

func strength(op string) int {
	switch op {
	case ":=", "=", "+=", "-=", "*=", "/=":
		return assigns
	case "?":
		return chooses
	case "||":
		return either
	case "&&":
		return both
	case "==", "!=", "<", ">", "<=", ">=":
		return compares
	case "|", "^":
		return bitsOr
	case "&":
		return bitsAnd
	case "+", "-", "..":
		return adds
	case "*", "/":
		return multiplies
	}
	return 0
}

type parser struct {
	scanner
	depth int
}

// Parse returns the statements of a script, of which there is at least one.
func Parse(source string) ([]*Expr, *Error) {
	p := &parser{scanner: scanner{source: source}}
	var statements []*Expr
	for p.advance(); p.err == nil && (statements == nil || !p.atEnd()); {
		statements = append(statements, p.expression(assigns))
		for p.token.op == ";" {
			p.advance()
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	return statements, nil
}

func (p *parser) expression(weakest int) *Expr {
	outer := p.depth
	defer func() { p.depth = outer }()
	p.deepen()
	left := p.operand()
	for p.err == nil && strength(p.token.op) >= weakest {
		p.deepen()
		e := &Expr{Kind: Binary, Offset: p.token.offset, Op: p.token.op, Args: []*Expr{left}}
		switch level := strength(e.Op); level {
		case assigns:
			if e.Kind = Assignment; left.Kind != Name {
				p.fail(e.Offset, "only an entry can stand to the left of %s; to compare, write ==", e.Op)
			}
			p.advance()
			e.Args = append(e.Args, p.expression(assigns))
			return e
		case chooses:
			p.advance()
			e.Kind, e.Args = Choice, append(e.Args, p.expression(assigns))
			p.expect(":")
			e.Args = append(e.Args, p.expression(chooses))
			return e
		case compares:
			for e.Kind = Comparison; strength(p.token.op) == compares; p.deepen() {
				e.Ops = append(e.Ops, p.token.op)
				p.advance()
				e.Args = append(e.Args, p.expression(compares+1))
			}
		default:
			p.advance()
			e.Args = append(e.Args, p.expression(level+1))
		}
		left = e
	}
	return left
}

func (p *parser) deepen() {
	if p.depth++; p.depth > maxDepth {
		p.fail(p.token.offset, "the script nests deeper than the limit of %d", maxDepth)
	}
}

func (p *parser) operand() *Expr {
	t := p.token
	switch {
	case t.operand != nil:
		p.advance()
		return t.operand
	case slices.Contains([]string{"-", "~", "!"}, t.op):
		p.advance()
		return &Expr{Kind: Unary, Offset: t.offset, Op: t.op, Args: []*Expr{p.expression(prefixes)}}
	case t.op == "(":
		p.advance()
		e := p.expression(assigns)
		p.expect(")")
		return e
	}
	p.fail(t.offset, "expected a value or an entry, not %s", p.found())
	return &Expr{}
}

func (p *parser) expect(op string) {
	if p.token.op != op {
		p.fail(p.token.offset, "expected %q, not %s", op, p.found())
	}
	p.advance()
}

func (p *parser) found() string {
	const longest = 40
	if p.atEnd() {
		return "the end of the script"
	}
	return fmt.Sprintf("%.*q", longest, p.source[p.token.offset:p.next])
}
