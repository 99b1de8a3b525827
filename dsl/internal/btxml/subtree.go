package btxml

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

// expandCall gives n the tree that e calls as its child.
func (r *reader) expandCall(n *Node, e *element, depth int) {
	id := e.id()
	scope := r.remap(n, e)
	for _, a := range e.attributes {
		if a.Name != "name" && a.Name != "ID" && (!strings.HasPrefix(a.Name, "_") || r.keepsUnderscored(a)) {
			n.Attributes = append(n.Attributes, a)
		}
	}
	tree := r.tree(id)
	if tree == nil {
		r.missingSubtree(n, e, scope)
		return
	}
	n.Kind = r.subtreeKind
	if i := slices.Index(r.calling, id); i >= 0 {
		r.log.Errorf(e.Place, "the tree %s calls itself: %s", Quote(id), strings.Join(append(slices.Clone(r.calling[i:]), id), " > "))
		r.stopped = true
		return
	}
	if scope != n.Scope {
		scope.Path = r.pathFor(n.Scope, e)
		r.result.Scopes = append(r.result.Scopes, scope)
	}
	r.expandTree(tree, n, scope, depth+1)
}

// pathFor names the blackboard of a call.
func (r *reader) pathFor(outer *Scope, e *element) string {
	first := outer.Path + cmp.Or(e.value("name"), e.id())
	if r.paths[first] > 0 && e.value("name") != "" && r.library.strict() {
		r.warnOnce("<subtree name>", e.Place, "releases from 4.8.4 refuse two subtrees with the name %s in one tree", Quote(e.value("name")))
	}
	path := first
	for r.paths[path] > 0 {
		r.paths[first]++
		path = first + "_" + strconv.Itoa(r.paths[first])
	}
	r.paths[path]++
	return path + "/"
}

// remap returns the blackboard of the tree that e calls.
func (r *reader) remap(n *Node, e *element) *Scope {
	scope := &Scope{Parent: n.Scope, Call: n, Remapped: map[string]string{}}
	old, plus := r.library.Version3(), e.tag == "SubTreePlus"
	if plus && !old {
		r.warnOnce(e.tag, e.Place, "library %s refuses SubTreePlus; it is read as SubTree", r.library)
	}
	for _, child := range e.children {
		r.warnOnce("<remap>", child.Place, "library %s refuses <remap>; write it as an attribute of the SubTree", r.library)
		scope.Remapped[child.value("internal")] = child.value("external")
	}
	for _, a := range e.attributes {
		switch {
		case a.Name == "__shared_blackboard" && old && !plus:
			if r.flag(a) {
				return n.Scope
			}
		case a.Name == "__autoremap" && plus, a.Name == "_autoremap" && !old:
			scope.Autoremap = r.flag(a)
		case a.Name == "__shared_blackboard" || a.Name == "__autoremap" || a.Name == "_autoremap":
			if shared, _ := BoolPort.Parse(a.Value); shared.Bool() {
				r.warnOnce(a.Name, a.nameAt(), "library %s ignores %s on %s, so the subtree has a blackboard of its own", r.library, a.Name, tagged(e.tag))
			}
		case !isPort(a.Name):
		case old && !plus:
			if scope.Remapped[a.Name] = a.Value; strings.HasPrefix(a.Value, "{") {
				r.warnOnce("<braces>", a.Place, "in library %s a SubTree takes a bare key, so the braces become part of it; SubTreePlus takes {key}", r.library)
			}
		default:
			r.connect(scope, a)
		}
	}
	if !old && !scope.Autoremap {
		r.applyDefaults(scope, e)
	}
	return scope
}

func (r *reader) connect(scope *Scope, a Attribute) {
	if key, isKey := r.library.Key(a.Name, a.Value); isKey && a.Value != "=" {
		scope.Remapped[a.Name] = key
	} else {
		scope.Literals = append(scope.Literals, Literal{a, scope.Autoremap && r.library.Version3()})
	}
}

func (r *reader) flag(a Attribute) bool {
	value, ok := BoolPort.Parse(a.Value)
	if !ok {
		r.log.Errorf(a.Place, "%s takes true or false, not %s", a.Name, Quote(a.Value))
	}
	return value.Bool()
}

func (r *reader) applyDefaults(scope *Scope, e *element) {
	model := r.loadedModel(e.id())
	if model == nil || model.Role != sbt.SubtreeRole {
		return
	}
	for _, port := range model.Ports {
		switch {
		case find(e.attributes, port.Name) != nil || !isPort(port.Name):
		case port.HasDefault:
			r.connect(scope, Attribute{Name: port.Name, Value: port.Default, Place: e.Place})
		default:
			r.log.Warnf(e.Place, "library %s refuses this call: the model of %s has no default for its port %s", r.library, Quote(e.id()), Quote(port.Name))
		}
	}
}

// missingSubtree makes n an action that may write whatever the subtree could.
func (r *reader) missingSubtree(n *Node, e *element, scope *Scope) {
	id := e.id()
	if defined := r.kindsOf(r.library)[id]; defined != nil && defined.Origin == sbt.UserDefined && isLeaf(defined.Role) {
		n.Kind = defined
		return
	}
	hint := "; give its folder with -I"
	for _, known := range slices.Sorted(maps.Keys(r.trees)) {
		if strings.EqualFold(id, known) || spell.Slip(id, known, min(2, len(id)/4)) {
			hint = "; did you mean " + Quote(known) + "?"
		}
	}
	r.warnOnce("subtree "+id, e.Place, "the subtree %s is found nowhere, so it is taken for an action that may do anything%s", Quote(id), hint)
	n.Kind = &Kind{ID: id, Library: r.library, guessed: true}
	if !slices.Contains(r.missing, id) {
		r.missing = append(r.missing, id)
	}
	n.Shares = scope == n.Scope || scope.Autoremap
	for i, a := range n.Attributes {
		if key, remapped := scope.Remapped[a.Name]; remapped && scope != n.Scope {
			n.Attributes[i].Value = "{" + key + "}"
		}
	}
}
