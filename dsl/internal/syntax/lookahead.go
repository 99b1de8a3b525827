package syntax

// atTarget reports whether the word at the given distance begins an assignment.
func (p *parser) atTarget(ahead int) bool {
	if p.peek(ahead) != identifier {
		return false
	}
	indexed := p.peek(ahead+1) == '[' && !p.atList(ahead+1, '[') && p.startsLine(p.at+ahead)
	return indexed || p.peek(ahead+1) == becomes || p.peek(ahead+1) == symbol && updates[p.sign(ahead+1)] != ""
}

// operandFollows reports whether an operand begins at the next token. That tells the operator in
// "next x" from the variable in "next + 1" or "next at 0".
func (p *parser) operandFollows() bool {
	const ahead = 1
	switch p.peek(ahead) {
	case integer, decimal, quoted, '(', '!':
		return true
	case '-':
		return !p.touches(ahead) && p.touches(ahead+1)
	case identifier:
	default:
		return false
	}
	word := p.word(ahead)
	_, infix := binaryOperators[word]
	switch {
	case infix && p.peek(ahead+1) == '(' && p.touches(ahead+1):
		return true
	case infix || isModifier(word) || word == "then" || word == "else" || word == "for" || word == "where":
		return !p.followsAsOperand(ahead + 1)
	case p.startsLine(p.at + ahead):
		return !p.atTarget(ahead) && !p.atDeclaration(p.at+ahead) && statements[word] == nil
	}
	return !p.atTarget(ahead)
}

// followsAsOperand is a cheaper atOperand, for the token after a word that may be an operator.
func (p *parser) followsAsOperand(ahead int) bool {
	switch p.peek(ahead) {
	case integer, decimal, quoted, '(', '!', '{':
		return true
	case '-', '+':
		return p.touches(ahead + 1)
	case identifier:
		_, infix := binaryOperators[p.word(ahead)]
		after := p.peek(ahead + 1)
		return !infix && !p.atDeclaration(p.at+ahead) || after == ',' || isCloser(after) || isModifier(p.word(ahead+1))
	}
	return p.atList(ahead, '[')
}
