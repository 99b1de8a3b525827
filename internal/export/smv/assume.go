package smv

import (
	"fmt"
	"slices"

	"sbtbmc/sbt"
)

// satisfiableName is that of the formula which is false if any run satisfies the assumptions.
const satisfiableName = "no_run_counts"

// property is a specification as SMV can state it.
type property struct {
	*sbt.Spec // with the kind and the formula that are written
	name      string
	remark    string
}

func operation(op sbt.Op, args ...*sbt.Expr) *sbt.Expr {
	return &sbt.Expr{Op: op, High: sbt.Forever, Args: args}
}

// properties restates the specifications. SMV has no "possible", so it gets the opposite, and each
// formula takes the assumptions as its premise.
func properties(e *sbt.Encoding) ([]property, error) {
	m := e.Model
	var list []property
	premise := operation(sbt.OpAnd)
	for _, a := range m.Assumptions {
		premise.Args = append(premise.Args, a.Formula)
	}
	for _, spec := range m.Specs {
		p := property{Spec: new(*spec), name: fmt.Sprint("spec_", spec.Number)}
		if spec.Name != "" {
			p.Text = spec.Name + ": " + spec.Text
		}
		if spec.Kind == sbt.Possible {
			p.Kind, p.Formula, p.remark = sbt.Invariant, operation(sbt.OpNot, spec.Formula), "This is the opposite: it is false, with a run, where that is possible."
		}
		if p.Kind == sbt.Invariant && (len(m.Assumptions) > 0 || p.Formula.Temporal()) {
			p.Kind, p.Formula = sbt.LTL, operation(sbt.OpGlobally, p.Formula)
		}
		if len(m.Assumptions) > 0 && p.Kind == sbt.CTL {
			return nil, fmt.Errorf("SMV cannot apply assume to specification %d, which is in CTL", spec.Number)
		} else if len(m.Assumptions) > 0 {
			p.Formula = operation(sbt.OpImplies, premise, p.Formula)
		}
		list = append(list, p)
	}
	if len(m.Assumptions) > 0 {
		none := &sbt.Spec{Number: len(m.Specs) + 1, Kind: sbt.LTL, Pos: m.Assumptions[0].Pos, Text: "the assumptions", Formula: operation(sbt.OpNot, premise)}
		list = slices.Insert(list, 0, property{none, satisfiableName, "This must be false. The invariant \"safety\" speaks of all runs, also those that break them."})
	}
	for i := 0; i < len(list) && e.System.TickEnds != nil; i++ {
		if err := list[i].clocked(); err != nil {
			return nil, err
		}
	}
	return list, nil
}
