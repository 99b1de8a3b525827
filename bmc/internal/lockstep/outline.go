package lockstep

import (
	"cmp"
	"fmt"
	"slices"

	"sbtbmc/sbt"
)

// Outlines returns two XML trees with each subtree that they have in common cut down to a stub, or
// nothing if they have none. If the outlines behave alike then so do the trees, though not the reverse.
//
// A stub may answer whatever its subtree can, and whatever is done to it is a call. So in outlines that
// never part, two such subtrees are ticked and halted alike, in one order with everything else. They
// have the same programs, and by induction the same memory and blackboard, provided that only such
// subtrees write what they read. A change to a large tree is thus judged by the nodes around it.
func Outlines(older, newer *sbt.Model) [][2]*sbt.Model {
	o := newOutliner(older, newer)
	if o == nil || !driverIsPlain(older) || isLeaf(newer.Nodes[0]) {
		return nil
	} else if o.findTwins(); len(o.twins) == 0 {
		return nil
	}
	return [][2]*sbt.Model{{o.outline(Old), o.outline(New)}}
}

// newOutliner is nil unless two trees are from XML, and have the same environment and driver.
func newOutliner(older, newer *sbt.Model) *outliner {
	if older.Document == nil || newer.Document == nil {
		return nil
	}
	models := [2]*sbt.Model{older, newer}
	o := &outliner{usages: [2]*usage{newUsage(older), newUsage(newer)}}
	o.names, o.kinds = sharedNames(o.usages), pair(models).kinds
	all := forms{}
	var worlds [2]int
	for tree, u := range o.usages {
		f, ids := &former{forms: all, usage: u, names: o.names[tree]}, identities(u.model)
		o.forms[tree], o.own[tree], o.sizes[tree], o.open[tree] = make([]int, u.world), make([]int, u.world), make([]int, u.world), map[*sbt.Variable]bool{}
		for i, n := range slices.Backward(u.model.Nodes) {
			parts := []int{f.program(i), all.of(ids[i].id, withoutPaths(ids[i], 0, 0).ports), len(n.Children)}
			if o.sizes[tree][i] = 1; isLeaf(n) && !isBookkeeping(n) {
				parts = append(parts, o.kinds[tree][i])
			}
			o.own[tree][i] = all.of(parts)
			for _, child := range n.Children {
				parts, o.sizes[tree][i] = append(parts, o.forms[tree][child.Index]), o.sizes[tree][i]+o.sizes[tree][child.Index]
			}
			o.forms[tree][i] = all.of(parts)
		}
		worlds[tree] = f.program(u.world)
	}
	if worlds[Old] != worlds[New] {
		return nil
	}
	return o
}

// findTwins settles on the subtrees to cut down, and reports whether any variable is left open.
func (o *outliner) findTwins() (open bool) {
	for o.match(); o.widen(); open = true {
		o.match()
	}
	return open
}

// driverIsPlain reports whether the driver asks for the root's stored status only before it ticks or
// changes it, so that the root can show what it was.
func driverIsPlain(m *sbt.Model) bool {
	root, driver := m.Nodes[0], m.Document.Driver
	first := slices.IndexFunc(driver, func(s *sbt.Stmt) (acts bool) {
		sbt.EachStmt([]*sbt.Stmt{s}, func(inner *sbt.Stmt) { acts = acts || inner.Node != nil || inner.Kind == sbt.HaltTreeStmt })
		return acts
	})
	return !isLeaf(root) && driver[first].Kind == sbt.TickStmt && !readsStored(driver[first:], root)
}

// outliner finds the subtrees that two trees have in common. Its arrays are by tree.
type outliner struct {
	usages       [2]*usage
	names        [2]map[*sbt.Variable]string
	kinds        [2][]int
	forms, sizes [2][]int // of the subtree at each node
	own          [2][]int // the form of each node by itself
	// open has the variables that may differ between the trees, which no stub may stand for a use of.
	open [2]map[*sbt.Variable]bool

	twins   [][2]int  // the roots of the subtrees
	covered [2][]bool // by node: it is in one
}

// match pairs subtrees of one form, the largest first.
func (o *outliner) match() {
	order := make([]int, len(o.forms[Old]))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(o.sizes[Old][b], o.sizes[Old][a]) })
	candidates := map[int][]int{}
	for i, form := range o.forms[New] {
		candidates[form] = append(candidates[form], i)
	}
	o.twins, o.covered = nil, [2][]bool{make([]bool, len(o.forms[Old])), make([]bool, len(o.forms[New]))}
	for _, node := range order {
		if o.covered[Old][node] || !o.worthAStub(node) {
			continue
		}
		form := o.forms[Old][node]
		if candidates[form] = slices.DeleteFunc(candidates[form], func(other int) bool { return o.covered[New][other] }); len(candidates[form]) > 0 {
			twin := [2]int{node, candidates[form][0]}
			o.twins = append(o.twins, twin)
			for tree, root := range twin {
				for i := range o.sizes[tree][root] {
					o.covered[tree][root+i] = true
				}
			}
		}
	}
}

// worthAStub leaves out what uses an open variable, and a leaf that has no more state than a stub.
func (o *outliner) worthAStub(root int) bool {
	u, shares := o.usages[Old], false
	for node := root; node < root+o.sizes[Old][root]; node++ {
		for _, v := range slices.Concat(u.reads[node], u.writes[node]) {
			if shares = shares || u.shared[v]; o.open[Old][v] {
				return false
			}
		}
	}
	return shares || o.sizes[Old][root] > 1
}

// widen opens, in both trees, the shared variables that a node outside the stubs writes, or that the
// environment works out from an open one. It reports whether there were more.
func (o *outliner) widen() (grew bool) {
	opened := map[string]bool{}
	for tree, u := range o.usages {
		for program, writes := range u.writes {
			if program == u.world && slices.ContainsFunc(u.reads[program], func(v *sbt.Variable) bool { return o.open[tree][v] }) || program != u.world && !o.covered[tree][program] {
				for _, v := range writes {
					opened[o.names[tree][v]] = opened[o.names[tree][v]] || u.shared[v]
				}
			}
		}
	}
	for tree := range o.usages {
		for v, name := range o.names[tree] {
			if opened[name] && !o.open[tree][v] {
				o.open[tree][v], grew = true, true
			}
		}
	}
	return grew
}

// readsStored reports whether a program asks for the status that a node stores.
func readsStored(list []*sbt.Stmt, n *sbt.Node) (reads bool) {
	seen := map[*sbt.Expr]bool{nil: true}
	var look func(*sbt.Expr)
	look = func(e *sbt.Expr) {
		if !seen[e] {
			seen[e], reads = true, reads || e.Op == sbt.OpStored && e.Node == n
			eachPart(e, look)
		}
	}
	sbt.EachStmt(list, func(s *sbt.Stmt) {
		look(s.Index)
		look(s.Expr)
		eachOption(s.Value, look)
	})
	return reads
}

// watched has the names of the variables that what is left of either tree reads.
func (o *outliner) watched() map[string]bool {
	watched := map[string]bool{}
	for tree, u := range o.usages {
		for program, reads := range u.reads {
			for _, v := range reads {
				if program == u.world || !o.covered[tree][program] {
					watched[o.names[tree][v]] = true
				}
			}
		}
	}
	return watched
}

// outline copies one of the trees with its stubs.
func (o *outliner) outline(tree int) *sbt.Model {
	u, stubs := o.usages[tree], map[*sbt.Node]int{}
	c := newCopier(u.model)
	for i, twin := range o.twins {
		stubs[u.model.Nodes[twin[tree]]] = i
	}
	watched := o.watched()
	var place func(n, parent *sbt.Node)
	place = func(n, parent *sbt.Node) {
		copied := c.place(n, parent)
		if number, isStub := stubs[n]; isStub {
			var writes []*sbt.Variable
			for _, v := range slices.Concat(u.writes[n.Index : n.Index+o.sizes[tree][n.Index]]...) {
				if u.shared[v] && watched[o.names[tree][v]] && !slices.Contains(writes, v) {
					writes = append(writes, v)
				}
			}
			c.stub(n, number, writes)
			return
		}
		o.keep(tree, c, n, copied)
		for _, child := range n.Children {
			place(child, copied)
		}
	}
	place(u.model.Nodes[0], nil)
	outline := c.finish()
	if readsStored(u.model.Document.Driver, u.model.Nodes[0]) {
		c.showStored(outline.Nodes[0])
	}
	return outline
}

// keep has a node's programs copied. A leaf stays paired as it is in the whole trees.
func (o *outliner) keep(tree int, c *copier, n, copied *sbt.Node) {
	if c.kept = append(c.kept, n); isLeaf(n) && !isBookkeeping(n) {
		copied.Leaf, copied.Program.Label, copied.Program.Attributes = fmt.Sprint("#leaf ", o.kinds[tree][n.Index]), "", nil
	}
}
