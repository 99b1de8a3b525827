package board

import (
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

func portType(n *btxml.Node, port string) btxml.PortType {
	if p := n.Kind.Port(port); p != nil {
		return p.Type
	}
	return btxml.AnyPort
}

// Read reads a port, as the type that its kind gives it. For a literal or a default, Value and OK are
// constants. Otherwise Value reads a temporary, whose domain Finish narrows.
func (b *Board) Read(n *btxml.Node, port string) Result {
	t, k := portType(n, port), b.link(n, port)
	if k == nil {
		written, given := text(n, port)
		v, ok := t.Parse(written)
		return Result{Value: constant(v), OK: truth(ok && given)}
	}
	holder, readable := b.newResult(port, modelType(t), n.Pos), b.newResult("readable", sbt.Bool, n.Pos)
	switch c := k.entry.class.root(); t {
	case btxml.StatusPort:
		for _, status := range []string{"SUCCESS", "FAILURE", "RUNNING", "SKIPPED"} {
			if status != "SKIPPED" || !b.tree.Library.Version3() {
				c.meets(sbt.EnumValue(status))
			}
		}
	case btxml.IntPort, btxml.RealPort:
		c.isNumber, c.isReal = true, c.isReal || t == btxml.RealPort
		b.handedOut[holder.Variable] = c
	default:
		c.meetsAny(modelType(t))
		b.handedOut[holder.Variable] = c
	}
	block := b.operation(n, port, func(l *lowering) {
		v, ok := l.input(port, t)
		if !v.reached() {
			return
		}
		if v.guessed && t == btxml.IntPort {
			v = acceptable(n, port, v)
		}
		e := v.text
		if holder.Variable.Domain = textDomain(union(v.texts, []string{""})); e == nil {
			e, holder.Variable.Domain = v.expr, v.domain(holder.Variable.Type)
		}
		l.when(ok, func() {
			l.assign(holder.Variable, e)
			l.assign(readable.Variable, truth(true))
		})
	})
	return Result{append([]*sbt.Stmt{holder, readable}, block...), read(holder.Variable), read(readable.Variable)}
}

// acceptable keeps a value from outside to those that a built-in control does not throw on.
func acceptable(n *btxml.Node, port string, v value) value {
	children := int64(len(n.Children))
	low := int64(0)
	if is(n, "Parallel", "ParallelAll") {
		low = -children - 1
	} else if !is(n, "PersistentSequence") || port != "current_child_idx" {
		return v
	}
	limits := span{low: rat(low), high: rat(children)}
	v.expr, v.span = apply(sbt.OpMax, sbt.Int, integer(low), apply(sbt.OpMin, sbt.Int, integer(children), numeric(v.expr))), limits
	return v
}

// raw is what a port has, before it is converted.
func (l *lowering) raw(port string) (v value, ok *sbt.Expr) {
	if k := l.link(l.node, port); k != nil {
		return l.content(k.entry), l.hasValue(k.entry)
	}
	written, given := text(l.node, port)
	return literalText(written), truth(given)
}

// input converts a port's value to a type, and says when that works.
func (l *lowering) input(port string, t btxml.PortType) (value, *sbt.Expr) {
	v, present := l.raw(port)
	if !v.reached() {
		return v, truth(false)
	}
	if modelType(t) == sbt.Enum {
		if v.expr != nil {
			v = l.join(l.link(l.node, port).entry.class, v, literalText(""))
		}
		return v, present
	}
	if t == btxml.StatusPort && v.expr != nil {
		v = either(v.isText, v.textPart(), l.statusName(v))
	}
	v, ok := l.parsed(v, asPort(t))
	zero := literalNumber(rat(0), false).number
	switch {
	case t == btxml.BoolPort:
		ok = and(ok, not(compareExactly("<", v.number, zero)), or(v.isReal, not(compareExactly(">", v.number, literalNumber(rat(1), false).number))))
		v.number = boolean(nonZero(v.number)).number
	case t == btxml.IntPort && !v.whole():
		rounded := numberOf(apply(sbt.OpFloor, sbt.Int, v.expr), span{low: floor(v.low), high: floor(v.high)}, false).number
		v.number, ok = rounded, and(ok, compareExactly("==", rounded, v.number))
	case t == btxml.StatusPort && v.guessed:
		v.number = either(ok, v, literalNumber(rat(int64(sbt.Failure)), false)).number
	}
	return v, and(present, or(ok, truth(v.guessed)))
}

// statusName goes by the library's numbers, which are not ours.
func (l *lowering) statusName(v value) value {
	name := literalText("")
	for i, status := range []string{"IDLE", "RUNNING", "SUCCESS", "FAILURE", "SKIPPED"} {
		name = either(compareExactly("==", v.number, literalNumber(rat(int64(i)), false).number), literalText(status), name)
	}
	name.guessed = v.guessed
	return name
}

// Same compares two ports as values of a type, and is false if either cannot be read. AnyPort
// compares them as a Switch does.
func (b *Board) Same(n *btxml.Node, portA, portB string, as btxml.PortType) Result {
	b.classifyPair(n, [2]string{portA, portB}, as)
	return b.test(n, portA, func(l *lowering) *sbt.Expr {
		if as == btxml.AnyPort && !b.tree.Library.Version3() {
			return l.matches(portA, portB)
		}
		x, xOK := l.input(portA, as)
		y, yOK := l.input(portB, as)
		switch {
		case !x.reached() || !y.reached():
			return truth(false)
		case x.text != nil:
			return and(xOK, yOK, sameText(x, y))
		}
		return and(xOK, yOK, compareExactly("==", x.number, y.number))
	})
}

// matches is equality as text or as numbers.
func (l *lowering) matches(portA, portB string) *sbt.Expr {
	a, aOK := l.raw(portA)
	b, bOK := l.raw(portB)
	if !a.reached() || !b.reached() {
		return truth(false)
	}
	x, xOK := l.parsed(a, asInSwitch)
	y, yOK := l.parsed(b, asInSwitch)
	return and(aOK, bOK, or(and(a.isText, b.isText, sameText(a, b)), and(xOK, yOK, nearlyEqual(x.number, y.number))))
}

// Write writes a value of a port's type, which lies in the domain, if the port points to an entry.
func (b *Board) Write(n *btxml.Node, port string, assign *sbt.Assign, domain sbt.Domain) []*sbt.Stmt {
	k := b.link(n, port)
	if k == nil {
		return nil
	}
	b.written[k] = true
	v := &sbt.Variable{Name: port, Kind: sbt.Temporary, Type: modelType(k.Type), Domain: domain}
	var constants []sbt.Value
	simple, free := len(assign.Cases) == 1, false
	for _, c := range assign.Cases {
		for _, option := range c.Options {
			if option.Op == sbt.OpConst {
				constants = append(constants, option.Value)
			} else {
				simple, free = simple && option.Op == sbt.OpAny, true
			}
			if k.Type == btxml.AnyPort || k.Type == btxml.OpaquePort {
				v.Type = option.Type
			}
		}
	}
	if !free {
		v.Domain = sbt.Domain{Members: constants}
	}
	if simple && free && v.Domain.Unbounded() {
		return b.operation(n, port, func(l *lowering) { l.output(k, l.anyFor(k)) })
	}
	k.entry.class.meetsDomain(v.Type, v.Domain)
	if v.Type == sbt.Enum && v.Domain.Unbounded() {
		b.openTexts = append(b.openTexts, v)
	}
	block := b.operation(n, port, func(l *lowering) {
		if simple {
			l.let(v, assign)
		}
		written := valueIn(v)
		if written.expr != nil {
			written.isReal = truth(v.Type == sbt.Real)
		}
		l.output(k, written)
	})
	if simple {
		return block
	}
	// What a definition computes may fault or read other entries, so it stays where Finish sees it.
	return []*sbt.Stmt{{Kind: sbt.BlockStmt, Pos: n.Pos, Body: append([]*sbt.Stmt{{Kind: sbt.LetStmt, Pos: n.Pos, Variable: v, Value: assign}}, block...)}}
}

// writesAnything reports whether Ports stands in for a definition's write.
func (b *Board) writesAnything(n *btxml.Node, k *link) bool {
	if v := k.entry.bound; v != nil && (v.Kind != sbt.Mutable || k.Direction == btxml.Undeclared || k.Direction == btxml.InOut && v.Input) {
		return false
	}
	// A user's definition ignores the ports that neither it nor a model lists.
	if n.Kind.Origin == sbt.UserDefined && k.Direction == btxml.Undeclared {
		return false
	}
	return k.Direction != btxml.In && !b.written[k] && (!b.options.Replay || n.Kind.Origin != sbt.Unmodelled)
}

// Ports goes at the start of every node's own rule. It raises the alarm for an input that is not yet
// written, and writes anything to each port that may be an output and that no definition writes.
func (b *Board) Ports(n *btxml.Node) []*sbt.Stmt {
	if len(b.links[n]) == 0 {
		return nil
	}
	return b.operation(n, "", func(l *lowering) {
		for _, k := range b.links[n] {
			l.checkInput(k)
		}
		for _, k := range b.links[n] {
			if k.Direction != btxml.In && k.entry.writer != nil {
				l.setFlag(k.entry, &k.entry.ran, truth(true))
			}
			if b.writesAnything(n, k) && !k.entry.unheeded {
				l.scramble(k)
			}
		}
	})
}

// scramble gives an entry any value. The node may also have left one that was there.
func (l *lowering) scramble(k *link) {
	e := k.entry
	counts := truth(true)
	if len(e.watchers) > 0 {
		counts = l.hold(or(not(l.hasValue(e)), l.anyBool()))
	}
	l.when(counts, func() {
		l.write(e, l.anyFor(k))
		l.setFlag(e, &e.untyped, truth(false))
	})
}
