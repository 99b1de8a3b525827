// Package model is the data that the interpreter and the encoding share: a tree, its variables and
// its specifications. It has no evaluation logic. Package sbt exports its types.
package model

import (
	"fmt"
	"slices"
	"strings"
)

// Model is a tree with its variables, environment and specifications.
type Model struct {
	Enumerations []string
	// Variables is in the order of initialisation: declared ones first, then locals in tree order.
	Variables    []*Variable
	Prerequisite *Expr
	Environment  []*Assignment
	// Nodes is in depth-first order, so the root is first.
	Nodes []*Node
	Specs []*Spec
	// Assumptions are LTL formulas. Only the runs that satisfy them all count.
	Assumptions []*Spec
	// Hypersafety makes the specifications speak of two independent runs in lockstep.
	Hypersafety bool
	// Document is nil unless the tree comes from XML.
	Document *Document
	// Tables says how the encoding represents each network; package bmc works them out by itself.
	// Without one, an exact network is piecewise-linear terms, and any use of another is a fault.
	Tables map[*Network]*Table
	// ShortForm says that reports should write formulas in infix, as the source does.
	ShortForm bool
}

// Finite reports whether every variable that holds state has a finite domain.
func (m *Model) Finite() bool {
	for _, v := range m.Variables {
		if v.Kind != Defined && v.Type != Bool && (v.Domain.Unbounded() || v.Type == Real && v.Domain.Ranged) {
			return false
		}
	}
	return true
}

// Pos is a place in a source file. Lines and columns count from 1.
type Pos struct{ Line, Col int32 }

func (p Pos) String() string { return fmt.Sprintf("%d:%d", p.Line, p.Col) }

// Scope says where a variable lives.
type Scope uint8

// The scopes: bl, env and local.
const (
	Blackboard Scope = iota
	Environment
	Local
)

// VariableKind says whether a variable holds state.
type VariableKind uint8

// The kinds of variable: VAR, FROZENVAR and DEFINE.
const (
	Mutable VariableKind = iota
	Frozen
	Defined
	// Temporary is a scalar that lives within one run of a Program. It is not in Model.Variables.
	Temporary
)

// Variable is a scalar or an array.
type Variable struct {
	Index  int    // position in Model.Variables
	Name   string // a local is "node.name"
	Pos    Pos
	Scope  Scope
	Owner  *Node // the action that holds a local
	Kind   VariableKind
	Type   Type
	Domain Domain
	Array  bool
	// Input marks a variable that an instant statement of the environment chooses anew, before any
	// other. What it holds before that is never read: "at 0" is the chosen value.
	Input bool
	// Hidden marks a variable that the source does not have, such as one that remembers the
	// condition of an "if". Reports leave it out.
	Hidden bool
	// Confined marks a Temporary that is known never to be given a value outside its domain, so
	// that no engine need prove it.
	Confined bool
	// Cells has the initial value, or for a DEFINE the formula, of each cell; a scalar has one
	// cell.
	Cells []*Assign
}

// CellName is the name of a scalar, or "name[cell]".
func CellName(v *Variable, cell int) string {
	if v.Array {
		return fmt.Sprintf("%s[%d]", v.Name, cell)
	}
	return v.Name
}

// Domain is the set of values a variable may hold between ticks: Members if there are any, else
// the numbers of its type from Min to Max if Ranged, else the whole type.
type Domain struct {
	Ranged   bool
	Min, Max Value
	Members  []Value
}

// Unbounded reports whether the domain is the variable's whole type.
func (d Domain) Unbounded() bool { return !d.Ranged && len(d.Members) == 0 }

// Contains reports whether v, which is of the right type, is in the domain.
func (d Domain) Contains(v Value) bool {
	if d.Ranged {
		return d.Min.Compare(v) <= 0 && v.Compare(d.Max) <= 0
	}
	return len(d.Members) == 0 || slices.ContainsFunc(d.Members, v.Equal)
}

func (d Domain) String() string {
	if d.Ranged {
		return fmt.Sprintf("[%s, %s]", d.Min, d.Max)
	}
	members := make([]string, len(d.Members))
	for i, member := range d.Members {
		members[i] = member.String()
	}
	return "{" + strings.Join(members, ", ") + "}"
}

// Assign computes a value. The first case whose condition holds gives the options.
type Assign struct{ Cases []Case }

// Case offers one or more options, of which one is chosen and then evaluated.
type Case struct {
	When    *Expr // nil in the last case of an Assign, and only there
	Options []*Expr
}

// Assignment is one statement, and one stage of its variable. Nodes never share one.
type Assignment struct {
	Pos      Pos
	Variable *Variable
	// Instant matters in Model.Environment and in a WriteEnvironment step.
	Instant bool
	// Entries are all evaluated, in order and index first, before any cell changes. Where two
	// hit one cell the first wins.
	Entries []Entry
}

// Entry assigns one cell.
type Entry struct {
	Index *Expr // nil for a scalar
	Value *Assign
}

// SpecKind is the logic of a specification, spelled as in the source.
type SpecKind string

// The kinds of specification.
const (
	Invariant SpecKind = "INVARSPEC"
	LTL       SpecKind = "LTLSPEC"
	CTL       SpecKind = "CTLSPEC"
	// Possible holds if some run reaches a tick in which the formula is true.
	Possible SpecKind = "POSSIBLE"
)

// Spec is a specification.
type Spec struct {
	Number  int // counts from 1, in source order
	Kind    SpecKind
	Pos     Pos
	Text    string // the source on one line, without comments
	Formula *Expr
	Name    string // empty if it has none
}
