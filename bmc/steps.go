package bmc

import (
	"slices"

	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// Engines count steps, and users see ticks. The two differ where an XML tree loops within a tick.

// countsSteps reports whether the depth in a status may be more than its ticks.
func (c *checker) countsSteps(status task.Status) bool {
	return c.encoding.System.TickEnds != nil && !status.InTicks
}

// wholeTicks turns a lasso so that its loop begins with a tick, and returns the number of that tick.
// If the loop lies within one tick, it returns its number of steps as spins instead.
func (c *checker) wholeTicks(initial smt.Valuation, steps []smt.Valuation, loop int) (turned []smt.Valuation, loopTick, spins int) {
	system := c.encoding.System
	if system.TickEnds == nil {
		return steps, loop, 0
	}
	var eval smt.Evaluator
	system.Start(&eval, initial)
	between := true
	for i, inputs := range steps {
		if i >= loop && between {
			return slices.Concat(steps, steps[loop:i]), loopTick, 0
		}
		eval.Give(inputs)
		if between = eval.Holds(system.TickEnds); between {
			loopTick++
		}
		system.Step(&eval, inputs)
	}
	return steps, loopTick, len(steps) - loop
}
