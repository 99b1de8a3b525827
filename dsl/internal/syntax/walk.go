package syntax

import (
	"slices"

	"sbtbmc/sbt"
)

// walk visits an expression and all within it, in loops and after "at" too.
func (e *Expr) walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	walkAll(e.Args, visit)
	if x := e.Extra; x != nil {
		x.Loop.walk(visit)
		x.At.walk(visit)
		x.Trace.walk(visit)
		if x.Bound != nil {
			walkAll(x.Bound.Items, visit)
		}
	}
}

func walkAll(list []Expr, visit func(*Expr)) {
	for i := range list {
		list[i].walk(visit)
	}
}

func (l *Loop) walk(visit func(*Expr)) {
	if l != nil {
		walkAll(l.Range.Items, visit)
		l.Filter.walk(visit)
	}
}

func (a *Assign) walk(visit func(*Expr)) {
	if a == nil {
		return
	}
	for _, c := range a.Cases {
		c.When.walk(visit)
		walkAll(c.Options, visit)
	}
}

func (v *Values) walk(visit func(*Expr)) {
	v.Default.walk(visit)
	for i := range v.Conditions {
		v.Conditions[i].When.walk(visit)
		v.Conditions[i].Assign.walk(visit)
	}
	for _, c := range v.Cells {
		for ; c != nil; c = c.Body {
			c.Loop.walk(visit)
			walkAll(c.Indexes, visit)
			c.Assign.walk(visit)
		}
	}
}

// Walk visits an expression and all within it.
func (e *Expr) Walk(visit func(*Expr)) { e.walk(visit) }

// Walk visits every expression in the values.
func (v *Values) Walk(visit func(*Expr)) { v.walk(visit) }

// mentions reports whether a walk meets a name that passes a test.
func mentions(walk func(func(*Expr)), test func(name string) bool) (found bool) {
	walk(func(e *Expr) { found = found || e.Kind == Reference && test(e.Text) })
	return found
}

func (l *Leaf) hasParameter(name string) bool {
	return slices.ContainsFunc(l.Parameters, func(p Parameter) bool { return p.Name.Text == name })
}

// NodeNames has the name of each node as it is written, by its place.
func (f *File) NodeNames() map[sbt.Pos]string {
	names := map[sbt.Pos]string{}
	f.eachNode(func(n *Node) { names[n.Name.Pos] = n.Name.Text })
	return names
}
