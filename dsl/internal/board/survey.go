package board

import (
	"maps"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/script"
	"sbtbmc/sbt"
)

// survey finds the entries, in the order in which the library makes them, and who uses each.
func (b *Board) survey() {
	for _, scope := range b.tree.Scopes {
		for _, literal := range scope.Literals {
			b.addLiteral(scope, literal)
		}
	}
	for _, n := range b.tree.Nodes {
		if n.Kind.Role != sbt.SubtreeRole {
			b.surveyPorts(n)
			b.surveyBuiltIn(n)
		}
		for i, a := range n.Attributes {
			if port := n.Kind.Port(a.Name); slices.Contains(btxml.Conditions, a.Name) || port != nil && port.Type == btxml.ScriptPort {
				b.surveyScript(n, &n.Attributes[i])
			}
		}
	}
	for _, n := range b.tree.Nodes {
		if n.Shares {
			b.surveyShared(n)
		} else if n.Kind.Does(btxml.UnsetEntry) {
			for _, e := range b.removedBy(n) {
				e.removable = true
			}
		}
	}
	for _, e := range b.entries {
		for _, u := range e.uses {
			if u.how == creates {
				e.creators = append(e.creators, u.node.Model)
			}
		}
		e.supplied = !b.options.Replay && (e.supplied || b.isSupplied(e))
	}
}

func (b *Board) addLiteral(scope *btxml.Scope, literal btxml.Literal) {
	e := b.byKey[entryKey{scope, literal.Name}]
	if literal.Outer {
		e = b.resolve(scope, literal.Name)
	} else if e == nil {
		e = b.newEntry(scope, literal.Name)
	}
	e.declared, e.literal, e.literalText = declaredUntyped, literalText(literal.Value), literal.Value
	if v, isNumber := asInSwitch(literal.Value); isNumber && !b.tree.Library.Version3() {
		isReal := strings.ContainsAny(literal.Value, ".eE")
		if e.declared, e.literal = declaredInt, literalNumber(v.low, isReal); isReal {
			e.declared = declaredReal
		}
		e.class.meets(numberValue(v.low))
	} else {
		e.class.meets(sbt.EnumValue(literal.Value))
	}
}

func (b *Board) surveyPorts(n *btxml.Node) {
	ports := slices.Clone(n.Kind.Ports)
	for _, a := range n.Attributes {
		if n.Kind.Port(a.Name) == nil && !strings.HasPrefix(a.Name, "_") {
			ports = append(ports, btxml.Port{Name: a.Name, Direction: btxml.Undeclared})
		}
	}
	for _, port := range ports {
		written, _ := text(n, port.Name)
		key, isKey := b.tree.Library.Key(port.Name, written)
		if !isKey {
			continue
		}
		if port.Name == "output_key" && n.Kind.Does(btxml.SetEntry) || port.Name == "queue" && n.Kind.Does(btxml.Pop) {
			port.Direction = btxml.In
		}
		k := &link{port, b.resolve(n.Scope, key), key}
		b.links[n] = append(b.links[n], k)
		how := [...]access{btxml.In: readsPort, btxml.Out: creates, btxml.InOut: mayWrite, btxml.Undeclared: mayWrite}[port.Direction]
		k.entry.uses = append(k.entry.uses, use{n, port.Name, how})
		if n.Attribute(port.Name) != nil {
			b.declare(n, k)
		}
		c, d := k.entry.class.root(), declarations[port.Type]
		if d != undeclared && c.hint == btxml.AnyPort {
			c.hint = port.Type
		}
		c.isNumber = c.isNumber || n.Kind.Origin != sbt.Unmodelled && (d == declaredInt || d == declaredReal)
	}
}

// link returns nil unless the port points to an entry.
func (b *Board) link(n *btxml.Node, port string) *link {
	if i := slices.IndexFunc(b.links[n], func(k *link) bool { return k.Name == port }); i >= 0 {
		return b.links[n][i]
	}
	return nil
}

// declare gives an entry the type of the first port that names it.
func (b *Board) declare(n *btxml.Node, k *link) {
	e, d := k.entry, declarations[k.Type]
	switch {
	case n.Kind.Does(btxml.Updated):
		d = declaredAny
	case d == undeclared && k.Type == btxml.AnyPort && n.Kind.Origin == sbt.BuiltIn && k.Direction != btxml.Undeclared:
		d = declaredUntyped
	case d == undeclared:
		d = declaredUnknown
	}
	if e.declared == undeclared {
		e.declared = d
	} else if e.declared.isNumber() && d >= declaredBool && d != e.declared && n.Kind.Origin != sbt.UserDefined {
		b.log.Warnf(placeOf(n, k.Name), "the library refuses this: the port %s takes %s, and the entry %s was first given %s",
			k.Name, k.Type, e.quoted(), e.declared.portType())
	}
}

// named returns the entry whose key a port has without braces, or nil.
func (b *Board) named(n *btxml.Node, port string) *entry {
	if key, given := text(n, port); given && b.link(n, port) == nil {
		return b.resolve(n.Scope, key)
	}
	return nil
}

var checkedTypes = map[string]btxml.PortType{"Int": btxml.IntPort, "Double": btxml.RealPort, "String": btxml.TextPort, "Bool": btxml.BoolPort}

func (b *Board) surveyBuiltIn(n *btxml.Node) {
	switch {
	case n.Kind.Does(btxml.SetEntry):
		source, e := b.link(n, "value"), b.named(n, "output_key")
		if k := b.link(n, "output_key"); k != nil {
			b.log.Warnf(placeOf(n, "output_key"), "this writes the entry whose key is the value of %s, which may be any entry if that value is not known; to write that entry itself, leave out the braces", k.entry.quoted())
		}
		if e == nil {
			return
		}
		how := creates
		if written, _ := text(n, "value"); source == nil {
			e.class.meets(sbt.EnumValue(written))
		} else if e.class.merge(source.entry.class).remembers = true; source.entry == e {
			how = changes
		}
		e.uses = append(e.uses, use{n, "output_key", how})
	case n.Kind.Does(btxml.UnsetEntry):
		b.named(n, "key")
		if key, given := text(n, "key"); given && b.link(n, "key") != nil {
			b.log.Warnf(placeOf(n, "key"), "this removes the entry whose key is the value of %s, which may be any entry if that value is not known; to remove that entry itself, leave out the braces", key)
		}
	case n.Kind.Does(btxml.Updated):
		if e := b.named(n, "entry"); e != nil {
			e.uses = append(e.uses, use{n, "entry", readsPort})
		}
	case is(n, "BlackboardCheckInt", "BlackboardCheckDouble", "BlackboardCheckString", "BlackboardCheckBool"):
		b.classifyPair(n, [2]string{"value_A", "value_B"}, checkedTypes[strings.TrimPrefix(n.Kind.ID, "BlackboardCheck")])
	case n.Kind.Origin == sbt.BuiltIn && strings.HasPrefix(n.Kind.ID, "Switch"):
		for _, a := range n.Attributes {
			if strings.HasPrefix(a.Name, "case_") {
				b.classifyPair(n, [2]string{"variable", a.Name}, btxml.AnyPort)
			}
		}
	}
}

// removedBy returns what an UnsetBlackboard may remove, which is only ever of its own blackboard.
func (b *Board) removedBy(n *btxml.Node) []*entry {
	if b.link(n, "key") != nil {
		return slices.DeleteFunc(slices.Clone(b.entries), func(e *entry) bool { return e.scope != n.Scope })
	}
	key, _ := text(n, "key")
	if e := b.named(n, "key"); e != nil && e.scope == n.Scope && e.key == key {
		return []*entry{e}
	}
	return nil
}

func (b *Board) surveyScript(n *btxml.Node, a *btxml.Attribute) {
	if b.link(n, a.Name) != nil {
		b.log.Warnf(a.Place, "this script is read from an entry, so it is taken to give any answer, and any value to each entry that it may assign")
		return
	}
	statements, err := script.Parse(a.Value)
	if err != nil {
		b.log.Errorf(a.At(err.Offset), "in the script of %s: %s", a.Name, err.Message)
		return
	}
	b.scripts[portKey{n, a.Name}] = statements
	s := scriptSurvey{b, n, a}
	var last *class
	for _, statement := range statements {
		last = s.classify(statement)
	}
	if a.Name == "if" || is(n, "ScriptCondition") && a.Name == "code" || slices.Contains(preconditions, a.Name) {
		last.meetsAny(sbt.Bool)
	}
}

// surveyShared lets a subtree that was found nowhere write every entry that it could see.
func (b *Board) surveyShared(n *btxml.Node) {
	for _, k := range b.visible(n.Scope) {
		b.links[n], k.entry.uses = append(b.links[n], k), append(k.entry.uses, use{n, "", mayWrite})
	}
}

// visible has a link for each key that leads to an entry from a blackboard. All entries must have been found.
func (b *Board) visible(scope *btxml.Scope) []*link {
	if b.views[scope] != nil {
		return b.views[scope]
	}
	keys := slices.Collect(maps.Keys(scope.Remapped))
	for _, e := range b.entries {
		keys = append(keys, e.key)
	}
	for _, key := range union(keys, nil) {
		if e := b.lookUp(scope, key); e != nil {
			b.views[scope] = append(b.views[scope], &link{btxml.Port{Name: "_" + key, Direction: btxml.Undeclared}, e, key})
		}
	}
	return b.views[scope]
}
