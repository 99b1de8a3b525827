package dsl

import (
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// checkUnused checks the definitions that the tree never placed, and warns of them if asked.
func (r *resolver) checkUnused(warn bool) {
	unused := func(what string, name syntax.Name, used bool) {
		if warn && !used {
			r.warnf(name.Pos, "the %s %s is never used", what, quote(name.Text))
		}
	}
	kept := len(r.model.Variables)
	for _, s := range r.file.SubTrees {
		used := r.subTrees[s.Name.Text].used
		if unused("sub-tree", s.Name, used); !used {
			r.checkUnplacedTree(s.Root)
		}
	}
	for _, definition := range r.file.Leaves {
		l := r.leaves[definition.Name.Text]
		if unused(l.Keyword, l.Name, l.used); !l.used {
			r.checkUnplacedLeaf(l)
		}
	}
	r.model.Variables = r.model.Variables[:kept]
	for _, m := range r.file.Monitors {
		unused("monitor", m.Name, r.monitors[m.Name.Text].used)
	}
	for _, v := range r.file.Variables {
		unused("variable", v.Name, r.declarations[v.Name.Text].used)
	}
}

func (r *resolver) checkUnplacedTree(use *syntax.Node) {
	if use.Control == nil && !use.Insert {
		r.placeLeaf(&sbt.Node{Name: use.Name.Text, Pos: use.Name.Pos}, use)
	}
	for _, child := range use.Children {
		r.checkUnplacedTree(child)
	}
}

// checkUnplacedLeaf gives each parameter a value about which nothing is reported.
func (r *resolver) checkUnplacedLeaf(l *leaf) {
	n := &sbt.Node{Name: l.Name.Text, Pos: l.Name.Pos}
	s := r.enterLeaf(n, l)
	for _, p := range l.Parameters {
		s = s.with(p.Name.Text, meaning{constant: badExpr})
	}
	r.body(n, l, s)
}
