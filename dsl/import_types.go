package dsl

import (
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// suggestTypes tells the board how the file and the command line use its entries. An entry's type is
// final once it is first read, and one that was guessed to be whole would make "x == 0.5" impossible.
func (r *resolver) suggestTypes(options Options) {
	specs := slices.Concat(r.file.Specs, r.file.Assumptions)
	for i, text := range slices.Concat(options.Checks, options.Assumptions) {
		if s, _ := syntax.ParseFormula(text, i >= len(options.Checks), 1); s != nil { // its errors are reported later
			specs = append(specs, s)
		}
	}
	for _, s := range specs {
		usage{resolver: r}.condition(&s.Formula)
	}
	for _, leaf := range r.file.Leaves {
		u := usage{r, leaf.Parameters}
		u.condition(leaf.Condition)
		u.statements(leaf.Body)
	}
	for _, v := range r.file.Variables {
		if v.Kind == sbt.Defined {
			v.Values.Walk(usage{resolver: r}.operation)
		}
	}
}

// usage looks at expressions before they are resolved. Parameters hide the entries of their names.
type usage struct {
	*resolver
	parameters []syntax.Parameter
}

func (u usage) statements(list []*syntax.Stmt) {
	for _, s := range list {
		if s.Kind == syntax.IfStmt {
			u.condition(s.Expr)
		} else if s.Expr.Walk(u.operation); s.Kind == syntax.AssignStmt && s.Expr != nil {
			u.meet([]syntax.Expr{{Kind: syntax.Reference, Text: s.Name.Text}, *s.Expr})
		}
		u.statements(s.Body)
		u.statements(s.Else)
	}
}

func (u usage) condition(e *syntax.Expr) {
	if e != nil {
		u.suggest(e, btxml.BoolPort)
		e.Walk(u.operation)
	}
}

func (u usage) operation(e *syntax.Expr) {
	switch op := operatorOf(e); {
	case op.Temporal() || sbt.OpNot <= op && op <= sbt.OpImplies:
		for i := range e.Args {
			u.suggest(&e.Args[i], btxml.BoolPort)
		}
	case op == sbt.OpIf && len(e.Args) > 0:
		u.suggest(&e.Args[0], btxml.BoolPort)
	case sbt.OpEq <= op && op <= sbt.OpGte && len(e.Args) == 2:
		u.meet(e.Args)
	}
}

// meet gives the sides of a comparison each other's types.
func (u usage) meet(sides []syntax.Expr) {
	for i := range sides {
		fractional := sides[i].Contains(func(e *syntax.Expr) bool { return u.typeOf(e) == btxml.RealPort })
		for j := range sides {
			if fractional {
				sides[j].Walk(func(e *syntax.Expr) { u.suggest(e, btxml.RealPort) })
			} else if t := u.typeOf(&sides[i]); t != btxml.AnyPort {
				u.suggest(&sides[j], t)
			}
		}
	}
}

var suggestions = map[sbt.Type]btxml.PortType{sbt.Bool: btxml.BoolPort, sbt.Real: btxml.RealPort, sbt.Enum: btxml.TextPort}

// typeOf is AnyPort for a whole number, and where the type does not show.
func (u usage) typeOf(e *syntax.Expr) btxml.PortType {
	switch {
	case e.Kind == syntax.Boolean:
		return btxml.BoolPort
	case e.Kind == syntax.String:
		return btxml.TextPort
	case e.Kind == syntax.Decimal || operatorOf(e) == sbt.OpRdiv:
		return btxml.RealPort
	case e.Kind != syntax.Reference:
	case u.parameter(e.Text) != nil:
		return suggestions[u.parameter(e.Text).Type]
	case u.constants[e.Text] != nil:
		return suggestions[u.constants[e.Text].Type]
	case u.declarations[e.Text] != nil && u.declarations[e.Text].global != nil:
		return suggestions[u.declarations[e.Text].global.Type]
	case u.enumerations[e.Text] || !u.imported.board.Has(e.Text) && u.isBareText(e.Text):
		return btxml.TextPort
	}
	return btxml.AnyPort
}

func (u usage) parameter(name string) *syntax.Parameter {
	if i := slices.IndexFunc(u.parameters, func(p syntax.Parameter) bool { return p.Name.Text == name }); i >= 0 {
		return &u.parameters[i]
	}
	return nil
}

func (u usage) suggest(e *syntax.Expr, t btxml.PortType) {
	switch {
	case e.Kind == syntax.Call && e.Text == "entry" && len(e.Args) == 1:
		u.imported.board.Suggest(e.Args[0].Text, t)
	case e.Kind == syntax.Reference && u.parameter(e.Text) == nil && u.constants[e.Text] == nil && u.declarations[e.Text] == nil:
		u.imported.board.Suggest(e.Text, t)
	}
}
