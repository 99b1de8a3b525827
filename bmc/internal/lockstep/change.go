package lockstep

import (
	"maps"
	"slices"

	"sbtbmc/sbt"
)

// Changes returns a pair of small trees for each place in which two XML trees differ, or nothing if
// that cannot be done. If each pair behaves alike then so do the trees, though not the reverse.
//
// A pair is the outlines of the two subtrees around the change, under a parent that may do anything to
// them, in a world that may change any variable. All else is the same in both trees, and can see of
// the subtrees only their answers, their stored status, and what their stubs write.
func Changes(older, newer *sbt.Model) (pairs [][2]*sbt.Model) {
	o := newOutliner(older, newer)
	if o == nil {
		return nil
	}
	for _, place := range o.changesBelow([2]*sbt.Node{older.Nodes[0], newer.Nodes[0]}) {
		if place[Old].Parent == nil {
			return nil
		}
		havoc := o.sharedBy(place)
		part := newOutliner(o.cut(Old, place[Old], havoc), o.cut(New, place[New], havoc))
		if part == nil || part.findTwins() {
			return nil
		}
		pairs = append(pairs, [2]*sbt.Model{part.outline(Old), part.outline(New)})
	}
	return pairs
}

// changesBelow finds the highest nodes that differ in themselves. It takes in their parent, since a
// change is seldom harmless under every parent.
func (o *outliner) changesBelow(pair [2]*sbt.Node) (places [][2]*sbt.Node) {
	same := func(forms [2][]int, pair [2]*sbt.Node) bool {
		return forms[Old][pair[Old].Index] == forms[New][pair[New].Index]
	}
	if same(o.forms, pair) {
		return nil
	} else if !same(o.own, pair) {
		return [][2]*sbt.Node{pair}
	}
	for i, child := range pair[Old].Children {
		children := [2]*sbt.Node{child, pair[New].Children[i]}
		if !same(o.own, children) {
			return [][2]*sbt.Node{pair}
		}
		places = append(places, o.changesBelow(children)...)
	}
	return places
}

// sharedBy lists the names of the variables that either subtree shares, and that can change.
func (o *outliner) sharedBy(roots [2]*sbt.Node) []string {
	names := map[string]bool{}
	for tree, u := range o.usages {
		for node := roots[tree].Index; node < roots[tree].Index+o.sizes[tree][roots[tree].Index]; node++ {
			for _, v := range slices.Concat(u.reads[node], u.writes[node]) {
				if u.shared[v] && v.Kind == sbt.Mutable {
					names[o.names[tree][v]] = true
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// cut copies a subtree on its own. Each tick does one thing to it, and then tells what it stores.
func (o *outliner) cut(tree int, top *sbt.Node, havoc []string) *sbt.Model {
	from := *o.usages[tree].model
	from.Environment, from.Document = nil, &sbt.Document{}
	for _, name := range havoc {
		if i := slices.IndexFunc(from.Variables, func(v *sbt.Variable) bool { return o.names[tree][v] == name }); i >= 0 {
			for _, s := range anyValue(from.Variables[i]) {
				from.Environment = append(from.Environment, &sbt.Assignment{Variable: s.Variable, Instant: true, Entries: []sbt.Entry{{Index: s.Index, Value: s.Value}}})
			}
		}
	}
	c := newCopier(&from)
	parent := c.add(nil, sbt.Node{Name: "#parent", Leaf: "#parent", Program: &sbt.Program{Role: sbt.ControlRole}})
	c.nodes[top.Parent] = parent
	for _, n := range from.Nodes[top.Index:][:o.sizes[tree][top.Index]] {
		o.keep(tree, c, n, c.place(n, c.nodes[n.Parent]))
	}
	part, child := c.finish(), c.nodes[top]
	either := func(name string, yes, no []*sbt.Stmt) []*sbt.Stmt {
		v := &sbt.Variable{Name: name, Kind: sbt.Temporary, Type: sbt.Bool}
		return []*sbt.Stmt{assign(sbt.LetStmt, v, anyOf(v)), {Kind: sbt.IfStmt, Expr: read(v), Body: yes, Else: no}}
	}
	every := []sbt.Status{sbt.Invalid, sbt.Success, sbt.Running, sbt.Failure, sbt.Skipped}
	answer, given, stored := temporary("answer", every...), temporary("given", every...), temporary("stored", every[:len(every)-1]...)
	deeds := []*sbt.Stmt{{Kind: sbt.TickStmt, Node: child, Variable: given}, assign(sbt.AssignStmt, answer, read(given))}
	deeds = either("resets", []*sbt.Stmt{{Kind: sbt.ResetStmt, Node: child}}, deeds)
	deeds = either("halts", []*sbt.Stmt{{Kind: sbt.HaltStmt, Node: child}}, deeds)
	if storesIn(top.Parent.Program, top) {
		deeds = either("stores", []*sbt.Stmt{assign(sbt.LetStmt, stored, anyOf(stored)), {Kind: sbt.StoreStmt, Node: child, Expr: read(stored)}}, deeds)
	}
	tell := byStored(child, "#stores", func(id string) []*sbt.Stmt { return c.call(parent, id, []sbt.Status{sbt.Success}, nil) })
	parent.Program.Tick = slices.Concat([]*sbt.Stmt{assign(sbt.LetStmt, answer, status(sbt.Skipped))}, deeds, tell, []*sbt.Stmt{{Kind: sbt.ReturnStmt, Expr: read(answer)}})
	part.Document.Driver = slices.Concat([]*sbt.Stmt{{Kind: sbt.TickStmt, Node: parent, Variable: temporary("root", every...)}},
		either("sweeps", []*sbt.Stmt{{Kind: sbt.HaltTreeStmt}}, nil))
	return part
}

func storesIn(p *sbt.Program, child *sbt.Node) (stores bool) {
	sbt.EachStmt(slices.Concat(p.Tick, p.Halt), func(s *sbt.Stmt) { stores = stores || s.Kind == sbt.StoreStmt && s.Node == child })
	return stores
}
