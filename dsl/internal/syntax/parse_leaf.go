package syntax

import (
	"slices"

	"sbtbmc/sbt"
)

var (
	checkParts  = []string{"arguments", "read_variables", "condition"}
	actionParts = []string{"arguments", "local_variables", "read_variables", "write_variables", "initial_values", "update"}
)

func (p *parser) leaf(keyword string) *Leaf {
	parts := checkParts
	if keyword == "action" {
		parts = actionParts
		p.breakBlock()
	}
	leaf := &Leaf{Keyword: keyword, Name: p.name("the name of the " + keyword)}
	var seen []string
	p.items(func(part string) {
		if slices.Contains(seen, part) {
			p.errorAt(p.tokens[p.at-2].pos, "%s is given twice", part)
		}
		seen = append(seen, part)
		p.leafPart(leaf, part)
	}, parts...)
	if required := parts[len(parts)-1]; !slices.Contains(seen, required) && p.peek(0) == '}' {
		p.errorAt(leaf.Name.Pos, "%s %q has no %s", keyword, Clip(leaf.Name.Text), required)
	}
	return leaf
}

func (p *parser) leafPart(leaf *Leaf, part string) {
	switch part {
	case "arguments":
		p.list(func() {
			name := p.name("the name of a parameter")
			p.expect(becomes)
			leaf.Parameters = append(leaf.Parameters, Parameter{Name: name, Type: p.typeName()})
		})
	case "local_variables":
		leaf.Locals = p.names()
	case "read_variables":
		leaf.Reads = p.names()
	case "write_variables":
		leaf.Writes = p.names()
	case "condition":
		leaf.Condition = p.itemExpr()
	case "initial_values":
		leaf.Initial = p.statements()
	case "update":
		p.update(leaf)
	}
}

func (p *parser) names() (names []Name) {
	p.list(func() { names = append(names, p.name("the name of a variable")) })
	return names
}

func (p *parser) update(leaf *Leaf) {
	start, returns := p.tokens[p.at-2].pos, 0
	p.items(func(keyword string) {
		step := &Step{}
		switch keyword {
		case "variable_statement":
			step.Statements = []*Statement{p.statement()}
		case "read_environment":
			p.readEnvironment(step)
		case "write_environment":
			p.breakBlock()
			step.Kind, step.Name = sbt.WriteEnvironment, p.name("a name for the block")
			step.Statements = p.statements()
		case "return_statement":
			if returns++; returns > 1 {
				p.errorAt(p.tokens[p.at-2].pos, "an action has only one return_statement")
			}
			step.Kind = sbt.Return
			p.cases(func(when *Expr) {
				p.mark(startsItem)
				step.Outcomes = append(step.Outcomes, Outcome{when, p.status()})
			})
		default:
			step.Statements = []*Statement{p.monitorStatement()}
		}
		leaf.Steps = append(leaf.Steps, step)
	}, "variable_statement", "read_environment", "write_environment", "return_statement", "monitor_statement")
	if returns == 0 && p.peek(0) == '}' {
		p.errorAt(start, "this update has no return_statement")
	}
}

func (p *parser) readEnvironment(step *Step) {
	p.breakBlock()
	step.Kind, step.Name = sbt.ReadEnvironment, p.name("a name for the block")
	p.optionalBlock("condition_variable", func() {
		opener := p.at
		cell := p.accept('(')
		p.constantIndex()
		flag := p.name("the name of a variable")
		step.Flag = &flag
		if cell {
			p.expect(',')
			step.FlagIndex = p.itemExpr()
			p.close(opener)
		}
	})
	p.block("condition", func() {
		if p.word(0) == "non_determinism" && p.peek(1) == ',' {
			p.mark(startsItem)
			step.MayFail = true
			p.at += 2
		}
		step.Condition = p.itemExpr()
	})
	step.Statements = p.statements()
}

func (p *parser) status() sbt.Status {
	return sbt.Success + sbt.Status(p.keyword("success", "running", "failure"))
}
