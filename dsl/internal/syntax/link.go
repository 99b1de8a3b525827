package syntax

import (
	"maps"
	"slices"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

// link settles what a short form means by a bare name, once the whole file has been read: a member
// in a set, a named enumeration, a sub-tree.
func (p *parser) link() {
	f := &p.file
	types, constants := map[string]*Range{}, map[string]bool{}
	for _, c := range f.Constants {
		constants[c.Name.Text] = true
	}
	for i := range f.enumTypes {
		t := &f.enumTypes[i]
		if t.name.Text != "" && types[t.name.Text] != nil {
			p.errorAt(t.name.Pos, "the enumeration %q is declared twice", Clip(t.name.Text))
		}
		types[t.name.Text] = &t.members
		f.declareMembers(&t.members, constants)
	}
	variables := slices.Concat(f.Variables, p.lets)
	for _, leaf := range f.Leaves {
		for _, s := range leaf.Body {
			if s.Kind == DeclareStmt {
				variables = append(variables, s.Variable)
			}
		}
		for i := range leaf.Parameters {
			parameter := &leaf.Parameters[i]
			if parameter.Domain != nil {
				f.declareMembers(parameter.Domain, constants)
				parameter.Type = parameter.Domain.plainType()
			} else if name := parameter.TypeName.Text; name != "" && types[name] != nil {
				parameter.TypeName, parameter.Domain = Name{}, types[name]
			}
		}
	}
	p.linkImport(variables[len(f.Variables):], types)
	for _, v := range variables {
		switch name := v.typeName; {
		case name.Text != "":
			if v.Domain = types[name.Text]; v.Domain == nil && (name.Text == "string" || name.Text == "str") {
				p.errorAt(name.Pos, `list the texts that %q may hold, as in {home, "loading bay"}`, Clip(v.Name.Text))
			} else if v.Domain == nil {
				known := slices.Concat(slices.Collect(maps.Keys(types)), slices.Collect(maps.Keys(shortTypes)))
				p.errorAt(name.Pos, "unknown type %q%s", Clip(name.Text), spell.Hint(name.Text, slices.Values(known)))
			}
		case v.Short && v.Domain != nil:
			f.declareMembers(v.Domain, constants)
		case v.Type == sbt.Enum && v.Kind != sbt.Defined && v.Domain == nil:
			p.errorAt(v.Name.Pos, "list the members that %q may hold, as in {idle, busy}", Clip(v.Name.Text))
		}
	}
	f.linkSubTrees()
}

func (f *File) declareMembers(set *Range, constants map[string]bool) {
	for i := range set.Items {
		if member := &set.Items[i]; !set.Interval && (member.Kind == String || member.Kind == Reference && !constants[member.Text]) {
			member.Kind = String
			f.Enumerations = append(f.Enumerations, Name{member.Text, member.Pos})
		}
	}
}

// plainType is that of a range's values, as far as its literals show.
func (r *Range) plainType() sbt.Type {
	t := sbt.Int
	for _, item := range r.Items {
		switch item.Kind {
		case String:
			return sbt.Enum
		case Boolean:
			return sbt.Bool
		case Decimal:
			t = sbt.Real
		}
	}
	return t
}

// Choice is the expression for any of a range's values.
func (r *Range) Choice() *Expr {
	choice := &Expr{Kind: Call, Form: Applied, Text: "one_of", Pos: r.Pos, Args: r.Items}
	if r.Interval {
		choice.Text = "any"
	}
	return choice
}

func (f *File) linkSubTrees() {
	inserted := map[string]bool{}
	for _, s := range f.SubTrees {
		inserted[s.Name.Text] = true
	}
	for _, leaf := range f.Leaves {
		delete(inserted, leaf.Name.Text)
	}
	f.eachNode(func(n *Node) {
		if n.Short && n.Name == n.Leaf && len(n.Arguments) == 0 && inserted[n.Name.Text] {
			n.Insert, n.Leaf = true, Name{}
		}
	})
}

// eachNode visits the nodes of the tree and of the sub-trees, as they are written.
func (f *File) eachNode(visit func(*Node)) {
	var walk func(*Node)
	walk = func(n *Node) {
		visit(n)
		for _, child := range n.Children {
			walk(child)
		}
	}
	if f.Root != nil {
		walk(f.Root)
	}
	for _, s := range f.SubTrees {
		walk(s.Root)
	}
}
