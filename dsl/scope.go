package dsl

import (
	"iter"
	"maps"

	"sbtbmc/dsl/internal/compile"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// scope says where an expression stands, and so what it may use.
type scope struct {
	bindings *binding
	node     *sbt.Node // the leaf whose locals are visible
	leaf     *leaf     // the leaf whose body this is
	// sensing is set where a leaf is meant to touch the environment.
	sensing  bool
	spec     sbt.SpecKind
	temporal bool
	instant  bool // in a "when"
	// beforeInputs is set where the inputs have not been chosen yet.
	beforeInputs bool
	// repeated is set in a chain of comparisons, and integral where only an integer will do.
	repeated, integral bool
	// chooses is the variable being assigned, inside a result.
	chooses *sbt.Variable
	// owner is the variable whose initial value or definition this is, and cell the cell.
	owner *variable
	cell  int
	// own is set in the definition of an XML node, which has names and forms of its own.
	own compile.Own
}

// binding gives a parameter or a loop variable a constant, or else another name.
type binding struct {
	outer *binding
	name  string
	meaning
}

// meaning is a constant, a variable, or (with neither) a name that may be a node's.
type meaning struct {
	constant *sbt.Expr
	variable *variable
	word     string
}

func (s scope) with(name string, m meaning) scope {
	s.bindings = &binding{s.bindings, name, m}
	return s
}

// lookup finds what a name means, without complaint.
func (r *resolver) lookup(name string, s scope) meaning {
	for b := s.bindings; b != nil; b = b.outer {
		if b.name == name {
			return b.meaning
		}
	}
	if constant := r.constants[name]; constant != nil {
		return meaning{constant: constant}
	}
	return r.lookupVariable(name, s.node)
}

func (r *resolver) lookupVariable(name string, node *sbt.Node) meaning {
	if d := r.declarations[name]; d != nil && d.Scope != sbt.Local {
		return meaning{variable: d.global, word: name}
	}
	if r.imported != nil && node == nil && (!r.enumerations[name] || r.imported.texts[name]) {
		return meaning{variable: r.imported.entry(name), word: name}
	}
	return meaning{variable: r.locals[node][name], word: name}
}

func (r *resolver) isLocal(name string) bool {
	d := r.declarations[name]
	return d != nil && d.Scope == sbt.Local || d == nil && r.ownLocals[name]
}

// bareMember returns the member of the enumerations that a name stands for when it means nothing else.
func (r *resolver) bareMember(m meaning) *sbt.Expr {
	if m.constant != nil || m.variable != nil || !r.enumerations[m.word] {
		return nil
	}
	return r.constantExpr(sbt.EnumValue(m.word))
}

// meaningOf evaluates a leaf's argument or a loop's member, which may be a bare name.
func (r *resolver) meaningOf(e *syntax.Expr, s scope) meaning {
	switch {
	case e.Kind == syntax.Reference && e.Extra == nil:
		return r.lookup(e.Text, s)
	case e.Kind == syntax.String && !r.enumerations[e.Text]:
		return r.lookup(e.Text, scope{node: s.node})
	}
	return meaning{constant: r.constant(e, s)}
}

func (r *resolver) visibleNames(s scope) iter.Seq[string] {
	return func(yield func(string) bool) {
		for b := s.bindings; b != nil; b = b.outer {
			yield(b.name)
		}
		maps.Keys(r.constants)(yield)
		maps.Keys(r.declarations)(yield)
		maps.Keys(r.locals[s.node])(yield)
		maps.Keys(r.enumerations)(yield)
		if r.imported != nil {
			r.imported.board.Keys()(yield)
		}
		yield(r.inForm("True", "true"))
		yield(r.inForm("False", "false"))
	}
}

// unknown explains why a word is not a variable or a constant here.
func (r *resolver) unknown(word string, pos sbt.Pos, s scope) *sbt.Expr {
	switch {
	case r.isLocal(word) && s.spec != "":
		return r.errorf(pos, `%s is local; say whose, as in "%s"`, quote(word), r.inForm(word+" node NAME", "NODE."+word))
	case r.ownLocals[word]:
		return r.errorf(pos, "%s belongs to the action that declares it", quote(word))
	case r.declarations[word] != nil && s.leaf != nil:
		return r.errorf(pos, "the local variable %s is not in the local_variables of %s", quote(word), quote(s.leaf.Name.Text))
	case r.declarations[word] != nil:
		return r.errorf(pos, "the local variable %s can only be used in an action that lists it", quote(word))
	case r.enumerations[word]:
		return r.errorf(pos, "%s is a member of an enumeration, not a variable", quote(word))
	case r.leaves[word] != nil && r.leaves[word].Condition != nil && s.spec == "" && r.file.Short:
		return r.errorf(pos, `%s is a check, which only the tree can use; name its condition with "def"`, quote(word))
	case r.nodes[word] != nil && r.file.Short:
		return r.errorf(pos, "%s is a node; test it with ticked(%s) or succeeded(%s)", quote(word), word, word)
	case word == "range" && !r.file.Short:
		return r.errorf(pos, syntax.OlderDialect+`write (loop, i, [low, high] such_that True, i) for "range, low, high, True"`)
	case r.imported != nil && r.imported.misnamed(word) != "":
		return r.errorf(pos, "unknown name %s; write %s", quote(word), r.imported.misnamed(word))
	case r.nodes[word] != nil:
		return r.errorf(pos, "%s is a node; test it with (active, %s) or (success, %s)", quote(word), word, word)
	}
	return r.errorf(pos, "unknown name %s%s", quote(word), spell.Hint(word, r.visibleNames(s)))
}

// nodeName is the name that an expression gives, perhaps through a constant or a loop's variable.
func (r *resolver) nodeName(e *syntax.Expr, s scope) (string, bool) {
	if e.Kind != syntax.Reference && e.Kind != syntax.String {
		r.errorf(e.Pos, "expected the name of a node")
		return "", false
	}
	if e.Extra != nil && e.Extra.Path != nil {
		r.errorf(e.Pos, `"/", "[…]" and "@" pick out the nodes of an XML tree; here a node goes by its name`)
		return "", false
	}
	if m := r.lookup(e.Text, s); e.Kind == syntax.Reference && m.constant == nil {
		return m.word, true
	} else if e.Kind == syntax.Reference && m.constant.Type == sbt.Enum {
		return m.constant.Value.String(), true
	}
	return e.Text, true
}

// nodeNamed resolves the node in "x node n" or "(success, n)".
func (r *resolver) nodeNamed(e *syntax.Expr, s scope) *sbt.Node {
	if r.imported != nil {
		return r.importedNode(e, s)
	}
	name, ok := r.nodeName(e, s)
	if !ok {
		return nil
	}
	node, exists := r.nodes[name]
	if !exists {
		r.errorf(e.Pos, "the tree has no node %s%s", quote(name), spell.Hint(name, maps.Keys(r.nodes)))
	} else if node == nil {
		r.errorf(e.Pos, "several nodes are called %s; give the one you mean a name of its own", quote(name))
	}
	return node
}
