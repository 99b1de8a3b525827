package library

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// Definition is the meaning of an ID in one library, with any "like" followed to its end.
type Definition struct {
	Name syntax.Name
	Role sbt.Role
	// Leaf has the body, which is the user's if Own.
	Leaf               *syntax.Leaf
	Own                bool
	Reactive, Restarts bool
	Caveat             string
	// Library is the one whose rules the body follows.
	Library btxml.Library
	Ports   []Port
}

// Shelf has the user's definitions, and behind them the built-in ones.
type Shelf struct {
	// Errors are the mistakes found so far in the user's definitions.
	Errors []syntax.Error

	own   map[string][]*syntax.Leaf
	made  map[key]*Definition // nil while under way, and after an error
	kinds map[btxml.Library]map[string]*btxml.Kind
}

type key struct {
	leaf    *syntax.Leaf
	library btxml.Library
}

var roles = map[string]sbt.Role{"action": sbt.ActionRole, "check": sbt.ConditionRole, "control": sbt.ControlRole, "decorator": sbt.DecoratorRole}

// NewShelf puts a user's definitions in front of the built-in ones.
func NewShelf(own []*syntax.Leaf) *Shelf {
	s := &Shelf{own: map[string][]*syntax.Leaf{}, made: map[key]*Definition{}, kinds: map[btxml.Library]map[string]*btxml.Kind{}}
	for _, leaf := range own {
		if s.checkReleases(leaf.Releases); leaf.Name.Text == "SubTree" {
			s.errorf(leaf.Name.Pos, "the call of a subtree cannot be given another meaning")
			continue
		}
		for _, earlier := range s.own[leaf.Name.Text] {
			if slices.ContainsFunc(btxml.Libraries, func(l btxml.Library) bool { return covers(leaf.Releases, l) && covers(earlier.Releases, l) }) {
				s.errorf(leaf.Name.Pos, "%s is already defined on line %d", btxml.Quote(leaf.Name.Text), earlier.Name.Pos.Line)
				break
			}
		}
		s.own[leaf.Name.Text] = append(s.own[leaf.Name.Text], leaf)
	}
	return s
}

func (s *Shelf) errorf(pos sbt.Pos, format string, args ...any) {
	s.Errors = append(s.Errors, syntax.Error{Pos: pos, Message: fmt.Sprintf(format, args...)})
}

func (s *Shelf) checkReleases(r syntax.Releases) {
	for _, name := range []syntax.Name{r.From, r.Before} {
		if _, known := From(btxml.V3, name.Text); name.Text != "" && !known {
			s.Errors = append(s.Errors, Unknown(name))
		}
	}
}

// Unknown is the error about a name that is no library's.
func Unknown(name syntax.Name) syntax.Error {
	return syntax.Error{Pos: name.Pos, Message: "there is no library " + btxml.Quote(name.Text) + "; the libraries are v3, v4, humble, jazzy and rolling"}
}

func (s *Shelf) ownLeaf(id string, l btxml.Library) *syntax.Leaf {
	if at := slices.IndexFunc(s.own[id], func(leaf *syntax.Leaf) bool { return covers(leaf.Releases, l) }); at >= 0 {
		return s.own[id][at]
	}
	return nil
}

// Own returns the user's definition of an ID, or nil.
func (s *Shelf) Own(id string, l btxml.Library) *Definition {
	if leaf := s.ownLeaf(id, l); leaf != nil {
		return s.follow(leaf, true, l)
	}
	return nil
}

// BuiltIn returns the definition that a library has, or else the one most like it, or nil.
func (s *Shelf) BuiltIn(id string, l btxml.Library) *Definition {
	if w, from := nearest(id, l); w != nil {
		return s.follow(w.Leaf, false, from)
	}
	return nil
}

// Of returns the definition of a kind of node.
func (s *Shelf) Of(kind *btxml.Kind, l btxml.Library) *Definition {
	switch {
	case kind.Origin == sbt.UserDefined:
		return s.Own(kind.ID, l)
	case kind.Role == sbt.SubtreeRole:
		return s.BuiltIn("SubTree", l)
	case kind.Origin == sbt.BuiltIn:
		return s.BuiltIn(kind.ID, kind.Library)
	case kind.Role == sbt.ActionRole:
		return s.BuiltIn("unknown_action", l)
	case kind.Role == sbt.ConditionRole:
		return s.BuiltIn("unknown_condition", l)
	}
	return s.BuiltIn("unknown_control", l)
}

func (s *Shelf) follow(leaf *syntax.Leaf, own bool, l btxml.Library) *Definition {
	if d, known := s.made[key{leaf, l}]; known {
		return d
	}
	s.made[key{leaf, l}] = nil
	d := &Definition{Role: roles[leaf.Keyword], Leaf: leaf, Own: own, Library: l}
	if leaf.Like != nil {
		base := s.base(leaf, own, l)
		if base == nil {
			return nil
		}
		*d = *base
		d.Ports = slices.Clone(base.Ports)
	}
	d.Name, d.Reactive, d.Restarts = leaf.Name, d.Reactive || leaf.Reactive, d.Restarts || leaf.Restarts
	d.Caveat = cmp.Or(leaf.Caveat, d.Caveat)
	s.addPorts(d, leaf, own, l)
	s.made[key{leaf, l}] = d
	return d
}

// base finds what a definition is like. Its own name there means the built-in node that it replaces.
func (s *Shelf) base(leaf *syntax.Leaf, own bool, l btxml.Library) *Definition {
	name, errors := leaf.Like.Name, len(s.Errors)
	var base *Definition
	if own && name.Text != leaf.Name.Text && s.ownLeaf(name.Text, l) != nil {
		if base = s.Own(name.Text, l); base == nil && errors == len(s.Errors) {
			s.errorf(name.Pos, "following like from %s never leads to a body", btxml.Quote(name.Text))
		}
	} else if base = s.BuiltIn(name.Text, l); base == nil {
		known := slices.AppendSeq(slices.Collect(maps.Keys(s.own)), maps.Keys(builtIn()))
		s.errorf(name.Pos, "there is no definition of %s to be like%s", btxml.Quote(name.Text), spell.Hint(name.Text, slices.Values(known)))
	}
	if base != nil && IsLeaf(base.Role) != IsLeaf(roles[leaf.Keyword]) {
		s.errorf(name.Pos, "%s is a %s, and only one of it and %s has children", btxml.Quote(name.Text), base.Role, btxml.Quote(leaf.Name.Text))
		return nil
	}
	return base
}

// IsLeaf reports whether nodes with a role have no children.
func IsLeaf(role sbt.Role) bool { return role == sbt.ActionRole || role == sbt.ConditionRole }

// Kinds is the catalogue that the XML reader asks.
func (s *Shelf) Kinds(l btxml.Library) map[string]*btxml.Kind {
	if s.kinds[l] != nil {
		return s.kinds[l]
	}
	kinds := map[string]*btxml.Kind{}
	for _, id := range IDs(l) {
		d := s.BuiltIn(id, l)
		kinds[id] = &btxml.Kind{ID: id, Role: d.Role, Origin: sbt.BuiltIn, Library: l, Ports: d.Attributes(), Operations: d.operations(), Closed: true}
	}
	kinds["SubTree"].Role, kinds["SubTree"].Closed = sbt.SubtreeRole, false
	for _, id := range slices.Sorted(maps.Keys(s.own)) {
		d := s.Own(id, l)
		if d == nil {
			continue
		}
		kind := &btxml.Kind{ID: id, Role: d.Role, Origin: sbt.UserDefined, Library: l, Ports: d.Attributes(), Operations: d.operations()}
		if replaced := kinds[id]; replaced != nil { // it still knows which way the other ports go
			for _, port := range replaced.Ports {
				if port.Required = false; kind.Port(port.Name) == nil {
					kind.Ports = append(kind.Ports, port)
				}
			}
		}
		kinds[id] = kind
	}
	s.kinds[l] = kinds
	return kinds
}
