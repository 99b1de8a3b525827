package haskell

import (
	"fmt"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

var (
	typeNames = [...]string{sbt.Bool: "Bool", sbt.Int: "Integer", sbt.Real: "Rational", sbt.Enum: "Member"}
	infix     = map[sbt.Op]string{sbt.OpAnd: "&&", sbt.OpOr: "||", sbt.OpXor: "/=", sbt.OpEquivalent: "==", sbt.OpEq: "==", sbt.OpNeq: "/=",
		sbt.OpLt: "<", sbt.OpLte: "<=", sbt.OpGt: ">", sbt.OpGte: ">=", sbt.OpAdd: "+", sbt.OpSub: "-", sbt.OpMult: "*",
		sbt.OpMin: "`min`", sbt.OpMax: "`max`", sbt.OpIdiv: "`idiv`", sbt.OpMod: "`imod`", sbt.OpRdiv: "`rdiv`"}
	prefix  = map[sbt.Op]string{sbt.OpNot: "not", sbt.OpNeg: "negate", sbt.OpAbs: "abs", sbt.OpFloor: "floor"}
	neutral = map[sbt.Op]string{sbt.OpAnd: "True", sbt.OpOr: "False", sbt.OpAdd: "0", sbt.OpMult: "1"}
)

func (w *writer) literal(v sbt.Value) string {
	switch text := v.String(); {
	case v.Type() == sbt.Enum:
		return w.members[text]
	case v.Type() == sbt.Real:
		return fmt.Sprintf("(%s %% %s)", w.literal(sbt.BigValue(v.Rat().Num())), v.Rat().Denom())
	case text[0] == '-':
		return "(" + text + ")"
	default:
		return text
	}
}

func convert(operand string, from, to sbt.Type) string {
	if from == sbt.Int && to == sbt.Real {
		return "(fromInteger " + operand + ")"
	}
	return operand
}

func (w *writer) index(e *sbt.Expr, size int, operand string) string {
	if code.Below(e, size) {
		return operand
	}
	return fmt.Sprintf("(within %d %s)", size, operand)
}

// expr writes an expression that makes no choice, over the state s.
func (w *writer) expr(e *sbt.Expr) string { return w.apply(e, code.Map(e.Args, w.operand)) }

func (w *writer) operand(e *sbt.Expr) string {
	if e.Op == sbt.OpConst {
		return w.expr(e)
	}
	return "(" + w.expr(e) + ")"
}

// apply writes the operator of e on the given operands.
func (w *writer) apply(e *sbt.Expr, args []string) string {
	common := sbt.Int
	for _, arg := range e.Args {
		if arg.Type == sbt.Real || e.Op == sbt.OpRdiv || e.Op == sbt.OpFloor {
			common = sbt.Real
		}
	}
	for i, arg := range e.Args {
		args[i] = convert(args[i], arg.Type, common)
	}
	switch e.Op {
	case sbt.OpConst:
		if name := w.parameters[e.Name]; name != "" {
			return name
		}
		return w.literal(e.Value)
	case sbt.OpRead:
		return w.fields[e.Variable.Index] + " s"
	case sbt.OpIndex:
		return w.fields[e.Variable.Index] + " s ! " + w.index(e.Args[0], int(e.Readable), args[0])
	case sbt.OpSubscript:
		return w.index(e.Args[0], len(e.Variable.Cells), args[0])
	case sbt.OpImplies:
		return "not " + args[0] + " || " + args[1]
	case sbt.OpIf:
		return fmt.Sprintf("if %s then %s else %s", args[0], args[1], args[2])
	case sbt.OpCount:
		return "count " + list(args)
	}
	if len(args) == 0 {
		return neutral[e.Op]
	} else if prefix[e.Op] != "" {
		return prefix[e.Op] + " " + args[0]
	}
	return strings.Join(args, " "+infix[e.Op]+" ")
}

// action writes an expression that may make choices, as an IO action that gives a value of a type.
func (w *writer) action(e *sbt.Expr, t sbt.Type) string {
	switch {
	case !code.Has(e, code.Chooses):
		return "pure " + convert(w.operand(e), e.Type, t)
	case e.Type != t:
		return "fromInteger <$> (" + w.action(e, e.Type) + ")"
	case e.Op == sbt.OpAny:
		return w.anyOf(w.target)
	}
	then := func(arg *sbt.Expr, name, rest string) string {
		return fmt.Sprintf("(%s) >>= evaluate >>= \\%s -> %s", w.action(arg, arg.Type), name, rest)
	}
	// Operators that stop early must not make the later operands' choices.
	lazy := func(yes, no string) string { return then(e.Args[0], "c", "if c then "+yes+" else "+no) }
	rest := &sbt.Expr{Op: e.Op, Args: e.Args[1:]}
	switch e.Op {
	case sbt.OpIf:
		return lazy(w.action(e.Args[1], t), w.action(e.Args[2], t))
	case sbt.OpImplies:
		return lazy(w.action(e.Args[1], t), "pure True")
	case sbt.OpAnd:
		return lazy(w.action(rest, t), "pure False")
	case sbt.OpOr:
		return lazy("pure True", w.action(rest, t))
	}
	names := make([]string, len(e.Args))
	for i := range names {
		names[i] = fmt.Sprint("a", i)
	}
	text := "between w a0 a1"
	if e.Op != sbt.OpAnyRange {
		text = "pure (" + w.apply(e, append([]string{}, names...)) + ")"
	} else if e.Type == sbt.Real {
		text = "realBetween w (toRational a0) (toRational a1)"
	}
	for i := len(names) - 1; i >= 0; i-- {
		text = then(e.Args[i], names[i], text)
	}
	return text
}

func (w *writer) anyOf(v *sbt.Variable) string {
	switch {
	case len(v.Domain.Members) > 0:
		return "among w " + list(code.Map(v.Domain.Members, w.literal))
	case v.Domain.Ranged && v.Type == sbt.Real:
		return fmt.Sprintf("realBetween w %s %s", w.literal(v.Domain.Min), w.literal(v.Domain.Max))
	case v.Domain.Ranged:
		return fmt.Sprintf("between w %s %s", w.literal(v.Domain.Min), w.literal(v.Domain.Max))
	}
	return [...]string{sbt.Bool: "among w [False, True]", sbt.Int: "anyInteger w", sbt.Real: "anyReal w"}[v.Type]
}
