package python

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

// Python refuses deep nesting, so a deeper part becomes a function, and a longer sum a call.
const deepest, longestChain = 30, 20

var (
	typeNames = [...]string{sbt.Bool: "bool", sbt.Int: "int", sbt.Real: "Fraction", sbt.Enum: "str"}
	infix     = map[sbt.Op]string{sbt.OpAnd: "and", sbt.OpOr: "or", sbt.OpXor: "!=", sbt.OpEquivalent: "==", sbt.OpEq: "==", sbt.OpNeq: "!=",
		sbt.OpLt: "<", sbt.OpLte: "<=", sbt.OpGt: ">", sbt.OpGte: ">=", sbt.OpAdd: "+", sbt.OpSub: "-", sbt.OpMult: "*"}
	neutral = map[sbt.Op]string{sbt.OpAnd: "True", sbt.OpOr: "False", sbt.OpAdd: "0", sbt.OpMult: "1", sbt.OpCount: "0"}
)

func literal(v sbt.Value) string {
	switch v.Type() {
	case sbt.Enum:
		return quote(v.String())
	case sbt.Int:
		return integer(v.Rat().Num())
	case sbt.Real:
		return fmt.Sprintf("Fraction(%s, %s)", integer(v.Rat().Num()), integer(v.Rat().Denom()))
	}
	return v.String()
}

// integer avoids Python's limit on the length of a decimal number.
func integer(n *big.Int) string {
	if n.BitLen() > 1000 {
		return fmt.Sprintf("%#x", n)
	}
	return n.String()
}

func list(values []sbt.Value, t sbt.Type) string {
	return "[" + strings.Join(code.Map(values, func(v sbt.Value) string { return convert(literal(v), v.Type(), t) }), ", ") + "]"
}

func convert(text string, from, to sbt.Type) string {
	if from != to && to == sbt.Real {
		return "Fraction(" + text + ")"
	}
	return text
}

// options chooses first and evaluates after, where the order could matter.
func (w *writer) options(v *sbt.Variable, options []*sbt.Expr) string {
	w.target = v
	texts := code.Map(options, func(e *sbt.Expr) string { return convert(w.expr(e), e.Type, v.Type) })
	delicate := func(e *sbt.Expr) bool {
		return code.Chooses(e) || e.Op == sbt.OpIdiv || e.Op == sbt.OpMod || e.Op == sbt.OpRdiv ||
			e.Variable != nil && (e.Op != sbt.OpRead || e.Variable.Kind == sbt.Defined)
	}
	switch {
	case len(options) == 1:
		return texts[0]
	case slices.ContainsFunc(options, func(e *sbt.Expr) bool { return code.Has(e, delicate) }):
		return "w.pick_lazily(lambda: " + strings.Join(texts, ", lambda: ") + ")"
	}
	return "w.pick(" + strings.Join(texts, ", ") + ")"
}

func (w *writer) index(e *sbt.Expr, size int) string { return w.indexAt(e, size, 0) }

func (w *writer) indexAt(e *sbt.Expr, size, depth int) string {
	if code.Below(e, size) {
		return e.Value.String()
	}
	return fmt.Sprintf("within(%s, %d)", w.exprAt(e, depth), size)
}

func (w *writer) expr(e *sbt.Expr) string { return w.exprAt(e, 0) }

// operand is an expression in brackets, if it needs them.
func (w *writer) operand(e *sbt.Expr, depth int) string {
	text := w.exprAt(e, depth)
	if depth < deepest && (infix[e.Op] != "" || e.Op == sbt.OpNot || e.Op == sbt.OpImplies || e.Op == sbt.OpIf) {
		return "(" + text + ")"
	}
	return text
}

func (w *writer) exprAt(e *sbt.Expr, depth int) string {
	if depth >= deepest && len(e.Args) > 0 {
		text := w.expr(e)
		return w.function("part", typeNames[e.Type], func() { w.Linef("return %s", text) }) + "()"
	}
	depth++
	switch e.Op {
	case sbt.OpConst:
		if name := w.parameters[e.Name]; name != "" {
			return "self." + name
		}
		return literal(e.Value)
	case sbt.OpRead, sbt.OpIndex:
		index := ""
		if e.Op == sbt.OpIndex {
			index = w.indexAt(e.Args[0], int(e.Readable), depth)
		}
		if e.Variable.Kind == sbt.Defined {
			return w.place(e.Variable) + "(" + index + ")"
		} else if index != "" {
			return w.place(e.Variable) + "[" + index + "]"
		}
		return w.place(e.Variable)
	case sbt.OpSubscript:
		return w.indexAt(e.Args[0], len(e.Variable.Cells), depth)
	case sbt.OpAny:
		return anyOf(w.target)
	}
	return w.operation(e, depth)
}

func (w *writer) operation(e *sbt.Expr, depth int) string {
	operand := func(arg *sbt.Expr) string { return w.operand(arg, depth) }
	arguments := func() string {
		return strings.Join(code.Map(e.Args, func(arg *sbt.Expr) string {
			if e.Op == sbt.OpMin || e.Op == sbt.OpMax {
				return convert(w.exprAt(arg, depth), arg.Type, e.Type)
			}
			return w.exprAt(arg, depth)
		}), ", ")
	}
	switch long := len(e.Args) > longestChain; {
	case len(e.Args) == 0:
		return neutral[e.Op]
	case e.Op == sbt.OpCount, e.Op == sbt.OpAdd && long:
		return convert("sum(["+arguments()+"])", sbt.Int, e.Type)
	case e.Op == sbt.OpMult && long:
		return convert("math.prod(["+arguments()+"])", sbt.Int, e.Type)
	case infix[e.Op] != "":
		return strings.Join(code.Map(e.Args, operand), " "+infix[e.Op]+" ")
	}
	switch e.Op {
	case sbt.OpNot:
		return "not " + operand(e.Args[0])
	case sbt.OpNeg:
		return "-" + operand(e.Args[0])
	case sbt.OpImplies:
		return "not " + operand(e.Args[0]) + " or " + operand(e.Args[1])
	case sbt.OpIf:
		branch := func(arg *sbt.Expr) string { return convert(operand(arg), arg.Type, e.Type) }
		return branch(e.Args[1]) + " if " + operand(e.Args[0]) + " else " + branch(e.Args[2])
	case sbt.OpAnyRange:
		if e.Type == sbt.Real {
			return "w.choose.real_between(" + arguments() + ")"
		}
		return "w.choose.between(" + arguments() + ")"
	case sbt.OpFloor:
		return "math.floor(" + arguments() + ")"
	}
	if len(e.Args) == 1 && e.Op != sbt.OpAbs {
		return operand(e.Args[0]) // the min or max of one value
	}
	return e.Op.String() + "(" + arguments() + ")"
}

func anyOf(v *sbt.Variable) string {
	switch {
	case len(v.Domain.Members) > 0:
		return "w.choose.among(" + list(v.Domain.Members, v.Type) + ")"
	case v.Domain.Ranged && v.Type == sbt.Real:
		return fmt.Sprintf("w.choose.real_between(%s, %s)", literal(v.Domain.Min), literal(v.Domain.Max))
	case v.Domain.Ranged:
		return fmt.Sprintf("w.choose.between(%s, %s)", literal(v.Domain.Min), literal(v.Domain.Max))
	}
	return [...]string{sbt.Bool: "w.choose.among([False, True])", sbt.Int: "w.choose.integer()", sbt.Real: "w.choose.real()"}[v.Type]
}
