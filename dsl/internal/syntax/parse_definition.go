package syntax

import (
	"maps"
	"slices"
	"strings"
)

// Import is `import "FILE" [library NAME] [tree ID]`.
type Import struct{ File, Library, Tree Name }

// Releases is "[from NAME] [before NAME]": the libraries that have a definition or a port.
type Releases struct{ From, Before Name }

// Like is "like Name(port = value, …)".
type Like struct {
	Name  Name
	Fixed []Constant
}

// The kinds of statement that only the definition of an XML node has. A node is a Reference, or an
// index into "children".
const (
	LetStmt      StmtKind = "let"      // Name, Expr, and Variable if it has a type
	ChildrenStmt StmtKind = "children" // "for [Index,] Name in children" Body
	LoopStmt     StmtKind = "loop"     // Body; Name if it has one, and Expr, when it surely ends
	BreakStmt    StmtKind = "break"    // Name if it has one
	TickStmt     StmtKind = "tick"     // Expr, a node
	HaltStmt     StmtKind = "halt"     // Expr, a node or "children"
	ResetStmt    StmtKind = "reset"    // likewise
	MarkStmt     StmtKind = "mark"     // Expr
	ThrowStmt    StmtKind = "throw"    // Name, the message
	DoStmt       StmtKind = "do"       // Expr, a call
	OnHaltStmt   StmtKind = "on"       // Body
)

func init() {
	declarations["import"] = (*parser).importLine
	for _, keyword := range []string{"control", "decorator"} {
		declarations[keyword] = func(p *parser) { p.needsImport(-1); p.shortLeaf() }
	}
	operand := func(p *parser, s *Stmt) { e := p.postfixed(); s.Expr = &e }
	for word, read := range map[string]func(*parser, *Stmt){
		"let": (*parser).letStmt, "throw": func(p *parser, s *Stmt) { s.Name = p.message() },
		"tick": operand, "halt": operand, "reset": operand, "mark": operand, "do": operand,
		"loop":  (*parser).loopStmt,
		"break": func(p *parser, s *Stmt) { s.Name = p.optionalName() },
		"on":    func(p *parser, s *Stmt) { p.keyword("halt"); s.Body = p.body() },
	} {
		statements[word] = func(p *parser, s *Stmt) { p.needsImport(-1); read(p, s) }
	}
}

// ParseDefinitions reads a file that only defines nodes. The file is nil if there are errors.
func ParseDefinitions(source string) (*File, []Error) {
	s, errors := scan(source)
	if len(errors) > 0 {
		return nil, errors
	}
	p := &parser{cursor: cursor{stream: s}, library: true}
	p.file.tokens = s
	if attempt(p.sections) && len(p.errors) == 0 {
		p.link()
	}
	if len(p.errors) > 0 {
		return nil, p.errors
	}
	return &p.file, nil
}

// Source returns the lines of a short leaf, with the comment that stands directly above them.
func (f *File) Source(leaf *Leaf) string {
	at := slices.IndexFunc(f.parts, func(at part) bool { return at.short && f.tokens.tokens[at.first+1].pos == leaf.Name.Pos })
	lines := strings.Split(f.tokens.source, "\n")
	first := int(f.tokens.tokens[f.parts[at].first].pos.Line) - 1
	for first > 0 && strings.HasPrefix(lines[first-1], "//") {
		first--
	}
	return strings.Join(lines[first:f.tokens.tokens[f.parts[at].end-1].pos.Line], "\n") + "\n"
}

// needsImport notes that the word at the given distance means something only for an XML tree.
func (p *parser) needsImport(ahead int) {
	if p.forXML.Text == "" {
		p.forXML = Name{p.text(p.at + ahead), p.tokens[p.at+ahead].pos}
	}
}

func (p *parser) importLine() {
	if first := p.file.Import; first != nil {
		p.fail("a second import; the first is on line %d, and other XML files come in by its includes", first.File.Pos.Line)
	}
	if p.peek(0) != quoted {
		p.expected("the name of an XML file, in quotes")
	}
	line := &Import{File: p.nameOrString("")}
	for !p.startsLine(p.at) && p.peek(0) == identifier {
		if p.keyword("library", "tree") == 0 {
			line.Library = p.name("the name of a library")
		} else {
			line.Tree = p.nameOrString("the ID of a tree")
		}
	}
	p.file.Import = line
}

func (p *parser) nameOrString(what string) Name {
	if p.accept(quoted) {
		return Name{p.text(p.at - 1), p.tokens[p.at-1].pos}
	}
	return p.name(what)
}

func (p *parser) optionalName() Name {
	if p.peek(0) != identifier || p.startsLine(p.at) {
		return Name{}
	}
	return p.name("a name")
}

// acceptForXML consumes a word that goes on with the head of a definition.
func (p *parser) acceptForXML(word string) bool {
	if p.word(0) != word {
		return false
	}
	p.needsImport(0)
	return p.accept(identifier)
}

// definedName reads the ID that a definition is for, in quotes if it is no identifier.
func (p *parser) definedName(what string) Name {
	if p.peek(0) == quoted {
		p.needsImport(0)
	}
	return p.nameOrString(what)
}

// traits reads what may stand between the ports of a definition and its body.
func (p *parser) traits(leaf *Leaf) {
	leaf.Releases = p.releases()
	leaf.Reactive = p.acceptForXML("reactive")
	leaf.Restarts = p.acceptForXML("restarts")
	if p.acceptForXML("caveat") {
		leaf.Caveat = p.message().Text
	}
	if !p.acceptForXML("like") {
		return
	}
	leaf.Like = &Like{Name: p.nameOrString("the ID of a node")}
	if opener := p.at; p.peek(0) == '(' {
		p.mark(tight)
		p.at++
		p.list(func() {
			name := p.name("the name of a port")
			p.equals()
			leaf.Like.Fixed = append(leaf.Like.Fixed, Constant{Name: name, Value: p.expr()})
		})
		p.close(opener)
	}
	if p.peek(0) == '{' || p.peek(0) == '=' {
		p.fail("a definition that is like another has no body of its own")
	}
}

func (p *parser) releases() (r Releases) {
	if p.acceptForXML("from") {
		r.From = p.name("the name of a library")
	}
	if p.acceptForXML("before") {
		r.Before = p.name("the name of a library")
	}
	return r
}

// attribute reads the `as "name"` of a port whose attribute has another name.
func (p *parser) attribute() string {
	if !p.acceptForXML("as") {
		return ""
	}
	return p.nameOrString("the name of the attribute, in quotes").Text
}

func (p *parser) letStmt(s *Stmt) {
	s.Name = p.name("a name")
	if p.peek(0) == ':' {
		p.colon()
		s.Variable = &Variable{Name: s.Name, Short: true}
		p.shortType(s.Variable)
		p.lets = append(p.lets, s.Variable)
	}
	p.equals()
	value := p.value()
	s.Expr = &value
}

// loopStmt reads "[NAME] [ends [if CONDITION]] BODY".
func (p *parser) loopStmt(s *Stmt) {
	if p.word(0) != "ends" {
		s.Name = p.optionalName()
	}
	if pos := p.pos(); p.acceptWord("ends") {
		condition := truth(true, pos)
		if p.acceptWord("if") {
			condition = p.expr()
		}
		s.Expr = &condition
	}
	s.Body = p.body()
}

func (p *parser) message() Name {
	if p.peek(0) != quoted {
		p.expected("a message in quotes")
	}
	return p.nameOrString("")
}

func (p *parser) forStmt(s *Stmt) {
	numbered := p.peek(1) == ','
	if !numbered && (p.word(2) != "children" || p.peek(3) != '{') {
		s.Loop = p.shortLoop()
		s.Body = p.body()
		return
	}
	if numbered {
		index := reference(p.name("a name for the child's position"))
		s.Index = &index
		p.at++
	}
	s.Kind, s.Name = ChildrenStmt, p.name("a name for the child")
	p.keyword("in")
	p.keyword("children")
	p.needsImport(-1)
	s.Body = p.body()
}

// atTick tells "tick child" from a variable called tick.
func (p *parser) atTick() bool {
	return p.inBody && p.word(0) == "tick" && p.peek(1) == identifier && !p.startsLine(p.at+1) && p.operandFollows()
}

func (p *parser) tick() Expr {
	pos := p.pos()
	p.needsImport(0)
	p.at++
	return operation("tick", pos, p.postfixed())
}

// linkImport refuses what does not go with the file's kind of tree, and gives memory the type status.
func (p *parser) linkImport(variables []*Variable, types map[string]*Range) {
	f := &p.file
	if f.Import == nil && !p.library {
		if p.forXML.Text != "" {
			p.errorAt(p.forXML.Pos, `%q is for defining the nodes of an XML tree, and this file has no import "FILE.xml"`, Clip(p.forXML.Text))
		}
		return
	}
	for _, v := range variables {
		if v.typeName.Text == "status" && types["status"] == nil {
			v.Type, v.typeName, v.Status = shortTypes["int"], Name{}, true
		}
	}
	refused := map[string]int{}
	for _, at := range slices.Backward(f.parts) {
		switch at.keyword {
		case "tree", "subtree", "sub_trees", "checks", "environment_checks", "actions", "prerequisite", "tick_prerequisite", "hypersafety", "monitors", "monitor":
			refused[at.keyword] = at.first
		}
	}
	for _, first := range slices.Sorted(maps.Values(refused)) {
		p.errorAt(p.tokens[first].pos, "%q does not apply to a tree that is imported from XML", p.text(first))
	}
}
