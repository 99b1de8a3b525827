package sbt_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

func load(t *testing.T, source string) *sbt.Model {
	t.Helper()
	model, diagnostics := dsl.Load("test.tree", []byte(source), dsl.Options{})
	if model == nil {
		t.Fatalf("%v\n%s", diagnostics.Err(), source)
	}
	return model
}

const comparedStages = 4

// observed lists all that a specification can see of a tick.
func observed(m *sbt.Model) (reads []*sbt.Expr) {
	for _, n := range m.Nodes {
		for op := sbt.OpActive; op <= sbt.OpFailure; op++ {
			reads = append(reads, &sbt.Expr{Op: op, Node: n})
		}
	}
	for _, v := range m.Variables {
		for cell := range v.Cells {
			for stage := int32(sbt.EndOfTick); stage < comparedStages && v.Kind != sbt.Defined; stage++ {
				reads = append(reads, &sbt.Expr{Op: sbt.OpIndex, Type: v.Type, Variable: v, Stage: stage, Readable: int32(len(v.Cells)),
					Args: []*sbt.Expr{{Type: sbt.Int, Value: sbt.IntValue(int64(cell))}}})
			}
		}
	}
	return reads
}

func describeTick(m *sbt.Model, reads []*sbt.Expr, ticks []sbt.Tick) string {
	statuses, last := make([]sbt.Status, len(m.Nodes)), ticks[len(ticks)-1]
	for _, tick := range ticks {
		for _, change := range tick.Changes {
			statuses[change.Node.Index] = change.Status
		}
	}
	var values []string
	for _, e := range reads {
		if e.Node != nil {
			status := statuses[e.Node.Index]
			values = append(values, sbt.BoolValue(status != sbt.Invalid && (e.Op == sbt.OpActive || status == sbt.Status(e.Op-sbt.OpActive))).String())
			continue
		}
		cells := last.Start[e.Variable.Index]
		for _, stage := range last.Stages {
			if stage.Variable == e.Variable && (e.Stage < 0 || stage.Number <= int(e.Stage)) {
				cells = stage.Cells
			}
		}
		cell, _ := e.Args[0].Value.Int64()
		values = append(values, cells[cell].String())
	}
	return strings.Join(values, " ")
}

func options(c sbt.Choice) (values []sbt.Value) {
	switch {
	case c.Domain.Ranged:
		low, _ := c.Domain.Min.Int64()
		for high, _ := c.Domain.Max.Int64(); low <= high; low++ {
			values = append(values, sbt.IntValue(low))
		}
		return values
	case c.Type == sbt.Bool:
		return []sbt.Value{sbt.BoolValue(false), sbt.BoolValue(true)}
	}
	return c.Domain.Members
}

// interpreterTicks tries every sequence of answers for the tick after a trace.
func interpreterTicks(t *testing.T, m *sbt.Model, reads []*sbt.Expr, prefix *sbt.Trace) map[string]bool {
	recorded := slices.Clone(prefix.Initial)
	for _, tick := range prefix.Ticks {
		recorded = append(recorded, tick.Choices...)
	}
	found := map[string]bool{}
	for pending := [][]sbt.Value{recorded}; len(pending) > 0; pending = pending[1:] {
		answers, asked := pending[0], 0
		run, err := sbt.Start(m, func(c sbt.Choice) (sbt.Value, error) {
			if asked++; asked > len(answers) {
				for _, other := range options(c)[1:] {
					pending = append(pending, append(slices.Clone(answers), other))
				}
				answers = append(slices.Clone(answers), options(c)[0])
			}
			return answers[asked-1], nil
		})
		var ticks []sbt.Tick
		for err == nil && len(ticks) <= len(prefix.Ticks) {
			var tick sbt.Tick
			tick, err = run.Tick()
			ticks = append(ticks, tick)
		}
		if fault := (*sbt.Fault)(nil); errors.As(err, &fault) {
			found["fault"] = true
		} else if err != nil {
			t.Fatal(err)
		} else {
			found[describeTick(m, reads, ticks)] = true
		}
	}
	return found
}

func randomInputs(random *rand.Rand, inputs []*smt.Term) smt.Valuation {
	values := smt.Valuation{}
	for _, input := range inputs {
		values[input] = smt.N(input.Range.Lo + random.Int64N(input.Range.Hi-input.Range.Lo+1))
	}
	return values
}

func allInputs(inputs []*smt.Term, limit int) []smt.Valuation {
	all := []smt.Valuation{{}}
	for _, input := range inputs {
		var longer []smt.Valuation
		for _, values := range all {
			for n := input.Range.Lo; n <= input.Range.Hi; n++ {
				longer = append(longer, maps.Clone(values))
				longer[len(longer)-1][input] = smt.N(n)
			}
		}
		if all = longer; len(all) > limit {
			return nil
		}
	}
	return all
}

func TestEncodingAndInterpreterAllowTheSameTicks(t *testing.T) {
	compared, faults := 0, 0
	for seed := range uint64(400) {
		source := randmodel.Source(seed, randmodel.Options{Faults: seed%3 == 0, Reals: seed%4 == 0})
		model, random := load(t, source), rand.New(rand.NewPCG(seed, 1))
		for _, n := range model.Nodes {
			if n.Kind == sbt.Repeat { // the full grammar has only one of the decorators that count
				n.Kind = []sbt.NodeKind{sbt.Repeat, sbt.Retry, sbt.Timeout}[(int(seed)+n.Index)%3]
			}
		}
		encoding, reads := sbt.Encode(model), observed(model)
		system, terms := encoding.System, make([]*smt.Term, len(reads))
		for i, read := range reads {
			terms[i], _ = encoding.Atom(read)
		}
		initial, every := randomInputs(random, system.InitInputs), allInputs(system.Inputs, 300)
		var steps []smt.Valuation
		for len(steps) < 7 {
			// Replay also compares the two on the run so far.
			prefix, err := encoding.Replay(t.Context(), initial, steps)
			if err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, source)
			} else if prefix.Fault != nil {
				faults++
				break
			}
			got := map[string]bool{}
			for _, inputs := range every {
				var eval smt.Evaluator
				system.Start(&eval, initial)
				for _, step := range steps {
					system.Step(&eval, step)
				}
				eval.Give(inputs)
				values := make([]string, len(terms))
				for i, term := range terms {
					values[i] = encoding.Value(reads[i].Type, eval.Value(term)).String()
				}
				if eval.Holds(system.Blocked) {
					values = []string{"fault"}
				}
				got[strings.Join(values, " ")] = true
			}
			if every != nil {
				if compared++; !maps.Equal(got, interpreterTicks(t, model, reads, prefix)) {
					t.Fatalf("seed %d: tick %d differs\n%s", seed, len(steps)+1, source)
				}
			}
			steps = append(steps, randomInputs(random, system.Inputs))
		}
	}
	if compared < 1000 || faults < 5 {
		t.Errorf("only %d ticks were compared, and %d runs had a fault", compared, faults)
	}
}

func size(t *testing.T, source string) int {
	encoding := sbt.Encode(load(t, source))
	return int(encoding.Builder.Flag("last").ID)
}

func TestEncodingIsLinear(t *testing.T) {
	const leaves = `checks {check {is arguments {v := INT, n := INT} condition {(eq, v, n)}}}
		actions {action {set arguments {v := INT, n := INT} update {
			variable_statement {v assign {result {(any, 0, n)}}} return_statement {case {(gt, v, 3)} result {running} result {success}}}}}`
	shapes := map[string]func(i int) (opening, closing string){
		"wide, one variable": func(i int) (string, string) {
			return fmt.Sprintf("composite {s%d sequence children {is {x0, %[1]d} set {x0, %[1]d}}}", i), ""
		},
		"wide, own variables": func(i int) (string, string) {
			return fmt.Sprintf("composite {s%d sequence children {is {x%[1]d, 1} set {x%[1]d, 9}}}", i), ""
		},
		"deep, own variables": func(i int) (string, string) {
			return fmt.Sprintf("composite {s%d sequence with_partial_memory children {set {x%[1]d, 9} ", i), "}}"
		},
	}
	for name, shape := range shapes {
		build := func(n int) string {
			var variables, opens, closes strings.Builder
			for i := range n {
				open, closing := shape(i)
				fmt.Fprintf(&variables, "variable {bl x%d VAR [0, 1000000] assign {result {0}}}\n", i)
				opens.WriteString(open)
				closes.WriteString(closing)
			}
			return fmt.Sprintf("variables {%s} %s tree {composite {root selector children {%s%s}}}", &variables, leaves, &opens, &closes)
		}
		if small, large := size(t, build(200)), size(t, build(2000)); large > 11*small {
			t.Errorf("%s: ten times the nodes take %d terms, from %d", name, large, small)
		}
	}
}
