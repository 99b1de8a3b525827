package compile

import (
	"sbtbmc/dsl/internal/narrow"
	"sbtbmc/sbt"
)

var (
	yes, no = &sbt.Expr{Value: sbt.BoolValue(true)}, &sbt.Expr{}
	// statusWords has the names of the statuses, and statusConstants their only constants, by number.
	statusWords     = []string{"idle", "success", "running", "failure", "skipped"}
	statusConstants = [...]*sbt.Expr{integer(0), integer(1), integer(2), integer(3), integer(4)}
)

func integer(n int) *sbt.Expr { return &sbt.Expr{Type: sbt.Int, Value: sbt.IntValue(int64(n))} }

func truth(holds bool) *sbt.Expr {
	if holds {
		return yes
	}
	return no
}

func isConstant(e *sbt.Expr) bool { return e.Op == sbt.OpConst }

// logic builds an operation whose result is a Bool.
func logic(op sbt.Op, args ...*sbt.Expr) *sbt.Expr { return narrow.Fold(&sbt.Expr{Op: op, Args: args}) }

func arithmetic(op sbt.Op, args ...*sbt.Expr) *sbt.Expr {
	return narrow.Fold(&sbt.Expr{Op: op, Type: sbt.Int, Args: args})
}

func stored(n *sbt.Node) *sbt.Expr { return &sbt.Expr{Op: sbt.OpStored, Type: sbt.Int, Node: n} }

func is(e *sbt.Expr, status sbt.Status) *sbt.Expr { return logic(sbt.OpEq, e, statusConstants[status]) }

func finished(e *sbt.Expr) *sbt.Expr { return logic(sbt.OpOr, is(e, sbt.Success), is(e, sbt.Failure)) }

func oneOf(statuses ...sbt.Status) (d sbt.Domain) {
	for _, status := range statuses {
		d.Members = append(d.Members, statusConstants[status].Value)
	}
	return d
}

var anyAnswer = oneOf(sbt.Success, sbt.Running, sbt.Failure, sbt.Skipped)

func just(e *sbt.Expr) *sbt.Assign {
	return &sbt.Assign{Cases: []sbt.Case{{Options: []*sbt.Expr{e}}}}
}

func anyOf(t sbt.Type) *sbt.Assign { return just(&sbt.Expr{Op: sbt.OpAny, Type: t}) }

func temporary(name string, t sbt.Type, domain sbt.Domain) *sbt.Variable {
	return &sbt.Variable{Name: name, Kind: sbt.Temporary, Scope: sbt.Local, Type: t, Domain: domain}
}

func (c *compiler) emit(list ...*sbt.Stmt) {
	c.Spend(sbt.Pos{Line: 1, Col: 1}, len(list))
	for _, s := range list {
		if s.Pos.Line == 0 {
			s.Pos = c.node.Pos
		}
	}
	c.out = append(c.out, list...)
}

// collect returns what write emits. The names that it binds end with it.
func (c *compiler) collect(write func()) []*sbt.Stmt {
	outer, names := c.out, c.names
	c.out = nil
	write()
	list := c.out
	c.out, c.names = outer, names
	return list
}

// when emits what write does, under a condition.
func (c *compiler) when(condition *sbt.Expr, write func()) {
	if !isConstant(condition) {
		c.emit(&sbt.Stmt{Kind: sbt.IfStmt, Expr: condition, Body: c.collect(write)})
	} else if condition.Value.Bool() {
		write()
	}
}

func (c *compiler) throw(message string) { c.emit(&sbt.Stmt{Kind: sbt.ThrowStmt, Message: message}) }

func (c *compiler) store(n *sbt.Node, status *sbt.Expr) {
	c.emit(&sbt.Stmt{Kind: sbt.StoreStmt, Node: n, Expr: status})
}

func (c *compiler) read(v *sbt.Variable) *sbt.Expr {
	if c.reads[v] == nil {
		c.reads[v] = &sbt.Expr{Op: sbt.OpRead, Type: v.Type, Variable: v, Stage: sbt.EndOfTick}
	}
	return c.reads[v]
}

// let declares a temporary, and returns its read.
func (c *compiler) let(v *sbt.Variable, value *sbt.Assign) *sbt.Expr {
	v.Owner, v.Pos = c.node.Model, c.node.Pos
	c.emit(&sbt.Stmt{Kind: sbt.LetStmt, Variable: v, Value: value})
	return c.read(v)
}

// asStatus notes that an Int is a status.
func (c *compiler) asStatus(e *sbt.Expr) *sbt.Expr {
	if n, _ := e.Value.Int64(); isConstant(e) && e != c.Bad() {
		return statusConstants[n]
	}
	c.statuses[e] = true
	return e
}

func (c *compiler) isStatus(e *sbt.Expr) bool {
	if n, _ := e.Value.Int64(); isConstant(e) {
		return n >= 0 && n < int64(len(statusConstants)) && e == statusConstants[n]
	}
	return c.statuses[e]
}
