package syntax

import "maps"

// declarations has the short declarations, by their first word. Each reads what follows that word.
// A file adds its own in an init function.
var declarations = map[string]func(*parser){}

// treeSources are the sections and declarations that give a file its tree.
var treeSources = []string{"tree", "import"}

func init() {
	variable := func(p *parser) { p.file.Variables = append(p.file.Variables, p.shortVariable()) }
	maps.Copy(declarations, map[string]func(*parser){
		"const": (*parser).shortConstant, "enum": (*parser).enumeration,
		"var": variable, "frozen": variable, "env": variable, "input": variable, "def": variable,
		"environment": func(p *parser) { p.file.Environment = append(p.file.Environment, &Statement{block: p.body()}) },
		"check":       (*parser).shortLeaf, "action": (*parser).shortLeaf,
		"subtree": func(p *parser) {
			name := p.name("the name of a sub-tree")
			p.equals()
			p.file.SubTrees = append(p.file.SubTrees, &SubTree{name, p.topNode()})
		},
		"tree": (*parser).root, "prerequisite": (*parser).prerequisite,
		"hypersafety": func(p *parser) { p.file.Hypersafety = true },
		"spec":        func(p *parser) { p.file.Specs = append(p.file.Specs, p.shortSpec(p.tokens[p.at-1].pos)) },
		"assume":      func(p *parser) { p.file.Assumptions = append(p.file.Assumptions, p.assumption(p.tokens[p.at-1].pos)) },
	})
}

// part is a section or a short declaration, as the tokens from first up to end.
type part struct {
	keyword    string
	first, end int
	short      bool
}

func (p *parser) declaration() {
	keyword, first := p.word(0), p.at
	if declarations[keyword] == nil {
		p.notADeclaration()
	}
	p.file.Short = true
	p.shortly(func() {
		p.at++
		declarations[keyword](p)
		if p.peek(0) == ';' {
			p.mark(redundant)
			p.at++
		}
	})
	p.file.parts = append(p.file.parts, part{keyword, first, p.at, true})
}

// shortly reads an item in a short form, and has the printer keep its line breaks.
func (p *parser) shortly(read func()) {
	if p.keeping {
		p.mark(startsItem)
		read()
		return
	}
	first := p.at
	p.mark(startsItem)
	p.keeping = true
	defer func() { p.keeping = false }()
	read()
	p.keepLines(first)
}

func (p *parser) keepLines(first int) {
	for i := first; i < p.at; i++ {
		p.tokens[i].layout |= keepsLine
	}
}

// semicolon skips one. It is never needed, but separates what shares a line.
func (p *parser) semicolon() {
	if p.peek(0) == ';' && (p.startsLine(p.at+1) || p.peek(1) == '}' || p.peek(1) == endOfFile) {
		p.mark(redundant)
	}
	p.accept(';')
}

// atDeclaration reports whether a token begins a line, and looks like the start of a declaration.
func (p *parser) atDeclaration(i int) bool {
	return p.tokens[i].kind == identifier && p.tokens[i].pos.Col == 1 && (declarations[p.text(i)] != nil || isSection(p.text(i)))
}

// skipDeclaration goes on after a mistake in the declaration that begins at first.
func (p *parser) skipDeclaration(first int) {
	if !p.balanced {
		panic(bailout{})
	}
	p.depth, p.inType = 0, false
	for p.at = first; p.peek(0) != endOfFile; p.at++ {
		if word := p.word(0); p.at > first && p.startsLine(p.at) && p.pos().Col <= p.tokens[first].pos.Col && (declarations[word] != nil || isSection(word)) {
			return
		}
		if closerOf(p.peek(0)) != endOfFile {
			p.at = p.partner(p.at)
		}
	}
}

func (p *parser) equals() {
	if p.peek(0) == becomes {
		p.fail(`a declaration gets its value with "="; ":=" assigns in a statement`)
	}
	p.expect('=')
}

func (p *parser) colon() {
	p.mark(tight)
	p.expect(':')
}

// value reads the expression that ends a declaration or a statement.
func (p *parser) value() Expr {
	e := p.expr()
	p.foreignConditional()
	return e
}

func (p *parser) shortConstant() {
	name := p.name("the name of a constant")
	if p.peek(0) == ':' {
		p.fail("a constant takes the type of its value: write \"const %s = …\"", Clip(name.Text))
	}
	p.equals()
	p.file.Constants = append(p.file.Constants, Constant{name, p.value()})
}

func (p *parser) root() {
	if p.file.Root != nil {
		p.errorAt(p.pos(), "a second tree; the first is on line %d, and others are declared with subtree", p.file.Root.Name.Pos.Line)
	}
	p.file.Root = p.topNode()
}

// topNode reads the root of a tree, which in a short form stays on the line of its declaration.
func (p *parser) topNode() *Node {
	first := p.at
	n := p.node()
	if p.keeping {
		p.tokens[first].layout &^= startsItem
	}
	return n
}

func (p *parser) prerequisite() {
	if p.file.Prerequisite != nil {
		p.errorAt(p.pos(), "a second prerequisite; the first is on line %d", p.file.Prerequisite.Pos.Line)
	}
	if p.peek(-1) == '{' {
		p.mark(startsItem)
	}
	e := p.value()
	p.file.Prerequisite = &e
}

// shortLeaf reads what follows "check" or "action".
func (p *parser) shortLeaf() {
	leaf := &Leaf{Keyword: p.word(-1), Short: true}
	leaf.Name = p.definedName("the name of the " + leaf.Keyword)
	leaf.Parameters = p.parameters()
	p.traits(leaf)
	switch {
	case leaf.Keyword == "check" && (p.peek(0) == '=' || p.peek(0) == becomes):
		p.equals()
		condition := p.value()
		leaf.Condition = &condition
	case p.peek(0) == '{' || p.peek(0) == ':':
		p.inBody = true
		defer func() { p.inBody = false }()
		leaf.Body = p.body()
	}
	p.file.Leaves = append(p.file.Leaves, leaf)
}

// parameters reads "(name: type, out name: type = default)", if it is there.
func (p *parser) parameters() (list []Parameter) {
	opener := p.at
	if p.peek(0) != '(' {
		return nil
	}
	p.mark(tight)
	p.at++
	p.list(func() {
		var parameter Parameter
		if word := p.word(0); p.peek(1) == identifier && (word == "in" || word == "out" || word == "inout") {
			parameter.Direction = p.name("a direction").Text
		}
		parameter.Name = p.name("the name of a parameter")
		parameter.Attribute = p.attribute()
		if p.peek(0) != ':' {
			p.fail(`a parameter is written "name: type", as in "step: int"`)
		}
		p.colon()
		if p.atTypeName() {
			parameter.Type, parameter.TypeName = p.shortTypeName()
		} else {
			domain := p.shortRange()
			parameter.Domain = &domain
		}
		if p.accept('=') {
			value := p.expr()
			parameter.Default = &value
		}
		parameter.Releases = p.releases()
		list = append(list, parameter)
	})
	p.close(opener)
	return list
}
