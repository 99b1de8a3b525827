package btxml

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"unicode"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

// Conditions are the attributes that hold a script on any node of version 4.
var Conditions = []string{"_failureIf", "_successIf", "_skipIf", "_while", "_onHalted", "_onFailure", "_onSuccess", "_post"}

// below yields the elements inside e, in document order.
func (e *element) below() iter.Seq[*element] {
	return func(yield func(*element) bool) { e.walk(yield) }
}

func (e *element) walk(yield func(*element) bool) bool {
	for _, child := range e.children {
		if !yield(child) || !child.walk(yield) {
			return false
		}
	}
	return true
}

// mainTrees returns the trees to check: one, unless the file leaves the choice open.
func (f *files) mainTrees(asked string) []*definition {
	at := startOf(f.top.root.File)
	if main := find(f.top.root.attributes, "main_tree_to_execute"); asked == "" && main != nil {
		asked, at = main.Value, main.Place
	}
	if asked != "" {
		tree := f.tree(asked)
		if tree == nil {
			f.log.Errorf(at, "there is no tree %s%s", Quote(asked), f.treeHint(asked))
			return nil
		}
		return []*definition{tree}
	}
	called := map[string]bool{}
	var candidates []*definition
	for _, d := range f.loaded {
		for _, tree := range d.trees {
			// A Groot project has no trees of its own.
			if f.trees[tree.id] != tree || d != f.top && len(f.top.trees) > 0 {
				continue
			}
			candidates = append(candidates, tree)
			for e := range tree.element.below() {
				called[e.id()] = called[e.id()] || e.id() != tree.id && (e.callsSubtree() || e.tag == e.id())
			}
		}
	}
	uncalled := slices.DeleteFunc(slices.Clone(candidates), func(tree *definition) bool { return called[tree.id] })
	if len(uncalled) == 0 {
		return candidates[:min(len(candidates), 1)] // expanding it shows the recursion
	}
	return uncalled
}

func (f *files) treeHint(id string) string {
	const listed = 8
	ids := slices.Sorted(maps.Keys(f.trees))
	if hint := spell.Hint(id, slices.Values(ids)); hint != "" || len(ids) == 0 || len(ids) > listed {
		return hint
	}
	return "; the trees are " + strings.Join(ids, ", ")
}

// reached lists the elements of a tree and of those that it calls, each once.
func (f *files) reached(main *definition) []*element {
	var all []*element
	seen := map[*definition]bool{nil: true, main: true}
	for queue := []*definition{main}; len(queue) > 0; queue = queue[1:] {
		for e := range queue[0].element.below() {
			all = append(all, e)
			called := f.trees[e.tag]
			if e.callsSubtree() {
				called = f.tree(e.id())
			}
			if !seen[called] {
				seen[called], queue = true, append(queue, called)
			}
		}
	}
	return all
}

// chooseLibrary goes by the file's mark, or else by what only one version has.
func (r *reader) chooseLibrary(elements []*element) Library {
	plain, nav2 := V4, Rolling
	if format := r.top.root.value("BTCPP_format"); format == "3" || format == "" && !r.looksLikeVersion4(elements) {
		plain, nav2 = V3, Humble
	}
	for _, e := range elements {
		id := e.id()
		if e.callsSubtree() || r.kindsOf(plain)[id] != nil && r.kindsOf(plain)[id].Origin == sbt.BuiltIn || oldSpellings[id] != nil {
			continue
		}
		for _, library := range []Library{nav2, Jazzy} {
			if kind := r.kindsOf(library)[id]; kind != nil && kind.Origin == sbt.BuiltIn && r.kindsOf(V4)[id] == nil && showsNav2(e, kind) {
				return nav2
			}
		}
	}
	return plain
}

// showsNav2 tells Nav2's nodes from the many others that are called Wait or IsBatteryLow.
func showsNav2(e *element, kind *Kind) bool {
	if !isLeaf(kind.Role) {
		return len(e.children) > 0
	}
	capitals := len(kind.ID) - len(strings.Map(func(c rune) rune {
		if unicode.IsUpper(c) {
			return -1
		}
		return c
	}, kind.ID))
	hasPorts := slices.ContainsFunc(e.attributes, func(a Attribute) bool { return isPort(a.Name) })
	return fits(e, kind) && (hasPorts || capitals >= 3 && !strings.HasPrefix(kind.ID, "Is"))
}

func (r *reader) looksLikeVersion4(elements []*element) bool {
	var old, braces, lateNav2 bool
	for _, e := range elements {
		for _, a := range e.attributes {
			if a.Name == "_autoremap" || slices.Contains(Conditions, a.Name) || e.id() == "Parallel" && strings.HasSuffix(a.Name, "_count") {
				return true
			}
			old = old || strings.HasPrefix(a.Name, "__") || e.id() == "Parallel" && strings.HasSuffix(a.Name, "threshold")
			braces = braces || e.tag == "SubTree" && strings.HasPrefix(a.Value, "{")
		}
		v3, v4 := r.kindsOf(V3)[e.id()], r.kindsOf(V4)[e.id()]
		// Many trees of version 3 have a Sleep of their own.
		if v3 == nil && v4 != nil && v4.Origin == sbt.BuiltIn && e.id() != "Sleep" && fits(e, v4) && r.loadedModel(e.id()) == nil {
			return true
		}
		old = old || v3 != nil && v4 == nil || e.tag == "SubTreePlus"
		if late := r.kindsOf(Rolling)[e.id()]; v3 == nil && v4 == nil && late != nil && r.kindsOf(Humble)[e.id()] == nil {
			lateNav2 = lateNav2 || late.Origin == sbt.BuiltIn && showsNav2(e, late)
		}
	}
	return (braces || lateNav2) && !old
}

func isLeaf(role sbt.Role) bool { return role == sbt.ActionRole || role == sbt.ConditionRole }

// isPort reports whether an attribute names a port. Editors keep their notes in those with "_".
func isPort(name string) bool { return name != "name" && name != "ID" && !strings.HasPrefix(name, "_") }

// fits reports whether e could be a node of this kind.
func fits(e *element, kind *Kind) bool {
	return isLeaf(kind.Role) == (len(e.children) == 0) &&
		!slices.ContainsFunc(e.attributes, func(a Attribute) bool { return isPort(a.Name) && kind.Port(a.Name) == nil })
}
