package syntax

import "sbtbmc/sbt"

// The functions that define a variable by a network: in float32, and exactly. The arguments are the
// file and then the inputs.
const (
	Neural      = "neural"
	NeuralExact = "neural_exact"
)

// whole returns the one expression of a plain value, if it is a call of one of some functions.
func (v *Values) whole(functions ...string) *Expr {
	if v.Default == nil || v.Iterator != nil || v.Cells != nil || v.Span != nil || len(v.Default.Cases) != 1 || len(v.Default.Cases[0].Options) != 1 {
		return nil
	}
	for _, function := range functions {
		if e := &v.Default.Cases[0].Options[0]; e.isCall(function) {
			return e
		}
	}
	return nil
}

// Network returns the call that defines a variable by a network, or nil.
func (v *Variable) Network() *Expr {
	if v.Kind != sbt.Defined {
		return nil
	}
	return v.Values.whole(Neural, NeuralExact)
}

// network reads what follows NEURAL, as the definition that the short form has.
func (p *parser) network(v *Variable) {
	v.Kind = sbt.Defined
	call := Expr{Kind: Call, Form: Applied, Text: NeuralExact, Args: make([]Expr, 1)}
	if word := p.word(0); word == "INT" || word == "REAL" {
		p.fail(OlderDialect+"write NEURAL regression %s", word)
	}
	classifies := p.keyword("classification", "regression") == 0
	switch {
	case !classifies:
		v.Type = sbt.Int + sbt.Type(p.keyword("INT", "REAL"))
	case p.peek(0) != '{':
		p.expected("the classes in braces")
	default:
		classes := p.valueRange()
		v.Domain = &classes
	}
	p.block("inputs", func() { call.Args = append(call.Args, p.someExprs()...) })
	if !classifies {
		p.block("num_outputs", func() { v.Size = p.itemExpr() })
	}
	if p.atBlock("source") {
		p.fail(OlderDialect + "write config {table} before the source")
	}
	p.block("config", func() {
		p.mark(startsItem)
		mode := Name{p.word(0), p.pos()}
		sizes := []int{0, 0, 1, 2, 2}[p.keyword("table", "real", "float", "fixed", "fixed_direct")]
		for range sizes {
			v.Rounding = mode
			p.atom()
		}
		if mode.Text == "table" {
			call.Text = Neural
		}
	})
	p.block("source", func() { call.Args[0] = *p.itemExpr() })
	call.Pos = call.Args[0].Pos
	v.Values = valuesOf(call)
}
