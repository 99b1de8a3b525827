package syntax

import (
	"maps"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/spell"
)

// The habits of C++ and Python, and what to write instead.
var (
	foreignOperators = map[string]string{
		"=":   `write "==" to compare; "=" only gives a declaration its value`,
		"%":   `write "mod" for "%"`,
		"%=":  `write "x := x mod n" for "%="`,
		"&":   `write "and" for "&"`,
		"|":   `write "or" for "|"`,
		"^":   `there is no "^"; write "!=" for exclusive or, and x * x for a square`,
		"**":  `there is no "**"; write x * x for a square`,
		"->":  `write "implies" for "->"`,
		"=>":  `write "implies" for "=>", or ">=" to compare`,
		"<->": `write "iff" for "<->"`,
		"<=>": `write "iff" for "<=>"`,
		"<>":  `write "!=" for "<>"`,
		"?":   `write "if c then a else b" for "c ? a : b"`,
		"is":  `write "==" for "is", and "!=" for "is not"`,
		"xor": `write "!=" or xor(a, b) for "xor"`,
		"not": `write "not (x in …)" or "!="; "not" stands before what it negates`,
	}
	foreignStatements = map[string]string{
		"while":  `there is no "while": an action returns running and goes on in the next tick, and "for i in 0..9" repeats within one`,
		"switch": `there is no "switch"; write "if … { … } else if … { … }"`,
		"match":  `there is no "match"; write "if … { … } else if … { … }"`,
		"pass":   `there is no "pass"; a block may be empty`,
		"else":   `this "else" follows no "if … { … }"`,
	}
	foreignTypes = map[string]string{"float": "real", "double": "real", "boolean": "bool", "integer": "int", "long": "int",
		"unsigned": "int", "BOOLEAN": "bool", "INT": "int", "REAL": "real", "ENUM": "enum"}
)

// foreignOperator fails if an operand is followed, on its line, by an operator of another language.
func (p *parser) foreignOperator() {
	if kind := p.peek(0); kind == ',' || isCloser(kind) || kind == identifier && (p.startsLine(p.at) || p.atTarget(0)) {
		return
	}
	if advice := foreignOperators[p.sign(0)]; advice != "" {
		p.fail("%s", advice)
	}
}

// foreignKey fails at an entry that is written as it is in XML.
func (p *parser) foreignKey() {
	if p.peek(1) == identifier && (p.peek(0) == '@' || p.peek(0) == '{' && p.peek(2) == '}') && (p.stream.formula || p.file.Import != nil) {
		p.fail("an entry goes by its bare key: write %s", Clip(p.word(1)))
	}
}

func (p *parser) foreignElse() {
	if word := p.word(0); (word == "elif" || word == "elsif" || word == "elseif") && !p.atTarget(0) {
		p.fail(`write "else if" for %q`, word)
	}
}

// foreignConditional fails at the "if" of Python's "a if c else b", after a value has been read.
func (p *parser) foreignConditional() {
	if p.word(0) != "if" || p.startsLine(p.at) {
		return
	}
	for i := 1; !p.startsLine(p.at+i) && p.peek(i) != '{' && p.peek(i) != endOfFile; i++ {
		if p.word(i) == "else" {
			p.fail(`write "if c then a else b" for "a if c else b"`)
		}
	}
}

// foreignDivision warns of "x // 2" at the end of a value, which Python divides and which here is x.
func (p *parser) foreignDivision() {
	i, found := slices.BinarySearchFunc(p.comments, p.at, func(c comment, token int) int { return c.before - token })
	if !found || !p.comments[i].slashes || p.comments[i].ownLine {
		return
	}
	c := p.comments[i]
	divisor := strings.TrimSpace(c.text[2:])
	isConstant := slices.ContainsFunc(p.file.Constants, func(c Constant) bool { return c.Name.Text == divisor })
	if isConstant || isDigit(divisor, 0) && strings.Trim(divisor, "0123456789+-*/ ") == "" {
		p.file.Warnings = append(p.file.Warnings, Error{c.pos, `"//" begins a comment; to divide, write "div"`})
	}
}

// foreignDeclaration fails at "int x".
func (p *parser) foreignDeclaration() {
	word := p.word(0)
	if own := foreignTypes[word]; own != "" {
		word = own
	}
	if _, isType := shortTypes[word]; isType && p.peek(1) == identifier {
		p.fail(`the type follows the name: write "var %s: %s = …"`, Clip(p.word(1)), word)
	}
}

// notAStatement explains why what follows a name, or a name and an index, is no assignment.
func (p *parser) notAStatement(first int) {
	name := p.text(first)
	switch sign := p.sign(0); {
	case sign == "=" || sign == "==":
		p.fail(`write ":=" to assign, not %q`, sign)
	case (sign == "+" || sign == "-") && p.sign(1) == sign:
		p.fail(`write "%s %s= 1" for "%s%s"`, Clip(name), sign, sign, sign)
	case sign == "%=":
		p.foreignOperator()
	}
	found := p.describe(p.at)
	p.at = first
	p.foreignElse()
	p.foreignDeclaration()
	if advice := foreignStatements[name]; advice != "" {
		p.fail("%s", advice)
	}
	p.fail(`expected ":=" after %q, found %s%s`, Clip(name), found, spell.Hint(name, maps.Keys(statements)))
}

func (p *parser) notADeclaration() {
	if p.foreignDeclaration(); p.word(0) == "condition" && p.peek(1) == identifier {
		p.fail(`write "check" for "condition"`)
	}
	words := slices.Concat(sectionNames, slices.Sorted(maps.Keys(declarations)))
	p.fail("expected a declaration (such as var, check, action, tree or spec) or a section, found %s%s",
		p.describe(p.at), spell.Hint(p.word(0), slices.Values(words)))
}

// twoReadings fails at "always a implies b", given where the operator and its operand begin.
func (p *parser) twoReadings(operator, operand int) {
	connective := p.at
	p.at++
	p.expr()
	word, left, rest := p.oneLine(operator, operand), Clip(p.oneLine(operand, connective)), Clip(p.oneLine(connective, p.at))
	p.at = connective
	p.fail(`this has two readings; write "%s (%s %s)" or "(%s %s) %s"`, word, left, rest, word, left, rest)
}
