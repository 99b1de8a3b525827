package smv

import (
	"fmt"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// A bounded until names its operands twice, so nesting them doubles the text at each level.
const longestFormula = 16 << 20

var temporalOperators = map[sbt.Op]string{
	sbt.OpNot: "!", sbt.OpAnd: "&", sbt.OpOr: "|", sbt.OpXor: "xor", sbt.OpEquivalent: "<->", sbt.OpImplies: "->",
	sbt.OpNext: "X", sbt.OpGlobally: "G", sbt.OpFinally: "F", sbt.OpUntil: "U", sbt.OpRelease: "V",
	sbt.OpPrevious: "Y", sbt.OpNotPreviousNot: "Z", sbt.OpHistorically: "H", sbt.OpOnce: "O", sbt.OpSince: "S", sbt.OpTriggered: "T",
	sbt.OpExistsNext: "EX", sbt.OpExistsFinally: "EF", sbt.OpExistsGlobally: "EG", sbt.OpExistsUntil: "E",
	sbt.OpAlwaysNext: "AX", sbt.OpAlwaysFinally: "AF", sbt.OpAlwaysGlobally: "AG", sbt.OpAlwaysUntil: "A",
}

func (w *writer) specifications() error {
	safe := "TRUE"
	if w.fault != smt.False {
		safe = "!" + w.text(w.fault, false)
	}
	if w.initFault != smt.False {
		safe += " & !" + initFaultName
	}
	w.rest.Linef("\nINVARSPEC NAME safety := %s;", safe)
	for _, spec := range w.specs {
		formula := w.formula(spec.Formula)
		if len(formula) > longestFormula {
			return fmt.Errorf("specification %d is too long to write in SMV, which has no bounded until", spec.Number)
		}
		w.rest.Linef("-- line %d: %s", spec.Pos.Line, code.Comment(spec.Text))
		if spec.remark != "" {
			w.rest.Linef("-- %s", spec.remark)
		}
		w.rest.Linef("%s NAME %s := %s;", spec.Kind, spec.name, bare(formula))
		if spec.undefined.term != smt.False {
			w.rest.Linef("-- Its verdict counts only if evaluating it is never a fault:")
			w.rest.Linef("INVARSPEC NAME defined_%d := !%s;", spec.Number, w.text(spec.undefined.term, false))
		}
	}
	return nil
}

func (w *writer) formula(e *sbt.Expr) string {
	if atom := w.atoms[e]; atom != nil {
		return w.text(atom.term, false)
	}
	args := code.Map(e.Args, w.formula)
	operator, first, last := temporalOperators[e.Op], args[0], args[len(args)-1]
	switch bounded := e.Op.Temporal() && (e.Low > 0 || e.High != sbt.Forever); {
	case len(first) > longestFormula:
		return first
	case len(last) > longestFormula:
		return last
	case e.Op == sbt.OpExistsUntil || e.Op == sbt.OpAlwaysUntil:
		return fmt.Sprintf("%s [%s U %s]", operator, first, last)
	case e.Op == sbt.OpStrongRelease:
		return until(future, first, "("+first+" & "+last+")", e.Low, e.High)
	case len(args) == 1 && e.Op != sbt.OpAnd && e.Op != sbt.OpOr:
		if e.Op == sbt.OpGlobally || e.Op == sbt.OpFinally || e.Op == sbt.OpHistorically || e.Op == sbt.OpOnce {
			return within(operator, e.Low, e.High, first)
		}
		return "(" + operator + " " + first + ")"
	case bounded:
		operators := map[bool]direction{true: future, false: past}[e.Op == sbt.OpUntil || e.Op == sbt.OpRelease]
		if e.Op == sbt.OpUntil || e.Op == sbt.OpSince {
			return until(operators, first, last, e.Low, e.High)
		}
		return "!" + until(operators, "!"+first, "!"+last, e.Low, e.High)
	}
	return "(" + strings.Join(args, " "+operator+" ") + ")"
}

// within writes G, F, H or O with its bounds. SMV has no open end, so that takes two operators.
func within(operator string, low, high int32, operand string) string {
	switch {
	case high == 0:
		return operand
	case high != sbt.Forever:
		return fmt.Sprintf("(%s [%d, %d] %s)", operator, low, high, operand)
	}
	return within(operator, low, low, "("+operator+" "+operand+")")
}

type direction struct{ until, always, sometime string }

var future, past = direction{"U", "G", "F"}, direction{"S", "H", "O"}

func until(d direction, hold, goal string, low, high int32) string {
	text := fmt.Sprintf("(%s %s %s)", hold, d.until, goal)
	if high != sbt.Forever {
		text = fmt.Sprintf("(%s & %s)", text, within(d.sometime, 0, high-low, goal))
	}
	if low > 0 {
		text = fmt.Sprintf("(%s & %s)", within(d.always, 0, low-1, hold), within(d.sometime, low, low, text))
	}
	return text
}
