package board

import (
	"maps"
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// Finish fills in the placeholders, and adds to the model the variables that it needs. The model must
// have its Document, its programs and its specifications.
func (b *Board) Finish(m *sbt.Model) {
	b.classifyByModel(m)
	b.closeOpenTexts(m)
	b.dividesByZero = false
	for _, e := range b.entries {
		e.unheeded = b.isUnheeded(e)
	}
	b.solve(b.operations)
	for _, let := range b.results {
		let.Value = just(firstValue(let.Variable))
	}
	live := b.prune(m)
	taken := map[string]bool{}
	for _, v := range m.Variables {
		taken[v.Name] = true
	}
	add := func(v *sbt.Variable, initial *sbt.Expr) *sbt.Variable {
		if !live[v] || !b.own[v] {
			return nil
		}
		for taken[v.Name] {
			v.Name += "'"
		}
		taken[v.Name] = true
		v.Index, v.Cells = len(m.Variables), []*sbt.Assign{just(initial)}
		m.Variables = append(m.Variables, v)
		return v
	}
	for _, e := range b.entries {
		b.addEntry(m, e, add)
	}
	for _, n := range b.tree.Nodes {
		if v := b.positions[n]; v != nil {
			add(v, integer(0))
		}
	}
	b.addEnumerations(m)
	b.warnOfTypes(live)
	m.Document.Assumed = slices.Concat(m.Document.Assumed, b.tree.Assumed, b.assumed(live))
	m.Document.Findings = append(m.Document.Findings, slices.Concat(b.nearNames(), b.unmapped())...)
}

// closeOpenTexts lets a definition write any text that it could have got hold of.
func (b *Board) closeOpenTexts(m *sbt.Model) {
	if len(b.openTexts) == 0 {
		return
	}
	for _, k := range slices.Collect(maps.Keys(b.written)) {
		if modelType(k.Type) == sbt.Enum {
			b.loose = b.loose.merge(k.entry.class)
		}
	}
	for _, text := range slices.Concat(m.Enumerations, b.mentioned, []string{""}) {
		b.loose.addText(text)
	}
	for _, v := range b.openTexts {
		v.Domain = b.loose.anyOf(sbt.Enum, false).text.Domain
	}
}

// addEntry gives the model an entry's variables, through add, which returns nil for one that is pruned.
func (b *Board) addEntry(m *sbt.Model, e *entry, add func(*sbt.Variable, *sbt.Expr) *sbt.Variable) {
	shown := sbt.BoardEntry{Key: e.name(), Name: e.key, Declared: e.bound != nil}
	if call := e.scope.Call; call != nil {
		shown.Subtree = call.Model
	}
	if e.bound == nil {
		if len(e.uses) > 0 {
			e.number.Pos, e.text.Pos = e.uses[0].node.Pos, e.uses[0].node.Pos
		}
		texts := e.texts
		if !e.set.initial || texts == nil {
			texts = union(texts, []string{""})
		}
		e.number.Domain, e.text.Domain = e.span.domain(e.number.Type), textDomain(texts)
		number, text := firstValue(e.number), firstValue(e.text)
		if e.literal.expr != nil {
			number = convert(e.literal.expr, e.number.Type)
		} else if e.literal.text != nil {
			text = e.literal.text
		}
		if shown.Number = add(e.number, number); shown.Number != nil {
			e.text.Name += ".text"
		}
		shown.Text = add(e.text, text)
	}
	for _, f := range e.flags() {
		switch v := add(f.variable, truth(f.initial)); f {
		case &e.set:
			shown.IsSet = v
		case &e.isText:
			shown.IsText = v
		}
	}
	written := e.literal.reached() || e.supplied
	for _, w := range e.watchers {
		add(w.variable, convert(truth(e.literal.reached() && !e.removable), w.variable.Type))
	}
	if e.writes != nil {
		add(e.writes, numeric(truth(written)))
	}
	if e.supplied {
		supply(m, e, shown)
	}
	if shown.Number == nil && shown.Text == nil {
		return
	}
	m.Document.Entries = append(m.Document.Entries, shown)
	if e.exposed != nil && e.hasNumber && e.texts != nil && len(e.uses) > 0 {
		b.log.Warnf(placeOf(e.uses[0].node, e.uses[0].attribute), "the entry %s may hold a number or a text, and specifications see only the last of one kind", e.quoted())
	}
}

// warnOfTypes gives one warning for all the entries whose type is only a guess.
func (b *Board) warnOfTypes(live map[*sbt.Variable]bool) {
	var names []string
	var first use
	for _, e := range b.entries {
		if e.guessed && live[e.number] && len(e.uses) > 0 && (e.class.untold() && e.exposed == nil || e.isText.anyValue && e.class.root().hint == btxml.AnyPort) {
			if names = append(names, e.name()); first.node == nil {
				first = e.uses[0]
			}
		}
	}
	if names != nil {
		b.log.Warnf(placeOf(first.node, first.attribute), "nothing fixes the type of these entries, so they may have any value: %s", btxml.List(names))
	}
}

// supply lets the program change an entry before each tick.
func supply(m *sbt.Model, e *entry, shown sbt.BoardEntry) {
	change := func(v *sbt.Variable, value *sbt.Assign) {
		m.Environment = append(m.Environment, &sbt.Assignment{Pos: v.Pos, Variable: v, Instant: true, Entries: []sbt.Entry{{Value: value}}})
	}
	for _, v := range []*sbt.Variable{shown.Number, shown.Text, shown.IsText} {
		if v != nil {
			if change(v, anything(v.Type)); !e.indirect && !slices.ContainsFunc(e.uses, func(u use) bool { return u.how.writes() }) {
				v.Scope = sbt.Environment
			}
		}
	}
	// It may also make again an entry that the tree has removed.
	if shown.IsSet != nil {
		change(shown.IsSet, just(read(shown.IsSet), truth(true)))
	}
	if exists := e.exists.variable; exists.Cells != nil && shown.IsSet != nil {
		change(exists, just(or(read(exists), read(shown.IsSet))))
	} else if exists.Cells != nil {
		change(exists, just(read(exists), truth(true)))
	}
}

// addEnumerations lists every text that the model has come to mention.
func (b *Board) addEnumerations(m *sbt.Model) {
	listed := map[string]bool{}
	for _, text := range m.Enumerations {
		listed[text] = true
	}
	list := func(values ...sbt.Value) {
		for _, v := range values {
			if v.Type() == sbt.Enum && !listed[v.String()] {
				listed[v.String()], m.Enumerations = true, append(m.Enumerations, v.String())
			}
		}
	}
	for _, v := range m.Variables {
		list(v.Domain.Members...)
	}
	w := walker{seen: map[*sbt.Expr]bool{}, assigns: func(*sbt.Variable) {}, expr: func(e, _ *sbt.Expr) {
		if list(e.Value); e.Variable != nil && e.Variable.Kind == sbt.Temporary {
			list(e.Variable.Domain.Members...)
		}
	}}
	w.model(m)
	for _, let := range b.results {
		list(let.Variable.Domain.Members...)
	}
}

func (b *Board) assumed(live map[*sbt.Variable]bool) (lines []string) {
	var supplied, whole, scrambled, spared []string
	for _, e := range b.entries {
		// Even if its value does not matter, some would throw without one.
		needed := slices.ContainsFunc(e.uses, func(u use) bool {
			return u.how == readsScript || u.how == changes || u.node.Kind.Origin == sbt.BuiltIn && u.node.Kind.Port(u.attribute) != nil && u.node.Kind.Port(u.attribute).Type == btxml.IntPort
		})
		kept := live[e.number] || live[e.text]
		if e.supplied && (kept || needed) {
			supplied = append(supplied, e.name())
		} else if kept && e.guessed && e.has(mayWrite) {
			scrambled = append(scrambled, e.name())
		}
		if e.bound != nil && e.bound.Kind == sbt.Mutable && !e.bound.Input && slices.ContainsFunc(e.uses, func(u use) bool {
			return u.how == mayWrite && u.node.Kind.Origin == sbt.Unmodelled && u.node.Kind.Port(u.attribute) == nil
		}) {
			spared = append(spared, e.name())
		}
		if c := e.class.root(); e.guessed && live[e.number] && e.number.Type == sbt.Int && (c.unbounded || c.settled != nil) && c.hint != btxml.IntPort {
			whole = append(whole, e.name())
		}
	}
	say := func(applies bool, line string) {
		if applies {
			lines = append(lines, line)
		}
	}
	say(supplied != nil, "The program supplies these entries, with any value of the type that their uses need, anew for each tick: "+btxml.List(supplied)+".")
	say(scrambled != nil, "A port that no model calls an input may write any such value to: "+btxml.List(scrambled)+".")
	say(spared != nil, "A port that no model declares only reads these variables: "+btxml.List(spared)+".")
	say(whole != nil, "These entries are taken to be whole numbers: "+btxml.List(whole)+".")
	say(b.guessesQueue, "A queue on the blackboard may have any items, and any number of them.")
	say(b.dividesByZero, "A division by zero gives any number, where the library gives infinity.")
	return lines
}
