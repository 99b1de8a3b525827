package syntax

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

type parser struct {
	cursor
	file    File
	pending []Expr // the arguments of the calls being read, so that each list is allocated once

	depth          int // of the operators around the token being read
	statementDepth int
	chains         int  // how many have been read
	lastGroup      int  // the token that opened the parenthesis closed last
	library        bool // the file only defines nodes, and needs no tree
	keeping        bool // a short form is being read
	inType         bool // a "[" gives the size of an array, and is no index
	inBody         bool // the statements of a leaf are being read

	forXML Name        // the first word that needs an import
	lets   []*Variable // the types of let statements
}

// Parse reads a file in any grammar. The file is nil if there are errors.
func Parse(source string) (*File, []Error) {
	p, errors := parse(source)
	if len(errors) > 0 {
		return nil, errors
	}
	return &p.file, nil
}

// ParseLiteral reads the value of a constant.
func ParseLiteral(text string) (literal Expr, ok bool) {
	s, errors := scan(text)
	p := parser{cursor: cursor{stream: s}}
	ok = len(errors) == 0 && attempt(func() { literal = p.atom() }) && p.peek(0) == endOfFile
	return literal, ok && literal.Kind != Call
}

func parse(source string) (*parser, []Error) {
	s, errors := scan(source)
	if len(errors) > 0 {
		return nil, errors
	}
	p := &parser{}
	if first := s.tokens[0].kind; first == ';' || first == '{' {
		if s, errors = expandCompact(s); len(errors) > 0 {
			return nil, errors
		}
		p.file.Compact = true
	}
	p.stream = s
	p.file.tokens = s
	if attempt(p.sections) && len(p.errors) == 0 {
		p.link()
	}
	return p, p.errors
}

var sectionNames = []string{"configuration", "enumerations", "constants", "variables", "environment_update",
	"checks", "environment_checks", "actions", "sub_trees", "tree", "tick_prerequisite", "specifications", "monitors"}

const noTree = "the file has no tree section"

func isSection(word string) bool { return slices.Contains(sectionNames, word) }

func (p *parser) sections() {
	seen, skipped := map[string]int32{}, false
	var repeats []Error
	for p.peek(0) != endOfFile && len(p.errors) < MaxErrors {
		name, first := p.word(0), p.at
		switch {
		case p.peek(0) == '}':
			p.fail(`this "}" closes nothing`)
		case name == "blackboard_variables" || name == "root_node" || name == "local_variables" ||
			p.atBlock("environment") && p.peek(2) == identifier && p.peek(3) == '{' && p.word(2) != "instant":
			p.fail(OlderDialect+"there is no section %q any more; declare every variable under variables, and the root under tree", name)
		case isSection(name) && (p.peek(1) == '{' || declarations[name] == nil):
			if seen[name] > 0 {
				repeats = append(repeats, Error{p.pos(), fmt.Sprintf("a second %s section; the first is on line %d", name, seen[name])})
			}
			seen[name] = p.pos().Line
			p.block(name, func() { p.section(name) })
			p.file.parts = append(p.file.parts, part{name, first, p.at, false})
		case !attempt(p.declaration):
			skipped = true
			p.skipDeclaration(first)
		}
	}
	if !p.file.Short { // among short declarations, a section may be needed in several places
		p.errors = append(p.errors, repeats...)
	}
	hasTree := slices.ContainsFunc(p.file.parts, func(at part) bool { return slices.Contains(treeSources, at.keyword) })
	if !hasTree && !skipped && !p.library && p.peek(0) == endOfFile {
		p.errorAt(p.pos(), noTree)
	}
}

func (p *parser) section(name string) {
	f := &p.file
	switch name {
	case "configuration":
		for p.peek(0) == identifier {
			f.Hypersafety = p.keyword("hypersafety", "use_reals", "neural") == 0 || f.Hypersafety
			if p.word(-1) == "neural" && p.peek(0) == '{' {
				p.fail(OlderDialect + "neural takes no settings; write config {table} or config {real} in each NEURAL variable")
			}
		}
	case "enumerations":
		p.list(func() {
			if p.peek(0) != quoted {
				p.expected("a name in quotes")
			}
			f.Enumerations = append(f.Enumerations, Name{p.text(p.at), p.pos()})
			p.at++
		})
	case "constants":
		p.list(func() {
			name := p.name("the name of a constant")
			p.expect(becomes)
			f.Constants = append(f.Constants, Constant{name, p.expr()})
		})
	case "variables":
		p.items(func(string) { f.Variables = append(f.Variables, p.variable()) }, "variable")
	case "environment_update":
		f.Environment = append(f.Environment, p.statements()...)
	case "monitors":
		p.items(p.monitor, "monitor")
	case "checks", "environment_checks", "actions":
		p.items(func(keyword string) { f.Leaves = append(f.Leaves, p.leaf(keyword)) }, strings.TrimSuffix(name, "s"))
	case "sub_trees":
		p.items(func(string) {
			name := p.name("the name of a sub-tree")
			f.SubTrees = append(f.SubTrees, &SubTree{name, p.node()})
		}, "sub_tree")
	case "tree":
		p.root()
	case "tick_prerequisite":
		if p.peek(0) != '}' {
			p.prerequisite()
		}
	case "specifications":
		p.items(p.spec, string(sbt.Invariant), string(sbt.LTL), string(sbt.CTL))
	}
}

func (p *parser) spec(keyword string) { p.file.Specs = append(p.file.Specs, p.fullSpec(keyword)) }

func (p *parser) fullSpec(keyword string) *Spec {
	first := p.at
	formula := p.itemExpr()
	return &Spec{Kind: sbt.SpecKind(keyword), Pos: p.tokens[first-2].pos, Text: p.oneLine(first, p.at), Formula: *formula}
}

func (p *parser) mark(l layout) { p.tokens[p.at].layout |= l }

// breakBlock makes the printer put the items of the block just opened on lines of their own.
func (p *parser) breakBlock() { p.tokens[p.at-1].layout |= alwaysBroken }

// block reads "word { body } [end_word]". After an error in the body it goes on behind the block.
func (p *parser) block(word string, body func()) {
	p.mark(startsItem)
	p.inlineBlock(word, body)
}

// inlineBlock is block for one that stays on the line of what precedes it.
func (p *parser) inlineBlock(word string, body func()) {
	if !p.acceptWord(word) {
		p.expectedWord(word)
	}
	opener, depth := p.at, p.depth
	p.expect('{')
	if !attempt(func() { body(); p.close(opener) }) {
		if !p.balanced || len(p.errors) >= MaxErrors {
			panic(bailout{})
		}
		p.at, p.depth = p.partner(opener)+1, depth
	}
	if end, ok := strings.CutPrefix(p.word(0), "end_"); ok && end == word {
		p.mark(redundant)
		p.at++
	}
}

func (p *parser) atBlock(word string) bool { return p.word(0) == word && p.peek(1) == '{' }

func (p *parser) optionalBlock(word string, body func()) {
	if p.atBlock(word) {
		p.block(word, body)
	}
}

// items reads blocks with the given keywords up to the closing brace.
func (p *parser) items(body func(keyword string), keywords ...string) {
	if p.peek(-1) == '{' {
		p.breakBlock()
	}
	for p.peek(0) != '}' {
		keyword := p.word(0)
		if !slices.Contains(keywords, keyword) {
			if !p.balanced {
				return // the caller reports its unclosed brace
			}
			if keyword == "check_environment" {
				p.fail(OlderDialect + "write environment_check")
			}
			p.expectedWord(keywords...)
		}
		p.block(keyword, func() { body(keyword) })
	}
}

// list reads items separated by commas, up to a closing bracket.
func (p *parser) list(item func()) {
	for !isCloser(p.peek(0)) {
		p.mark(startsItem)
		item()
		if !p.comma() {
			if p.balanced && !isCloser(p.peek(0)) {
				if p.word(-1) == "bl" || p.word(-1) == "env" || p.word(-1) == "local" {
					p.fail(OlderDialect+"write a variable's name without %q in front", p.word(-1))
				}
				p.expected(`"," or a closing bracket`)
			}
			return
		}
	}
}

func (p *parser) comma() bool {
	if p.peek(0) == ',' && isCloser(p.peek(1)) {
		p.mark(redundant)
	}
	return p.accept(',')
}
