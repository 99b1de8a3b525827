package btxml

import (
	"slices"
	"strings"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

// strict reports whether the library has the refusals that came late in version 4.
func (l Library) strict() bool { return l == V4 || l == Rolling }

// checkTree finds what the library refuses even in a tree that it never builds.
func (r *reader) checkTree(tree *definition) {
	if r.checked[tree] {
		return
	}
	r.checked[tree] = true
	at := tree.element.Place
	if n := len(tree.element.children); n != 1 {
		r.log.Errorf(at, "the tree %s must have exactly one child, not %d", Quote(tree.id), n)
	}
	if kind := r.kindsOf(r.library)[tree.id]; kind != nil && kind.Origin == sbt.BuiltIn && !r.library.Version3() {
		r.log.Warnf(at, "library %s refuses a tree with the ID of a node, as %s is", r.library, Quote(tree.id))
	}
	if r.library.strict() && (tree.id == "Root" || strings.ContainsAny(tree.id, " \t\n<>&\"'/\\:*?|.")) {
		r.warnOnce("<tree ID>", at, `releases from 4.8.4 refuse the ID %s: it may not be "Root", or have a space or any of <>&"'/\:*?|.`, Quote(tree.id))
	}
	for e := range tree.element.below() {
		switch kind := r.kindsOf(r.library)[e.id()]; {
		case e.id() == "":
			r.log.Errorf(e.Place, `%s needs an ID="NAME"`, tagged(e.tag))
		case e.callsSubtree():
			if slices.ContainsFunc(e.children, func(child *element) bool { return child.tag != "remap" }) {
				r.log.Errorf(e.Place, "%s cannot have children; they belong in the <BehaviorTree> that it calls", tagged(e.tag))
			}
		case kind != nil && r.isCore(kind):
			r.checkChildren(e, kind)
		}
	}
}

func (r *reader) checkChildren(e *element, kind *Kind) {
	switch n := len(e.children); {
	case isLeaf(kind.Role) && n > 0:
		r.log.Errorf(e.Place, "the %s %s cannot have children", kind.Role, Quote(e.id()))
	case kind.Role == sbt.DecoratorRole && n != 1:
		r.log.Errorf(e.Place, "the decorator %s must have exactly one child, not %d", Quote(e.id()), n)
	case kind.Role == sbt.ControlRole && n == 0:
		r.log.Errorf(e.Place, "the control %s must have at least one child", Quote(e.id()))
	case kind.ID == "TryCatch" && kind.Origin == sbt.BuiltIn && n < 2:
		r.log.Errorf(e.Place, "TryCatch must have at least two children; the last is the handler")
	}
	if kind.ID != "ReactiveSequence" || !r.library.strict() {
		return
	}
	asynchronous := 0
	for _, child := range e.children {
		if child.tag != child.id() && !child.callsSubtree() {
			r.warnOnce("<long form>", child.Place, "releases from 4.7 refuse the long form directly under ReactiveSequence; write %s", tagged(child.id()))
		} else if child.tag == "AsyncSequence" {
			if asynchronous++; asynchronous == 2 {
				r.log.Warnf(child.Place, "library %s refuses a second AsyncSequence directly under ReactiveSequence", r.library)
			}
		}
	}
}

// otherNames gives the names that other releases have for a port of Parallel.
var otherNames = map[string][]string{
	"threshold":         {"success_threshold", "success_count"},
	"success_threshold": {"success_count"}, "success_count": {"success_threshold"},
	"failure_threshold": {"failure_count"}, "failure_count": {"failure_threshold"},
}

// attributesOf checks the attributes of a node, and returns them in the library's spelling.
func (r *reader) attributesOf(e *element, kind *Kind) []Attribute {
	var list []Attribute
	for _, a := range e.attributes {
		switch {
		case a.Name == "ID" && e.tag == e.id() && !r.library.Version3():
			r.log.Warnf(a.nameAt(), "library %s refuses an ID on %s; a node's own name goes in name=", r.library, tagged(e.tag))
		case a.Name == "name" || a.Name == "ID":
		case !isPort(a.Name):
			if r.keepsUnderscored(a) {
				list = append(list, a)
			}
		case kind.Port(a.Name) != nil:
			r.checkLiteral(a, kind)
			list = append(list, a)
		default:
			list = append(list, r.undeclared(a, kind)...)
		}
	}
	for _, port := range kind.Ports {
		if a := find(list, port.Name); port.Required && (a == nil || a.Value == "" && port.Name == "entry") {
			r.log.Errorf(e.Place, "%s needs the attribute %s", kind.ID, Quote(port.Name))
		}
	}
	return list
}

func (r *reader) keepsUnderscored(a Attribute) bool {
	isCondition := slices.Contains(Conditions, a.Name)
	if isCondition && r.library.Version3() {
		r.warnOnce("<condition>", a.nameAt(), "library %s refuses %s, which came with version 4; it is left out", r.library, a.Name)
		return false
	}
	for _, known := range Conditions {
		if !isCondition && (strings.EqualFold(strings.ReplaceAll(a.Name[1:], "_", ""), known[1:]) || spell.Slip(a.Name, known, 1)) {
			r.log.Warnf(a.nameAt(), "the library ignores %s; did you mean %s?", Quote(a.Name), Quote(known))
		}
	}
	return true
}

func (r *reader) checkLiteral(a Attribute, kind *Kind) {
	port := kind.Port(a.Name)
	if _, isKey := r.library.Key(a.Name, a.Value); isKey || kind.Origin != sbt.BuiltIn || r.library.Version3() || port.Direction == Out {
		return
	}
	if _, ok := port.Type.Parse(a.Value); !ok {
		r.log.Warnf(a.Place, "library %s refuses this: %s takes %s or a {key}, not %s", r.library, a.Name, port.Type, Quote(a.Value))
	}
}

// undeclared returns what stands for an attribute that is no port of its kind.
func (r *reader) undeclared(a Attribute, kind *Kind) []Attribute {
	var names []string
	for _, port := range kind.Ports {
		names = append(names, port.Name)
	}
	hint := spell.Hint(a.Name, slices.Values(names))
	if !r.isCore(kind) {
		// Nav2's ports change with every release, and a node model may be out of date.
		if kind.Closed && kind.Origin == sbt.BuiltIn {
			r.warnOnce(kind.ID+" "+a.Name, a.nameAt(), "library %s refuses this: %s has no port %s%s", r.library, kind.ID, Quote(a.Name), hint)
		} else if slices.ContainsFunc(names, func(name string) bool { return len(name) > 3 && spell.Slip(a.Name, name, 1) }) {
			r.warnOnce(kind.ID+" "+a.Name, a.nameAt(), "the model of %s has no port %s%s", Quote(kind.ID), Quote(a.Name), hint)
		}
		return []Attribute{a}
	}
	for _, name := range otherNames[a.Name] {
		if kind.Port(name) == nil {
			continue
		}
		r.warnOnce(kind.ID+" "+a.Name, a.nameAt(), "library %s refuses the port %s; it is read as %s", r.library, a.Name, name)
		renamed := []Attribute{{Name: name, Value: a.Value, Place: a.Place}}
		if a.Name == "threshold" { // It failed only once success was out of reach.
			renamed = append(renamed, Attribute{Name: strings.Replace(name, "success", "failure", 1), Value: "-1", Place: a.Place})
		}
		return renamed
	}
	if kind.ID == "SequenceStar" && a.Name == "reset_on_failure" {
		r.log.Warnf(a.nameAt(), "library %s refuses reset_on_failure, which went with version 2; it is left out", r.library)
		return nil
	}
	if hint == "" && len(names) > 0 {
		hint = "; it has " + strings.Join(names, ", ")
	}
	r.log.Errorf(a.nameAt(), "%s has no port %s%s", kind.ID, Quote(a.Name), hint)
	return nil
}
