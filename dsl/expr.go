package dsl

import (
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// fits reports whether a value of one type may stand where another is wanted.
func fits(have, want sbt.Type) bool { return have == want || have == sbt.Int && want == sbt.Real }

func (r *resolver) require(e *sbt.Expr, pos sbt.Pos, want sbt.Type, what string) *sbt.Expr {
	if want == sbt.Bool {
		e = r.textAsTruth(e)
	}
	if e == badExpr || fits(e.Type, want) {
		return e
	}
	if e.Type == sbt.Real && want == sbt.Int {
		return r.errorf(pos, "%s must be INT, but this is REAL; %s makes it an integer", what, r.inForm("(floor, …)", `"div" or floor(…)`))
	}
	return r.errorf(pos, "%s must be %s, but this is %s", what, want, e.Type)
}

func (r *resolver) typed(e *syntax.Expr, want sbt.Type, what string, s scope) *sbt.Expr {
	return r.require(r.expr(e, s), e.Pos, want, what)
}

func (r *resolver) expr(e *syntax.Expr, s scope) *sbt.Expr {
	r.spend(e.Pos, 1)
	if r.imported != nil {
		if result := r.importedExpr(e, s); result != nil {
			return result
		}
	}
	switch e.Kind {
	case syntax.Call:
		r.descend(e.Pos, 1)
		result := r.call(e, s)
		r.depth--
		return result
	case syntax.Reference:
		return r.reference(e, s)
	case syntax.Infinity:
		return r.errorf(e.Pos, "+oo can only be the upper bound of a temporal operator")
	}
	return r.member(r.literal(e), e.Pos)
}

func (r *resolver) descend(pos sbt.Pos, levels int) {
	r.depth += levels
	if r.peak = max(r.peak, r.depth); r.depth > maxExprDepth {
		r.pastLimit(pos, "expressions, with the DEFINEs they read, nest deeper than the limit of %d", maxExprDepth)
	}
}

func (r *resolver) reference(e *syntax.Expr, s scope) *sbt.Expr {
	if m := r.lookup(e.Text, s); m.constant != nil {
		return r.member(m.constant, e.Pos)
	} else if member := r.bareMember(m); member != nil && e.Extra == nil {
		return member
	} else if m.variable == nil && e.Text == "any" && e.Extra == nil && !r.isLocal("any") {
		return r.arbitrary(e, s)
	} else if m.variable == nil && e.Extra == nil && r.isBareText(m.word) {
		return r.text(r.constantExpr(sbt.EnumValue(m.word)), e.Pos)
	}
	v := r.variableOf(e, s)
	switch {
	case v == nil:
		return badExpr
	case v.Array:
		return r.errorf(e.Pos, "%s is an array; read a cell with %s", quote(e.Text), r.inForm("(index, "+e.Text+", …)", e.Text+"[…]"))
	}
	if r.noteRead(v, e.Pos, s); v.broken || v.declaration.Inferred && v.progress != finished {
		return badExpr
	}
	if e.Extra == nil {
		return v.read
	}
	read := *v.read
	return r.modified(&read, e, s)
}

// variableOf resolves a name that must be a variable, and is nil after an error.
func (r *resolver) variableOf(e *syntax.Expr, s scope) *variable {
	m := r.lookup(e.Text, s)
	if e.Kind != syntax.Reference && e.Kind != syntax.String || m.constant != nil {
		if m.constant != badExpr {
			r.errorf(e.Pos, "expected a variable, but %s is not one", quote(e.Text))
		}
		return nil
	}
	if e.Extra != nil && s.spec == "" {
		r.errorf(e.Pos, `"node", "at" and "trace" can only be used in specifications`)
		return nil
	}
	if r.isLocal(m.word) && e.Extra != nil && e.Extra.Node != nil {
		node := r.nodeNamed(e.Extra.Node, s)
		if m = r.lookupVariable(m.word, node); node != nil && m.variable == nil {
			r.errorf(e.Extra.Node.Pos, "the node %s has no local variable %s", quote(node.Name), quote(m.word))
		}
	} else if m.variable == nil {
		r.unknown(m.word, e.Pos, s)
	}
	if m.variable == nil || m.variable.broken {
		return nil
	}
	return m.variable
}

// modified applies the "at" and "trace" of a name to a read or a status test.
func (r *resolver) modified(read *sbt.Expr, name *syntax.Expr, s scope) *sbt.Expr {
	if name.Extra == nil {
		return read
	}
	if at := name.Extra.At; at != nil {
		const pastAnyStage = 1 << 30
		stage, _ := r.constantOf(at, sbt.Int, `the stage after "at"`, s)
		if k, small := stage.Int64(); small && k >= 0 && k < pastAnyStage {
			read.Stage = int32(k)
		} else if stage.Compare(sbt.IntValue(sbt.EndOfTick)) < 0 {
			return r.errorf(at.Pos, `the stage after "at" counts statements from 0, or is -1 for the end of the tick; there is no stage %s`, syntax.Clip(stage.String()))
		}
	}
	if trace := name.Extra.Trace; trace != nil {
		run, ok := r.constantOf(trace, sbt.Int, `the number after "trace"`, s)
		read.Second = run.Equal(sbt.IntValue(2))
		if ok && !read.Second && !run.Equal(sbt.IntValue(1)) {
			return r.errorf(trace.Pos, "there are two runs: trace 1 and trace 2")
		}
		if read.Second && !r.model.Hypersafety {
			return r.errorf(trace.Pos, "trace 2 needs configuration { hypersafety }")
		}
	}
	return read
}

func (r *resolver) index(e *syntax.Expr, s scope) *sbt.Expr {
	s.temporal, s.integral = false, true
	name := &e.Args[0]
	v, cell := r.variableOf(name, s), r.typed(&e.Args[1], sbt.Int, "an index", s)
	switch {
	case v == nil || cell == badExpr:
		return badExpr
	case !v.Array:
		return r.errorf(name.Pos, "%s is not an array", quote(name.Text))
	}
	read := &sbt.Expr{Op: sbt.OpIndex, Type: v.Type, Pos: e.Pos, Variable: v.Variable, Args: []*sbt.Expr{cell},
		Stage: sbt.EndOfTick, Readable: int32(len(v.Cells))}
	if v == s.owner && s.cell >= 0 {
		read.Readable, r.chained = int32(s.cell), true
	} else {
		r.noteRead(v, name.Pos, s)
	}
	return r.modified(read, name, s)
}

func (r *resolver) status(op sbt.Op, e *syntax.Expr, s scope) *sbt.Expr {
	switch {
	case s.spec == "":
		return r.errorf(e.Pos, "%s can only be used in specifications", e.Text)
	case len(e.Args) != 1:
		return r.errorf(e.Pos, "%s takes the name of one node", e.Text)
	}
	node := r.nodeNamed(&e.Args[0], s)
	if node == nil {
		return badExpr
	}
	return r.modified(&sbt.Expr{Op: op, Node: node, Pos: e.Pos}, &e.Args[0], s)
}
