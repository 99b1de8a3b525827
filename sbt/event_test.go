package sbt_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// eventFormulas makes up specifications about the events of a model's nodes.
func eventFormulas(random *rand.Rand, m *sbt.Model) (formulas []string) {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	node := func() string { return m.Nodes[random.IntN(len(m.Nodes))].Name }
	event := func() string {
		return pick("ticked", "started", "started", "succeeded", "failed", "finished", "halted", "halted") + "(" + node() + ")"
	}
	condition := func() string {
		return pick(event(), "running("+node()+")", "result("+node()+") == "+pick("success", "failure", "none"),
			"x > 0", "sum < 2", "flag", "wind == 1", "x at 1 == x", "x at 0 == x", "cells[1] == 0")
	}
	for range 12 {
		formulas = append(formulas, "always "+condition(), fmt.Sprintf("when %s: %s", event(), condition()),
			fmt.Sprintf("when %s or %s: not %s", event(), event(), condition()))
	}
	return formulas
}

func TestEventsMeanTheSameToTheEncodingAndTheJudge(t *testing.T) {
	t.Parallel()
	const ticks = 8
	seen := map[bool]int{}
	for seed := range uint64(150) {
		random, source := rand.New(rand.NewPCG(seed, 3)), randmodel.Source(seed, randmodel.Options{})
		checks := eventFormulas(random, load(t, source))
		m, diagnostics := dsl.Load("test.tree", []byte(source), dsl.Options{Checks: checks})
		if m == nil {
			t.Fatal(diagnostics.Err())
		}
		e, specs := sbt.Encode(m), m.Specs[len(m.Specs)-len(checks):]
		var eval smt.Evaluator
		initial, steps, values := randomInputs(random, e.System.InitInputs), make([]smt.Valuation, ticks), make([][]bool, ticks)
		e.System.Start(&eval, initial)
		for tick := range steps {
			steps[tick] = randomInputs(random, e.System.Inputs)
			eval.Give(steps[tick])
			for _, spec := range specs {
				value, _ := e.Atom(spec.Formula)
				values[tick] = append(values[tick], eval.Holds(value))
			}
			e.System.Step(&eval, steps[tick])
		}
		trace, err := e.Replay(t.Context(), initial, steps)
		if err != nil {
			t.Fatal(err)
		}
		for tick := range int32(ticks) {
			for i, spec := range specs {
				then := &sbt.Expr{Op: sbt.OpFinally, Low: tick, High: tick, Args: []*sbt.Expr{spec.Formula}}
				if seen[values[tick][i]]++; !trace.Shows(m, then, values[tick][i]) {
					t.Fatalf("seed %d, tick %d: only the encoding finds %s to be %v\n%s", seed, tick+1, spec.Text, values[tick][i], source)
				}
			}
		}
	}
	if seen[true] < 5000 || seen[false] < 5000 {
		t.Errorf("the formulas are too one-sided: %v", seen)
	}
}
