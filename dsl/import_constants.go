package dsl

import "sbtbmc/sbt"

// bindConstants gives their values to the names that a C++ program registers for scripts, or sets once:
// a constant of the file, or a member of a set that the tree compares with a variable of that set.
// Such an entry would otherwise be free to change, and to differ from what a specification means by it.
func (r *resolver) bindConstants() {
	board := r.imported.board
	for _, c := range r.file.Constants {
		switch name, value := c.Name.Text, r.constants[c.Name.Text]; {
		case value == badExpr:
		case board.OnlyRead(name):
			r.bindValue(name, c.Name.Pos, value.Value)
		case board.Has(name):
			r.warnf(c.Name.Pos, "this hides the entry %s, which the tree writes and a constant cannot stand for", quote(name))
		}
	}
	for _, member := range r.file.Enumerations {
		if board.OnlyRead(member.Text) && board.MeetsOwnName(member.Text) {
			r.bindValue(member.Text, member.Pos, sbt.EnumValue(member.Text))
		}
	}
}

func (r *resolver) bindValue(key string, pos sbt.Pos, value sbt.Value) {
	v := &sbt.Variable{Name: key, Pos: pos, Kind: sbt.Frozen, Type: value.Type(), Hidden: true, Index: len(r.model.Variables),
		Cells: []*sbt.Assign{{Cases: []sbt.Case{{Options: []*sbt.Expr{r.constantExpr(value)}}}}}}
	if v.Type != sbt.Bool {
		v.Domain.Members = []sbt.Value{value}
	}
	if v.Type == sbt.Enum {
		r.mention(value.String())
	}
	r.model.Variables = append(r.model.Variables, v)
	r.imported.board.Bind(key, v)
}
