package dsl

import (
	"math"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/compile"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// host lets a definition use the names of the file.
type host struct{ r *resolver }

func (h host) Resolve(e *syntax.Expr, own compile.Own) *sbt.Expr { return h.r.expr(e, scope{own: own}) }
func (h host) Bad() *sbt.Expr                                    { return badExpr }
func (h host) Spend(pos sbt.Pos, amount int)                     { h.r.spend(pos, amount) }

func (h host) Errorf(pos sbt.Pos, format string, args ...any) *sbt.Expr {
	return h.r.errorf(pos, format, args...)
}

func (h host) Knows(name string) bool {
	return h.r.constants[name] != nil || h.r.declarations[name] != nil || h.r.enumerations[name]
}

func (h host) Target(name syntax.Name) *sbt.Variable {
	if v := h.r.target(name, scope{}); v != nil {
		return v.Variable
	}
	return nil
}

func (h host) Declare(declared *syntax.Variable) *sbt.Variable {
	v := &sbt.Variable{Name: declared.Name.Text, Kind: declared.Kind, Type: declared.Type}
	if declared.Domain != nil {
		h.r.domain(v, declared.Domain)
	}
	return v
}

// importedExpr resolves what only a file with such a tree has, and is nil for anything else.
func (r *resolver) importedExpr(e *syntax.Expr, s scope) *sbt.Expr {
	if e.Kind == syntax.Call && e.Text == "entry" {
		if len(e.Args) != 1 || e.Args[0].Kind != syntax.String {
			return r.errorf(e.Pos, `write entry("key"), or entry("subtree/key")`)
		}
		key := e.Args[0]
		if r.declarations[key.Text] == nil && r.imported.entry(key.Text) == nil {
			return r.errorf(key.Pos, "the tree has no entry %s%s", quote(key.Text), spell.Hint(key.Text, r.imported.board.Keys()))
		}
		key.Kind = syntax.Reference
		return r.reference(&key, s)
	}
	if s.own == nil || e.Kind == syntax.Reference && s.binds(e.Text) {
		return nil
	}
	r.descend(e.Pos, 1)
	defer func() { r.depth-- }()
	return s.own(e, func(part *syntax.Expr) *sbt.Expr { return r.expr(part, s) })
}

func (s scope) binds(name string) bool {
	b := s.bindings
	for b != nil && b.name != name {
		b = b.outer
	}
	return b != nil
}

// bindEntry makes a variable of the file the entry with its name, if the tree has one.
func (r *resolver) bindEntry(d *declaration) {
	if d.Kind != sbt.Defined && r.imported.board.Bind(d.Name.Text, d.global.Variable) {
		d.used = true
	} else if r.imported.board.Has(d.Name.Text) {
		r.warnf(d.Name.Pos, "this hides the tree's entry %s, which only a plain var, input or frozen can stand for", quote(d.Name.Text))
	}
}

func plainVariable(v *sbt.Variable, name string) *variable {
	known := newVariable(v, &declaration{Variable: &syntax.Variable{Name: syntax.Name{Text: name}}})
	known.progress = finished
	return known
}

// entry returns the blackboard entry with a key, or nil.
func (x *imported) entry(key string) *variable {
	if x.entries[key] == nil {
		if v := x.board.Entry(key); v != nil {
			v.Index = math.MaxInt // it comes after the file's variables, whose initial values cannot read it
			x.entries[key] = plainVariable(v, key)
		}
	}
	return x.entries[key]
}

// text lets a string stand for itself, since the texts that entries hold are not declared.
func (r *resolver) text(e *sbt.Expr, pos sbt.Pos) *sbt.Expr {
	text := e.Value.String()
	if !slices.ContainsFunc(r.imported.tree.Nodes, func(n *btxml.Node) bool {
		return slices.ContainsFunc(n.Attributes, func(a btxml.Attribute) bool { return strings.Contains(a.Value, text) })
	}) && text != "" {
		r.warnf(pos, "'%s' stands nowhere in the tree, and is in no enumeration", syntax.Clip(text))
	}
	r.mention(text)
	return e
}

func (r *resolver) mention(text string) {
	if r.imported.board.Mention(text); !r.enumerations[text] {
		r.enumerations[text], r.imported.texts[text], r.model.Enumerations = true, true, append(r.model.Enumerations, text)
	}
}

// isBareText reports whether a word that means nothing else is a text of the tree: a port's value, or in a script.
func (r *resolver) isBareText(word string) bool {
	if r.imported == nil || r.declarations[word] != nil || r.isLocal(word) || r.nodes[word] != nil || isShoutedStatus(word) {
		return false
	}
	return slices.ContainsFunc(r.imported.tree.Nodes, func(n *btxml.Node) bool {
		return slices.ContainsFunc(n.Attributes, func(a btxml.Attribute) bool { return a.Value == word || strings.Contains(a.Value, "'"+word+"'") })
	})
}

func isShoutedStatus(word string) bool {
	return slices.Contains([]string{"SUCCESS", "FAILURE", "RUNNING", "SKIPPED", "IDLE"}, word)
}

// misnamed says how to write what a user of the library may mean by an unknown word, or is empty.
func (x *imported) misnamed(word string) string {
	if isShoutedStatus(word) {
		return strings.ToLower(word) + " for the status, or '" + word + "' for a text"
	}
	for _, key := range slices.Sorted(x.board.Keys()) {
		if strings.HasSuffix(key, "/"+word) {
			return "entry(" + quote(key) + ") for the entry of a subtree"
		}
	}
	return ""
}

// exposeMemory lets specifications read what the user's definitions keep, as NODE.name.
func (r *resolver) exposeMemory(programs *compile.Tree) {
	for _, n := range r.model.Nodes {
		for _, v := range programs.Memory(n) {
			if v.Hidden {
				continue
			} else if r.locals[n] == nil {
				r.locals[n] = map[string]*variable{}
			}
			name := strings.TrimPrefix(v.Name, n.Name+".")
			r.locals[n][name], r.ownLocals[name] = plainVariable(v, name), true
		}
	}
}
