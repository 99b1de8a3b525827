package syntax

import (
	"maps"
	"slices"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

// controlKinds has the KIND of "KIND NAME { children }".
var controlKinds = func() map[string]sbt.Node {
	kinds := map[string]sbt.Node{
		"sequence": {Kind: sbt.Sequence}, "sequence_with_memory": {Kind: sbt.Sequence, Memory: true},
		"selector": {Kind: sbt.Selector}, "selector_with_memory": {Kind: sbt.Selector, Memory: true},
		"parallel": {Kind: sbt.ParallelAll}, "parallel_with_memory": {Kind: sbt.ParallelAll, Memory: true},
		"parallel_one": {Kind: sbt.ParallelOne}, "inverter": {Kind: sbt.Inverter},
		"repeat": {Kind: sbt.Repeat}, "retry": {Kind: sbt.Retry}, "timeout": {Kind: sbt.Timeout},
		"one_shot":         {Kind: sbt.OneShot, OnSuccess: true, OnFailure: true},
		"one_shot_success": {Kind: sbt.OneShot, OnSuccess: true},
		"one_shot_failure": {Kind: sbt.OneShot, OnFailure: true},
	}
	for from := sbt.Success; from <= sbt.Failure; from++ {
		for to := sbt.Success; to <= sbt.Failure; to++ {
			kinds[from.String()+"_is_"+to.String()] = sbt.Node{Kind: sbt.Remap, From: from, To: to}
		}
	}
	return kinds
}()

func counts(kind sbt.NodeKind) bool {
	return kind == sbt.Repeat || kind == sbt.Retry || kind == sbt.Timeout
}

// atShortControl tells "retry(3) dock {" from a leaf that is called retry.
func (p *parser) atShortControl() bool {
	control, isKind := controlKinds[p.word(0)]
	name := 1
	switch {
	case !isKind:
		return false
	case p.peek(1) == integer:
		return true
	case p.peek(1) == '(' && counts(control.Kind):
		name = p.partner(p.at+1) + 1 - p.at
	}
	return p.peek(name) == identifier && p.peek(name+1) == '{'
}

func (p *parser) shortControl(n *Node) {
	kind := p.name("a kind of node")
	control := controlKinds[kind.Text]
	n.Control, n.Short = &control, true
	if counts(control.Kind) {
		if p.peek(0) == identifier {
			p.fail(`%s needs a count, as in "%s(3) %s { … }"`, kind.Text, kind.Text, Clip(p.word(0)))
		}
		if p.peek(0) == '(' && p.touches(0) {
			p.mark(tight)
		}
		count := p.atom()
		n.Count = &count
	}
	n.Name = p.name("the name of the " + kind.Text)
	p.braces(func() {
		n.Children = append(n.Children, p.node())
		p.comma()
	})
	switch {
	case len(n.Children) == 0:
		p.errorAt(n.Name.Pos, "the %s %q has no child", kind.Text, Clip(n.Name.Text))
	case len(n.Children) > 1 && control.Kind >= sbt.Inverter:
		p.errorAt(n.Children[1].Name.Pos, "the %s %q has one child; put several in a sequence", kind.Text, Clip(n.Name.Text))
	}
}

// shortLeafUse reads the arguments, if any, after the name of a leaf or a sub-tree.
func (p *parser) shortLeafUse(n *Node) {
	n.Short = true
	if n.Name != n.Leaf {
		p.tokens[p.at-2].layout |= tight
	}
	if opener := p.at; p.peek(0) == '(' {
		p.mark(tight)
		p.at++
		n.Arguments = p.exprs()
		p.close(opener)
	}
	// Two names and a brace on one line are meant as a composite, unless the second is a kind.
	if _, isKind := controlKinds[p.word(0)]; p.peek(0) == identifier && p.peek(1) == '{' && p.peek(2) != '}' &&
		!p.startsLine(p.at) && !isKind && n.Name == n.Leaf && !slices.Contains([]string{"composite", "decorator", "insert"}, p.word(0)) {
		hint := spell.Hint(n.Leaf.Text, maps.Keys(controlKinds))
		if n.Leaf.Text == "fallback" || n.Leaf.Text == "Fallback" {
			hint = `; did you mean "selector"?`
		}
		p.errorAt(n.Leaf.Pos, "%q is no kind of composite or decorator%s", Clip(n.Leaf.Text), hint)
		panic(bailout{})
	}
}

// atSibling reports whether the word here is followed by another node, which no argument is.
func (p *parser) atSibling() bool {
	_, infix := p.binaryOperator(1)
	return p.peek(1) == ':' || p.peek(1) == identifier && !infix && !isModifier(p.word(1)) && prefixOperators[p.word(0)] == "" && p.word(0) != "if"
}
