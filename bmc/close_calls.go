package bmc

import (
	"fmt"

	"sbtbmc/sbt"
)

// closeCalls warns of answers that verdicts rest on, and that another order of summation might change.
func (r *rounds) closeCalls(model *sbt.Model) (findings []Finding) {
	warned := map[*sbt.Network]bool{}
	warn := func(inference *sbt.Inference, where string) {
		if !warned[inference.Network] {
			message := fmt.Sprintf("%s is so close a call that another order of summation could change it: %s", inference, where)
			warned[inference.Network], findings = true, append(findings, Finding{Finding: sbt.Finding{Rule: "close-call", Message: message}})
		}
	}
	general := false
	for _, result := range r.results() {
		var formula *sbt.Expr
		if result.Spec != nil {
			formula, general = result.Spec.Formula, general || result.Verdict != Unknown && (result.Trace == nil || result.Spec.Kind == sbt.CTL)
		}
		if result.Trace == nil {
			continue
		}
		for tick, inferences := range result.Trace.Inferences(model, formula) {
			for _, inference := range inferences {
				if inference.Close {
					warn(inference, fmt.Sprintf("tick %d of the run for %s uses it", tick+1, title(result.Spec)))
				}
			}
		}
	}
	if general || len(r.best.Specs) == 0 {
		for _, call := range r.tables.CloseCalls() {
			where := map[bool]string{true: "the verdicts rest on it", false: "the verdicts may rest on it"}[call.Reached]
			if call.Others > 0 {
				where += fmt.Sprintf(" and on %d more like it", call.Others)
			}
			warn(call.Inference, where)
		}
	}
	return findings
}
