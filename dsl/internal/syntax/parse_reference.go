package syntax

// nodeReference reads the node in "ticked(n)" and its like: a Reference or a String.
func (p *parser) nodeReference() Expr {
	if p.peek(0) != identifier && p.peek(0) != quoted {
		p.expected("the name of a node")
	}
	e := p.atom()
	p.modifiers(&e)
	return e
}
