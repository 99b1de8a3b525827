package stepwise

import "sbtbmc/sbt"

var eventNames = map[sbt.Op]string{sbt.OpStarted: "started", sbt.OpHalted: "halted", sbt.OpRunsOn: "running", sbt.OpResult: "result", sbt.OpWhen: "when"}

// uncarried names a construct of the specifications that the new model would lose, if there is one.
func uncarried(m *sbt.Model) (construct string) {
	if len(m.Assumptions) > 0 {
		return "assume"
	} else if len(m.Networks()) > 0 {
		return "a neural network"
	}
	seen := map[*sbt.Expr]bool{}
	var walk func(*sbt.Expr)
	walk = func(e *sbt.Expr) {
		if construct == "" && !seen[e] {
			seen[e], construct = true, eventNames[e.Op]
			for _, arg := range e.Args {
				walk(arg)
			}
		}
	}
	for _, spec := range m.Specs {
		switch spec.Kind {
		case sbt.Possible:
			return "possible"
		case sbt.Invariant:
			walk(spec.Formula)
		}
	}
	return construct
}
