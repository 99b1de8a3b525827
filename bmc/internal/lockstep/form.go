package lockstep

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// forms numbers texts, so that what is the same in both trees, down to every statement, is one number.
type forms map[string]int

func (f forms) of(parts ...any) int {
	text := fmt.Sprintln(parts...)
	if f[text] == 0 {
		f[text] = len(f) + 1
	}
	return f[text]
}

// former finds the form of one program. Its own variables go by the order in which they appear, and
// those that it shares by their names.
type former struct {
	forms
	*usage
	names     map[*sbt.Variable]string
	node      *sbt.Node
	variables map[*sbt.Variable]int
	exprs     map[*sbt.Expr]int
	depths    map[*sbt.Stmt]int
	own       int
}

// sharedNames gives the shared variables of both trees the names by which they are paired. An entry
// that has moved into or out of a subtree keeps only the end of its name.
func sharedNames(usages [2]*usage) (names [2]map[*sbt.Variable]string) {
	counts := map[string]*[2]int{}
	count := func(name string, tree int) {
		if counts[name] == nil {
			counts[name] = new([2]int)
		}
		counts[name][tree]++
	}
	ending := func(v *sbt.Variable) string { return "/" + v.Name[strings.LastIndex(v.Name, "/")+1:] }
	for tree, u := range usages {
		for _, v := range u.model.Variables {
			count(v.Name, tree)
			count(ending(v), tree)
		}
	}
	for tree, u := range usages {
		names[tree] = map[*sbt.Variable]string{}
		for _, v := range u.model.Variables {
			switch once := [2]int{1, 1}; {
			case *counts[ending(v)] == once:
				names[tree][v] = ending(v)
			case *counts[v.Name] == once:
				names[tree][v] = v.Name
			default:
				names[tree][v] = fmt.Sprint(tree, " ", v.Index)
			}
		}
	}
	return names
}

func (f *former) program(program int) int {
	f.node, f.own = nil, 0
	if program != f.world {
		f.node = f.model.Nodes[program]
	}
	f.variables, f.exprs, f.depths = map[*sbt.Variable]int{nil: 0}, map[*sbt.Expr]int{nil: 0}, map[*sbt.Stmt]int{}
	var lists []int
	for _, list := range f.lists(program) {
		lists = append(lists, f.statements(list, 1))
	}
	return f.of(lists)
}

func (f *former) statements(list []*sbt.Stmt, depth int) int {
	var parts []int
	for _, s := range list {
		f.depths[s] = depth
		parts = append(parts, f.of(int(s.Kind), s.Rule, f.variable(s.Variable), f.expr(s.Index), f.assign(s.Value), f.expr(s.Expr),
			f.place(s.Node), f.depths[s.Target], f.statements(s.Body, depth+1), f.statements(s.Else, depth+1)))
	}
	return f.of(parts)
}

// place is 0 for the node itself or the driver's root, and counts its children from 1.
func (f *former) place(n *sbt.Node) int {
	if n == nil {
		return -1
	} else if f.node == nil {
		return n.Index
	}
	return slices.Index(f.node.Children, n) + 1
}

func (f *former) assign(a *sbt.Assign) int {
	var parts []int
	if a != nil {
		for _, c := range a.Cases {
			parts = append(parts, len(c.Options))
		}
	}
	eachOption(a, func(e *sbt.Expr) { parts = append(parts, f.expr(e)) })
	return f.of(parts)
}

func (f *former) expr(e *sbt.Expr) int {
	if _, known := f.exprs[e]; !known {
		args := make([]int, len(e.Args))
		for i, arg := range e.Args {
			args[i] = f.expr(arg)
		}
		f.exprs[e] = f.of(int(e.Op), e.Type, valueForm(e.Value), e.Readable, f.variable(e.Variable), f.place(e.Node), args, fmt.Sprintf("%p", e.Network))
	}
	return f.exprs[e]
}

func valueForm(v sbt.Value) string { return fmt.Sprintf("%s%q", v.Type(), v) }

func (f *former) variable(v *sbt.Variable) int {
	if _, known := f.variables[v]; !known {
		name := fmt.Sprintf("%q", f.names[v])
		if !f.shared[v] {
			f.own++
			name = fmt.Sprint(f.own)
		}
		f.variables[v] = f.of(name) // for the cells that read earlier ones
		var details []string
		for _, value := range append([]sbt.Value{v.Domain.Min, v.Domain.Max}, v.Domain.Members...) {
			details = append(details, valueForm(value))
		}
		for _, cell := range v.Cells {
			details = append(details, fmt.Sprint(f.assign(cell)))
		}
		f.variables[v] = f.of(name, int(v.Kind), v.Type, v.Input, v.Domain.Ranged, details)
	}
	return f.variables[v]
}
