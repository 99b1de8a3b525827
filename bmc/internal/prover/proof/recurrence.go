package proof

import (
	"context"
	"errors"
	"slices"

	"sbtbmc/bmc/internal/prover/unroll"
	"sbtbmc/bmc/internal/task"
	"sbtbmc/smt"
)

// Strategy makes the choices of an endless run. For each step of a round, it has a term over the
// state for each input. An input that it leaves out takes the value nearest to 0.
type Strategy []map[*smt.Term]*smt.Term

// Choice returns the value of an input in a step, held to the input's range.
func (s Strategy) Choice(b *smt.Builder, step int, input *smt.Term) *smt.Term {
	choice := s[step%len(s)][input]
	switch {
	case choice == nil:
		return b.Const(input.Sort, new(smt.Evaluator).Value(input))
	case input.Sort == smt.Real:
		return b.ToReal(choice)
	case input.Sort == smt.Int:
		return unroll.Within(b, b.Floor(choice), input.Range)
	}
	return choice
}

// Recurrence shows that a run goes on forever and is fair, although it may never repeat a state.
type Recurrence struct {
	// Round takes a whole round of the strategy as one step. It has no inputs, starts where the stem
	// ends and is never blocked; Stuck says where the product is. Fair has, for each of the product's
	// conditions, where some step of the round meets it.
	Round *smt.System
	Stuck *smt.Term
	Fair  []*smt.Term
	// Set is a set of states that holds the start, and that no round leaves or is stuck in.
	Set []*smt.Term
	// Steps has, for each fairness condition, why the rounds that miss it cannot go on forever.
	Steps [][]Step

	choices []task.Choice
}

// NewRecurrence states the claim that a strategy leads on from a stem. It returns nil if the stem
// is no run. The claim includes that every round starts with the same values of the steady variables,
// which makes a long round a much smaller term.
func NewRecurrence(b *smt.Builder, p *task.Product, stem *task.Run, strategy Strategy, steady ...*smt.Term) *Recurrence {
	var eval smt.Evaluator
	allowed := p.Liveness && p.Cone.Start(&eval, stem.Initial)
	for _, inputs := range stem.Steps {
		allowed = allowed && p.Cone.Step(&eval, inputs)
	}
	if !allowed {
		return nil
	}
	r := &Recurrence{Round: &smt.System{States: slices.Clone(p.Cone.States), InitBlocked: smt.False, Blocked: smt.False},
		Stuck: smt.False, Fair: slices.Repeat([]*smt.Term{smt.False}, len(p.Fair))}
	var now []*smt.Term
	for _, state := range p.Cone.States {
		value := state.Var
		if slices.Contains(steady, value) {
			value = b.Const(value.Sort, eval.Value(value))
		}
		r.Stuck, now = b.Or(r.Stuck, b.Not(b.Eq(state.Var, value))), append(now, value)
	}
	for step := range strategy {
		var at *smt.Substitution
		at = unroll.Given(b, p.Cone.States, now, func(input *smt.Term) *smt.Term { return at.Apply(strategy.Choice(b, step, input)) })
		r.Stuck, now = b.Or(r.Stuck, at.Apply(p.Cone.Blocked)), nil
		for i, fair := range p.Fair {
			r.Fair[i] = b.Or(r.Fair[i], at.Apply(fair))
		}
		for _, state := range p.Cone.States {
			now = append(now, at.Apply(state.Next))
		}
		for _, input := range p.Cone.Inputs {
			if !slices.Contains(p.Monitor.Inputs, input) {
				r.choices = append(r.choices, task.Choice{Step: step, Input: input, Value: strategy.Choice(b, step, input)})
			}
		}
	}
	for i, state := range r.Round.States {
		r.Round.States[i].Init, r.Round.States[i].Next = b.Const(state.Var.Sort, eval.Value(state.Var)), now[i]
	}
	return r
}

// Unfair returns the product whose endless runs are those of rounds that miss a fairness condition.
func (r *Recurrence) Unfair(b *smt.Builder, fair int) *task.Product {
	s := *r.Round
	s.Blocked = b.Or(r.Stuck, r.Fair[fair])
	return &task.Product{Whole: &s, Cone: &s, InitBad: smt.False, Bad: smt.False, Liveness: true}
}

func (r *Recurrence) obligations(b *smt.Builder, known []*smt.Term, set *smt.Term) []obligation {
	start, round := unroll.FromStart(b, r.Round), unroll.FromAnywhere(b, r.Round)
	start.Stated = true
	list := []obligation{
		{initiation, "The run enters the recurrent set.", start, b.Not(start.At(set, 0))},
		{conclusion, "From any state of the set, a round of the choices has no fault and still breaks the specification.", round,
			b.And(round.AllAt(known, 0), round.At(r.Stuck, 0))},
		{consecution, "That round ends in the set again.", round,
			b.And(round.AllAt(known, 0), b.Not(round.At(r.Stuck, 0)), b.Not(round.At(set, 1)))},
	}
	for fair, steps := range r.Steps {
		list = append(list, NewTail(b, r.Unfair(b, fair), known).obligations(steps, "The rounds that remain cannot put off an eventuality forever.")...)
	}
	return list
}

// Check trims a recurrence, and has a fresh solver check it from scratch.
func (r *Recurrence) Check(ctx context.Context, command smt.Command, b *smt.Builder) (*task.Proof, error) {
	if len(r.Steps) != len(r.Fair) || slices.ContainsFunc(r.Steps, func(steps []Step) bool { return !complete(steps) }) {
		return nil, errors.New("a proof of an endless run leaves out a fairness condition")
	}
	trim := func(solver *smt.Solver) {
		if needed := necessary(b, solver, r.Set, 0, r.obligations); needed != nil {
			r.Set = chosen(r.Set, needed)
		}
	}
	obligations := func(b *smt.Builder) []obligation { return r.obligations(b, r.Set, b.And(r.Set...)) }
	if err := discharge(ctx, command, b, trim, obligations); err != nil {
		return nil, err
	}
	return &task.Proof{Method: "a recurrent set", Invariant: r.Set, Ranking: ranks(slices.Concat(r.Steps...)), Choices: r.choices,
		Queries: queries(b, obligations)}, nil
}
