package btxml

import (
	"maps"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

// oldSpellings gives the IDs that other releases have for a node.
var oldSpellings = map[string][]string{
	"SequenceStar":        {"SequenceWithMemory"},
	"SequenceWithMemory":  {"SequenceStar"},
	"RetryUntilSuccesful": {"RetryUntilSuccessful"},
	"FallbackStar":        {"Fallback"},
	"ParallelNode":        {"Parallel"},
}

func (r *reader) kindsOf(library Library) map[string]*Kind {
	if _, asked := r.kinds[library]; !asked {
		r.kinds[library] = r.catalogue(library)
	}
	return r.kinds[library]
}

// relatives are the libraries that a node may be borrowed from, the nearest first.
func (l Library) relatives() []Library {
	return map[Library][]Library{V3: {V4}, V4: {V3}, Humble: {Jazzy, Rolling}, Jazzy: {Rolling, Humble}, Rolling: {Jazzy, Humble}}[l]
}

// kindOf says what an element that calls no subtree is.
func (r *reader) kindOf(e *element) *Kind {
	id, kinds := e.id(), r.kindsOf(r.library)
	if kind := kinds[id]; kind != nil && !r.isNamesake(e, kind) {
		return r.withModelPorts(e, kind)
	}
	for _, present := range oldSpellings[id] {
		if kind := kinds[present]; kind != nil && len(e.children) > 0 {
			if id != "RetryUntilSuccesful" || !r.library.Version3() {
				r.warnOnce(id, e.Place, "library %s refuses %s; it is read as %s", r.library, id, present)
			}
			return kind
		}
	}
	for _, library := range r.library.relatives() {
		if kind := r.kindsOf(library)[id]; kinds[id] == nil && kind != nil && fits(e, kind) && (library.Nav2() || r.loadedModel(id) == nil) {
			r.warnOnce(id, e.Place, "library %s has no %s, so it is read as in %s; --library chooses another", r.library, id, library)
			return kind
		}
	}
	return r.unmodelled(e)
}

// isNamesake reports whether e is the user's own node, with an ID that Nav2 has too. The core
// library lets nobody take its IDs.
func (r *reader) isNamesake(e *element, kind *Kind) bool {
	if kind.Origin != sbt.BuiltIn || r.isCore(kind) {
		return false
	}
	model := r.loadedModel(kind.ID)
	return model != nil && !fits(e, kind) && fits(e, model) && isLeaf(model.Role) != isLeaf(kind.Role)
}

func (r *reader) isCore(kind *Kind) bool {
	plain := V4
	if kind.Library.Version3() {
		plain = V3
	}
	return kind.Origin == sbt.BuiltIn && (!kind.Library.Nav2() || r.kindsOf(plain)[kind.ID] != nil)
}

// withModelPorts adds the ports that only a node model lists.
func (r *reader) withModelPorts(e *element, kind *Kind) *Kind {
	if r.isCore(kind) || fits(e, kind) {
		return kind
	}
	model := r.model(kind.ID)
	if model == nil {
		return kind
	}
	merged := *kind
	merged.Ports = slices.Clone(kind.Ports)
	for _, port := range model.Ports {
		if kind.Port(port.Name) == nil {
			merged.Ports = append(merged.Ports, port)
		}
	}
	return &merged
}

// unmodelled makes a kind from a node model, a long form, or the number of children.
func (r *reader) unmodelled(e *element) *Kind {
	kind := Kind{ID: e.id(), Library: r.library}
	role, stated := roles[e.tag]
	if model := r.model(kind.ID); model != nil && isLeaf(model.Role) == (len(e.children) == 0) {
		kind.Ports, role, stated = model.Ports, model.Role, true
	} else {
		r.suggestKind(e)
	}
	switch {
	case stated && (role != sbt.DecoratorRole || len(e.children) <= 1 || e.tag == "Decorator"):
		kind.Role = role
	case len(e.children) > 1:
		kind.Role = sbt.ControlRole
	case len(e.children) == 1:
		kind.Role = sbt.DecoratorRole
	case r.conditions[kind.ID]:
		kind.Role = sbt.ConditionRole
	default:
		kind.guessed = !r.actions[kind.ID]
	}
	return &kind
}

// suggestKind warns of an unknown ID that looks like a slip. It is no error, since a program may
// register any ID.
func (r *reader) suggestKind(e *element) {
	id := e.id()
	if r.warned[id] {
		return
	}
	kinds := r.kindsOf(r.library)
	for _, known := range slices.Sorted(maps.Keys(kinds)) {
		edits := 1
		if len(e.children) > 0 && len(id) >= len("Sequence") {
			edits = 2
		}
		near := strings.EqualFold(id, known) || len(id) > 5 && spell.Slip(id, known, edits)
		if near && id != known && isLeaf(kinds[known].Role) == (len(e.children) == 0) {
			r.warnOnce(id, e.Place, "%s is not a known node, so it may do anything; did you mean %s?", Quote(id), Quote(known))
		}
	}
	if len(e.children) > 0 && !r.library.Nav2() && r.kindsOf(Rolling)[id] != nil {
		r.warnOnce(id, e.Place, "library %s has no %s, so it may do anything; for Nav2's choose --library humble, jazzy or rolling", r.library, id)
	}
	r.warned[id] = true
}

// warnOnce keeps a habit of the whole file from burying the other warnings.
func (r *reader) warnOnce(topic string, at Place, format string, args ...any) {
	if !r.warned[topic] {
		r.warned[topic] = true
		r.log.Warnf(at, format, args...)
	}
}
