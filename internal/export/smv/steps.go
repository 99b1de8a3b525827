package smv

import (
	"fmt"

	"sbtbmc/sbt"
)

// Where a loop of an XML tree goes round, a tick takes several steps of the SMV model. A formula is
// then rewritten to look only at the steps that end one.

const tickEndsName = "tick_ends"

// tickEnds stands for such a step. Its operator is temporal only so that no atom takes it in.
var tickEnds = &sbt.Expr{Op: sbt.OpNext}

// A bounded operator is spelled out tick by tick, and may come to this many operators.
const mostSpelledOut = 5000

// clocked restates a property for a model in which a tick may take several steps.
func (p *property) clocked() error {
	switch {
	case p.Kind == sbt.CTL:
		return fmt.Errorf("SMV cannot carry specification %d, which is in CTL, for a tree that loops within a tick", p.Number)
	case p.Kind == sbt.Invariant:
		p.Formula = operation(sbt.OpImplies, tickEnds, p.Formula)
	case spelledOutSize(p.Formula) > mostSpelledOut:
		return fmt.Errorf("SMV cannot carry the long bounds of specification %d for a tree that loops within a tick", p.Number)
	default:
		allEnd := operation(sbt.OpGlobally, operation(sbt.OpFinally, tickEnds))
		p.Formula = operation(sbt.OpImplies, allEnd, atNearestEnd(sbt.OpUntil, byTicks(p.Formula)))
	}
	return nil
}

func spelledOutSize(e *sbt.Expr) int {
	size := 1
	if !e.Temporal() {
		return size
	}
	for _, arg := range e.Args {
		size += spelledOutSize(arg)
	}
	return min(size*(1+int(min(max(e.Low, e.High), mostSpelledOut))), mostSpelledOut+1)
}

// atNearestEnd reads a formula where the tick ends, or with OpSince where the latest one did.
func atNearestEnd(reach sbt.Op, e *sbt.Expr) *sbt.Expr {
	return operation(reach, operation(sbt.OpNot, tickEnds), operation(sbt.OpAnd, tickEnds, e))
}

// byTicks gives a formula that has, in a step that ends a tick, the truth that e has in that tick.
func byTicks(e *sbt.Expr) *sbt.Expr {
	if !e.Temporal() {
		return e
	}
	args := make([]*sbt.Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = byTicks(arg)
	}
	not := func(e *sbt.Expr) *sbt.Expr { return operation(sbt.OpNot, e) }
	first, last, yes := args[0], args[len(args)-1], &sbt.Expr{Value: sbt.BoolValue(true)}
	reach := sbt.OpUntil
	if e.Op >= sbt.OpPrevious {
		reach = sbt.OpSince
	}
	switch e.Op {
	case sbt.OpNext, sbt.OpPrevious:
		return oneTickAway(reach, last)
	case sbt.OpNotPreviousNot:
		return not(oneTickAway(reach, not(last)))
	case sbt.OpFinally, sbt.OpOnce:
		return reaches(reach, yes, last, e.Low, e.High)
	case sbt.OpGlobally, sbt.OpHistorically:
		return not(reaches(reach, yes, not(last), e.Low, e.High))
	case sbt.OpUntil, sbt.OpSince:
		return reaches(reach, first, last, e.Low, e.High)
	case sbt.OpStrongRelease:
		return reaches(reach, first, operation(sbt.OpAnd, first, last), e.Low, e.High)
	case sbt.OpRelease, sbt.OpTriggered:
		return not(reaches(reach, not(first), not(last), e.Low, e.High))
	}
	return operation(e.Op, args...)
}

func oneTickAway(reach sbt.Op, e *sbt.Expr) *sbt.Expr {
	return operation(map[sbt.Op]sbt.Op{sbt.OpUntil: sbt.OpNext, sbt.OpSince: sbt.OpPrevious}[reach], atNearestEnd(reach, e))
}

// reaches is an until or a since, with bounds in ticks.
func reaches(reach sbt.Op, hold, goal *sbt.Expr, low, high int32) *sbt.Expr {
	e := goal
	if high == sbt.Forever {
		e = operation(reach, operation(sbt.OpImplies, tickEnds, hold), operation(sbt.OpAnd, tickEnds, goal))
	}
	for range high - low {
		e = operation(sbt.OpOr, goal, operation(sbt.OpAnd, hold, oneTickAway(reach, e)))
	}
	for range low {
		e = operation(sbt.OpAnd, hold, oneTickAway(reach, e))
	}
	return e
}
