package board

import (
	"math/big"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// entry is one entry of one blackboard, with every key that leads to it.
type entry struct {
	scope *btxml.Scope
	key   string
	words []string // of the key
	uses  []use
	class *class

	// What the tree shows.
	declared    declaration
	literal     value // what a call of a subtree puts in it
	literalText string
	supplied    bool // by the program, at any time
	removable   bool
	unheeded    bool        // nothing in the model can depend on its value
	indirect    bool        // a node may write it whose key or script is read from another entry
	fickle      bool        // it can lose its value
	surely      []nodeRange // the nodes that are ticked only once it has a value
	creators    []*sbt.Node // in tree order
	writer      *btxml.Node // the one that a port which reads it should wait for
	limits      []*big.Rat  // bounds that its scripts suggest

	// What a .tree file does with it.
	bound    *sbt.Variable
	exposed  *sbt.Variable // number or text, and its type is settled
	assigned bool          // by a definition, which goes by the variable

	number, text *sbt.Variable
	// exists differs from set in that a port makes an entry with no value. An untyped entry was made
	// by a script; spoiled is one that SetBlackboard has written to since. ran says that a writer has run.
	exists, set, isText, isReal, untyped, spoiled, ran flag
	watchers                                           []*watcher
	writes                                             *sbt.Variable // counted only if it is removable

	facts
	dependents
}

// facts is what the analysis has found so far that an entry can hold.
type facts struct {
	hasNumber  bool
	numberType sbt.Type
	span       span
	texts      []string
	guessed    bool
	growths    int
}

// flag is a Boolean about an entry, which is a variable only if it can have both values.
type flag struct {
	variable          *sbt.Variable
	canBe, canFail    bool
	initial, anyValue bool
}

func (f *flag) value() *sbt.Expr {
	if f.canBe && f.canFail {
		return read(f.variable)
	}
	return truth(f.canBe)
}

func (f *flag) start(value bool) { f.initial, f.canBe, f.canFail = value, value, !value }

func (e *entry) flags() []*flag {
	return []*flag{&e.exists, &e.set, &e.isText, &e.isReal, &e.untyped, &e.spoiled, &e.ran}
}

// declaration is the type that an entry is given as the tree is loaded.
type declaration uint8

const (
	undeclared declaration = iota // it is made while the tree runs
	declaredUntyped
	declaredAny     // by an entry="{key}" port
	declaredUnknown // by a port of a type that we cannot see into
	declaredBool
	declaredInt
	declaredReal
	declaredText
)

var declarations = map[btxml.PortType]declaration{
	btxml.BoolPort: declaredBool, btxml.IntPort: declaredInt, btxml.RealPort: declaredReal, btxml.TextPort: declaredText,
}

// portType is that of the port that declared a number or a text.
func (d declaration) portType() btxml.PortType {
	return [...]btxml.PortType{declaredBool: btxml.BoolPort, declaredInt: btxml.IntPort, declaredReal: btxml.RealPort, declaredText: btxml.TextPort}[d]
}

func (d declaration) isNumber() bool { return declaredBool <= d && d <= declaredReal }

func (e *entry) name() string { return e.scope.Path + e.key }

func (e *entry) quoted() string { return btxml.Quote(e.name()) }

type entryKey struct {
	scope *btxml.Scope
	key   string
}

// lookUp returns nil if the tree has no entry for a key.
func (b *Board) lookUp(scope *btxml.Scope, key string) *entry { return b.byKey[b.home(scope, key)] }

// resolve makes the entry if need be.
func (b *Board) resolve(scope *btxml.Scope, key string) *entry {
	at := b.home(scope, key)
	if e := b.byKey[at]; e != nil {
		return e
	}
	return b.newEntry(at.scope, at.key)
}

// home follows a key through the remappings to the blackboard that has or would get its entry.
func (b *Board) home(scope *btxml.Scope, key string) entryKey {
	old := b.tree.Library.Version3()
	for {
		if rest, global := strings.CutPrefix(key, "@"); global && !old {
			scope, key = b.tree.Scopes[0], rest
		}
		if b.byKey[entryKey{scope, key}] != nil {
			return entryKey{scope, key}
		}
		if outer, remapped := scope.Remapped[key]; remapped {
			key = outer
		} else if !scope.Autoremap || strings.HasPrefix(key, "_") && !old {
			return entryKey{scope, key}
		}
		scope = scope.Parent
	}
}

func (b *Board) newEntry(scope *btxml.Scope, key string) *entry {
	e := &entry{scope: scope, key: key, words: words(key), class: &class{entries: 1}}
	e.number, e.text = b.variable(e.name(), sbt.Int), b.variable(e.name(), sbt.Enum)
	for i, suffix := range []string{"exists", "is_set", "is_text", "is_real", "is_untyped", "is_spoiled", "was_written"} {
		e.flags()[i].variable = b.variable(e.name()+"."+suffix, sbt.Bool)
	}
	b.byKey[entryKey{scope, key}], b.entries = e, append(b.entries, e)
	return e
}

// variable makes one that reaches the model only if something depends on it.
func (b *Board) variable(name string, t sbt.Type) *sbt.Variable {
	v := &sbt.Variable{Name: name, Scope: sbt.Blackboard, Type: t}
	b.own[v] = true
	return v
}

// restart forgets what the analysis found, but for what the entry holds before the first tick.
func (e *entry) restart() {
	e.facts = facts{}
	for _, f := range e.flags() {
		*f = flag{variable: f.variable}
	}
	held := e.literal.reached() || e.supplied || e.bound != nil || e.assigned
	e.exists.start(held || e.declared != undeclared)
	e.set.start(held)
	e.ran.start(held)
	e.spoiled.start(false)
	if e.exists.initial {
		e.untyped.start(e.declared == declaredUntyped || e.declared == declaredAny)
	}
	first := e.literal
	switch {
	case e.bound != nil:
		first = valueIn(e.bound)
	case e.assigned:
		first = e.class.anyOf(e.exposed.Type, true).value()
	case e.supplied:
		first = e.class.guess().value()
	}
	if first.reached() {
		e.admit(first)
		e.isText.start(first.expr == nil)
		e.isReal.start(first.expr != nil && isTrue(first.isReal))
		if first.expr != nil && first.text != nil {
			e.isText.canBe, e.isText.anyValue = true, true
		}
	}
	// A specification may look at an entry that has no value yet.
	if e.exposed == e.number && !held {
		e.admit(literalOf(typed(rat(0), min(e.exposed.Type, sbt.Int))))
	}
}

// valueIn is the value of a variable, of which only the domain is known.
func valueIn(v *sbt.Variable) value {
	if v.Type != sbt.Enum {
		return numberOf(read(v), domainSpan(v.Type, v.Domain), v.Type != sbt.Int)
	}
	var texts []string
	for _, m := range v.Domain.Members {
		texts = append(texts, m.String())
	}
	return textOf(read(v), union(texts, nil))
}

// admit makes room for a value, and reports whether it needed any.
func (e *entry) admit(v value) bool {
	// An entry that keeps growing is widened, first to the limits that its scripts suggest.
	const exactGrowths, suggestedGrowths = 12, 24
	// A declared variable may leave its domain until the tick ends, so it too needs room.
	if e.bound != nil && e.bound.Type == sbt.Bool && e.hasNumber {
		return false
	}
	before := e.facts
	e.guessed = e.guessed || v.guessed && e.bound == nil
	if v.texts != nil {
		e.texts = union(e.texts, v.texts)
	}
	switch {
	case v.expr == nil:
	case !e.hasNumber:
		e.hasNumber, e.numberType, e.span = true, v.expr.Type, v.span
	default:
		e.numberType, e.span = max(e.numberType, v.expr.Type), e.span.join(v.span)
		if e.span.equal(before.span) {
			break
		}
		// A list of constants ends by itself.
		if v.points != nil {
			break
		}
		if e.growths++; e.growths > suggestedGrowths {
			e.span = e.span.widen(before.span, nil)
		} else if e.growths > exactGrowths {
			e.span = e.span.widen(before.span, e.limits)
		}
	}
	if e.hasNumber && e.exposed != e.number {
		e.number.Type = e.numberType
	}
	return e.hasNumber != before.hasNumber || e.numberType != before.numberType || !e.span.equal(before.span) ||
		len(e.texts) != len(before.texts) || e.guessed != before.guessed
}
