package dsl

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/precise"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

var functions = func() map[string]sbt.Op {
	table := map[string]sbt.Op{"xnor": sbt.OpEquivalent, "index": sbt.OpIndex, "any": sbt.OpAny}
	for op := sbt.OpNot; op <= sbt.OpAlwaysUntil; op++ {
		if op < sbt.OpStarted || op.Temporal() {
			table[op.String()] = op
		}
	}
	for _, op := range []sbt.Op{sbt.OpGlobally, sbt.OpFinally, sbt.OpUntil, sbt.OpRelease, sbt.OpStrongRelease,
		sbt.OpHistorically, sbt.OpOnce, sbt.OpSince, sbt.OpTriggered} {
		table[op.String()+"_bounded"] = op
	}
	return table
}()

// otherNames has what other languages call a function. The nearest spelling often means something else.
var otherNames = map[string]string{"ge": "gte", "geq": "gte", "le": "lte", "leq": "lte", "ne": "neq", "mul": "mult", "minus": "sub",
	"plus": "add", "div": `idiv" or "rdiv`, "ite": "if", "iff": "equivalent", "log": "ln", "always": "globally", "eventually": "finally"}

const variadic = -1

func arity(op sbt.Op) int {
	switch op {
	case sbt.OpAnd, sbt.OpOr, sbt.OpAdd, sbt.OpMult, sbt.OpMin, sbt.OpMax, sbt.OpCount:
		return variadic
	case sbt.OpIf:
		return 3
	case sbt.OpUntil, sbt.OpRelease, sbt.OpStrongRelease, sbt.OpSince, sbt.OpTriggered, sbt.OpExistsUntil, sbt.OpAlwaysUntil:
		return 2
	}
	if op.Temporal() || op == sbt.OpNot || op == sbt.OpNeg || op == sbt.OpAbs || op == sbt.OpFloor {
		return 1
	}
	return 2
}

func (r *resolver) call(e *syntax.Expr, s scope) *sbt.Expr {
	op, known := functions[e.Text]
	if e.IsAlways() && s.spec == sbt.CTL {
		op = sbt.OpAlwaysGlobally
	}
	switch {
	case isNodeTest(e):
		return r.nodeTest(e, s)
	case (op == sbt.OpEq || op == sbt.OpNeq) && len(e.Args) == 2 && slices.ContainsFunc(e.Args, isResult):
		return r.resultTest(op, e, s)
	case e.Form == syntax.Operator && e.Extra != nil && strings.HasSuffix(e.Text, "_bounded") && !known:
		return r.errorf(e.Pos, "%s takes no bound", e.Spelling())
	case !known:
		return r.otherCall(e, s)
	case e.Extra != nil && !strings.HasSuffix(e.Text, "_bounded"):
		return r.errorf(e.Pos, "%s takes no bound%s", e.Text, spell.Hint(e.Text+"_bounded.", maps.Keys(functions)))
	case op == sbt.OpIndex:
		return r.index(e, s)
	case op == sbt.OpAny:
		return r.arbitrary(e, s)
	case op >= sbt.OpActive && op <= sbt.OpFailure:
		return r.status(op, e, s)
	case op.Temporal() && !r.temporalAllowed(op, e, s):
		return badExpr
	}
	s.temporal = s.temporal && (op.Temporal() || op <= sbt.OpImplies)
	s.repeated, s.integral = s.repeated || e.Form == syntax.Chained, s.integral || op == sbt.OpIdiv || op == sbt.OpMod
	args := r.list(e.Args, s)
	if test := r.textAsValue(op, args.exprs); test != nil {
		return test
	}
	for i, arg := range args.exprs {
		if op.Temporal() || op >= sbt.OpNot && op <= sbt.OpImplies {
			args.exprs[i] = r.textAsTruth(arg)
		}
		if arg.Op == sbt.OpAny && arg.Type != sbt.Bool && (op >= sbt.OpNot && op <= sbt.OpImplies || op == sbt.OpIf && i == 0) {
			args.exprs[i] = r.oneIn(2, arg.Pos) // a condition, in a value of another type
		}
	}
	result := &sbt.Expr{Op: op, Pos: e.Pos, Args: args.exprs, High: sbt.Forever}
	if slices.Contains(args.exprs, badExpr) || !r.checkArity(e, op, len(args.exprs)) || !r.checkTypes(e.Spelling(), result, args) {
		return badExpr
	}
	if e.Extra != nil {
		r.bound(result, e.Extra.Bound, s)
	}
	return r.folded(result)
}

// folded computes an operation on plain constants. One that faults is left for the run, which
// may never evaluate it; one on a parameter is left so that exports can show the parameter.
func (r *resolver) folded(e *sbt.Expr) *sbt.Expr {
	if e.Op.Temporal() || slices.ContainsFunc(e.Args, func(arg *sbt.Expr) bool { return arg.Op != sbt.OpConst || arg.Name != "" }) {
		return e
	}
	value, err := e.Constant()
	if err != nil {
		return e
	}
	if _, small := value.Int64(); !small {
		r.spend(e.Pos, value.Rat().Num().BitLen()/64*len(e.Args))
	}
	return r.constantExpr(value)
}

func (r *resolver) otherCall(e *syntax.Expr, s scope) *sbt.Expr {
	switch {
	case e.Text == "case_loop":
		return r.caseLoop(e, s)
	case e.Text == "one_of":
		return r.oneOf(e, s)
	case e.Text == "result":
		return r.errorf(e.Pos, resultUse)
	case e.Text == "possible" || e.Text == "never":
		return r.errorf(e.Pos, `%s can only begin a specification; "never P" is the opposite of "possible P"`, quote(e.Text))
	case e.Text == "status" && s.spec != "":
		return r.errorf(e.Pos, "a specification asks running(n), succeeded(n) or failed(n) about this tick, and result(n) about the latest answer")
	case e.Text == syntax.Commit || e.Text == syntax.Test:
		return r.errorf(e.Pos, feedUse)
	case e.Text == syntax.Neural || e.Text == syntax.NeuralExact:
		return r.errorf(e.Pos, `a network is the whole value of a def, as in: def move: {left, right} = %s("policy.onnx", x, y)`, e.Text)
	case e.Text == "loop":
		values := r.list([]syntax.Expr{*e}, s).exprs
		if len(values) != 1 {
			return r.errorf(e.Pos, "this loop gives %d values where one is needed; put it inside and, or, add or the like", len(values))
		}
		return values[0]
	case precise.Functions[e.Text] != nil:
		return r.approximate(e, s)
	case otherNames[e.Text] != "":
		return r.errorf(e.Pos, `unknown function %s; did you mean "%s"?`, quote(e.Text), otherNames[e.Text])
	}
	names := slices.AppendSeq(append(slices.Collect(maps.Keys(functions)), "loop", "case_loop", "one_of", "result"), maps.Keys(nodeTests))
	return r.errorf(e.Pos, "unknown function %s%s", quote(e.Text), spell.Hint(e.Text, slices.Values(names)))
}

func (r *resolver) bound(e *sbt.Expr, bound *syntax.Range, s scope) {
	low, ok := r.count(&bound.Items[0], "a temporal bound", 0, maxBound, s)
	e.Low = int32(low)
	upper := &bound.Items[1]
	if m := r.lookup(upper.Text, s); upper.Text == "+oo" || upper.Kind == syntax.Reference && m.constant != nil && m.constant.Value.Equal(sbt.EnumValue("+oo")) {
		return
	}
	high, highOK := r.count(upper, "a temporal bound", 0, maxBound, s)
	if e.High = int32(high); ok && highOK && high < low {
		r.errorf(bound.Pos, "the bound [%d, %d] is empty", low, high)
	}
}

func (r *resolver) checkArity(e *syntax.Expr, op sbt.Op, count int) bool {
	switch want := arity(op); {
	case want == variadic && count == 0 && (len(e.Args) == 0 || op == sbt.OpMin || op == sbt.OpMax):
		r.errorf(e.Pos, "%s needs at least one argument", e.Text)
	case want != variadic && count != want:
		r.errorf(e.Pos, "%s takes %d argument%s, not %d", e.Text, want, "s"[:min(want-1, 1)], count)
	default:
		return true
	}
	return false
}

// checkTypes also sets the type of the result.
func (r *resolver) checkTypes(name string, e *sbt.Expr, args exprList) bool {
	want := sbt.Bool
	switch op := e.Op; {
	case op == sbt.OpIf || op == sbt.OpEq || op == sbt.OpNeq:
		first := len(e.Args) - 2
		a, b := e.Args[first].Type, e.Args[first+1].Type
		if !fits(a, b) && !fits(b, a) {
			r.errorf(args.places[first+1], "%s needs two values of one type, but has %s and %s", name, a, b)
			return false
		}
		if op == sbt.OpIf {
			e.Type = max(a, b)
			return r.require(e.Args[0], args.places[0], sbt.Bool, "the condition of if") != badExpr
		}
		return true
	case op == sbt.OpIdiv || op == sbt.OpMod:
		want, e.Type = sbt.Int, sbt.Int
	case op == sbt.OpCount:
		e.Type = sbt.Int
	case op >= sbt.OpLt && op <= sbt.OpGte:
		want = sbt.Real
	case op >= sbt.OpAdd && op <= sbt.OpFloor:
		want, e.Type = sbt.Real, sbt.Int
		if op == sbt.OpRdiv || op != sbt.OpFloor && slices.ContainsFunc(e.Args, func(arg *sbt.Expr) bool { return arg.Type == sbt.Real }) {
			e.Type = sbt.Real
		}
	}
	ok := true
	for i, arg := range e.Args {
		if !fits(arg.Type, want) {
			ok = false
			if what := fmt.Sprintf("an argument of %s", name); want == sbt.Real {
				r.errorf(args.places[i], "%s must be INT or REAL, but this is %s", what, arg.Type)
			} else {
				r.require(arg, args.places[i], want, what)
			}
		}
	}
	return ok
}
