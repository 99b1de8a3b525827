package syntax

import (
	"strconv"

	"sbtbmc/sbt"
)

// MaxCount bounds the count of a repeat, a retry or a timeout.
const MaxCount = 1_000_000_000

func (p *parser) node() *Node {
	n := &Node{}
	// Keywords are not reserved: only two names in a row tell a composite from a leaf so called.
	named := p.peek(1) == '{' && p.peek(2) == identifier
	switch word := p.word(0); {
	case word == "composite" && named && p.peek(3) == identifier:
		p.block(word, func() { p.composite(n) })
	case word == "decorator" && named && p.peek(3) == identifier:
		p.block(word, func() { p.decorator(n) })
	case word == "insert" && named && p.peek(3) == '}':
		p.block(word, func() { n.Name, n.Insert = p.name("the name of a sub-tree"), true })
	case p.atShortControl():
		p.shortly(func() { p.shortControl(n) })
	default:
		p.leafUse(n)
	}
	return n
}

func (p *parser) leafUse(n *Node) {
	p.mark(startsItem)
	n.Name = p.name("a node")
	n.Leaf = n.Name
	if p.accept(':') {
		n.Leaf = p.name("the name of a check or an action")
	}
	opener := p.at
	if !p.accept('{') {
		p.shortLeafUse(n)
		return
	}
	if _, isKind := controlKinds[n.Leaf.Text]; isKind && p.peek(0) == identifier && p.atSibling() {
		p.at = opener
		p.fail("a %s needs a name, as in \"%s NAME { … }\"", n.Leaf.Text, n.Leaf.Text)
	}
	if p.peek(0) == identifier && (p.word(1) == "sequence" || p.word(1) == "selector" || p.word(1) == "parallel" || p.word(2) == "child") {
		p.at = opener - 1
		p.expectedWord("composite", "decorator")
	}
	n.Arguments = p.exprs()
	p.close(opener)
}

func (p *parser) composite(n *Node) {
	p.breakBlock()
	n.Name = p.name("the name of the composite")
	control := &sbt.Node{Kind: sbt.Sequence + sbt.NodeKind(p.keyword("sequence", "selector", "parallel"))}
	n.Control = control
	if control.Kind == sbt.ParallelAll {
		p.keyword("policy")
		control.Kind += sbt.NodeKind(p.keyword("success_on_all", "success_on_one"))
	}
	switch p.word(0) {
	case "with_true_memory":
		p.errorAt(p.pos(), "with_true_memory is not supported; with_partial_memory resumes at the running child")
		p.at++
	case "with_partial_memory":
		if control.Kind == sbt.ParallelOne {
			p.errorAt(p.pos(), "a parallel with memory needs the policy success_on_all")
		}
		control.Memory = p.accept(identifier)
	case "with_memory":
		p.fail(OlderDialect + "write with_partial_memory")
	case "children":
	default:
		p.expectedWord("with_partial_memory", "children")
	}
	p.block("children", func() {
		p.breakBlock()
		n.Children = append(n.Children, p.node())
		// With a brace missing, stop at a section's name so that the brace gets the blame.
		for p.peek(0) != '}' && (p.balanced || p.peek(0) == identifier && !p.atBlock("tick_prerequisite") && !p.atBlock("specifications")) {
			n.Children = append(n.Children, p.node())
		}
	})
}

func (p *parser) decorator(n *Node) {
	n.Name = p.name("the name of the decorator")
	control := &sbt.Node{Kind: sbt.Inverter + sbt.NodeKind(p.keyword("inverter", "X_is_Y", "repeat", "one_shot"))}
	n.Control = control
	switch control.Kind {
	case sbt.Remap:
		p.keyword("X")
		control.From = p.status()
		p.keyword("Y")
		control.To = p.status()
	case sbt.Repeat:
		if p.accept('+') {
			p.mark(tight)
		}
		times, err := strconv.Atoi(p.text(p.at))
		if p.peek(0) != integer || err != nil || times < 1 || times > MaxCount {
			p.fail("expected a count from 1 to the limit of %d, found %s", MaxCount, p.describe(p.at))
		}
		control.Times = times
		p.at++
	case sbt.OneShot:
		policy := p.keyword("success_only", "failure_only", "success_failure")
		control.OnSuccess, control.OnFailure = policy != 1, policy != 0
	}
	p.block("child", func() { n.Children = []*Node{p.node()} })
}
