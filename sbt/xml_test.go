package sbt_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

var libraries = []string{"v3", "v4", "humble", "jazzy", "rolling"}

func loadXML(t *testing.T, source, library string) *sbt.Model {
	t.Helper()
	model, diagnostics := dsl.Load("test.xml", []byte(source), dsl.Options{XML: dsl.XMLOptions{Library: library}})
	if model == nil {
		t.Fatalf("%v\n%s", diagnostics.Err(), source)
	}
	return model
}

func TestEveryEncodedTickOfAnXMLTreeIsTheInterpreters(t *testing.T) {
	for seed := range uint64(100) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			options := randmodel.XMLOptions{Library: libraries[seed%5], Nodes: 14, Scripts: seed%2 == 0, Timers: seed%3 == 0}
			m, r := loadXML(t, randmodel.XML(seed, options), options.Library), rand.New(rand.NewPCG(seed, 2))
			m.Variables = append(m.Variables, &sbt.Variable{Index: len(m.Variables), Name: "spare", Type: sbt.Int, Cells: []*sbt.Assign{oneOf(number(0))}})
			atoms := programAtoms(m, r)
			e := sbt.Encode(m)
			for range 3 {
				compareRun(t, e, atoms, r)
			}
		})
	}
}

// eachInput calls visit with every combination of values of the inputs.
func eachInput(inputs []*smt.Term, values smt.Valuation, visit func() bool) bool {
	if len(inputs) == 0 {
		return visit()
	}
	for value := inputs[0].Range.Lo; value <= inputs[0].Range.Hi; value++ {
		if values[inputs[0]] = smt.N(value); eachInput(inputs[1:], values, visit) {
			return true
		}
	}
	return false
}

// eventsByStep lists what the nodes answered in each step of a trace, and which were halted.
func eventsByStep(trace *sbt.Trace) (steps []map[nodeEvent]bool) {
	for _, tick := range trace.Ticks {
		from := 0
		for _, to := range append(slices.Clone(tick.Rounds), len(tick.Events)) {
			step := map[nodeEvent]bool{}
			for _, e := range tick.Events[from:to] {
				if e.Kind == sbt.Halted {
					step[nodeEvent{e.Node, sbt.OpHalted}] = true
				} else if e.Kind == sbt.Returned && e.Status != sbt.Skipped {
					step[nodeEvent{e.Node, sbt.OpActive + sbt.Op(e.Status)}] = true
				}
			}
			steps, from = append(steps, step), to
		}
	}
	return steps
}

type nodeEvent struct {
	node *sbt.Node
	op   sbt.Op
}

// The converse: for a run that the interpreter makes by itself, the encoding has inputs with the same events.
func TestEveryInterpretedTickOfAnXMLTreeIsEncoded(t *testing.T) {
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			options := randmodel.XMLOptions{Library: libraries[seed%5], Nodes: 7, Scripts: seed%2 == 0}
			m := loadXML(t, randmodel.XML(seed, options), options.Library)
			run, err := sbt.Start(m, sbt.RandomChooser(seed))
			trace := &sbt.Trace{}
			for err == nil && len(trace.Ticks) < 8 {
				var tick sbt.Tick
				if tick, err = run.Tick(); err == nil {
					trace.Ticks = append(trace.Ticks, tick)
				}
			}
			e, terms := sbt.Encode(m), map[nodeEvent]*smt.Term{}
			for _, n := range m.Nodes {
				for _, op := range []sbt.Op{sbt.OpSuccess, sbt.OpRunning, sbt.OpFailure, sbt.OpHalted} {
					terms[nodeEvent{n, op}] = e.InStep(n, op)
				}
			}
			var eval smt.Evaluator
			e.System.Start(&eval, nil)
			if !follows(e.System, stateOf(e.System, &eval), terms, eventsByStep(trace)) {
				t.Error("the encoding has no run with the events of the interpreter's")
			}
		})
	}
}

func stateOf(system *smt.System, eval *smt.Evaluator) smt.Valuation {
	state := smt.Valuation{}
	for _, s := range system.States {
		state[s.Var] = eval.Value(s.Var)
	}
	return state
}

func follows(system *smt.System, state smt.Valuation, terms map[nodeEvent]*smt.Term, steps []map[nodeEvent]bool) bool {
	if len(steps) == 0 {
		return true
	}
	inputs, tried := smt.Valuation{}, []smt.Valuation(nil)
	var eval smt.Evaluator
	return eachInput(system.Inputs, inputs, func() bool {
		eval.Reset()
		eval.Give(state)
		eval.Give(inputs)
		for event, term := range terms {
			if eval.Holds(term) != steps[0][event] {
				return false
			}
		}
		allowed, next := system.Step(&eval, inputs), stateOf(system, &eval)
		if !allowed || slices.ContainsFunc(tried, func(old smt.Valuation) bool { return maps.Equal(old, next) }) {
			return false
		}
		tried = append(tried, next)
		return follows(system, next, terms, steps[1:])
	})
}

func TestARetryCountDoesNotGrowTheEncoding(t *testing.T) {
	size := func(library string, attempts int) (terms int) {
		source := fmt.Sprintf(`<root><BehaviorTree><RetryUntilSuccessful num_attempts="%[1]d"><Repeat num_cycles="%[1]d"><Grasp/></Repeat>
			</RetryUntilSuccessful></BehaviorTree></root>`, attempts)
		var roots []*smt.Term
		for _, state := range sbt.Encode(loadXML(t, source, library)).System.States {
			roots = append(roots, state.Next)
		}
		smt.Walk(func(t *smt.Term) {
			if !t.IsConst() {
				terms++
			}
		}, roots...)
		return terms
	}
	for _, library := range []string{"v3", "v4"} {
		if few, many := size(library, 3), size(library, 960); many > few {
			t.Errorf("%s: %d terms for 3 attempts, and %d for 960", library, few, many)
		}
	}
}
