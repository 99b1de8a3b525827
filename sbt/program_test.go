package sbt_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// programAtoms lists things that a specification can ask of a tick, and makes the model watch them.
func programAtoms(m *sbt.Model, r *rand.Rand) (atoms []*sbt.Expr) {
	event := func(ops ...sbt.Op) *sbt.Expr { return &sbt.Expr{Op: pick(r, ops), Node: pick(r, m.Nodes)} }
	numbers := slices.DeleteFunc(slices.Clone(m.Variables), func(v *sbt.Variable) bool { return v.Type != sbt.Int || v.Array })
	question := func() *sbt.Expr {
		v := read(pick(r, numbers))
		v.Stage = int32(r.IntN(2) - 1)
		result := &sbt.Expr{Op: sbt.OpResult, Type: sbt.Int, Nodes: []*sbt.Node{pick(r, m.Nodes), pick(r, m.Nodes)}}
		return pick(r, []*sbt.Expr{apply(sbt.OpLt, sbt.Bool, v, number(2)), apply(sbt.OpEq, sbt.Bool, result, number(1)), event(sbt.OpRunsOn, sbt.OpHalted)})
	}
	for range 8 {
		atoms = append(atoms, question(), event(sbt.OpActive, sbt.OpStarted, sbt.OpSuccess, sbt.OpFailure, sbt.OpHalted))
	}
	for range r.IntN(3) { // often none, since a "when" keeps halts from being put off
		atoms = append(atoms, apply(sbt.OpWhen, sbt.Bool, event(sbt.OpStarted, sbt.OpFailure, sbt.OpHalted), question()))
	}
	for _, atom := range atoms {
		m.Specs = append(m.Specs, &sbt.Spec{Kind: sbt.Invariant, Formula: atom})
	}
	return atoms
}

func smallInputs(r *rand.Rand, inputs []*smt.Term) smt.Valuation {
	values := smt.Valuation{}
	for _, input := range inputs {
		within := input.Range.Meet(smt.Interval{Lo: -9, Hi: 9})
		values[input] = smt.N(within.Lo + r.Int64N(within.Hi-within.Lo+1))
	}
	return values
}

// compareRun takes random steps in the encoding. Replay compares the values, the faults and the
// rounds with the interpreter's, and the judge every atom in every tick.
func compareRun(t *testing.T, e *sbt.Encoding, atoms []*sbt.Expr, r *rand.Rand) *sbt.Trace {
	t.Helper()
	terms := make([]*smt.Term, len(atoms))
	for i, atom := range atoms {
		terms[i], _ = e.Atom(atom)
	}
	var eval smt.Evaluator
	var steps []smt.Valuation
	var truths [][]bool
	initial := smallInputs(r, e.System.InitInputs)
	for allowed := e.System.Start(&eval, initial); allowed && len(steps) < 25; {
		inputs := smallInputs(r, e.System.Inputs)
		if eval.Give(inputs); !eval.Holds(e.System.Blocked) && (e.System.TickEnds == nil || eval.Holds(e.System.TickEnds)) {
			truth := make([]bool, len(terms))
			for i, term := range terms {
				truth[i] = eval.Holds(term)
			}
			truths = append(truths, truth)
		}
		steps, allowed = append(steps, inputs), e.System.Step(&eval, inputs)
		for _, state := range e.System.States {
			if value, _ := eval.Value(state.Var).Int64(); allowed && !state.Var.Range.Covers(smt.Interval{Lo: value, Hi: value}) {
				t.Fatalf("%s is %d, outside its range", state.Var.Name, value)
			}
		}
	}
	trace, err := e.Replay(t.Context(), initial, steps)
	if err != nil {
		t.Fatal(err)
	}
	for i, atom := range atoms {
		story := &sbt.Expr{Op: sbt.OpAnd}
		for tick, truth := range truths {
			now := apply(sbt.OpEquivalent, sbt.Bool, atom, &sbt.Expr{Value: sbt.BoolValue(truth[i])})
			story.Args = append(story.Args, &sbt.Expr{Op: sbt.OpFinally, Low: int32(tick), High: int32(tick), Args: []*sbt.Expr{now}})
		}
		if len(truths) > 0 && !trace.Shows(e.Model, story, true) {
			t.Fatalf("the interpreter and the encoding differ on atom %d, %s", i, atom.Op)
		}
	}
	return trace
}

func TestEncodedProgramsAgreeWithTheInterpreter(t *testing.T) {
	var rounds, halts, faults int
	for seed := range uint64(250) {
		t.Run("", func(t *testing.T) {
			m, r := randomPrograms(seed), rand.New(rand.NewPCG(seed, 1))
			atoms := programAtoms(m, r)
			e := sbt.Encode(m)
			for range 3 {
				trace := compareRun(t, e, atoms, r)
				if trace.Fault != nil {
					faults++
				}
				for _, tick := range trace.Ticks {
					rounds += len(tick.Rounds)
					for _, event := range tick.Events {
						if event.Kind == sbt.Halted {
							halts++
						}
					}
				}
			}
		})
	}
	if min(rounds, halts, faults) < 50 {
		t.Errorf("the runs are too tame: %d rounds, %d halts and %d faults", rounds, halts, faults)
	}
}
